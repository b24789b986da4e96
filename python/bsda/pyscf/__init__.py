"""TDDFT, TDHF, TDA and GW-BSE for PySCF, also of an unstable reference state."""

try:
    import pyscf  # noqa: F401
except ImportError as error:
    raise ImportError("bsda.pyscf needs PySCF, which the extra bsda[pyscf] installs") from error

from ._attach import attach
from ._bse import bse
from ._excitations import Excitations
from ._functions import Problem, polarizability, problem, solve

__all__ = ["Excitations", "Problem", "attach", "bse", "polarizability", "problem", "solve"]
