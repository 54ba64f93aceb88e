"""Checking a finished study: its files against their hashes, and its numbers by replaying it."""

import json
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from nitinol.reliability.decision import worst
from nitinol.reliability.errors import InputError, MachineError
from nitinol.reliability.inference.diagnostics import convergence
from nitinol.reliability.inference.draws import Draws
from nitinol.reliability.inference.posterior import read_stored
from nitinol.studies.execution.comparison import ROUNDING, differing, leaves
from nitinol.studies.execution.fixed_numbers import fixed_by_posteriors, fixed_in_replay
from nitinol.studies.execution.method_changes import method_changes
from nitinol.studies.execution.running import analyse_all, analyse_section
from nitinol.studies.study.context import Context
from nitinol.studies.study.file import Study
from nitinol.studies.study.finished import Finished
from nitinol.studies.study.folder import (
    RECORDS,
    RESULTS,
    STUDY,
    Manifest,
    changed_files,
    read_manifest,
)

# Dozens of numbers are compared, with errors that are themselves estimates.
_STANDARD_ERRORS = 5.0
_VERDICTS = (None, "met", "not met", "inconclusive")


@dataclass(frozen=True)
class Verification:
    """What differs from the record, and how many numbers were held against it.

    ``release`` names what wrote the folder. If that is not this one, ``notices`` say where today's
    method gives another answer. They do not count against the folder.
    """

    differences: list[str]
    files: int
    numbers: int
    notices: list[str] = field(default_factory=list)
    release: str = ""

    @property
    def verified(self) -> bool:
        return not self.differences


def verify_study(folder: str | PathLike[str], *, refit: bool = False) -> Verification:
    """Check a study's files against their hashes, and recompute its results from its posteriors.

    In a folder from another release, only the numbers that its posteriors fix must agree.

    Parameters
    ----------
    folder
        The study's results folder.
    refit
        Whether also to sample again under another seed, and compare within Monte Carlo error.

    Returns
    -------
    Verification
        It is ``verified`` if there are no ``differences``. For a folder from another release,
        ``notices`` say where the present method gives another answer.
    """
    root = Path(folder)
    manifest = read_manifest(root)
    found = Verification([], len(manifest.sha256), 0, release=manifest.release)
    if differences := list(changed_files(root, manifest)):
        return replace(found, differences=differences)
    try:
        recorded, context = _load(root / RESULTS), replay_context(root, manifest)
        compare = _compare_fixed if context.other_release else _compare_all
        differences, checked = compare(recorded, context)
    except MachineError:
        raise
    except InputError as error:
        return replace(found, differences=[f"The study cannot be replayed. {error}"])
    notices = context.notices
    if refit:
        moved = _refitted(recorded, context)
        if not context.other_release:
            differences += moved
        elif moved:
            notices.append(f"Refitted by today's method, {len(moved)} numbers move. {moved[0]}")
    if notices:
        notices.append(f"To reproduce the recorded answers, use {manifest.release}.")
    numbers = sum(type(value) in (int, float) for value in checked.values())
    return replace(found, differences=differences, numbers=numbers, notices=notices)


def replay_context(root: Path, manifest: Manifest) -> Context:
    """What a finished study kept, so that its analyses run again without sampling."""
    return Context(
        Study.of(_load(root / STUDY)),
        inputs={written: root / name for written, name in manifest.inputs.items()},
        saved={name: root / file for name, file in manifest.posteriors.items()},
        records=_load(root / RECORDS) if RECORDS in manifest.sha256 else {},
        other_release=not manifest.of_this_release,
        may_sample=False,
    )


def _compare_all(recorded: dict[str, Any], context: Context) -> tuple[list[str], dict[str, Any]]:
    """The differences, and the values that were checked."""
    computed = dict(leaves(analyse_all(context).results()))
    return _differences(dict(leaves(recorded)), computed), computed


def _compare_fixed(recorded: dict[str, Any], context: Context) -> tuple[list[str], dict[str, Any]]:
    """The same for another release's folder. What else differs goes to the context's notices."""
    sections = [recorded.get(name) for name in context.study.sections]
    if not isinstance(recorded.get("findings"), list) or not all(
        isinstance(section, dict) and section.get("verdict") in _VERDICTS for section in sections
    ):
        raise InputError("It does not hold the results of this study.", file=RESULTS)
    replayed = _analyse_what_can_be(context)
    before = dict(leaves(recorded))
    fixed = {place: value for place, value in fixed_in_replay(replayed).items() if place in before}
    fixed |= fixed_by_posteriors(context)
    differences = _differences({p: value for p, value in before.items() if p in fixed}, fixed)
    verdict = worst(recorded[name].get("verdict") for name in context.study.sections)
    if recorded.get("verdict") != verdict:
        differences.append(f"{RESULTS}: the study's verdict is not the worst of its sections'.")
    context.notices += method_changes(recorded, replayed)
    return differences, fixed


def _analyse_what_can_be(context: Context) -> dict[str, Any]:
    """Today's method may refuse what another release accepted, or fail on what it recorded."""
    for name in context.study.sections:
        try:
            analyse_section(name, context)
        except (MachineError, MemoryError):
            raise
        except Exception as error:
            reason = error if isinstance(error, InputError) else f"{error!r}."
            context.notices.append(f"Today's method cannot replay [{name}]. {reason}")
    return Finished(context.study, context.outcomes).results()


def _differences(recorded: Mapping[str, Any], computed: Mapping[str, Any]) -> list[str]:
    changed = [
        f"{RESULTS}: {place} is {recorded[place]}, but the posterior gives "
        f"{computed.get(place, 'nothing')}."
        for place in differing(recorded, computed)
    ]
    return changed + [f"{RESULTS} lacks {place}." for place in computed if place not in recorded]


def _refitted(recorded: dict[str, Any], kept: Context) -> list[str]:
    """What moves beyond Monte Carlo error under another seed."""
    sampling = replace(kept.study.sampling, seed=kept.study.sampling.seed ^ 1)
    context = Context(replace(kept.study, sampling=sampling), None, kept.inputs, {}, kept.records)
    if kept.other_release:
        again = _analyse_what_can_be(context)
        kept.notices += [f"In the refit: {n}" for n in context.notices if n not in kept.notices]
    else:
        again = analyse_all(context).results()
    moved = list(_beyond_error(dict(leaves(recorded)), dict(leaves(again))))
    for name, file in kept.saved.items():
        if name in context.posteriors:
            moved += _moved(name, read_stored(file).draws, context.posteriors[name].draws)
    return moved


def _load(path: Path) -> dict[str, Any]:
    try:
        content = json.loads(path.read_text(encoding="utf-8"))
    except (FileNotFoundError, ValueError) as error:
        raise InputError("It is missing or damaged.", file=path.name) from error
    if not isinstance(content, dict):
        raise InputError("It does not hold a table of keys.", file=path.name)
    return content


def _beyond_error(before: Mapping[str, Any], after: Mapping[str, Any]) -> Iterator[str]:
    for place, value in before.items():
        pair: list[tuple[Any, Any]]
        pair = [(run.get(place), run.get(f"{place}_mc_error")) for run in (before, after)]
        if any(number is None for both in pair for number in both):
            continue
        (_, first_error), (again, second_error) = pair
        allowed = _STANDARD_ERRORS * math.hypot(first_error, second_error)
        if abs(again - value) > allowed + ROUNDING * abs(value):
            yield f"A refit gives {again:.4g} for {place}, not {value:.4g} ± {first_error:.2g}."


def _moved(name: str, saved: Draws, fresh: Draws) -> Iterator[str]:
    """Half of the fresh draws should lie below each saved median."""
    if saved.diagnostics.failed or fresh.diagnostics.failed:
        return
    for parameter in filter(fresh.priors.__contains__, saved.priors):
        sizes = [convergence([d.parameters[parameter]]).ess_bulk for d in (saved, fresh)]
        error = 0.5 * math.sqrt(sum(1 / min(n, len(saved)) for n in sizes))
        share = float(np.mean(fresh[parameter] < np.median(saved[parameter])))
        if abs(share - 0.5) > _STANDARD_ERRORS * error:
            yield f"A refit moves {saved.label(parameter)} of '{name}' beyond Monte Carlo error."
