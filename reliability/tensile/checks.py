"""What to know before using constants from a tensile test."""

from collections.abc import Iterator

from nitinol.mechanics.tensile import TensileCurve
from nitinol.mechanics.tensile.standard import TURNING_STRAIN
from nitinol.reliability.findings import Finding, gravest_first
from nitinol.reliability.tensile.fitted import TensileFit

_LARGE_RESIDUAL_STRAIN = 0.005
_LARGE_MISFIT_PER_PLATEAU = 0.1
_TURN_TOLERANCE = 0.005


def turn_findings(curve: TensileCurve) -> Iterator[Finding]:
    """Warn if the test does not reverse at the 6 % strain of ASTM F2516.

    A larger strain at reversal lowers the lower plateau and raises the residual strain.
    """
    if not curve.unloading.size:
        return
    turn = float(curve.strain[curve.unloading[0]])
    if round(abs(turn - TURNING_STRAIN), 9) > _TURN_TOLERANCE:
        yield Finding(
            "turning-strain",
            "warning",
            f"The test turns at {100 * turn:.1f} % strain. ASTM F2516's lower plateau and residual "
            "strain assume a turn at 6 %, so these are not comparable with a certificate's.",
        )


def _warnings(fit: TensileFit) -> Iterator[Finding]:
    """Signs that the test is faulty, or that the laws describe it poorly."""
    yield from turn_findings(fit.curve)
    lines, residual, misfit = fit.calibration, fit.standard.residual_strain, fit.misfit_MPa
    if residual is not None and residual > _LARGE_RESIDUAL_STRAIN:
        yield Finding(
            "residual-strain",
            "warning",
            f"{100 * residual:.2f} % strain remains after unloading; both laws recover all of it.",
        )
    if not lines.fully_transformed:
        yield Finding(
            "incomplete-transformation",
            "warning",
            "The test does not rise clear of the upper plateau. The martensite modulus comes from "
            "the unloading, and the transformation strain is only a lower bound.",
        )
    if lines.martensite_modulus_MPa > lines.austenite_modulus_MPa:
        yield Finding(
            "soft-austenite",
            "warning",
            "The first loading is softer than the martensite, which is unusual for austenite.",
        )
    if fit.test.strain_from_extension:
        yield Finding(
            "strain-from-extension",
            "warning",
            "Strain comes from a displacement. If that is the crosshead's, the moduli are too low.",
        )
    if misfit is not None and misfit > _LARGE_MISFIT_PER_PLATEAU * lines.loading_MPa[0]:
        yield Finding(
            "misfit",
            "warning",
            f"The law misses the first cycle by {misfit:.0f} MPa (root mean square).",
            "Look at the plot before using the constants.",
        )


def _assumptions(fit: TensileFit) -> Iterator[Finding]:
    """Notes on what was assumed because the test does not measure it."""
    for name in fit.calibration.levelled:
        yield Finding(
            "levelled-plateau",
            "note",
            f"The {name} plateau is flat or falls with strain. It is given a rise of 1 MPa.",
        )
    if fit.standard.ultimate_MPa is not None and fit.curve.strongest == len(fit.curve.strain) - 1:
        yield Finding(
            "no-break-recorded",
            "note",
            "The record ends at its highest stress, which is the ultimate only if it broke there.",
        )
    if fit.superelastic is None:
        return
    yield Finding(
        "tension-only",
        "note",
        "A tensile test gives neither Poisson's ratio nor the compressive plateau. "
        "The card mirrors tension in compression.",
    )
    if fit.temperature_K is None:
        yield Finding(
            "temperature-unknown",
            "note",
            "The test's temperature is not known. The card's 37 degC is a placeholder.",
        )
    if fit.slope_MPa_per_K is None:
        yield Finding(
            "one-temperature",
            "note",
            "The constants hold at the test's temperature only. The card's slopes are zero.",
        )


def fit_findings(fit: TensileFit) -> tuple[Finding, ...]:
    """All findings on a tensile fit, the most severe first."""
    return gravest_first([*fit.refusals, *_warnings(fit), *_assumptions(fit)])
