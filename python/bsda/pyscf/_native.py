"""PySCF's own operator. It has the last word on every other term, and serves where they do not."""

from typing import Any

import numpy as np
from pyscf import scf, tdscf

from .._arrays import Array
from .._operator import Operator
from ._resources import Resources
from ._space import Space
from ._term import Term

# Matrices over the orbitals that PySCF holds for each vector and spin, with the copies of its threads.
SQUARES_PER_VECTOR = 16
# Vectors share the cost of the integrals, so their buffer may be far larger than a cache.
LARGEST_BUFFER = 3e7


def is_coupled(td: Any) -> bool:
    """False for the Tamm-Dancoff approximation. The Casida form derives from both classes."""
    return isinstance(td, tdscf.rhf.TDHF | tdscf.uhf.TDHF | tdscf.ghf.TDHF)


class Native(Term):
    """All of A and B but the gaps."""

    def __init__(self, td: Any, space: Space, resources: Resources) -> None:
        super().__init__(space, is_coupled(td), resources)
        module = tdscf.rhf if space.restricted else tdscf.ghf if space.generalised else tdscf.uhf
        # The Casida form's own operator is the squared problem.
        is_casida = self.coupled and isinstance(td, module.TDA)
        self.apply = (module.TDHF if is_casida else type(td)).gen_vind(td, td._scf)[0]
        self.product_cost = float(space.orbital_count**4)
        self.build_cost = space.size * self.product_cost

    def _images(self, rows: Array) -> Array:
        size = (
            SQUARES_PER_VECTOR * len(self.space.channels) * self.space.orbital_count**2 * self.space.dtype.itemsize / 8
        )
        parts = self.resources.slices(len(rows), self.resources.batch(size, LARGEST_BUFFER))
        return np.vstack([self.apply(rows[part]) for part in parts])

    def product(self, u: Array, v: Array) -> tuple[Array, Array]:
        gaps = self.space.gaps * self.space.kept
        if not self.coupled:
            return self._images(u) - gaps * u, v
        p, q = Operator.from_h(lambda z: self._images(z.T).T, gaps).product(u.T, v.T)
        return np.transpose(p) - gaps * u, np.transpose(q) - gaps * v


class NativeMatrices(Term):
    """The same from PySCF's `get_ab`, for generalised Hartree-Fock."""

    def __init__(self, td: Any, space: Space, resources: Resources) -> None:
        super().__init__(space, is_coupled(td), resources)
        occupied = len(space.channels[0].gaps)
        self.td, self.build_cost = td, 0
        self.build_size = 4 * space.size**2 + 8 * occupied * space.orbital_count**3

    @staticmethod
    def applies(td: Any, space: Space) -> bool:
        is_whole = space.generalised and space.has_atoms and td.get_frozen_mask().all()
        return bool(is_whole and not isinstance(td._scf, scf.hf.KohnShamDFT) and not hasattr(td, "with_solvent"))

    def add_to(self, a: Array, b: Array) -> None:
        blocks = tdscf.ghf.get_ab(self.td._scf)
        a += blocks[0].reshape(a.shape) - np.diag(self.space.gaps)
        if self.coupled:
            b += blocks[1].reshape(a.shape)
