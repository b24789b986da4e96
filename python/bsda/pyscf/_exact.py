"""The Coulomb and exchange terms from four-index integrals. They can only be built."""

from itertools import combinations_with_replacement

from pyscf import ao2mo

from .._arrays import Array
from ._resources import NUMBERS_PER_MB, Resources
from ._space import Space
from ._term import Term, subtract_exchange


class ExactIntegrals(Term):
    """So many times the Coulomb and the exchange term, for the range that PySCF calls omega."""

    def __init__(
        self, coulomb: float, exchange: float, omega: float, space: Space, coupled: bool, resources: Resources
    ) -> None:
        super().__init__(space, coupled, resources)
        self.coulomb, self.exchange, self.omega = coulomb, exchange, omega
        self.build_cost, self.build_size = 0, 3 * space.size**2

    def _integrals(self, *orbitals: Array) -> Array:
        stored, shape = None if self.omega else self.space.mf._eri, [c.shape[1] for c in orbitals]
        half_transformed = shape[0] * shape[1] * self.space.orbital_count**2
        if stored is not None and (half_transformed < self.resources.free() or not self.space.has_atoms):
            flat = ao2mo.general(stored, orbitals, compact=False)
        else:
            megabytes = self.resources.free() / NUMBERS_PER_MB / 2
            with self.space.mol.with_range_coulomb(self.omega):
                flat = ao2mo.general(
                    self.space.mol, orbitals, compact=False, max_memory=megabytes, ioblk_size=megabytes / 8
                )
        self.resources.show("transforming the integrals")
        result: Array = flat.reshape(shape)
        return result

    def add_to(self, a: Array, b: Array) -> None:
        channels = [channel for channel in self.space.channels if channel.gaps.size]
        for row, column in combinations_with_replacement(channels, 2):
            pairs = self._integrals(row.occupied, row.virtual, column.occupied, column.virtual)
            if row is column and self.exchange:
                direct = self._integrals(self.exchange * row.occupied, row.occupied, row.virtual, row.virtual)
                subtract_exchange(a, b, row.place, direct, None)
                del direct
                if self.coupled:
                    b[row.place, row.place] -= (self.exchange * pairs.transpose(0, 3, 2, 1)).reshape(row.gaps.size, -1)
            block = pairs.reshape(row.gaps.size, -1)
            block *= self.coulomb
            for matrix in (a, b)[: 1 + self.coupled]:
                matrix[row.place, column.place] += block
                if row is not column:
                    matrix[column.place, row.place] += block.T
