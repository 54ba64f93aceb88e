"""The joint model fitted to metallography and lives."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.criterion import Criterion
from nitinol.reliability.data.inclusions.inclusions import Measure
from nitinol.reliability.inclusions.extremes import Extremes
from nitinol.reliability.inclusions.posterior import InclusionPosterior
from nitinol.reliability.inference.caution import cautious
from nitinol.reliability.inference.diagnostics import Sampling
from nitinol.reliability.inference.draws import Group
from nitinol.reliability.inference.problem import Problem
from nitinol.reliability.inference.storage import Stored
from nitinol.reliability.joint.cleanliness import Cleanliness, required_cleanliness
from nitinol.reliability.joint.likelihood import joint_problem
from nitinol.reliability.joint.model import Joint
from nitinol.reliability.life.fitted import restore_lives_and_priors
from nitinol.reliability.life.posterior import LifePosterior
from nitinol.reliability.life.question import Strain
from nitinol.reliability.units import parse_load


@dataclass(frozen=True, eq=False, repr=False)
class JointFit(LifePosterior):
    """A life posterior whose groups include melts that have metallography and no lives.

    ``hardness_HV`` holds the melts whose hardness is known; the others have the model's.
    """

    kind = "joint"
    model: Joint
    extremes: Extremes
    hardness_HV: Mapping[str, float]

    @property
    def size_at_risk(self) -> float:
        """The mm² or mm³ to which predictions refer. The hazard of mode 2 is proportional to it."""
        return self.model.size_at_risk

    @property
    def measure(self) -> Measure:
        """Whether inclusions, and so sizes at risk, are counted by area or by volume."""
        return self.extremes.inclusions.measure

    @property
    def inclusions(self) -> InclusionPosterior:
        """The inclusions' sizes, as the lives and fracture origins have updated them."""
        return InclusionPosterior(self.draws, self.extremes)

    @property
    def tested_melts(self) -> tuple[str, ...]:
        """The melts that have lives."""
        return next(iter(self.lives.levels.values()), ())

    def melt_of(self, group: Group) -> str | None:
        """The melt that a question concerns.

        Parameters
        ----------
        group
            The groups that the question names.

        Returns
        -------
        melt
            Its name. None for a new melt, or if the fit has no groups.
        """
        if not self.draws.groups:
            return None
        melts = (*next(iter(self.draws.groups.values())), None)
        return melts[int(self.draws.levels_of(group)[0][0])]

    def constants(self, group: Group = None) -> dict[str, Any]:
        """The fixed numbers that the model's formulas read, with one melt's hardness.

        Parameters
        ----------
        group
            Names the melt. By default, a new one.

        Returns
        -------
        constants
            The numbers by name.
        """
        hardness = self.hardness_HV.get(self.melt_of(group) or "", self.model.hardness_HV)
        return super().constants() | {"hardness": hardness}

    def required_cleanliness(
        self,
        load: float | str,
        criterion: Criterion | None = None,
        *,
        group: Group = None,
        mean_strain: Strain = None,
        pre_strain: Strain = None,
    ) -> Cleanliness:
        """How small the inclusions must be for a load to meet the criterion, all else unchanged.

        Parameters
        ----------
        load
            The amplitude: strain as a fraction, stress in MPa, or text such as ``"0.45%"``.
        criterion
            The acceptance criterion. By default, R99/C95 at 4e8 cycles.
        group, mean_strain, pre_strain
            As in ``risk``.

        Returns
        -------
        Cleanliness
            Its ``largest_um`` is the limit, in µm, on the root-area that is exceeded once on
            average in the size at risk, or in the control size if that is larger. It is None if
            low-cycle fracture alone fails the criterion.
        """
        amplitude = parse_load(load, self.lives.kind)
        prediction = self.prediction(group, mean_strain, pre_strain=pre_strain)
        return required_cleanliness(prediction, amplitude, criterion or Criterion())

    def log_likelihood(self) -> NDArray[np.float64]:
        """The log-likelihood of the lives with their origins, or else of the metallography."""
        return super().log_likelihood() if len(self.lives) else self.inclusions.log_likelihood()

    @property
    def simulated(self) -> bool:
        return self.lives.simulated or self.extremes.inclusions.simulated

    def refit(self, sampling: Sampling, **changes: Any) -> Self:
        """Fit again with some of the inputs changed, and with chains twice as long.

        Parameters
        ----------
        sampling
            The sampler's settings, before the number of draws is doubled.
        **changes
            Another ``model``, or other ``lives`` or ``priors``.

        Returns
        -------
        posterior
            The new fit, without ``exclusions``.
        """
        # With so many unknowns, short chains often just miss on R-hat, and a retry costs far more.
        longer = cautious(sampling, sampling.target_accept, chain_factor=2)
        return super().refit(longer, **changes)

    @cached_property
    def problem(self) -> Problem:
        priors, levels = self.priors.priors, self.draws.groups
        return joint_problem(self.model, self.lives, self.extremes, priors, levels)

    def stored(self) -> Stored:
        life, (about, arrays) = super().stored(), self.extremes.stored()
        description = {**life.description, **about, "hardness_HV": self.hardness_HV}
        return replace(life, description=description, arrays={**life.arrays, **arrays})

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
        return cls(
            stored.draws,
            Joint(**about["options"]),
            *restore_lives_and_priors(stored),
            Extremes.restore(about, stored.arrays),
            about["hardness_HV"],
            exclusions=cls.restore_exclusions(stored),
        )
