import pickle
import signal

import numpy as np
import pytest
import scipy.sparse
from conftest import DATA, dipoles, hamiltonian, random_problem, stored
from scipy.sparse.linalg import aslinearoperator

import bsda


def problem(n=80, dtype=complex, first=0.3):
    """Gaps from 0.5 to 2. A first one below 0.1 gives an imaginary mode."""
    a, b = (0.05 * m for m in random_problem(n, dtype))
    a += np.diag(np.r_[first, np.linspace(0.5, 2, n - 1)]).astype(dtype)
    b[0, 0] = 0.15
    return a, b


def product_of(a, b):
    return lambda u, v: (a @ u + b @ u.conj(), a @ v - b @ v.conj())


def operator_of(a, b, **options):
    return bsda.Operator(product_of(a, b), a.diagonal(), **options)


def assert_lowest(a, b, result, k, tol=1e-6):
    h = hamiltonian(a, b)
    w = np.linalg.eigvals(h)
    squares = np.sort((w**2).real)[::2]
    np.testing.assert_allclose(result.w**2, squares[:k], atol=2 * tol)
    residuals = np.linalg.norm(h @ result.x - result.x * result.w, axis=0) / np.linalg.norm(result.x, axis=0)
    assert (residuals < 1.05 * tol).all()
    assert (result.residuals <= tol).all()


def test_the_lowest_states_in_each_precision(dtype):
    a, b = problem(dtype=dtype, first=0.05)
    result = bsda.solve_lowest(operator_of(a, b), 4)
    assert_lowest(a, b, result, 4, 1e-4 if np.finfo(dtype).bits == 32 else 1e-6)
    assert result.w.dtype == np.result_type(dtype, np.complex64)
    assert list(result.sign) == [0, 1, 1, 1]
    assert (result.verdict(), result.report.path, result.report.imaginary_count) == ("unstable", "davidson", 1)
    assert 0 < result.report.calls < result.report.products < 80


def test_gaas_has_abinits_energies_and_the_dense_weights():
    a, b = stored("GaAs_128")
    energies = np.loadtxt(DATA / "GaAs_128" / "abinit_energies.txt", usecols=0)
    result = bsda.solve_lowest(bsda.Operator.from_blocks(a, b), 9, tol=1e-10)
    np.testing.assert_allclose(result.w, np.sort(energies[energies > 0])[:9], atol=1e-12)
    d = dipoles("GaAs_128")
    dense = bsda.solve(a, b).weights(d, convention="crystal")[:9]
    np.testing.assert_allclose(result.weights(d, convention="crystal").sum(), dense.sum(), rtol=1e-4)


@pytest.mark.parametrize(
    "make",
    [
        bsda.Operator.from_blocks,
        lambda a, b: bsda.Operator.from_blocks(np.asfortranarray(a), b),
        lambda a, b: bsda.Operator.from_blocks(np.triu(a), np.triu(b), uplo="U"),
        lambda a, b: bsda.Operator.from_blocks(scipy.sparse.csr_array(a), scipy.sparse.coo_matrix(b)),
        lambda a, b: bsda.Operator.from_blocks(aslinearoperator(a), aslinearoperator(b), a.diagonal()),
        lambda a, b: bsda.Operator.from_blocks(a, scipy.sparse.csc_array(b)),
        lambda a, b: bsda.Operator.from_h(lambda x: hamiltonian(a, b) @ x, a.diagonal()),
        lambda a, b: bsda.Operator.from_h(aslinearoperator(hamiltonian(a, b)), a.diagonal().real),
    ],
)
@pytest.mark.parametrize("kind", [float, complex])
def test_every_form_of_operator(make, kind):
    a, b = problem(40, kind)
    h = make(a, b)
    assert_lowest(a, b, bsda.solve_lowest(h, 3), 3)
    u, v = a[:, :2], b[:, :3]
    for ours, exact in zip(h.product(u, v), product_of(a, b)(u, v)):
        np.testing.assert_allclose(ours, exact, atol=1e-13)


def test_without_b_it_is_tamm_dancoff():
    a, _ = problem()
    np.testing.assert_allclose(bsda.solve_lowest(bsda.Operator.from_blocks(a), 3).w, np.linalg.eigvalsh(a)[:3])


def test_an_order_whose_passes_run_on_threads():
    n = 70000
    gaps = np.r_[0.3, 0.4, np.linspace(0.6, 1, n - 2)][::-1]
    h = bsda.Operator(lambda u, v: ((gaps[:, None] + 0.1) * u, (gaps[:, None] - 0.1) * v), gaps)
    np.testing.assert_allclose(bsda.solve_lowest(h, 2).w, np.sqrt([0.08, 0.15]))


def test_an_edge_with_a_preconditioner():
    a, b = problem()
    a[60:, 60:] += 10 * np.eye(20)
    seen = []

    def precondition(z, shifts):
        seen.append(shifts)
        return z / (a.diagonal().real[:, None] - shifts + 0.01)

    result = bsda.solve_lowest(operator_of(a, b, preconditioner=precondition), 2, above=8)
    np.testing.assert_allclose(result.w, bsda.solve(a, b).w[60:62])
    assert seen[-1][0] > 8


@pytest.mark.parametrize("kind", [float, complex])
def test_a_failure_carries_results_to_go_on_from(kind):
    a, b = problem(dtype=kind, first=0.05)
    h = operator_of(a, b)
    with pytest.raises(np.linalg.LinAlgError, match="limit of steps") as failure:
        bsda.solve_lowest(h, 3, max_steps=3)
    copy = pickle.loads(pickle.dumps(failure.value))
    assert (copy.reason, len(copy.result.w)) == ("steps", 3)
    assert copy.result.residuals.max() > 1e-6
    for start in (copy.result, copy.result.x[:80, 1]):
        assert_lowest(a, b, bsda.solve_lowest(h, 3, x0=start), 3)


def test_the_reasons_of_a_failure():
    a, b = problem()
    for h, options, reason in (
        (operator_of(a, b), {"tol": 1e-20}, "noise"),
        (operator_of(a, a - np.diag(a.diagonal())), {}, "form"),
        (operator_of(a, b), {"callback": lambda step: step.step == 2}, "stopped"),
    ):
        with pytest.raises(bsda.NotConverged) as failure:
            bsda.solve_lowest(h, 2, **options)
        assert failure.value.reason == reason
    with pytest.raises(np.linalg.LinAlgError, match="NaN"):
        bsda.solve_lowest(bsda.Operator(lambda u, v: (u * np.nan, v), a.diagonal()), 2)


@pytest.fixture
def ctrl_c():
    """A process in the background starts with SIGINT ignored."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


def test_exceptions_and_interrupts_propagate(ctrl_c):
    a, b = problem()

    def interrupted(u, v):
        signal.raise_signal(signal.SIGINT)
        return u, v

    with pytest.raises(KeyboardInterrupt):
        bsda.solve_lowest(bsda.Operator(interrupted, a.diagonal()), 2)
    with pytest.raises(KeyError):
        bsda.solve_lowest(bsda.Operator(lambda u, v: {}["product"], a.diagonal()), 2)
    with pytest.raises(ZeroDivisionError):
        bsda.solve_lowest(operator_of(a, b), 2, callback=lambda step: 1 / 0)


def test_the_product_may_keep_and_change_its_arguments():
    a, b = problem()
    kept = []

    def product(u, v):
        results = product_of(a, b)(u, v)
        u[...] = 7
        kept.append(u)
        return results

    assert_lowest(a, b, bsda.solve_lowest(bsda.Operator(product, a.diagonal()), 2, max_block=2, max_vectors=60), 2)
    assert all((u == 7).all() and u.shape[1] <= 2 for u in kept)


def test_progress(capsys):
    steps = []
    result = bsda.solve_lowest(operator_of(*problem()), 2, progress=True, callback=steps.append)
    lines = capsys.readouterr().err.splitlines()
    assert len(lines) == len(steps) == result.report.steps
    assert "2 of 2 within tol" in lines[-1]
    np.testing.assert_array_equal(steps[-1].w, result.w)


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda a, b: bsda.solve_lowest(a, 2), TypeError, "bsda.Operator"),
        (lambda a, b: bsda.solve_lowest(operator_of(a, b), 11), ValueError, "k is 11"),
        (lambda a, b: bsda.solve_lowest(operator_of(a, b), 2, tol=0), ValueError, "tol must be positive"),
        (lambda a, b: bsda.solve_lowest(operator_of(a, b), 2, above=-1), ValueError, "above"),
        (lambda a, b: bsda.solve_lowest(operator_of(a, b), 2, max_vectors=39), ValueError, "at least 4 k"),
        (lambda a, b: bsda.solve_lowest(operator_of(a, b), 2, max_steps=0), ValueError, "max_steps"),
        (lambda a, b: bsda.solve_lowest(operator_of(a, b), 2, x0=np.ones(7)), ValueError, "x0 has the shape"),
        (lambda a, b: bsda.solve_lowest(operator_of(a, b), 2, x0=a * np.nan), ValueError, "x0 holds NaN"),
        (lambda a, b: bsda.solve_lowest(operator_of(a * np.nan, b), 2), ValueError, "diagonal holds NaN"),
        (lambda a, b: bsda.solve_lowest(operator_of(a, b, dtype=float), 2), TypeError, "dtype=complex"),
        (lambda a, b: bsda.solve_lowest(bsda.Operator(lambda u, v: u, a[0]), 2), TypeError, "two arrays"),
        (lambda a, b: bsda.solve_lowest(bsda.Operator(lambda u, v: (u[1:], v), a[0]), 2), ValueError, "shape"),
        (lambda a, b: bsda.Operator(product_of(a, b), a), ValueError, "vector"),
        (lambda a, b: bsda.Operator.from_blocks(a, a), ValueError, "not symmetric"),
        (lambda a, b: bsda.Operator.from_blocks(aslinearoperator(a), b), ValueError, "diagonal"),
        (lambda a, b: bsda.Operator.from_blocks(a, aslinearoperator(b[1:])), ValueError, "one order"),
    ],
)
def test_bad_input(call, error, words):
    with pytest.raises(error, match=words):
        call(*problem(10))


def test_no_states():
    assert bsda.solve_lowest(operator_of(*problem(5)), 0).x.shape == (10, 0)
    assert bsda.solve_lowest(bsda.Operator(lambda u, v: (u, v), []), 0).w.size == 0
