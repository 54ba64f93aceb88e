"""Calibrated MultiStage Fatigue, and the lives that it predicts."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from nitinol.mechanics import quantities as check
from nitinol.mechanics.multistage import Material
from nitinol.reliability.data.lives.lives import Lives
from nitinol.reliability.errors import InputError
from nitinol.reliability.inference.caution import cautious
from nitinol.reliability.inference.diagnostics import Sampling
from nitinol.reliability.inference.draws import Draws
from nitinol.reliability.inference.posterior import Posterior
from nitinol.reliability.inference.prior_choice import priors_of
from nitinol.reliability.inference.problem import Problem
from nitinol.reliability.inference.storage import Stored
from nitinol.reliability.inference.values import Values
from nitinol.reliability.life.held_out import HeldOut
from nitinol.reliability.life.prediction import Prediction
from nitinol.reliability.life.specimens import Specimens
from nitinol.reliability.multistage.conditions import condition_named
from nitinol.reliability.multistage.model import Multistage, waves
from nitinol.reliability.units import format_load, parse_load

Floats = NDArray[np.float64]
# Few tests leave two explanations, a threshold just under them or a steep curve far above one.
# The bend between the two needs short steps, and long chains to cross it often.
_TARGET_ACCEPT, _CHAIN_FACTOR = 0.98, 2


@dataclass(frozen=True)
class Loading:
    """One material condition under one cycle. ``MultistageFit.loading`` makes it."""

    condition: str
    strain_amplitude: float
    stress_range_MPa: float
    strain_ratio: float


@dataclass(frozen=True, eq=False, repr=False)
class MultistageFit(Posterior):
    """``materials`` may hold conditions that were not tested; those get a new discrepancy."""

    kind = "msf"
    model: Multistage
    tests: Lives
    materials: Mapping[str, Material]

    def loading(
        self,
        condition: str,
        strain_amplitude: float | str,
        stress_range_MPa: float | None = None,
        strain_ratio: float | None = None,
    ) -> Loading:
        """Describe a design: one material condition under one cycle.

        Parameters
        ----------
        condition
            The name of one of the ``materials``.
        strain_amplitude
            A fraction, or text such as ``"0.45%"``.
        stress_range_MPa
            By default it is interpolated between the tests of that condition.
        strain_ratio
            The minimum strain over the maximum. By default, the median of all the tests.

        Returns
        -------
        Loading
            The design, as the other methods take it.
        """
        name = condition_named(condition, self.materials)
        amplitude = parse_load(strain_amplitude, "strain")
        usual = np.median(self.tests.measured["strain_ratio"])
        ratio = check.below("strain_ratio", usual if strain_ratio is None else strain_ratio, 1)
        if stress_range_MPa is None:
            stress_range_MPa = self._tested_stress(name, amplitude)
        stress = check.positive("stress_range_MPa", stress_range_MPa)
        return Loading(name, amplitude, float(stress), float(ratio))

    def prediction(self, loading: Loading, draws: Any = slice(None)) -> Prediction:
        """The distribution of life under a loading, in each posterior draw.

        Parameters
        ----------
        loading
            The material condition and its cycle, from ``loading``.
        draws
            The posterior draws to use, as a slice or as indices. By default, all.

        Returns
        -------
        Prediction
            It gives probabilities of fracture and lives, with a first axis of draws.
        """
        return Prediction(self.model, self.values(loading, draws))

    def values(self, loading: Loading, draws: Any = slice(None)) -> Values:
        """The inputs of the model's formulas under a loading.

        Parameters
        ----------
        loading
            The material condition and its cycle, from ``loading``.
        draws
            The posterior draws to use, as a slice or as indices. By default, all.

        Returns
        -------
        Values
            The parameters, the material's properties and the cycle, by name.
        """
        tested = loading.condition in self.conditions
        levels = self.draws.levels_of({"condition": loading.condition} if tested else None)
        cycle = {
            "stress_range": loading.stress_range_MPa,
            "strain_ratio": loading.strain_ratio,
            "waves": waves(loading.strain_amplitude),
        }
        given = self.model.constants() | vars(self.materials[loading.condition]) | cycle
        return self.draws.values.pick(draws).in_groups(levels).given(given)

    def rows_of(self, condition: str) -> NDArray[np.bool_]:
        """Find the tests of one material condition.

        Parameters
        ----------
        condition
            Its name, spelled as in ``conditions``.

        Returns
        -------
        mask
            True or false for each test.
        """
        return np.array([label == condition for label in self.tests.groups["condition"]])

    def predict_without(self, condition: str, sampling: Sampling) -> tuple[HeldOut, Draws]:
        """Predict one condition's lives from a new calibration on the other conditions.

        Parameters
        ----------
        condition
            The tested condition to leave out.
        sampling
            The sampler's settings.

        Returns
        -------
        held_out
            The predictions for that condition's specimens.
        draws
            The posterior draws of the new calibration.
        """
        rows = self.rows_of(condition_named(condition, self.conditions))
        if rows.all():
            raise InputError("With one tested condition there is none to calibrate on.")
        others = self.tests.select(~rows)
        model = Multistage.centred_on(others, self.model.driving_strain)
        priors = self.problem.priors
        draws = sample_carefully(model.problem(others, priors), sampling)
        return HeldOut.of(Specimens(model, self.tests.select(rows), priors, draws), False), draws

    @property
    def conditions(self) -> tuple[str, ...]:
        """The conditions that the model was calibrated on."""
        return self.draws.groups["condition"]

    @cached_property
    def problem(self) -> Problem:
        """The likelihood, priors and data. ``problem.pymc_model()`` is the model in PyMC."""
        return self.model.problem(self.tests, priors_of(self.draws))

    @cached_property
    def held_out(self) -> HeldOut:
        """Each life as predicted from the other specimens."""
        return HeldOut.of(self.specimens, True)

    @cached_property
    def specimens(self) -> Specimens:
        """What the posterior says of each tested specimen."""
        return Specimens(self.model, self.tests, self.problem.priors, self.draws)

    def log_likelihood(self) -> Floats:
        return self.specimens.every_log_likelihood

    def describe(self) -> str:
        return f"MultiStage Fatigue, {len(self.tests)} specimens of {', '.join(self.conditions)}"

    @property
    def simulated(self) -> bool:
        return self.tests.simulated

    def stored(self) -> Stored:
        about, arrays = self.tests.stored()
        materials = {
            name: {key: float(value) for key, value in vars(material).items()}
            for name, material in self.materials.items()
        }
        description = {"options": self.model.options(), "tests": about, "materials": materials}
        return Stored(self.kind, self.draws, description, arrays)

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
        about = stored.description
        materials = {name: Material(**written) for name, written in about["materials"].items()}
        tests = Lives.restore(about["tests"], stored.arrays)
        return cls(stored.draws, Multistage(**about["options"]), tests, materials)

    def _tested_stress(self, condition: str, amplitude: float) -> float:
        own = self.tests.select(self.rows_of(condition))
        if not len(own) or not own.load.min() <= amplitude <= own.load.max():
            raise InputError(
                f"No tests of '{condition}' show its stress at {format_load(amplitude, 'strain')}.",
                "Give the stress range.",
            )
        columns = (own.load, own.measured["stress_range"])
        strains, stresses = ([c[rows].mean() for rows in own.load_levels()] for c in columns)
        return float(np.interp(amplitude, strains, stresses))


def sample_carefully(problem: Problem, sampling: Sampling | None) -> Draws:
    from nitinol.reliability.inference.sampling import sample

    return sample(problem, cautious(sampling, _TARGET_ACCEPT, _CHAIN_FACTOR))
