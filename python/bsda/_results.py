"""What the solvers return."""

import warnings
from collections.abc import Iterator
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _spectra
from ._arrays import Array, choose
from ._library import check, core

PATHS = np.array(
    ["none", "doubling", "cholesky", "lift", "qr", "hermitian_b", "symmetric_b", "davidson", "response", "lanczos"]
)
VERDICTS = np.array(["stable", "marginal", "unstable"])


@dataclass(frozen=True)
class Report:
    """What the solver did: the fields of `bsda_report`. For a stack, each is an array of the stack's shape.

    `path` is "doubling", "cholesky", "lift" or "qr", and from `solve_general` also "hermitian_b" or "symmetric_b".
    The four counts cover all eigenvalues, also for a subset.
    `first_index` is the place of `w[0]` among them, from 0.

    From `solve_lowest`, `path` is "davidson", the counts cover the eigenvalues found, and `residual` is in the units of A.
    From `solve_response` and `lanczos`, it is "response" or "lanczos", and `residual` is the largest relative error.
    `products` and `calls` count what the operator was asked for.
    """

    shift: Any
    residual: Any
    path: Any
    steps: Any
    double_cayley: Any
    three_recursion: Any
    restarts: Any
    refinements: Any
    svds: Any
    core_order: Any
    imaginary_count: Any
    complex_count: Any
    negative_count: Any
    defective_count: Any
    first_index: Any
    _stability: Any = field(default=None, repr=False, compare=False)
    products: Any = 0
    calls: Any = 0

    @classmethod
    def _empty_records(cls, count: int) -> Array:
        """A `bsda_report` in each row. Its size comes before the fields."""
        return np.zeros((count, len(fields(cls)) + core.STABILITY_LENGTH), np.int64)

    @classmethod
    def _from_records(cls, records: Array, stack: tuple[int, ...]) -> "Report":
        last = [f.name for f in fields(cls)].index("_stability")
        end = last + 1 + core.STABILITY_LENGTH
        columns = [*records[:, 1:3].view(np.float64).T, PATHS[records[:, 3]], *records[:, 4:last].T]
        columns += [np.maximum(records[:, last] - 1, 0), *records[:, end:].T]
        values = [column.reshape(stack) if stack else column.item() for column in columns]
        values.insert(last, records[:, last + 1 : end].view(np.float64))
        return cls(*values)

    def _pick(self, rows: Array) -> "Report":
        """The report of these problems of a stack, by their numbers."""
        picked = {f.name: np.ravel(getattr(self, f.name))[rows] for f in fields(self) if f.name != "_stability"}
        values = picked if rows.ndim else {name: value.item() for name, value in picked.items()}
        return Report(**values, _stability=self._stability[rows.ravel()])

    def verdict(self, accuracy: float = 0, mu: float | None = 0) -> Any:
        """The reference state's stability: "stable", "marginal" or "unstable". A stack gives an array of those.

        It is stable if Omega - mu Gamma is definite by more than the uncertainty, and marginal if that is semidefinite
        within the uncertainty. A marginal state has zero modes, and nothing worse.

        Parameters
        ----------
        accuracy
            The absolute error of the matrices' entries, as from an SCF tolerance. Rounding is always allowed for.
        mu
            The chemical potential. None asks whether any will do, as particle-particle RPA needs.
        """
        if self._stability is None or np.isin(self.path, ["response", "lanczos"]).any():
            raise ValueError("this report does not come from a solve for eigenvalues")
        codes = np.zeros(len(self._stability), np.int32)
        job, value = ("A", 0.0) if mu is None else ("V", float(mu))
        check(core.judge(job, self._stability, float(accuracy), value, codes), "bsstb")
        words = VERDICTS[codes].reshape(np.shape(self.path))
        return words if words.ndim else words.item()

    @property
    def stable(self) -> Any:
        """Whether the verdict is not "unstable". A Goldstone mode is no instability."""
        return self.verdict() != "unstable"


class Judged:
    """A result that knows the stability of its reference state."""

    report: Report

    def verdict(self, accuracy: float = 0, mu: float | None = 0) -> Any:
        """The reference state's stability: "stable", "marginal" or "unstable". See `Report.verdict`."""
        return self.report.verdict(accuracy, mu)


def summary(title: str, w: Array, report: Report) -> str:
    """A few lines on the result and on the reference state."""
    if w.ndim > 1:
        count, stable = int(np.prod(w.shape[:-1])), int(np.sum(report.stable))
        return f"{title}: a stack of {count} problems with {w.shape[-1]} eigenvalues each, of which {stable} are stable"
    kinds = {
        "imaginary": report.imaginary_count,
        "complex": report.complex_count,
        "of negative sign": report.negative_count,
        "defective": report.defective_count,
    }
    unusual = ", ".join(f"{count} {kind}" for kind, count in kinds.items() if count)
    state = f"The reference state is {report.verdict().replace('marginal', 'marginally stable')}"
    lowest = ", ".join(
        f"{v.real:.6g}" if v.imag == 0 else f"{v.imag:.6g}j" if v.real == 0 else f"{v:.6g}" for v in w[:5]
    )
    return (
        f"{title}: {len(w)} eigenvalues in {w.dtype}, by {report.path}, with a residual of {report.residual:.1e}\n"
        f"{state}{f' (eigenvalues: {unusual})' if unusual else ''}.\n"
        f"w = [{lowest}{', ...' if len(w) > 5 else ''}]"
    )


@dataclass(frozen=True, repr=False, eq=False)
class Transitions(Judged):
    """Eigenvalues with their transition amplitudes, for k dipoles. A single vector `d` leaves out their axes.

    Attributes
    ----------
    w, sign, report
        As in `Solution`.
    left, right
        n x k: u^H x, and y^H Gamma u / (y^H x) with the left eigenvector y. A zero mode has 0 in `right`.
    p1, p2
        k x k: the zero modes add -p1 / z - p2 / z^2 to the response.
    """

    w: Array
    sign: Array
    left: Array
    right: Array
    p1: Array
    p2: Array
    report: Report
    _order: int = 0  # n, if `w` may be a subset of the eigenvalues

    def __repr__(self) -> str:
        return summary("Transitions", self.w, self.report)

    @property
    def stable(self) -> bool:
        """Whether the verdict is not "unstable"."""
        return bool(self.report.stable)

    @property
    def weights(self) -> Array:
        """n x k: left times right, which for a real eigenvalue is sign |x^H u|^2."""
        f: Array = self.left * self.right
        f.imag[self.w.imag == 0] = 0
        f.real[(self.w.real == 0) & (self.w.imag != 0)] = 0
        return f

    @property
    def oscillator_strengths(self) -> Array:
        """For the dipoles along three axes: see `bsda.oscillator_strengths`."""
        return _spectra.oscillator_strengths(self.w, self.weights)

    def absorption(self, omega: ArrayLike, width: float, *, shape: str = "lorentzian") -> Array:
        """len(omega) x k: see `bsda.absorption`."""
        return _spectra.absorption(self.w, self.weights, omega, width, shape=shape)

    def response(self, z: ArrayLike) -> Array:
        """len(z) x k x k: the tensor u_k^H (H - z)^-1 Gamma u_l, at frequencies such as omega + 1j * eta."""
        if len(self.w) < self._order and not np.any(np.real(z)):
            states = f"{len(self.w)} of {self._order} states"
            warnings.warn(f"this static sum is incomplete: it covers {states}. solve_response needs none", stacklevel=2)
        return _spectra.tensor(self.w, self.left, self.right, self.p1, self.p2, z)


@dataclass(frozen=True, repr=False, eq=False)
class Solution(Judged):
    """Eigenpairs. `w, x = solution` unpacks them. For a stack, every array has its leading axes.

    An index picks problems from a stack, as it would from an array of the stack's shape.

    Attributes
    ----------
    w
        The eigenvalues, by ascending real part: complex, with an imaginary part of exactly 0 where they are real.
    sign
        x^H Gamma x = +-1 for a real eigenvalue, and 0 for one that is not real or is defective. None without `x`.
    x
        Column j is the eigenvector for `w[j]`. It is real if the matrices and all eigenvalues are.
    x_mirror
        The same for `-w[j]`, if that was asked for.
    f
        The solution of the Riccati equation, if that was asked for.
    report
        What the solver did.
    residuals
        From `solve_lowest`: |H x - w x| / |x| for each eigenvalue.
    """

    w: Array
    sign: Array | None
    x: Array | None
    report: Report
    x_mirror: Array | None = None
    f: Array | None = None
    _columns: Array | None = field(default=None)  # X as the library returned it
    residuals: Array | None = None

    def __iter__(self) -> Iterator[Array | None]:
        return iter((self.w, self.x))

    def __getitem__(self, index: Any) -> "Solution":
        stack = self.w.shape[:-1]
        if not stack:
            raise TypeError("only a stack of problems can be indexed")
        rows = np.asarray(self._numbers[index])
        places = np.unravel_index(rows, stack)
        arrays = {f.name: getattr(self, f.name) for f in fields(self) if f.name != "report"}
        picked: dict[str, Any] = {name: None if array is None else array[places] for name, array in arrays.items()}
        return Solution(**picked, report=self.report._pick(rows))

    @cached_property
    def _numbers(self) -> Array:
        return np.arange(np.prod(self.w.shape[:-1])).reshape(self.w.shape[:-1])

    def __repr__(self) -> str:
        return summary("Solution", self.w, self.report)

    @property
    def stable(self) -> Any:
        """Whether the verdict is not "unstable"; an array for a stack."""
        return self.report.stable

    def transitions(self, d: ArrayLike, *, convention: str) -> Transitions:
        """What `bsda.transitions` gives, from these eigenvectors. They cannot give the response of a Goldstone mode.

        A complex problem with imaginary eigenvalues needs `mirror=True` in `solve`.
        """
        if self._columns is None or self.sign is None or self.w.ndim > 1:
            raise ValueError("amplitudes need the eigenvectors of a single problem from bsda.solve: index a stack")
        letter = choose("convention", convention, _spectra.CONVENTIONS)
        dipoles = _spectra.read_dipoles(d, len(self._columns) // 2)
        given = (self.w, self.sign, self._columns, _spectra.as_columns(dipoles))
        parts = _spectra.amplitudes(*given, letter, is_definite=self.verdict() == "stable")
        left, right = (part.reshape((len(self.w), *dipoles.shape[1:])) for part in parts)
        p1, p2 = np.zeros((2, parts[0].shape[1], parts[0].shape[1]), left.dtype)
        return Transitions(self.w, self.sign, left, right, p1, p2, self.report, len(dipoles))

    def intensities(self, u: ArrayLike) -> Array:
        """|u^H x|^2 for each eigenvector x, or NaN where `sign` is 0: such a vector has no norm of its own.

        `u` has a row for each row of H. It is a vector, a matrix of k columns, or a stack of such matrices. The result has
        the shape of `w`, and then an axis of length k unless `u` is a vector.
        """
        if self.x is None or self.sign is None:
            raise ValueError("intensities need the eigenvectors")
        vectors = _spectra.read_stacked_vectors("u", u, self.x.shape[-2], self.w.shape[:-1])
        squares = abs(self.x.swapaxes(-1, -2) @ _spectra.as_columns(vectors).conj()) ** 2
        squares[self.sign == 0] = np.nan
        return np.asarray(squares[..., 0] if vectors.ndim == 1 else squares)

    def weights(self, d: ArrayLike, *, convention: str) -> Array:
        """The transition weights: `self.transitions(d, convention=convention).weights`.

        For a stack, `d` may also be a stack of matrices, and the result has the stack's axes.
        """
        stack = self.w.shape[:-1]
        if stack and self._columns is not None:
            d = _spectra.read_stacked_vectors("d", d, self._columns.shape[-2] // 2, stack)
            sign = {"M": 1, "C": -1}[choose("convention", convention, _spectra.CONVENTIONS)]
            u = np.concatenate([d, sign * np.conj(d * 1.0)], axis=-min(d.ndim, 2))
            weights = self.intensities(u).astype(self.w.dtype)
            for place in map(tuple, np.argwhere(self.verdict() != "stable")):
                own = np.broadcast_to(d, stack + d.shape[-2:])[place] if d.ndim > 2 else d
                weights[place] = self[place].weights(own, convention=convention)
            return weights
        return self.transitions(d, convention=convention).weights
