from pathlib import Path

import numpy as np
import pytest

ROOT = Path(__file__).parents[2]
DATA = ROOT / "testing-data"


def stored(name):
    a, b = (np.load(DATA / name / f"{letter}.npy") for letter in "AB")
    lower = np.tril(a, -1)
    return lower + lower.conj().T + np.diag(a.diagonal().real), np.tril(b) + np.tril(b, -1).T


def dipoles(name):
    return np.load(DATA / name / "d.npy")


def random_problem(n, dtype=complex, shift=0.0, stack=(), seed=0):
    """Stable for a shift of 4 or more, and with every kind of eigenvalue for 0."""
    parts = np.random.default_rng(seed).normal(size=(2, 2, *stack, n, n)) / np.sqrt(8 * max(n, 1))
    a, b = parts[0] + 1j * parts[1] if np.dtype(dtype).kind == "c" else parts[0]
    return (a + a.conj().swapaxes(-1, -2) + shift * np.eye(n)).astype(dtype), (b + b.swapaxes(-1, -2)).astype(dtype)


def hamiltonian(a, b):
    return np.block([[a, b], [-b.conj(), -a.conj()]]).astype(complex)


def assert_eigenpairs(h, w, x):
    residuals = np.linalg.norm(h @ x - x * w[..., None, :], axis=-2) / np.linalg.norm(x, axis=-2)
    assert (residuals < 30 * h.shape[-1] * np.finfo(w.dtype).eps * abs(h).sum(axis=-2).max()).all()


def linear_response(a, b, d, sign, z):
    u, h = np.vstack([d, sign * d.conj()]), hamiltonian(a, b)
    gamma_u = np.vstack([d, -sign * d.conj()])
    return np.array([u.conj().T @ np.linalg.solve(h - value * np.eye(len(h)), gamma_u) for value in z])


@pytest.fixture(params=[np.float32, np.float64, np.complex64, np.complex128])
def dtype(request):
    return request.param
