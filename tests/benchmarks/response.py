"""The solvers without the matrix beside the dense ones and GMRES: response.py FOLDER... The machine must be idle.

Each folder has A.npy, B.npy and d.npy. A complex problem counts as a crystal, and a real one as a molecule.
"""

import argparse
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from lowest import Array, Counted, load
from scipy.sparse import linalg

import bsda

TOL, FREQUENCIES, STATES = 1e-3, 60, 10
WIDTH, BAND = 0.005, 0.15  # in Hartree: 0.14 eV and 4 eV


def timed(run: Callable[[], Any], repeats: int = 3) -> tuple[Any, float]:
    seconds = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = run()
        seconds.append(time.perf_counter() - start)
    return result, min(seconds)


def by_gmres(h: Counted, d: Array, z: Array, sign: int) -> Array:
    """Without restarts, with the diagonal as its preconditioner, and from the solution at the frequency before."""
    u, order = np.vstack([d, sign * d.conj()]), 2 * h.n
    diagonal, x = np.r_[h.a.diagonal(), -h.a.diagonal()].real, np.zeros(u.shape, complex)
    tensor = []
    for frequency in z:
        shifted = linalg.LinearOperator((order, order), lambda y, at=frequency: h.whole(y) - at * y, dtype=complex)
        inverse = linalg.LinearOperator((order, order), lambda y, at=frequency: y / (diagonal - at), dtype=complex)
        for k, source in enumerate(np.vstack([d, -sign * d.conj()]).T):
            x[:, k] = linalg.gmres(shifted, source, x[:, k], rtol=np.sqrt(TOL) / 3, restart=order, M=inverse)[0]
        tensor.append(u.conj().T @ x)
    return np.array(tensor)


def compare(name: str, a: Array, b: Array, d: Array, with_gmres: bool) -> None:
    convention, sign = ("crystal", -1) if np.iscomplexobj(a) else ("molecule", 1)
    h = bsda.Operator.from_blocks(a, b)

    def show(job: str, products: float, seconds: float, error: float | None = None) -> None:
        print(f"{name:24}{len(a):6} {job:26}{products:9.0f}{seconds:9.3f}", "" if error is None else f"{error:8.0e}")

    exact, seconds = timed(partial(bsda.transitions, a, b, d, convention=convention))
    show("everything, xBSEVT", 0, seconds)
    show("ten states, xBSEVX", 0, timed(partial(bsda.solve, a, b, subset_by_index=(0, STATES - 1)))[1])
    states, seconds = timed(partial(bsda.solve_lowest, h, STATES))
    show("ten states, xBSEVI", states.report.products, seconds)

    def error(got: Array, z: Array, diagonal: bool = False) -> float:
        due = exact.response(z).diagonal(axis1=1, axis2=2) if diagonal else exact.response(z)
        return float(abs(got - due).max() / abs(due).max())

    first = exact.w.real[exact.w.real > WIDTH][0]
    band = np.linspace(0.9 * first, 0.9 * first + BAND, FREQUENCIES) + 1j * WIDTH
    for job, z in (("static", np.zeros(1)), ("band", band)):
        result, seconds = timed(partial(bsda.solve_response, h, d, z, convention=convention, tol=TOL))
        show(f"{job}, xBSRSI", result.report.products, seconds, error(result.tensor, z))
    if with_gmres:
        counted = Counted(a, b, most=np.inf)
        tensor, seconds = timed(partial(by_gmres, counted, d, band, sign), 1)
        show("band, GMRES", counted.products, seconds, error(tensor, band))
    if convention == "crystal":
        lines, seconds = timed(partial(bsda.lanczos, h, d, convention=convention, tol=TOL, width=WIDTH))
        z = np.arange(0, exact.w.real[-1], WIDTH / 2) + 1j * WIDTH
        show("whole spectrum, xBSLAN", lines.report.products, seconds, error(lines.response(z), z, diagonal=True))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="+", type=Path)
    parser.add_argument("--without-gmres", action="store_true")
    arguments = parser.parse_args()
    print(f"{'problem':24}{'n':>6} {'job':26}{'products':>9}{'seconds':>9}{'error':>9}")
    for folder in arguments.folders:
        compare(folder.name, *load(folder), np.load(folder / "d.npy"), not arguments.without_gmres)


if __name__ == "__main__":
    main()
