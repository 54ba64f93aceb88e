"""The inclusions that a section names, and how they were read."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from nitinol.reliability.data.inclusions.inclusions import Inclusions, format_extent
from nitinol.reliability.data.inclusions.reader import read_inclusions
from nitinol.reliability.data.inclusions.sizes import Scan
from nitinol.reliability.findings import SIMULATED, Finding
from nitinol.reliability.units import format_number
from nitinol.studies.layout.blocks import Block, Paragraph, Table
from nitinol.studies.sections.inclusions.settings import InclusionFile, Settings

_ROWS = {"maxima": "the largest inclusion of each field", "particles": "all the particles"}
UNNAMED = "all"


def read(settings: Settings, locate: Callable[[str], Path]) -> Inclusions:
    """All the files as one set of measurements."""
    return Inclusions.joined([_read(file, locate) for file in settings.files()])


def describe(
    path: Path, reading: dict[str, Any]
) -> tuple[dict[str, Any], list[Block], list[Finding]]:
    """How a file is read with these keys of ``[inclusions]``: results, blocks and notes."""
    from nitinol.studies.study.file import validated

    inclusions = read(validated(Settings, {"file": str(path)} | reading), Path)
    melts = inclusions.melts or [None] * len(inclusions.field_sizes)
    counts = np.bincount(inclusions.field_of, minlength=len(melts))
    fields = zip(melts, inclusions.field_sizes, counts, inclusions.largest, strict=True)
    results = {
        "kind": "inclusions",
        "measure": inclusions.measure,
        "rows": inclusions.rows,
        "simulated": inclusions.simulated,
        "detection_limit_um": inclusions.detection_limit,
        "inclusions": len(inclusions.sizes),
        "fields": [
            {"melt": melt, "field_size": size, "inclusions": count, "largest_um": largest}
            for melt, size, count, largest in fields
        ],
    }
    findings = [*([SIMULATED] if inclusions.simulated else []), *reading_findings(inclusions)]
    return results, summary_blocks(inclusions), findings


def reading_findings(inclusions: Inclusions) -> list[Finding]:
    """Whatever the reader assumed or passed over."""
    return [*inclusions.findings, *(Finding("reading", "note", note) for note in inclusions.notes)]


def micrometres(size: float | None) -> str:
    """A measured or fitted size."""
    return "none" if size is None or np.isnan(size) else format_number(size)


def summary_blocks(inclusions: Inclusions) -> list[Block]:
    """What the rows are, and the counts for each melt."""
    labels = np.array(inclusions.melts or [UNNAMED] * len(inclusions.field_sizes), dtype=object)
    rows = []
    for melt in dict.fromkeys(labels):
        fields = labels == melt
        sizes = inclusions.sizes[fields[inclusions.field_of]]
        searched = format_extent(inclusions.field_sizes[fields].sum(), inclusions.measure)
        ends = [micrometres(end(sizes) if len(sizes) else None) for end in (np.min, np.max)]
        rows.append((melt, str(fields.sum()), searched, str(len(sizes)), *ends))
    text = (
        f"The rows of {inclusions.source} are {_ROWS[inclusions.rows]}, counted by "
        f"{inclusions.measure}. A size is the square root of the projected area."
    )
    columns = ("Melt", "Fields", "Searched", "Inclusions", "Smallest, µm", "Largest, µm")
    return [Paragraph(text), Table("The inclusion measurements", columns, rows)]


def _read(file: InclusionFile, locate: Callable[[str], Path]) -> Inclusions:
    """Under the file's bare name, so that no result holds a path."""
    path, bounds = locate(file.file), locate(file.bounds) if file.bounds else None
    inclusions = read_inclusions(
        path,
        group=file.group,
        melt=file.melt,
        field_size=file.field_size,
        rows=file.rows,
        detection_limit=file.detection_limit,
        scan=Scan(file.smallest_volume or 0.0, bounds, file.voxel, file.axis or Scan.axis),
        columns=file.columns,
        units=file.units,
        simulated=file.simulated,
        options=file.options,
    )
    notes = tuple(f"{path.name}: {note}" for note in inclusions.notes)
    return replace(inclusions, source=path.name, notes=notes)
