"""What the terminal and the report show of a calibration."""

from functools import partial

from nitinol.reliability.tensile.fitted import TensileFit
from nitinol.reliability.units import format_load, format_number
from nitinol.studies.layout.blocks import (
    Bullets,
    Chapter,
    Content,
    Equation,
    Figure,
    Paragraph,
    Table,
)
from nitinol.studies.sections.calibration.figures import laws_over_test

_CONSTANTS = {
    "austenite_modulus_MPa": "Austenite modulus, MPa",
    "martensite_modulus_MPa": "Martensite modulus, MPa",
    "transformation_strain": "Transformation strain",
    "loading_start_MPa": "Loading start, MPa",
    "loading_end_MPa": "Loading end, MPa",
    "unloading_start_MPa": "Unloading start, MPa",
    "unloading_end_MPa": "Unloading end, MPa",
    "hardening_MPa": "Hardening h, MPa",
    "elastic_radius_MPa": "Elastic radius R, MPa",
    "thermal_stress_MPa": "Thermal stress τ, MPa",
    "slope_MPa_per_K": "Slope β, MPa/K",
    "transformation_temperature_K": "Transformation temperature, K",
}
_METHOD = (
    "The test is converted to true stress and logarithmic strain. Theil-Sen lines are fitted to "
    "the austenite, the upper plateau, the martensite and the lower plateau, and their crossings "
    "are the corners of the superelastic law, in which z is the martensite fraction. The "
    "Souza-Auricchio constants are those that come closest to the same four corners."
)
_LIMITS = (
    "The constants come from one specimen at one temperature. They carry no uncertainty, and say "
    "nothing of the scatter between specimens or lots.",
    "Neither law has plasticity, residual strain or change with cycling.",
)
_REFERENCES = (
    "ASTM F2516. Standard Test Method for Tension Testing of Nickel-Titanium Superelastic "
    "Materials.",
    "Auricchio, Constantinescu, Menna and Scalet (2016). A shakedown analysis of high cycle "
    "fatigue of shape memory alloys. International Journal of Fatigue 87, 112–123.",
)


def answer(fit: TensileFit) -> str:
    """The plateaus and the strength in a sentence."""
    values = fit.standard
    parts = [
        f"there is no {name}" if stress is None else f"the {name} is {stress:.0f} MPa"
        for name, stress in (
            ("upper plateau", values.upper_plateau_MPa),
            ("lower plateau", values.lower_plateau_MPa),
            ("ultimate strength", values.ultimate_MPa),
        )
    ]
    quality = (
        "The test does not define a whole superelastic law."
        if fit.misfit_MPa is None
        else f"The superelastic law follows the first cycle to {format_number(fit.misfit_MPa, 2)} "
        "MPa (root mean square)."
    )
    return f"In {fit.test.source}, {parts[0]}, {parts[1]} and {parts[2]}. {quality}"


def standard_table(fit: TensileFit) -> Table:
    values = fit.standard
    rows = [
        ("Upper plateau, at 3 % on loading", _stress(values.upper_plateau_MPa)),
        ("Lower plateau, at 2.5 % on unloading", _stress(values.lower_plateau_MPa)),
        ("Residual elongation", _strain(values.residual_strain)),
        ("Ultimate strength", _stress(values.ultimate_MPa)),
        ("Uniform elongation", _strain(values.uniform_strain)),
    ]
    return Table("ASTM F2516 values, in engineering stress and strain", ("Quantity", "Value"), rows)


def constants_table(fit: TensileFit) -> Table:
    laws = [constants or {} for constants in fit.constants().values()]
    rows = [
        (name, *("" if law.get(key) is None else format_number(law[key], 4) for law in laws))
        for key, name in _CONSTANTS.items()
    ]
    known = fit.temperature_K
    at = "an unknown temperature" if known is None else f"{known - 273.15:.1f} °C"
    return Table(
        f"Constants at {at}, in true stress and logarithmic strain",
        ("Constant", "Superelastic", "Souza-Auricchio"),
        [row for row in rows if any(row[1:])],
    )


def figure(fit: TensileFit) -> Figure:
    caption = "The fit over the first cycle (left) and the whole test (right). No law here yields."
    return Figure(caption, partial(laws_over_test, fit))


def content(fit: TensileFit) -> Content:
    law = r"\varepsilon = \dfrac{\sigma}{E_A + z\,(E_M - E_A)} + \varepsilon_L\, z"
    read = f"{fit.test.source} holds {len(fit.test.strain):,} readings of one tensile test."
    return {
        Chapter.MODEL: [Paragraph(_METHOD), Equation(law)],
        Chapter.TESTS: [Paragraph(read)],
        Chapter.RESULTS: [figure(fit), standard_table(fit), constants_table(fit)],
        Chapter.LIMITATIONS: [Bullets(_LIMITS)],
        Chapter.REFERENCES: [Bullets(_REFERENCES)],
    }


def _stress(stress_MPa: float | None) -> str:
    return "none" if stress_MPa is None else f"{stress_MPa:.0f} MPa"


def _strain(strain: float | None) -> str:
    return "none" if strain is None else format_load(round(strain, 5) + 0.0, "strain")
