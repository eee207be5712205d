"""The average atom of a plasma, and the model of its ions."""

import math
import warnings
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from supershell._arrays import Floats, Integers, read_only
from supershell.atom import ion
from supershell.atom.elements import Element, find_element
from supershell.atom.grid import sphere_grid
from supershell.atom.options import checked_choice, checked_flag, checked_range
from supershell.atom.sphere import Problem, Sphere, self_consistent_sphere
from supershell.errors import ConvergenceError, InputError, SupershellWarning
from supershell.model.model import Model
from supershell.model.notation import select_orbitals
from supershell.units import (
    ATOMIC_MASS_UNIT,
    BOHR,
    HARTREE,
    SPEED_OF_LIGHT,
    Quantity,
    to_density,
    to_temperature,
)

TEMPERATURES = (0.1, 1e5)  # eV
DENSITIES = (1e-12, 1e5)  # g/cm³
ATOMIC_MASSES = (0.5, 500.0)  # daltons
NOTICEABLE = 0.05  # Electrons that a choice of orbitals may misplace without a warning.


@dataclass(frozen=True, eq=False, repr=False)
class AverageAtom:
    """A self-consistent neutral ion sphere, as `average_atom` returns it.

    Energies are measured from the total potential at the sphere's edge.

    Attributes
    ----------
    element, atomic_number, atomic_mass
        The symbol, Z, and the mass in daltons.
    temperature, density
        kT in eV, and g/cm³.
    relativistic, correlation
        The options that it was computed with.
    labels, degeneracies, energies, occupations
        The discrete levels in the order of n, l and j: their names, numbers of states,
        eigenvalues in eV and mean numbers of electrons. All are empty if no level is bound.
    chemical_potential
        μ in eV.
    mean_charge, mean_charge_definition
        The electrons that are in none of the levels, Z − Σ occupations; and that, in words.
    radius, radii
        The sphere's radius, and the radial grid that ends on it, in bohr.
    potential
        The potential energy of an electron at the `radii`, in eV.
    bound_density, free_density
        The electrons in the levels and the others, per cubic bohr, at the `radii`.
    wavefunctions
        Shape (levels, 2, radii): r times the large and the small radial component, in
        1/√bohr, with ∫ (P² + Q²) dr = 1 over the sphere. Without relativity Q is zero.
    """

    element: str
    atomic_number: int
    atomic_mass: float
    temperature: float
    density: float
    relativistic: bool
    correlation: bool
    labels: tuple[str, ...]
    degeneracies: Integers
    energies: Floats
    occupations: Floats
    chemical_potential: float
    mean_charge: float
    radius: float
    radii: Floats
    potential: Floats
    bound_density: Floats
    free_density: Floats
    wavefunctions: Floats
    _sphere: Sphere

    mean_charge_definition: ClassVar[str] = "Z minus the electrons in the discrete levels"

    def model(
        self, orbitals: str | None = None, energies: str = "hamiltonian", screening: str = "debye"
    ) -> Model:
        """The orbital energies ε and pair energies V of this plasma's ions.

        Parameters
        ----------
        orbitals
            Names such as "3s 3p 3d" or "L M". The levels below them all are a frozen full core,
            and the others are left out. The default is every level. A warning says if the core is
            far from full in this plasma.
        energies
            "hamiltonian": the kinetic energy and the attraction of the nucleus, the core and the
            free electrons; the kind to use for charge states. "mean-field": the paper's
            Appendix C. "eigenvalue": the atom's own energies, which count the interaction
            twice, and serve to reproduce the paper.
        screening
            "debye" screens F⁰ by the free electrons, at any degeneracy; "none" leaves it bare.

        Examples
        --------
        >>> average_atom("Cu", 100, 8.96).model("3s 3p").labels
        ('3s1/2', '3p1/2', '3p3/2')
        """
        model = self._model(orbitals, energies, screening)
        if caution := self._core_caution(model):
            warnings.warn(caution, SupershellWarning, stacklevel=2)
        return model

    def _model(self, orbitals: str | None, energies: str, screening: str) -> Model:
        energies = checked_choice(energies, "energies", ion.ENERGIES)
        screening = checked_choice(screening, "screening", ion.SCREENINGS)
        active = self._select(orbitals)
        core = ion.frozen_core(self._sphere, active)
        core_electrons = int(self.degeneracies[core].sum())
        if core_electrons > self.atomic_number:
            raise InputError(
                f"The levels below {orbitals!r} would be a full core of {core_electrons} "
                f"electrons, and {self.element} has {self.atomic_number}: name lower orbitals too."
            )
        wavenumber = ion.debye_wavenumber(self._sphere) if screening == "debye" else 0.0
        epsilon, interaction = ion.ion_energies(self._sphere, active, energies, wavenumber)
        labels = [self.labels[i] for i in active]
        return Model(
            self.degeneracies[active],
            epsilon * HARTREE,
            interaction * HARTREE,
            labels,
            temperature=self.temperature,
            description=f"{self._conditions}: {energies} energies, "
            f"{'bare' if screening == 'none' else 'Debye-screened'} pair energies",
            origin={
                "element": self.element,
                "atomic_number": self.atomic_number,
                "atomic_mass": self.atomic_mass,
                "temperature": self.temperature,
                "density": self.density,
                "relativistic": self.relativistic,
                "correlation": self.correlation,
                "orbitals": " ".join(labels),
                "energies": energies,
                "screening": screening,
                "frozen_core": " ".join(self.labels[i] for i in core),
                "core_electrons": core_electrons,
                "chemical_potential": self.chemical_potential,
                "mean_charge": self.mean_charge,
            },
        )

    def _core_caution(self, model: Model) -> str | None:
        """A sentence on the holes in the frozen core of one of this atom's models, if any."""
        core = np.isin(self.labels, model.origin["frozen_core"].split())
        holes = core * (self.degeneracies - self.occupations)
        if holes.sum() < NOTICEABLE:
            return None
        return (
            f"The frozen core is taken as full, but in this plasma it lacks {holes.sum():.2f} "
            f"electrons, most of all in {self.labels[holes.argmax()]}: name lower orbitals too."
        )

    def _left_out(self, model: Model) -> list[int]:
        """The levels in neither the orbitals nor the core of one of this atom's models."""
        inside = {*model.labels, *model.origin["frozen_core"].split()}
        return [i for i, label in enumerate(self.labels) if label not in inside]

    def _log_outside_electrons(
        self, chemical_potential: float, model: Model | None = None
    ) -> float:
        """ln of the electrons in the continuum, and in the levels that a model leaves out.

        The chemical potential is in eV, and the atom's potential is held fixed. The function is
        smooth and strictly increasing.
        """
        left_out = [] if model is None else self._left_out(model)
        return ion.log_outside_electrons(self._sphere, chemical_potential / HARTREE, left_out)

    def _select(self, orbitals: str | None) -> list[int]:
        if not self.labels:
            raise InputError(
                f"No level is bound in {self._conditions}, so there is no model: every electron "
                "is free. A lower density binds some."
            )
        if orbitals is None:
            return list(range(len(self.labels)))
        if isinstance(orbitals, list | tuple) and all(isinstance(name, str) for name in orbitals):
            orbitals = " ".join(orbitals)
        if not isinstance(orbitals, str):
            raise InputError(f"The orbitals are {orbitals!r:.80}: name them, as in '3s 3p 3d'.")
        return list(select_orbitals(orbitals, self.labels))

    @property
    def _conditions(self) -> str:
        return f"{self.element} at {self.temperature:g} eV and {self.density:g} g/cm³"

    def __repr__(self) -> str:
        return (
            f"<AverageAtom {self._conditions}: {len(self.labels)} levels, "
            f"mean charge {self.mean_charge:.4g}>"
        )


def average_atom(
    element: str | int,
    temperature: Quantity,
    density: Quantity,
    relativistic: bool = True,
    *,
    correlation: bool = True,
    atomic_mass: float | None = None,
) -> AverageAtom:
    """Solve for one nucleus and its electrons in a neutral sphere of plasma.

    Parameters
    ----------
    element
        A symbol, name or atomic number, from 1 to 103.
    temperature
        kT from 0.1 eV to 100 keV: a number of eV, a string with a unit, or an astropy quantity.
    density
        From 1e-12 to 1e5 g/cm³, given likewise; a unit such as cm-3 makes it a number of ions.
    relativistic
        Dirac's equation and orbitals nlj, or Schrödinger's and subshells nl.
    correlation
        Whether VWN correlation is added to Dirac exchange.
    atomic_mass
        In daltons. The default is the standard atomic weight.

    Raises
    ------
    ConvergenceError
        If the potential did not become self-consistent; ``.result`` is the nearest atom.

    Examples
    --------
    >>> atom = average_atom("H", "1 keV", "1 mg/cc")
    >>> round(atom.mean_charge, 3), atom.labels[0]
    (1.0, '1s1/2')
    """
    species = find_element(element)
    if atomic_mass is not None:
        mass = checked_range(atomic_mass, "atomic mass", ATOMIC_MASSES, "daltons")
        species = species._replace(atomic_mass=mass)
    hint = " Kelvin need their unit, as in '2.1e6 K'."
    kt = checked_range(to_temperature(temperature), "temperature", TEMPERATURES, "eV", hint)
    hint = " A number of ions needs its unit, as in '1.8e21 cm-3'."
    rho = to_density(density, species.atomic_mass)
    rho = checked_range(rho, "density", DENSITIES, "g/cm³", hint)
    problem = Problem(
        species.atomic_number,
        kt / HARTREE,
        sphere_grid(species.atomic_number, _wigner_seitz_radius(species.atomic_mass, rho)),
        1 / SPEED_OF_LIGHT if checked_flag(relativistic, "relativistic") else 0.0,
        checked_flag(correlation, "correlation"),
    )
    sphere = self_consistent_sphere(problem)
    atom = _in_public_units(sphere, species, kt, rho)
    if not sphere.converged:
        raise ConvergenceError(
            f"The average atom of {atom._conditions} did not converge: its potential still "
            f"changes by {sphere.error * HARTREE:.1e} eV. Try a slightly higher temperature.",
            atom,
        )
    return atom


def _wigner_seitz_radius(atomic_mass: float, density: float) -> float:
    """The radius in bohr of the sphere that holds one atom's mass."""
    return math.cbrt(3 * atomic_mass * ATOMIC_MASS_UNIT / (4 * math.pi * density)) / BOHR


def _in_public_units(
    sphere: Sphere, species: Element, temperature: float, density: float
) -> AverageAtom:
    problem, levels = sphere.problem, sphere.levels
    return AverageAtom(
        element=species.symbol,
        atomic_number=species.atomic_number,
        atomic_mass=species.atomic_mass,
        temperature=temperature,
        density=density,
        relativistic=problem.alpha > 0,
        correlation=problem.correlation,
        labels=levels.labels,
        degeneracies=read_only(levels.degeneracies),
        energies=read_only(levels.energies * HARTREE),
        occupations=read_only(sphere.occupations),
        chemical_potential=sphere.chemical_potential * HARTREE,
        # Counted directly, since Z − Σ occupations would lose the digits of a nearly neutral gas.
        mean_charge=min(sphere.free_electrons, float(species.atomic_number)),
        radius=problem.grid.radius,
        radii=read_only(problem.grid.radii),
        potential=read_only(sphere.potential * HARTREE),
        bound_density=read_only(sphere.bound_density),
        free_density=read_only(sphere.free_density),
        wavefunctions=read_only(levels.waves),
        _sphere=sphere,
    )
