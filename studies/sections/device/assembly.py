"""From the settings and their files to a device."""

from dataclasses import dataclass, field, replace
from pathlib import Path, PurePosixPath
from typing import Any

from nitinol.reliability.data.bench import BenchRow, read_bench_table
from nitinol.reliability.data.fields.field import Field, Measure
from nitinol.reliability.data.fields.meshes import companions
from nitinol.reliability.device.bench import BenchTest
from nitinol.reliability.device.coupon import Coupons
from nitinol.reliability.device.device import Device, LoadBlock, LoadCase
from nitinol.reliability.device.discretisation import CoarserMeshes
from nitinol.reliability.device.sweeps import Changes
from nitinol.reliability.errors import InputError
from nitinol.reliability.inference.posterior import FILE_NAME
from nitinol.reliability.life.posterior import LifePosterior
from nitinol.reliability.loading import load_posterior
from nitinol.reliability.units import LoadKind
from nitinol.studies.sections.device import reading
from nitinol.studies.sections.device.settings import Case, Settings
from nitinol.studies.study.context import Context


def saved(written: str, context: Context) -> Path:
    """The posterior file that a key names, by itself or by its results folder."""
    is_file = written.lower().endswith(".nc")
    return context.input(written if is_file else f"{written.rstrip('/')}/{FILE_NAME}")


def life_posterior(written: str | None, context: Context) -> LifePosterior:
    if written is not None:
        return load_posterior(saved(written, context))
    if not isinstance(posterior := context.posteriors.get("life"), LifePosterior):
        remedy = 'Add [life] or [joint], or name a saved fit, as in posterior = "results".'
        raise InputError("There is no life model to work from.", remedy)
    return posterior


@dataclass(eq=False)
class Assembly:
    """Reads each field once, for loads of this ``kind`` and by preference sizes of this measure."""

    settings: Settings
    context: Context
    kind: LoadKind
    measure: Measure | None
    fields: dict[str, Field] = field(default_factory=dict)
    simulated_bench: bool = False

    def field(self, written: str, **own: Any) -> Field:
        if written not in self.fields:
            path, portable = self.context.input(written), PurePosixPath(written.replace("\\", "/"))
            for name in companions(path):
                self.context.input(str(portable.parent / name))
            found = reading.read(
                self.settings.model_copy(update=own), path, self.kind, self.measure
            )
            self.fields[written] = replace(found, source=portable.name)
        return self.fields[written]

    def device(self, main: str | None = None) -> Device:
        """The device of the settings; or the same with another main field."""
        settings, horizon = self.settings, self.context.criterion.cycles
        cases = []
        for case in settings.cases or [Case(weight=1.0)]:
            own = self.field(case.file or main or settings.file)
            blocks = [
                LoadBlock(
                    self.field(b.file) if b.file else own, b.cycles / horizon, b.scale * case.scale
                )
                for b in settings.blocks
            ]
            cases.append(
                LoadCase((LoadBlock(own, 1.0, case.scale), *blocks), case.weight, case.name)
            )
        spreads = settings.patient_scatter, settings.field_error
        return Device(tuple(cases), settings.symmetry, settings.scale, *spreads)

    def coupons(self) -> Coupons:
        """Their field has the device's measure, if its file offers both."""
        given, measure = self.settings.coupon, self.field(self.settings.file).measure
        field = (
            replace(self, measure=measure).field(given.file, **given.reading)
            if given.file
            else None
        )
        return given.build(field)

    def bench(self) -> list[BenchTest]:
        settings, rows = self.settings, []
        for each in settings.bench:
            if each.table is None:
                cycles = each.cycles or self.context.criterion.cycles
                rows.append(
                    BenchRow(each.devices or 0, each.fractures, cycles, each.scale, each.file)
                )
            else:
                listed, simulated = read_bench_table(self.context.input(each.table))
                rows, self.simulated_bench = rows + listed, self.simulated_bench or simulated
        factor = (settings.tested_scale or settings.scale) / settings.scale
        return [
            BenchTest(
                row.devices,
                row.fractures,
                row.cycles,
                factor * row.scale,
                self.field(row.file) if row.file else None,
            )
            for row in rows
        ]

    @property
    def simulated(self) -> bool:
        """Whether any file that has been read says so."""
        return self.simulated_bench or any(each.simulated for each in self.fields.values())

    def meshes(self) -> CoarserMeshes | None:
        if (given := self.settings.meshes) is None:
            return None
        stated = self.settings.mean_strain, self.settings.pre_strain
        fine, medium, coarse = (
            Device.of(self.field(file)).stating(*stated).field
            for file in (self.settings.file, given.medium, given.coarse)
        )
        return CoarserMeshes(medium, coarse, given.refinement, fine)

    def changes(self, main: Device) -> Changes:
        """A design with no file of its own is the ``main`` device, with the same exclusions."""
        wanted, designs = self.settings.sweep, []
        for index, design in enumerate(wanted.designs, 1):
            other = main if design.file in (None, self.settings.file) else self.device(design.file)
            if other is not main:
                other = other.stating(self.settings.mean_strain, self.settings.pre_strain)
            symmetry, scale = design.symmetry or other.symmetry, design.scale * other.scale
            name = design.name or design.file or f"design {index}"
            designs.append((name, replace(other, symmetry=symmetry, scale=scale)))
        return Changes(wanted.scale, wanted.size, wanted.cycles, wanted.lots, designs)
