import os
import signal
import subprocess
import sys
import threading
import tracemalloc

import numpy as np
import pytest
from conftest import DATA, assert_eigenpairs, hamiltonian, random_problem, stored

import bsda


def test_gallium_arsenide_has_abinits_energies():
    energies = np.loadtxt(DATA / "GaAs_128/abinit_energies.txt")[:, 0]
    r = bsda.solve(*stored("GaAs_128"))
    np.testing.assert_allclose(r.w, energies[energies > 0], atol=1e-13)
    assert r.stable and r.report.path == "cholesky" and "is stable" in repr(r)


@pytest.mark.parametrize("method", ["auto", "doubling"])
@pytest.mark.parametrize("orders", ["CC", "CF", "FC", "FF"])
@pytest.mark.parametrize("shift", [0, 4])
def test_every_type_and_order_gives_true_eigenvectors(dtype, method, orders, shift):
    a, b = (np.array(m, order=order) for m, order in zip(random_problem(13, dtype, shift), orders))
    a.flags.writeable = b.flags.writeable = False
    r = bsda.solve(a, b, method=method, mirror=True)
    assert r.w.dtype == np.result_type(dtype, np.complex64)
    assert r.x.dtype == (dtype if shift else r.w.dtype)
    assert_eigenpairs(hamiltonian(a, b), r.w, r.x)
    assert_eigenpairs(hamiltonian(a, b), -r.w, r.x_mirror)
    assert r.stable == bool(shift) and ("unstable" in repr(r)) != r.stable


@pytest.mark.parametrize("orders", ["CC", "CF", "FC", "FF"])
def test_the_matrices_are_not_copied(orders):
    a, b = (np.array(m, order=order) for m, order in zip(random_problem(200, shift=4), orders))
    tracemalloc.start()
    bsda.solve(a, b, eigvals_only=True)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < a.nbytes / 4


def test_any_array_like_is_accepted():
    assert bsda.solve([[5]], [[3]]).w == pytest.approx([4])
    assert bsda.solve(np.int8([[3]]), np.float32([[5]])).w.dtype == np.complex128
    assert bsda.solve(np.zeros((0, 0)), np.zeros((0, 0))).x.shape == (0, 0)
    assert bsda.solve(np.zeros((0, 3, 3)), np.eye(3)).x.shape == (0, 6, 3)
    a, b = random_problem(12, shift=4)
    for view in (lambda m: m[:7, :7], lambda m: m[::2, ::2], lambda m: m[::-1, ::-1], lambda m: m.astype(">c16")):
        assert_eigenpairs(hamiltonian(view(a), view(b)), *bsda.solve(view(a), view(b)))
    flat = np.broadcast_to(0.1 + 0j, (12, 12))
    assert_eigenpairs(hamiltonian(a, flat), *bsda.solve(a, flat))


@pytest.mark.parametrize("orders", ["CC", "CF", "FC"])
@pytest.mark.parametrize("uplo", "LU")
def test_uplo_reads_one_triangle(uplo, orders):
    a, b = random_problem(9)
    read = np.tri(9, dtype=bool) if uplo == "L" else np.tri(9, dtype=bool).T
    halves = (np.array(np.where(read, m, np.nan), order=order) for m, order in zip((a, b), orders))
    assert_eigenpairs(hamiltonian(a, b), *bsda.solve(*halves, uplo=uplo))


@pytest.mark.parametrize("order", "CF")
@pytest.mark.parametrize("shift", [0, 4])
def test_subsets_are_slices_of_the_whole(dtype, shift, order):
    a, b = (np.array(m, order=order) for m in random_problem(20, dtype, shift))
    whole = bsda.solve(a, b, eigvals_only=True)
    assert whole.x is None and whole.sign is None
    for first in range(0, 17, 2):
        r = bsda.solve(a, b, subset_by_index=(first, first + 3), mirror=True)
        assert first - 1 <= r.report.first_index <= first and 4 <= len(r.w) <= 6
        np.testing.assert_allclose(r.w, whole.w[r.report.first_index :][: len(r.w)], atol=1e-4)
        assert_eigenpairs(hamiltonian(a, b), r.w, r.x)
        assert_eigenpairs(hamiltonian(a, b), -r.w, r.x_mirror)
    window = bsda.solve(a, b, subset_by_value=(shift + 0.1, np.inf))
    assert len(window.w) == np.count_nonzero(whole.w.real > shift + 0.1)
    assert bsda.solve(a, b, subset_by_value=(50, 60)).x.shape == (40, 0)


@pytest.mark.parametrize("method", ["auto", "doubling"])
def test_stacks_broadcast(dtype, method):
    a, b = random_problem(4, dtype, 0.5, stack=(30, 50))
    r = bsda.solve(a, b[0], method=method)
    assert r.x.shape == (30, 50, 8, 4) and r.stable.shape == (30, 50) and "1500 problems" in repr(r)
    assert_eigenpairs(hamiltonian(a, np.broadcast_to(b[0], a.shape)), r.w, r.x)
    assert np.array_equal(r.w[7, 9], bsda.solve(a[7, 9], b[0, 9], method=method).w)
    a[2, 3, 1, 1] = np.inf
    for uplo in (None, "L"):
        with pytest.raises(ValueError, match=r"a holds NaN or Inf, in problem \(2, 3\)"):
            bsda.solve(a, b, method=method, uplo=uplo)


@pytest.mark.parametrize("convention", ["molecule", "crystal"])
def test_a_stack_has_the_weights_of_its_problems(convention):
    a, b = random_problem(3, complex, 1.2, stack=(4, 5))
    d = np.random.default_rng(0).normal(size=(5, 3, 4)).view(complex)
    r = bsda.solve(a, b, mirror=True)
    assert 0 < r.stable.sum() < 20
    weights = r.weights(d, convention=convention)
    for i, j in np.ndindex(4, 5):
        assert np.allclose(weights[i, j], bsda.transitions(a[i, j], b[i, j], d[j], convention=convention).weights)
    assert np.allclose(r.weights(d[2, :, 0], convention=convention)[:, 2], weights[:, 2, :, 0])


def test_a_failure_far_into_a_stack_is_named():
    b = np.zeros((40_000, 1, 1))
    b[33_333] = np.nan
    with pytest.raises(ValueError, match=r"b holds NaN or Inf, in problem \(33333,\)"):
        bsda.solve([[1.0]], b, uplo="L")


def test_the_doubling_reports_its_steps_and_solves_the_riccati_equation():
    a, b = random_problem(10, shift=4)
    seen = []
    r = bsda.solve(a, b, options=bsda.Doubling(shift=3), callback=seen.append, riccati=True)
    assert [p.step for p in seen] == list(range(1, r.report.steps + 1)) and r.report.shift == 3
    np.testing.assert_allclose(r.f @ a + a.conj() @ r.f - r.f @ b @ r.f, b.conj(), atol=1e-13)
    with pytest.raises(np.linalg.LinAlgError, match="callback"):
        bsda.solve(a, b, callback=lambda _: True)
    with pytest.raises(np.linalg.LinAlgError, match="converge"):
        bsda.solve(a, b, options=bsda.Doubling(shift=400, max_steps=1))
    with pytest.raises(ZeroDivisionError):
        bsda.solve(a, b, callback=lambda _: 1 / 0)


def test_ctrl_c_from_another_thread_stops_a_doubling():
    """That thread could not run during the solve if the GIL were held."""
    a, b = random_problem(60, shift=4)
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a run in the background starts by ignoring it
    timer = threading.Timer(0.1, os.kill, (os.getpid(), signal.SIGINT))
    with pytest.raises(KeyboardInterrupt) as stopped:
        timer.start()
        bsda.solve(np.broadcast_to(a, (100_000, 60, 60)), b, method="doubling", eigvals_only=True, uplo="L")
    assert stopped.traceback[-1].name == "solve"


A, B = random_problem(4, shift=4)


@pytest.mark.parametrize(
    ("a", "b", "arguments", "cause"),
    [
        (A[:3], B, {}, "a must be a square"),
        (A, B[:3, :3], {}, "same order"),
        ([A, A], [B, B, B], {}, "stacks do not match"),
        (A, B * np.nan, {}, "b holds NaN"),
        (A.real, B.real * np.nan, {"uplo": "U", "method": "doubling"}, "b holds NaN"),
        (B, A, {}, "a is not Hermitian.*swapped"),
        (A, A, {}, "b is not symmetric.*Hermitian"),
        (np.tril(A), B, {}, "uplo="),
        (A, np.tril(B), {}, "uplo="),
        (A, A @ B, {}, r"^(?!.*uplo).*finite momentum.*solve_general"),
        (A, B, {"uplo": "X"}, "uplo is"),
        (A, B, {"method": "qr"}, "method is"),
        (A, B, {"subset_by_index": (2, 4)}, "subset_by_index"),
        (A, B, {"subset_by_value": (1, np.nan)}, "low < high"),
        (A, B, {"subset_by_index": (0, 1), "method": "doubling"}, "no subset"),
        (A, B, {"options": bsda.Doubling(tolerance=-1)}, "out of its range"),
        (A.real, B.real, {"options": bsda.Doubling(max_steps=-1)}, "out of its range"),
        (A.astype("F"), B.astype("F"), {"subset_by_value": (1, 1 + 1e-12)}, "empty in this precision"),
        ([A, 9 * A], B, {"subset_by_value": (0, 9)}, "different sizes"),
    ],
)
def test_bad_input_names_its_cause(a, b, arguments, cause):
    with pytest.raises(ValueError, match=cause):
        bsda.solve(a, b, **arguments)


@pytest.mark.parametrize("modules", ["bsda, scipy.linalg, pyscf", "pyscf, scipy.linalg, bsda"])
def test_it_works_beside_scipy_and_pyscf(modules):
    code = f"""import numpy, {modules}
a = numpy.diag(numpy.arange(1.0, 301)) + 0.01
assert numpy.allclose(bsda.solve(a, 0 * a).w, scipy.linalg.eigvalsh(a))"""
    subprocess.run([sys.executable, "-c", code], check=True)
