"""A device's result: the numbers, the findings and the verdict that every route shows."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from nitinol.reliability.data.fields.field import Field
from nitinol.reliability.decision import Verdict
from nitinol.reliability.device.field_error import FieldError
from nitinol.reliability.device.implants import Implants
from nitinol.reliability.device.risk import DeviceRisk
from nitinol.reliability.device.sweeps import Swept
from nitinol.reliability.findings import SIMULATED, Findings, gravest_first
from nitinol.reliability.life.shifts import DeviceShift, reversal_findings
from nitinol.reliability.rounding import mean_and_bound
from nitinol.reliability.verdict.judgement import Judgement, unexamined


@dataclass(frozen=True, eq=False)
class DeviceResult:
    """A device's ``risk``, with all else that was asked of it.

    ``other_fields`` were read for it too, such as other designs and coarser meshes. Unless it is
    ``thorough``, it leaves out the slow searches: the next steps, and the field error that a pass
    can bear.
    """

    risk: DeviceRisk
    judged: bool = True
    at_cycles: Sequence[float] = ()
    implant_count: int = 1000
    sweeps: Sequence[Swept] = ()
    shifts: Sequence[DeviceShift] = ()
    other_fields: Sequence[Field] = ()
    simulated_inputs: bool = False
    thorough: bool = True

    @property
    def horizons(self) -> list[float]:
        return list(dict.fromkeys([self.risk.criterion.cycles, *self.at_cycles]))

    @property
    def judgement(self) -> Judgement | None:
        if not self.judged:
            return None
        return self.risk.judgement if self.thorough else self.risk.plain_judgement

    @property
    def verdict(self) -> Verdict | None:
        return self.risk.verdict if self.judged else None

    @property
    def simulated(self) -> bool:
        return self.risk.simulated or self.simulated_inputs

    @cached_property
    def findings(self) -> Findings:
        read = (finding for each in self.other_fields for finding in each.findings())
        return gravest_first(
            [
                *([SIMULATED] if self.simulated else []),
                *self.risk.findings,
                *reversal_findings(self.shifts, "the device"),
                *(finding for finding in read if finding not in self.risk.rules.others),
                *([] if self.shifts else unexamined(self.judgement)),
            ]
        )

    @cached_property
    def implants(self) -> Implants:
        return self.risk.answers.implants(self.implant_count)

    @cached_property
    def field_error(self) -> FieldError:
        if self.judged and self.thorough:
            return self.risk.field_error
        return FieldError.of(self.risk.answers, self.risk.rules, None)

    def sentence(self) -> str:
        judgement = self.judgement
        said = [self.risk.answers.sentence(judgement)]
        if judgement and (margin := self.risk.demonstrated_margin):
            return f"{said[0]} They show the criterion at up to {margin:g} times its amplitudes."
        if judgement and judgement.upper is None:
            return said[0]
        said.append(self.field_error.text)
        if (lent := self.risk.borrowing) and lent.risk:
            said.append(
                f"Without the earlier tests of {lent.source}, the bound is "
                f"{mean_and_bound(lent.risk)[1]}."
            )
        return " ".join(said)
