"""Reported numbers: no finer than their Monte Carlo error, and bounds toward the safe side."""

import math
import re
from typing import Literal, Protocol

from nitinol.reliability.units import format_number, round_toward

Side = Literal["up", "down"]
# No fitted tail means anything this far out.
_NEGLIGIBLE = 1e-15
_WITH_UNIT = re.compile("(.+?)_(MPa_per_K|MPa|um|mm|deg|K|N)")


class Estimate(Protocol):
    @property
    def mean(self) -> float: ...
    @property
    def mean_mc_error(self) -> float: ...
    @property
    def median(self) -> float: ...
    @property
    def upper(self) -> float: ...
    @property
    def upper_mc_error(self) -> float: ...


def supported(value: float, mc_error: float = 0.0, side: Side | None = None, most: int = 3) -> str:
    """A value whose last digit lies no further down than its error's first."""
    digits = most
    if mc_error > 0 and 0 < abs(value) < math.inf:
        digits = math.floor(math.log10(abs(value))) - math.floor(math.log10(mc_error)) + 1
    digits = max(1, min(digits, most))
    return format_number(round_toward(value, side, digits) if side else value, digits)


def cycles_text(cycles: float | str, digits: int = 3) -> str:
    """A count of cycles, or one already rounded. From 1000 up it always has an exponent."""
    if not 1e3 <= (count := float(f"{float(cycles):.{digits}g}")) < math.inf:
        return format_number(count, digits)
    mantissa, exponent = f"{count:.{digits - 1}e}".split("e")
    return f"{float(mantissa):g}e{int(exponent)}"


def in_words(name: str) -> str:
    """The name of a parameter or a constant, as a report prints it."""
    if found := _WITH_UNIT.fullmatch(name):
        return f"{in_words(found[1])} ({found[2].replace('_per_', '/').replace('um', 'µm')})"
    return re.sub("(?<=low|igh) (?=cycle)|(?<=pre) (?=strain)", "-", name.replace("_", " "))


def probability(value: float, mc_error: float = 0.0, side: Side | None = None) -> str:
    """A probability to two digits at most, which never reads as impossible or as certain."""
    if value < _NEGLIGIBLE:
        return "< 1e-15"
    text = supported(value, mc_error, side, most=2)
    if float(text) < 1:
        return text
    return "> 0.99" if value > 0.99 else supported(value, side=side, most=2)


def mean_and_bound(risk: Estimate) -> tuple[str, str]:
    """A risk's posterior mean, and its upper bound rounded up."""
    bound = probability(risk.upper, risk.upper_mc_error, "up")
    return probability(risk.mean, risk.mean_mc_error), bound


def median_and_bound(risk: Estimate) -> tuple[str, str]:
    """A risk's posterior median, and its upper bound rounded up."""
    median = probability(risk.median, risk.median * risk.upper_mc_error / risk.upper)
    return median, probability(risk.upper, risk.upper_mc_error, "up")


def percent(share: float) -> str:
    """A share in whole percent, which is 0 or 100 only if it is exactly so."""
    if 0 < share < 0.005:
        return "< 1 %"
    return "> 99 %" if 0.995 <= share < 1 else f"{100 * share:.0f} %"
