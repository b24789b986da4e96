"""A spectrum without eigenvectors."""

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import allocate, choose, complex_type, complex_values, empty_values, in_layout, numbers, prepare
from ._library import core
from ._results import Report, Transitions
from ._spectra import CONVENTIONS, as_columns, check_amplitudes, read_dipoles


def transitions(a: ArrayLike, b: ArrayLike, d: ArrayLike, *, convention: str, uplo: str | None = None) -> Transitions:
    """All eigenvalues and their transition amplitudes, without forming the eigenvectors.

    The saving over `solve` grows with the order. For a definite complex problem and three dipoles, there is none at
    n = 32, and the time is about 0.85 of that of `solve` at n = 256, 0.7 at n = 1024, and half at n = 2304.

    Parameters
    ----------
    a, b, uplo
        As for `solve`, but no stack.
    d
        n x k dipoles, or one vector. Complex ones make a real problem complex.
    convention
        "molecule" for u = [d; conj(d)], or "crystal" for u = [d; -conj(d)].
    """
    letter, a = choose("convention", convention, CONVENTIONS), numbers("a", a)
    if np.iscomplexobj(d) and a.dtype.kind != "c":
        a = a.astype(np.complex64 if a.dtype == np.float32 else complex)
    a, b, stack, layout, triangle = prepare(a, b, uplo)
    if stack:
        raise ValueError(f"transitions takes one problem, not a stack of the shape {stack}")
    dipoles = read_dipoles(d, a.shape[1])
    columns = in_layout(as_columns(dipoles).astype(a.dtype), layout)
    n, k = columns.shape
    values, sign, records = empty_values(1, n, a.dtype), np.zeros((1, n), np.int32), Report._empty_records(1)
    out = [allocate(shape, complex_type(a.dtype), layout) for shape in ((n, k), (n, k), (k, k), (k, k))]
    info, _ = core.transitions(layout, letter, triangle, a, b, columns, values, sign, out, records)
    check_amplitudes(info, "bsevt", a.dtype, d="d overflows in this precision")
    left, right = (m.reshape(dipoles.shape) for m in out[:2])
    return Transitions(
        complex_values(values)[0], sign[0], left, right, out[2], out[3], Report._from_records(records, ())
    )
