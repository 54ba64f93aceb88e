"""Folders that earlier releases wrote. Never write them again; add new ones."""

import json
import shutil
from dataclasses import replace
from pathlib import Path

import pytest

from nitinol.reliability import Finding, InputError
from nitinol.reliability.inference import sampling
from nitinol.studies import verify_study
from nitinol.studies.examples import titles
from nitinol.studies.execution.running import analyse_all
from nitinol.studies.execution.verification import replay_context
from nitinol.studies.sections.device import analysis as device
from nitinol.studies.sections.life import analysis as life
from nitinol.studies.sections.life import reading
from nitinol.studies.study import folder as folders

pytestmark = pytest.mark.samples

RELEASED = Path(__file__).parent / "released"
COSTLY = ("example-wire", "example-melt", "example-stent", "example-diamond", "2-device-plan")
NAMES = sorted(path.name for path in RELEASED.glob("format-*"))
SMALL = "format-1-pymc-5"


def marked(*slow):
    return [pytest.param(n, marks=pytest.mark.slow) if n.endswith(slow) else n for n in NAMES]


def recorded(folder):
    return json.loads((folder / "results.json").read_text())


def reseal(folder):
    folders.seal(folders.read_manifest(folder), folder)


def altered(name, tmp_path, place, change):
    """A copy with one value of its results changed, and with fresh hashes."""
    folder = shutil.copytree(RELEASED / name, tmp_path / name)
    holder = results = recorded(folder)
    *path, last = (int(key) if key.isdigit() else key for key in place.split("/"))
    for key in path:
        holder = holder[key]
    holder[last] = change(holder[last])
    (folder / "results.json").write_text(json.dumps(results))
    reseal(folder)
    return folder


def lost_keys(then, now, place=""):
    """A value that is null or an empty list today has no keys to hold against the earlier ones."""
    if isinstance(then, dict) and now is not None:
        for key, value in then.items():
            if isinstance(now, dict) and key in now:
                yield from lost_keys(value, now[key], f"{place}.{key}")
            else:
                yield f"{place}.{key}"
    elif isinstance(then, list) and now:
        for entry in then:
            yield from min((list(lost_keys(entry, other, place)) for other in now), key=len)


def test_lost_keys_are_seen_at_any_depth():
    then = {"a": [{"b": 1, "c": {"d": 1}}], "e": {"f": 1}, "g": 1}
    assert list(lost_keys(then, {"a": [{"b": 2, "c": {}}], "e": 3})) == [".a.c.d", ".e.f", ".g"]


def test_every_example_and_both_pymc_generations_are_among_them():
    assert {name.partition("-example-")[2] for name in NAMES} >= set(titles())
    assert {folders.read_manifest(RELEASED / n).versions["pymc"][0] for n in NAMES} >= {"5", "6"}


@pytest.mark.parametrize("name", marked(*COSTLY))
def test_it_verifies_without_sampling(nitinol, name, monkeypatch):
    monkeypatch.setattr(sampling, "sample", lambda *_, **__: pytest.fail("It sampled."))
    code, output = nitinol("verify", RELEASED / name)
    assert (code, output["differences"]) == (0, [])
    assert len(output["notices"]) < 12
    # A plan's recorded trials belong to the method that simulated them.
    assert not [n for n in output["notices"] if "cannot replay" in n and "[plan]" not in n]


@pytest.mark.parametrize("name", marked(*COSTLY, "device-plan", "1-life", "additive"))
def test_every_released_key_is_still_written(name):
    context = replay_context(RELEASED / name, folders.read_manifest(RELEASED / name))
    if context.records.pop("plan", None):
        context = replace(context, may_sample=True)
    assert list(lost_keys(recorded(RELEASED / name), analyse_all(context).results())) == []


def test_a_comparison_that_gained_a_model_is_a_notice():
    found = verify_study(RELEASED / "format-1-example-additive")
    assert any("fits that the folder lacks" in notice for notice in found.notices)
    assert "0.1.0 (format 1, commit e3eb2fa)" in found.notices[-1]


def test_a_new_finding_is_a_notice_unless_this_very_source_wrote_the_folder(folder, monkeypatch):
    new = [Finding("novel", "warning", "A later check speaks.")]
    monkeypatch.setattr(life, "influence_findings", lambda _: new)
    found = verify_study(RELEASED / "format-2-life")
    assert found.verified
    assert any("adds" in notice and "novel (warning)" in notice for notice in found.notices)
    assert "0.1.0 (format 2, commit 09e1754)" in found.notices[-1]

    assert "results.json lacks findings[novel (warning)]." in verify_study(folder).differences
    manifest = folders.read_manifest(folder)
    folders.seal(replace(manifest, versions=manifest.versions | {"nitinol-source": "abc"}), folder)
    found = verify_study(folder)
    assert found.verified
    assert "(source abc)" in found.notices[-1]


@pytest.mark.parametrize(
    ("name", "place", "change"),
    [
        (SMALL, "life/parameters/transition_load/median", lambda x: 1.01 * x),
        (SMALL, "life/parameters", lambda _: {}),
        (SMALL, "life/diagnostics/r_hat", lambda x: 0.99 * x),
        (SMALL, "life/fractures", lambda x: x - 1),
        (SMALL, "life/risk/0/upper", lambda x: 0.99 * x),
        (SMALL, "life/risk", lambda x: x[:-1]),
        (SMALL, "life/allowable/load", lambda x: 1.01 * x),
        (SMALL, "criterion/reliability", lambda _: 0.9999),
        (SMALL, "verdict", lambda x: "not met" if x == "met" else "met"),
        (SMALL, "life", lambda _: None),
        ("format-1-dang-van", "dang_van/cases/0/risk/upper", lambda x: 0.99 * x),
        ("format-2-inclusions", "inclusions/melts/0/largest/0/upper_um", lambda x: 0.99 * x),
    ],
)
def test_a_changed_number_that_the_posterior_fixes_is_found(name, tmp_path, place, change):
    assert not verify_study(altered(name, tmp_path, place, change)).verified


@pytest.mark.parametrize(
    ("name", "place", "change", "key"),
    [
        ("format-1-device-plan", "device/risk/0/upper", lambda x: 2 * x, "risk"),
        ("format-1-device-plan", "device/sweeps", lambda x: x[:-1], "sweeps"),
        # No specimen had the mean strain that this study asks about.
        ("format-2-example-diamond", "life/risk/0/upper", lambda x: 2 * x, "risk"),
    ],
)
def test_a_number_of_the_method_is_a_notice(name, tmp_path, place, change, key):
    found = verify_study(altered(name, tmp_path, place, change))
    assert found.differences == []
    assert any(f"In [{place.split('/')[0]}]" in n and key in n for n in found.notices)


@pytest.mark.parametrize("error", [InputError("Refused."), TypeError("Unknown record.")])
def test_the_posterior_is_checked_though_todays_method_refuses(tmp_path, monkeypatch, error):
    def refuse(*_):
        raise error

    monkeypatch.setattr(reading, "read", refuse)
    monkeypatch.setattr(device, "analyse", refuse)
    found = verify_study(RELEASED / "format-1-device-plan")
    assert found.verified
    assert "cannot replay [life]" in found.notices[0]
    changed = altered("format-1-device-plan", tmp_path, "life/risk/0/upper", lambda x: 0.9 * x)
    assert not verify_study(changed).verified


def test_an_input_that_is_read_otherwise_today_is_a_notice(monkeypatch):
    read = reading.read
    monkeypatch.setattr(reading, "read", lambda *given: read(*given).select(slice(1, None)))
    found = verify_study(RELEASED / SMALL)
    assert found.verified
    assert "does not hold the test data" in found.notices[0]


@pytest.mark.slow
def test_a_refit_under_other_defaults_is_a_notice():
    """Its open plateau and scatter meant the published ones. Today they are learned."""
    found = verify_study(RELEASED / "format-1-life", refit=True)
    assert found.differences == []
    assert any(notice.startswith("Refitted by today's method") for notice in found.notices)
