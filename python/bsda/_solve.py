"""The eigensolver."""

import operator
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Array, allocate, choose, complex_values, empty_values, place, prepare, unpack
from ._library import check, core
from ._results import Report, Solution

REGIONS = {"none": 0, "interval": 1, "disk": 2, "ellipse": 3, "rectangle": 4}
REMEDIES = {"auto": 0, "double_cayley": 1, "three_recursion": 2, "none": 3}
# An index range grows rather than split a conjugate pair: by at most one eigenvalue at each end.
RANGE_GROWTH = 2


@dataclass(frozen=True, kw_only=True)
class Doubling:
    """Options of the doubling: the fields of `bsda_options`. 0 leaves a number to the solver.

    `region` is "none", "interval", "disk", "ellipse" or "rectangle", with its size in `re_min`, `re_max` and `im_max`.
    `remedy` is "auto", "double_cayley", "three_recursion" or "none".
    """

    shift: float = 0
    tolerance: float = 0
    max_steps: int = 0
    region: str = "none"
    re_min: float = 0
    re_max: float = 0
    im_max: float = 0
    remedy: str = "auto"
    svd_every_step: bool = False

    def _fields(self) -> tuple[list[float], list[int]]:
        region, remedy = choose("region", self.region, REGIONS), choose("remedy", self.remedy, REMEDIES)
        return (
            [float(v) for v in (self.shift, self.re_min, self.re_max, self.im_max, self.tolerance)],
            [region, operator.index(self.max_steps), remedy, int(self.svd_every_step)],
        )


class Progress(NamedTuple):
    """The state after a doubling step: the norms of E and F, and min |sigma(F) - 1|, or -1 if no SVD was needed."""

    step: int
    norm_e: float
    norm_f: float
    distance: float


class Subset(NamedTuple):
    kind: str
    window: tuple[float, float]
    indices: tuple[int, int]
    room: int


def read_subset(n: int, by_index: tuple[int, int] | None, by_value: tuple[float, float] | None) -> Subset:
    if by_index is not None and by_value is not None:
        raise ValueError("give subset_by_index or subset_by_value, not both")
    if by_index is not None:
        first, last = map(operator.index, by_index)
        if not 0 <= first <= last < n:
            raise ValueError(f"subset_by_index is {by_index}, and needs 0 <= first <= last < {n}")
        return Subset("I", (0, 0), (first + 1, last + 1), min(last - first + 1 + RANGE_GROWTH, n))
    if by_value is not None:
        low, high = map(float, by_value)
        if not low < high:
            raise ValueError(f"subset_by_value is {by_value}, and needs low < high")
        return Subset("V", (low, high), (0, 0), n)
    return Subset("A", (0, 0), (0, 0), n)


def common_count(counts: Array, subset: Subset) -> int:
    if (counts != counts[:1]).any():
        raise ValueError("the subset has different sizes within the stack: solve all, and pick from the result")
    return (
        int(counts[0])
        if len(counts)
        else subset.indices[1] - subset.indices[0] + 1
        if subset.kind == "I"
        else subset.room
    )


def solve(
    a: ArrayLike,
    b: ArrayLike,
    *,
    eigvals_only: bool = False,
    subset_by_index: tuple[int, int] | None = None,
    subset_by_value: tuple[float, float] | None = None,
    uplo: str | None = None,
    mirror: bool = False,
    method: str = "auto",
    options: Doubling | None = None,
    callback: Callable[[Progress], bool | None] | None = None,
    riccati: bool = False,
) -> Solution:
    """The eigenpairs of H = [[A, B], [-conj(B), -conj(A)]], one of each pair +-w.

    Parameters
    ----------
    a, b
        A Hermitian and a symmetric matrix of order n, which are never written. Leading axes are a stack of problems.
        The type picks the precision. C and Fortran order are read in place.
    eigvals_only
        Leave out `x` and `sign`, which is faster.
    subset_by_index
        The first and the last eigenvalue to return, from 0. The subset grows rather than split a conjugate pair.
    subset_by_value
        Return those with low < Re w <= high. A negative `low` takes in the imaginary ones.
    uplo
        "L" or "U" reads that triangle alone. By default both must agree.
    mirror
        Also return the eigenvectors for -w, as `x_mirror`.
    method
        "auto" is the fastest method, unless one of the next three arguments asks for "doubling".
    options
        The options of the doubling.
    callback
        Gets the `Progress` after each doubling step. A true result stops the solver.
    riccati
        Also return `f`, with F A + conj(A) F - F B F - conj(B) = 0.

    Raises
    ------
    ValueError
        For NaN or Inf, a wrong shape or a wrong symmetry.
    numpy.linalg.LinAlgError
        If the solver fails or is stopped. An unstable reference state is no failure.
    """
    by_doubling = choose("method", method, {"auto": False, "doubling": True})
    by_doubling |= options is not None or callback is not None or riccati
    a, b, stack, layout, triangle = prepare(a, b, uplo)
    count, n = a.shape[:2]
    subset = read_subset(n, subset_by_index, subset_by_value)
    if by_doubling and subset.kind != "A":
        raise ValueError("the doubling finds all eigenvalues, and takes no subset")
    if mirror and eigvals_only:
        raise ValueError("mirror asks for eigenvectors, and eigvals_only for none")

    sides = 0 if eigvals_only else 1 + bool(mirror)
    values, sign = empty_values(count, subset.room, a.dtype), np.zeros((count, subset.room), np.int32)
    x = allocate((count, 2 * n, sides * subset.room), a.dtype, layout)
    f = allocate((count, n, n if riccati else 0), a.dtype, layout)
    records, counts = Report._empty_records(count), np.full(count, n, np.int32)
    common = (layout, "NVA"[sides], triangle, a, b, values, sign, x, records)
    if by_doubling:
        listener = None if callback is None else lambda *state: bool(callback(Progress(*state)))
        info, number = core.solve_by_doubling(*common, f, *(options or Doubling())._fields(), (listener,))
        if info:
            check(info, "bsdax", a.dtype, place(number, stack), options=f"{options} has a value out of its range")
    elif subset.kind == "A":
        info, number = core.solve_all(*common)
        if info:
            check(info, "bsevb", a.dtype, place(number, stack))
    else:
        info, number = core.solve_subset(*common, subset.kind, subset.window, subset.indices, counts)
        if info:
            check(info, "bsevx", a.dtype, place(number, stack), vu="subset_by_value is empty in this precision")

    m = common_count(counts, subset)
    w = complex_values(values)[:, :m].reshape((*stack, m))
    report, solution = Report._from_records(records, stack), f.reshape((*stack, n, n)) if riccati else None
    if eigvals_only:
        return Solution(w, None, None, report, f=solution)
    if m < subset.room:
        x = x[..., : sides * m].copy(order="K")
    x = x.reshape((*stack, 2 * n, sides * m))
    x_mirror = unpack(x[..., m:], w) if mirror else None
    return Solution(w, sign[:, :m].reshape(w.shape), unpack(x[..., :m], w), report, x_mirror, solution, x)
