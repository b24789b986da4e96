"""The solver's own time and memory on a lattice exciton: exciton.py SIDE [STATES]. The machine must be idle.

0 states stand for the whole spectrum. The order is SIDE^2.
The model is that of fortran/example/lattice_exciton.f90, with NumPy's FFT.
"""

import argparse
import resource
import time
from typing import Any

import numpy as np
from numpy.typing import NDArray

import bsda

Array = NDArray[Any]


class Exciton:
    def __init__(self, side: int) -> None:
        waves, steps = np.cos(2 * np.pi * np.arange(side) / side), np.minimum(np.arange(side), side - np.arange(side))
        distance = np.hypot(steps[:, None], steps)
        self.gaps = 0.25 + 0.04 * (2 - waves[:, None] - waves)
        self.attraction, self.coupling = -0.1 / np.hypot(1, distance / 2), 0.03 * np.exp(-distance)
        self.seconds = 0.0

    def applied(self, columns: Array, sign: int) -> Array:
        images = np.empty_like(columns, order="F")
        for image, column in zip(images.T, columns.T):
            in_k = column.reshape(self.gaps.shape)
            in_r = np.fft.ifft2(in_k)
            in_r = self.attraction * in_r + sign * self.coupling * in_r.conj()
            image[:] = (self.gaps * in_k + np.fft.fft2(in_r)).ravel()
        return images

    def product(self, u: Array, v: Array) -> tuple[Array, Array]:
        start = time.perf_counter()
        images = self.applied(u, 1), self.applied(v, -1)
        self.seconds += time.perf_counter() - start
        return images


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("side", type=int)
    parser.add_argument("states", type=int, nargs="?", default=10)
    arguments = parser.parse_args()
    model = Exciton(arguments.side)
    before, start = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss, time.perf_counter()
    h = bsda.Operator(model.product, model.gaps.ravel(), complex)
    if arguments.states > 0:
        report = bsda.solve_lowest(h, arguments.states).report
    else:
        report = bsda.lanczos(h, np.ones(model.gaps.size, complex), convention="crystal", tol=1e-3, width=0.005).report
    own = time.perf_counter() - start - model.seconds
    vectors = 1024 * (resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before) / (16 * model.gaps.size)
    print(f"n = {model.gaps.size}: {report.products} products in {report.calls} calls")
    print(f"They took {model.seconds:.1f} s, and the solver {own:.1f} s. The process grew by {vectors:.0f} vectors.")


if __name__ == "__main__":
    main()
