import numpy as np
import pytest
from pyscf import gw, lib
from test_pyscf import AMINO, converged, water

import bsda

PEROXIDE = "O 0 0.73 0; O 0 -0.73 0; H 0.8 0.9 0.5; H -0.8 -0.9 0.5"
MIRRORED = "O 0 0.73 0; O 0 -0.73 0; H -0.8 0.9 0.5; H 0.8 -0.9 0.5"


@pytest.fixture(scope="module")
def peroxide():
    return water(atom=PEROXIDE)


def test_rotatory_strengths_are_pyscfs_and_change_sign_in_a_mirror(peroxide):
    ours, td = bsda.pyscf.solve(peroxide, nstates=4).rotatory_strength, peroxide.TDHF().run(nstates=8, conv_tol=1e-7)
    # PySCF's magnetic moment is <n|r x grad|0>.
    np.testing.assert_allclose(
        ours, -(td.transition_dipole() * td.transition_magnetic_dipole()).sum(1)[:4] / 2, atol=1e-6
    )
    np.testing.assert_allclose(bsda.pyscf.solve(water(atom=MIRRORED), nstates=4).rotatory_strength, -ours, atol=1e-6)
    for other in (peroxide.to_uhf(), peroxide.to_ghf()):
        states = bsda.pyscf.solve(converged(other), nstates=12)
        assert states.rotatory_strength[abs(states.e - td.e[0]).argmin()] == pytest.approx(ours[0], abs=1e-5)


def test_the_curves_have_the_textbook_areas(peroxide):
    states, ev = bsda.pyscf.solve(peroxide, nstates=1), np.linspace(2, 12, 4001)
    line, wavenumbers = {"unit": "eV", "shape": "gaussian"}, 8065.544 * ev
    epsilon, difference = states.molar_absorptivity(ev, 0.02, **line), states.circular_dichroism(ev, 0.02, **line)
    step = wavenumbers[1] - wavenumbers[0]
    assert 4.319e-9 * epsilon.sum() * step == pytest.approx(states.oscillator_strength[0], rel=1e-3)
    assert 2.296e-39 * (difference / wavenumbers).sum() * step == pytest.approx(
        471.44e-40 * states.rotatory_strength[0], rel=1e-3
    )
    in_hartree = states.cross_section(ev / 27.211386, 0.1 / 27.211386)
    np.testing.assert_allclose(states.cross_section(1239.842 / ev, 0.1, unit="nm"), in_hartree, rtol=1e-4)
    with pytest.raises(ValueError, match="unit"):
        states.cross_section(ev, 0.1, unit="cm")


def test_a_plot_holds_both_curves(peroxide, tmp_path):
    states = bsda.pyscf.solve(peroxide, nstates=4)
    above, below = states.plot(tmp_path / "plot.svg", width=0.3).axes
    nm, curve = below.lines[1].get_data()
    np.testing.assert_allclose(curve, states.circular_dichroism(nm, 0.3, unit="nm", shape="gaussian"), atol=1e-9)
    assert above.lines[1].get_ydata().max() > 0 and (tmp_path / "plot.svg").stat().st_size > 0


@pytest.mark.parametrize("settings", [{}, {"xc": "pbe0", "fitted": True, **AMINO}], ids=["rhf", "uks"])
def test_the_polarisability_is_the_response_to_a_field(settings):
    mf = water(**settings)

    def dipole(field):
        biased = mf.copy().set(conv_tol_grad=1e-8)
        biased.get_hcore = lambda *_: mf.get_hcore() + field * mf.mol.intor("int1e_r")[2]
        return biased.run().dip_moment(unit="AU", verbose=0)

    z = np.array([0, 0.4j, 0.4 + 0.02j])
    tensor, states = bsda.pyscf.polarizability(mf, z), bsda.pyscf.solve(mf)
    np.testing.assert_allclose(tensor[0, 2], (dipole(1e-3) - dipole(-1e-3)) / 2e-3, atol=2e-3)
    np.testing.assert_allclose(tensor.diagonal(axis1=1, axis2=2), bsda.response(states.e, states.weights, z), atol=1e-3)


def screened_matrices(mf, energies, singlet):
    """With four indices throughout: W = v - v chi v, where chi solves the static RPA among the transitions."""
    no, three = mf.mol.nelectron // 2, mf.mo_coeff.T @ lib.unpack_tril(mf.with_df._cderi) @ mf.mo_coeff
    o, v, bare = slice(no), slice(no, None), np.tensordot(three, three, (0, 0))
    gaps = np.diag((energies[v] - energies[o, None]).ravel())
    coulomb, side = bare[o, v, o, v].reshape(gaps.shape), bare[:, :, o, v].reshape(-1, len(gaps))
    w = bare - (4 * side @ np.linalg.solve(gaps + 4 * coulomb, side.T)).reshape(bare.shape)
    direct, crossed = w[o, o, v, v].transpose(0, 2, 1, 3), w[o, v, o, v].transpose(0, 3, 2, 1)
    return gaps + 2 * singlet * coulomb - direct.reshape(gaps.shape), 2 * singlet * coulomb - crossed.reshape(
        gaps.shape
    )


@pytest.mark.parametrize("products", [None, 1e-9], ids=["built", "applied"])
def test_gw_bse_agrees_with_a_construction_in_four_indices(products, monkeypatch):
    mf = water("pbe0", fitted=True)
    energies, levels = mf.mo_energy + np.where(mf.mo_occ > 0, -0.1, 0.1), []
    if products:
        monkeypatch.setattr(bsda.pyscf._states.Request, "products", lambda *_: products)
    for singlet in (True, False):
        a, b = screened_matrices(mf, energies, singlet)
        levels.append(np.sqrt(np.sort(np.linalg.eigvals((a - b) @ (a + b)).real)))
        for tda, due in ((False, levels[-1]), (True, np.linalg.eigvalsh(a))):
            np.testing.assert_allclose(
                bsda.pyscf.bse(mf, nstates=3, energies=energies, singlet=singlet, tda=tda).e, due[:3]
            )
    both = bsda.pyscf.bse(converged(mf.to_uks()), nstates=4, energies=[energies, energies])
    np.testing.assert_allclose(both.e, np.sort(np.hstack(levels))[:4], atol=1e-6)


def test_a_gw_object_gives_its_energies():
    mf = water("pbe0", fitted=True)
    quasiparticles = gw.GW(mf)
    quasiparticles.kernel()
    due = bsda.pyscf.bse(mf, energies=quasiparticles.mo_energy)
    np.testing.assert_allclose(bsda.pyscf.bse(quasiparticles, nstates=3).e, due.e[:3])
    for calculation, options in ((mf, {}), (mf, {"energies": [1, 2]}), (mf, {"energies": -mf.mo_energy})):
        with pytest.raises(ValueError, match="energ"):
            bsda.pyscf.bse(calculation, **options)
    quasiparticles.mo_energy[-1] = 0
    with pytest.raises(ValueError, match="left out"):
        bsda.pyscf.bse(quasiparticles)
