"""A finding's remedy, in the words of the command line."""

import json

from nitinol.reliability.data.tables.selection import where_flag
from nitinol.reliability.findings import Finding, Remedy

# These sections have no command of their own.
_ONLY_IN_STUDIES = ("joint", "msf", "energy", "dang_van", "crack")
_NAMED_OTHERWISE = {"assumptions": "assume", "sensitivity": "report"}


def advice(finding: Finding) -> str:
    """What to do, followed by the flag or the study key that does it."""
    if finding.remedy is None:
        return finding.action
    return f"{finding.action} ({setting(finding.remedy)})"


def setting(remedy: Remedy) -> str:
    """The flags that apply a remedy, or its study key where no command has one."""
    section, _, name = remedy.key.rpartition(".")
    value = remedy.value
    if section in _ONLY_IN_STUDIES:
        assigned = "" if value is None else f" = {json.dumps(value)}"
        return f"study key {remedy.key}{assigned}"
    if name == "where" and value:
        return " ".join(where_flag(title, cell) for title in value for cell in value[title])
    if name == "criterion":
        asked = value or dict.fromkeys(("cycles", "reliability", "credibility"))
        return " ".join(_flag(key, number) for key, number in asked.items())
    return _flag(name, value)


def _flag(name: str, value: object) -> str:
    flag = "--" + _NAMED_OTHERWISE.get(name, name).replace("_", "-")
    if value is None or value is True:
        return flag
    return f"{flag} {value:.12g}" if isinstance(value, float) else f"{flag} {value}"
