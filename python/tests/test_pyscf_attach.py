import io
import re

import numpy as np
import pytest
from pyscf import gto, lib, tdscf
from test_pyscf import AMINO, WATER, water

import bsda

METHODS = pytest.mark.parametrize("method", ["auto", "iterative"])


def analysis(td):
    td.stdout = io.StringIO()
    td.analyze(verbose=4)
    return td.stdout.getvalue()


@METHODS
@pytest.mark.parametrize(
    "make",
    [lambda: water().TDHF(), lambda: water("lda").TDDFT(), lambda: water().TDA(), lambda: water(**AMINO).TDA()],
    ids=["tdhf", "casida", "tda", "unrestricted"],
)
def test_pyscfs_methods_give_what_they_gave(make, method):
    theirs = make().run(nstates=6, conv_tol=1e-7)
    td = make().set(conv_tol=1e-7)
    assert bsda.pyscf.attach(td, method=method) is td
    e, xy = td.kernel(nstates=2)
    assert td.converged.all() and td.nstates == len(xy) == 2
    np.testing.assert_allclose(e, theirs.e[:2], atol=1e-8)
    np.testing.assert_allclose(
        abs(td.transition_velocity_dipole()), abs(theirs.transition_velocity_dipole()[:2]), atol=1e-5
    )
    np.testing.assert_allclose(td.excitations.oscillator_strength, theirs.oscillator_strength()[:2], atol=1e-5)
    np.testing.assert_allclose(td.Gradients().kernel(state=1), theirs.Gradients().kernel(state=1), atol=1e-5)
    np.testing.assert_allclose(lib.chkfile.load(td.chkfile, "tddft/e"), e)
    np.testing.assert_allclose(np.hstack(td.get_nto(1)[0]), np.hstack(theirs.get_nto(1)[0]), atol=1e-5)


def test_a_scanner_keeps_the_solver():
    moved = gto.M(**(WATER | {"atom": "O 0 0 0; H 0 0.8 0.6; H 0 -0.75 0.6"}))
    scanner = bsda.pyscf.attach(bsda.pyscf.attach(water().TDHF()), method="iterative").as_scanner()
    np.testing.assert_allclose(scanner(moved), water().TDHF().set(nstates=6).as_scanner()(moved)[:3], atol=1e-7)
    assert scanner.excitations.solution.report.path == "davidson"


@pytest.mark.parametrize("make", [lambda: water().TDHF(), lambda: water(**AMINO).TDA()], ids=["tdhf", "tda"])
def test_max_cycle_and_x0(make):
    td = bsda.pyscf.attach(make(), method="iterative").run(max_cycle=3)
    assert not td.converged.any()
    assert td.run(max_cycle=50).converged.all()
    products = td.excitations.solution.report.products
    for start in (td.xy, td.excitations.solution.x.T):
        td.kernel(x0=start)
        assert td.converged.all() and td.excitations.solution.report.products < products
    with pytest.raises(ValueError, match="x0"):
        td.kernel(x0=np.ones((1, 7)))


@METHODS
def test_degenerate_states_get_their_labels(method):
    mf = water(atom="C 0 0 0; O 0 0 1.13", symmetry="C2v")
    ours, theirs = bsda.pyscf.attach(mf.TDHF(), method=method).run(nstates=5), mf.TDHF().run(nstates=9)
    labels = [sorted(re.findall(r"Excited State +\d+: +(\S+)", analysis(td))[:5]) for td in (ours, theirs)]
    assert labels[0] == labels[1] == ["A1", "A2", "A2", "B1", "B2"]
    np.testing.assert_allclose(ours.oscillator_strength(), theirs.oscillator_strength()[:5], atol=1e-4)
    assert (
        len(bsda.pyscf.attach(mf.TDHF(), method=method).run(wfnsym="A2", nstates=99).e) == 2 * 3
    )  # occupied and virtual pi orbitals


@METHODS
def test_an_unstable_reference_is_reported_and_analysed(method):
    mf = water(atom="H 0 0 0; H 0 0 2.5", basis="cc-pvdz")
    for make, words in ((mf.TDHF, "State 1 is imaginary"), (mf.TDA, "below the reference")):
        td = bsda.pyscf.attach(make().set(singlet=False), method=method)
        with pytest.warns(RuntimeWarning, match=words):
            td.run()
        assert words in analysis(td)
        assert float(re.findall(r"State +2: +(\S+) eV", analysis(td))[0]) == pytest.approx(27.2114 * td.e[1], 1e-4)
        assert td.transition_dipole().shape == (3, 3)
    apply, diagonal = td.gen_vind()
    assert td.e[0] == pytest.approx(np.linalg.eigvalsh(apply(np.eye(len(diagonal))))[0])
    np.testing.assert_allclose(apply([td.xy[0][0]])[0], td.e[0] * td.xy[0][0].ravel(), atol=1e-5)


def test_a_long_run_shows_its_progress(monkeypatch):
    td = bsda.pyscf.attach(water().TDHF(), method="iterative").set(verbose=3, stdout=io.StringIO())
    assert "products" not in td.run().stdout.getvalue()
    monkeypatch.setattr(bsda.pyscf._resources, "QUIET_SECONDS", 0)
    assert "products" in td.run().stdout.getvalue()


@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_direct_rpa_has_a_converged_reference():
    td = bsda.pyscf.attach(tdscf.dRPA(water("lda"))).run(verbose=4, stdout=io.StringIO())
    assert td.converged.all() and "not converged" not in td.stdout.getvalue()
