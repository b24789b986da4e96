import numpy as np
import pytest
from pyscf import gto, tdscf

import bsda

WATER = {"atom": "O 0 0 0; H 0 0.757 0.587; H 0 -0.757 0.587", "basis": "6-31g", "verbose": 0}
AMINO = {"atom": "N 0 0 0; H 0 0.80 0.63; H 0 -0.80 0.63", "basis": "6-31g", "spin": 1, "verbose": 0}


def converged(mf):
    if hasattr(mf, "grids"):
        mf.grids.level = 1
    return mf.run(conv_tol=1e-12)


def complex_reference():
    mf = gto.M(**{**WATER, "basis": "sto-3g"}).GHF().x2c1e()
    return converged(mf).TDHF()


def flat(amplitudes):
    return np.concatenate([np.ravel(block) for block in amplitudes])


@pytest.mark.parametrize(
    "make",
    [
        lambda: converged(gto.M(**WATER).RHF()).TDHF(),
        lambda: converged(gto.M(**WATER).RKS(xc="b3lyp")).TDDFT(),
        lambda: converged(gto.M(**WATER).RKS(xc="pbe")).TDDFT(),
        lambda: converged(gto.M(**WATER).RHF()).TDHF().set(singlet=False),
        lambda: converged(gto.M(**WATER).RHF()).TDHF().set(frozen=1),
        lambda: converged(gto.M(**WATER, symmetry=True).RHF()).TDHF().set(wfnsym="A1"),
        lambda: converged(gto.M(**WATER).RHF().density_fit()).TDHF(),
        lambda: converged(gto.M(**AMINO).UHF()).TDHF(),
        complex_reference,
    ],
    ids=["rhf", "hybrid", "casida", "triplet", "frozen", "symmetry", "fitted", "uhf", "spin-orbit"],
)
def test_states_agree_with_pyscfs_own_solver(make):
    td = make()
    ours = bsda.pyscf.solve(td)
    td.run(nstates=6, conv_tol=1e-7)
    assert ours.stable and np.isrealobj(ours.e)
    np.testing.assert_allclose(ours.e[:4], td.e[:4], atol=1e-7)
    np.testing.assert_allclose(ours.oscillator_strength[:4], td.oscillator_strength()[:4], atol=1e-5)
    np.testing.assert_allclose(td.oscillator_strength(ours.e, ours.xy), ours.oscillator_strength, atol=1e-10)
    for mine, theirs in zip(ours.xy[3], td.xy[3]):
        assert [np.shape(block) for block in mine] == [np.shape(block) for block in theirs]
        np.testing.assert_allclose(abs(flat(mine)), abs(flat(theirs)), atol=1e-3)


def test_a_mean_field_object_and_a_number_of_states():
    mf = converged(gto.M(**WATER).RHF())
    assert len(bsda.pyscf.solve(mf).e) == 5 * 8
    np.testing.assert_allclose(bsda.pyscf.solve(mf, nstates=3).e, mf.TDHF().run(nstates=3).e, atol=1e-7)


def test_a_triplet_instability_is_an_imaginary_energy():
    td = converged(gto.M(atom="H 0 0 0; H 0 0 2.5", basis="sto-3g", verbose=0).RHF()).TDHF().set(singlet=False)
    a, minus_b = td.gen_vind()[0](np.array([[1.0, 0.0]])).ravel()
    states = bsda.pyscf.solve(td)
    assert not states.stable and states.e == pytest.approx([1j * np.sqrt(minus_b**2 - a**2)])


def test_what_cannot_be_solved_is_refused():
    with pytest.raises(ValueError, match="not been run"):
        bsda.pyscf.solve(gto.M(**WATER).RHF())
    with pytest.raises(ValueError, match="with coupling"):
        bsda.pyscf.solve(tdscf.TDA(converged(gto.M(**WATER).RHF())))
    with pytest.raises(TypeError):
        bsda.pyscf.solve(gto.M(**WATER))
