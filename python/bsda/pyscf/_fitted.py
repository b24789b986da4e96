"""The Coulomb and exchange terms from three-index integrals L, with (pq|rs) = sum over P of L[P,p,q] L[P,r,s]."""

from collections.abc import Iterator
from contextlib import nullcontext
from typing import Any

import numpy as np
from pyscf import lib

from .._arrays import Array
from ._resources import Resources
from ._space import Space
from ._term import DensityTerm, Term, subtract_exchange


def transformed(left: Array, integrals: Array, right: Array) -> Array:
    half = integrals.reshape(-1, len(right)) @ right
    return np.asarray(left.T @ half.reshape(len(integrals), len(right), right.shape[1]))


class Integrals:
    """L in the orbitals, for the range of the Coulomb operator that PySCF calls omega.

    Attributes
    ----------
    ov, oo
        For each spin, its occupied-virtual and its occupied block.
    """

    def __init__(self, fitting: Any, omega: float, space: Space, resources: Resources) -> None:
        self.fitting, self.omega, self.resources = fitting, omega, resources
        with self._source() as source:
            self.count = int(source.get_naoaux())
        self.ov = [np.empty((self.count, *c.gaps.shape)) for c in space.channels]
        self.oo = [np.empty((self.count, len(c.gaps), len(c.gaps))) for c in space.channels]
        for rows, block in self._blocks(space.orbital_count):
            for channel, ov, oo in zip(space.channels, self.ov, self.oo):
                both = transformed(np.hstack([channel.occupied, channel.virtual]), block, channel.occupied)
                oo[rows], ov[rows] = np.split(both.swapaxes(1, 2), [len(channel.gaps)], axis=2)

    @staticmethod
    def size(fitting: Any, space: Space) -> int:
        return int(fitting.get_naoaux()) * (space.size + sum(len(c.gaps) ** 2 for c in space.channels))

    def _source(self) -> Any:
        return self.fitting.range_coulomb(self.omega) if self.omega else nullcontext(self.fitting)

    def _blocks(self, orbitals: int) -> Iterator[tuple[slice, Array]]:
        first = 0
        with self._source() as source:
            for packed in source.loop(self.resources.batch(orbitals**2)):
                yield slice(first, first + len(packed)), lib.unpack_tril(packed)
                first += len(packed)

    def vv(self, virtual: Array) -> Iterator[tuple[slice, Array]]:
        """The virtual block, for a few P at a time."""
        return ((rows, transformed(virtual, block, virtual)) for rows, block in self._blocks(len(virtual)))


class FittedCoulomb(DensityTerm):
    def __init__(self, integrals: Integrals, space: Space, coupled: bool, resources: Resources) -> None:
        super().__init__(space, coupled, resources)
        self.factors = [ov.reshape(integrals.count, -1) for ov in integrals.ov]
        self.product_cost = 4.0 * integrals.count * space.size
        self.build_cost, self.build_size = float(integrals.count * space.size**2), space.size**2

    def apply(self, rows: Array) -> Array:
        density = sum(rows[:, c.place] @ ov.T for c, ov in zip(self.space.channels, self.factors))
        return np.hstack([self.space.spin_factor * density @ ov for ov in self.factors])

    def add_to(self, a: Array, b: Array) -> None:
        for row, left in zip(self.space.channels, self.factors):
            for column, right in zip(self.space.channels, self.factors):
                block, place = left.T @ right, (row.place, column.place)
                block *= self.space.spin_factor
                self.add_matrix(a[place], b[place], block)


class FittedExchange(Term):
    """Of one spin. `weight` is a number, or the matrix over P that screens the interaction."""

    def __init__(
        self, integrals: Integrals, spin: int, weight: Any, space: Space, coupled: bool, resources: Resources
    ) -> None:
        super().__init__(space, coupled, resources)
        self.integrals, self.channel, self.ov, self.weight = integrals, space.channels[spin], integrals.ov[spin], weight
        self.weighted_oo = np.tensordot(weight, integrals.oo[spin], np.ndim(weight) // 2)
        self.left_ov = np.tensordot(weight, self.ov, 1) if np.ndim(weight) and coupled else self.ov
        self.kept_vv: list[tuple[slice, Array]] | None = None
        (o, v), count = self.channel.gaps.shape, integrals.count
        self.product_cost = 2.0 * count * o * v * (2 * v + 6 * o if coupled else v + o)
        self.build_cost, self.build_size = (2.0 + coupled) * count * (o * v) ** 2, 3 * (o * v) ** 2

    def _vv(self) -> Any:
        """It is kept if there is room. Otherwise each call transforms it again."""
        size = self.integrals.count * self.channel.gaps.shape[1] ** 2
        if self.kept_vv is None and size < self.resources.free():
            self.kept_vv = list(self.integrals.vv(self.channel.virtual))
        return self.kept_vv or self.integrals.vv(self.channel.virtual)

    def _direct(self, z: Array) -> Array:
        """The sum of (ij|ab) z[m,j,b]."""
        m, o, v = z.shape
        flat, result = z.swapaxes(0, 1).reshape(o * m, v), np.zeros((o, m * v))
        batch = self.resources.batch(z.size)
        for rows, vv in self._vv():
            for part in self.resources.slices(len(vv), batch):
                result += self.weighted_oo[rows][part].reshape(-1, o).T @ (flat @ vv[part]).reshape(-1, m * v)
        return result.reshape(o, m, v).swapaxes(0, 1)

    def _crossed(self, z: Array) -> Array:
        """The sum of (ib|ja) z[m,j,b]."""
        m, o, v = z.shape
        flat, result = z.reshape(m * o, v), np.zeros((m * o, v))
        for part in self.resources.slices(len(self.ov), self.resources.batch(m * o * o)):
            inner = (self.left_ov[part].reshape(-1, v) @ flat.T).reshape(-1, o, m, o)
            result += inner.transpose(2, 1, 0, 3).reshape(m * o, -1) @ self.ov[part].reshape(-1, v)
        return result.reshape(m, o, v) * (1 if np.ndim(self.weight) else self.weight)

    def product(self, u: Array, v: Array) -> tuple[Array, Array]:
        rows = np.vstack([u, v])
        z, images = self.channel.of(rows), np.zeros_like(rows)
        own = self._direct(z)
        if self.coupled:
            own += np.repeat([1, -1], [len(u), len(v)])[:, None, None] * self._crossed(z)
        images[:, self.channel.place] = -own.reshape(len(rows), -1)
        return images[: len(u)], images[len(u) :]

    def add_to(self, a: Array, b: Array) -> None:
        (o, v), count = self.channel.gaps.shape, len(self.ov)
        direct, crossed = np.zeros((o * o, v * v)), None
        for rows, vv in self.integrals.vv(self.channel.virtual):
            direct += self.weighted_oo[rows].reshape(len(vv), -1).T @ vv.reshape(len(vv), -1)
            self.resources.show(f"building the exchange: {rows.stop / count:.0%}")
        if self.coupled:
            crossed = (self.left_ov.reshape(count, -1).T @ self.ov.reshape(count, -1)).reshape(o, v, o, v)
            crossed *= 1 if np.ndim(self.weight) else self.weight
        subtract_exchange(a, b, self.channel.place, direct.reshape(o, o, v, v), crossed)


def exchange_terms(integrals: Integrals, weight: Any, space: Space, coupled: bool, resources: Resources) -> list[Term]:
    spins = (spin for spin, channel in enumerate(space.channels) if channel.gaps.size)
    return [FittedExchange(integrals, spin, weight, space, coupled, resources) for spin in spins]
