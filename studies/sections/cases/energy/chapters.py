"""An energy study's part of each chapter of the report."""

from collections.abc import Mapping
from typing import Any

from nitinol.reliability.energy.plots import energy_life
from nitinol.reliability.energy.posterior import EnergyPosterior
from nitinol.reliability.inference.draws import Group
from nitinol.reliability.life.held_out import HeldOut
from nitinol.reliability.plots.drawing import on_canvas
from nitinol.reliability.units import format_number
from nitinol.studies.layout.blocks import (
    Block,
    Bullets,
    Chapter,
    Content,
    Equation,
    Figure,
    Paragraph,
    Table,
)
from nitinol.studies.sections.cases.answers import CaseResults
from nitinol.studies.sections.cases.chapters import held_out_blocks, with_shared_chapters
from nitinol.studies.sections.life import shapes
from nitinol.studies.sections.life.reading import levels_table, specimens_table

_LIMITS = (
    "The line holds only for energies of the kind that it was fitted to: measured or computed, "
    "and of the stable or of the first cycle.",
    "It is a low-cycle law. Its elastic term depends on the peak stress and not on the amplitude, "
    "so it cannot describe small cycles or long lives.",
    "The energies are taken as exact. Their errors show as scatter, and flatten the line.",
)
_COMPARISON = (
    "Each classical model's prediction is given the same three free parameters and the same priors "
    "as the energy: a level, a slope and a scatter. Its own constants are not refitted. 'Stress' "
    "is Basquin's law at the corrected amplitude, and 'strain' the strain-life curve scaled by the "
    "same correction. A shortfall of less than two standard errors decides nothing."
)
_MAHTABI = (
    "Mahtabi and Shamsaei (2016). A modified energy-based approach for fatigue life prediction of "
    "superelastic NiTi in presence of tensile mean strain and stress."
)


def chapters(
    posterior: EnergyPosterior,
    answers: CaseResults,
    held_out: HeldOut,
    ranked: Mapping[str, Any] | None,
    group: Group,
) -> Content:
    tests, energy = posterior.tests, posterior.cycles.energy_MJ_per_m3
    origin = "computed by the constitutive law" if posterior.law else "measured"
    model = (
        f"The total energy W of a cycle is the area of its loop plus its tensile elastic energy. "
        f"Here it is {origin}. Lives scatter about a straight line in logs, and are "
        f"{shapes.SCATTER_WORDS[posterior.scatter]}. "
        "Groups differ in life by normal random effects. An energy of 1 MJ/m³ equals 1 MPa."
    )
    own: dict[Chapter, list[Block]] = {
        Chapter.MODEL: [
            Paragraph(model),
            Equation(r"W = W_d + \frac{\max(\sigma_{max}, 0)^2}{2 E_A}, \qquad W = A\,(2N)^B"),
            *shapes.equations(posterior.draws),
        ],
        Chapter.TESTS: [levels_table(tests)],
        Chapter.VALIDATION: [*held_out_blocks(tests, held_out), *_comparison(ranked)],
        Chapter.RESULTS: [
            Figure("Life against total energy", on_canvas(energy_life, posterior, group)),
            *shapes.what_was_shown(posterior.draws),
        ],
        Chapter.LIMITATIONS: [Bullets(_LIMITS)],
        Chapter.REFERENCES: [Bullets([_MAHTABI])],
        Chapter.DATA: [specimens_table(tests, {"W, MJ/m³": [format_number(w) for w in energy]})],
    }
    return with_shared_chapters(answers, own)


def _comparison(ranked: Mapping[str, Any] | None) -> list[Block]:
    if ranked is None:
        return []
    columns = ("Model", "Log score", "Difference from the best", "Largest Pareto k")
    blocks: list[Block] = [Paragraph(_COMPARISON)]
    for key, tests in (
        ("all_tests", "all tests"),
        ("with_mean_strain", "tests with a mean strain"),
    ):
        rows = [
            (
                row["model"],
                f"{row['elpd']:.1f} ± {row['elpd_se']:.1f}",
                f"{row['difference']:.1f} ± {row['difference_se']:.1f}",
                f"{row['largest_pareto_k']:.2f}",
            )
            for row in ranked[key]
        ]
        blocks += [Table(f"Leave-one-out prediction of {tests}", columns, rows)] if rows else []
    return blocks
