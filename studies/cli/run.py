"""``nitinol run``"""

from dataclasses import replace
from pathlib import Path
from typing import Literal

from nitinol.reliability.errors import InputError
from nitinol.studies import examples
from nitinol.studies.cli.computing import ANYWHERE, Computing
from nitinol.studies.cli.options import Json, given
from nitinol.studies.cli.sections import show
from nitinol.studies.execution.running import execute
from nitinol.studies.study.file import read_study


def run(
    study: Path | None = None,
    /,
    *,
    example: str | None = None,
    out: Path | None = None,
    seed: int | None = None,
    sampler: Literal["auto", "pymc"] | None = None,
    as_json: Json = False,
    computing: Computing = ANYWHERE,
) -> int:
    """Run a study file or an example, and write its reports.

    Parameters
    ----------
    study
        A TOML study file.
    example
        An example to run in its place. 'nitinol example' lists them.
    out
        The results folder. Default: NAME-study for an example, FILE-results beside a study file.
    seed
        A seed in place of the study's.
    sampler
        A sampler in place of the study's. pymc is PyMC's own pm.sample, without our compiler.
    """
    if example is not None and study is None:
        study, out = examples.study_file(example), out or Path(f"{example}-study")
    elif example is not None or study is None:
        raise InputError("Give either a study file or --example NAME.", "Try --example wire.")
    study = study / examples.STUDY_FILE if study.is_dir() else study
    valid = read_study(study)
    valid = replace(valid, sampling=replace(valid.sampling, **given(seed=seed, sampler=sampler)))
    out = out or study.with_name(f"{study.stem}-results")
    with computing.chosen():
        finished = execute(valid, out)
    return show(finished, finished.results(), out, as_json)
