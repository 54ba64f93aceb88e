"""The content of a whole study's report: page one, and then each chapter."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from nitinol.reliability.findings import SIMULATED, Finding
from nitinol.studies.layout.blocks import Block, Bullets, Chapter, Heading, Paragraph, Table
from nitinol.studies.layout.grounds import choices, judgement_blocks
from nitinol.studies.study.file import ReportText
from nitinol.studies.study.finished import Finished
from nitinol.studies.study.folder import Manifest
from nitinol.studies.study.outcome import Outcome
from nitinol.studies.validation.record import verification_blocks

_ON_PAGE_ONE, _TABLES_ON_PAGE_ONE = 6, 2
_USER_TEXT = {
    Chapter.BACKGROUND: ("background", "context_of_use"),
    Chapter.MODEL_RISK: ("model_risk",),
    Chapter.DEVICE: ("device", "material"),
    Chapter.TESTS: ("test_conditions", "exclusions"),
    Chapter.DISCRETISATION: ("discretisation",),
    Chapter.LIMITATIONS: ("limitations",),
    Chapter.CONCLUSIONS: ("conclusions",),
}
_REFERENCES = (
    "FDA (2016). Reporting of Computational Modeling Studies in Medical Device Submissions. "
    "Guidance for industry and Food and Drug Administration staff.",
    "Vehtari, Gelman and Gabry (2017). Practical Bayesian model evaluation using leave-one-out "
    "cross-validation and WAIC. Statistics and Computing 27, 1413–1432.",
)
_MEANINGS = {
    "met": "The upper bound on the fracture probability is within the limit.",
    "not met": "The upper bound on the fracture probability is above the limit.",
    "inconclusive": "The data are insufficient to decide. The critical findings say why.",
    None: "The study states no design to judge, so there is no verdict.",
}


@dataclass(frozen=True)
class Part:
    """Blocks from one analysis, or from the study as a whole."""

    blocks: Sequence[Block]
    source: Outcome | None = None

    @property
    def simulated(self) -> bool:
        return self.source is not None and self.source.simulated


def verdict_meaning(finished: Finished) -> str:
    return _MEANINGS[finished.verdict]


def criterion_in_words(finished: Finished) -> str:
    """Empty where the study asks nothing about fracture."""
    if finished.outcomes.keys() <= {"calibration", "inclusions"}:
        return ""
    criterion = finished.study.criterion
    return (
        f"Criterion {criterion}: {100 * criterion.credibility:g} % sure that the probability of "
        f"fracture is at most {criterion.limit:g}."
    )


def page_one(finished: Finished) -> list[Part]:
    """Every question with its answer, the numbers of the deciding one, and the grave findings."""
    first = lead(finished)
    # The checklist takes the room of any further tables, which the Results chapter has.
    tables = first.summary[: _TABLES_ON_PAGE_ONE if first.judgement else None]
    parts = [
        Part(
            [
                *_answer(first, first.question),
                *tables,
                *judgement_blocks(first.judgement),
            ],
            first,
        )
    ]
    others = [outcome for outcome in finished.outcomes.values() if outcome is not first]
    parts += [Part([*_answer(o), *_choices(o, first)], o) for o in others]
    grave = [f for f in finished.findings if f.severity != "note" and f != SIMULATED]
    grave.sort(key=lambda f: (f.severity != "critical", f.code != "verdict-sensitive"))
    room = max(_ON_PAGE_ONE, 1 + sum(f.severity == "critical" for f in grave))
    lines = [f"{f.severity.capitalize()}: {f.message}" for f in grave[:room]]
    rest = (
        f"All {len(grave)} of these findings, with what to do,"
        if len(grave) > room
        else "All findings, with what to do,"
    )
    closing = f"{rest} are under Limitations." if grave else "No check raised a warning."
    return [*parts, Part([Heading("Findings that matter"), Bullets(lines), Paragraph(closing)])]


def chapters(finished: Finished, manifest: Manifest) -> dict[Chapter, list[Part]]:
    """The user's text, then the study's own, then each analysis's."""
    contents = [(outcome, outcome.content()) for outcome in finished.outcomes.values()]
    cited = {*_REFERENCES, *finished.study.text.references}
    for _, content in contents:
        lists = [b for b in content.get(Chapter.REFERENCES, ()) if isinstance(b, Bullets)]
        cited.update(item for block in lists for item in block.items)
    own = _own_blocks(finished, manifest) | {Chapter.REFERENCES: [Bullets(sorted(cited))]}
    return {
        chapter: [
            Part([*_user_text(finished.study.text, chapter), *own.get(chapter, ())]),
            *(
                Part([*([Heading(o.title)] if len(contents) > 1 else []), *content[chapter]], o)
                for o, content in contents
                if content.get(chapter) and chapter is not Chapter.REFERENCES
            ),
        ]
        for chapter in Chapter
    }


def lead(finished: Finished) -> Outcome:
    """The last analysis that gave the study's verdict; without one, the last of all."""
    outcomes = [o for name, o in finished.outcomes.items() if name != "plan" or o.verdict]
    deciding = [o for o in outcomes if o.verdict == finished.verdict]
    return (deciding or list(finished.outcomes.values()))[-1]


def _answer(outcome: Outcome, question: str = "") -> list[Block]:
    verdict = f" Verdict: {outcome.verdict}." if outcome.verdict and not question else ""
    asked = [Paragraph(question)] if question else []
    return [Heading(outcome.title), *asked, Paragraph(outcome.answer + verdict)]


def _choices(outcome: Outcome, first: Outcome) -> list[Block]:
    """Page one gives every exclusion and assumption, whichever analysis leads it."""
    shown, own = (choices(o.judgement) if o.judgement else [] for o in (first, outcome))
    return [Paragraph(text) for text in own if text not in shown]


def _user_text(text: ReportText, chapter: Chapter) -> Iterator[Block]:
    for key in _USER_TEXT.get(chapter, ()):
        title = key.replace("_", " ").capitalize()
        title = "The author's account" if title == chapter.value else title
        first, *more = (getattr(text, key).strip() or "not supplied.").split("\n\n")
        yield from map(Paragraph, [f"{title}: {first}", *more])


def _own_blocks(finished: Finished, manifest: Manifest) -> dict[Chapter, list[Block]]:
    outcomes = finished.outcomes.values()
    order = (
        "This report is organised after the FDA's guidance on reporting computational modelling "
        "studies (FDA 2016). Whether the evidence suffices for a decision is for its author and "
        "reviewer to judge."
    )
    trace = (
        "The folder that holds this report also holds the inputs, the resolved study, the "
        "posteriors and their hashes. 'nitinol verify' checks them and recomputes every result."
    )
    hashes = [(name, manifest.sha256[name]) for name in dict.fromkeys(manifest.inputs.values())]
    versions = ", ".join(f"{name} {number}" for name, number in manifest.versions.items())
    return {
        Chapter.BACKGROUND: [Paragraph(order), Bullets([o.question for o in outcomes])],
        Chapter.VERIFICATION: [
            *verification_blocks(manifest.versions),
            Paragraph(f"{trace} The seed was {manifest.seed}. Software: {versions}."),
            *([Table("The inputs", ("File", "SHA-256"), hashes)] if hashes else []),
        ],
        Chapter.LIMITATIONS: ([_findings_table(finished.findings)] if finished.findings else []),
        Chapter.CONCLUSIONS: [
            *(
                block
                for o in outcomes
                for block in (Paragraph(o.answer), *judgement_blocks(o.judgement))
            ),
            Paragraph(
                (f"Verdict: {finished.verdict}. " if finished.verdict else "")
                + verdict_meaning(finished)
            ),
        ],
    }


def _findings_table(findings: Sequence[Finding]) -> Table:
    rows = [(f.severity, f.code, f.message, f.action) for f in findings]
    return Table("All findings", ("Severity", "Code", "Finding", "What to do"), rows)
