"""The transitions i -> a of a reference state, and their place in a vector."""

import warnings
from typing import Any, NamedTuple

import numpy as np
from pyscf import lib, scf, symm, tdscf

from .._arrays import Array


class Channel(NamedTuple):
    """The orbitals of one spin. Its transitions take the entries `place` of a vector, with a running fastest."""

    occupied: Array
    virtual: Array
    gaps: Array
    place: slice

    def of(self, rows: Array) -> Array:
        """Its part of each row, with the axes i and a."""
        return rows[:, self.place].reshape(len(rows), *self.gaps.shape)


def counts_as_converged(mf: Any) -> bool:
    """Direct RPA works on a copy without the functional, which has lost the flag."""
    return bool(mf.converged or getattr(mf, "xc", None) == "")


def require_reference(mf: Any) -> None:
    if not isinstance(mf, scf.hf.SCF):
        raise TypeError(f"expected a PySCF mean-field or TDHF/TDDFT object, not {type(mf).__name__}")
    if hasattr(mf, "cell"):
        raise ValueError("periodic systems are not supported: pass their matrices to bsda.solve or solve_general")
    if not isinstance(mf, scf.hf.RHF | scf.uhf.UHF | scf.ghf.GHF):
        raise ValueError(f"{type(mf).__name__} is no restricted, unrestricted or generalised reference")  # noqa: TRY004
    if mf.mo_coeff is None:
        raise ValueError("the mean-field calculation has not been run")
    # PySCF's own functions turn ROHF into a UHF object with the same orbitals.
    is_converted = (
        isinstance(mf, scf.uhf.UHF)
        and np.array_equal(*mf.mo_coeff)
        and not np.array_equal(*mf.mo_occ)
        and mf.mol.nelectron > 1
    )
    if isinstance(mf, scf.rohf.ROHF) or is_converted:
        raise ValueError("the orbitals of ROHF and ROKS are not canonical for either spin: run UHF or UKS instead")
    if not counts_as_converged(mf):
        warnings.warn("the mean-field calculation has not converged", RuntimeWarning, stacklevel=2)


def response_object(calculation: Any) -> Any:
    """A TD object, after its reference has been checked. A mean-field object stands for its TDHF or TDDFT."""
    is_td = isinstance(calculation, tdscf.rhf.TDBase)
    require_reference(calculation._scf if is_td else calculation)
    return calculation if is_td else tdscf.TDDFT(calculation)


class Space:
    """Attributes
    ----------
    size
        The number of all transitions.
    kept
        Marks those of the wanted symmetry, which are the rows of A and B.
    spin_factor
        The weight of the density in the Coulomb term: 2 for singlets, 0 for triplets, and 1 for spin orbitals.
    """

    def __init__(self, mf: Any, active: Any, energies: Any, singlet: bool | None, wfnsym: Any = None) -> None:
        self.mf, self.mol = mf, mf.mol
        self.restricted, self.generalised = isinstance(mf, scf.hf.RHF), isinstance(mf, scf.ghf.GHF)
        self.spin_factor = (0 if singlet is False else 2) if self.restricted else 1
        self.channels: list[Channel] = []
        self.size = 0
        orbitals = (mf.mo_coeff, mf.mo_occ, energies, active)
        for coefficients, occupation, energy, mask in zip(*orbitals) if isinstance(mf, scf.uhf.UHF) else [orbitals]:
            if not np.isin(occupation, (0, 2 if self.restricted else 1)).all():
                raise ValueError("fractional occupations are not supported")
            i, a = mask & (occupation > 0), mask & (occupation == 0)
            gaps = np.real(energy[a] - energy[i, None])
            place = slice(self.size, self.size + gaps.size)
            self.channels.append(Channel(np.asarray(coefficients[:, i]), np.asarray(coefficients[:, a]), gaps, place))
            self.size += gaps.size
        self.dtype = np.result_type(*(channel.occupied for channel in self.channels))
        self.gaps = np.concatenate([channel.gaps.ravel() for channel in self.channels])
        self.kept = np.ones(self.size, bool)
        if wfnsym is not None and self.mol.symmetry:
            irrep = symm.irrep_name2id(self.mol.groupname, wfnsym) if isinstance(wfnsym, str) else wfnsym
            self.kept = self.irreps() == irrep % 10
        self.n = int(self.kept.sum())

    @classmethod
    def of(cls, td: Any) -> "Space":
        return cls(td._scf, td.get_frozen_mask(), td._scf.mo_energy, td.singlet, td.wfnsym)

    @property
    def orbital_count(self) -> int:
        return len(self.channels[0].occupied)

    @property
    def has_atoms(self) -> bool:
        """A model Hamiltonian has no positions, and so no dipoles."""
        return bool(self.mol.natm > 0 and self.mol.nao * (1 + self.generalised) == self.orbital_count)

    def irreps(self) -> Array:
        """Of each transition, in the largest abelian subgroup. PySCF numbers those so that a product is an XOR."""
        label = (scf.ghf_symm if self.generalised else scf.hf_symm).get_orbsym
        tables = []
        for channel in self.channels:
            both = np.asarray(label(self.mol, np.hstack([channel.occupied, channel.virtual]))) % 10
            occupied, virtual = np.split(both, [len(channel.gaps)])
            tables.append((occupied[:, None] ^ virtual).ravel())
        return np.concatenate(tables)

    def _elements(self, matrices: Array) -> Array:
        """<a|O|i> for each kept transition and each of three operators, with the spin factor."""
        parts = [(c.virtual.conj().T @ matrices @ c.occupied).T.reshape(-1, 3) for c in self.channels]
        return np.asarray(np.sqrt(self.spin_factor) * np.vstack(parts)[self.kept])

    def _about_the_centre(self, integral: str) -> Array:
        if not self.has_atoms:
            return np.zeros((3, self.orbital_count, self.orbital_count))
        charges = self.mol.atom_charges()
        with self.mol.with_common_orig(charges @ self.mol.atom_coords() / charges.sum()):
            matrices = self.mol.intor(integral, comp=3)
        return np.asarray(np.kron(np.eye(2), matrices) if self.generalised else matrices)

    def dipoles(self) -> Array:
        return self._elements(self._about_the_centre("int1e_r"))

    def magnetic_dipoles(self) -> Array:
        """Of m = -(L + 2 S) / 2, about the centre of nuclear charge. Only spin orbitals that mix see the spin."""
        matrices = 0.5j * self._about_the_centre("int1e_cg_irxp")
        if self.generalised and self.has_atoms:
            matrices = matrices - np.kron(lib.PauliMatrices, self.mol.intor("int1e_ovlp")) / 2
        return self._elements(matrices)

    def spread(self, columns: Array) -> Array:
        """Columns over the kept transitions, as rows over all."""
        rows = np.zeros((columns.shape[1], self.size), columns.dtype)
        rows[:, self.kept] = columns.T
        return rows

    def amplitudes(self, half: Array) -> Any:
        """X or Y in the shapes and the normalisation of PySCF."""
        row = self.spread(half[:, None]) * (np.sqrt(0.5) if self.restricted else 1)
        blocks = tuple(channel.of(row)[0] for channel in self.channels)
        return blocks if len(blocks) > 1 else blocks[0]
