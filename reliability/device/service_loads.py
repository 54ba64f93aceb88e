"""A device's loads in service, split into those that bench tests apply and the rest."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from nitinol.reliability.device.device import Device
from nitinol.reliability.verdict.evidence import cycles_to_reach
from nitinol.reliability.verdict.response import Patients

# For each load case, the places of some of its blocks.
Blocks = tuple[tuple[int, ...], ...]


@dataclass(frozen=True, eq=False)
class ServiceLoad:
    """So many cycles of the field numbered ``source``, at each kind of patient's scale."""

    source: int
    patients: Patients
    cycles: float


@dataclass(frozen=True, eq=False)
class Split:
    """``rest`` has the blocks that are not ``tested``."""

    tested: list[ServiceLoad]
    rest: Blocks


def splits(device: Device, sources: Sequence[int], horizon: float) -> list[Split]:
    """A test of a field stands for that field's first block, or for the highest of all its blocks.

    Neither way depends on the design's scale, which keeps the verdict monotone.
    """
    first, every = (_split(device, sources, horizon, most) for most in (1, None))
    return [first] if first.rest == every.rest else [every, first]


def _split(device: Device, sources: Sequence[int], horizon: float, most: int | None) -> Split:
    rest, tested = [list(range(len(case.blocks))) for case in device.cases], []
    for source in sources:
        loads, shares, cycles = [], [], 0.0
        for case, own, left, share in zip(
            device.cases, device.sources, rest, device.weights, strict=True
        ):
            if places := [place for place, each in enumerate(own) if each == source][:most]:
                rates = [case.blocks[place].rate for place in places]
                loads.append(device.scale * max(case.blocks[place].scale for place in places))
                shares.append(share)
                cycles = max(cycles, horizon * cycles_to_reach(max(rates), sum(rates)))
                left[:] = [place for place in left if place not in places]
        patients = Patients(np.array(loads), np.array(shares), device.patient_scatter)
        tested.append(ServiceLoad(source, patients, cycles))
    return Split(tested, tuple(map(tuple, rest)))
