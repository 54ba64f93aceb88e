"""The tables that every fitted model has: priors, parameters and convergence."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from nitinol.priors import Prior
from nitinol.reliability.inference.diagnostics import convergence
from nitinol.reliability.inference.draws import Draws
from nitinol.reliability.rounding import cycles_text
from nitinol.reliability.units import LoadKind, format_load, format_number
from nitinol.studies.layout.blocks import Table


def parameter_value(value: float, prior: Prior, kind: LoadKind, digits: int = 3) -> str:
    """A value of a parameter, with its unit."""
    if prior.quantity == "load":
        return format_load(value, kind, digits)
    if prior.quantity == "cycles":
        return cycles_text(value, digits)
    return format_number(value, digits) + (" µm" if prior.quantity == "length" else "")


def sentence_case(text: str) -> str:
    return text[:1].upper() + text[1:]


def meaning(prior: Prior, kind: LoadKind) -> str:
    """What a parameter is, with the load at which it is stated."""
    return prior.meaning + (f", at {format_load(prior.at_load, kind)}" if prior.at_load else "")


def priors_table(draws: Draws, kind: LoadKind = "strain", caption: str = "Priors") -> Table:
    """Each prior's range, reason and source."""
    rows = [
        (
            f"{meaning(prior, kind)} ({draws.title(name)})",
            prior.family,
            " to ".join(parameter_value(end, prior, kind, 2) for end in prior.interval()),
            prior.reason,
            prior.source,
        )
        for name, prior in draws.priors.items()
    ]
    return Table(caption, ("Parameter", "Family", "90 % range", "Reason", "Source"), rows)


def parameters_table(draws: Draws, kind: LoadKind = "strain") -> Table:
    """Each parameter's posterior beside its prior."""
    rows = []
    for (name, prior), summary in zip(draws.priors.items(), draws.summary().values(), strict=True):
        median, low, high = (
            parameter_value(summary[key], prior, kind) for key in ("median", "q05", "q95")
        )
        before = " to ".join(parameter_value(end, prior, kind, 2) for end in prior.interval())
        stated = f" at {format_load(prior.at_load, kind)}" if prior.at_load else ""
        rows.append((sentence_case(draws.title(name)) + stated, median, f"{low} to {high}", before))
    columns = ("Parameter", "Median", "90 % credible interval", "90 % prior range")
    return Table("Posterior of the parameters", columns, rows)


def sampler_table(draws: Draws, derived: Mapping[str, NDArray[np.float64]] | None = None) -> Table:
    """The settings, and convergence for the parameters and for answers computed in each draw."""
    run, settings = draws.diagnostics, draws.diagnostics.sampling
    checked = {"Worst of all parameters": run} | {
        name: convergence([draws.by_chain(values)])
        for name, values in (derived or {}).items()
        if np.ptp(values) > 0
    }
    adaptation = f"{settings.tune} particles, seed {settings.seed}"
    if run.sampler.startswith("NUTS"):
        adaptation = (
            f"{settings.tune} tuning steps, target acceptance {settings.target_accept:g}, "
            f"seed {settings.seed}, {run.divergences} divergent steps"
        )
    cost = (
        f" It took {run.evaluations:,} evaluations of a budget of {run.budget:,}."
        if run.budget
        else ""
    )
    caption = (
        f"Convergence of {run.sampler}: {settings.chains} independent runs of {settings.draws} "
        f"draws, {adaptation}{', after a more careful retry' if run.retried else ''}.{cost} "
        "A fit passes with R-hat at most 1.01 and effective sample sizes (ESS) of at least 400"
    )
    rows = [
        (name, f"{c.r_hat:.3f}", f"{c.ess_bulk:.0f}", f"{c.ess_tail:.0f}")
        for name, c in checked.items()
    ]
    return Table(caption, ("Quantity", "R-hat", "Bulk ESS", "Tail ESS"), rows)
