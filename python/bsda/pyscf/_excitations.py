"""The states of a molecule, and the spectra that can be laid over measured ones."""

import warnings
from dataclasses import dataclass, field, replace
from importlib import import_module
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from pyscf.data import nist

from .. import _spectra
from .._arrays import Array, choose
from .._results import Solution, summary
from ._space import Space

ALPHA = 1 / nist.LIGHT_SPEED
HARTREE_TIMES_NM = 1e7 / nist.HARTREE2WAVENUMBER
# The decadic molar absorptivity, in L / (mol cm), of a cross-section of one bohr^2.
MOLAR = (100 * nist.BOHR_SI) ** 2 * nist.AVOGADRO / 1000 / np.log(10)
UNITS = {"hartree": "Hartree", "ev": "eV", "nm": "nm"}
# A plot's width in eV, the widths by which it goes beyond the outer lines, and its points.
USUAL_WIDTH, MARGIN, POINTS = 0.2, 4, 2000


@dataclass(frozen=True, repr=False, eq=False)
class Excitations:
    """Everything is in atomic units, unless a method says otherwise.

    Attributes
    ----------
    e
        The energies in Hartree: real if all are, and otherwise complex. Only the TDA has negative ones.
    xy
        (X, Y) for each state, in the shapes and the normalisation of PySCF's `td.xy`. |X|^2 - |Y|^2 has the sign in
        `solution.sign`. Where that is 0, |X|^2 + |Y|^2 is normalised instead.
    oscillator_strength
        In the length gauge. It is negative for a de-excitation, and 0 for an imaginary energy.
    weights
        The transition weights for the three axes, as `bsda.absorption` and `bsda.response` take them.
    solution
        The result of `bsda.solve` or `bsda.solve_lowest`.
    rotatory_strength
        Im <0|mu|n> <n|m|0>, in the length gauge and about the centre of nuclear charge. It is 0 for an energy that
        is not real.
    """

    e: Array
    xy: list[tuple[Any, Any]]
    oscillator_strength: Array
    weights: Array
    solution: Solution
    rotatory_strength: Array = field(default_factory=lambda: np.zeros(0))

    @property
    def stable(self) -> bool:
        """Whether the verdict is not "unstable"."""
        return bool(self.solution.stable)

    def verdict(self, accuracy: float = 0, mu: float | None = 0) -> str:
        """The reference state's stability against these excitations. See `bsda.Report.verdict`."""
        return str(self.solution.verdict(accuracy, mu))

    def __repr__(self) -> str:
        return summary("Excitations", self.solution.w, self.solution.report)

    def _lines(self, strengths: Array, energies: ArrayLike, width: float, unit: str, shape: str) -> Array:
        grid, name = _spectra.finite("energies", energies, float), choose("unit", unit, UNITS)
        if name == "nm" and not (grid > 0).all():
            raise ValueError("wavelengths must be positive")
        scale = 1 if name == "Hartree" else 1 / nist.HARTREE2EV
        omega = HARTREE_TIMES_NM / grid if name == "nm" else scale * grid
        return _spectra.absorption(abs(self.e.real), strengths, omega, scale * width, shape=shape)

    def cross_section(
        self, energies: ArrayLike, width: float, *, unit: str = "Hartree", shape: str = "lorentzian"
    ) -> Array:
        """The absorption cross-section in bohr^2: 2 pi^2 alpha times the sum of f g(E - e), with a line g of area 1.

        `unit` is that of `energies`: "Hartree", "eV" or "nm". `width` is in Hartree for the first, and otherwise in eV.
        It is the half width at half maximum of a "lorentzian", or the standard deviation of a "gaussian".
        """
        return self._lines(2 * np.pi**2 * ALPHA * self.oscillator_strength, energies, width, unit, shape)

    def molar_absorptivity(
        self, energies: ArrayLike, width: float, *, unit: str = "Hartree", shape: str = "lorentzian"
    ) -> Array:
        """The decadic epsilon in L / (mol cm). The arguments are those of `cross_section`."""
        return np.asarray(MOLAR * self.cross_section(energies, width, unit=unit, shape=shape))

    def circular_dichroism(
        self, energies: ArrayLike, width: float, *, unit: str = "Hartree", shape: str = "lorentzian"
    ) -> Array:
        """Epsilon for left minus that for right circular light, in L / (mol cm). See `cross_section`."""
        strengths = MOLAR * 16 / 3 * (np.pi * ALPHA) ** 2 * self.e.real * self.rotatory_strength
        return self._lines(strengths, energies, width, unit, shape)

    def plot(self, path: Any = None, *, width: float = USUAL_WIDTH, unit: str = "nm", shape: str = "gaussian") -> Any:
        """The molar absorptivity above the circular dichroism, as a matplotlib figure. It is saved if there is a path.

        `width` is in eV, and the other arguments are those of `cross_section`. The curves end at the highest state,
        beyond which they would be incomplete.
        """
        try:
            pyplot = import_module("matplotlib.pyplot")
        except ImportError as error:
            raise ImportError("a plot needs matplotlib, which the extra bsda[plot] installs") from error
        name, lines = choose("unit", unit, UNITS), self.e.real > 0
        if not lines.any():
            raise ValueError("there is no real excitation to plot")
        ev = self.e.real[lines] * nist.HARTREE2EV
        grid = np.linspace(max(ev.min() - MARGIN * width, ev.min() / 2), ev.max() + width, POINTS)

        def shown(values: Array) -> Array:
            hartree = values / nist.HARTREE2EV
            return np.asarray({"Hartree": hartree, "eV": values, "nm": HARTREE_TIMES_NM / hartree}[name])

        figure, axes = pyplot.subplots(2, sharex=True, layout="constrained")
        for axis, curve, label in zip(axes, (self.molar_absorptivity, self.circular_dichroism), ("ε", "Δε")):
            axis.axhline(0, color="grey", linewidth=0.5)
            axis.plot(shown(grid), curve(grid, width, unit="eV", shape=shape))
            axis.set_ylabel(f"{label} (L / mol cm)")
        axes[0].plot(shown(ev), np.zeros(len(ev)), "k|")
        axes[1].set_xlabel(f"{'Wavelength' if name == 'nm' else 'Energy'} ({name})")
        if path is not None:
            figure.savefig(path)
        return figure


def weights_of(solution: Solution, d: Array) -> Array:
    if solution.x_mirror is None and np.iscomplexobj(d) and solution.w.imag.any():
        # An iteration gives no partner for an imaginary mode of a complex problem. Its weight is imaginary.
        assert solution.sign is not None
        return np.asarray(solution.sign[:, None] * abs(moments(solution, d)) ** 2 + 0j)
    with warnings.catch_warnings():  # a broken symmetry's zero mode has no oscillator strength to lose
        warnings.simplefilter("ignore", _spectra.DefectiveWarning)
        return solution.weights(d, convention="molecule")


def moments(solution: Solution, elements: Array) -> Array:
    """<n|O|0> for each state, from <a|O|i> of Hermitian operators."""
    assert solution.x is not None
    return np.asarray(solution.x.conj().T @ np.vstack([elements, elements.conj()]))


def excitations(solution: Solution, space: Space, coupled: bool) -> Excitations:
    assert solution.x is not None and solution.sign is not None
    n, d, w = space.n, space.dipoles(), solution.w
    weights = weights_of(solution, d)
    rotatory = solution.sign * (moments(solution, -d).conj() * moments(solution, space.magnetic_dipoles())).imag.sum(1)
    columns = [x.real if space.dtype.kind != "c" and value.imag == 0 else x for value, x in zip(w, solution.x.T)]
    strengths = _spectra.oscillator_strengths(w, weights)
    xy = [(space.amplitudes(x[:n]), space.amplitudes(x[n:])) for x in columns]
    states = Excitations(w if w.imag.any() else w.real, xy, strengths, weights, solution, rotatory)
    if coupled:
        return states
    # Without B, a mode of negative sign is the twin of a negative eigenvalue of A.
    no_y = 0 if len(space.channels) == 1 else (0, 0)
    xy = [(space.amplitudes(x[:n] if s >= 0 else x[n:].conj()), no_y) for s, x in zip(solution.sign, columns)]
    return replace(states, e=np.where(solution.sign < 0, -w.real, w.real), xy=xy)
