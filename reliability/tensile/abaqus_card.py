"""The material definition for Abaqus's built-in superelasticity."""

import re
from collections.abc import Iterable
from textwrap import wrap

import numpy as np

from nitinol.mechanics.constitutive import Superelastic
from nitinol.reliability.errors import InputError
from nitinol.reliability.tensile.checks import fit_findings
from nitinol.reliability.tensile.fitted import TensileFit


def card_of_fit(fit: TensileFit, name: str, poisson_ratio: float) -> str | None:
    """The card of a fit, or None if the test does not define a superelastic law.

    A card is used apart from the report, so its comments repeat the fit's findings.
    """
    if fit.superelastic is None:
        return None
    source = f"the SIMULATED test {fit.test.source}" if fit.test.simulated else fit.test.source
    remarks = [f"Fitted to {source}.", *(finding.message for finding in fit_findings(fit))]
    return abaqus_card(fit.superelastic, name, poisson_ratio, remarks)


def abaqus_card(
    law: Superelastic,
    name: str = "NITINOL",
    poisson_ratio: float = 0.33,
    remarks: Iterable[str] = (),
) -> str:
    """``*MATERIAL``, ``*ELASTIC`` and ``*SUPERELASTIC`` in MPa and °C, for one set of constants."""
    if not re.fullmatch(r"[A-Za-z][A-Za-z0-9_-]{0,79}", name):
        raise InputError(
            f"'{name}' cannot be the name of an Abaqus material.",
            "Start with a letter, and use at most 80 letters, digits, hyphens and underscores.",
        )
    if not 0 <= poisson_ratio < 0.5:
        raise InputError(f"Poisson's ratio must lie between 0 and 0.5, not {poisson_ratio:g}.")
    austenite, martensite, *transformation = law.table().tolist()
    celsius = np.asarray(law.reference_temperature_K).item() - 273.15
    slopes = [
        0.0 if slope is None else np.asarray(slope).item()
        for slope in (law.loading_slope_MPa_per_K, law.unloading_slope_MPa_per_K)
    ]
    lines = [
        *_comments("Units: MPa and degrees Celsius. True stress and logarithmic strain.", *remarks),
        f"*MATERIAL, NAME={name}",
        "*ELASTIC",
        _data(austenite, poisson_ratio),
        "** Martensite modulus and Poisson's ratio, transformation strain, loading start and end,",
        "** unloading start and end, loading start in compression; then the reference",
        "** temperature, and the slopes of the loading and unloading stress with temperature.",
        "*SUPERELASTIC",
        _data(martensite, poisson_ratio, *transformation),
        _data(celsius, *slopes),
    ]
    return "\n".join(lines) + "\n"


def _data(*values: float) -> str:
    return ", ".join(f"{value:#.6g}" for value in values)


def _comments(*texts: str) -> list[str]:
    """Wrapped comment lines in printable ASCII, so that a line break in a text cannot end one."""
    plain = (re.sub(r"[^ -~]", "?", text) for text in texts)
    return [f"** {line}" for text in plain for line in wrap(text, 90)]
