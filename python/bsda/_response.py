"""The response tensor at given frequencies, without the matrix."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Array, choose, complex_type
from ._iteration import Step, conclude, monitor_for, read_limits, require_operator, with_dipoles
from ._library import core
from ._operator import Operator
from ._results import Report
from ._spectra import CONVENTIONS, finite, read_dipoles


@dataclass(frozen=True, repr=False, eq=False)
class Response:
    """The response of k dipoles. Each array begins with the axes of `z`. A single vector `d` leaves out its axes.

    Attributes
    ----------
    z
        The frequencies.
    tensor
        len(z) x k x k: u_k^H (H - z)^-1 Gamma u_l, as `Transitions.response` gives it.
    errors
        For each frequency, an estimate of the largest error of an entry.
    x
        len(z) x 2n x k: the vectors (H - z)^-1 Gamma u, if they were asked for.
    report
        What the solver did.
    """

    z: Array
    tensor: Array
    errors: Array
    x: Array | None
    report: Report

    def __repr__(self) -> str:
        return (
            f"Response: a tensor of the shape {self.tensor.shape} in {self.tensor.dtype}, "
            f"from {self.report.products} products, with a relative error of {self.report.residual:.1e}"
        )


def solve_response(
    h: Operator,
    d: ArrayLike,
    z: ArrayLike,
    *,
    convention: str,
    tol: float = 1e-3,
    vectors: bool = False,
    max_steps: int | None = None,
    max_vectors: int | None = None,
    max_block: int | None = None,
    callback: Callable[[Step], bool | None] | None = None,
    progress: bool = False,
) -> Response:
    """The response tensor at complex frequencies, from one subspace for all of them and all dipoles.

    Parameters
    ----------
    h
        The operator.
    d
        n x k dipoles, or one vector. Complex ones make a real problem complex.
    z
        The frequencies: 0, imaginary ones, or omega + 1j * eta for a damped spectrum.
    convention
        "molecule" for u = [d; conj(d)], or "crystal" for u = [d; -conj(d)].
    tol
        The error allowed in an entry, as a part of the tensor's largest entry.
    vectors
        Also return the response vectors. Their error is about the root of `tol`.
    max_vectors
        The vectors of order n to keep in memory: at least 16 k + 32. If the frequencies need more, they are split.
    max_steps, max_block, callback, progress
        As for `solve_lowest`. A `Step` has the frequencies in `w`, and their relative errors in `residuals`.

    Raises
    ------
    NotConverged
        A `numpy.linalg.LinAlgError` that carries the results. If its reason is "pole", some frequencies are
        eigenvalues. Their tensor is NaN, and the others are valid.
    """
    dipoles = read_dipoles(d, len(require_operator(h).diagonal))
    h, columns = with_dipoles(h, dipoles)
    letter, grid = choose("convention", convention, CONVENTIONS), finite("z", z, complex)
    limits = read_limits(max_steps=max_steps, max_vectors=max_vectors, max_block=max_block)
    (n, k), kind = columns.shape, complex_type(h.dtype)
    with np.errstate(over="ignore"):
        frequencies = grid.ravel().astype(kind)
    tensor, errors = np.empty((grid.size, k * k), kind, order="F"), np.empty(grid.size, h.diagonal.dtype)
    x, records = np.empty((2 * n, k * grid.size * bool(vectors)), kind, order="F"), Report._empty_records(1)
    parts = h._parts(monitor_for(callback, progress, float(tol)))
    given = (h.diagonal, limits, "NV"[bool(vectors)], letter, columns, frequencies, float(tol))
    info = core.solve_response(parts, *given, tensor, errors, x, records)

    def result() -> Response:
        axes = dipoles.shape[1:]
        entries = tensor.reshape(grid.size, k, k).swapaxes(1, 2).reshape(grid.shape + 2 * axes)
        solutions = (
            x.T.reshape(grid.size, k, 2 * n).swapaxes(1, 2).reshape((*grid.shape, 2 * n, *axes)) if vectors else None
        )
        return Response(grid, entries, errors.reshape(grid.shape), solutions, Report._from_records(records, ()))

    response: Response = conclude(
        info,
        "bsrsi",
        h,
        result,
        d="d overflows in this precision",
        z="z overflows in this precision",
        options=f"max_vectors is {max_vectors}, and must be at least 16 k + 32",
    )
    return response
