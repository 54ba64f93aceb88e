"""A prior on one parameter, with the grounds for it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from statistics import NormalDist
from typing import Literal

Family = Literal["lognormal", "normal", "half-normal"]
Quantity = Literal["number", "cycles", "load", "length"]


@dataclass(frozen=True)
class Prior:
    """What is believed about a parameter before the tests.

    Parameters
    ----------
    centre, width
        A lognormal prior has the median ``centre`` (negative for a negative parameter), and
        ``width`` is the standard deviation of its log. A normal one has that mean and standard
        deviation. A half-normal one has the scale ``width``, and a ``centre`` of 0.
    meaning, reason, source
        For the report: what the parameter is, why it has this prior, and on whose authority.
    family
        "lognormal", "normal" or "half-normal".
    quantity
        What the parameter measures: a plain "number", "cycles", a "load" in the unit of the tests'
        loads, or a "length" in µm.
    at_load
        The load at which a life is stated.
    """

    centre: float
    width: float
    meaning: str
    reason: str
    source: str
    family: Family = "lognormal"
    quantity: Quantity = "number"
    at_load: float | None = None

    def __post_init__(self) -> None:
        if not (math.isfinite(self.centre) and 0 < self.width < math.inf):
            raise ValueError("A prior needs a finite centre and a finite width above zero.")
        if self.family == "lognormal" and self.centre == 0:
            raise ValueError("A lognormal prior cannot have a median of zero.")

    @property
    def sign(self) -> int:
        """The parameter's sign where it is sampled as a logarithm, and otherwise 0."""
        return 0 if self.family == "normal" else -1 if self.centre < 0 else 1

    @property
    def location(self) -> float:
        """A typical value on the scale on which the parameter is sampled."""
        if self.family == "half-normal":
            return math.log(self.width / 2)
        return self.centre if self.family == "normal" else math.log(abs(self.centre))

    def interval(self, probability: float = 0.9) -> tuple[float, float]:
        """The central interval of the prior.

        Parameters
        ----------
        probability
            The share of the prior that the interval holds, between 0 and 1.

        Returns
        -------
        low, high
            Its ends, in the parameter's unit.
        """
        z = NormalDist().inv_cdf
        if self.family == "half-normal":
            return self.width * z(0.75 - probability / 4), self.width * z(0.75 + probability / 4)
        reach = self.width * z(0.5 + probability / 2)
        if self.family == "normal":
            return self.centre - reach, self.centre + reach
        low, high = sorted((self.centre * math.exp(-reach), self.centre * math.exp(reach)))
        return low, high

    def between(
        self, low: float, high: float, probability: float = 0.9, reason: str = ""
    ) -> "Prior":
        """The prior of someone who is this sure that the parameter lies between two values.

        Parameters
        ----------
        low, high
            The ends of the central interval, in the parameter's unit. Unless the prior is normal,
            both must have the parameter's sign.
        probability
            The share of the prior that lies between them.
        reason
            Why, for the report.

        Returns
        -------
        Prior
            A new prior for the same parameter: normal if this one is, and otherwise lognormal.

        Examples
        --------
        The median is the geometric mean of the ends, and the width is ln(100)/(2 × 1.645).

        >>> life = Prior(1e6, 3.5, "Median life", "Little is known.", "Engineering judgement")
        >>> stated = life.between(1e4, 1e6, reason="Earlier lots lasted this long.")
        >>> round(stated.centre), round(stated.width, 2)
        (100000, 1.4)
        """
        if not low < high:
            raise ValueError("The lower end must be below the upper end.")
        span = 2 * NormalDist().inv_cdf(0.5 + probability / 2)
        stated = replace(self, reason=reason or "No reason was given.", source="Stated by the user")
        if self.family == "normal":
            return replace(stated, centre=(low + high) / 2, width=(high - low) / span)
        if min(self.sign * low, self.sign * high) <= 0:
            raise ValueError(f"Both ends must be {'above' if self.sign > 0 else 'below'} zero.")
        centre = self.sign * math.sqrt(low * high)
        return replace(
            stated, family="lognormal", centre=centre, width=abs(math.log(high / low)) / span
        )


@dataclass(frozen=True)
class PriorSet:
    """The priors of one model's parameters, under the name of the set they come from.

    Parameters
    ----------
    name
        The set's name, such as "nitinol" or "weak".
    priors
        Each parameter's prior, by the parameter's name.
    """

    name: str
    priors: Mapping[str, Prior]


JUDGEMENT = "Engineering judgement"


def group_scatter(scale: float, of: str, reason: str) -> Prior:
    """A prior on the standard deviation of a parameter's log between lots or laboratories."""
    meaning = f"Scatter of {of} between groups (standard deviation of its log)"
    return Prior(0.0, scale, meaning, reason, JUDGEMENT, "half-normal")
