"""The Bethe-Salpeter equation on quasiparticle energies, with a static screened interaction."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from pyscf import df

from .._arrays import Array
from .._spectra import finite
from ._excitations import Excitations, excitations
from ._fitted import FittedCoulomb, Integrals, exchange_terms
from ._kernel import Kernel, arrange
from ._resources import Resources
from ._space import Space, require_reference
from ._states import Request, find_states
from ._term import Term


def inverse_dielectric(integrals: Integrals, space: Space, resources: Resources) -> Array:
    """Over the fitting functions, in the static RPA: 1 / (1 + 2 sum over spins of L L^T / gap)."""
    dielectric = np.eye(integrals.count)
    for channel, ov in zip(space.channels, integrals.ov):
        factors = np.sqrt((4 if space.restricted else 2) / channel.gaps.ravel())
        for part in resources.slices(len(factors), resources.batch(integrals.count)):
            scaled = ov.reshape(integrals.count, -1)[:, part] * factors[part]
            dielectric += scaled @ scaled.T
    return np.linalg.inv(dielectric)


def quasiparticle_space(calculation: Any, energies: ArrayLike | None, singlet: bool) -> Space:
    is_gw = hasattr(calculation, "_scf") and not hasattr(calculation, "get_hcore")
    mf = calculation._scf if is_gw else calculation
    require_reference(mf)
    given = getattr(calculation, "mo_energy", None) if is_gw and energies is None else energies
    if given is None:
        raise ValueError("pass a GW object that has been run, or quasiparticle energies as energies")
    values = finite("energies", given, float)
    if values.shape != np.shape(mf.mo_energy):
        raise ValueError(f"energies has the shape {values.shape}, and the orbitals' have {np.shape(mf.mo_energy)}")
    is_frozen = is_gw and getattr(calculation, "frozen", None) is not None
    active = np.asarray(calculation.get_frozen_mask()) if is_frozen else np.ones(values.shape, bool)
    if is_gw and energies is None and (values[active] == 0).any():
        raise ValueError("the GW calculation has left out some orbitals: freeze them, or pass all energies")
    space = Space(mf, active, values, singlet)
    if space.generalised or space.dtype.kind == "c" or not space.has_atoms:
        raise ValueError("GW-BSE needs a molecule with real orbitals, restricted or unrestricted")
    if not singlet and not space.restricted:
        raise ValueError(
            "singlet=False needs a restricted reference: an unrestricted one gives all its states together"
        )
    if not (space.gaps > 0).all():
        raise ValueError("the screening needs every virtual energy above the occupied ones")
    return space


def bse(
    calculation: Any,
    *,
    nstates: int | None = None,
    energies: ArrayLike | None = None,
    singlet: bool = True,
    tda: bool = False,
    method: str = "auto",
    above: float = 0,
) -> Excitations:
    """The excitations in GW-BSE. The interaction is screened by the static RPA on the same energies.

    Parameters
    ----------
    calculation
        One of PySCF's GW objects after its run, or a converged mean-field object. Its density fitting and its frozen
        orbitals count. Without density fitting, PySCF's fitting basis for correlation is taken.
    energies
        The quasiparticle energies of all orbitals, in Hartree. By default they are those of the GW object.
    singlet
        False gives the triplets of a restricted reference.
    tda
        Leave out B.
    nstates, method, above
        As for `solve`.
    """
    request, space = Request(nstates, method, above), quasiparticle_space(calculation, energies, singlet)
    resources = Resources(calculation)
    fitting = getattr(calculation, "with_df", None) or getattr(space.mf, "with_df", None)
    if not isinstance(fitting, df.DF):
        fitting = df.DF(space.mol, df.make_auxbasis(space.mol, mp2fit=True)).set(max_memory=resources.max_memory / 2)
    if 2 * Integrals.size(fitting, space) > resources.free():
        raise MemoryError(f"the screened integrals need more than max_memory = {resources.max_memory} MB")

    def make_kernel(products: float) -> Kernel:
        integrals, common = Integrals(fitting, 0, space, resources), (space, not tda, resources)
        coulomb: list[Term] = [FittedCoulomb(integrals, *common)] if space.spin_factor else []
        screening = inverse_dielectric(integrals, space, resources)
        kernel = Kernel(space, not tda, coulomb + exchange_terms(integrals, screening, *common), resources)
        arrange(kernel, products)
        return kernel

    return excitations(find_states(make_kernel, space.n, request), space, not tda)
