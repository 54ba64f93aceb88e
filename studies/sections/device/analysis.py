"""A device study: the risk, where it lies, its margins and the evidence around them."""

import logging
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from nitinol.reliability.dang_van.posterior import DangVanPosterior
from nitinol.reliability.data.fields.field import Field, Measure
from nitinol.reliability.device import locations
from nitinol.reliability.device.entry import fracture_risk
from nitinol.reliability.device.result import DeviceResult
from nitinol.reliability.device.risk import DeviceRisk
from nitinol.reliability.device.sweeps import Swept, sweep
from nitinol.reliability.errors import InputError
from nitinol.reliability.units import require_strain_or_stress
from nitinol.studies.layout.blocks import Block, Content
from nitinol.studies.sections.device import bench_only, flaws, tables
from nitinol.studies.sections.device.assembly import Assembly, life_posterior, saved
from nitinol.studies.sections.device.results import device_json
from nitinol.studies.sections.device.settings import Settings, Sweep
from nitinol.studies.study.checkpoints import checkpoint_folder
from nitinol.studies.study.context import Context
from nitinol.studies.study.outcome import Outcome

_log = logging.getLogger(__name__)


def analyse(settings: Settings, context: Context) -> Outcome:
    if bench_only.applies(settings):
        return bench_only.analyse(settings, context)
    if flaws.has_crack_fit(settings, context):
        return flaws.analyse(settings, context)
    _log.info("Finding the device's risk")
    found, assembly = assess(settings, context)
    posterior = found.posterior
    changes = assembly.changes(found.device)
    folder = (
        None if settings.sweep == Sweep() else checkpoint_folder(context, "sweep", posterior.draws)
    )
    alternatives = context.alternatives if settings.posterior is None else []
    result = replace(
        device_result(found, assembly, sweep(found.answers, changes, folder)),
        shifts=found.shifts(alternatives),
    )
    context.device_risk = found
    _export(found, result.sweeps, context)

    def content() -> Content:
        from nitinol.studies.sections.device.chapters import chapters
        from nitinol.studies.sections.device.saved_fit import with_saved_fit

        own = chapters(result)
        return own if settings.posterior is None else with_saved_fit(own, posterior)

    summary: list[Block] = [tables.risk_table(found.answers, result.horizons, result.judgement)]
    if len(context.study.sections) == 1:
        summary += tables.sweep_table(found, result.sweeps)
    return Outcome(
        "Device risk",
        found.answers.question(),
        result.sentence(),
        summary,
        device_json(result),
        result.findings,
        content,
        result.verdict,
        result.simulated,
        result.judgement,
        bool(result.shifts) or not found.plain_judgement.uses_model,
    )


def device_result(
    found: DeviceRisk, assembly: Assembly, sweeps: Sequence[Swept] = ()
) -> DeviceResult:
    """With what the section's settings ask for, and the files that were read for them."""
    settings = assembly.settings
    return DeviceResult(
        found,
        settings.judge,
        settings.at_cycles,
        settings.implants,
        sweeps,
        other_fields=list(assembly.fields.values()),
        simulated_inputs=assembly.simulated,
    )


def assess(
    settings: Settings, context: Context, fields: dict[str, Field] | None = None
) -> tuple[DeviceRisk, Assembly]:
    """The library's answer for these settings. ``fields`` are those that were read already."""
    for key in (key for key in flaws.OWN_KEYS if getattr(settings, key) is not None):
        raise InputError(f"'{key}' is for a crack fit, and this is none.", "Leave it out.")
    posterior, coupons = life_posterior(settings.posterior, context), settings.coupon
    require_strain_or_stress(posterior.lives.kind, "The risk from a field")
    stated: Measure | None = "area" if coupons.area else "volume" if coupons.volume else None
    measure = getattr(posterior, "measure", stated)
    assembly = Assembly(
        settings, context, posterior.lives.kind, measure, {} if fields is None else fields
    )
    device = assembly.device()
    found = fracture_risk(
        posterior.assuming(*(each.build() for each in settings.assumptions)),
        device,
        criterion=context.criterion,
        coupons=assembly.coupons(),
        group=settings.for_group,
        lots=settings.lots,
        bench=assembly.bench(),
        exclude=settings.exclude,
        dang_van=_dang_van(settings, device.field, context),
        meshes=assembly.meshes(),
        mean_strain=settings.mean_strain,
        pre_strain=settings.pre_strain,
    )
    return found, assembly


def _dang_van(settings: Settings, field: Field, context: Context) -> DangVanPosterior | None:
    """The saved fit that is named; or the study's own, if the field allows it."""
    if settings.dang_van:
        return DangVanPosterior.load(saved(settings.dang_van, context))
    own = (p for p in context.posteriors.values() if isinstance(p, DangVanPosterior))
    usable = field.stress_history is not None and field.martensite is not None
    return next(own, None) if usable else None


def _export(found: DeviceRisk, sweeps: Sequence[Swept], context: Context) -> None:
    device, stamp = found.device, "-simulated" if found.posterior.lives.simulated else ""
    context.export(
        f"device-points{stamp}.csv", partial(locations.write_points, device, found.shares)
    )
    if sweeps:
        rows = [vars(swept) for swept in sweeps]
        context.export(f"device-sweeps{stamp}.csv", partial(locations.write_rows, rows))
    fields = [case.field for case in device.cases]
    for index, field in enumerate(fields):
        if field.mesh is not None and fields.index(field) == index:
            judged = found.dang_van if index == 0 else None
            further = {"dang_van_probability": judged.probability} if judged else {}
            name = f"device-risk{f'-{index + 1}' if index else ''}{stamp}.vtu"
            context.export(
                name, partial(locations.write_mesh, device, found.shares, index, further)
            )
    if found.dang_van:
        write = partial(locations.write_dang_van, device.field, found.dang_van.probability)
        context.export(f"device-dang-van{stamp}.csv", write)
