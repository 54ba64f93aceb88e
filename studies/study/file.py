"""The study file: what to analyse, against which criterion, and the user's own text."""

import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import Any, TypeVar

from pydantic import ValidationError

from nitinol.reliability.criterion import TEN_YEARS, Criterion
from nitinol.reliability.data.tables import sheets
from nitinol.reliability.errors import InputError, suggestion
from nitinol.reliability.inference.diagnostics import Sampler, Sampling
from nitinol.studies.study.settings import Cycles, Name, Section, Share, plain_key

S = TypeVar("S", bound=Section)
# Each section's key, in running order, and its package with settings.Settings and
# analysis.analyse(settings, context). That is imported only if the study has the section.
_PACKAGES = {
    **{name: name for name in ("calibration", "inclusions", "life", "joint")},
    "msf": "cases.multistage",
    **{name: f"cases.{name}" for name in ("energy", "dang_van", "crack")},
    "device": "device",
    "plan": "planning",
}
ANALYSES = tuple(_PACKAGES)
_LARGEST_FILE = 1_000_000


class CriterionSettings(Section):
    """``[criterion]``"""

    cycles: Cycles = TEN_YEARS
    reliability: Share = Criterion.reliability
    credibility: Share = Criterion.credibility


class SamplingSettings(Section):
    """``[sampling]``"""

    seed: int = Sampling.seed
    draws: int = Sampling.draws
    tune: int = Sampling.tune
    chains: int = Sampling.chains
    target_accept: float = Sampling.target_accept
    sampler: Sampler = Sampling.sampler


class ReportText(Section):
    """``[report]``: what only the user can say."""

    author: str = ""
    background: str = ""
    context_of_use: str = ""
    model_risk: str = ""
    device: str = ""
    material: str = ""
    test_conditions: str = ""
    exclusions: str = ""
    discretisation: str = ""
    limitations: str = ""
    conclusions: str = ""
    references: tuple[str, ...] = ()


class _Frame(Section):
    title: Name = "Fatigue reliability study"
    criterion: CriterionSettings = CriterionSettings()
    sampling: SamplingSettings = SamplingSettings()
    report: ReportText = ReportText()


@dataclass(frozen=True)
class Study:
    """A validated study. Its files are relative to ``folder``, and if ``confined`` lie in it."""

    title: str
    criterion: Criterion
    sampling: Sampling
    text: ReportText
    sections: Mapping[str, Section]
    folder: Path
    source: Path | None = None
    confined: bool = False

    @staticmethod
    def of(written: Mapping[str, Any], source: Path | None = None) -> "Study":
        """From the tables of a study file, or the same as a dictionary."""
        file = str(source) if source else None
        tables = {plain_key(key): value for key, value in written.items()}
        if len(tables) < len(written):
            raise InputError("A section is given twice.", "Merge the two.", file=file)
        known = [*_Frame.model_fields, *ANALYSES]
        for key in tables:
            if key not in known:
                raise InputError(f"There is no section '{key}'.", suggestion(key, known), file=file)
        sections = {
            name: validated(_settings(name), tables.pop(name), (name,), file)
            for name in ANALYSES
            if name in tables
        }
        if not sections:
            remedy = "Add a section such as [life]; 'nitinol example wire DIR' copies one out."
            raise InputError("The study has nothing to analyse.", remedy, file=file)
        frame = validated(_Frame, tables, (), file)
        criterion = Criterion(**frame.criterion.model_dump())
        try:
            sampling = Sampling(**frame.sampling.model_dump())
        except InputError as error:
            raise InputError(f"In 'sampling': {error}", file=file) from error
        folder = source.parent if source else Path()
        return Study(frame.title, criterion, sampling, frame.report, sections, folder, source)

    def resolved(self) -> dict[str, Any]:
        """Every setting with its default filled in, in a form that ``of`` reads back."""
        tables = {"report": self.text, **self.sections}
        frame = {"title": self.title, "criterion": self.criterion, "sampling": self.sampling}
        return frame | {name: table.model_dump(mode="json") for name, table in tables.items()}


def read_study(path: Path) -> Study:
    return Study.of(read_tables(path), path)


def read_tables(path: Path) -> dict[str, Any]:
    """The tables of a TOML study file, in any of the encodings that editors save."""
    content = sheets.read_bytes(path)
    if len(content) > _LARGEST_FILE or sheets.is_workbook(content):
        remedy = "For a table of test results, use 'nitinol fit'."
        raise InputError("This is not a study file.", remedy, file=str(path))
    return parse_tables(sheets.decode(content, str(path), None)[0], str(path))


def parse_tables(text: str, file: str | None = None) -> dict[str, Any]:
    try:
        return tomllib.loads(re.sub("\r\n?", "\n", text))
    except tomllib.TOMLDecodeError as error:
        remedy = (
            'Put text and values with units in straight quotes, as in "0.4%", write numbers with '
            "a decimal point, and write paths with / or in single quotes."
        )
        raise InputError(f"It is not valid TOML: {error}.", remedy, file=file) from error


def section_module(name: str, module: str) -> ModuleType:
    return import_module(f"nitinol.studies.sections.{_PACKAGES[name]}.{module}")


def _settings(name: str) -> type[Section]:
    settings: type[Section] = section_module(name, "settings").Settings
    return settings


def validated(
    kind: type[S], written: Any, within: tuple[str, ...] = (), file: str | None = None
) -> S:
    """Settings of this kind, or an error that names the key."""
    try:
        return kind.model_validate(written)
    except ValidationError as errors:
        error = errors.errors()[0]
        # The branches of a union appear in the path under their types' names.
        keys = [p for p in error["loc"] if isinstance(p, str) and re.fullmatch(r"\w+", p)]
        place = ".".join([*within, *(key for key in keys if key not in ("float", "str", "int"))])
        if error["type"] == "value_error":
            problem = str(error["ctx"]["error"])
        elif error["type"] == "missing":
            problem = "The key is missing. Add it."
        elif error["type"] in ("model_type", "dict_type"):
            problem = f"It must be a table of keys, as in [{place}]."
        else:
            problem = f"{error['msg'].replace('Input should', 'It must')}, not {error['input']!r}."
        raise InputError((f"In '{place}': " if place else "") + problem, file=file) from errors
