"""``nitinol check``"""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Literal

from nitinol.reliability.errors import InputError
from nitinol.reliability.findings import SIMULATED
from nitinol.studies.cli.field_options import FieldReading
from nitinol.studies.cli.inclusion_options import InclusionReading
from nitinol.studies.cli.options import NO_SIZES, Json, LifeReading, Reading, TensileReading
from nitinol.studies.cli.output import finish
from nitinol.studies.layout.blocks import Block, Paragraph, Table

_MOST_SHOWN = 200


def check(
    file: Path,
    /,
    *,
    kind: Literal["lives", "crack", "inclusions", "field", "tensile"] | None = None,
    as_json: Json = False,
    lives: LifeReading = LifeReading(),
    measured: InclusionReading = InclusionReading(),
    sizes: TensileReading = NO_SIZES,
    reading: Reading = Reading(),
    field_reading: FieldReading = FieldReading(),
) -> int:
    """Show how a file is read, without fitting.

    Parameters
    ----------
    file
        A table.
    kind
        What the table holds. Default: lives, unless it is plainly a field.
    """
    of_inclusions = measured.settings([file]).keys() - {"file", "more"}
    _refuse_flags_of_other_kinds(
        kind or "lives",
        {"tensile": sizes.settings(), "inclusions": of_inclusions, "lives": lives.settings()},
    )
    if kind == "field":
        from nitinol.studies.sections.device.reading import describe_field

        return finish(as_json, *describe_field(file, reading.settings() | field_reading.settings()))
    if kind == "inclusions":
        from nitinol.studies.sections.inclusions.reading import describe

        keys = measured.settings([file]) | reading.settings() | lives.settings()
        if len(groups := keys.pop("groups", ())) > 1:
            raise InputError("Inclusions are grouped by one column.", "Give --group once.")
        return finish(as_json, *describe(file, keys | {"group": next(iter(groups), None)}))
    if kind == "crack":
        from nitinol.studies.sections.cases.crack.reading import describe as describe_cracks

        return finish(as_json, *describe_cracks(file, lives.settings() | reading.settings()))
    if kind == "tensile":
        from nitinol.studies.sections.calibration.reading import describe as describe_test

        return finish(as_json, *describe_test(file, reading.settings() | sizes.settings()))
    try:
        return _lives(file, lives, reading, as_json)
    except InputError as as_lives:
        from nitinol.studies.sections.device.reading import describe_plain_field

        keys = reading.settings() | field_reading.settings()
        if kind is None and (described := describe_plain_field(file, keys, as_lives)):
            return finish(as_json, *described)
        if kind or as_lives.row is not None or as_lives.column is not None or not file.is_file():
            raise
        remedy = f"{as_lives.remedy} If these are not fatigue lives, give --kind."
        raise InputError(
            as_lives.problem, remedy, file=as_lives.file, choices=as_lives.choices
        ) from as_lives


def _refuse_flags_of_other_kinds(kind: str, keys_of: Mapping[str, Iterable[str]]) -> None:
    """A flag that changed nothing would pass for one that had."""
    shared = {"groups"} if kind in ("crack", "inclusions") else set()
    for other, keys in keys_of.items():
        for key in sorted(set(keys) - shared) if other != kind else ():
            flag = "--" + key.replace("groups", "group").replace("_", "-")
            problem = f"{flag} has no meaning for --kind {kind}."
            raise InputError(problem, f"Leave it out, or give --kind {other}.")


def _lives(file: Path, lives: LifeReading, options: Reading, as_json: bool) -> int:
    from nitinol.studies.sections.life import reading
    from nitinol.studies.sections.life.settings import LivesFile
    from nitinol.studies.study.file import validated

    settings = validated(LivesFile, {"file": str(file)} | lives.settings() | options.settings())
    read = reading.read(settings)
    total = reading.counts(read)
    about = {"kind": "lives", **reading.load_keys(read), "simulated": read.simulated}
    found = {"columns": read.columns, "groups": read.levels, "records": reading.records(read)}
    results = about | total | found
    blocks: list[Block] = [reading.specimens_table(read)] if len(read) <= _MOST_SHOWN else []
    blocks += [Table("The columns that are used", ("Role", "Column"), [*read.columns.items()])]
    blocks += [reading.levels_table(read)]
    blocks += [Paragraph(", ".join(f"{what}: {count}" for what, count in total.items()))]
    findings = [*([SIMULATED] if read.simulated else []), *reading.reading_findings(read)]
    return finish(as_json, results, blocks, findings)
