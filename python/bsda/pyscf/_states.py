"""The choice between the dense solver and xBSEVI."""

import operator
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from .. import _solve
from .._arrays import Array
from .._iteration import Step
from .._lowest import solve_lowest
from .._results import Solution
from ._kernel import Kernel

METHODS = ("auto", "dense", "iterative", "doubling")
# xBSEVI takes about so many products: some for its start, and more for each state.
FIRST_PRODUCTS, PRODUCTS_PER_STATE = 30, 9
# Up to this order for each product, the dense solver is faster than products with the stored matrices.
DENSE_ORDER_PER_PRODUCT = 6
# Matrices of the order of A in the dense solver's workspace, and for all its results and their copies.
WORKSPACE_SQUARES, RESULT_SQUARES = 10, 6
# For each state: a basis that seldom restarts, and the smallest one that xBSEVI takes.
VECTORS_PER_STATE, LEAST_PER_STATE, LEAST_VECTORS = 64, 4, 32


@dataclass(frozen=True)
class Request:
    """The first `nstates` from `above` on, or all."""

    nstates: int | None
    method: str = "auto"
    above: float = 0
    tol: float = 1e-6
    max_steps: int | None = None
    start: Array | None = None

    def __post_init__(self) -> None:
        if self.method not in METHODS:
            raise ValueError(f"method is {self.method!r}, and must be one of {', '.join(METHODS)}")
        if self.nstates is not None and operator.index(self.nstates) < 1:
            raise ValueError(f"nstates is {self.nstates}, and must be at least 1")
        if self.nstates is None and self.method == "iterative":
            raise ValueError("method='iterative' needs nstates")
        if not 0 <= self.above < np.inf:
            raise ValueError(f"above is {self.above}, and must be finite and not negative")

    def products(self, n: int) -> float:
        """Those that an iteration would take. They are infinite where only the dense solver will do."""
        if self.nstates is None or self.method in ("dense", "doubling"):
            return np.inf
        products = FIRST_PRODUCTS + PRODUCTS_PER_STATE * self.nstates
        return np.inf if products >= n and self.method == "auto" else products


def dense_states(a: Array, b: Array, request: Request) -> Solution:
    method = "doubling" if request.method == "doubling" else "auto"
    first, n = 0, len(a)
    if request.above:
        first = int(np.count_nonzero(_solve.solve(a, b, eigvals_only=True, uplo="L").w.real < request.above))
    last = n if request.nstates is None else min(first + request.nstates, n)
    if first == last and n > 0:
        raise ValueError(f"no state lies above {request.above} Hartree")
    subset = None if last - first == n else (first, last - 1)
    return _solve.solve(a, b, subset_by_index=subset, uplo="L", mirror=np.iscomplexobj(a), method=method)


def iterated_states(kernel: Kernel, request: Request) -> Solution:
    assert request.nstates is not None
    k, resources = min(request.nstates, kernel.space.n), kernel.resources
    affordable = resources.free() / 4 / (kernel.space.n * kernel.space.dtype.itemsize / 8)
    vectors = max(int(min(VECTORS_PER_STATE * (k + 4), affordable)), LEAST_PER_STATE * k + LEAST_VECTORS)

    def show(step: Step) -> None:
        done, worst = np.count_nonzero(step.residuals <= request.tol), step.residuals.max(initial=0)
        resources.show(f"step {step.step}, {step.products} products, {done} of {k} states, residual {worst:.1e}")

    # One of PySCF's cycles corrects every state.
    steps = request.max_steps and request.max_steps * -(-VECTORS_PER_STATE * k // vectors)
    limits: dict[str, Any] = {"max_steps": steps, "max_vectors": vectors, "max_block": k}
    start = None if request.start is None else request.start[:, :k]
    return solve_lowest(kernel.operator(), k, tol=request.tol, above=request.above, x0=start, callback=show, **limits)


def find_states(make_kernel: Callable[[float], Kernel], n: int, request: Request) -> Solution:
    """Raises NotConverged."""
    products = request.products(n)
    kernel = make_kernel(products)
    if kernel.a is None or kernel.b is None or kernel.terms or (request.method == "iterative" and n > 0):
        return iterated_states(kernel, request)
    part = 1 if request.nstates is None else min(request.nstates / max(n, 1), 1)
    fits = kernel.numbers(WORKSPACE_SQUARES + part * RESULT_SQUARES) < kernel.resources.free()
    # An iteration is not reliable in the middle of a band.
    is_faster = n < DENSE_ORDER_PER_PRODUCT * products or request.above > 0
    if products < np.inf and not (fits and is_faster):
        return iterated_states(kernel, request)
    if not fits:
        warnings.warn("the dense solver may need more than max_memory", RuntimeWarning, stacklevel=2)
    kernel.resources.show(f"solving the dense problem of order {n}")
    return dense_states(kernel.a, kernel.b, request)
