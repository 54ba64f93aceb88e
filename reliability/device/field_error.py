"""What an error in the field would do to the answer, or what a stated one has done."""

from dataclasses import dataclass, replace

import numpy as np

from nitinol.reliability.device.assessment import DeviceAssessment
from nitinol.reliability.device.estimates import DeviceEstimates
from nitinol.reliability.units import format_number, round_toward
from nitinol.reliability.verdict.judgement import Judgement
from nitinol.reliability.verdict.programme import last_that_holds

_TRIED = (0.01, 0.02, 0.03, 0.04, 0.05, 0.06, 0.08, 0.1, 0.12, 0.15, 0.2, 0.25, 0.3, 0.4, 0.5)


@dataclass(frozen=True)
class FieldError:
    """``stated`` is the standard deviation of the log factor, for the device and coupons together.

    ``factor`` has the 5, 50 and 95 % points of that factor, after any bench test. Where none is
    stated, a pass holds with the ``tolerated`` one and not with the ``reversing`` one.
    """

    stated: float
    factor: list[float] | None
    tolerated: float | None
    reversing: float | None
    text: str

    @staticmethod
    def of(
        answers: DeviceEstimates, assessment: DeviceAssessment, judgement: Judgement | None
    ) -> "FieldError":
        link = answers.link
        if link.strain_error:
            main = link.spectra[0].only([0])
            logs = np.quantile(link.log_errors(link.population.draws, main), [0.05, 0.5, 0.95])
            low, _, high = factor = np.exp(logs).tolist()
            text = (
                f"The model allows for an error of {_percent(link.strain_error)} in the strains: "
                f"{'after the bench test, ' if answers.devices else ''}the true ones are "
                f"{low:.2f} to {high:.2f} times the stated, with 90 % credibility."
            )
            return FieldError(link.strain_error, factor, None, None, text)
        text = "The field is taken as exact."
        if (margin := answers.margin.value) is not None:
            off = _percent(round_toward(abs(margin - 1), "down" if margin >= 1 else "up", 2))
            text += (
                f" The bound would reach the limit if the true amplitudes were {off} "
                f"{'higher' if margin >= 1 else 'lower'}."
            )
        if judgement is None or judgement.met_by != "model":
            return FieldError(0.0, None, None, None, text)

        def met(error: float) -> bool:
            doubted = replace(assessment, before=replace(assessment.before, field_error=error))
            return doubted.with_bench(assessment.bench).judge(answers.criterion).verdict == "met"

        tolerated = last_that_holds(_TRIED, met)
        reversing = next((error for error in _TRIED if error > (tolerated or 0.0)), None)
        ways = [f"holds with a field error of {_percent(tolerated)}"] if tolerated else []
        ways += (
            [f"is lost with {'one' if ways else 'a field error'} of {_percent(reversing)}"]
            if reversing
            else []
        )
        text += f" The pass {', and '.join(ways)} (standard deviation)."
        return FieldError(0.0, None, tolerated, reversing, text)


def _percent(share: float) -> str:
    return f"{format_number(100 * share, 2)} %"
