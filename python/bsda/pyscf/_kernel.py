"""A and B as the gaps plus a list of terms, each of which is stored or applied, whichever is cheaper."""

import warnings
from typing import Any

import numpy as np
from pyscf import df, scf

from .._arrays import Array
from .._operator import Operator
from ._exact import ExactIntegrals
from ._fitted import FittedCoulomb, Integrals, exchange_terms
from ._local import LocalResponse, functional_components
from ._native import Native, NativeMatrices, is_coupled
from ._resources import Resources
from ._space import Space
from ._term import Term

# Two products with a unit vector differ by rounding, and by the integrals that PySCF screens out (in Hartree).
SAME_PRODUCT = 1e-9
# Directions of u and v with less weight than this are rounding errors.
SAME_SPAN = 1e-13


class Kernel:
    def __init__(self, space: Space, coupled: bool, terms: list[Term], resources: Resources) -> None:
        self.space, self.coupled, self.terms, self.resources = space, coupled, terms, resources
        self.a: Array | None = None
        self.b: Array | None = None

    def numbers(self, squares: float) -> float:
        """In so many matrices of the order of A."""
        return squares * self.space.size**2 * self.space.dtype.itemsize / 8

    def can_store(self, terms: list[Term]) -> bool:
        return self.numbers(1 + self.coupled) + max((t.build_size for t in terms), default=0) < self.resources.free()

    def store(self, terms: list[Term]) -> None:
        """Replaces these terms by their matrices, over the kept transitions."""
        # The pages of a B that nothing writes to take no memory.
        a, b = (np.zeros((self.space.size,) * 2, self.space.dtype) for _ in "ab")
        self.terms = [term for term in self.terms if term not in terms]
        for term in terms if self.space.n else []:
            term.add_to(a, b)
        a[np.diag_indices_from(a)] += self.space.gaps
        kept = np.ix_(self.space.kept, self.space.kept)
        self.a, self.b = (a, b) if self.space.kept.all() else (a[kept], b[kept])

    def _apply(self, u: Array, v: Array) -> tuple[Array, Array]:
        if self.a is None or self.b is None:
            p, q = (self.space.gaps[self.space.kept, None] * half for half in (u, v))
        else:
            z = np.hstack([u, v])
            signs = np.repeat([1, -1], [u.shape[1], v.shape[1]])
            p, q = np.hsplit(self.a @ z + (signs * (self.b @ z.conj()) if self.coupled else 0), [u.shape[1]])
        rows = self.space.spread(u), self.space.spread(v)
        for term in self.terms:
            for image, part in zip((p, q), term.product(*rows)):
                image += part[:, self.space.kept].T
        return p, q

    def product(self, u: Array, v: Array) -> tuple[Array, Array]:
        if self.coupled:
            return self._apply(u, v)
        # Both halves go through A, and often span the same space.
        z = np.hstack([u, v])
        basis, weights, _ = np.linalg.svd(z, full_matrices=False)
        basis = basis[:, weights >= SAME_SPAN * weights[0]]
        p, q = np.hsplit(self._apply(basis, v[:, :0])[0] @ (basis.conj().T @ z), [u.shape[1]])
        return p, q

    def operator(self) -> Operator:
        return Operator(self.product, self.space.gaps[self.space.kept], self.space.dtype)

    def agrees_with(self, other: "Kernel") -> bool:
        probes = np.random.default_rng(0).normal(size=(2, self.space.n, 1)).astype(self.space.dtype)
        u, v = probes / np.sqrt(self.space.n)
        ours, theirs = (np.hstack(kernel._apply(u, v if self.coupled else v[:, :0])) for kernel in (self, other))
        return bool(np.linalg.norm(ours - theirs) < SAME_PRODUCT + 100 * np.finfo(float).eps * np.linalg.norm(theirs))


def exchange_weights(mf: Any) -> dict[float, float]:
    """The weight of Fock's term for each omega. A negative omega stands for the short range, as in PySCF."""
    if not isinstance(mf, scf.hf.KohnShamDFT):
        return {0: 1}
    omega, far, near = mf._numint.rsh_and_hybrid_coeff(mf.xc, mf.mol.spin)
    weights = {0: near} if omega == 0 else {-omega: near} if far == 0 else {0: near, omega: far - near}
    return {key: weight for key, weight in weights.items() if weight != 0}


def own_terms(td: Any, space: Space, resources: Resources) -> list[Term] | None:
    """Terms that are faster than PySCF's operator, if there are any."""
    mf, coupled = space.mf, is_coupled(td)
    fitting, common = getattr(mf, "with_df", None), (space, coupled, resources)
    if space.generalised or space.dtype.kind == "c":
        return [NativeMatrices(td, space, resources)] if fitting is None and NativeMatrices.applies(td, space) else None
    weights, terms = exchange_weights(mf), list[Term]()
    if fitting is not None:
        ranges = {0.0, *weights}
        if not isinstance(fitting, df.DF) or len(ranges) * Integrals.size(fitting, space) > resources.free() / 2:
            return None
        whole = Integrals(fitting, 0, space, resources)
        terms += [FittedCoulomb(whole, *common)] if space.spin_factor else []
        for omega in [] if getattr(mf, "only_dfj", False) else list(weights):
            integrals = Integrals(fitting, omega, space, resources) if omega else whole
            terms += exchange_terms(integrals, weights.pop(omega), *common)
    elif space.spin_factor:
        terms.append(ExactIntegrals(space.spin_factor, weights.pop(0, 0), 0, *common))
    terms += [ExactIntegrals(0, weight, omega, *common) for omega, weight in weights.items()]
    if functional_components(mf) or hasattr(td, "with_solvent"):
        terms.append(LocalResponse(td, *common))
    return terms


def arrange(kernel: Kernel, products: float) -> bool:
    """Stores the terms for which so many products would cost more. False if one that must be stored does not fit.

    An infinite number stores them all.
    """
    stored = [term for term in kernel.terms if term.build_cost < products * term.product_cost]
    if products == np.inf and not kernel.can_store(stored):
        message = f"A and B need more than max_memory = {kernel.resources.max_memory} MB"
        warnings.warn(f"{message}: ask for fewer states", RuntimeWarning, stacklevel=2)
    elif not kernel.can_store(stored):
        return all(term.product_cost < np.inf for term in kernel.terms)
    if stored or products == np.inf:
        # Beside stored matrices, a cheap term costs less to add than to apply.
        least = max((term.build_cost for term in stored), default=0)
        kernel.store([term for term in kernel.terms if term in stored or term.build_cost <= least])
    return True


def checked_kernel(td: Any, space: Space, resources: Resources, products: float) -> Kernel:
    """Our own terms if they agree with PySCF's operator, and otherwise that."""
    if space.n == 0:
        kernel = Kernel(space, is_coupled(td), [], resources)
        kernel.store([])
        return kernel
    terms = own_terms(td, space, resources)
    native = Kernel(space, is_coupled(td), [Native(td, space, resources)], resources)
    if terms is not None:
        kernel = Kernel(space, native.coupled, terms, resources)
        del terms
        is_affordable = products < np.inf or kernel.can_store(kernel.terms) or not native.can_store([])
        if is_affordable and arrange(kernel, products) and kernel.agrees_with(native):
            return kernel
        del kernel
    resources.show("using PySCF's own operator")
    arrange(native, products)
    return native
