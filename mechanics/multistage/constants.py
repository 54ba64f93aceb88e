"""The inputs of the model. They are checked on use, not here, so that they can be symbolic."""

from dataclasses import dataclass, replace
from typing import Any, Literal

from nitinol.mechanics import quantities as check
from nitinol.mechanics.quantities import Operand


@dataclass(frozen=True, kw_only=True)
class Material:
    """One material condition. Porosity is a fraction: 0.2 % is 0.002."""

    modulus_MPa: Operand
    yield_MPa: Operand
    ultimate_MPa: Operand
    pore_size_um: Operand
    porosity: Operand
    pore_spacing_um: Operand
    grain_size_um: Operand
    misorientation_deg: Operand

    def checked(self) -> "Material":
        values = {
            name: (check.fraction if name == "porosity" else check.positive)(name, value)
            for name, value in vars(self).items()
        }
        check.common_shape(**{name: value.shape for name, value in values.items()})
        return Material(**values)


@dataclass(frozen=True, kw_only=True)
class Constants:
    """The model's constants, with the symbol of each."""

    driving_strain: Literal["amplitude", "peak"]
    # Incubation.
    threshold_factor: Operand  # k_th
    notch_coefficient: Operand  # y1
    notch_ratio_coefficient: Operand  # y2
    notch_exponent: Operand  # q
    percolation_gain: Operand  # ψ
    percolation_exponent: Operand  # r
    constrained_ductility: Operand  # C_N
    percolated_ductility: Operand  # C_M
    ductility_exponent: Operand  # α
    pore_exponent: Operand = 0.0  # g
    # Small crack.
    initial_crack_per_pore: Operand  # a_inic
    final_crack_um: Operand  # a_f
    stress_coefficient: Operand  # C_II
    stress_exponent: Operand  # n
    plastic_coefficient_um: Operand  # C_I
    porosity_gain: Operand  # ω
    porosity_threshold: Operand = 1e-4  # φ_th
    growth_per_opening: Operand = 0.32  # χ
    opening_threshold_um: Operand = 3e-4  # δ_th
    grain_exponent: Operand = 0.0  # w
    misorientation_exponent: Operand = 0.0  # v
    reference_grain_um: Operand = 20.0
    reference_misorientation_deg: Operand = 32.5

    def checked(self) -> "Constants":
        check.require(
            self.driving_strain in ("amplitude", "peak"),
            f"driving_strain must be amplitude or peak; got {self.driving_strain!r}",
        )
        values: dict[str, Any] = {
            name: _RANGES.get(name, check.positive)(name, value)
            for name, value in vars(self).items()
            if name != "driving_strain"
        }
        return replace(self, **values)


_RANGES = {
    "ductility_exponent": check.negative,
    "notch_ratio_coefficient": check.finite,
    "pore_exponent": check.finite,
    "grain_exponent": check.finite,
    "misorientation_exponent": check.finite,
    "threshold_factor": check.non_negative,
    "percolation_gain": check.non_negative,
    "plastic_coefficient_um": check.non_negative,
    "porosity_gain": check.non_negative,
    "opening_threshold_um": check.non_negative,
}
