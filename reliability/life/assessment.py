"""Findings on answers: how far they reach beyond the tests, and whether they rest on the priors."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.criterion import Criterion
from nitinol.reliability.findings import Finding, Severity
from nitinol.reliability.inference.summaries import prior_shares
from nitinol.reliability.life.likelihood import MEAN_STRAIN_RESOLUTION
from nitinol.reliability.life.posterior import Allowable, Group, LifePosterior, Risk
from nitinol.reliability.life.prediction import Prediction
from nitinol.reliability.units import format_load, format_number

Floats = NDArray[np.float64]
MODE_WORDS = {"low_cycle": "low-cycle", "high_cycle": "ultra-high-cycle", "fatigue": "fatigue"}
PRIOR_DOMINATES = 0.5
_FURTHEST_LIFE_RATIO = 10
_FEWEST_FRACTURES = 2
_DECIDING_SHARE = 0.25
_FEWEST_MEAN_DRAWS = 20
# A test far below the allowable load would have survived anyway, so it shows no long life.
_TELLING_LOAD = 0.8
_LOAD_TOLERANCE = 1.02


@dataclass(frozen=True, eq=False)
class Assessment:
    """The standing of answers to one criterion, for one population."""

    posterior: LifePosterior
    criterion: Criterion
    group: Group = None
    mean_strain: float | None = None

    def findings(self, risks: Sequence[Risk] = (), design: Risk | None = None) -> list[Finding]:
        """For the allowable load, these risks and the risk at the design load."""
        listed = [*risks, design] if design and design not in risks else risks
        findings = [*self._priors(listed, design), *self._precision(listed, design)]
        load = design.load if design else self.allowable.load
        findings += self.posterior.own_answer_findings(self.group, load, self.criterion.cycles)
        if len(self.posterior.lives):
            findings += [*self._life(), *self._modes(), *self._mean_strain(), *self._loads(listed)]
            findings += self._probability(listed)
        return findings

    @cached_property
    def prediction(self) -> Prediction:
        return self.posterior.prediction(self.group, self.mean_strain)

    @cached_property
    def log_strengths(self) -> Floats:
        """In each draw, the log load at which the risk reaches the criterion's limit."""
        return self.prediction.log_strength(self.criterion.cycles, self.criterion.limit)

    @cached_property
    def allowable(self) -> Allowable:
        return Allowable.of(self.log_strengths, self.criterion)

    @cached_property
    def longest_test(self) -> float:
        """The longest life that was seen at a load near the allowable or above it."""
        lives = self.posterior.lives
        telling = lives.load >= min(_TELLING_LOAD * (self.allowable.load or 0), lives.load.max())
        return float(lives.cycles[telling].max())

    @property
    def smallest_shown(self) -> float:
        """The bound that all the specimens would give by count alone, had none of them broken."""
        return float(1 - (1 - self.criterion.credibility) ** (1 / len(self.posterior.lives)))

    @cached_property
    def fractures_by_mode(self) -> dict[str, float]:
        """The expected number of the observed fractures that each mode caused."""
        return {m: float(np.nansum(p)) for m, p in self.posterior.probable_modes().items()}

    def _load(self, load: float) -> str:
        return format_load(load, self.posterior.lives.kind)

    def _dominant_prior(self, answer: Floats) -> str | None:
        shares, lives = prior_shares(self.posterior.draws, answer), self.posterior.lives
        # Runouts only cut a prior short: that narrows it, but what is left is still its shape.
        runouts_alone = len(lives) and not lives.fractured.any()
        if sum(shares.values()) <= (0 if runouts_alone else PRIOR_DOMINATES):
            return None
        return self.posterior.draws.label(max(shares, key=shares.__getitem__))

    def _priors(self, risks: Sequence[Risk], design: Risk | None) -> Iterator[Finding]:
        """A load far below a well-known allowable is safe, however little its own risk is known."""
        of_allowable = self._dominant_prior(self.log_strengths)
        logs = {r.load: self.prediction.log_probability(r.load, r.cycles)[:, 0] for r in risks}
        of_risks = {
            risk.load: prior
            for risk in risks
            if risk.lower < 0.5 and (prior := self._dominant_prior(logs[risk.load]))
        }
        answers = ["the allowable load"] * bool(of_allowable)
        answers += [f"the risk at {', '.join(map(self._load, of_risks))}"] * bool(of_risks)
        if answers:
            decides = of_allowable and (design is None or design.load in of_risks)
            names = dict.fromkeys(filter(None, [of_allowable, *of_risks.values()]))
            yield Finding(
                "rests-on-prior",
                "critical" if decides else "warning",
                f"More of {' and '.join(answers)} comes from the priors than from the tests, "
                f"above all from the prior of {', '.join(names)}.",
                "Test nearer to the load and life in question.",
            )

    def _life(self) -> Iterator[Finding]:
        ratio = self.criterion.cycles / self.longest_test
        if ratio > 1:
            yield Finding(
                "beyond-tested-life",
                "critical" if ratio > _FURTHEST_LIFE_RATIO else "warning",
                f"{format_number(self.criterion.cycles)} cycles is {format_number(ratio, 2)} times "
                f"the longest test at a telling load ({format_number(self.longest_test)} cycles). "
                "The tests cannot show a way of breaking that starts later.",
                "Run specimens to the full life.",
            )

    def _modes(self) -> Iterator[Finding]:
        if len(self.fractures_by_mode) < 2 or not self.posterior.lives.fractured.any():
            return
        cycles, load = self.criterion.cycles, self.allowable.load
        shares = self.prediction.mode_shares(load, cycles) if load else {}
        for mode, count in self.fractures_by_mode.items():
            unseen = mode == "high_cycle" and cycles > self.longest_test
            if count < _FEWEST_FRACTURES and (unseen or shares.get(mode, 1) > _DECIDING_SHARE):
                yield Finding(
                    "rests-on-prior",
                    "critical",
                    f"About {count:.0f} of the fractures can be put down to the {MODE_WORDS[mode]} "
                    "mode, which may decide the answer. Its life, slope and scatter therefore "
                    "rest on their priors.",
                    "Test where that mode breaks specimens.",
                )

    def _mean_strain(self) -> Iterator[Finding]:
        tested, asked = self.posterior.lives.mean_strains, self.prediction.mean_strain
        if abs(asked - np.clip(asked, tested.min(), tested.max())) > MEAN_STRAIN_RESOLUTION:
            ends = dict.fromkeys(format_load(end, "strain") for end in (tested.min(), tested.max()))
            yield Finding(
                "beyond-tested-mean-strain",
                "critical",
                f"The answer is for a mean strain of {format_load(asked, 'strain')}, but the tests "
                f"ran at {' to '.join(ends)}. They say nothing of its effect there.",
                "Test at that mean strain.",
            )

    def _loads(self, risks: Sequence[Risk]) -> Iterator[Finding]:
        tested = self.posterior.lives.load
        low, high = float(tested.min()), float(tested.max())
        loads = {self._load(risk.load): risk.load for risk in risks}
        if self.allowable.load:
            loads["the allowable load"] = self.allowable.load
        inside = (low / _LOAD_TOLERANCE, high * _LOAD_TOLERANCE)
        if outside := [name for name, load in loads.items() if not inside[0] <= load <= inside[1]]:
            yield Finding(
                "beyond-tested-load",
                "warning",
                f"The tests ran from {self._load(low)} to {self._load(high)}. Outside that, at "
                f"{', '.join(outside)}, the answer rests on the shape of the model.",
                "Add a test level there.",
            )

    def _probability(self, risks: Sequence[Risk]) -> Iterator[Finding]:
        smallest = min([self.criterion.limit, *(risk.upper for risk in risks)])
        if smallest < self.smallest_shown:
            severity: Severity = "warning" if self.criterion.limit < self.smallest_shown else "note"
            yield Finding(
                "beyond-tested-probability",
                severity,
                f"By count alone, {len(self.posterior.lives)} specimens can show no probability "
                f"below {format_number(self.smallest_shown, 2)}. Smaller ones rest on the assumed "
                "shape of the scatter.",
                "See how the answer moves with the model's form.",
            )

    def _precision(self, risks: Sequence[Risk], design: Risk | None) -> Iterator[Finding]:
        if few := [self._load(r.load) for r in risks if r.mean_draws < _FEWEST_MEAN_DRAWS]:
            message = f"A handful of draws carry the mean risk at {', '.join(few)}."
            yield Finding("few-draws-carry-mean", "note", message, "Rely on the upper bound there.")
        if design and design.upper <= self.criterion.limit < design.mean:
            message = (
                "The bound meets the limit but the mean risk does not: in a few per cent of the "
                "posterior, fracture is likely."
            )
            yield Finding("mean-above-limit", "warning", message, "Add margin, or test more.")
        if design and abs(design.upper - self.criterion.limit) < 2 * design.upper_mc_error:
            message = "The bound is within Monte Carlo error of the limit: the verdict may flip."
            yield Finding("close-call", "warning", message, "Ask for more draws.")
