"""A whole spectrum by Lanczos's recurrence, without the matrix."""

import operator
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import _spectra
from ._arrays import Array, choose, complex_type, complex_values, empty_values
from ._iteration import Step, conclude, monitor_for, read_limits, require_operator, with_dipoles
from ._library import DEFECTIVE, core
from ._operator import Operator
from ._results import Report

# The default limit of steps in a run to a tolerance. The small problem of so many takes seconds.
MOST_STEPS = 2000
# The layout of xBSLAN's COEF.
HEAD_LENGTH, STEP_LENGTH, AT_STEPS = 16, 8, 2


class State(NamedTuple):
    """What a run goes on from: xBSLAN's V and COEF, and the axes that the dipoles have given the results."""

    letter: str
    vectors: Array
    coefficients: Array
    axes: tuple[int, ...]


@dataclass(frozen=True, repr=False, eq=False)
class Spectrum:
    """Lines and weights that give the spectrum of each of k dipoles. A single vector `d` leaves out their axis.

    The lines are no eigenvalues: only their sum, with a broadening, has a meaning.

    Attributes
    ----------
    w, weights
        m x k: each dipole has its own lines. One with fewer than m has zeros after them.
    steps
        The steps that each dipole has taken.
    errors
        For each dipole, an estimate of the error at the given `width`, as a part of the spectrum's largest modulus.
        None without a width.
    report
        What the solver did in its last call.
    """

    w: Array
    weights: Array
    steps: Array
    errors: Array | None
    report: Report
    _state: State

    def __repr__(self) -> str:
        error = "" if self.errors is None else f", with a relative error of {self.report.residual:.1e}"
        return f"Spectrum: lines of the shape {self.w.shape} in {self.w.dtype}, from {self.report.steps} steps{error}"

    def response(self, z: ArrayLike) -> Array:
        """len(z) x k: u^H (H - z)^-1 Gamma u for each dipole, at frequencies such as omega + 1j * eta."""
        return self._curves(lambda w, f: _spectra.response(w, f, z))

    def absorption(self, omega: ArrayLike, width: float, *, shape: str = "lorentzian") -> Array:
        """len(omega) x k: see `bsda.absorption`."""
        return self._curves(lambda w, f: _spectra.absorption(w, f, omega, width, shape=shape))

    def _curves(self, curve: Callable[[Array, Array], Array]) -> Array:
        if self.w.ndim == 1 or self.w.shape[1] == 0:
            return curve(self.w.reshape(-1), self.weights)
        return np.stack([curve(w, f) for w, f in zip(self.w.T, self.weights.T, strict=True)], axis=-1)

    def resume(
        self,
        h: Operator,
        *,
        steps: int | None = None,
        tol: float | None = None,
        width: float | None = None,
        emax: float | None = None,
        max_block: int | None = None,
        callback: Callable[[Step], bool | None] | None = None,
        progress: bool = False,
    ) -> "Spectrum":
        """Goes on with the same operator. The arguments are those of `lanczos`, and `steps` counts those taken too."""
        vectors, n = self._state.vectors, len(require_operator(h).diagonal)
        if (
            len(vectors) != n
            or vectors.real.dtype != h.diagonal.dtype
            or np.iscomplexobj(vectors) < (h.dtype.kind == "c")
        ):
            raise ValueError(f"this run has n = {len(vectors)} in {vectors.dtype}, which does not fit the {h!r}")
        h, none = with_dipoles(h, vectors[:, :0])
        state = self._state._replace(vectors=vectors.copy("F"))
        return run(h, none, state, Goal(steps, tol, width, emax), max_block, callback, progress)


class Goal(NamedTuple):
    steps: int | None
    tol: float | None
    width: float | None
    emax: float | None

    def numbers(self, taken: int) -> tuple[int, float, float, float]:
        """xBSLAN's STEPS, WIDTH, EMAX and TOL."""
        if self.steps is None and self.tol is None:
            raise ValueError("pass steps, or tol and width")
        for name, value in (("width", self.width), ("emax", self.emax), ("tol", self.tol)):
            if value is not None and not 0 < value < np.inf:
                raise ValueError(f"{name} is {value}, and must be positive")
        if self.width is None and self.tol is not None:
            raise ValueError("tol needs the width of the lines")
        steps = taken + MOST_STEPS if self.steps is None else operator.index(self.steps)
        if steps < taken:
            raise ValueError(f"steps is {steps}, and must be at least {taken}")
        return steps, float(self.width or 0), float(self.emax or 0), float(self.tol or 0)


def run(
    h: Operator,
    d: Array,
    state: State,
    goal: Goal,
    max_block: int | None,
    callback: Callable[[Step], bool | None] | None,
    progress: bool,
) -> Spectrum:
    """A state without coefficients starts from `d`."""
    earlier, k = state.coefficients, state.coefficients.shape[1]
    steps, width, emax, tol = goal.numbers(int(earlier[AT_STEPS].max(initial=0)) if len(earlier) else 0)
    coefficients = np.zeros((HEAD_LENGTH + STEP_LENGTH * steps, k), order="F")
    coefficients[: len(earlier)] = earlier
    values, f = empty_values(1, 2 * steps * k, h.dtype), np.empty((2 * steps, k), complex_type(h.dtype), order="F")
    counts, errors, records = np.zeros(k, np.int32), np.zeros(k, h.diagonal.dtype), Report._empty_records(1)
    parts, limits = h._parts(monitor_for(callback, progress, tol)), [0, 0, *read_limits(max_block=max_block)]
    given = (limits, "SC"[len(earlier) > 0], state.letter, d, steps, width, emax, tol)
    info = core.lanczos(parts, *given, counts, values, f, errors, state.vectors, coefficients, records)

    def result() -> Spectrum:
        m, taken = counts.max(initial=0), coefficients[AT_STEPS].astype(int)
        w, weights = (
            a[:m].reshape((m, *state.axes)).copy() for a in (complex_values(values).reshape(k, 2 * steps).T, f)
        )
        kept = state._replace(coefficients=coefficients[: HEAD_LENGTH + STEP_LENGTH * taken.max(initial=0)].copy())
        estimates = errors.reshape(state.axes) if width else None
        return Spectrum(w, weights, taken.reshape(state.axes), estimates, Report._from_records(records, ()), kept)

    if info == DEFECTIVE:
        _spectra.check_amplitudes(info, "bslan", h.dtype)
        return result()
    spectrum: Spectrum = conclude(info, "bslan", h, result, d="d overflows in this precision")
    return spectrum


def lanczos(
    h: Operator,
    d: ArrayLike,
    *,
    convention: str,
    steps: int | None = None,
    tol: float | None = None,
    width: float | None = None,
    emax: float | None = None,
    max_block: int | None = None,
    callback: Callable[[Step], bool | None] | None = None,
    progress: bool = False,
) -> Spectrum:
    """The whole spectrum of each dipole, in a few vectors of memory. It suits a narrow spectrum, as of a solid.

    Parameters
    ----------
    h, d, convention
        As for `solve_response`. The operator's diagonal and preconditioner are not used.
    steps
        The number of steps, each of two products. With `tol` it is a limit, by default 2000.
    tol
        End once the spectrum at `width` is this accurate, as a part of its largest modulus.
    width
        The half width at half maximum of a Lorentzian line, for `tol` and for the estimates of the error.
    emax
        Those cover only the frequencies from 0 to emax.
    max_block, callback, progress
        As for `solve_lowest`. A `Step` has each dipole's steps in `w`, and its last known error in `residuals`.

    Raises
    ------
    NotConverged
        A `numpy.linalg.LinAlgError` that carries the spectrum so far, which can be resumed.
    """
    dipoles = _spectra.read_dipoles(d, len(require_operator(h).diagonal))
    h, columns = with_dipoles(h, dipoles)
    (n, k), letter = columns.shape, choose("convention", convention, _spectra.CONVENTIONS)
    state = State(letter, np.empty((n, 2 * k), h.dtype, order="F"), np.empty((0, k)), dipoles.shape[1:])
    return run(h, columns, state, Goal(steps, tol, width, emax), max_block, callback, progress)
