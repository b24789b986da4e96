"""Times the package beside its peers: package.py [FOLDER with A.npy and B.npy]. The machine must be idle."""

import argparse
import time
import timeit
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import bsda


def compare(title: str, ours: Callable[[], Any], peer: str, theirs: Callable[[], Any]) -> None:
    pause = partial(time.sleep, 0.5)  # until the threads of the other BLAS have stopped spinning
    mine, other = np.min([[timeit.timeit(call, pause, number=1) for call in (ours, theirs)] for _ in range(3)], axis=0)
    print(f"{title}: {mine:.3g} s, {other / mine:.2f} times as fast as {peer}")


def stacks(count: int, n: int) -> None:
    noise = np.random.default_rng(0).normal(scale=0.05, size=(2, 2, count, n, n))
    for kind, (a, b) in (("real", noise[0]), ("complex", noise[0] + 1j * noise[1])):
        a, b = a + a.conj().swapaxes(1, 2) + np.diag(np.linspace(1, 2, n)), b + b.swapaxes(1, 2)
        peer = partial(np.linalg.eig, np.block([[a, b], [-b.conj(), -a.conj()]]))
        compare(f"solve, {count} {kind} problems with n = {n}", partial(bsda.solve, a, b), "numpy.linalg.eig", peer)


def general(title: str, a: Any, b: Any, d: Any) -> None:
    """NumPy calls xGEEV."""
    peer = partial(np.linalg.eig, np.block([[a, b], [-b.conj().swapaxes(-1, -2), -d]]))
    compare(f"solve_general, {title}", partial(bsda.solve_general, a, b, d), "numpy.linalg.eig", peer)


def general_problems(n: int, stack: tuple[int, ...] = (), real: bool = False) -> tuple[Any, Any, Any]:
    """Transition energies from 0.2 to 1.5, and a weak kernel."""
    rng = np.random.default_rng(0)
    noise = rng.normal(scale=0.015 / n**0.5, size=(2, *stack, 2 * n, 2 * n))
    m = noise[0] if real else noise[0] + 1j * noise[1]
    m = m + m.conj().swapaxes(-1, -2) + np.diag(0.2 + 1.3 * np.sqrt(rng.random(2 * n)))
    return m[..., :n, :n].copy(), m[..., :n, n:].copy(), m[..., n:, n:].copy()


def large_general(n: int) -> None:
    a, b, d = general_problems(n)
    shift, v = 5 * np.eye(n), np.linalg.qr(np.random.default_rng(1).normal(size=(n, 3)))[0]
    pull = v @ np.diag([0.6, 0.65, 0.7]) @ v.T
    general(f"p = q = {n}, definite after a shift", a + shift, b, d - shift)
    general(f"p = q = {n}, with three unstable modes", a + shift - pull, b - pull, d - shift - pull)
    general(f"p = q = {n}, D = A and a Hermitian B", a, (b + b.conj().T) / 2, a)


def zero_modes(n: int) -> None:
    """A third of the modes are Goldstone modes or proper zero modes, in a random basis."""
    rng = np.random.default_rng(0)
    is_zero, energies = np.arange(n) < n // 3, 0.2 + rng.random(n)
    for kind, unit in (("real", 0), ("complex", 1j)):
        u = np.linalg.qr(rng.normal(size=(n, n)) + unit * rng.normal(size=(n, n)))[0]
        for modes, entry in (("Goldstone", 0.4), ("proper zero", 0.0)):
            a = (u * np.where(is_zero, entry, energies)) @ u.conj().T
            b = (u * np.where(is_zero, entry, 0.3 * energies)) @ u.T
            title, peer = f"{kind}, n = {n}, {modes} modes", np.block([[a, b], [-b.conj(), -a.conj()]])
            compare(f"solve, {title}", partial(bsda.solve, a, b), "numpy.linalg.eig", partial(np.linalg.eig, peer))
            general(title, a, b, a.conj())
            general(f"{title}, D in another order", a, np.roll(b, 1, axis=1), np.roll(a.conj(), 1, axis=(0, 1)))


def overhead(folder: Path) -> None:
    """The extension's own entry point does nothing but call the C function."""
    a, b = (np.tril(np.load(folder / f"{name}.npy")).astype(complex) for name in "AB")
    a, b, n = a + np.tril(a, -1).conj().T, b + np.tril(b, -1).T, len(a)
    columns = [np.asfortranarray(m)[None] for m in (a, b)]

    def in_c() -> None:
        w, sign, x = np.empty((1, n), complex), np.empty((1, n), np.int32), np.empty((1, n, 2 * n), complex)
        outputs = (w, sign, x.swapaxes(1, 2), bsda.Report._empty_records(1))
        bsda._library.core.solve_all(102, "V", "L", *columns, *outputs)

    compare(f"solve, {folder.name} in C order", partial(bsda.solve, a, b), "the C call", in_c)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path)
    parser.add_argument("--order", type=int, default=1024, help="of the large general problems; 0 leaves them out")
    arguments = parser.parse_args()
    if arguments.folder:
        overhead(arguments.folder)
    zero_modes(300)
    stacks(100_000, 4)
    for kind in ("real", "complex"):
        general(f"100000 {kind} problems of order 8", *general_problems(4, (100_000,), kind == "real"))
    if arguments.order:
        large_general(arguments.order)
