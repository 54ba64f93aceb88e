"""The cycle of stress that would drive a crack at each point of a field."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from nitinol.mechanics.crack import TransformingTip, surface_defect_intensity
from nitinol.mechanics.crack.surface_defect import ROOT_AREA_PER_DEPTH
from nitinol.mechanics.tensors import to_matrix
from nitinol.reliability.data.fields.field import Field
from nitinol.reliability.errors import InputError

Floats = NDArray[np.float64]
_POINTS_AT_ONCE = 200_000
# A point that is never in tension keeps its whole range, under a peak of next to nothing.
_SMALLEST_PEAK_MPA = 1e-3


@dataclass(frozen=True, eq=False)
class StressCycles:
    """With tensors: the largest principal range, and the largest principal stress of all."""

    range_MPa: Floats
    peak_MPa: Floats

    @staticmethod
    def of(field: Field, scale: float, stress_ratio: float | None) -> "StressCycles":
        """``scale`` multiplies the amplitudes and leaves the means."""
        if (history := field.stress_history) is not None:
            if stress_ratio is not None:
                raise InputError(
                    "The field's tensors give each point's stress ratio.", "Leave it out."
                )
            parts = np.array_split(history, 1 + len(history) // _POINTS_AT_ONCE)
            amplitude, peak = np.concatenate([_amplitude_and_peak(part) for part in parts], axis=1)
        elif field.kind != "stress":
            remedy = "Export the stress tensors at two instants, or the stress amplitude."
            raise InputError(
                "A crack's growth needs stresses, and the field has none.",
                remedy,
                file=field.source or None,
            )
        elif stress_ratio is None or not -np.inf < stress_ratio < 1:
            problem = "A field of stress amplitudes needs its stress ratio, which is below 1."
            raise InputError(problem, "Give 'stress_ratio', or export the tensors.")
        else:
            amplitude, peak = field.amplitude, 2 * field.amplitude / (1 - stress_ratio)
        if not amplitude.any():
            raise InputError("The stress does not vary at any point.", file=field.source or None)
        raised = np.maximum(peak + (scale - 1) * amplitude, _SMALLEST_PEAK_MPA)
        return StressCycles(2 * scale * amplitude, raised)

    @property
    def ratio(self) -> Floats:
        return 1 - self.range_MPa / self.peak_MPa

    def unit_intensity_range(self, tip: TransformingTip | None) -> Floats:
        """ΔK at a flaw of 1 µm; infinite where the transformation is not confined to the tip."""
        confined = np.ones(len(self.peak_MPa), dtype=bool)
        if tip is not None:
            elastic = surface_defect_intensity(self.peak_MPa, 1.0)
            feedback = tip.lengthening_mm() * elastic**2 * ROOT_AREA_PER_DEPTH / 1e-3
            confined = np.less(self.peak_MPa, tip.start_stress_MPa) & (feedback < 1)
        peak = surface_defect_intensity(np.where(confined, self.peak_MPa, 1.0), 1.0, tip)
        return np.where(confined | (self.range_MPa == 0), (1 - self.ratio) * peak, np.inf)


def _amplitude_and_peak(history: Floats) -> tuple[Floats, Floats]:
    from nitinol.mechanics.strain_fields import alternating_and_mean

    peak = np.linalg.eigvalsh(to_matrix(history))[..., -1].max(axis=1)
    return alternating_and_mean(history).amplitude, peak
