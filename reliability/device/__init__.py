"""From a coupon's life model to a whole device, by the weakest link."""

from nitinol.reliability.device.stress_intensity import largest_stress_intensity

__all__ = ["largest_stress_intensity"]
