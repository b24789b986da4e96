"""What the solvers return."""

from collections.abc import Iterator
from dataclasses import dataclass, field, fields
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _spectra
from ._arrays import Array

PATHS = np.array(["none", "doubling", "cholesky", "lift", "qr"])


@dataclass(frozen=True)
class Report:
    """What the solver did: the fields of `bsda_report`. For a stack, each is an array of the stack's shape.

    `path` is "doubling", "cholesky", "lift" or "qr". The four counts cover all eigenvalues, also for a subset.
    `first_index` is the place of `w[0]` among them, from 0.
    """

    shift: Any
    residual: Any
    path: Any
    steps: Any
    double_cayley: Any
    three_recursion: Any
    restarts: Any
    refinements: Any
    svds: Any
    core_order: Any
    imaginary_count: Any
    complex_count: Any
    negative_count: Any
    defective_count: Any
    first_index: Any

    @classmethod
    def _empty_records(cls, count: int) -> Array:
        return np.zeros((count, 1 + len(fields(cls))), np.int64)

    @classmethod
    def _from_records(cls, records: Array, stack: tuple[int, ...]) -> "Report":
        columns = [*records[:, 1:3].view(np.float64).T, PATHS[records[:, 3]], *records[:, 4:-1].T]
        columns.append(np.maximum(records[:, -1] - 1, 0))
        return cls(*(column.reshape(stack) if stack else column.item() for column in columns))

    @property
    def stable(self) -> Any:
        """Whether no eigenvalue is imaginary, complex or of negative sign. A Goldstone mode is no instability."""
        return self.imaginary_count + self.complex_count + self.negative_count == 0


def summary(title: str, w: Array, report: Report) -> str:
    """A few lines on the result and on the reference state."""
    if w.ndim > 1:
        count, stable = int(np.prod(w.shape[:-1])), int(np.sum(report.stable))
        return f"{title}: a stack of {count} problems with {w.shape[-1]} eigenvalues each, of which {stable} are stable"
    kinds = {
        "imaginary": report.imaginary_count,
        "complex": report.complex_count,
        "of negative sign": report.negative_count,
        "defective": report.defective_count,
    }
    unusual = ", ".join(f"{count} {kind}" for kind, count in kinds.items() if count)
    state = f"The reference state is {'stable' if report.stable else 'unstable'}"
    lowest = ", ".join(
        f"{v.real:.6g}" if v.imag == 0 else f"{v.imag:.6g}j" if v.real == 0 else f"{v:.6g}" for v in w[:5]
    )
    return (
        f"{title}: {len(w)} eigenvalues in {w.dtype}, by {report.path}, with a residual of {report.residual:.1e}\n"
        f"{state}{f' (eigenvalues: {unusual})' if unusual else ''}.\n"
        f"w = [{lowest}{', ...' if len(w) > 5 else ''}]"
    )


@dataclass(frozen=True, repr=False, eq=False)
class Solution:
    """Eigenpairs. `w, x = solution` unpacks them. For a stack, every array has its leading axes.

    Attributes
    ----------
    w
        The eigenvalues, by ascending real part: complex, with an imaginary part of exactly 0 where they are real.
    sign
        x^H Gamma x = +-1 for a real eigenvalue, and 0 for one that is not real or is defective. None without `x`.
    x
        Column j is the eigenvector for `w[j]`. It is real if the matrices and all eigenvalues are.
    x_mirror
        The same for `-w[j]`, if that was asked for.
    f
        The solution of the Riccati equation, if that was asked for.
    report
        What the solver did.
    """

    w: Array
    sign: Array | None
    x: Array | None
    report: Report
    x_mirror: Array | None = None
    f: Array | None = None
    _columns: Array | None = field(default=None)  # X as the library returned it

    def __iter__(self) -> Iterator[Array | None]:
        return iter((self.w, self.x))

    def __repr__(self) -> str:
        return summary("Solution", self.w, self.report)

    @property
    def stable(self) -> Any:
        """Whether the reference state is stable; an array for a stack."""
        return self.report.stable

    def weights(self, d: ArrayLike, *, convention: str) -> Array:
        """The transition weights for the dipoles `d`: one row for each eigenvalue, and a column for each of `d`.

        `convention` is "molecule" for u = [d; conj(d)], or "crystal" for u = [d; -conj(d)]. The weight of a real
        eigenvalue is sign |x^H u|^2. A complex problem with imaginary eigenvalues needs `mirror=True` in `solve`.
        """
        if self._columns is None or self.sign is None or self.w.ndim > 1:
            raise ValueError("weights need the eigenvectors of a single problem from bsda.solve")
        return _spectra.weights(self.w, self.sign, self._columns, d, convention)
