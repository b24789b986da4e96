"""Loads the extension and its BLAS, and turns INFO into exceptions."""

import ctypes
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np

ROW_MAJOR, COL_MAJOR = 101, 102
RANGE_TOO_LARGE, MISSING_PARTNER, DEFECTIVE = 6, 8, 9
OUT_OF_MEMORY = -1010
FAILURES = {
    1: "the iteration did not converge",
    2: "the result failed its accuracy check, or an eigenvalue is out of the range of the type",
    3: "the problem is too large for 32-bit integers",
    4: "the callback stopped the doubling",
    5: "the Riccati equation has no accurate solution",
    10: "the result is not finite: it overflowed, or a frequency is an eigenvalue",
}


def _load() -> Any:
    # Importing scipy_openblas32 would make its symbols global, where they would displace those of SciPy's own copy.
    if import_module("._build", __package__).USES_SCIPY_OPENBLAS:
        spec = find_spec("scipy_openblas32")
        if spec is None or spec.origin is None:
            raise ImportError("this build of bsda needs the package scipy-openblas32")
        ctypes.CDLL(str(next(Path(spec.origin).parent.glob("lib/libscipy_openblas*"))), ctypes.RTLD_LOCAL)
    return import_module("._core", __package__)


core = _load()


def check(info: int, arguments: dict[int, str], place: str = "") -> None:
    """Raises what a nonzero INFO stands for. `arguments` has a message for each position that may be illegal."""
    if info == OUT_OF_MEMORY:
        raise MemoryError("there is no memory for the workspace")
    if info < 0:
        raise ValueError(arguments.get(-info, f"argument {-info} of the C function is illegal") + place)
    if info > 0:
        raise np.linalg.LinAlgError(f"{FAILURES.get(info, 'the solver failed')} (INFO = {info}){place}")
