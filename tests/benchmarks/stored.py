"""Times stored problems of production size, and stacks of tiny ones, beside SciPy's best. The machine must be idle."""

import argparse
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import scipy.linalg

import bsda

LOWEST = (0, 9)


def compare(title: str, ours: Callable[[], Any], peer: str, theirs: Callable[[], Any]) -> None:
    def seconds(call: Callable[[], Any]) -> float:
        time.sleep(0.5)  # until the threads of the other BLAS have stopped spinning
        start = time.perf_counter()
        call()
        return time.perf_counter() - start

    mine, other = np.min([[seconds(ours), seconds(theirs)] for _ in range(2)], axis=0)
    print(f"{title}: {mine:.3g} s, {peer} {other:.3g} s, {other / mine:.2f} times as fast", flush=True)


def real_problem(n: int, top: float) -> tuple[Any, Any]:
    """Transition energies from 0.3 to `top`, evenly on a logarithmic scale, and a weak kernel."""
    a, b = np.random.default_rng(0).normal(scale=0.015 / n**0.5, size=(2, n, n))
    return a + a.T + np.diag(np.geomspace(0.3, top, n)), b + b.T


def large_real(n: int, top: float) -> None:
    a, b = real_problem(n, top)
    lwork, title = 2 * n * n + 128 * n, f"n = {n}, up to {top:g}"  # room for blocks, which SciPy's default lacks

    def all_by_dsygvd() -> None:
        difference = a - b
        _, half, _ = scipy.linalg.lapack.dsygvd(a + b, difference, itype=2, lwork=lwork)
        np.dot(difference, half)

    def ten_by_dsygvx() -> None:
        scipy.linalg.eigh(a + b, a - b, type=2, subset_by_index=LOWEST)

    solve = partial(bsda.solve, a, b, uplo="L")
    spectrum = partial(bsda.transitions, a, b, np.ones((n, 3)), convention="molecule", uplo="L")
    compare(f"DBSEV, {title}", solve, "DSYGVD", all_by_dsygvd)
    compare(f"DBSEVT, {title}", spectrum, "DSYEVD", partial(scipy.linalg.lapack.dsyevd, a, lower=1, lwork=lwork))
    compare(f"DBSEVX, {title}", partial(solve, subset_by_index=LOWEST), "DSYGVX", ten_by_dsygvx)


def few_complex(folder: Path) -> None:
    a, b = (np.load(folder / f"{name}.npy").astype(complex) for name in "AB")
    ours = partial(bsda.solve, a, b, uplo="L", subset_by_index=LOWEST)
    compare(f"ZBSEVX, {folder.name}", ours, "ZHEEVR", partial(scipy.linalg.eigh, a, subset_by_index=LOWEST))


def magnons(count: int, p: int) -> None:
    noise = np.random.default_rng(0).normal(scale=0.1 / p**0.5, size=(count, 2 * p, 4 * p)).view(complex)
    omega = noise + noise.conj().mT + np.diag(np.tile(np.linspace(2, 3, p), 2))
    gamma = np.repeat([1.0, -1.0], p)

    def by_colpa() -> None:
        u = np.linalg.cholesky(omega, upper=True)
        values, z = np.linalg.eigh((u * gamma) @ u.conj().mT)
        np.linalg.solve(u, z * np.sqrt(abs(values))[:, None])

    blocks = omega[:, :p, :p], omega[:, :p, p:], omega[:, p:, p:]
    compare(f"{count} of order {2 * p}", partial(bsda.solve_general, *blocks, uplo="L"), "Colpa", by_colpa)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, help="with A.npy and B.npy of a complex problem")
    parser.add_argument("--order", type=int, default=5000, help="of the real problems")
    parser.add_argument("--tops", type=float, nargs="*", default=[3, 3000], help="their highest transition energies")
    parser.add_argument("--orders", type=int, nargs="*", default=[4, 8, 16, 32], help="of the tiny problems")
    arguments = parser.parse_args()
    for top in arguments.tops:
        large_real(arguments.order, top)
    if arguments.folder:
        few_complex(arguments.folder)
    for order in arguments.orders:
        magnons(100_000 if order <= 16 else 10_000, order // 2)
