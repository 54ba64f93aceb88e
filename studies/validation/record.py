"""The record of this installation's last self-test, which reports cite."""

import json
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import asdict
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from nitinol.reliability.errors import InputError
from nitinol.reliability.files import cache_folder, replacing
from nitinol.reliability.json_form import dumps
from nitinol.studies.layout.blocks import Block, Paragraph
from nitinol.studies.study.folder import versions
from nitinol.studies.validation import life_cases, mechanics_cases
from nitinol.studies.validation.case import Case, cases_table


def remember(cases: list[Case]) -> dict[str, Any]:
    """Keep the results for later reports, if the user's cache can be written, and return them."""
    record = {
        "passed": all(case.passed for case in cases),
        "created": datetime.now(UTC).isoformat(timespec="seconds"),
        "versions": versions(),
        "cases": [asdict(case) | {"passed": case.passed} for case in cases],
    }
    with suppress(InputError), replacing(_path()) as temporary:
        temporary.write_text(dumps(record), encoding="utf-8")
    return record


def verification_blocks(current: Mapping[str, str]) -> list[Block]:
    """The full self-test if it ran under these versions; or else the quick cases, run now."""
    try:
        record = json.loads(_path().read_text(encoding="utf-8"))
        kept = [{key: case[key] for key in Case.__annotations__} for case in record["cases"]]
        cases = [Case(**case) for case in kept] if record["versions"] == current else []
        text = f"'nitinol validate' ran on this installation on {record['created'][:10]}."
    except (OSError, ValueError, KeyError, TypeError):
        cases = []
    if not cases:
        cases = [*life_cases.formula_cases(), *mechanics_cases.formula_cases()]
        text = (
            "'nitinol validate' has not been run on this installation, so only its quickest cases "
            "were run for this report. Run it, and then the study, to cite them all."
        )
    tally = f"{sum(case.passed for case in cases)} of {len(cases)} reference cases pass."
    return [Paragraph(f"{text} {tally}"), cases_table("Expected against obtained", cases)]


def _path() -> Path:
    return cache_folder() / "validation.json"
