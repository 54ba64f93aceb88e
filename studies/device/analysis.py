"""A device study: the risk, where it lies, its margins and the evidence around them."""

import logging
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from nitinol.reliability.data.fields.field import Field
from nitinol.reliability.device.bench import update
from nitinol.reliability.findings import Finding
from nitinol.reliability.verdict.judgement import Judgement
from nitinol.studies.device import discretisation, locations, sensitivity, sweeps, tables
from nitinol.studies.device.answers import Answers
from nitinol.studies.device.assembly import Assembly, saved
from nitinol.studies.device.examination import Examination
from nitinol.studies.device.reading import reading_findings
from nitinol.studies.device.settings import Settings, Sweep
from nitinol.studies.report.blocks import Content
from nitinol.studies.study.context import Context
from nitinol.studies.study.outcome import Outcome

if TYPE_CHECKING:
    from nitinol.reliability.device.dang_van import DangVanField

_log = logging.getLogger(__name__)


def analyse(settings: Settings, context: Context) -> Outcome:
    assembly = Assembly.of(settings, context)
    found = _examine(assembly, context)
    answers, fields = found.answers, assembly.fields.values()
    judgement, context.device_rules = _judged(found, assembly), found.rules
    findings = [*judgement.findings, *found.advice(), *_dang_van_hint(found)]
    findings += [finding for field in fields for finding in reading_findings(field)]
    _export(found, context)

    def content() -> Content:
        from nitinol.studies.device.chapters import chapters

        return chapters(found)

    return Outcome(
        "Device risk",
        answers.question(),
        answers.sentence(),
        [answers.table(), *tables.sweep_table(found) * (len(context.study.sections) == 1)],
        found.results(),
        findings,
        content,
        judgement.verdict if settings.judge else None,
        assembly.posterior.lives.simulated or any(field.simulated for field in fields),
        judgement if settings.judge else None,
        bool(found.shifts),
    )


def _judged(found: Examination, assembly: Assembly) -> Judgement:
    """With any exclusions, of specimens or of points, the whole of the data is judged too."""
    settings, context, excluded = assembly.settings, assembly.context, assembly.posterior.exclusions
    judgement = found.rules.judge(context.criterion, ways_on=settings.judge)
    if not (settings.exclude or excluded):
        return judgement
    everything = settings.model_copy(update={"exclude": {}, "sweep": Sweep()})
    whole = Assembly(
        everything,
        replace(context, alternatives=[]),
        excluded.whole if excluded else assembly.posterior,
        assembly.fields,
    )
    verdict = _examine(whole, whole.context).rules.judge(context.criterion, ways_on=False).verdict
    reasons = {
        f"specimen {name}": why for name, why in (excluded.reasons if excluded else {}).items()
    }
    points = "; ".join(f"{name} ({why})" for name, why in settings.exclude.items())
    noted = (
        Finding("excluded", "warning", f"Points of the field are excluded: {points}."),
    ) * bool(points)
    return replace(
        judgement,
        findings=judgement.findings + noted,
        exclusions=reasons | settings.exclude,
        without_exclusions=verdict,
    )


def _examine(assembly: Assembly, context: Context) -> Examination:
    settings, criterion, test = assembly.settings, context.criterion, assembly.bench()
    device = assembly.device()
    _log.info("Finding the device's risk")
    before = Answers(assembly.link(device), criterion, settings)
    bench = update(before.link, test) if test else None
    answers = Answers(bench.link, criterion, settings) if bench else before
    found = Examination(device, answers, before, bench)
    found.dang_van = _dang_van(settings, device.field, context)
    if settings.meshes:
        found.convergence = discretisation.convergence(answers, assembly, settings.meshes)
    found.sweeps = sweeps.sweep(answers, assembly)
    if settings.posterior is None and context.alternatives:
        _log.info("Finding how the device's risk moves")
        upper = answers.headline.upper
        found.shifts = sensitivity.shifts(before.link, criterion, upper, context.alternatives, test)
    return found


def _dang_van(settings: Settings, field: Field, context: Context) -> "DangVanField | None":
    """From the saved fit that is named; or from the study's own, if the field allows it."""
    own = [p for p in context.posteriors.values() if p.kind == "dang-van"]
    usable = field.stress_history is not None and field.martensite is not None
    if settings.dang_van is None and not (own and usable):
        return None
    from nitinol.reliability.dang_van.posterior import DangVanPosterior
    from nitinol.reliability.device.dang_van import DangVanField

    posterior = (
        DangVanPosterior.load(saved(settings.dang_van, context)) if settings.dang_van else own[0]
    )
    assert isinstance(posterior, DangVanPosterior)
    return DangVanField.of(posterior, field, context.criterion)


def _dang_van_hint(found: Examination) -> list[Finding]:
    if found.dang_van or found.device.field.stress_history is None:
        return []
    message = "The field has stress tensors, but the Dang Van criterion was not applied to them."
    action = "Export the martensite fraction too, and give a Dang Van fit with --dang-van."
    return [Finding("no-dang-van", "note", message, action)]


def _export(found: Examination, context: Context) -> None:
    device, stamp = found.device, "-simulated" * found.posterior.lives.simulated
    context.export(
        f"device-points{stamp}.csv", partial(locations.write_points, device, found.shares)
    )
    if found.sweeps:
        rows = [vars(swept) for swept in found.sweeps]
        context.export(f"device-sweeps{stamp}.csv", partial(locations.write_rows, rows))
    fields = [case.field for case in device.cases]
    for index, field in enumerate(fields):
        if field.mesh is not None and fields.index(field) == index:
            judged = found.dang_van if index == 0 else None
            further = {"dang_van_probability": judged.probability} if judged else {}
            name = f"device-risk{f'-{index + 1}' * bool(index)}{stamp}.vtu"
            context.export(
                name, partial(locations.write_mesh, device, found.shares, index, further)
            )
    if found.dang_van:
        write = partial(locations.write_dang_van, device.field, found.dang_van.probability)
        context.export(f"device-dang-van{stamp}.csv", write)
