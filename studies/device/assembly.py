"""From the settings and their files to a device."""

from dataclasses import dataclass, field, replace
from pathlib import Path, PurePosixPath

from nitinol.reliability.data.fields import meshes
from nitinol.reliability.data.fields.field import Field, Measure
from nitinol.reliability.device.bench import BenchTest
from nitinol.reliability.device.coupon import Coupon
from nitinol.reliability.device.device import Device, LoadBlock, LoadCase
from nitinol.reliability.device.population import Population
from nitinol.reliability.device.weakest_link import WeakestLink
from nitinol.reliability.errors import InputError, stated_reasons
from nitinol.reliability.inference.posterior import FILE_NAME
from nitinol.reliability.life.loading import load_posterior
from nitinol.reliability.life.posterior import LifePosterior
from nitinol.studies.device import reading
from nitinol.studies.device.settings import Case, Settings
from nitinol.studies.study.context import Context

# Integrating over lots costs some thirty evaluations in each draw.
_DRAWS_OVER_LOTS = 1000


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
    """Reads each field once."""

    settings: Settings
    context: Context
    posterior: LifePosterior
    fields: dict[str, Field] = field(default_factory=dict)

    @staticmethod
    def of(settings: Settings, context: Context) -> "Assembly":
        return Assembly(settings, context, life_posterior(settings.posterior, context))

    def field(self, written: str) -> Field:
        if written not in self.fields:
            path, portable = self.context.input(written), PurePosixPath(written.replace("\\", "/"))
            for name in meshes.companions(path):
                self.context.input(str(portable.parent / name))
            found = reading.read(
                self.settings, path, self.posterior.lives.kind, self._wanted_measure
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
        device = Device(tuple(cases), settings.symmetry, settings.scale, settings.patient_scatter)
        # Another mesh or design numbers its points in its own way.
        excludes = settings.exclude and main in (None, settings.file)
        return device.excluding(stated_reasons(settings.exclude)) if excludes else device

    def link(self, device: Device) -> WeakestLink:
        population = Population(self.posterior, self.settings.for_group, self.settings.lots)
        population = population.thinned(_DRAWS_OVER_LOTS) if population.integrates else population
        coupon = self.settings.coupon
        return WeakestLink.of(
            population, device, self._coupon(device.field.measure), coupon.layer_depth
        )

    def with_device(self, link: WeakestLink, device: Device) -> WeakestLink:
        """Another device, on the same draws."""
        if (device.field.size is None) == bool(link.coupons):
            problem = "One field has sizes and another has none, so they cannot be compared."
            raise InputError(problem, "Export them alike.", file=device.field.source)
        return replace(self.link(device), population=link.population)

    def bench(self) -> BenchTest | None:
        if (bench := self.settings.bench) is None:
            return None
        cycles = bench.cycles or self.context.criterion.cycles
        return BenchTest(bench.devices, bench.fractures, cycles, bench.scale)

    @property
    def _wanted_measure(self) -> Measure | None:
        coupon = self.settings.coupon
        stated: Measure | None = "area" if coupon.area else "volume" if coupon.volume else None
        return getattr(self.posterior, "measure", stated)

    def _coupon(self, measure: Measure) -> Coupon | None:
        given = self.settings.coupon
        if given.volume is not None:
            return Coupon.of_size(given.volume, "volume")
        if given.area is not None:
            return Coupon.of_size(given.area, "area")
        if given.loading is None or given.length is None:
            return None
        section = {"diameter": given.diameter, "width": given.width, "thickness": given.thickness}
        return Coupon.of_geometry(given.loading, given.length, measure, **section)
