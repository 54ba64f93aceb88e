"""What an inclusion posterior says of each melt, in numbers and in words."""

from dataclasses import dataclass
from functools import cached_property
from itertools import combinations, pairwise

import numpy as np

from nitinol.reliability.data.inclusions.inclusions import format_extent
from nitinol.reliability.inclusions.checks import MeltCheck, check_melt, name_melts
from nitinol.reliability.inclusions.classical import Gumbel, classical_gumbel
from nitinol.reliability.inclusions.fitted import Largest
from nitinol.reliability.inclusions.law import SHAPE
from nitinol.reliability.inclusions.posterior import InclusionPosterior
from nitinol.reliability.inclusions.threshold import Candidate, candidates
from nitinol.reliability.inference.draws import describe
from nitinol.reliability.json_form import JsonObject
from nitinol.reliability.rounding import percent, supported
from nitinol.studies.layout.blocks import Table
from nitinol.studies.sections.inclusions.reading import UNNAMED, micrometres

# Beyond this, only neighbours in the ranking are compared.
_MOST_PAIRED = 30


@dataclass(frozen=True)
class Melt:
    """``largest`` has an entry for each size at risk."""

    name: str
    largest: list[Largest]
    classical: Gumbel | None
    check: MeltCheck
    thresholds: list[Candidate]

    @property
    def label(self) -> str:
        return self.name or UNNAMED


@dataclass(frozen=True, eq=False)
class InclusionResults:
    """The first of ``sizes_at_risk`` is the headline, and the one by which melts are compared."""

    posterior: InclusionPosterior
    sizes_at_risk: list[float]
    credibility: float

    @cached_property
    def melts(self) -> list[Melt]:
        """Cleanest first."""
        extremes = self.posterior.extremes
        melts = [
            Melt(
                name,
                self._largest(name),
                classical_gumbel(own, extremes.control_size) if own else None,
                check_melt(self.posterior, name),
                candidates(own.sizes) if own and extremes.thresholds else [],
            )
            for name, own in extremes.inclusions.by_melt().items()
        ]
        return sorted(melts, key=lambda melt: melt.largest[0].size_um)

    @cached_property
    def new_melt(self) -> list[Largest] | None:
        return self._largest(None) if self.posterior.draws.groups else None

    @cached_property
    def cleaner(self) -> dict[tuple[str, str], float]:
        """For pairs in the order of the ranking, the probability that the first is the cleaner."""
        names = [melt.name for melt in self.melts]
        pairs = combinations(names, 2) if len(names) <= _MOST_PAIRED else pairwise(names)
        size = self.sizes_at_risk[0]
        return {pair: self.posterior.probability_cleaner(*pair, size) for pair in pairs}

    @property
    def tail(self) -> str:
        return "gev" if SHAPE in self.posterior.draws.priors else "gumbel"

    def extent(self, size: float) -> str:
        return format_extent(size, self.posterior.extremes.inclusions.measure)

    def sentence(self) -> str:
        def of(melt: Melt) -> str:
            size, upper = _size_and_bound(melt.largest[0])
            return f"{size} µm ({100 * self.credibility:g} % upper bound: {upper} µm)"

        first, last = self.melts[0], self.melts[-1]
        opening = f"The characteristic largest inclusion in {self.extent(self.sizes_at_risk[0])}"
        if first is last:
            return f"{opening}{name_melts([first.name])} is {of(first)}."
        return f"{opening} runs from {of(first)} in '{first.name}' to {of(last)} in '{last.name}'."

    def largest_table(self, index: int) -> Table:
        """Ours and the classical figure, for one size at risk."""

        def cells(largest: Largest) -> list[str]:
            return [*_size_and_bound(largest), supported(largest.part_upper_um, side="up")]

        size, level = self.sizes_at_risk[index], f"{100 * self.credibility:g} %"
        rows = []
        for melt in self.melts:
            astm = melt.classical and melt.classical.return_size(size)
            classical = f"{micrometres(astm[0])} ± {2 * astm[1]:.2g}" if astm else "none"
            rows.append([melt.label, *cells(melt.largest[index]), classical])
        if self.new_melt:
            rows.append(["(a new melt)", *cells(self.new_melt[index]), "none"])
        columns = ("Melt", "Characteristic", f"{level} upper bound", f"{level} of parts below")
        caption = (
            f"The largest inclusion in {self.extent(size)}, as root-area in µm. The characteristic "
            "size is exceeded once on average; the ASTM figure has ± 2 standard errors"
        )
        return Table(caption, (*columns, "ASTM E2283"), rows)

    def ranking_table(self) -> Table:
        """Each melt against the next dirtier one."""
        pairs = pairwise(melt.name for melt in self.melts)
        rows = [(*pair, percent(min(self.cleaner[pair], 0.999))) for pair in pairs]
        columns = ("Melt", "Cleaner than", "Probability")
        return Table(
            f"Which melt is cleaner, in {self.extent(self.sizes_at_risk[0])}", columns, rows
        )

    def results(self) -> JsonObject:
        extremes, draws = self.posterior.extremes, self.posterior.draws
        return {
            "measure": extremes.inclusions.measure,
            "method": extremes.method,
            "tail": self.tail,
            "control_size": extremes.control_size,
            "melts": [self._melt_results(melt) for melt in self.melts],
            "new_melt": self.new_melt,
            "cleaner": [
                {"melt": melt, "than": other, "probability": probability}
                for (melt, other), probability in self.cleaner.items()
            ],
            "parameters": draws.summary(),
            "diagnostics": draws.diagnostics,
        }

    def _largest(self, melt: str | None) -> list[Largest]:
        return [self.posterior.largest(s, melt, self.credibility) for s in self.sizes_at_risk]

    def _melt_results(self, melt: Melt) -> JsonObject:
        extremes, law = self.posterior.extremes, self.posterior.law(melt.name)
        fields = extremes.melts == melt.name
        return {
            "melt": melt.name or None,
            "fields": np.sum(fields),
            "counted": np.sum(fields[extremes.field_of]),
            "threshold_um": extremes.thresholds and extremes.thresholds[melt.name],
            "location_um": describe(law.location),
            "scale_um": describe(law.scale),
            "largest": melt.largest,
            "classical": melt.classical and self._classical_results(melt.classical),
            "check": melt.check,
            "threshold_check": melt.thresholds,
        }

    def _classical_results(self, fit: Gumbel) -> JsonObject:
        sizes = [(size, fit.return_size(size) or (None, None)) for size in self.sizes_at_risk]
        largest = [{"size_at_risk": s, "size_um": x, "standard_error_um": e} for s, (x, e) in sizes]
        return {"location_um": fit.location, "scale_um": fit.scale, "largest": largest}


def _size_and_bound(largest: Largest) -> tuple[str, str]:
    upper = supported(largest.upper_um, largest.upper_um_mc_error, "up")
    return supported(largest.size_um, largest.size_um_mc_error), upper
