"""All excitations of a PySCF calculation, also of an unstable reference state."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

try:
    from pyscf import scf, tdscf
except ImportError as error:
    raise ImportError("bsda.pyscf needs PySCF, which the extra bsda[pyscf] installs") from error

from . import _solve
from ._arrays import Array
from ._results import Solution, summary
from ._spectra import DefectiveWarning, oscillator_strengths

__all__ = ["Excitations", "Problem", "problem", "solve"]

# Two products of the same operator differ by rounding, and by the integrals that PySCF screens out (in Hartree).
SAME_PRODUCT_RTOL, SAME_PRODUCT_ATOL = 1e-12, 1e-9
# Vectors per product: enough to share the cost of the integrals, and few enough that their densities fit in memory.
BATCH = 64


@dataclass(frozen=True, eq=False)
class Problem:
    """A, B, and the n x 3 dipoles in the convention "molecule", with the spin factor of the reference state.

    `shapes` has (occupied, virtual) for each spin block, and `kept` marks the transitions of the wanted symmetry.
    """

    a: Array
    b: Array
    d: Array
    shapes: list[tuple[int, int]]
    kept: Array
    restricted: bool


@dataclass(frozen=True, repr=False, eq=False)
class Excitations:
    """Attributes
    ----------
    e
        The energies in Hartree: real if all are, and otherwise complex.
    xy
        (X, Y) for each state, in the shapes and the normalisation of PySCF's `td.xy`. |X|^2 - |Y|^2 has the sign in
        `solution.sign`. Where that is 0, |X|^2 + |Y|^2 is normalised instead.
    oscillator_strength
        In the length gauge. It is negative for a de-excitation, and 0 for an imaginary energy.
    weights
        The transition weights for the three axes, as `bsda.absorption` and `bsda.response` take them.
    solution
        The result of `bsda.solve`.
    """

    e: Array
    xy: list[tuple[Any, Any]]
    oscillator_strength: Array
    weights: Array
    solution: Solution

    @property
    def stable(self) -> bool:
        """Whether the verdict is not "unstable"."""
        return bool(self.solution.stable)

    def verdict(self, accuracy: float = 0, mu: float | None = 0) -> str:
        """The reference state's stability against these excitations. See `bsda.Report.verdict`."""
        return str(self.solution.verdict(accuracy, mu))

    def __repr__(self) -> str:
        return summary("Excitations", self.solution.w, self.solution.report)


def _response_object(calculation: Any) -> tuple[Any, Any]:
    """A TDHF or TDDFT object, and PySCF's module for its kind of reference state."""
    reference = getattr(calculation, "_scf", calculation)
    if isinstance(calculation, scf.hf.SCF):
        reference = calculation
    if not isinstance(reference, scf.hf.SCF):
        raise TypeError(f"expected a PySCF mean-field or TDHF/TDDFT object, not {type(calculation).__name__}")
    if hasattr(reference, "cell"):
        raise ValueError("periodic systems are not supported: pass their A and B to bsda.solve")
    if reference.mo_coeff is None:
        raise ValueError("the mean-field calculation has not been run")
    if not reference.converged:
        warnings.warn("the mean-field calculation has not converged", RuntimeWarning, stacklevel=4)
    td = tdscf.TDDFT(calculation) if reference is calculation else calculation
    for module in (tdscf.uhf, tdscf.ghf, tdscf.rhf):
        if isinstance(td, module.TDHF):
            return td, module
    raise ValueError(f"{type(td).__name__} is no restricted, unrestricted or general TDHF/TDDFT problem with coupling")


def _dipoles(td: Any, module: Any) -> list[Array]:
    """The integrals <a|r|i> for each spin block, with the axes i, a and the direction."""
    reference, mask = td._scf, td.get_frozen_mask()
    integrals = td.mol.intor_symmetric("int1e_r", comp=3)
    if module is tdscf.ghf:
        integrals = np.array([np.kron(np.eye(2), axis) for axis in integrals])
    orbitals = (reference.mo_coeff, reference.mo_occ, mask)
    factor = (np.sqrt(2) if td.singlet else 0) if module is tdscf.rhf else 1
    blocks = []
    for coefficients, occupation, active in zip(*orbitals) if module is tdscf.uhf else [orbitals]:
        if not np.isin(occupation, (0, 2 if module is tdscf.rhf else 1)).all():
            raise ValueError("fractional occupations are not supported")
        occupied, virtual = (coefficients[:, active & kind] for kind in (occupation > 0, occupation == 0))
        blocks.append(factor * np.einsum("xpq,pa,qi->iax", integrals, virtual.conj(), occupied, optimize=True))
    return blocks


def _from_integrals(td: Any, sizes: list[int]) -> list[Array]:
    def joined(parts: Any) -> Array:
        if len(sizes) == 1:
            return np.asarray(parts).reshape(sizes * 2)
        (p, q), (same, mixed, other) = sizes, parts
        return np.block([[same.reshape(p, p), mixed.reshape(p, q)], [mixed.reshape(p, q).T, other.reshape(q, q)]])

    return [joined(parts) for parts in td.get_ab()]


def _blocks(td: Any, apply: Callable[[Array], Array], sizes: list[int], dtype: Any) -> list[Array]:
    """PySCF's `get_ab` is fast, but leaves out density fitting, solvents and more. Its operator has the last word."""
    n = sum(sizes)
    probe = np.zeros((1, 2 * n), dtype)
    probe[0, :n] = np.random.default_rng(0).normal(size=n)
    try:
        a, b = _from_integrals(td, sizes)
        expected = np.concatenate([a @ probe[0, :n], -b.conj() @ probe[0, :n]])
        if np.allclose(apply(probe).ravel(), expected, rtol=SAME_PRODUCT_RTOL, atol=SAME_PRODUCT_ATOL):
            return [a, b]
    except (NotImplementedError, AssertionError, MemoryError):
        pass
    images = np.vstack([apply(np.eye(min(BATCH, n - first), 2 * n, first, dtype)) for first in range(0, n, BATCH)])
    a, b = images[:, :n].T, -images[:, n:].T.conj()
    return [(a + a.conj().T) / 2, (b + b.T) / 2]


def problem(calculation: Any) -> Problem:
    """The matrices and dipoles of a converged mean-field object, or of a TDHF or TDDFT object with its settings."""
    td, module = _response_object(calculation)
    blocks = _dipoles(td, module)
    d = np.vstack([block.reshape(-1, 3) for block in blocks])
    # A Casida object's own operator is the squared problem.
    apply, diagonal = (module.TDHF if isinstance(td, module.TDA) else type(td)).gen_vind(td, td._scf)
    a, b = _blocks(td, apply, [block.size // 3 for block in blocks], d.dtype) if len(d) else [np.zeros((0, 0))] * 2
    kept = np.ones(len(d), bool)
    if td.wfnsym is not None and td.mol.symmetry:
        kept = diagonal[: len(d)] != 0
        a, b = a[np.ix_(kept, kept)], b[np.ix_(kept, kept)]
    shapes = [(block.shape[0], block.shape[1]) for block in blocks]
    return Problem(a, b, d[kept], shapes, kept, module is tdscf.rhf)


def _amplitudes(half: Array, given: Problem) -> Any:
    whole = np.zeros(len(given.kept), half.dtype)
    whole[given.kept] = half * (np.sqrt(0.5) if given.restricted else 1)
    parts = np.split(whole, [np.prod(given.shapes[0])])
    blocks = tuple(part.reshape(shape) for part, shape in zip(parts, given.shapes))
    return blocks if len(blocks) > 1 else blocks[0]


def solve(calculation: Any, *, nstates: int | None = None, method: str = "auto") -> Excitations:
    """The excitations of a converged mean-field object, or of a TDHF or TDDFT object, which is left unchanged.

    A TD object's `singlet`, `frozen` and `wfnsym` count, but not its `nstates`. By default all states are returned,
    and with `nstates` the lowest ones.
    """
    given = problem(calculation)
    n = len(given.a)
    subset = None if nstates is None or nstates >= n else (0, nstates - 1)
    mirror = np.iscomplexobj(given.a)
    solution = _solve.solve(given.a, given.b, subset_by_index=subset, uplo="L", mirror=mirror, method=method)
    assert solution.x is not None
    with warnings.catch_warnings():  # a broken symmetry's zero mode has no oscillator strength to lose
        warnings.simplefilter("ignore", DefectiveWarning)
        weights = solution.weights(given.d, convention="molecule")
    columns = [x.real if np.isrealobj(given.a) and w.imag == 0 else x for w, x in zip(solution.w, solution.x.T)]
    return Excitations(
        solution.w if solution.w.imag.any() else solution.w.real,
        [(_amplitudes(x[:n], given), _amplitudes(x[n:], given)) for x in columns],
        oscillator_strengths(solution.w, weights),
        weights,
        solution,
    )
