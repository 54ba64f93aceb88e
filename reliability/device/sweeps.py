"""The margin against load, size, horizon, lot and design."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from nitinol.reliability.criterion import Criterion
from nitinol.reliability.device.device import Device, require_positive
from nitinol.reliability.device.estimates import DeviceEstimates
from nitinol.reliability.device.safety_factor import safety_factor
from nitinol.reliability.device.weakest_link import WeakestLink
from nitinol.reliability.errors import InputError
from nitinol.reliability.jobs.running import run_jobs
from nitinol.reliability.life.fitted import LifeFit
from nitinol.reliability.rounding import cycles_text
from nitinol.reliability.units import format_number

_MOST_LOTS = 50
SWEEP_TITLES = {
    "scale": "Load scale",
    "size": "Size factor",
    "cycles": "Cycles",
    "lot": "Lot",
    "design": "Design",
}


@dataclass(frozen=True)
class Swept:
    """One device of a sweep over ``scale``, ``size``, ``cycles``, ``lot`` or ``design``."""

    over: str
    value: float | str
    median: float
    upper: float
    safety_factor: float | None
    within_limit: bool

    @property
    def label(self) -> str:
        written = cycles_text if self.over == "cycles" else format_number
        return self.value if isinstance(self.value, str) else written(self.value)


@dataclass(frozen=True, eq=False)
class Changes:
    """``scale`` and ``size`` multiply the device's own. ``designs`` are other devices, by name."""

    scale: Sequence[float] = ()
    size: Sequence[float] = ()
    cycles: Sequence[float] = ()
    lots: bool = False
    designs: Sequence[tuple[str, Device]] = ()

    def __post_init__(self) -> None:
        for name in ("scale", "size", "cycles"):
            for value in getattr(self, name):
                require_positive(**{name: value})


def sweep(
    answers: DeviceEstimates, wanted: Changes, checkpoints: Path | None = None
) -> list[Swept]:
    """One change at a time. Finished ones wait in ``checkpoints``, in case the run is stopped."""
    variants = list(_variants(answers, wanted))
    # The posterior goes to each worker once, and not with every task.
    tasks = {str(i): (_under(link, None), asked) for i, (_, _, link, asked) in enumerate(variants)}
    posterior = replace(answers.link.population.posterior)
    results = run_jobs(_evaluate, posterior, tasks, checkpoints, "Sweeping").values()
    limit = answers.criterion.limit
    return _over_scale(answers, wanted.scale) + [
        Swept(over, value, median, upper, factor, upper <= limit)
        for (over, value, _, _), (median, upper, factor) in zip(variants, results, strict=True)
    ]


def _over_scale(answers: DeviceEstimates, scales: Sequence[float]) -> list[Swept]:
    """These need no jobs: the safety factor scales with the load."""
    if not len(scales):
        return []
    criterion, margin = answers.criterion, answers.margin.value
    logs = answers.side.log_probability(criterion.cycles, scales)
    bounds = np.exp(np.quantile(logs, [0.5, criterion.credibility], axis=0)).T.tolist()
    return [
        Swept("scale", scale, median, upper, margin and margin / scale, upper <= criterion.limit)
        for scale, (median, upper) in zip(scales, bounds, strict=True)
    ]


def _variants(
    answers: DeviceEstimates, wanted: Changes
) -> Iterator[tuple[str, float | str, WeakestLink, Criterion]]:
    link, asked = answers.side, answers.criterion
    if len(wanted.size) and not link.coupons:
        raise InputError("A field without sizes cannot be swept over size.", "Export its sizes.")
    for size in wanted.size:
        yield "size", size, replace(link, symmetry=size * link.symmetry), asked
    for cycles in wanted.cycles:
        yield "cycles", cycles, link, replace(asked, cycles=cycles)
    for name, lot in _lots(link) if wanted.lots else ():
        yield "lot", name, lot, asked
    for name, device in wanted.designs:
        yield "design", name, answers.for_device(device), asked


def _lots(link: WeakestLink) -> Iterator[tuple[str, WeakestLink]]:
    population = link.population
    groups = population.posterior.draws.groups
    if not groups:
        raise InputError("The fit has no lots to sweep over.", "Fit with a grouping column.")
    if (count := sum(map(len, groups.values()))) > _MOST_LOTS:
        raise InputError(f"There are {count} groups to sweep over; the limit is {_MOST_LOTS}.")
    for column, names in groups.items():
        for name in names:
            tested = replace(population, group={**(population.group or {}), column: name})
            yield f"{column} {name}", replace(link, population=tested)
    yield "one new lot", replace(link, population=replace(population, group=None, lots="drawn"))
    yield "all lots", replace(link, population=replace(population, group=None, lots="integrated"))


def _under(link: WeakestLink, posterior: LifeFit | None) -> WeakestLink:
    return replace(link, population=replace(link.population, posterior=posterior))  # type: ignore[arg-type]


def _evaluate(posterior: LifeFit, task: tuple[WeakestLink, Criterion]) -> list[float | None]:
    link, criterion = _under(task[0], posterior), task[1]
    logs = link.log_probability(criterion.cycles)[:, 0]
    median, upper = np.exp(np.quantile(logs, [0.5, criterion.credibility])).tolist()
    return [median, upper, safety_factor(link, criterion).value]
