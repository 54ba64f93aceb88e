"""Where the risk lies: by point, by region and by load case."""

import csv
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.data.fields.field import Field
from nitinol.reliability.device.attribution import Attribution
from nitinol.reliability.device.condensation import Spectrum
from nitinol.reliability.device.device import Device
from nitinol.reliability.device.estimates import DeviceEstimates

Floats = NDArray[np.float64]
RANKED, LISTED, _REGIONS_WITH_RISK = 10, 100_000, 12


@dataclass(frozen=True)
class Point:
    """``share`` counts the point's symmetric copies too."""

    point: str
    region: str | None
    case: str | None
    amplitude: float
    mean_strain: float | None
    size: float | None
    share: float


@dataclass(frozen=True)
class Region:
    """``median`` and ``upper`` are the risk of the region on its own, for the foremost regions."""

    region: str
    size: float | None
    peak_amplitude: float
    share: float
    median: float | None
    upper: float | None


def case_name(device: Device, index: int) -> str:
    return device.cases[index].name or f"case {index + 1}"


def ranked_points(device: Device, shares: Attribution, count: int) -> list[Point]:
    """The points that carry most risk; of those that carry as much, the most loaded."""
    points = []
    for index, (case, share) in enumerate(zip(device.cases, shares.points, strict=True)):
        field, amplitudes = case.field, device.scale * case.amplitudes()
        among = np.flatnonzero(share >= np.sort(share)[-count:][0])
        for point in among[np.lexsort((-amplitudes[among], -share[among]))][:count].tolist():
            points.append(
                Point(
                    field.label(point),
                    field.region_of(point),
                    case_name(device, index) if len(device.cases) > 1 else None,
                    float(amplitudes[point]),
                    None if field.mean_strain is None else float(field.mean_strain[point]),
                    None if field.size is None else float(field.size[point]),
                    float(share[point]),
                )
            )
    return sorted(points, key=lambda point: -point.share)[:count]


def regions(answers: DeviceEstimates, device: Device, shares: Attribution) -> list[Region]:
    names = dict.fromkeys(name for case in device.cases for name in case.field.region_names)
    found = []
    for name in names:
        masks = [_within(case.field, name) for case in device.cases]
        sizes = device.field.size
        found.append(
            Region(
                name,
                None if sizes is None else device.symmetry * float(sizes[masks[0]].sum()),
                device.scale
                * max(
                    float(c.amplitudes()[m].max(initial=0))
                    for c, m in zip(device.cases, masks, strict=True)
                ),
                sum(
                    float(share[mask].sum())
                    for share, mask in zip(shares.points, masks, strict=True)
                ),
                None,
                None,
            )
        )
    found.sort(key=lambda region: (-region.share, -region.peak_amplitude))
    return [_with_risk(answers, device, r) for r in found[:_REGIONS_WITH_RISK]] + found[
        _REGIONS_WITH_RISK:
    ]


def _within(field: Field, name: str) -> NDArray[np.bool_]:
    if field.region is None or name not in field.region_names:
        return np.zeros(len(field), dtype=bool)
    return np.asarray(field.region == field.region_names.index(name))


def _with_risk(answers: DeviceEstimates, device: Device, region: Region) -> Region:
    link, spectra, weights = answers.side, [], []
    for case, sources, weight in zip(device.cases, device.sources, device.weights, strict=True):
        field = case.field
        mask = _within(field, region.region) & (case.amplitudes() > 0)
        if (mask := mask if field.size is None else mask & (field.size > 0)).any():
            points = Spectrum.of_points(case.select(mask), link.coupon_conditions, sources)
            spectra.append(points.condensed())
            weights.append(weight)
    if not spectra:
        return region
    alone = replace(link, spectra=tuple(spectra), weights=np.array(weights))
    logs = alone.log_probability(answers.criterion.cycles)[:, 0]
    median, upper = np.exp(np.quantile(logs, [0.5, answers.criterion.credibility])).tolist()
    return replace(region, median=median, upper=upper)


def write_points(device: Device, shares: Attribution, path: Path) -> None:
    """The ranked points, with strains as fractions."""
    points = ranked_points(device, shares, LISTED)
    write_rows([vars(point) for point in points], path)


def write_dang_van(field: Field, probability: Floats, path: Path) -> None:
    """The points that cannot be judged, and then the others by falling probability."""
    order = np.argsort(-np.nan_to_num(probability, nan=2.0), kind="stable")[:LISTED].tolist()
    rows = [
        {
            "point": field.label(point),
            "region": field.region_of(point),
            "shakes_down": (judged := not np.isnan(probability[point])),
            "probability": float(probability[point]) if judged else None,
        }
        for point in order
    ]
    write_rows(rows, path)


def write_rows(rows: list[dict[str, Any]], path: Path) -> None:
    """A CSV file that a spreadsheet opens with every name as text, and never as a formula."""

    def guarded(cell: Any) -> Any:
        risky = isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@"))
        return f"'{cell}" if risky else cell

    titles = [title for title in rows[0] if any(row[title] is not None for row in rows)]
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        csv.writer(file).writerows([titles, *([guarded(r[t]) for t in titles] for r in rows)])


def write_mesh(
    device: Device, shares: Attribution, case: int, further: dict[str, Floats], path: Path
) -> None:
    """The mesh of a load case, with the shares of all cases on that same field."""
    field = device.cases[case].field
    share = sum(s for c, s in zip(device.cases, shares.points, strict=True) if c.field is field)
    arrays: dict[str, Any] = {
        "risk_share": share,
        "amplitude": device.scale * device.cases[case].amplitudes(),
    }
    arrays["risk_rank"] = 1 + np.argsort(np.argsort(-arrays["risk_share"], kind="stable"))
    if field.size is not None:
        arrays["risk_share_density"] = share / np.where(field.size > 0, field.size, np.inf)
    if field.mean_strain is not None:
        arrays["mean_strain"] = field.mean_strain
    field.mesh.write(path, arrays | further)
