"""The user's own cells, beside how each was read."""

from dataclasses import replace
from typing import Any

from nitinol.reliability.data.lives.reader import ROLE_TITLES
from nitinol.reliability.data.roles import Roles
from nitinol.reliability.errors import InputError
from nitinol.reliability.findings import SIMULATED
from nitinol.reliability.json_form import JsonObject
from nitinol.reliability.units import OWN_LOADS
from nitinol.studies.app.messages import message_of, shown
from nitinol.studies.app.workspace import Workspace
from nitinol.studies.sections.life import reading
from nitinol.studies.sections.life.settings import LivesFile
from nitinol.studies.study.context import Context
from nitinol.studies.study.file import validated
from nitinol.studies.study.settings import plain_key

_MOST_ROWS, _MOST_COLUMNS = 200, 40
_STRAINS = ("%", "fraction", "microstrain")
# The units to offer for each role.
_UNITS = {
    **dict.fromkeys(("strain", "mean_strain", "pre_strain"), _STRAINS),
    "stress": ("MPa", "GPa", "ksi", "psi", "Pa"),
    **dict.fromkeys(("life", "last_intact"), ("cycles", "reversals", "thousands", "millions")),
    **dict.fromkeys(("wire_diameter", "mandrel_radius"), ("mm", "µm", "in")),
    **{
        prefix + name.replace(" ", "_"): tuple(dict.fromkeys(units.values()))
        for name, units in OWN_LOADS.items()
        for prefix in ("", "mean_")
    },
}


def lives_preview(space: Workspace) -> JsonObject:
    """As much as can be shown: the cells even if their meaning is unclear, with the question."""
    section = space.tables.get(space.life_section or "")
    if not isinstance(section, dict) or "file" not in section:
        return {}
    keys = {k: v for k, v in section.items() if plain_key(k) in LivesFile.model_fields}
    found: dict[str, Any] = {"roles": {role: _UNITS.get(role, ()) for role in ROLE_TITLES}}
    try:
        settings = validated(LivesFile, keys)
        context = Context(space.study({"life": keys}))
        table = Roles.read(
            context.input(settings.file),
            "lives",
            ROLE_TITLES,
            {},
            {},
            (),
            replace(settings.options, where={}),
        ).table
        columns = table.columns[:_MOST_COLUMNS]
        cells = zip(*(column.texts()[:_MOST_ROWS] for column in columns), strict=True)
        found["titles"] = [column.header.text for column in columns]
        found["rows"] = [
            {"row": n, "cells": row} for n, row in zip(table.row_numbers, cells, strict=False)
        ]
        found["more"] = max(len(table) - _MOST_ROWS, 0)
        lives = reading.read(settings, context)
    except InputError as error:
        return found | {"error": message_of(error, space.files)}
    read = reading.specimens_table(lives)
    by_row = dict(zip(lives.rows, read.rows, strict=True))
    return found | {
        "used": lives.columns,
        "read_titles": read.columns[1:],
        "rows": [row | {"read": by_row.get(row["row"], [""])[1:]} for row in found["rows"]],
        "counts": reading.counts(lives),
        "levels": shown([reading.levels_table(lives)]),
        "findings": [
            *([SIMULATED] if lives.simulated else []),
            *reading.reading_findings(lives),
        ],
    }
