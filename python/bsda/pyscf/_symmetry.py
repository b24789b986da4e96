"""Gives each state one irreducible representation, which PySCF needs to label it."""

from dataclasses import replace

import numpy as np

from .._arrays import Array
from .._results import Solution

# States this close, in Hartree, may have mixed. It exceeds any useful tolerance.
SAME_LEVEL = 1e-4


def purified(solution: Solution, irreps: Array) -> Solution:
    """The part of an eigenvector in one representation is an eigenvector too.

    Each state keeps its largest part that the states before it do not span.
    """
    assert solution.x is not None and solution.sign is not None
    x, gamma = solution.x.copy(), np.repeat([1, -1], len(irreps))
    masks = np.tile(irreps, 2)[:, None] == np.unique(irreps)
    for j in np.flatnonzero(solution.sign):
        sign, earlier = solution.sign[j], solution.sign[:j]
        level = x[:, :j][:, (earlier == sign) & (abs(solution.w[:j] - solution.w[j]) < SAME_LEVEL)]
        parts = x[:, j, None] * masks
        parts -= sign * level @ ((gamma[:, None] * level).conj().T @ parts)
        squares = sign * gamma @ abs(parts) ** 2
        x[:, j] = parts[:, squares.argmax()] / np.sqrt(squares.max())
    columns = solution._columns
    assert columns is not None
    columns = columns.copy("F")
    real = np.flatnonzero(solution.sign)
    columns[:, real] = x[:, real] if np.iscomplexobj(columns) else x[:, real].real
    return replace(solution, x=x, _columns=columns)
