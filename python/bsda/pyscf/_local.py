"""The response of the functional and of a solvent: all that is neither Coulomb's nor Fock's term."""

from collections.abc import Iterator
from functools import cached_property
from itertools import combinations_with_replacement
from typing import Any

import numpy as np
from pyscf import scf

from .._arrays import Array
from ._resources import NUMBERS_PER_MB, Resources
from ._space import Space
from ._term import DensityTerm

# The density, its gradient and the kinetic energy density.
COMPONENTS = {"LDA": 1, "GGA": 4, "MGGA": 5}
# PySCF's loops over the grid take a multiple of so many points.
GRID_STEP = 56
# Its product on the grid runs at about this part of the speed of a large matrix product.
GRID_SPEED = 0.2
# The matrix is symmetric. Building its upper part in so many panels saves a third of the work.
PANELS = 4


def functional_components(mf: Any) -> int:
    """0 without a functional on the grid."""
    return COMPONENTS.get(mf._numint._xc_type(mf.xc), 0) if isinstance(mf, scf.hf.KohnShamDFT) else 0


def without_integrals(td: Any) -> Any:
    """A copy whose Coulomb and exchange matrices are zero."""
    twin = td.copy()
    twin._scf = td._scf.copy()
    twin._scf.get_j = twin._scf.get_k = lambda _, dm, *__, **___: np.zeros_like(dm)
    twin._scf.get_jk = lambda _, dm, *__, **___: (np.zeros_like(dm), np.zeros_like(dm))
    return twin


class LocalResponse(DensityTerm):
    def __init__(self, td: Any, space: Space, coupled: bool, resources: Resources) -> None:
        super().__init__(space, coupled, resources)
        self.td, mf = td, space.mf
        self.components = functional_components(mf)
        self.is_on_grid = not hasattr(td, "with_solvent") and (td.exclude_nlc or not mf.do_nlc())
        if self.components:
            self.grids = getattr(mf, "second_grids", None) or mf.grids
            if self.grids.coords is None:
                self.grids.build(with_non0tab=True)
        points = self.grids.weights.size if self.components else 0
        squares = len(space.channels) * space.orbital_count**2
        self.product_cost = (4 * points + space.orbital_count**2) * squares / GRID_SPEED
        self.build_cost = space.size * self.product_cost
        if self.is_on_grid:
            self.build_cost = (1 + 1 / PANELS) * self.components * points * space.size**2
        self.build_size = 2 * space.size**2

    @cached_property
    def _response(self) -> Any:
        megabytes = self.resources.batch(1) / NUMBERS_PER_MB * 4
        spin = {"singlet": self.td.singlet} if self.space.restricted else {}
        return without_integrals(self.td).gen_response(hermi=1, max_memory=megabytes, **spin)

    def apply(self, rows: Array) -> Array:
        images, channels = np.empty_like(rows), self.space.channels
        for part in self.resources.slices(len(rows), self.resources.batch(len(channels) * self.space.orbital_count**2)):
            halves = np.array([c.occupied @ c.of(rows[part]) @ c.virtual.T for c in channels])
            density = halves + halves.swapaxes(2, 3)
            potentials = [self._response(density[0])] if self.space.restricted else self._response(density / 2)
            for channel, potential in zip(channels, potentials):
                images[part, channel.place] = (channel.occupied.T @ potential @ channel.virtual).reshape(
                    len(potential), -1
                )
        return images

    def _weighted_kernel(self) -> Array:
        """The second derivatives times the weights, with the axes point, spin, spin, component and component."""
        mf, megabytes = self.space.mf, self.resources.free() / NUMBERS_PER_MB / 4
        kernel = mf._numint.cache_xc_kernel(mf.mol, self.grids, mf.xc, mf.mo_coeff, mf.mo_occ, 1, max_memory=megabytes)[
            2
        ]
        kernel = kernel.reshape(2, self.components, 2, self.components, -1).transpose(4, 0, 2, 1, 3)
        if self.space.restricted:
            kernel = kernel[:, :1, :1] + (1 if self.space.spin_factor else -1) * kernel[:, :1, 1:]
        return np.asarray(kernel * self.grids.weights[:, None, None, None, None])

    def _pair_densities(self) -> Iterator[tuple[slice, list[Array]]]:
        """For a few points at a time and for each spin, with the axes point, component and transition."""
        mf, count, first = self.space.mf, self.components, 0
        points = GRID_STEP * self.resources.batch(GRID_STEP * count * self.space.size)
        for block in mf._numint.block_loop(mf.mol, self.grids, deriv=int(count > 1), blksize=points):
            values, densities = block[0].reshape(-1, *block[0].shape[-2:]), []
            for channel in self.space.channels:
                i, a = ((values @ orbitals).swapaxes(0, 1) for orbitals in (channel.occupied, channel.virtual))
                # Component c is the sum over t of left[c, t] right[c, t]: the product rule, and then tau.
                terms = 1 if count == 1 else 2 if count == 4 else 3
                left, right = (np.zeros((len(x), count, terms, x.shape[2])) for x in (i, a))
                left[:, :4, 0], right[:, :4, 0] = i, a[:, :1]
                if count > 1:
                    left[:, 1:4, 1], right[:, 1:4, 1] = i[:, :1], a[:, 1:]
                if count > 4:
                    left[:, 4], right[:, 4] = i[:, 1:] / 2, a[:, 1:]
                densities.append((left.swapaxes(2, 3) @ right).reshape(len(i), count, -1))
            yield slice(first, first + values.shape[1]), densities
            first += values.shape[1]

    def add_to(self, a: Array, b: Array) -> None:
        if not self.is_on_grid:
            return super().add_to(a, b)
        n, kernel = self.space.size, self._weighted_kernel()
        matrix, panel = np.zeros((n, n)), -(-n // PANELS)
        for points, densities in self._pair_densities():
            for (s, row), (t, column) in combinations_with_replacement(enumerate(self.space.channels), 2):
                length, block = self.components * len(densities[s]), matrix[row.place, column.place]
                left = densities[s].reshape(length, row.gaps.size)
                right = (kernel[points, s, t] @ densities[t]).reshape(length, column.gaps.size)
                for part in self.resources.slices(len(block), panel):
                    start = part.start if s == t else 0
                    block[part, start:] += left[:, part].T @ right[:, start:]
            self.resources.show(f"building the functional's kernel: {points.stop / len(kernel):.0%}")
        matrix = np.triu(matrix)
        matrix += np.triu(matrix, 1).T
        return self.add_matrix(a, b, matrix)
