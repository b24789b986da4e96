"""The eigensolver of the general form."""

import numpy as np
from numpy.typing import ArrayLike

from . import _arrays
from ._library import check, core
from ._results import Report, Solution


def solve_general(
    a: ArrayLike, b: ArrayLike, d: ArrayLike, *, eigvals_only: bool = False, uplo: str | None = None
) -> Solution:
    """All p + q eigenpairs of H = [[A, B], [-B^H, -D]]: finite momentum, particle-particle RPA, spin flips, magnons.

    Parameters
    ----------
    a, b, d
        Hermitian p x p, any p x q, and Hermitian q x q. They are never written. Leading axes are a stack of problems.
        The type picks the precision.
    eigvals_only
        Leave out `x` and `sign`, which is faster.
    uplo
        "L" or "U" reads that triangle alone of `a` and `d`. By default both must agree.

    Returns
    -------
    Solution
        `w` ascends by its real part. An eigenvalue that is not real is followed by its exact conjugate.
        `verdict` judges the reference state. Particle-particle RPA needs `verdict(mu=None)`.

    Raises
    ------
    ValueError
        For NaN or Inf, a wrong shape or a wrong symmetry.
    numpy.linalg.LinAlgError
        If the solver fails. An instability is no failure.
    """
    triangle = _arrays.read_uplo(uplo)
    a, b, d = _arrays.numbers("a", a), _arrays.numbers("b", b), _arrays.numbers("d", d)
    _arrays.require_square("a", a)
    _arrays.require_square("d", d)
    p, q = a.shape[-1], d.shape[-1]
    if b.shape[-2:] != (p, q):
        raise ValueError(f"b must be {p} x {q}, as a and d have these orders, but has the shape {b.shape}")
    stack, dtype = _arrays.stack_shape(a=a, b=b, d=d), _arrays.common_type(a, b, d)
    a, b, d = (_arrays.as_stack(m, stack, dtype) for m in (a, b, d))
    layout = _arrays.layout_of(a if p >= q else d)
    a, b, d = (_arrays.in_layout(m, layout) for m in (a, b, d))
    if uplo is None:
        hint = "It is symmetric: a conjugation may be missing"
        a, d = _arrays.check_symmetry(stack, layout, a=(a, True, hint), d=(d, True, hint))

    count, n = len(a), p + q
    values, sign = _arrays.empty_values(count, n, dtype), np.zeros((count, n), np.int32)
    x = _arrays.allocate((count, n, 0 if eigvals_only else n), dtype, layout)
    records = Report._empty_records(count)
    info, number = core.solve_general(layout, "N" if eigvals_only else "V", triangle, a, b, d, values, sign, x, records)
    check(info, "bsgevb", dtype, _arrays.place(number, stack) if info else "")

    w, report = _arrays.complex_values(values).reshape((*stack, n)), Report._from_records(records, stack)
    if eigvals_only:
        return Solution(w, None, None, report)
    return Solution(w, sign.reshape(w.shape), _arrays.unpack(x.reshape((*stack, n, n)), w, has_twins=False), report)
