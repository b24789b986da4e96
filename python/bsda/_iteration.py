"""What the solvers without the matrix share: their limits, their progress and their failures."""

import operator
import sys
import time
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from ._arrays import Array, complex_type
from ._library import check
from ._operator import Operator
from ._spectra import as_columns

# The values of INFO that come with the best results so far.
REASONS = {4: "stopped", 11: "steps", 12: "noise", 13: "form", 17: "pole", 18: "breakdown"}


class Step(NamedTuple):
    """The state after a step: its number, the products so far, the eigenvalues and their last known residuals."""

    step: int
    products: int
    w: Array
    residuals: Array


class NotConverged(np.linalg.LinAlgError):
    """An iteration has ended before every result was within `tol`.

    Attributes
    ----------
    result
        The best results so far.
    reason
        "steps" at the limit of steps, "noise" if `tol` lies below the noise of the product, "form" if the product is not
        that of a Hermitian A and a symmetric B, or "stopped" by the callback. From `solve_response` it is "pole" if a
        frequency is an eigenvalue, and from `lanczos` "breakdown" if the recurrence cannot go on.
    """

    def __init__(self, message: str, result: Any = None, reason: str = "") -> None:
        super().__init__(message)
        self.result, self.reason = result, reason


def require_operator(h: object) -> Operator:
    if not isinstance(h, Operator):
        raise TypeError("h must be a bsda.Operator: see also Operator.from_blocks and Operator.from_h")
    return h


def with_dipoles(h: Operator, dipoles: Array) -> tuple[Operator, Array]:
    """The operator that can take these dipoles, and their columns in its type."""
    if np.iscomplexobj(dipoles) and h.dtype.kind != "c":
        h = as_complex(h)
    with np.errstate(over="ignore"):
        return h, np.asfortranarray(as_columns(dipoles), h.dtype)


def as_complex(h: Operator) -> Operator:
    """A real operator for complex vectors. An imaginary part takes the other of the two products."""

    def product(u: Array, v: Array) -> tuple[Array, Array]:
        p, q = map(np.asarray, h.product(np.hstack([u.real, v.imag]), np.hstack([u.imag, v.real])))
        mu = u.shape[1]
        return p[:, :mu] + 1j * q[:, :mu], q[:, mu:] + 1j * p[:, mu:]

    def precondition(z: Array, shifts: Array) -> Array:
        assert h.preconditioner is not None
        real, imaginary = np.hsplit(np.asarray(h.preconditioner(np.hstack([z.real, z.imag]), np.tile(shifts, 2))), 2)
        return np.asarray(real + 1j * imaginary)

    return Operator(
        product, h.diagonal, complex_type(h.dtype), preconditioner=precondition if h.preconditioner else None
    )


def read_limits(**limits: int | None) -> list[int]:
    """None leaves a limit to the library, which takes 0 for that."""
    for name, limit in limits.items():
        if limit is not None and operator.index(limit) < 1:
            raise ValueError(f"{name} is {limit}, and must be at least 1")
    return [0 if limit is None else operator.index(limit) for limit in limits.values()]


def monitor_for(
    callback: Callable[[Step], bool | None] | None, progress: bool, tol: float
) -> Callable[..., bool] | None:
    start = time.perf_counter()

    def monitor(number: int, products: int, wr: Array, wi: Array, residuals: Array) -> bool:
        step = Step(number, products, (wr + 1j * wi)[:, 0], residuals[:, 0].copy())
        if progress:
            done, worst = np.count_nonzero(step.residuals <= tol), step.residuals.max(initial=0)
            print(
                f"step {number:3d} {products:6d} products {time.perf_counter() - start:8.1f} s"
                f"   {done} of {len(step.w)} within tol, the worst at {worst:.1e}",
                file=sys.stderr,
                flush=True,
            )
        return callback is not None and bool(callback(step))

    return monitor if progress or callback is not None else None


def conclude(info: int, routine: str, h: Operator, result: Callable[[], Any], **messages: str) -> Any:
    """The result, or the exception for INFO."""
    try:
        check(info, routine, h.dtype, diag="diagonal holds NaN or Inf", **messages)
    except np.linalg.LinAlgError as error:
        if info not in REASONS:
            raise
        best = result()
        raise NotConverged(f"{error}. The largest error is {best.report.residual:.1e}", best, REASONS[info]) from None
    return result()
