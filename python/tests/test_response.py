import pickle

import numpy as np
import pytest
from conftest import DATA, dipoles, hamiltonian, linear_response, stored
from test_lowest import operator_of, problem

import bsda

Z = np.array([0.2, 0.7, 1.1]) + 0.1j


def sample(dtype=complex, k=2):
    a, b = problem(50, dtype, first=0.05)
    return a, b, np.random.default_rng(1).normal(size=(50, k)).astype(a.real.dtype)


def assert_close(got, due, tol=3e-3):
    np.testing.assert_allclose(got, due, atol=tol * abs(due).max(), rtol=0)


def diagonal_response(a, b, d, sign=1):
    return linear_response(a, b, d, sign, Z).diagonal(axis1=1, axis2=2)


@pytest.mark.parametrize(("convention", "sign"), [("molecule", 1), ("crystal", -1)])
def test_both_solvers_in_each_precision(dtype, convention, sign):
    a, b, d = sample(dtype)
    result = bsda.solve_response(operator_of(a, b), d, Z, convention=convention)
    assert_close(result.tensor, linear_response(a, b, d, sign, Z))
    assert (result.errors < 1e-3 * abs(result.tensor).max()).all()
    spectrum = bsda.lanczos(operator_of(a, b), d, convention=convention, tol=3e-3, width=0.1)
    assert_close(spectrum.response(Z), diagonal_response(a, b, d, sign), 1e-2)
    assert result.tensor.dtype == spectrum.w.dtype == np.result_type(dtype, np.complex64)
    assert (result.report.path, spectrum.report.path) == ("response", "lanczos")
    assert "products" in repr(result)
    assert "steps" in repr(spectrum)


def test_abinits_dielectric_function():
    table, ev = np.loadtxt(DATA / "GaAs_128/abinit_spectrum.txt")[::10], 27.21138386
    h, d, z = bsda.Operator.from_blocks(*stored("GaAs_128")), dipoles("GaAs_128"), (table[:, 0] + 0.15j) / ev
    tensor = bsda.solve_response(h, d, z, convention="crystal", tol=1e-7).tensor
    lines = bsda.lanczos(h, d, convention="crystal", tol=1e-7, width=0.15 / ev)
    for response in (tensor.diagonal(axis1=1, axis2=2), lines.response(z)):
        np.testing.assert_allclose(1 + 1.03156382e-2 * response, table[:, 1:7:2] + 1j * table[:, 2:7:2], atol=2e-4)


def test_the_axes_follow_those_of_z_and_d():
    a, b, d = sample()
    h, u = operator_of(a, b), np.r_[d[:, 0], -d[:, 0]]
    one = bsda.solve_response(h, d[:, 0], Z[1], convention="molecule", vectors=True, tol=1e-10)
    assert one.tensor.shape == one.errors.shape == ()
    assert_close(one.x, np.linalg.solve(hamiltonian(a, b) - Z[1] * np.eye(100), u))
    many = bsda.solve_response(h, d, [Z, Z], convention="molecule", vectors=True, tol=1e-10)
    assert (many.tensor.shape, many.x.shape) == ((2, 3, 2, 2), (2, 3, 100, 2))
    assert_close(many.x[1, 1, :, 0], one.x)
    assert bsda.solve_response(h, d, [], convention="molecule").tensor.shape == (0, 2, 2)
    assert bsda.lanczos(h, d[:, 0], convention="molecule", steps=5).response(Z).shape == (3,)


def test_complex_dipoles_on_a_real_problem():
    a, b, d = sample(float)
    d = d + 1j * d[::-1]
    assert_close(
        bsda.solve_response(operator_of(a, b), d, Z, convention="molecule").tensor, linear_response(a, b, d, 1, Z)
    )
    first = bsda.lanczos(operator_of(a, b), d, convention="molecule", steps=4)
    assert_close(first.resume(operator_of(a, b), steps=90).response(Z), diagonal_response(a, b, d))


def test_a_pole_raises_and_carries_the_other_frequencies():
    h = bsda.Operator.from_blocks(np.diag([0.5, 1.0]))
    with pytest.raises(bsda.NotConverged) as failure:
        bsda.solve_response(h, [1, 1], [0.5, 0], convention="molecule")
    assert failure.value.reason == "pole"
    np.testing.assert_allclose(failure.value.result.tensor, [np.nan, 6])


def test_a_stored_spectrum_can_be_resumed():
    a, b, d = sample()
    with pytest.raises(bsda.NotConverged) as failure:
        bsda.lanczos(operator_of(a, b), d, convention="molecule", steps=6, tol=1e-4, width=0.1)
    early = pickle.loads(pickle.dumps(failure.value.result))
    spectrum = early.resume(operator_of(a, b), tol=1e-4, width=0.1)
    assert_close(spectrum.response(Z), diagonal_response(a, b, d), 3e-4)
    assert list(early.steps) == [6, 6]
    with pytest.raises(ValueError, match="does not fit"):
        early.resume(operator_of(a[1:, 1:], b[1:, 1:]), steps=10)
    with pytest.raises(ValueError, match="at least 6"):
        early.resume(operator_of(a, b), steps=5)


def test_the_absorption_is_that_of_the_states():
    (a, b), d, omega = problem(50), sample()[2], np.linspace(0, 2, 30)
    states = bsda.solve(a, b)
    due = bsda.absorption(states.w, states.weights(d, convention="crystal"), omega, 0.1, shape="lorentzian")
    assert_close(bsda.lanczos(operator_of(a, b), d, convention="crystal", steps=70).absorption(omega, 0.1), due)


def test_progress_and_exceptions_pass_through(capsys):
    a, b, d = sample()

    def fail(u, v):
        raise KeyError

    for solve, goal in ((bsda.solve_response, {"z": Z}), (bsda.lanczos, {"steps": 5})):
        solve(operator_of(a, b), d, convention="molecule", progress=True, **goal)
        assert "products" in capsys.readouterr().err
        with pytest.raises(KeyError):
            solve(bsda.Operator(fail, a.diagonal()), d, convention="molecule", **goal)


@pytest.mark.parametrize(
    ("solve", "arguments", "message"),
    [
        (bsda.solve_response, {"z": [np.nan]}, "z"),
        (bsda.solve_response, {"z": Z, "tol": 0}, "tol"),
        (bsda.solve_response, {"z": Z, "max_vectors": 40}, "16 k"),
        (bsda.solve_response, {"z": Z, "convention": "solid"}, "convention"),
        (bsda.solve_response, {"z": Z, "d": np.ones(49)}, "d "),
        (bsda.lanczos, {}, "steps"),
        (bsda.lanczos, {"tol": 0.1}, "width"),
        (bsda.lanczos, {"steps": 5, "width": -1}, "width"),
        (bsda.lanczos, {"steps": 5, "d": np.full(50, np.inf)}, "d "),
    ],
)
def test_bad_arguments_are_named(solve, arguments, message):
    a, b, d = sample()
    with pytest.raises(ValueError, match=message):
        solve(operator_of(a, b), **({"d": d, "convention": "molecule"} | arguments))
