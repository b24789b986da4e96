"""Times the package beside its peers: package.py [FOLDER with A.npy and B.npy]. The machine must be idle."""

import argparse
import timeit
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import bsda


def compare(title: str, ours: Callable[[], Any], peer: str, theirs: Callable[[], Any]) -> None:
    mine, other = np.min([[timeit.timeit(call, number=1) for call in (ours, theirs)] for _ in range(3)], axis=0)
    print(f"{title}: {mine:.3g} s, {other / mine:.2f} times as fast as {peer}")


def stacks(count: int, n: int) -> None:
    noise = np.random.default_rng(0).normal(scale=0.05, size=(2, 2, count, n, n))
    for kind, (a, b) in (("real", noise[0]), ("complex", noise[0] + 1j * noise[1])):
        a, b = a + a.conj().swapaxes(1, 2) + np.diag(np.linspace(1, 2, n)), b + b.swapaxes(1, 2)
        peer = partial(np.linalg.eig, np.block([[a, b], [-b.conj(), -a.conj()]]))
        compare(f"solve, {count} {kind} problems with n = {n}", partial(bsda.solve, a, b), "numpy.linalg.eig", peer)


def overhead(folder: Path) -> None:
    """The extension's own entry point does nothing but call the C function."""
    a, b = (np.tril(np.load(folder / f"{name}.npy")).astype(complex) for name in "AB")
    a, b, n = a + np.tril(a, -1).conj().T, b + np.tril(b, -1).T, len(a)
    columns = [np.asfortranarray(m)[None] for m in (a, b)]

    def in_c() -> None:
        w, sign, x = np.empty((1, n), complex), np.empty((1, n), np.int32), np.empty((1, n, 2 * n), complex)
        outputs = (w, sign, x.swapaxes(1, 2), np.zeros((1, 16), np.int64))
        bsda._library.core.solve_fastest(102, "V", "L", *columns, *outputs, "A", (0, 0), (0, 0), np.zeros(1, np.int32))

    compare(f"solve, {folder.name} in C order", partial(bsda.solve, a, b), "the C call", in_c)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path)
    if folder := parser.parse_args().folder:
        overhead(folder)
    stacks(100_000, 4)
