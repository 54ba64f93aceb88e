"""``nitinol predict``"""

from pathlib import Path

from nitinol.reliability.criterion import Criterion
from nitinol.reliability.life.loading import load_posterior
from nitinol.studies.cli.options import Asking, Json
from nitinol.studies.cli.output import finish
from nitinol.studies.cli.questions import LifeQuestions
from nitinol.studies.report.blocks import Heading, Paragraph
from nitinol.studies.report.grounds import UNEXAMINED, judgement_blocks, judgement_results
from nitinol.studies.sections.life.settings import Questions
from nitinol.studies.sections.life.summary import Answers
from nitinol.studies.study.file import validated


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
    answers = Answers(load_posterior(folder), Criterion(**criterion.settings()), asked)
    simulated = answers.posterior.lives.simulated
    frame = {"criterion": answers.criterion, "verdict": answers.verdict, "simulated": simulated}
    results = {"answer": answers.sentence(), **answers.results(), **frame}
    results["judgement"] = judgement_results(answers.judgement)
    title = answers.title() + " (simulated data)" * simulated
    blocks = [Heading(title), Paragraph(answers.sentence()), *answers.tables()]
    blocks += judgement_blocks(answers.judgement)
    findings = [*answers.findings, *[UNEXAMINED] * (answers.verdict == "met")]
    return finish(as_json, results, blocks, findings, answers.verdict)
