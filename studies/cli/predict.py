"""``nitinol predict``"""

import json
from collections.abc import Iterator
from pathlib import Path

from nitinol.reliability.criterion import Criterion
from nitinol.reliability.findings import Finding, usual_remedy
from nitinol.reliability.loading import load_posterior
from nitinol.reliability.verdict.judgement import unexamined
from nitinol.studies.cli.options import Asking, Json
from nitinol.studies.cli.output import finish
from nitinol.studies.cli.questions import LifeQuestions
from nitinol.studies.layout.blocks import Heading, Paragraph
from nitinol.studies.layout.grounds import judgement_blocks, judgement_results
from nitinol.studies.sections.life.settings import Questions
from nitinol.studies.sections.life.summary import life_json, life_result, risk_tables
from nitinol.studies.study.file import validated
from nitinol.studies.study.folder import STUDY


def predict(
    folder: Path,
    /,
    *,
    as_json: Json = False,
    questions: LifeQuestions = LifeQuestions(),
    criterion: Asking = Asking(),
) -> int:
    """Put new questions to a saved posterior, without sampling.

    Parameters
    ----------
    folder
        A results folder, or a posterior file.
    """
    asked = validated(Questions, questions.settings())
    answers = life_result(load_posterior(folder), Criterion(**criterion.settings()), asked)
    simulated = answers.posterior.lives.simulated
    frame = {"criterion": answers.criterion, "verdict": answers.verdict, "simulated": simulated}
    results = {"answer": answers.sentence(), **life_json(answers), **frame}
    results["judgement"] = judgement_results(answers.judgement)
    title = answers.title() + (" (simulated data)" if simulated else "")
    blocks = [Heading(title), Paragraph(answers.sentence()), *risk_tables(answers)]
    blocks += judgement_blocks(answers.judgement)
    findings = [*answers.findings, *unexamined(answers.judgement)]
    findings += _other_criterion(folder, answers.criterion)
    return finish(as_json, results, blocks, findings, answers.verdict)


def _other_criterion(path: Path, asked: Criterion) -> Iterator[Finding]:
    """The defaults may be laxer than what the study demanded, and turn its verdict."""
    folder = path if path.is_dir() else path.parent
    folder = folder.parent if folder.name == "posteriors" and not path.is_dir() else folder
    try:
        saved = Criterion(**json.loads((folder / STUDY).read_text("utf-8"))["criterion"])
    except (OSError, ValueError, LookupError, TypeError):
        return  # A posterior that was saved on its own has no criterion.
    if saved != asked:
        message = f"These answers are for {asked}, but the saved study's criterion is {saved}."
        yield Finding(
            "criterion-differs",
            "warning",
            message,
            remedy=usual_remedy("criterion-differs", dict(vars(saved))),
        )
