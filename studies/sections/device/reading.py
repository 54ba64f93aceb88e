"""Reading a field as the settings say, and showing how it was read."""

from pathlib import Path
from typing import Any

from nitinol.reliability.data.fields.field import SIZE_UNIT, Field, Floats, Measure
from nitinol.reliability.data.fields.reader import read_field
from nitinol.reliability.data.fields.sources import is_from_a_solver
from nitinol.reliability.errors import InputError
from nitinol.reliability.findings import SIMULATED, Finding
from nitinol.reliability.units import LoadKind, format_load, format_number
from nitinol.studies.layout.blocks import Table
from nitinol.studies.sections.device.field_file import FieldFile
from nitinol.studies.study.file import validated

Description = tuple[dict[str, Any], list[Table], list[Finding]]
_MOST_REGIONS = 30


def read(settings: FieldFile, path: Path, kind: LoadKind, measure: Measure | None = None) -> Field:
    return read_field(
        path,
        kind=kind,
        measure=measure,
        columns=settings.columns,
        units=settings.units,
        shear=settings.shear,
        options=settings.options,
        simulated=settings.simulated,
        tensor_order=settings.tensor_order,
    )


def size_text(size: float | None, field: Field) -> str:
    return "" if size is None else f"{format_number(size)} {SIZE_UNIT[field.measure]}"


def field_table(field: Field) -> Table:
    """How a field was read."""
    rows = [
        ("Points", str(len(field))),
        ("Largest amplitude", format_load(field.amplitude.max(), field.kind, 4)),
    ]
    for name, strains in (("Mean strain", field.mean_strain), ("Pre-strain", field.pre_strain)):
        rows.append((name, "not given" if strains is None else _span(strains)))
    size = "not given" if field.size is None else size_text(float(field.size.sum()), field)
    rows.append(("Size, as modelled", size))
    for name, history in (("Strain", field.strain_history), ("Stress", field.stress_history)):
        rows += [] if history is None else [(f"{name} tensors", f"{history.shape[1]} instants")]
    rows += (
        [("Regions", "; ".join(field.region_names[:_MOST_REGIONS]))] if field.region_names else []
    )
    return Table(f"The field in {field.source}", ("Quantity", "Value"), rows)


def describe_plain_field(
    path: Path, keys: dict[str, Any], as_lives: InputError
) -> Description | None:
    """None for a file that may be a table of lives with a mistake, whose message should stand."""
    if is_from_a_solver(path):
        return describe_field(path, keys)
    if as_lives.problem.startswith("No column holds"):
        try:
            described = describe_field(path, keys)
        except InputError as as_field:
            if as_field.row is None:
                return None
            raise
        if described[0]["measure"] == "volume" or described[0]["instants"]:
            return described
    return None


def describe_field(path: Path, keys: dict[str, Any]) -> Description:
    """For ``nitinol check``. With no posterior to say which, strains come before stresses."""
    settings = validated(FieldFile, {"file": str(path)} | keys)
    try:
        field = read(settings, path, "strain")
    except InputError as as_strain:
        if not as_strain.problem.startswith("No column"):
            raise
        try:
            field = read(settings, path, "stress")
        except InputError as as_stress:
            raise (as_strain if as_stress.problem.startswith("No column") else as_stress) from None
    findings = [*([SIMULATED] if field.simulated else []), *field.findings()]
    return {"kind": "field", **_summary(field)}, [field_table(field)], findings


def _summary(field: Field) -> dict[str, Any]:
    """Each range is the smallest value and the largest."""
    ranged = {name: getattr(field, name) for name in ("amplitude", "mean_strain", "pre_strain")}
    histories = [h.shape[1] for h in (field.strain_history, field.stress_history) if h is not None]
    return {
        "load_kind": field.kind,
        "simulated": field.simulated,
        "points": len(field),
        "measure": None if field.size is None else field.measure,
        "size": None if field.size is None else float(f"{field.size.sum():.12g}"),
        **{name: None if v is None else [v.min(), v.max()] for name, v in ranged.items()},
        "instants": max(histories, default=None),
        "regions": field.region_names,
    }


def _span(strains: Floats) -> str:
    return " to ".join(format_load(end, "strain") for end in (strains.min(), strains.max()))
