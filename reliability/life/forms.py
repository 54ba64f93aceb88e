"""Other forms of the model, fitted to the same lives and compared by leave-one-out prediction."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Protocol, TypeVar

from nitinol.priors import PriorSet
from nitinol.reliability.findings import Finding
from nitinol.reliability.inference.diagnostics import Sampling
from nitinol.reliability.inference.loo import Ranking, rank
from nitinol.reliability.inference.posterior import Posterior
from nitinol.reliability.life.laws import LifeModel
from nitinol.reliability.life.posterior import LifePosterior
from nitinol.reliability.life.prior_choice import choose_priors

P = TypeVar("P", bound=Posterior)
# Below this, a difference in expected log density means little whatever its standard error.
_SMALLEST_TELLING_DIFFERENCE = 4.0
_NAMED_CHOICES = {
    "tail": ("gumbel", "gev"),
    "scatter": ("lognormal", "weibull"),
    "transition": ("logistic", "normal"),
}


class Refits(Protocol):
    """How further fits are sampled, and where they are kept. A study saves each by its name."""

    @property
    def sampling(self) -> Sampling: ...

    def posterior(self, name: str, kind: type[P], fit: Callable[[], P]) -> P: ...


@dataclass(frozen=True)
class Unsaved:
    sampling: Sampling

    def posterior(self, name: str, kind: type[P], fit: Callable[[], P]) -> P:
        return fit()


def side_sampling(main: Sampling) -> Sampling:
    """Half the effort, for fits that only show how the answer moves."""
    return replace(main, draws=max(main.draws // 2, 20), tune=max(main.tune * 3 // 5, 20))


def variants(model: LifeModel, options: Iterable[str] = _NAMED_CHOICES) -> list[LifeModel]:
    """The same law with each other named choice, one option at a time."""
    changes: list[dict[str, Any]] = [
        {option: choice}
        for option in dict.fromkeys(options)
        for choice in _NAMED_CHOICES[option]
        if getattr(model, option, choice) != choice
    ]
    return [replace(model, **change) for change in changes]


def fit_forms(
    main: LifePosterior, models: Iterable[LifeModel], refits: Refits
) -> dict[str, LifePosterior]:
    """Each model's posterior by its label. Priors that it shares with the main fit carry over."""

    def refit(model: LifeModel) -> LifePosterior:
        sampling = side_sampling(refits.sampling)
        if type(model) is type(main.model):
            return main.refit(sampling, model=model)
        named = main.priors.name if main.priors.name in ("nitinol", "weak") else None
        own = choose_priors(model, main.lives, named, earlier=main.earlier)
        shared = {name: main.priors.priors.get(name, p) for name, p in own.priors.items()}
        priors = PriorSet(own.name, shared)
        other = LifePosterior(main.draws, model, main.lives, priors, earlier=main.earlier)
        return other.refit(sampling)

    labelled = {model.label_beside(main.model): model for model in models}
    return {
        label: refits.posterior(
            "form-" + "-".join(re.findall(r"\w+", label.lower())),
            type(main) if type(model) is type(main.model) else LifePosterior,
            partial(refit, model),
        )
        for label, model in labelled.items()
    }


def compare(main: LifePosterior, forms: Mapping[str, LifePosterior]) -> list[Ranking]:
    """The main fit and those others whose sampler converged, best first."""
    sound = {name: form for name, form in forms.items() if not form.draws.diagnostics.failed}
    fits = {main.model.label: main} | sound
    return (
        rank({name: posterior.leave_one_out for name, posterior in fits.items()}) if sound else []
    )


def clearly_worse(ranking: Ranking) -> bool:
    """Whether the tests speak against a model, beside the best one."""
    return -ranking.difference > max(_SMALLEST_TELLING_DIFFERENCE, 3 * ranking.difference_se)


def comparison_findings(
    main: LifePosterior, forms: Mapping[str, LifePosterior], rankings: list[Ranking]
) -> list[Finding]:
    findings = [
        Finding("comparison-failed", "note", f"The {name} fit did not converge and is left out.")
        for name, form in forms.items()
        if form.draws.diagnostics.failed
    ]
    if any(r.model == main.model.label and clearly_worse(r) for r in rankings):
        message = f"The {rankings[0].model} model predicts these tests clearly better."
        findings.append(Finding("better-model", "warning", message))
    return findings
