"""A problem that is known by its product with vectors."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from ._arrays import Array, common_type, numbers, prepare
from ._library import PREFIXES, core

Product = Callable[[Array, Array], tuple[ArrayLike, ArrayLike]]
Preconditioner = Callable[[Array, Array], ArrayLike]


def store(target: Array, given: ArrayLike, source: str) -> None:
    """Copies what one of the user's functions has returned into the library's buffer."""
    if target.size == 0:
        return
    result = numbers(f"the result of {source}", given)
    if result.shape != target.shape:
        raise ValueError(f"{source} returned the shape {result.shape}, where {target.shape} was due")
    if np.iscomplexobj(result) and not np.iscomplexobj(target):
        if result.imag.any():
            raise TypeError(f"{source} returned complex numbers for a real operator: pass dtype=complex")
        result = result.real
    target[...] = result


def multiply_stored(stored: tuple[Array, Array, int, str], u: Array, v: Array) -> tuple[Array, Array]:
    """The product from one triangle of each block."""
    if np.iscomplexobj(stored[0]) < (np.iscomplexobj(u) or np.iscomplexobj(v)):
        raise TypeError("a real operator takes real vectors")
    z = np.hstack([u, v]).astype(stored[0].dtype, order="F")
    if len(z) != stored[0].shape[-1]:
        raise ValueError(f"the vectors have {len(z)} rows, and a has {stored[0].shape[-1]}")
    image = np.empty_like(z, order="F")
    core.multiply_stored((None, None, None, *stored), u.shape[1], z, image)
    return image[:, : u.shape[1]], image[:, u.shape[1] :]


def is_dense(block: Any) -> bool:
    """Sparse matrices and SciPy's linear operators have a product, but are no arrays."""
    return hasattr(block, "__array__") or not hasattr(block, "__matmul__")


class Operator:
    """H = [[A, B], [-conj(B), -conj(A)]], for solvers that never see its entries.

    Parameters
    ----------
    product
        `product(u, v)` returns A u + B conj(u) and A v - B conj(v). Both arguments have n rows, and either may have no
        columns. In a real problem the results are (A + B) u and (A - B) v.
    diagonal
        An estimate of the diagonal of A, such as the orbital gaps.
    dtype
        The type of the vectors, which picks the precision. By default it is that of the diagonal.
    preconditioner
        `preconditioner(z, shifts)` returns about (A - shifts[j])^-1 z[:, j] in each column. By default A is taken to be
        its diagonal.
    """

    def __init__(
        self,
        product: Product,
        diagonal: ArrayLike,
        dtype: DTypeLike | None = None,
        *,
        preconditioner: Preconditioner | None = None,
    ) -> None:
        if not callable(product) or not (preconditioner is None or callable(preconditioner)):
            raise TypeError("product and preconditioner must be functions")
        entries = numbers("diagonal", diagonal)
        if entries.ndim != 1:
            raise ValueError(f"diagonal must be a vector, but has the shape {entries.shape}")
        self.dtype: np.dtype[Any] = common_type(entries) if dtype is None else np.dtype(dtype).newbyteorder("=")
        if self.dtype.char not in PREFIXES:
            raise TypeError(f"there is no driver for {self.dtype}")
        self.product, self.preconditioner = product, preconditioner
        self.diagonal: Array = np.array(entries.real, self.dtype.char.lower())
        self._stored: tuple[Array, Array, int, str] | None = None

    def __repr__(self) -> str:
        return f"Operator: n = {len(self.diagonal)}, in {self.dtype}"

    @classmethod
    def from_h(
        cls,
        apply_h: Callable[[Array], ArrayLike],
        diagonal: ArrayLike,
        dtype: DTypeLike | None = None,
        *,
        preconditioner: Preconditioner | None = None,
    ) -> "Operator":
        """For a code that applies H: `apply_h(x)` returns H x, for an x with 2n rows. `diagonal` has n entries."""

        def product(u: Array, v: Array) -> tuple[Array, Array]:
            width = max(u.shape[1], v.shape[1])
            wide_u, wide_v = (np.pad(half, ((0, 0), (0, width - half.shape[1]))) for half in (u, v))
            f, g = np.split(np.asarray(apply_h(np.vstack([wide_u + wide_v, (wide_u - wide_v).conj()]) / 2)), 2)
            return (f - g.conj())[:, : u.shape[1]], (f + g.conj())[:, : v.shape[1]]

        if not callable(apply_h):
            raise TypeError("apply_h must be a function")
        if dtype is None and getattr(apply_h, "dtype", None) is not None:
            dtype = common_type(np.empty(0, apply_h.dtype))  # type: ignore[attr-defined]
        return cls(product, diagonal, dtype, preconditioner=preconditioner)

    @classmethod
    def from_blocks(
        cls,
        a: Any,
        b: Any = None,
        diagonal: ArrayLike | None = None,
        *,
        uplo: str | None = None,
        preconditioner: Preconditioner | None = None,
    ) -> "Operator":
        """For A and B as arrays, as sparse matrices or as SciPy's `LinearOperator`. They are not copied.

        `b=None` stands for B = 0, the Tamm-Dancoff approximation. A `LinearOperator` for A needs `diagonal`.
        `uplo` is as in `bsda.solve`, and needs two arrays.
        """
        stored = None
        if is_dense(a) and b is not None and is_dense(b):
            a, b, stack, layout, triangle = prepare(a, b, uplo)
            if stack:
                raise ValueError("an operator stands for one problem, and not for a stack")
            stored, a, b = (a, b, layout, triangle), a[0], b[0]
        elif uplo is not None:
            raise ValueError("uplo needs two dense arrays")
        blocks = [numbers(name, m) if is_dense(m) else m for name, m in (("a", a), ("b", b)) if m is not None]
        shapes = [tuple(m.shape) for m in blocks]
        if len(shapes[0]) != 2 or any(shape != (shapes[0][0],) * 2 for shape in shapes):
            raise ValueError(f"a and b must be square and of one order, but have the shapes {shapes}")
        if diagonal is None:
            if not hasattr(blocks[0], "diagonal"):
                raise ValueError("a does not know its diagonal: pass an estimate as diagonal")
            diagonal = blocks[0].diagonal()
        if np.shape(diagonal) != shapes[0][:1]:
            raise ValueError(f"diagonal has the shape {np.shape(diagonal)}, and a has {shapes[0]}")

        def product(u: Array, v: Array) -> tuple[Array, Array]:
            if stored is not None:
                return multiply_stored(stored, u, v)
            z, count = np.hstack([u, v]), u.shape[1]
            direct = np.asarray(blocks[0] @ z)
            coupled = np.asarray(blocks[1] @ z.conj()) if len(blocks) > 1 else np.zeros((1, z.shape[1]), z.dtype)
            return direct[:, :count] + coupled[:, :count], direct[:, count:] - coupled[:, count:]

        dtype = common_type(*(np.empty(0, m.dtype) for m in blocks))
        operator = cls(product, diagonal, dtype, preconditioner=preconditioner)
        operator._stored = stored
        return operator

    def _parts(self, monitor: Callable[..., bool] | None) -> tuple[Any, ...]:
        """What the extension calls. The user's functions get copies, which they may keep."""

        def product(u: Array, v: Array, p: Array, q: Array) -> None:
            results = self.product(u.copy("F"), v.copy("F"))
            if not isinstance(results, tuple | list) or len(results) != 2:
                raise TypeError("product must return two arrays: A u + B conj(u), and A v - B conj(v)")
            store(p, results[0], "product")
            store(q, results[1], "product")

        def precondition(z: Array, shifts: Array) -> None:
            assert self.preconditioner is not None
            store(z, self.preconditioner(z.copy("F"), shifts[:, 0].copy()), "preconditioner")

        functions = (None if self._stored else product, precondition if self.preconditioner else None, monitor)
        return functions + (self._stored or ())
