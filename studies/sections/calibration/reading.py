"""The tensile test that a section names, and how it was read."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from nitinol.mechanics import UnphysicalInput
from nitinol.mechanics.tensile import TensileCurve
from nitinol.reliability.data.tensile import TensileTest, read_tensile
from nitinol.reliability.findings import SIMULATED, Finding
from nitinol.reliability.tensile.checks import turn_findings
from nitinol.reliability.units import format_load
from nitinol.studies.layout.blocks import Block, Paragraph
from nitinol.studies.sections.calibration.settings import Settings
from nitinol.studies.study.file import validated


def read(settings: Settings, path: Path) -> TensileTest:
    """Read the test. Its source is the file's name alone, so that no result contains a path."""
    test = read_tensile(
        path,
        columns=settings.columns,
        units=settings.units,
        area_mm2=settings.area,
        gauge_length_mm=settings.gauge_length,
        options=settings.options,
    )
    return replace(test, source=path.name, simulated=test.simulated or settings.simulated)


def reading_findings(test: TensileTest) -> list[Finding]:
    """Findings on what the reader assumed or skipped in the file."""
    notes = (Finding("reading", "note", f"{test.source}: {note}") for note in test.notes)
    return [*test.findings, *notes]


def describe(
    path: Path, keys: Mapping[str, Any]
) -> tuple[dict[str, Any], list[Block], list[Finding]]:
    """The results, text and findings that ``nitinol check`` prints for a tensile test."""
    test = read(validated(Settings, {"file": str(path), **keys}), path)
    strain, stress = float(test.strain.max()), float(test.stress_MPa.max())
    results = {
        "kind": "tensile",
        "simulated": test.simulated,
        "readings": len(test.strain),
        "largest_strain": strain,
        "largest_stress_MPa": stress,
        "temperature_K": test.temperature_K,
    }
    text = (
        f"{len(test.strain):,} readings, up to an engineering strain of "
        f"{format_load(strain, 'strain')} and a stress of {format_load(stress, 'stress', 4)}."
    )
    findings = [SIMULATED] if test.simulated else []
    findings += reading_findings(test)
    with suppress(UnphysicalInput):  # A record can be read that is too short to be a curve.
        findings += turn_findings(TensileCurve(test.strain, test.stress_MPa))
    return results, [Paragraph(text)], findings
