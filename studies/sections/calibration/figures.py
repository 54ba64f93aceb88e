"""The fitted laws over the tensile test."""

from typing import TYPE_CHECKING

import numpy as np

from nitinol.mechanics.constitutive import uniaxial_response
from nitinol.reliability.plots import style
from nitinol.reliability.tensile.fitted import TensileFit

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure as Canvas

_MOST_DRAWN = 4000


def laws_over_test(fit: TensileFit, canvas: "Canvas") -> None:
    """The first cycle beside the whole test, in true stress and logarithmic strain."""
    cycle, whole = canvas.subplots(1, 2, width_ratios=(3, 2))
    curve = fit.curve
    first_cycle = np.union1d(curve.loading, curve.unloading)
    _draw(fit, cycle, first_cycle[-1] + 1)
    _draw(fit, whole, max(first_cycle[-1], curve.strongest) + 1)
    # Neither law yields, so both would run far above the test.
    whole.set_ylim(0, 1.1 * curve.true_stress_MPa[curve.strongest])
    cycle.set(ylabel="True stress, MPa", ylim=(0, None))
    style.legend_above(cycle)


def _draw(fit: TensileFit, axes: "Axes", readings: int) -> None:
    shown = slice(0, readings, -(-readings // _MOST_DRAWN))
    strain, lines = fit.curve.true_strain[shown], fit.calibration
    axes.plot(
        100 * strain, fit.curve.true_stress_MPa[shown], color=style.GREY, lw=2.4, label="test"
    )
    laws = {"superelastic": fit.superelastic, "Souza-Auricchio": fit.souza_auricchio}
    for index, (name, law) in enumerate(laws.items()):
        if law is not None:
            stress = uniaxial_response(law, strain - lines.strain_offset).stress_MPa
            axes.plot(100 * strain, stress, label=name, **style.stroke(index))
    if fit.superelastic is None:
        start, end = lines.loading_MPa
        top = max(end, fit.curve.true_stress_MPa[shown].max())
        corners = np.array([0, start, end, top])
        moduli = np.repeat([lines.austenite_modulus_MPa, lines.martensite_modulus_MPa], 2)
        along = (
            lines.strain_offset + corners / moduli + np.repeat([0, lines.transformation_strain], 2)
        )
        axes.plot(100 * along, corners, label="fitted lines", **style.stroke(0))
    axes.set(xlabel="Logarithmic strain, %")
