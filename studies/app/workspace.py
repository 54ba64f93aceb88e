"""What the user is working on. It is kept here and not in the page, so a reload loses nothing."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import tomli_w

from nitinol.reliability.errors import InputError
from nitinol.reliability.json_form import dumps
from nitinol.studies.examples import STUDY_FILE
from nitinol.studies.sections.life.settings import Questions
from nitinol.studies.study.file import ANALYSES, Study
from nitinol.studies.study.settings import plain_key

Tables = dict[str, Any]
_LIFE, _AFTER_FIT = ("life", "joint"), ("device", "plan")
_WITHOUT_CRITERION = {*_LIFE, "inclusions", "calibration"}
_NO_ALTERNATIVES: Tables = {"compare": [], "sensitivity": False}
FILE_KEYS = ("file", "files", "strain_table", "medium", "coarse", "bench", "table")


@dataclass(frozen=True)
class Run:
    """A results folder, with the fingerprints of the fit and of the whole study that it holds."""

    folder: Path
    fit: str
    whole: str | None = None


@dataclass(eq=False)
class Workspace:
    """``tables`` are the study as it is being written, and may not be valid yet."""

    root: Path
    tables: Tables = field(default_factory=dict)
    fitted: Run | None = None
    reported: Run | None = None

    @property
    def files(self) -> Path:
        """The only folder that the study may read."""
        (folder := self.root / "files").mkdir(exist_ok=True)
        return folder

    @property
    def life_section(self) -> str | None:
        return next((name for name in _LIFE if name in self.tables), None)

    def edit(self, tables: Any) -> None:
        if not isinstance(tables, Mapping):
            raise InputError("A study is a table of sections.")
        try:
            tomli_w.dumps(tidied := _tidied(tables))
            dumps(tidied).encode()
        except (TypeError, ValueError) as error:
            raise InputError(
                "The study holds a value that no setting takes.", "Put it in quotes."
            ) from error
        self.tables = tidied

    def study(self, tables: Tables | None = None) -> Study:
        valid = Study.of(self.tables if tables is None else tables, self.files / STUDY_FILE)
        return replace(valid, confined=True)

    def to_fit(self) -> Tables:
        """The sections that sample, less their questions and alternatives; perhaps none."""
        tables = {
            k: v
            for k, v in self.tables.items()
            if k in (*ANALYSES, "sampling") and k not in _AFTER_FIT
        }
        if (name := self.life_section) and isinstance(tables[name], Mapping):
            kept = {
                k: v for k, v in tables[name].items() if plain_key(k) not in Questions.model_fields
            }
            tables[name] = {
                k: v for k, v in kept.items() if plain_key(k) not in _NO_ALTERNATIVES
            } | _NO_ALTERNATIVES
        if tables.keys() - _WITHOUT_CRITERION - {"sampling"} and "criterion" in self.tables:
            tables["criterion"] = self.tables["criterion"]
        return tables if tables.keys() & set(ANALYSES) else {}

    def fingerprint(self, tables: Tables) -> str:
        """The same for two spellings of one study, and another once a file is replaced."""
        try:
            return dumps([self.study(tables).resolved(), self.stamps(tables)])
        except InputError:
            return dumps(tables)

    def stamps(self, tables: Tables) -> list[int]:
        """When each of their files was dropped."""
        files = [self.files / name for name in named_files(tables) if name == Path(name).name]
        return sorted(file.stat().st_mtime_ns for file in files if file.is_file())

    def run_of(self, folder: Path, whole: bool) -> Run:
        """For a folder that holds, or will hold, the study as it is now."""
        return Run(
            folder,
            self.fingerprint(self.to_fit()),
            self.fingerprint(self.tables) if whole else None,
        )

    @property
    def current_fit(self) -> Run | None:
        now = self.fingerprint(self.to_fit())
        return self.fitted if self.fitted and self.fitted.fit == now else None

    @property
    def current_report(self) -> Run | None:
        now = self.fingerprint(self.tables)
        return self.reported if self.reported and self.reported.whole == now else None


def named_files(value: Any, key: str = "") -> Iterator[str]:
    """Each file that some tables name."""
    if isinstance(value, Mapping):
        for name, item in value.items():
            yield from named_files(item, plain_key(name))
    elif isinstance(value, list):
        for item in value:
            yield from named_files(item, key)
    elif key in FILE_KEYS and isinstance(value, str):
        yield value


def with_bench_held(before: Tables, after: Tables) -> Tables:
    """A change of the design's load must not move the load of tests that have been run."""
    old, new = before.get("device"), after.get("device")
    if not (isinstance(old, Mapping) and isinstance(new, Mapping) and old.get("bench")):
        return after
    if new.get("bench") != old["bench"] or "tested_scale" in new:
        return after
    held = old.get("tested_scale", old.get("scale", 1))
    return (
        after if new.get("scale", 1) == held else {**after, "device": {**new, "tested_scale": held}}
    )


def _tidied(tables: Mapping[str, Any]) -> Tables:
    def present(value: Any) -> Any:
        """TOML has no null, and a key that is left out means the same."""
        if isinstance(value, Mapping):
            return {key: present(item) for key, item in value.items() if item is not None}
        return [present(item) for item in value] if isinstance(value, list) else value

    return {plain_key(name): table for name, table in present(tables).items()}
