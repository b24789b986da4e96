"""Loads the extension and its BLAS, and turns INFO into exceptions."""

import ctypes
import os
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import DTypeLike

ROW_MAJOR, COL_MAJOR = 101, 102
MISSING_PARTNER, DEFECTIVE, OUT_OF_MEMORY = 8, 9, -1010
PREFIXES = {"f": "s", "d": "d", "F": "c", "D": "z"}


def _load() -> Any:
    # Importing scipy_openblas32 would make its symbols global, where they would displace those of SciPy's own copy.
    if import_module("._build", __package__).USES_SCIPY_OPENBLAS:
        spec = find_spec("scipy_openblas32")
        if spec is None or spec.origin is None:
            raise ImportError("this build of bsda needs the package scipy-openblas32")
        files = Path(spec.origin).parent.glob("lib/libscipy_openblas*")
        ctypes.CDLL(str(next(file for file in files if file.suffix in (".so", ".dylib", ".dll"))), ctypes.RTLD_LOCAL)
    return import_module("._core", __package__)


core = _load()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=core.forget_other_threads)


def check(info: int, routine: str, dtype: DTypeLike = complex, place: str = "", **messages: str) -> None:
    """Raises what a nonzero INFO of the C function for this routine and type stands for.

    `messages` replaces the library's words for those arguments of the C function that the user knows by another name.
    """
    if info == 0:
        return
    argument, message = core.info_message(f"bsda_{PREFIXES[np.dtype(dtype).char]}{routine}", info)
    if info == OUT_OF_MEMORY:
        raise MemoryError(message)
    if info > 0:
        raise np.linalg.LinAlgError(f"{message} (INFO = {info}){place}")
    # The package passes no null pointer, so that cannot be the cause.
    raise ValueError(messages.get(argument, message.replace(" is null or", "")) + place)
