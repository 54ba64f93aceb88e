"""A Dang Van study's part of each chapter of the report."""

from functools import partial

import numpy as np

from nitinol.reliability.dang_van import plots
from nitinol.reliability.dang_van.checks import AusteniteEvidence, predicted_from_others
from nitinol.reliability.dang_van.posterior import DangVanPosterior
from nitinol.reliability.inference.draws import Group
from nitinol.reliability.material import law_as_dict
from nitinol.reliability.plots.drawing import on_canvas
from nitinol.reliability.rounding import cycles_text, in_words
from nitinol.reliability.units import format_load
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
from nitinol.studies.sections.cases.chapters import interval_text, with_shared_chapters
from nitinol.studies.sections.life.reading import counts, specimens_table

FRACTIONS = (0.0, 0.25, 0.5, 0.75, 1.0)
_MODEL = (
    Paragraph(
        "The constitutive law follows each test's pre-strain and cycles until they repeat. That "
        "gives the mesoscopic shear τ, the hydrostatic stress p and the martensite fraction z. A "
        "specimen breaks if its demand D exceeds its own limit, which is lognormal about b(z)."
    ),
    Equation(
        r"D = \max_t\,[\tau(t) + a\,p(t)], \qquad F = \Phi\left(\frac{\ln D - \ln b(z)}{s}\right)"
    ),
    Equation(r"b(z) = S\left(\frac{1 - R_0}{4} + \frac{a}{3}\right)[z + (1 - z)\,r]"),
    Paragraph(
        "S is the parameter 'strength', and r the 'austenite ratio'. The slope a does not depend "
        "on z. Groups differ in ln S by normal random effects."
    ),
)
_LIMITS = (
    "The line holds for the life at which the tests were judged, and for specimens of their size, "
    "surface, pre-strain and temperature.",
    "The criterion applies only where the material shakes down to an elastic cycle.",
    "The constitutive constants are taken as exact. An error in them moves every stress.",
    "Multiaxial answers rest on the criterion, because the tests are uniaxial.",
)
_AURICCHIO = (
    "Auricchio, Constantinescu, Menna and Scalet (2016). A shakedown analysis of high cycle "
    "fatigue of shape memory alloys. International Journal of Fatigue 87, 112-123."
)


def chapters(
    posterior: DangVanPosterior, answers: CaseResults, evidence: AusteniteEvidence, group: Group
) -> Content:
    tests, total = posterior.tests, counts(posterior.tests)
    tested = (
        f"{tests.source} gives {total['fractures']} fractures and {total['runouts']} runouts at "
        f"{cycles_text(posterior.cycles)} cycles. Left out for not shaking down: "
        f"{posterior.left_out}. The stress ratio R₀ is {posterior.problem.inputs['pivot']:.2f}."
    )
    law = law_as_dict(posterior.law)
    caption = f"Constants of the {law.pop('law')} law"
    constants = Table(
        caption, ("Constant", "Value"), [(in_words(k), f"{v:g}") for k, v in law.items()]
    )
    own = {
        Chapter.DEVICE: [constants],
        Chapter.MODEL: _MODEL,
        Chapter.TESTS: [Paragraph(tested)],
        Chapter.VALIDATION: _validation(posterior),
        Chapter.RESULTS: _results(posterior, evidence, group),
        Chapter.LIMITATIONS: [Bullets(_LIMITS)],
        Chapter.REFERENCES: [Bullets([_AURICCHIO])],
        Chapter.DATA: [_data(posterior)],
    }
    return with_shared_chapters(answers, own)


def _validation(posterior: DangVanPosterior) -> list[Block]:
    predicted, broke = predicted_from_others(posterior), posterior.tests.fractured
    text = (
        f"Each test was predicted from the others. The likelier outcome came true in "
        f"{np.sum((predicted > 0.5) == broke)} of {len(broke)}; the probabilities themselves lead "
        f"one to expect {np.maximum(predicted, 1 - predicted).sum():.1f}."
    )
    caption = "Predictive check: each test's outcome, and its probability from the other tests"
    return [Paragraph(text), Figure(caption, partial(plots.check, posterior), 2.8)]


def _results(posterior: DangVanPosterior, evidence: AusteniteEvidence, group: Group) -> list[Block]:
    limits = posterior.limit_MPa(FRACTIONS, group=group).T
    rows = [(f"{z:g}", interval_text(b)) for z, b in zip(FRACTIONS, limits, strict=True)]
    support = "Austenite's limit. Where the curve of the tests is flat, they set no bound"
    return [
        Figure(
            f"Dang Van diagram at {cycles_text(posterior.cycles)} cycles",
            on_canvas(plots.diagram, posterior, group),
        ),
        Table("The limit b", ("Martensite fraction", "Median (90 % interval), MPa"), rows),
        Figure(support, partial(plots.austenite, posterior, evidence), 2.8),
    ]


def _data(posterior: DangVanPosterior) -> Table:
    tests, paths = posterior.tests, posterior.tested_paths
    prestrain = tests.measured.get("prestrain", np.zeros(len(tests)))
    further = {
        "Pre-strain": [format_load(strain, "strain") for strain in prestrain],
        "z": [f"{z:.2f}" for z in paths.martensite_fraction],
        "τ, MPa": [f"{shear:.1f}" for shear in paths.shear_MPa.max(axis=1)],
        "p, MPa": [f"{pressure:.1f}" for pressure in paths.hydrostatic_MPa.max(axis=1)],
    }
    return specimens_table(tests, further)
