import numpy as np
import pytest
from conftest import DATA, dipoles, linear_response, random_problem, stored

import bsda


def test_abinits_dielectric_function():
    table, ev = np.loadtxt(DATA / "GaAs_128/abinit_spectrum.txt"), 27.21138386
    r = bsda.solve(*stored("GaAs_128"))
    f = r.weights(dipoles("GaAs_128"), convention="crystal")
    epsilon = 1 + 1.03156382e-2 * bsda.response(r.w, f, (table[:, 0] + 0.15j) / ev)
    np.testing.assert_allclose(epsilon, table[:, 1:7:2] + 1j * table[:, 2:7:2], atol=2e-4)


@pytest.mark.parametrize("order", "CF")
@pytest.mark.parametrize(("convention", "sign"), [("molecule", 1), ("crystal", -1)])
@pytest.mark.parametrize("kind", [float, complex])
def test_the_response_of_any_spectrum_is_that_of_a_linear_solve(kind, convention, sign, order):
    a, b = (np.array(m, order=order) for m in random_problem(15, kind))
    d, z = random_problem(15, seed=1)[1][:, :2], [0.3 + 0.2j, 2j]
    r = bsda.solve(a, b, mirror=kind is complex)
    expected = linear_response(a, b, d, sign, z).diagonal(axis1=1, axis2=2)
    np.testing.assert_allclose(bsda.response(r.w, r.weights(d, convention=convention), z), expected, rtol=1e-9)
    assert r.weights(d[:, 0], convention=convention).shape == (15,)


@pytest.mark.parametrize(("shape", "peak"), [("lorentzian", 1 / np.pi), ("gaussian", 1 / np.sqrt(2 * np.pi))])
def test_lines_have_area_one(shape, peak):
    assert bsda.absorption([2.0], [3.0], 2.0, 0.1, shape=shape) == pytest.approx(30 * peak)
    assert bsda.dos([200.0], [-200, 200], 0.1, shape=shape, n=2) == pytest.approx([2.5 * peak] * 2)


def test_what_has_no_weight_says_so():
    with pytest.raises(ValueError, match="mirror=True"):
        bsda.solve([[3 + 0j]], [[5]]).weights([1], convention="molecule")
    with pytest.warns(bsda.DefectiveWarning):
        bsda.solve([[1]], [[1]]).weights([1], convention="molecule")
    with pytest.raises(ValueError, match="transpose"):
        bsda.solve(np.eye(4), np.zeros((4, 4))).weights(np.ones((3, 4)), convention="molecule")


@pytest.mark.parametrize("order", "CF")
@pytest.mark.parametrize(("convention", "sign"), [("molecule", 1), ("crystal", -1)])
@pytest.mark.parametrize("shift", [0, 4])
def test_the_tensor_with_and_without_eigenvectors(dtype, shift, convention, sign, order):
    a, b = (np.array(m, order=order) for m in random_problem(15, dtype, shift))
    z, tolerance = [0.3 + 0.2j, 2j], 3e3 * np.finfo(dtype).eps
    for d in (random_problem(15, kind, seed=1)[1][:, :2] for kind in (float, complex)):
        expected = linear_response(a, b, d, sign, z)
        direct = bsda.transitions(a, b, d, convention=convention)
        assert direct.weights.shape == (15, 2) and direct.stable == bool(shift)
        for t in (direct, bsda.solve(a, b, mirror=True).transitions(d, convention=convention)):
            np.testing.assert_allclose(t.response(z), expected, atol=tolerance * abs(expected).max())


def test_a_goldstone_mode_keeps_its_response():
    t = bsda.transitions([[2]], [[2]], [1], convention="crystal")
    assert t.weights == 0 and t.response(0.1j) == pytest.approx(800)
    with pytest.raises(np.linalg.LinAlgError, match="frequency is an eigenvalue"):
        t.response(0)


def test_a_static_sum_over_a_subset_warns(recwarn):
    a, b = random_problem(6, shift=4)
    whole, part = (
        bsda.solve(a, b, subset_by_index=(0, last)).transitions(np.ones(6), convention="molecule") for last in (5, 2)
    )
    whole.response(0), part.response([0.1j, 4 + 0.1j])
    assert not recwarn
    with pytest.warns(UserWarning, match="3 of 6 states"):
        part.response(0)
