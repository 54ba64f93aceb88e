"""One way to ask any model for its findings and its verdict."""

from abc import ABC, abstractmethod
from typing import Generic, TypeVar

from nitinol.reliability.criterion import Criterion
from nitinol.reliability.decision import Verdict
from nitinol.reliability.findings import SIMULATED, Finding, Findings, gravest_first
from nitinol.reliability.inference.draws import Group
from nitinol.reliability.verdict.judgement import Judgement

Design = TypeVar("Design")


class Answering(ABC, Generic[Design]):
    """Life posteriors have the same three methods, with a load as the design."""

    def findings(
        self,
        designs: Design | list[Design] | tuple[Design, ...] = (),
        criterion: Criterion | None = None,
        *,
        group: Group = None,
    ) -> Findings:
        """What to know before relying on the fit, or on its answers for these designs.

        Parameters
        ----------
        designs
            One design or a list of them, of the kind that this class describes.
        criterion
            The acceptance criterion. By default, R99/C95 at 4e8 cycles.
        group
            A tested group for each grouping column, as in ``{"lot": "A"}``. By default, a new one.

        Returns
        -------
        Findings
            The findings, with the most severe first.
        """
        asked = criterion or Criterion()
        listed = designs if isinstance(designs, list | tuple) else [designs]
        found = [*([SIMULATED] if self.simulated else []), *self._fit_findings(asked)]
        for number, design in enumerate(listed, 1):
            name = f"design {number}" if len(listed) > 1 else "the design"
            found += self._judged(design, asked, name, group).findings
        return gravest_first(found)

    def judge(
        self, design: Design, criterion: Criterion | None = None, *, group: Group = None
    ) -> Judgement:
        """Assess a design against the acceptance criterion.

        Parameters
        ----------
        design
            A design of the kind that this class describes.
        criterion
            The acceptance criterion. By default, R99/C95 at 4e8 cycles.
        group
            A tested group for each grouping column, as in ``{"lot": "A"}``. By default, a new one.

        Returns
        -------
        Judgement
            The verdict, with the bound on the probability of fracture and the acceptance checks.
        """
        return self._judged(design, criterion or Criterion(), "the design", group)

    def verdict(
        self, design: Design, criterion: Criterion | None = None, *, group: Group = None
    ) -> Verdict:
        """The verdict of ``judge`` alone.

        Parameters
        ----------
        design, criterion, group
            As in ``judge``.

        Returns
        -------
        Verdict
            "met", "not met" or "inconclusive".
        """
        return self.judge(design, criterion, group=group).verdict

    @property
    @abstractmethod
    def simulated(self) -> bool: ...

    @abstractmethod
    def _fit_findings(self, criterion: Criterion) -> list[Finding]: ...

    @abstractmethod
    def _judged(
        self, design: Design, criterion: Criterion, name: str, group: Group
    ) -> Judgement: ...
