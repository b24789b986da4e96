"""Brings the caller's arrays into the forms that the library reads, and checks them."""

import warnings
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._library import COL_MAJOR, ROW_MAJOR, core

Array = NDArray[Any]
Value = TypeVar("Value")

# The extension passes leading dimensions as 32-bit integers.
LARGEST_STEP = np.iinfo(np.int32).max


def choose(name: str, given: str, choices: dict[str, Value]) -> Value:
    if not isinstance(given, str) or given.lower() not in choices:
        raise ValueError(f"{name} is {given!r}, and must be one of {', '.join(map(repr, choices))}")
    return choices[given.lower()]


def numbers(name: str, given: ArrayLike) -> Array:
    if isinstance(given, np.ma.MaskedArray) and np.ma.is_masked(given):
        raise ValueError(f"{name} has masked entries")
    array = np.asarray(given)
    if array.dtype.kind not in "biufc":
        raise TypeError(f"{name} must be a dense array of numbers, not of {array.dtype}")
    if array.dtype.kind in "fc" and np.finfo(array.dtype).bits > 64:
        raise TypeError(f"there is no driver for {array.dtype}: convert {name} to double precision")
    return array


def common_type(*arrays: Array) -> np.dtype[Any]:
    """Single precision only if all arrays have it. Integers count as double precision."""
    types = (a.dtype if a.dtype.kind in "fc" else np.float64 for a in arrays)
    return np.result_type(np.float32, *types).newbyteorder("=")


def complex_type(dtype: np.dtype[Any]) -> np.dtype[Any]:
    return np.result_type(dtype, np.complex64)


def require_square(name: str, array: Array) -> None:
    if array.ndim < 2 or array.shape[-1] != array.shape[-2]:
        raise ValueError(f"{name} must be a square matrix or a stack of them, but has the shape {array.shape}")


def as_stack(array: Array, stack: tuple[int, ...], dtype: np.dtype[Any]) -> Array:
    """Three axes, of which the first counts the problems."""
    array = np.require(array, dtype, "A")
    return np.broadcast_to(array, stack + array.shape[-2:]).reshape((int(np.prod(stack)), *array.shape[-2:]))


def stack_shape(**matrices: Array) -> tuple[int, ...]:
    try:
        return np.broadcast_shapes(*(m.shape[:-2] for m in matrices.values()))
    except ValueError:
        shapes = ", ".join(f"{name} has {m.shape}" for name, m in matrices.items())
        raise ValueError(f"the stacks do not match: {shapes}") from None


def has_layout(array: Array, layout: int) -> bool:
    """Whether the library can read the last two axes in place."""
    along, across = (-1, -2) if layout == ROW_MAJOR else (-2, -1)
    step = array.strides[across] / array.itemsize
    is_dense = array.shape[along] <= 1 or array.strides[along] == array.itemsize
    return is_dense and (array.shape[across] <= 1 or array.shape[along] <= step <= LARGEST_STEP)


def layout_of(array: Array) -> int:
    return ROW_MAJOR if has_layout(array, ROW_MAJOR) and not has_layout(array, COL_MAJOR) else COL_MAJOR


def allocate(shape: tuple[int, ...], dtype: np.dtype[Any], layout: int) -> Array:
    if layout == ROW_MAJOR:
        return np.empty(shape, dtype)
    return np.empty((*shape[:-2], shape[-1], shape[-2]), dtype).swapaxes(-1, -2)


def in_layout(array: Array, layout: int, symmetric: bool = False) -> Array:
    """A copy only where neither the array nor, if it is symmetric, its transpose will do."""
    for candidate in (array, array.swapaxes(-1, -2))[: 1 + symmetric]:
        is_in_reach = array.ndim < 3 or len(array) < 2 or 0 <= array.strides[0] <= LARGEST_STEP * array.itemsize
        if has_layout(candidate, layout) and is_in_reach and all(step % array.itemsize == 0 for step in array.strides):
            return candidate
    copy = allocate(array.shape, array.dtype, layout)
    copy[...] = array
    return copy


# For a B with two full triangles. To read one of them would solve another problem.
GENERAL = "A periodic system at finite momentum has such a b: pass its three blocks to solve_general(a, b, d)"


def place(number: int, stack: tuple[int, ...]) -> str:
    """Names a problem of a stack, for a message."""
    return f", in problem {tuple(map(int, np.unravel_index(number, stack)))} of the stack" if stack else ""


def check_symmetry(stack: tuple[int, ...], layout: int, **matrices: tuple[Array, bool, str]) -> list[Array]:
    """The matrices, or where the triangles of one differ slightly, their mean.

    Each comes with whether it must be Hermitian, not symmetric, and a hint for one that is the other.
    """
    sizes = np.zeros((len(matrices), int(np.prod(stack)), 5))
    for row, (name, (matrix, _, _)) in zip(sizes, matrices.items()):
        core.measure_symmetry(matrix, row)
        if np.isnan(row).any():
            raise ValueError(f"{name} holds NaN or Inf{place(int(np.isnan(row[:, 0]).argmax()), stack)}")
    least_diagonal = sizes[[hermitian for _, hermitian, _ in matrices.values()], :, 4].min(axis=0)
    shared = (sizes[..., 3].max(axis=0), sizes[..., 2].max(axis=0), least_diagonal)
    checked = []
    for row, (name, (matrix, hermitian, hint)) in zip(sizes, matrices.items()):
        limits = np.empty((len(row), 2))
        core.asymmetry_limits(np.stack([row[:, 2], *shared], axis=1), float(np.finfo(matrix.dtype).eps), limits)
        (negligible, slight), (error, other_error) = limits.T, row.T[:2] if hermitian else row.T[1::-1]
        if not (error > negligible).any():
            checked.append(matrix)
            continue
        is_refused = (error > slight).any()
        k = int((error > (slight if is_refused else negligible)).argmax())
        kind = "Hermitian" if hermitian and np.iscomplexobj(matrix) else "symmetric"
        fault = f"{name} is not {kind}: its triangles differ by {error[k]:.2g}{place(k, stack)}"
        if is_refused:
            if other_error[k] > negligible[k]:
                hint = "Pass uplo='L' or 'U' to read one triangle"
                if np.triu(matrix[k], 1).any() and np.tril(matrix[k], -1).any():
                    advice = hint if hermitian else GENERAL
                    hint = f"If it was reshaped from four indices, check their order. {advice}"
            raise ValueError(f"{fault}. {hint}.")
        warnings.warn(f"{fault}. Their mean is used.", stacklevel=2)
        mirrored = matrix.swapaxes(-1, -2)
        checked.append(in_layout(matrix / 2 + (mirrored.conj() if hermitian else mirrored) / 2, layout))
    return checked


def read_uplo(uplo: str | None) -> str:
    return "L" if uplo is None else choose("uplo", uplo, {"l": "L", "u": "U"})


def prepare(a: ArrayLike, b: ArrayLike, uplo: str | None) -> tuple[Array, Array, tuple[int, ...], int, str]:
    """A and B as stacks in one layout, the shape of the stack, that layout, and the triangle to read."""
    triangle = read_uplo(uplo)
    a, b = numbers("a", a), numbers("b", b)
    require_square("a", a)
    require_square("b", b)
    if a.shape[-1] != b.shape[-1]:
        raise ValueError(f"a and b must have the same order, but have the shapes {a.shape} and {b.shape}")
    stack, dtype = stack_shape(a=a, b=b), common_type(a, b)
    a, b = as_stack(a, stack, dtype), as_stack(b, stack, dtype)
    layout = layout_of(a)
    a, b = in_layout(a, layout), in_layout(b, layout, symmetric=uplo is None)
    if uplo is None:
        a, b = check_symmetry(
            stack,
            layout,
            a=(a, True, "It is symmetric, as b should be: they may be swapped"),
            b=(
                b,
                False,
                "It is Hermitian, as a should be: they may be swapped, or the problem is one for solve_general(a, b, a)",
            ),
        )
    return a, b, stack, layout, triangle


def empty_values(count: int, room: int, dtype: np.dtype[Any]) -> Array:
    """W for each problem. For a real one, its memory holds WR for all problems and then WI."""
    return np.zeros((count, room if dtype.kind == "c" else 2 * room), dtype)


def complex_values(values: Array) -> Array:
    if np.iscomplexobj(values):
        return values
    real, imaginary = values.reshape(2, len(values), values.shape[1] // 2)
    return np.asarray(real + 1j * imaginary, complex_type(values.dtype))


def unpack(x: Array, w: Array, has_twins: bool = True) -> Array:
    """True eigenvectors from the packed columns of a real driver. They are real if all eigenvalues are."""
    if np.iscomplexobj(x) or not w.imag.any():
        return x
    vectors = x.astype(w.dtype)
    columns, out = x.swapaxes(-1, -2), vectors.swapaxes(-1, -2)
    single = (w.real == 0) & (w.imag != 0) & has_twins
    first, second = (w.imag > 0) & ~single, w.imag < 0
    out[first] = columns[first] + 1j * columns[second]
    out[second] = out[first].conj()
    swapped = np.roll(columns[single], x.shape[-2] // 2, axis=-1)
    out[single] = (columns[single] + swapped) / 2 + 1j * (columns[single] - swapped) / 2
    return vectors
