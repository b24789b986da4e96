"""The lowest states, without the matrix."""

import operator
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Array, complex_values, empty_values, numbers, unpack
from ._iteration import Step, conclude, monitor_for, read_limits, require_operator
from ._library import core
from ._operator import Operator
from ._results import Report, Solution

# The default of tol: what codes ask for in double precision, and what single precision reaches.
USUAL_TOLERANCES = {8: 1e-6, 4: 1e-4}


def read_start(x0: ArrayLike | Solution | None, h: Operator) -> Array:
    """Columns with 2n rows. A real operator takes the complex vector of a mode that is not real as the library packs it."""
    n = len(h.diagonal)
    if x0 is None:
        return np.empty((2 * n, 0))
    start = numbers("x0", x0.x if isinstance(x0, Solution) else x0)  # type: ignore[arg-type]
    start = start[:, None] if start.ndim == 1 else start
    if start.ndim != 2 or len(start) not in (n, 2 * n):
        raise ValueError(f"x0 has the shape {start.shape}, and needs columns with {n} or {2 * n} rows")
    if np.iscomplexobj(start) and h.dtype.kind != "c":
        start = start.real + start.imag
    return np.pad(start, ((0, 2 * n - len(start)), (0, 0)))


def solve_lowest(
    h: Operator,
    k: int,
    *,
    tol: float | None = None,
    above: float = 0,
    x0: ArrayLike | Solution | None = None,
    max_steps: int | None = None,
    max_vectors: int | None = None,
    max_block: int | None = None,
    callback: Callable[[Step], bool | None] | None = None,
    progress: bool = False,
) -> Solution:
    """The first k eigenpairs that `bsda.solve` would give, from products alone.

    Parameters
    ----------
    h
        The operator.
    k
        The number of eigenvalues. It grows by one rather than split a conjugate pair.
    tol
        The bound on |H x - w x| / |x|, in the units of A. The default is 1e-6, or 1e-4 in single precision.
    above
        Only eigenvalues with Re w >= above count. It should lie in a gap, as below a core edge.
    x0
        Start vectors [x; y] or x, as columns, or an earlier result.
    max_steps
        The limit of steps.
    max_vectors
        The vectors of order n to keep in memory: at least 4 k + 32. The default is 188 for ten states.
    max_block
        The most columns of u and of v in one call of the product.
    callback
        Gets the `Step` after each. A true result stops the solver.
    progress
        Print a line for each step to standard error.

    Raises
    ------
    NotConverged
        A `numpy.linalg.LinAlgError` that carries the best results so far.
    """
    n, k = len(require_operator(h).diagonal), operator.index(k)
    if not 0 <= k <= n:
        raise ValueError(f"k is {k}, and must be from 0 to {n}")
    bound = USUAL_TOLERANCES[h.diagonal.itemsize] if tol is None else float(tol)
    limits = read_limits(max_steps=max_steps, max_vectors=max_vectors, max_block=max_block)
    start = read_start(x0, h)
    x = np.empty((2 * n, max(k + 1, start.shape[1])), h.dtype, order="F")
    x[:, : start.shape[1]] = start
    values, sign = empty_values(1, k + 1, h.dtype), np.zeros(k + 1, np.int32)
    residuals, records = np.zeros(k + 1, h.diagonal.dtype), Report._empty_records(1)
    parts = h._parts(monitor_for(callback, progress, bound))
    arguments = (h.diagonal, limits, k, bound, float(above), start.shape[1], values, sign, x, residuals, records)
    info, m = core.solve_lowest(parts, *arguments)

    def result() -> Solution:
        w, columns = complex_values(values)[0, :m], x[:, :m]
        report = Report._from_records(records, ())
        return Solution(w, sign[:m], unpack(columns, w), report, _columns=columns, residuals=residuals[:m])

    solution: Solution = conclude(
        info,
        "bsevi",
        h,
        result,
        x="x0 holds NaN or Inf",
        options=f"max_vectors is {max_vectors}, and must be at least 4 k + 32",
    )
    return solution
