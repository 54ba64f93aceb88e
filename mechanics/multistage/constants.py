"""The inputs of the model. They are checked on use, not here, so that they can be symbolic."""

from dataclasses import dataclass, replace
from typing import Any, Literal

from nitinol.mechanics import quantities as check
from nitinol.mechanics.quantities import Operand


@dataclass(frozen=True, kw_only=True)
class Material:
    """One material condition. Any field may be an array.

    Parameters
    ----------
    modulus_MPa, yield_MPa, ultimate_MPa
        Young's modulus E, the yield strength S_y and the ultimate strength S_u.
    pore_size_um, pore_spacing_um
        The pore size D and the pore spacing NND.
    porosity
        φ, as a fraction: 0.2 % is 0.002.
    grain_size_um, misorientation_deg
        The grain size GS and the grain misorientation GMO.
    """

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
    """The model's constants. R is the strain ratio, and `Material` has the other symbols.

    Parameters
    ----------
    driving_strain
        Whether the strain e that drives incubation is the "amplitude" or the "peak".
    threshold_factor
        k_th in the strain at which the pore yields, ε_th = k_th·S_u/(E(1 − R)).
    notch_coefficient, notch_ratio_coefficient, notch_exponent
        y₁, y₂ and q in the plastic shear at the pore, β ∝ (y₁ + (1 + R)y₂)·⟨e − ε_th⟩^q.
    percolation_gain, percolation_exponent
        ψ and r in β ∝ 1 + ψζ, with ζ = ⟨1 − (ε_per/e)^r⟩ and ε_per = 0.8·S_y/(E(1 − R)).
    constrained_ductility, percolated_ductility, ductility_exponent
        C_N, C_M and the negative α in β = (C_N + ζ(C_M − C_N))·N_inc^α.
    pore_exponent
        g in β ∝ (D²/(NND·GS))^g.
    initial_crack_per_pore, final_crack_um
        a_inic and a_f. The small crack grows from a_inic·D to a_f.
    stress_coefficient, stress_exponent
        C_II and n in the crack-tip opening per unit length, A = f·M·C_II·(Δσ/((1 − R)S_u))^n.
    plastic_coefficient_um, opening_threshold_um
        C_I and δ_th in B = M·C_I·γ_p² − δ_th, where γ_p is the plastic shear amplitude.
    porosity_gain, porosity_threshold
        ω and φ_th in f = 1 + ω(1 − exp(−φ/(2φ_th))).
    growth_per_opening
        χ in da/dN = χ(A·a + B).
    grain_exponent, misorientation_exponent, reference_grain_um, reference_misorientation_deg
        w, v, GS₀ and GMO₀ in M = (GS/GS₀)^w·(GMO/GMO₀)^v.
    """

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
