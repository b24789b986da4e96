"""BSDA's solvers inside PySCF's own TD objects."""

import warnings
from collections.abc import Iterator
from copy import deepcopy
from functools import partial
from typing import Any, ClassVar

import numpy as np
from pyscf import lib, tdscf
from pyscf.data import nist

from .._arrays import Array
from .._iteration import NotConverged
from ._excitations import Excitations, excitations
from ._kernel import checked_kernel
from ._native import is_coupled
from ._resources import Resources
from ._space import Space, counts_as_converged, response_object
from ._states import Request, find_states
from ._symmetry import purified


def pieces(nested: Any) -> Iterator[Array]:
    """The arrays in PySCF's nested amplitudes. The TDA has the number 0 for Y."""
    if isinstance(nested, np.ndarray) or all(np.isscalar(part) for part in nested) and any(nested):
        yield np.ravel(nested)
    else:
        for part in nested:
            yield from () if np.isscalar(part) else pieces(part)


def start_columns(x0: Any, space: Space) -> Array | None:
    """From PySCF's rows X or [X, Y], or from an earlier `xy`."""
    if x0 is None or len(x0) == 0:
        return None
    rows = np.array([np.concatenate(list(pieces(state))) for state in ([x0] if np.isscalar(x0[0]) else x0)])
    if rows.shape[1] not in (space.size, 2 * space.size):
        raise ValueError(f"x0 has vectors of the length {rows.shape[1]}, and needs {space.size} or {2 * space.size}")
    return np.asarray(rows.T[np.resize(space.kept, rows.shape[1])])


def instabilities(states: Excitations) -> list[str]:
    """A line for each state that is no ordinary excitation."""
    assert states.solution.sign is not None
    lines = []
    for number, (e, sign) in enumerate(zip(states.e * nist.HARTREE2EV, states.solution.sign), 1):
        if e.imag != 0:
            value = f"imaginary, {e.imag:.5f}i" if e.real == 0 else f"complex, {e.real:.5f}{e.imag:+.5f}i"
            lines.append(f"State {number} is {value} eV")
        elif sign < 0:
            lines.append(f"State {number} lies {abs(e):.5f} eV below the reference")
    return lines


def zeros_like(amplitudes: Any) -> Any:
    return tuple(map(zeros_like, amplitudes)) if isinstance(amplitudes, tuple) else np.zeros(np.shape(amplitudes))


def with_real_states(td: Any, energy: float, xy: Any = None) -> Any:
    """A copy in which each state that is not real has this energy, and no amplitudes. The others keep their numbers."""
    twin, states = td.copy(), td.xy if xy is None else xy
    if np.iscomplexobj(td.e) and len(states) == len(td.e):
        twin.e = np.where(td.e.imag == 0, td.e.real, energy)
        states = [state if e.imag == 0 else zeros_like(state) for e, state in zip(td.e, states)]
    twin.xy = states
    return twin


class Solver:
    """Comes before PySCF's class. `excitations` holds the last run's results, with their spectra."""

    __name_mixin__ = "BSDA"
    _keys: ClassVar = {"method", "above", "excitations"}
    method, above = "auto", 0.0
    excitations: Excitations | None = None

    def kernel(self: Any, x0: Any = None, nstates: int | None = None) -> tuple[Array, list[tuple[Any, Any]]]:
        clock = (lib.logger.process_clock(), lib.logger.perf_counter())
        if self._scf.mo_energy is None:
            self._scf.run()
        self.nstates = self.nstates if nstates is None else nstates
        self.check_sanity()
        with lib.temporary_env(self._scf, converged=counts_as_converged(self._scf)):
            self.dump_flags()
        space, resources = Space.of(response_object(self)), Resources(self)
        request = Request(
            self.nstates, self.method, self.above, self.conv_tol, self.max_cycle, start_columns(x0, space)
        )
        try:
            solution = find_states(partial(checked_kernel, self, space, resources), space.n, request)
        except NotConverged as failure:
            resources.log.warn("%s", failure)  # noqa: G010
            solution = failure.result
        if self.mol.symmetry and self.wfnsym is None:
            solution = purified(solution, space.irreps())

        self.excitations = states = excitations(solution, space, is_coupled(self))
        residuals = np.zeros(len(states.e)) if solution.residuals is None else solution.residuals
        # PySCF's get_nto rescales the amplitudes in place.
        self.e, self.xy, self.converged = states.e.copy(), deepcopy(states.xy), residuals <= self.conv_tol
        if not states.stable:
            warnings.warn(
                ". ".join(["The reference state is unstable", *instabilities(states)]), RuntimeWarning, stacklevel=2
            )
        if self.chkfile:
            lib.chkfile.save(self.chkfile, "tddft/e", self.e)
            lib.chkfile.save(self.chkfile, "tddft/xy", self.xy)
        resources.log.timer("BSDA", *clock)
        self._finalize()
        return self.e, self.xy

    def analyze(self: Any, verbose: Any = None) -> Any:
        log = lib.logger.new_logger(self, verbose)
        for line in instabilities(self.excitations) if self.excitations is not None else []:
            log.note("%s: the reference state is unstable.", line)
        super(Solver, with_real_states(self, np.nan)).analyze(verbose)  # type: ignore[misc]
        return self

    def _contract_multipole(self: Any, ints: Array, hermi: bool = True, xy: Any = None) -> Any:
        return super(Solver, with_real_states(self, 0, xy))._contract_multipole(ints, hermi)  # type: ignore[misc]


def attach(td: Any, *, method: str = "auto", above: float = 0) -> Any:
    """Puts BSDA's solvers into a TDHF, TDDFT, TDA or direct RPA object of PySCF, and returns that object.

    Its settings keep their meaning, and its other methods work as before. After a run, `td.excitations` has the
    spectra. `method` and `above` are as for `solve`, and become attributes.
    """
    if not isinstance(td, tdscf.rhf.TDBase):
        raise TypeError(f"expected a TD object of PySCF, such as mf.TDDFT(), not {type(td).__name__}")
    Request(1, method, above)
    if td._scf.mo_coeff is not None:
        response_object(td)
    if not isinstance(td, Solver):
        lib.set_class(td, (Solver, type(td)))
    td.method, td.above = method, above
    return td
