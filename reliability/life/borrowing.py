"""How much of an answer comes from earlier tests, and what the answer is without them."""

from dataclasses import dataclass

import numpy as np

from nitinol.reliability.decision import Verdict
from nitinol.reliability.findings import Finding
from nitinol.reliability.life.estimates import LifeEstimates
from nitinol.reliability.probability import Probability
from nitinol.reliability.rounding import percent, probability


@dataclass(frozen=True)
class Borrowing:
    """``share`` is the part of the strength's variance that the earlier tests remove.

    The rest is without them. ``margin`` is the allowable load, or a device's safety factor.
    """

    source: str
    specimens: int
    share: float
    margin: float | None
    risk: Probability | None = None
    verdict: Verdict | None = None

    @staticmethod
    def of(answers: LifeEstimates, design_load: float | None = None) -> "Borrowing | None":
        main = answers.posterior
        if main.earlier is None or main.alone is None:
            return None
        alone = answers.under(main.alone)
        # A tail that runs to the end of the search would swamp a variance, but not this range.
        widths = [np.ptp(np.quantile(a.log_strengths, [0.05, 0.95])) for a in (answers, alone)]
        share = float(np.clip(1 - (widths[0] / max(widths[1], 1e-12)) ** 2, 0.0, 1.0))
        judged = (
            alone.assessment.judge(design_load, answers.criterion, False) if design_load else None
        )
        about = main.earlier.source or "the earlier tests", len(main.earlier)
        without = (judged.risk, judged.verdict) if judged else ()
        return Borrowing(*about, share, alone.allowable.load, *without)

    def findings(self, verdict: Verdict | None) -> list[Finding]:
        message = (
            f"{percent(self.share)} of what is known of the strength is borrowed from the "
            f"{self.specimens} specimens of {self.source}."
        )
        if self.risk:
            message += f" Without them the upper bound is {probability(self.risk.upper, side='up')}"
            message += f", and the verdict {self.verdict}." if verdict else "."
        needed = verdict == "met" != self.verdict
        return [Finding("borrowed", "warning" if needed else "note", message)]
