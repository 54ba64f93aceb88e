"""Errors, findings and blocks in the form that the page shows."""

import os
from collections.abc import Iterable
from pathlib import Path

from nitinol.mechanics import NoSolution, UnphysicalInput
from nitinol.reliability.errors import InputError
from nitinol.reliability.json_form import JsonObject
from nitinol.studies.layout.blocks import Block, Paragraph, Table

BAD_INPUT = (InputError, UnphysicalInput, NoSolution)


def message_of(error: Exception, files: Path) -> JsonObject:
    """Where the reader offers choices, they stand in for its advice on flags."""
    choices = getattr(error, "choices", ())
    text = str(error)
    if choices and isinstance(error, InputError):
        text = text.removesuffix(error.remedy).strip()
    place = {key: getattr(error, key, None) for key in ("row", "column")}
    return {
        "message": text.replace(f"{files}{os.sep}", "").replace(f"{files}: ", ""),
        "choices": [vars(c) for c in choices],
        **place,
    }


def shown(blocks: Iterable[Block]) -> list[JsonObject]:
    return [vars(block) for block in blocks if isinstance(block, Paragraph | Table)]
