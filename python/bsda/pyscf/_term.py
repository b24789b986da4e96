"""A part of A and B, which can be applied to vectors or added to the matrices."""

import numpy as np

from .._arrays import Array
from ._resources import Resources
from ._space import Space

# Unit vectors in one product: enough to share the cost of the integrals.
UNIT_VECTORS = 64


class Term:
    """Costs count the floating-point operations of a matrix product that would take as long.

    Attributes
    ----------
    product_cost
        Of one product. It is infinite for a term that can only be built.
    build_cost, build_size
        Of `add_to`, and the numbers that it takes meanwhile.
    """

    product_cost, build_cost, build_size = np.inf, np.inf, 0.0

    def __init__(self, space: Space, coupled: bool, resources: Resources) -> None:
        self.space, self.coupled, self.resources = space, coupled, resources

    def product(self, u: Array, v: Array) -> tuple[Array, Array]:
        """A u + B conj(u) and A v - B conj(v), for rows over all transitions. Without coupling, v has no rows."""
        raise NotImplementedError

    def add_to(self, a: Array, b: Array) -> None:
        """Over all transitions. Without coupling, b is left alone."""
        n = self.space.size
        for rows in self.resources.slices(n, min(UNIT_VECTORS, self.resources.batch(8 * n)), "building A and B"):
            units = np.eye(rows.stop - rows.start, n, rows.start, self.space.dtype)
            p, q = self.product(units, units if self.coupled else units[:0])
            if self.coupled:
                a[:, rows] += (p + q).T / 2
                b[:, rows] += (p - q).T / 2
            else:
                a[:, rows] += p.T


class DensityTerm(Term):
    """A term that sees only the change of a real density. It adds the same matrix to A and to B, and nothing to q."""

    def apply(self, rows: Array) -> Array:
        raise NotImplementedError

    def product(self, u: Array, v: Array) -> tuple[Array, Array]:
        return (1 + self.coupled) * self.apply(u) if len(u) else u, np.zeros_like(v)

    def add_matrix(self, a: Array, b: Array, matrix: Array) -> None:
        a += matrix
        if self.coupled:
            b += matrix


def subtract_exchange(a: Array, b: Array, place: slice, direct: Array, crossed: Array | None) -> None:
    """From the integrals (ij|ab) and (ia|jb) of one spin, each with four axes. A takes the first, and B (ib|ja)."""
    size = place.stop - place.start
    a[place, place] -= direct.transpose(0, 2, 1, 3).reshape(size, size)
    if crossed is not None:
        b[place, place] -= crossed.transpose(0, 3, 2, 1).reshape(size, size)
