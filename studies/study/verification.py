"""Checking a finished study: its files against their hashes, and its numbers by replaying it."""

import json
import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from nitinol.reliability.errors import InputError
from nitinol.reliability.inference.diagnostics import convergence
from nitinol.reliability.inference.draws import Draws
from nitinol.reliability.inference.posterior import read_stored
from nitinol.studies.study.context import Context
from nitinol.studies.study.file import Study
from nitinol.studies.study.folder import (
    RECORDS,
    RESULTS,
    STUDY,
    Manifest,
    digest,
    files_in,
    read_manifest,
)
from nitinol.studies.study.running import analyse_all

# Machines and library versions differ in the last digits, and root searches stop at 1e-5.
_ROUNDING = 1e-4
# Dozens of numbers are compared, with errors that are themselves estimates.
_STANDARD_ERRORS = 5.0
# Wording may improve between releases; numbers, codes and verdicts may not change.
_PROSE = ("answer", "message", "action", "meaning", "reason", "source", "text", "abaqus_card")
# What the rules of the verdict decide, as against what the posterior gives.
_RULED = re.compile(r"(?:^|\.)(?:verdict$|findings\b|coverage\.pre_strain\b)")


@dataclass(frozen=True)
class Verification:
    """What differs from the record, and how many numbers were computed again.

    ``notices`` say where today's rules judge an earlier release's folder otherwise than it did.
    """

    differences: list[str]
    files: int
    numbers: int
    notices: list[str] = field(default_factory=list)

    @property
    def verified(self) -> bool:
        return not self.differences


def verify_study(folder: str | PathLike[str], *, refit: bool = False) -> Verification:
    """Check every file, and recompute the results from the saved posteriors.

    With ``refit``, also sample again under another seed, and compare within Monte Carlo error.
    """
    root = Path(folder)
    manifest = read_manifest(root)
    if differences := list(changed_files(root, manifest)):
        return Verification(differences, len(manifest.sha256), 0)
    try:
        reported, kept = _load(root / RESULTS), replay_context(root, manifest)
        replayed = analyse_all(kept).results()
    except (InputError, OSError, json.JSONDecodeError) as error:
        return Verification([f"The study cannot be replayed. {error}"], len(manifest.sha256), 0)
    before, after, notices = dict(_leaves(reported)), dict(_leaves(replayed)), []
    dropped = list(_dropped(reported, replayed))
    if manifest.format == 1:
        notices = list(_rejudged(reported, replayed))
        before = {place: value for place, value in before.items() if not _RULED.search(place)}
        dropped = [place for place in dropped if not _RULED.search(place)]
    differences = [
        f"{RESULTS}: {place} is {value}, but the posterior gives {after.get(place, 'nothing')}."
        for place, value in before.items()
        if not (place in after and _same(value, after[place]))
    ]
    differences += [f"{RESULTS} lacks {place}." for place in dropped]
    if refit:
        study, saved = kept.study, kept.saved
        reseeded = replace(study, sampling=replace(study.sampling, seed=study.sampling.seed ^ 1))
        context = Context(reseeded, None, kept.inputs, {}, kept.records, manifest.format)
        differences += _beyond_error(before, dict(_leaves(analyse_all(context).results())))
        for name in saved.keys() & context.posteriors.keys():
            differences += _moved(
                name, read_stored(saved[name]).draws, context.posteriors[name].draws
            )
    numbers = sum(type(value) in (int, float) for value in before.values())
    return Verification(differences, len(manifest.sha256), numbers, notices)


def replay_context(root: Path, manifest: Manifest) -> Context:
    """What a finished study kept, so that its analyses run again without sampling."""
    inputs = {written: root / name for written, name in manifest.inputs.items()}
    saved = {name: root / file for name, file in manifest.posteriors.items()}
    records = _load(root / RECORDS) if RECORDS in manifest.sha256 else {}
    return Context(Study.of(_load(root / STUDY)), None, inputs, saved, records, manifest.format)


def _rejudged(reported: Any, replayed: Any) -> Iterator[str]:
    verdicts = {place: value for place, value in _leaves(replayed) if place.endswith("verdict")}
    for place, value in _leaves(reported):
        if verdicts.get(place, value) != value:
            subject = place.removesuffix("verdict").rstrip(".") or "the study"
            yield f"The verdict on {subject} was '{value}'. Today's rules give '{verdicts[place]}'."
    then, now = (
        {(f["severity"], f["code"]): f["message"] for f in results["findings"]}
        for results in (reported, replayed)
    )
    for (severity, code), message in now.items():
        if (severity, code) not in then:
            yield f"Today's rules add a {severity} finding ({code}): {message}"
    for severity, code in then:
        if (severity, code) not in now:
            yield f"Today's rules no longer raise the {severity} finding {code}."


def _load(path: Path) -> Any:
    return json.loads(path.read_text(encoding="utf-8"))


def changed_files(root: Path, manifest: Manifest) -> Iterator[str]:
    present = files_in(root)
    yield from (f"{name} was added." for name in present if name not in manifest.sha256)
    for name, recorded in manifest.sha256.items():
        if name not in present:
            yield f"{name} is missing."
        elif digest(root / name) != recorded:
            yield f"{name} has changed."


def _leaves(value: Any, place: str = "") -> Iterator[tuple[str, Any]]:
    if isinstance(value, Mapping):
        for key, item in value.items():
            if not (key in _PROSE and isinstance(item, str)):
                yield from _leaves(item, f"{place}.{key}".lstrip("."))
    elif isinstance(value, list):
        for index, item in enumerate(value):
            yield from _leaves(item, f"{place}[{index}]")
    else:
        yield place, value


def _dropped(reported: Any, replayed: Any, place: str = "") -> Iterator[str]:
    """Entries cut from the end of a list, such as a finding. New keys are a later release's."""
    if isinstance(reported, Mapping) and isinstance(replayed, Mapping):
        for key in reported.keys() & replayed.keys():
            yield from _dropped(reported[key], replayed[key], f"{place}.{key}".lstrip("."))
    elif isinstance(reported, list) and isinstance(replayed, list):
        yield from (f"{place}[{index}]" for index in range(len(reported), len(replayed)))


def _same(first: Any, second: Any) -> bool:
    if type(first) is float and type(second) in (int, float):
        slack = 0.0 if first and second else 1e-12
        return math.isclose(first, second, rel_tol=_ROUNDING, abs_tol=slack)
    return bool(first == second)


def _beyond_error(before: Mapping[str, Any], after: Mapping[str, Any]) -> Iterator[str]:
    for place, value in before.items():
        pair: list[tuple[Any, Any]]
        pair = [(run.get(place), run.get(f"{place}_mc_error")) for run in (before, after)]
        if any(number is None for both in pair for number in both):
            continue
        (_, first_error), (again, second_error) = pair
        allowed = _STANDARD_ERRORS * math.hypot(first_error, second_error)
        if abs(again - value) > allowed + _ROUNDING * abs(value):
            yield f"A refit gives {again:.4g} for {place}, not {value:.4g} ± {first_error:.2g}."


def _moved(name: str, saved: Draws, fresh: Draws) -> Iterator[str]:
    """Half of the fresh draws should lie below each saved median."""
    if saved.diagnostics.failed or fresh.diagnostics.failed:
        return
    for parameter in saved.priors:
        sizes = [convergence([d.parameters[parameter]]).ess_bulk for d in (saved, fresh)]
        error = 0.5 * math.sqrt(sum(1 / min(n, len(saved)) for n in sizes))
        share = float(np.mean(fresh[parameter] < np.median(saved[parameter])))
        if abs(share - 0.5) > _STANDARD_ERRORS * error:
            yield f"A refit moves {saved.label(parameter)} of '{name}' beyond Monte Carlo error."
