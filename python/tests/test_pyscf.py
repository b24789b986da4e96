import contextlib
import io

import numpy as np
import pyscf
import pytest
from pyscf import ao2mo, gto, lib, tdscf

import bsda

WATER = {"atom": "O 0 0 0; H 0 0.757 0.587; H 0 -0.757 0.587", "basis": "6-31g", "verbose": 0}
AMINO = {"atom": "N 0 0 0; H 0 0.80 0.63; H 0 -0.80 0.63", "basis": "6-31g", "spin": 1, "verbose": 0}


def converged(mf):
    if hasattr(mf, "grids"):
        mf.grids.level = 0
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
    with contextlib.suppress(*[NotImplementedError] * (pyscf.__version__ == "2.10.0")):  # it has no moments for GHF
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
    restricted = converged(gto.M(**AMINO).ROHF())
    for calculation in (restricted, tdscf.TDHF(restricted)):
        with pytest.raises(ValueError, match="ROHF"):
            bsda.pyscf.solve(calculation)
    mf = converged(gto.M(**WATER).RHF())
    for wrong in ({"method": "qr"}, {"method": "iterative"}, {"nstates": 0}, {"above": -1}, {"above": 100}):
        with pytest.raises(ValueError, match=next(iter(wrong))):
            bsda.pyscf.solve(mf, **wrong)
    with pytest.raises(TypeError, match="TD object"):
        bsda.pyscf.attach(mf)
    with pytest.raises(TypeError):
        bsda.pyscf.solve(gto.M(**WATER))


def water(xc=None, fitted=False, **settings):
    mol = gto.M(**(WATER | settings))
    mf = mol.KS(xc=xc) if xc else mol.HF()
    return converged(mf.density_fit() if fitted else mf)


def only_coulomb_fitted():
    return converged(gto.M(**WATER).RKS(xc="pbe0").density_fit(only_dfj=True)).TDDFT()


def without_stored_integrals():
    mf = water()
    mf._eri, mf._is_mem_enough = None, lambda: False
    return mf.TDHF()


def exact_matrices(td):
    """From PySCF's operator, column by column."""
    module = (
        tdscf.uhf if isinstance(td, tdscf.uhf.TDBase) else tdscf.ghf if isinstance(td, tdscf.ghf.TDBase) else tdscf.rhf
    )
    if not isinstance(td, module.TDHF):
        apply, diagonal = td.gen_vind()
        return apply(np.eye(len(diagonal))).T, 0
    apply, diagonal = module.TDHF.gen_vind(td)
    a, minus_b = np.hsplit(apply(np.eye(len(diagonal) // 2, len(diagonal), dtype=td._scf.mo_coeff[0].dtype)), 2)
    return a.T, -minus_b.T.conj()


KERNELS = {
    "lda": lambda: water("lda").TDDFT(),
    "meta-gga": lambda: water("tpss", fitted=True).TDDFT(),
    "gga triplets": lambda: water("pbe").TDDFT().set(singlet=False),
    "long range": lambda: water("camb3lyp").TDDFT(),
    "long range, fitted": lambda: water("camb3lyp", fitted=True).TDDFT().set(singlet=False),
    "short range, fitted": lambda: water("hse06", fitted=True).TDA(),
    "coulomb fitted": only_coulomb_fitted,
    "direct": without_stored_integrals,
    "direct rpa": lambda: tdscf.dRPA(water("pbe", fitted=True)),
    "unrestricted": lambda: water("pbe0", **AMINO).TDDFT(frozen=1),
    "unrestricted, fitted": lambda: water(fitted=True, **AMINO).TDHF(),
    "unrestricted tda": lambda: water("lda", fitted=True, **AMINO).TDA(),
    "no beta electrons": lambda: water("pbe0", fitted=True, atom="H 0 0 0; H 0 0 1", basis="cc-pvdz", spin=2).TDDFT(),
    "solvent": lambda: converged(gto.M(**WATER).RHF().PCM()).TDHF(),
    "spin-orbit": complex_reference,
}


@pytest.mark.parametrize("name", KERNELS)
def test_each_kernel_is_pyscfs_both_built_and_applied(name, monkeypatch):
    td = KERNELS[name]().set(verbose=4, stdout=io.StringIO())
    a, b = exact_matrices(td)
    ours = bsda.pyscf.problem(td)
    np.testing.assert_allclose(ours.a, a, atol=1e-9)
    np.testing.assert_allclose(ours.b, b, atol=1e-9)
    # Every term that can be applied is, in many small batches.
    monkeypatch.setattr(bsda.pyscf._states.Request, "products", lambda *_: 1e-9)
    monkeypatch.setattr(bsda.pyscf._resources.Resources.batch, "__defaults__", (2e4,))
    states = bsda.pyscf.solve(td, nstates=2, method="iterative")
    np.testing.assert_allclose(states.e, bsda.solve(ours.a, ours.b).w[:2], atol=1e-8)
    assert "own operator" not in td.stdout.getvalue()


def test_a_changed_hamiltonian_falls_back_on_pyscfs_operator():
    mf = gto.M(**WATER).RHF().density_fit()
    mf.get_jk = lambda *arguments, **options: [0.9 * m for m in type(mf).get_jk(mf, *arguments, **options)]
    td = converged(mf).TDHF().set(verbose=4, stdout=io.StringIO())
    np.testing.assert_allclose(bsda.pyscf.problem(td).a, exact_matrices(td)[0], atol=1e-10)
    assert "own operator" in td.stdout.getvalue()


def test_a_hubbard_dimer():
    model, integrals = gto.M(verbose=0).set(nelectron=2, incore_anyway=True).RHF(), np.zeros((2, 2, 2, 2))
    integrals[0, 0, 0, 0] = integrals[1, 1, 1, 1] = u = 1.5
    model.get_hcore, model.get_ovlp = lambda *_: -np.eye(2)[::-1], lambda *_: np.eye(2)
    model._eri = ao2mo.restore(8, integrals, 2)
    assert bsda.pyscf.solve(converged(model)).e == pytest.approx([np.sqrt(2 * (2 + u))])
    with pytest.raises(ValueError, match="without atoms"):
        bsda.pyscf.polarizability(model, 0)


@pytest.mark.parametrize("method", ["auto", "iterative"])
def test_generalised_references_have_the_singlets_and_triplets(method):
    mf = water()
    levels = [bsda.pyscf.solve(mf.TDHF(frozen=1).set(singlet=singlet)).e for singlet in (True, False, False, False)]
    states = bsda.pyscf.solve(converged(mf.to_ghf()).TDHF(frozen=2), nstates=4, method=method)
    np.testing.assert_allclose(states.e, np.sort(np.hstack(levels))[:4], atol=1e-6)


def test_a_core_edge():
    mf = water()
    every = bsda.pyscf.solve(mf).e
    for method in ("auto", "iterative"):
        np.testing.assert_allclose(bsda.pyscf.solve(mf, nstates=2, above=15, method=method).e, every[every > 15][:2])


def test_little_memory_leaves_the_matrices_unbuilt(monkeypatch):
    td = water(fitted=True, basis="cc-pvtz").TDHF()
    due = bsda.pyscf.solve(td, nstates=3)
    monkeypatch.setattr(bsda.pyscf._resources, "LEAST_MB", 1)
    states = bsda.pyscf.solve(td.set(max_memory=lib.current_memory()[0] / 2), nstates=3)
    assert states.solution.report.path == "davidson"
    np.testing.assert_allclose(states.e, due.e, atol=1e-9)
    with pytest.warns(RuntimeWarning, match="max_memory"):
        bsda.pyscf.solve(td)
