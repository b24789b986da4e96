"""solve_lowest beside SLEPc, PySCF and ARPACK: lowest.py FOLDER... with A.npy and B.npy. The machine must be idle.

Every solver gets the same product, which counts its columns. It runs in a process of its own, for its peak memory.
A peer that is not installed is left out. SLEPc needs slepc4py with complex numbers.
"""

import argparse
import ctypes
import multiprocessing
import time
from collections.abc import Callable, Iterator
from functools import partial
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

import bsda

Array = NDArray[Any]
STATES, TOL = 10, 1e-6
MOST_PRODUCTS, MOST_SECONDS = 20000, 20  # a run that needs more has failed


class Counted:
    """H for stored blocks. A column of [x; y] is one product."""

    def __init__(self, a: Array, b: Array, most: float = MOST_PRODUCTS) -> None:
        self.a, self.b, self.n, self.products, self.calls, self.most = a, b, len(a), 0.0, 0, most

    def count(self, products: float) -> None:
        self.products, self.calls = self.products + products, self.calls + 1
        if self.products > self.most:
            raise TimeoutError

    def halves(self, u: Array, v: Array) -> tuple[Array, Array]:
        self.count(max(u.shape[1], v.shape[1]))
        return self.a @ u + self.b @ u.conj(), self.a @ v - self.b @ v.conj()

    def whole(self, z: Array) -> Array:
        self.count(z.size // (2 * self.n))
        x, y = z[: self.n], z[self.n :]
        return np.concatenate([self.a @ x + self.b @ y, -(self.b @ x.conj() + self.a @ y.conj()).conj()])


def by_bsda(h: Counted) -> Array:
    return bsda.solve_lowest(bsda.Operator(h.halves, h.a.diagonal()), STATES, tol=TOL).w


def by_pyscf(h: Counted, level_shift: float) -> Array:
    """The solvers of TDHF.kernel, with its start and its preconditioner."""
    solvers, gaps = import_module("pyscf.tdscf._lr_eig"), h.a.diagonal().real
    diagonal = np.r_[gaps, -gaps] + level_shift
    lowest = np.flatnonzero(gaps <= np.sort(gaps)[STATES - 1] + 1e-3)
    start = np.zeros((len(lowest), 2 * h.n), h.a.dtype)
    start[range(len(lowest)), lowest] = 1

    def precondition(residual: Array, w: Array, *_: object) -> Array:
        gap = diagonal - (w[0] if isinstance(w, np.ndarray) else w)
        return np.asarray(residual / np.where(abs(gap) < 1e-8, 1e-8, gap))

    def positive(w: Array, v: Array, *_: object) -> tuple[Array, Array, Array]:
        kept = np.flatnonzero((abs(w.imag) < 1e-4) & (w.real > 1e-3))
        return import_module("pyscf.lib").linalg_helper._eigs_cmplx2real(w, v, kept, False)  # type: ignore[no-any-return]

    solve = partial(solvers.eig, pick=positive) if np.iscomplexobj(h.a) else solvers.real_eig
    quiet = import_module("pyscf.lib.logger").Logger(verbose=0)
    options = {"tol_residual": TOL, "nroots": STATES, "max_cycle": 100, "lindep": 1e-12, "verbose": quiet}
    converged, w, _ = solve(lambda rows: h.whole(np.asarray(rows).T).T, start, precondition, **options)
    return np.compress(converged, w)


def by_slepc(h: Counted, width: int) -> Array:
    """Its Lanczos method for the BSE. A product with A, or with B, is a quarter of one with H."""
    petsc, slepc = import_module("petsc4py.PETSc"), import_module("slepc4py.SLEPc")

    class Block:
        def __init__(self, matrix: Array) -> None:
            self.matrix = matrix

        def mult(self, _: object, x: Any, y: Any) -> None:
            h.count(0.25)
            z = x.array_r
            y.array[:] = (
                self.matrix @ z if np.iscomplexobj(self.matrix) else self.matrix @ z.real + 1j * (self.matrix @ z.imag)
            )

    blocks = [petsc.Mat().createPython([h.n, h.n], Block(m)).setUp() for m in (h.a, h.b)]
    solver = slepc.EPS().create()
    solver.setOperators(slepc.Util.createMatBSE(*blocks))
    solver.setProblemType(slepc.EPS.ProblemType.BSE)
    solver.setWhichEigenpairs(slepc.EPS.Which.SMALLEST_MAGNITUDE)
    solver.setDimensions(2 * STATES, min(width, h.n))
    solver.setConvergenceTest(slepc.EPS.Conv.ABS)
    solver.setTolerances(TOL, MOST_PRODUCTS)
    solver.solve()
    w = np.array([solver.getEigenvalue(j) for j in range(solver.getConverged())])
    return np.sort(w[w.real > 0].real)


def by_arpack(h: Counted, width: int) -> Array:
    """On H^2, whose lowest eigenvalues are extreme. For a real problem that is (A - B) (A + B), at one product."""
    linalg = import_module("scipy.sparse.linalg")

    def square(z: Array) -> Array:
        if np.iscomplexobj(h.a):
            return h.whole(h.whole(z))
        h.count(1)
        plus = h.a @ z + h.b @ z
        return np.asarray(h.a @ plus - h.b @ plus)

    copies = 2 if np.iscomplexobj(h.a) else 1
    order = copies * h.n
    start = np.random.default_rng(0).normal(size=order)
    operator = linalg.LinearOperator((order, order), square, dtype=h.a.dtype)
    squares = linalg.eigs(operator, copies * STATES, which="SR", v0=start, ncv=min(width, order), tol=TOL)[0]
    return np.asarray(np.sqrt(np.sort(squares.real)[::copies] + 0j))


class Run(NamedTuple):
    is_right: bool
    products: float
    calls: int
    seconds: float
    megabytes: float


def load(folder: Path) -> tuple[Array, Array]:
    a, b = (np.tril(np.load(folder / f"{name}.npy")) for name in "AB")
    a, b = (m.astype(np.result_type(m, float)) for m in (a, b))
    return np.tril(a, -1) + np.tril(a, -1).conj().T + np.diag(a.diagonal().real), b + np.tril(b, -1).T


def peak_megabytes(reset: bool = False) -> float:
    """From Linux's own count. Freed memory goes back to the system first, or its reuse would not show."""
    if reset:
        ctypes.CDLL(None).malloc_trim(0)
        Path("/proc/self/clear_refs").write_text("5")
    return int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) / 1024


def measure(solve: Callable[[Counted], Array], h: Counted, exact: Array) -> Run:
    """A first, tiny solve loads the code."""
    solve(Counted(np.diag(np.linspace(1, 2, 50)).astype(h.a.dtype), np.zeros((50, 50), h.a.dtype)))
    before, start = peak_megabytes(reset=True), time.perf_counter()
    try:
        w = solve(h)[:STATES]
    except Exception:  # noqa: BLE001
        w = np.zeros(0)
    seconds = time.perf_counter() - start
    is_right = len(w) == STATES and abs(w**2 - exact**2).max() < 2 * TOL * abs(exact).max()
    return Run(bool(is_right), h.products, h.calls, seconds, peak_megabytes() - before)


def in_child(solve: Callable[[Counted], Array], h: Counted, exact: Array) -> Run:
    context = multiprocessing.get_context("fork")
    results = context.SimpleQueue()
    child = context.Process(target=lambda: results.put(measure(solve, h, exact)))
    child.start()
    child.join(MOST_SECONDS)
    child.kill()
    child.join()
    run: Run = Run(False, 0, 0, 0, 0) if results.empty() else results.get()
    return run


def solvers() -> Iterator[tuple[str, list[Callable[[Counted], Array]]]]:
    """Each peer gets the best of several settings."""
    yield "BSDA", [by_bsda]
    for name, module, variants in (
        ("SLEPc", "slepc4py", [partial(by_slepc, width=width) for width in (48, 100, 200)]),
        ("PySCF", "pyscf", [partial(by_pyscf, level_shift=shift) for shift in (0, 0.05, 0.3)]),
        ("ARPACK", "scipy", [partial(by_arpack, width=width) for width in (48, 100, 200)]),
    ):
        if find_spec(module):
            yield name, list(variants)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="+", type=Path)
    print(f"{'problem':28}{'solver':8}{'products':>9}{'calls':>8}{'seconds':>9}{'MB':>7}")
    counts = []
    for folder in parser.parse_args().folders:
        a, b = load(folder)
        exact = bsda.solve(a, b, eigvals_only=True).w[:STATES]
        right = {}
        for name, variants in solvers():
            runs = (in_child(solve, Counted(a, b), exact) for solve in variants)
            run = min(runs, key=lambda run: (not run.is_right, run.products))
            figures = f"{run.products:9.0f}{run.calls:8}{run.seconds:9.3f}{run.megabytes:7.1f}"
            print(f"{folder.name:28}{name:8}{figures if run.is_right else '    wrong, or too slow'}", flush=True)
            if run.is_right:
                right[name] = run.products
        ours = right.pop("BSDA")
        if right:
            counts.append((ours, min(right.values())))
    mine, best = np.array(counts).T
    print(
        f"On the {len(counts)} problems that a peer gets right: {mine.mean():.0f} products, against {best.mean():.0f}."
    )
    print(f"The ratio is {np.mean(mine / best):.2f} on average, and at most {np.max(mine / best):.2f}.")


if __name__ == "__main__":
    main()
