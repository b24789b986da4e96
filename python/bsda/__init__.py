"""The Bethe-Salpeter eigenvalue problem H x = w x, with H = [[A, B], [-conj(B), -conj(A)]].

`solve` gives the eigenpairs, and `transitions` a spectrum without them. `solve_general` takes any lower blocks.
`solve_lowest`, `solve_response` and `lanczos` need only an `Operator`, which applies A and B to vectors.
`bsda.pyscf` takes the problem from PySCF.
"""

from ._general import solve_general
from ._iteration import NotConverged, Step
from ._lanczos import Spectrum, lanczos
from ._library import core as _core
from ._lowest import solve_lowest
from ._operator import Operator
from ._response import Response, solve_response
from ._results import Report, Solution, Transitions
from ._solve import Doubling, Progress, solve
from ._spectra import DefectiveWarning, absorption, dos, oscillator_strengths, response
from ._transitions import transitions

__version__: str = _core.version()
__all__ = [
    "DefectiveWarning",
    "Doubling",
    "NotConverged",
    "Operator",
    "Progress",
    "Report",
    "Response",
    "Solution",
    "Spectrum",
    "Step",
    "Transitions",
    "absorption",
    "dos",
    "lanczos",
    "oscillator_strengths",
    "response",
    "solve",
    "solve_general",
    "solve_lowest",
    "solve_response",
    "transitions",
]


def __getattr__(name: str) -> object:
    """Imports `bsda.pyscf` on its first use."""
    if name != "pyscf":
        raise AttributeError(f"module 'bsda' has no attribute {name!r}")
    from importlib import import_module

    return import_module(".pyscf", __name__)
