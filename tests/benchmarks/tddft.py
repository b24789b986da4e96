"""bsda.pyscf.attach beside PySCF's own td.kernel(): tddft.py [CASE...]. The machine must be idle.

Each run has a process of its own, for its peak memory. That includes the mean-field calculation.
"""

import argparse
import multiprocessing
import resource
import time
from typing import Any, NamedTuple

import numpy as np
from pyscf import gto, tdscf

import bsda.pyscf

FORMALDEHYDE = "C 0 0 0; O 0 0 1.208; H 0 0.943 -0.588; H 0 -0.943 -0.588"
RING = [np.array([np.cos(angle), np.sin(angle), 0]) for angle in np.arange(6) * np.pi / 3]
PYRIDINE = [("N", 1.40 * RING[0]), *(("C", 1.39 * r) for r in RING[1:]), *(("H", 2.47 * r) for r in RING[1:])]


class Case(NamedTuple):
    atoms: Any
    basis: str
    xc: str = ""
    fitted: bool = False
    states: int = 10
    kind: str = ""


CASES = {
    "fitted TDHF": Case(PYRIDINE, "6-31g*", fitted=True),
    "fitted B3LYP": Case(PYRIDINE, "6-31g", "b3lyp", True),
    "fitted PBE": Case(PYRIDINE, "6-31g", "pbe", True),
    "fitted PBE, one state": Case(PYRIDINE, "6-31g", "pbe", True, 1),
    "fitted PBE, TDA": Case(PYRIDINE, "6-31g", "pbe", True, 3, "tda"),
    "TDHF": Case(FORMALDEHYDE, "aug-cc-pvdz"),
    "CAM-B3LYP": Case(FORMALDEHYDE, "aug-cc-pvdz", "camb3lyp"),
    "TDHF in a solvent": Case(FORMALDEHYDE, "aug-cc-pvdz", kind="solvent"),
    "fitted GHF": Case(FORMALDEHYDE, "cc-pvdz", fitted=True, kind="generalised"),
}


def measure(case: Case, is_ours: bool) -> tuple[Any, float, float]:
    mol = gto.M(atom=case.atoms, basis=case.basis, verbose=0)
    mf = mol.GHF() if case.kind == "generalised" else mol.RKS(xc=case.xc) if case.xc else mol.RHF()
    mf = mf.density_fit() if case.fitted else mf
    mf = (mf.PCM() if case.kind == "solvent" else mf).run(conv_tol=1e-10)
    td, start = mf.TDA() if case.kind == "tda" else tdscf.TDDFT(mf), time.perf_counter()
    (bsda.pyscf.attach(td) if is_ours else td).run(nstates=case.states)
    return td.e, time.perf_counter() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", help=", ".join(CASES))
    print(
        f"{'':24}{'PySCF: s':>9}{'MB':>6}{'BSDA: s':>9}{'MB':>6}{'ratio':>7}  largest excess of PySCF's energies, and of ours"
    )
    for name in parser.parse_args().cases or CASES:
        with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
            (due, slow, room), (e, fast, used) = (pool.apply(measure, (CASES[name], ours)) for ours in (False, True))
        figures = f"{slow:9.2f}{room:6.0f}{fast:9.2f}{used:6.0f}{slow / fast:7.1f}"
        print(f"{name:24}{figures}  {np.max(due - e):.0e} {np.max(e - due):.0e}", flush=True)


if __name__ == "__main__":
    main()
