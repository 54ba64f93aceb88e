"""How much the risk depends on the mesh, and on the condensing of its points."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from nitinol.mechanics import NoSolution
from nitinol.mechanics.strain_fields import mesh_convergence
from nitinol.reliability.data.fields.field import Field
from nitinol.reliability.device.device import Device
from nitinol.reliability.device.estimates import DeviceEstimates
from nitinol.reliability.errors import InputError
from nitinol.reliability.findings import Finding
from nitinol.reliability.units import format_number

# Bounds this close, in logs, differ by less than their Monte Carlo error.
_SHARED = ("symmetry", "scale", "patient_scatter", "field_error")
_SETTLED = 0.02
_LARGE_FACTOR = 2.0
_CHECKED_DRAWS, _CHECKED_POINTS = 8, 100_000


@dataclass(frozen=True, eq=False)
class CoarserMeshes:
    """The same field on two coarser meshes, for a check of mesh convergence.

    Parameters
    ----------
    medium, coarse
        The field on each of those meshes.
    refinement
        The ratio of element lengths from one mesh to the next, above 1.
    fine
        The field on the finest mesh, if it is not that of the first load case.
    """

    medium: Field
    coarse: Field
    refinement: float
    # The field that these are coarser than, if that is not the first load case's.
    fine: Field | None = None

    def __post_init__(self) -> None:
        if not self.refinement > 1:
            raise InputError(f"The refinement must be above 1, not {self.refinement}.")


@dataclass(frozen=True)
class MeshResult:
    file: str
    points: int
    peak_amplitude: float
    median: float
    upper: float


@dataclass(frozen=True)
class Convergence:
    """Richardson's method on the log of the upper bound, for the main load alone.

    ``factor`` takes the fine mesh's bound to an infinitely fine one's, and ``uncertainty`` is the
    grid convergence index as a factor. Both are None unless the three results converge.
    """

    meshes: list[MeshResult]
    order: float | None
    factor: float | None
    uncertainty: float | None

    def findings(self, answers: DeviceEstimates) -> Iterator[Finding]:
        fine, medium, coarse = (mesh.upper for mesh in self.meshes)
        feared = self.factor or max(fine, medium, coarse) / min(fine, medium, coarse)
        flips = answers.headline.upper <= answers.criterion.limit < answers.headline.upper * feared
        if self.uncertainty is None:
            message = "The risk does not converge as the mesh is refined"
        elif flips or self.uncertainty > _LARGE_FACTOR:
            factor = format_number(self.uncertainty, 2)
            message = f"The mesh leaves the bound on the risk uncertain by a factor of {factor}"
        else:
            return
        yield Finding(
            "mesh-not-converged",
            "critical" if flips else "warning",
            message + (", and a finer mesh may put it above the limit" if flips else "") + ".",
        )


def convergence(answers: DeviceEstimates, finest: Field, meshes: CoarserMeshes) -> Convergence:
    link, results = answers.side, []
    for field in (finest, meshes.medium, meshes.coarse):
        like = replace(
            answers.for_device(Device.of(field)), **{name: getattr(link, name) for name in _SHARED}
        )
        logs = like.log_probability(answers.criterion.cycles)[:, 0]
        median, upper = np.exp(np.quantile(logs, [0.5, answers.criterion.credibility])).tolist()
        peak = link.scale * float(field.amplitude.max())
        results.append(MeshResult(field.source, len(field), peak, median, upper))
    fine, medium, coarse = (math.log(result.upper) for result in results)
    try:
        # Measured from the fine result plus one, the relative index is a difference of logs.
        found = mesh_convergence(1.0, 1 + medium - fine, 1 + coarse - fine, meshes.refinement)
    except NoSolution:
        spread = max(fine, medium, coarse) - min(fine, medium, coarse)
        settled = (1.0, math.exp(spread)) if spread < _SETTLED else (None, None)
        return Convergence(results, None, *settled)
    factor, uncertainty = np.exp(
        np.clip([found.extrapolated - 1, found.convergence_index], -50, 50)
    )
    return Convergence(results, float(found.order), float(factor), float(uncertainty))


def condensation_error(answers: DeviceEstimates, device: Device) -> float | None:
    """The largest relative departure from the sum over every point, in a few draws."""
    if sum(len(case.field) * len(case.blocks) for case in device.cases) > _CHECKED_POINTS:
        return None
    link = replace(answers.link.stratified(answers.log_risks, _CHECKED_DRAWS), patient_scatter=0.0)
    link = replace(link, population=replace(link.population, lots="drawn"))
    every = replace(link, spectra=tuple(link.points_of(device)))
    short, full = (each.log_probability(answers.criterion.cycles) for each in (link, every))
    return float(np.abs(np.expm1(short - full))[full > math.log(1e-30)].max(initial=0.0))
