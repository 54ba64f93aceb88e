"""Simulated metallography and fatigue tests, inclusion by inclusion.

Nothing here uses the likelihood's quadrature, so recovery from these data tests it.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from nitinol.priors import superelastic_nitinol
from nitinol.reliability.data.inclusions.inclusions import Inclusions
from nitinol.reliability.data.lives.lives import Lives
from nitinol.reliability.inclusions.law import SizeLaw
from nitinol.reliability.inference.roots import crossing
from nitinol.reliability.inference.values import Values
from nitinol.reliability.joint.hazard import smallest_counted
from nitinol.reliability.joint.model import Joint
from nitinol.reliability.life.modes import FirstOf
from nitinol.reliability.life.prediction import LONGEST_LIFE, Prediction
from nitinol.reliability.life.simulation import first_fractures, known_values, observe

Floats = NDArray[np.float64]
_SIZE_CLASSES = 400
_LARGEST_DRAWN_SINGLY = 200


@dataclass(frozen=True, eq=False)
class TrueMelt:
    """A melt whose parameters are known. Lives are stated as the ``nitinol`` priors state them."""

    model: Joint
    parameters: Mapping[str, float]
    name: str = ""

    @property
    def values(self) -> Values:
        priors = self.model.revise_priors(superelastic_nitinol())
        return known_values(self.model, self.parameters, priors)

    def risk(self, load: float, cycles: float) -> float:
        """The true probability of fracture."""
        return math.exp(Prediction(self.model, self.values).log_probability(load, cycles).item())

    def metallography(self, fields: int, rng: np.random.Generator) -> Inclusions:
        """The largest inclusion of each of so many fields of the control size."""
        sizes = SizeLaw.of(self.values).characteristic_size(rng.gumbel(size=fields))[0]
        return Inclusions(
            np.maximum(sizes, 1e-3),
            np.arange(fields),
            np.full(fields, self.model.control_size),
            melts=(self.name,) * fields if self.name else (),
            simulated=True,
            source="simulation",
        )

    def lives(self, loads: ArrayLike, runout: float, rng: np.random.Generator) -> Lives:
        """One specimen at each load, with the origin of every fracture measured."""
        load = np.asarray(loads, dtype=float)
        early, late = self.model.modes(self.values, np.log(load))
        largest, weakest, log_equivalent = np.array([self._specimen(rng) for _ in load]).T
        reach = 0.0, math.log(10 * LONGEST_LIFE)
        late_life = np.exp(crossing(lambda n: log_equivalent - late.log_critical_size(n), *reach))
        early_life = first_fractures(FirstOf(early.ops, [early]), len(load), rng)[0]
        groups = {"melt": (self.name,) * len(load)} if self.name else {}
        plan = Lives(load, np.full(len(load), runout), np.full(len(load), np.inf), groups=groups)
        lives = observe(np.minimum(early_life, late_life.ravel()), plan)
        origins = np.where(early_life < late_life.ravel(), largest, weakest)
        return replace(lives, measured={"origin_size": np.where(lives.fractured, origins, np.nan)})

    def _specimen(self, rng: np.random.Generator) -> tuple[float, float, float]:
        """Its largest inclusion, its weakest, and ln of the size that the weakest acts as."""
        from scipy.special import ndtri

        law, model = SizeLaw.of(self.values), self.model
        log_fields = math.log(model.size_at_risk / model.control_size)
        total = law.count(smallest_counted(law, model.smallest_size_um), log_fields).item()
        # Ranked by size, inclusions arrive at unit rate. The many small ones are drawn in narrow
        # classes, of which only the weakest member matters.
        ranks = np.cumsum(rng.exponential(size=_LARGEST_DRAWN_SINGLY))
        edges = np.geomspace(ranks[-1], max(total, ranks[-1]), _SIZE_CLASSES + 1)
        ranks = np.concatenate([ranks, np.sqrt(edges[1:] * edges[:-1])])
        tails = rng.exponential(size=_SIZE_CLASSES) / np.maximum(np.diff(edges), 1e-300)
        tails = np.concatenate([rng.random(_LARGEST_DRAWN_SINGLY), np.minimum(tails, 1.0)])
        sizes = np.maximum(law.characteristic_size(log_fields - np.log(ranks))[0], 1e-9)
        scatter = self.parameters["inclusion_strength_scatter"] / self.parameters["size_exponent"]
        acting = np.where(ranks <= total, np.log(sizes) - scatter * ndtri(tails), -np.inf)
        return sizes[0], sizes[acting.argmax()], acting.max()


def pooled(parts: list[Lives]) -> Lives:
    """Several melts' simulated lives as one programme."""
    columns: dict[str, Any] = {
        name: np.concatenate([getattr(part, name) for part in parts])
        for name in ("load", "intact_at", "broken_at")
    }
    origins = np.concatenate([part.measured["origin_size"] for part in parts])
    return replace(
        parts[0],
        **columns,
        groups={"melt": tuple(melt for part in parts for melt in part.groups["melt"])},
        measured={"origin_size": origins},
    )
