"""Updating a posterior with a bench test of whole devices."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.device.attribution import systematic
from nitinol.reliability.device.device import require_positive
from nitinol.reliability.device.weakest_link import WeakestLink, log_of
from nitinol.reliability.errors import InputError
from nitinol.reliability.findings import Finding
from nitinol.reliability.inference.diagnostics import SMALLEST_ESS

_FEWEST_DRAWS = 100
_SURPRISING = 0.01


@dataclass(frozen=True)
class BenchTest:
    """Devices run to ``cycles`` at ``scale`` times a median patient's load in the first case."""

    devices: int
    fractures: int
    cycles: float
    scale: float = 1.0

    def __post_init__(self) -> None:
        require_positive(number_of_bench_devices=self.devices, bench_scale=self.scale)
        if not 0 <= self.fractures <= self.devices:
            raise InputError(f"Of {self.devices} devices, {self.fractures} cannot have broken.")


@dataclass(frozen=True, eq=False)
class BenchUpdate:
    """The device with its draws resampled, and how well the coupons foretold the test.

    ``log_weights`` are of the draws before resampling. ``p_value`` is the predicted chance of a
    count at least this far out, on its own side.
    """

    test: BenchTest
    link: WeakestLink
    log_weights: NDArray[np.float64]
    effective_draws: float
    expected_fractures: float
    p_value: float

    def findings(self) -> list[Finding]:
        found = []
        if self.p_value < _SURPRISING:
            message = (
                f"The coupons and the field foretold {self.expected_fractures:.2g} fractures on "
                f"the bench, and gave the observed count a chance of {self.p_value:.1g}."
            )
            action = (
                "Check the coupon's size, the bench's load and the field, and state its "
                "--field-error."
            )
            found.append(Finding("bench-test-conflict", "critical", message, action))
        if self.effective_draws < SMALLEST_ESS:
            message = f"After the bench test, only {self.effective_draws:.0f} draws carry weight."
            grave = self.effective_draws < _FEWEST_DRAWS
            action = "Fit the coupons with more draws."
            found.append(
                Finding("bench-few-draws", "critical" if grave else "warning", message, action)
            )
        return found


def update(link: WeakestLink, test: BenchTest) -> BenchUpdate:
    """Weight each draw by the binomial likelihood, with both threshold assumptions equally likely.

    The bench has no patients and no other load blocks. Unless the population is one tested lot,
    the bench devices are taken to come from lots throughout production. Each draw has its own
    error of the field, so the test updates that too.
    """
    from scipy.special import bdtr, bdtrc, logsumexp

    first = link.spectra[0]
    main = replace(
        first,
        log_load=first.log_load[:, :1],
        conditions={name: values[:, :1] for name, values in first.conditions.items()},
        log_rates=np.zeros(1),
        log_scales=first.log_scales[:1],
    )
    population = replace(link.population, lots="integrated")
    bench = replace(
        link,
        population=population,
        spectra=(main,),
        weights=np.ones(1),
        scale=link.scale * test.scale,
        patient_scatter=0.0,
    )
    risk = bench.probability(test.cycles)[..., 0]
    intact = test.devices - test.fractures
    logs = logsumexp(test.fractures * log_of(risk) + intact * log_of(1 - risk), axis=0)
    weights = np.exp(logs - logs.max())
    draws = link.population.draws
    resampled = replace(link.population, chosen=draws[systematic(weights, len(draws))])
    tails = bdtr(test.fractures, test.devices, risk), bdtrc(test.fractures - 1, test.devices, risk)
    return BenchUpdate(
        test,
        replace(link, population=resampled),
        logs,
        float(weights.sum() ** 2 / np.sum(weights**2)),
        test.devices * float(risk.mean()),
        min(float(tail.mean()) for tail in tails),
    )
