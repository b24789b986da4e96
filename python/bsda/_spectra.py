"""Weights, and curves from eigenvalues and weights. Frequencies and widths are in the units of A."""

import warnings

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from ._arrays import Array, allocate, choose, complex_type, in_layout, layout_of, numbers
from ._library import DEFECTIVE, MISSING_PARTNER, check, core

CONVENTIONS = {"molecule": "M", "crystal": "C"}
SHAPES = {"lorentzian": "L", "gaussian": "G"}


class DefectiveWarning(RuntimeWarning):
    """An eigenvalue is defective, or nearly so, and its weight is unreliable."""


def finite(name: str, given: ArrayLike, dtype: type) -> Array:
    array = numbers(name, given)
    if np.iscomplexobj(array) and dtype is float:
        raise ValueError(f"{name} must be real")
    if not np.isfinite(array).all():
        raise ValueError(f"{name} holds NaN or Inf")
    return np.array(array, dtype, order="C")


def read_dipoles(d: ArrayLike, n: int) -> Array:
    dipoles = numbers("d", d)
    if dipoles.ndim not in (1, 2) or len(dipoles) != n:
        hint = ": transpose it" if dipoles.ndim == 2 and dipoles.shape[1] == n else ""
        raise ValueError(
            f"d must have one row for each of the {n} transitions, but has the shape {dipoles.shape}{hint}"
        )
    if not np.isfinite(dipoles).all():
        raise ValueError("d holds NaN or Inf")
    return dipoles


def read_stacked_vectors(name: str, given: ArrayLike, rows: int, stack: tuple[int, ...]) -> Array:
    """A vector or a matrix for all problems of a stack, or a matrix for each."""
    vectors = numbers(name, given)
    lengths = zip(vectors.shape[-3::-1], stack[::-1])
    fits = 1 <= vectors.ndim <= len(stack) + 2 and all(own in (1, length) for own, length in lengths)
    if not fits or as_columns(vectors).shape[-2] != rows:
        shapes = f"({rows},) or ({rows}, k)" + (f", or a stack {stack} of the second" if stack else "")
        raise ValueError(f"{name} has the shape {vectors.shape}, and must have {shapes}")
    if not np.isfinite(vectors).all():
        raise ValueError(f"{name} holds NaN or Inf")
    return vectors


def as_columns(array: Array) -> Array:
    return array[:, None] if array.ndim == 1 else array


def check_amplitudes(info: int, routine: str, dtype: DTypeLike, **messages: str) -> None:
    if info == MISSING_PARTNER:
        raise ValueError("the weights of imaginary eigenvalues need the vectors for -w: pass mirror=True to solve")
    if info == DEFECTIVE:
        warnings.warn("an eigenvalue is (nearly) defective, and its weight unreliable", DefectiveWarning, stacklevel=3)
    else:
        check(info, routine, dtype, **messages)


def amplitudes(w: Array, sign: Array, x: Array, d: Array, letter: str, *, is_definite: bool) -> tuple[Array, Array]:
    """`x` is as the library returned it, and `d` has two axes.

    xBSAMP sees only the long vector of a soft mode. If the problem `is_definite`, that mode is not defective.
    """
    if np.iscomplexobj(d) and not np.iscomplexobj(x):
        real = amplitudes(w, sign, x, d.real, letter, is_definite=is_definite)
        imaginary = amplitudes(w, sign, x, d.imag, "CM"[letter == "C"], is_definite=is_definite)
        return real[0] - 1j * imaginary[0], real[1] + 1j * imaginary[1]
    layout = layout_of(x)
    values = np.ascontiguousarray(w) if np.iscomplexobj(x) else np.concatenate([w.real, w.imag])
    left, right = (allocate((len(w), d.shape[1]), complex_type(x.dtype), layout) for _ in range(2))
    given = (values, sign.copy(), in_layout(x, layout), in_layout(d.astype(x.dtype), layout))
    info = core.amplitudes(layout, "VA"[x.shape[1] > len(w)], letter, *given, left, right)
    if not (is_definite and info == DEFECTIVE):
        check_amplitudes(info, "bsamp", x.dtype)
    return left, right


def tensor(w: Array, left: Array, right: Array, p1: Array, p2: Array, z: ArrayLike) -> Array:
    grid, count = finite("z", z, complex), len(p1)
    out = np.empty((grid.size, count * count), complex)
    given = (np.array(m, complex, order="C") for m in (w, as_columns(left), as_columns(right), p1, p2))
    check(core.tensor(*given, grid.ravel(), out), "bsten")
    return out.reshape(grid.shape + 2 * left.shape[1:])


def read_poles(w: ArrayLike, weights: ArrayLike) -> tuple[Array, Array]:
    values, f = finite("w", w, complex), finite("weights", weights, complex)
    if values.ndim != 1 or f.ndim not in (1, 2) or len(f) != len(values):
        raise ValueError(f"weights needs a row for each entry of w, but their shapes are {f.shape} and {values.shape}")
    return values, f


def read_line(width: float, shape: str) -> str:
    if not 0 < width < np.inf:
        raise ValueError(f"width is {width}, and must be positive")
    return choose("shape", shape, SHAPES)


def oscillator_strengths(w: ArrayLike, weights: ArrayLike) -> Array:
    """2/3 Re(w) times the sum of the weights for the three axes, in atomic units. A de-excitation's is negative."""
    values, f = read_poles(w, weights)
    if f.shape[1:] != (3,):
        raise ValueError(f"oscillator strengths need the weights for three axes, not the shape {f.shape}")
    return np.asarray(2 / 3 * values.real * f.real.sum(axis=1))


def dos(w: ArrayLike, omega: ArrayLike, width: float, *, shape: str = "lorentzian", n: int | None = None) -> Array:
    """The density of the states at +-Re(w), with area 1. For a subset, `n` is the order of A.

    `width` is the half width at half maximum of a "lorentzian", or the standard deviation of a "gaussian".
    """
    values, grid = finite("w", w, complex), finite("omega", omega, float)
    if values.ndim != 1:
        raise ValueError(f"w must be a vector, but has the shape {values.shape}")
    out = np.empty(grid.size)
    info = core.dos(read_line(width, shape), len(values) if n is None else n, values, width, grid.ravel(), out)
    too_small = "n must be at least the length of w"
    check(info, "bsdos", n=too_small, m=too_small)
    return out.reshape(grid.shape)


def absorption(w: ArrayLike, weights: ArrayLike, omega: ArrayLike, width: float, *, shape: str = "lorentzian") -> Array:
    """The sum of Re(weights) times a line of area 1 at each Re(w), with the line of `dos`.

    The result has the axes of `omega`, then one for the dipoles if `weights` has it.
    """
    (values, f), grid = read_poles(w, weights), finite("omega", omega, float)
    out = np.empty((grid.size, as_columns(f).shape[1]))
    check(core.absorption(read_line(width, shape), values, as_columns(f), width, grid.ravel(), out), "bsabs")
    return out.reshape(grid.shape + f.shape[1:])


def response(w: ArrayLike, weights: ArrayLike, z: ArrayLike) -> Array:
    """u^H (H - z)^-1 Gamma u for each dipole, at complex frequencies such as omega + 1j * eta."""
    (values, f), grid = read_poles(w, weights), finite("z", z, complex)
    out = np.empty((grid.size, as_columns(f).shape[1]), complex)
    check(core.response(values, as_columns(f), grid.ravel(), out), "bsrsp")
    return out.reshape(grid.shape + f.shape[1:])
