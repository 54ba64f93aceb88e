"""From a posterior and a finite-element field to a whole device."""

from nitinol.reliability.data.fields.field import Field
from nitinol.reliability.data.fields.reader import read_field
from nitinol.reliability.device.bench import BenchTest
from nitinol.reliability.device.bench_only import demonstrate
from nitinol.reliability.device.coupon import Coupons
from nitinol.reliability.device.device import Device, LoadBlock, LoadCase
from nitinol.reliability.device.discretisation import CoarserMeshes
from nitinol.reliability.device.entry import device_risk, fracture_risk
from nitinol.reliability.device.flaws import DeviceFlaws, tolerable_flaws
from nitinol.reliability.device.risk import DeviceRisk
from nitinol.reliability.device.stress_intensity import largest_stress_intensity

__all__ = [
    "BenchTest",
    "CoarserMeshes",
    "Coupons",
    "Device",
    "DeviceFlaws",
    "DeviceRisk",
    "Field",
    "LoadBlock",
    "LoadCase",
    "demonstrate",
    "device_risk",
    "fracture_risk",
    "largest_stress_intensity",
    "read_field",
    "tolerable_flaws",
]
