"""The posterior of W = A·(2N)^B."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import NDArray

from nitinol.mechanics.constitutive import Law
from nitinol.mechanics.energy import total_energy
from nitinol.priors import PriorSet
from nitinol.reliability.criterion import Criterion
from nitinol.reliability.data.lives.lives import Lives
from nitinol.reliability.energy.cycles import StableCycles
from nitinol.reliability.errors import InputError
from nitinol.reliability.inference.draws import Group
from nitinol.reliability.inference.posterior import Posterior
from nitinol.reliability.inference.prior_choice import priors_of
from nitinol.reliability.inference.storage import Stored
from nitinol.reliability.life.laws import Basquin
from nitinol.reliability.life.posterior import LifePosterior
from nitinol.reliability.life.scatter import Scatter
from nitinol.reliability.material import law_as_dict, law_from_dict
from nitinol.reliability.probability import Probability
from nitinol.reliability.units import require_strain_or_stress

Floats = NDArray[np.float64]


@dataclass(frozen=True, eq=False, repr=False)
class EnergyFit(Posterior):
    """Energies are in MJ/m³. They were computed with ``law`` if there is one, and else measured.

    Questions concern a new group unless ``group`` names a tested one.
    """

    kind = "energy"
    tests: Lives
    scatter: Scatter = "lognormal"
    modulus_MPa: float | None = None
    law: Law | None = None
    prestrain: float = 0.0

    def risk(
        self, energy: float, cycles: float, credibility: float = 0.95, *, group: Group = None
    ) -> Probability:
        """The probability that a specimen fractures within a given life.

        Parameters
        ----------
        energy
            The total energy of a cycle, in MJ/m³.
        cycles
            The life, in cycles.
        credibility
            The level of the one-sided bounds, as a fraction.
        group
            A tested group for each grouping column, as in ``{"lot": "A"}``. By default, a new one.

        Returns
        -------
        Probability
            Its ``mean`` and ``median``, and its ``lower`` and ``upper`` bounds.
        """
        asked = Criterion(cycles, 0.5, credibility)
        logs = self.line.prediction(group).log_probability(checked_energy(energy), asked.cycles)
        return Probability.of(logs[:, 0], asked.credibility)

    def allowable_life(
        self, energy: float, criterion: Criterion | None = None, *, group: Group = None
    ) -> float:
        """The longest life at which an energy meets the required reliability and credibility.

        Parameters
        ----------
        energy
            The total energy of a cycle, in MJ/m³.
        criterion
            Gives the reliability and credibility, by default R99/C95. Its life is not used.
        group
            A tested group for each grouping column, as in ``{"lot": "A"}``. By default, a new one.

        Returns
        -------
        cycles
            At most 1e15.
        """
        return self.line.allowable_life(checked_energy(energy), criterion, group=group)

    def energy_of_strain(self, amplitude: float, mean_strain: float = 0.0) -> float:
        """Compute a strain cycle's energy with the fit's ``law``, after the tests' pre-strain.

        Parameters
        ----------
        amplitude, mean_strain
            Strains as fractions.

        Returns
        -------
        energy
            The total energy of the stable cycle, in MJ/m³.
        """
        if self.law is None:
            raise InputError(
                "The line was fitted to measured energies, so it does not hold for computed ones.",
                "Give the measured energy, or fit with a material.",
            )
        cycle = StableCycles.computed(self.law, amplitude, mean_strain, self.prestrain)
        return float(cycle.energy_MJ_per_m3)

    def energy_of_loop(self, loop_energy: float, max_stress_MPa: float) -> float:
        """The total energy of a measured cycle. The fit must have a ``modulus_MPa``.

        Parameters
        ----------
        loop_energy
            The area of the stress-strain loop, in MJ/m³.
        max_stress_MPa
            The peak stress of the cycle.

        Returns
        -------
        energy
            The loop's area plus the tensile elastic energy, in MJ/m³.
        """
        if self.modulus_MPa is None:
            raise InputError(
                "A measured loop needs a line that was fitted to measured ones, with a modulus.",
                "Give the total energy, or the strains if the fit has a material.",
            )
        return float(total_energy(loop_energy, max_stress_MPa, self.modulus_MPa))

    def conventional(self) -> dict[str, Floats]:
        """Draws of A and B in W = A·(2N)^B, for the average group."""
        exponent = 1 / self.draws["slope"]
        log_reversals = self.line.conventional()["intercept"] + np.log(2)
        return {"coefficient_MJ_per_m3": np.exp(-log_reversals * exponent), "exponent": exponent}

    @cached_property
    def cycles(self) -> StableCycles:
        """The stable cycle of each test."""
        return stable_cycles(self.tests, self.modulus_MPa, self.law, self.prestrain)

    @cached_property
    def line(self) -> LifePosterior:
        """The same fit as Basquin's law in energy. ``line.problem.pymc_model()`` is in PyMC."""
        lives = against(self.tests, self.cycles.energy_MJ_per_m3)
        priors = PriorSet("energy", priors_of(self.draws))
        return LifePosterior(self.draws, Basquin(self.scatter), lives, priors)

    def log_likelihood(self) -> Floats:
        return self.line.log_likelihood()

    def describe(self) -> str:
        return f"life against total energy, {len(self.tests)} specimens"

    @property
    def simulated(self) -> bool:
        return self.tests.simulated

    def stored(self) -> Stored:
        about, arrays = self.tests.stored()
        options = {name: getattr(self, name) for name in ("scatter", "modulus_MPa", "prestrain")}
        law = law_as_dict(self.law) if self.law else None
        return Stored(self.kind, self.draws, {"tests": about, "law": law, **options}, arrays)

    @classmethod
    def restore(cls, stored: Stored) -> Self:
        """Rebuild a saved posterior. To read one from a file, use ``load``.

        Parameters
        ----------
        stored
            The contents of a saved posterior, as ``stored`` gives them.

        Returns
        -------
        posterior
            The fit as it was saved.
        """
        about = dict(stored.description)
        about["tests"] = Lives.restore(about["tests"], stored.arrays)
        about["law"] = about["law"] and law_from_dict(about["law"])
        return cls(stored.draws, **about)


def against(tests: Lives, energy: Floats) -> Lives:
    """The tests with an energy density as their load; 1 MJ/m³ is 1 MPa."""
    return replace(tests, load=energy, kind="stress", mean_strain=None, pre_strain=None, mode=None)


def stable_cycles(
    tests: Lives, modulus: float | None, law: Law | None, prestrain: float
) -> StableCycles:
    require_strain_or_stress(tests.kind, "The energy of a cycle")
    if law is None:
        return StableCycles.measured(tests, modulus)
    if tests.kind != "strain":
        raise InputError("Computing energies needs strain amplitudes.", file=tests.source or None)
    return StableCycles.computed(law, tests.load, tests.mean_strains, prestrain)


def checked_energy(energy: float) -> float:
    if isinstance(energy, str) or not 0 < energy < np.inf:
        raise InputError(f"The energy must be above zero, not {energy}.")
    return energy
