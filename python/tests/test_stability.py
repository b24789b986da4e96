"""The verdict, the tolerance on symmetry, and soft modes."""

import warnings

import numpy as np
import pytest

import bsda


def one_mode(a, b, dtype=float):
    return np.diag([a, 1, 2]).astype(dtype), np.diag([b, 0, 0]).astype(dtype)


@pytest.mark.parametrize(
    ("a", "exact", "rough"),
    [
        (0.5, "stable", "stable"),
        (0.4 + 1e-9, "stable", "marginal"),
        (0.4, "marginal", "marginal"),
        (0.4 - 1e-9, "unstable", "marginal"),
        (0.3, "unstable", "unstable"),
        (-0.4, "unstable", "unstable"),
    ],
)
def test_every_result_gives_the_same_verdict(a, exact, rough):
    a, b = one_mode(a, 0.4)
    for r in (
        bsda.solve(a, b),
        bsda.solve(a, b, eigvals_only=True, subset_by_index=(2, 2)),
        bsda.solve_general(a, b, a),
        bsda.transitions(a, b, np.ones(3), convention="molecule"),
    ):
        assert (r.verdict(), r.verdict(accuracy=1e-7)) == (exact, rough)
        assert r.stable == (exact != "unstable") and exact.replace("marginal", "marginally") in repr(r)


def test_a_stack_has_a_verdict_for_each_problem():
    r = bsda.solve(np.array([2.0, 1, 0.5, -2]).reshape(2, 2, 1, 1), [[1.0]])
    assert r.verdict().tolist() == [["stable", "marginal"], ["unstable", "unstable"]]
    assert r.stable.tolist() == [[True, True], [False, False]]


def test_particle_particle_rpa_needs_a_chemical_potential():
    r = bsda.solve_general([[-1.0]], [[0.5]], [[3.0]])
    assert [r.verdict(mu=mu) for mu in (0, -2, None)] == ["unstable", "stable", "stable"]
    for arguments, cause in (({"accuracy": -1}, "accuracy"), ({"mu": np.nan}, "mu")):
        with pytest.raises(ValueError, match=cause):
            r.verdict(**arguments)


def test_a_slight_asymmetry_is_averaged_with_a_warning():
    a = np.array([[1, 0.1], [0.1, 2]])
    skew = np.array([[0, 1], [-1, 0]])
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        bsda.solve(a + 1e-8 * skew, 0 * a)
    with pytest.warns(UserWarning, match="differ by 0.0002"):
        assert bsda.solve(a + 1e-4 * skew, 0 * a).w == pytest.approx(np.linalg.eigvalsh(a), abs=1e-14)
    for shift in (0, 1e9):  # a far level excuses nothing
        with pytest.raises(ValueError, match="a is not symmetric"):
            bsda.solve(a + 0.02 * skew + np.diag([0, shift]), 0 * a)


def test_a_soft_mode_is_not_called_defective():
    a, b = one_mode(1, 1 - 2.0**-18, np.complex64)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        weights = bsda.solve(a, b).weights(np.ones(3), convention="crystal")
    assert weights[0].real == pytest.approx(np.sqrt(2.0**19 - 1), rel=0.02)  # sqrt((a + b) / (a - b))
