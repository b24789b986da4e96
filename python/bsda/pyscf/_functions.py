"""The matrices, the states and the polarisability of a PySCF calculation, which is left unchanged."""

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Array
from .._iteration import Step
from .._response import solve_response
from .._spectra import finite
from ._excitations import Excitations, excitations
from ._kernel import checked_kernel
from ._native import is_coupled
from ._resources import Resources
from ._space import Space, response_object
from ._states import Request, find_states

# xBSRSI takes about so many products for three dipoles: some for its start, and more for each frequency, up to a limit.
FIRST_PRODUCTS, PRODUCTS_PER_FREQUENCY, MOST_PRODUCTS = 25, 5, 400
# Its smallest and its usual number of vectors for three dipoles.
LEAST_VECTORS, USUAL_VECTORS = 80, 1280


@dataclass(frozen=True, eq=False)
class Problem:
    """A, B, and the n x 3 dipoles in the convention "molecule", with the spin factor of the reference state.

    `shapes` has (occupied, virtual) for each spin block, and `kept` marks the transitions of the wanted symmetry.
    """

    a: Array
    b: Array
    d: Array
    shapes: list[tuple[int, int]]
    kept: Array
    restricted: bool


def problem(calculation: Any) -> Problem:
    """The matrices and dipoles of a converged mean-field object, or of a TD object with its settings."""
    td = response_object(calculation)
    space = Space.of(td)
    kernel = checked_kernel(td, space, Resources(td), np.inf)
    assert kernel.a is not None and kernel.b is not None
    a, b = (kernel.a + kernel.a.conj().T) / 2, (kernel.b + kernel.b.T) / 2
    shapes = [(len(channel.gaps), channel.gaps.shape[1]) for channel in space.channels]
    return Problem(a, b, space.dipoles(), shapes, space.kept, space.restricted)


def solve(calculation: Any, *, nstates: int | None = None, method: str = "auto", above: float = 0) -> Excitations:
    """The excitations of a converged mean-field object, or of a TDHF, TDDFT or TDA object.

    A TD object's `singlet`, `frozen`, `wfnsym`, `max_memory` and `verbose` count, but not its `nstates`.

    Parameters
    ----------
    nstates
        The number of states. By default all are returned.
    method
        "dense" builds A and B, "iterative" takes `bsda.solve_lowest`, and "auto" the faster one that fits the memory.
        "doubling" is as in `bsda.solve`.
    above
        Only states from this energy on count, in Hartree. It should lie in the gap below a core edge.

    Raises
    ------
    NotConverged
        If an iteration has not reached the residual 1e-6, or the TD object's `conv_tol` where that is less.
    """
    td = response_object(calculation)
    space, request = Space.of(td), Request(nstates, method, above, min(td.conv_tol, Request.tol))
    solution = find_states(partial(checked_kernel, td, space, Resources(td)), space.n, request)
    return excitations(solution, space, is_coupled(td))


def polarizability(calculation: Any, z: ArrayLike, *, tol: float = 1e-5) -> Array:
    """The complex dipole polarisability in atomic units, with the axes of `z` and then 3 x 3.

    `z` holds frequencies in Hartree: 0, imaginary ones, or omega + 1j * eta. `calculation` is as for `solve`, and
    `tol` as for `bsda.solve_response`.
    """
    td, frequencies = response_object(calculation), finite("z", z, complex)
    space, resources = Space.of(td), Resources(td)
    if not space.has_atoms or space.spin_factor == 0:
        raise ValueError("neither triplets nor a model without atoms have a dipole polarisability")
    products = min(FIRST_PRODUCTS + PRODUCTS_PER_FREQUENCY * frequencies.size, MOST_PRODUCTS)
    h = checked_kernel(td, space, resources, products).operator()
    affordable = resources.free() / 4 / max(space.n * space.dtype.itemsize / 8, 1)
    vectors = None if affordable > USUAL_VECTORS else max(int(affordable), LEAST_VECTORS)

    def show(step: Step) -> None:
        done = np.count_nonzero(step.residuals <= tol)
        resources.show(f"step {step.step}, {step.products} products, {done} of {frequencies.size} frequencies")

    d = space.dipoles()
    return solve_response(h, d, frequencies, convention="molecule", tol=tol, max_vectors=vectors, callback=show).tensor
