"""Write docs/findings.md from reliability/finding_codes.toml."""

from itertools import groupby
from pathlib import Path

from nitinol.reliability.findings import CODES, FindingCode
from nitinol.studies.cli.remedies import setting

PAGE = Path(__file__).with_name("findings.md")
INTRODUCTION = """\
# Findings

<!-- Written by docs/make_findings.py from reliability/finding_codes.toml. -->

Every check reports through a finding. Read them before the numbers.

| Key | Holds |
|---|---|
| `code` | One of those below. [A law of your own](python.md) may add others |
| `severity` | `critical`, `warning` or `note` |
| `message`, `action` | What was found, and what to do. The action may be more specific than \
the one below |
| `remedy` | The setting that the action refers to, or `null`: its [study](study-file.md) `key`, \
a short `label`, and a `value` unless you must choose it. A key with no section belongs to the \
section that reads or fits the data. The terminal shows the flag |

**A critical finding bars a pass [by the model](verdict.md#the-checks)**, and only the codes in \
bold can be critical. A critical finding is lowered where the verdict does not rest on it:

- to a warning, after a pass [by demonstration](verdict.md#by-demonstration);
- to a warning, if it concerns only the allowable load or another case, beside a design;
- to a note, if it concerns only the coupons' allowable load, beside a device."""
HEADER = "| Code | Severity | Meaning | What to do |\n|---|---|---|---|"


def row(code: str, entry: FindingCode) -> str:
    name = f"**`{code}`**" if "critical" in entry.severities else f"`{code}`"
    meaning = f"{entry.meaning} {entry.grading}".strip()
    action = entry.action or "For information."
    if entry.remedy:
        action += f" (`{setting(entry.remedy)}`)"
    return f"| {name} | {', '.join(entry.severities)} | {meaning} | {action} |"


def page() -> str:
    parts = [INTRODUCTION]
    for area, entries in groupby(CODES.items(), key=lambda item: item[1].area):
        parts += [f"## {area}", "\n".join([HEADER, *(row(*item) for item in entries)])]
    return "\n\n".join(parts) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
