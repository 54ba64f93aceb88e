"""Results folders: verified, replaced whole or not at all, and readable by every later release."""

import errno
import json
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import h5netcdf
import pytest

from nitinol.reliability import InputError, files, load_posterior, version
from nitinol.reliability.version import VERSION, source_digest
from nitinol.studies import run_study, verify_study
from nitinol.studies.execution.running import execute
from nitinol.studies.study import folder as folders
from nitinol.studies.study.checkpoints import checkpoint_folder
from nitinol.studies.study.context import Context
from nitinol.studies.study.file import Study

pytestmark = pytest.mark.samples

KILLED = """
import os, sys
from pathlib import Path
from nitinol.studies.study import folder

with folder.replacing(Path(sys.argv[1])) as draft:
    (draft / "results.json").write_text("half")
    os._exit(9)
"""


def contents(folder):
    return {name: (folder / name).read_bytes() for name in folders.files_in(folder)}


def quick_study(finished):
    file = str(finished / "inputs" / "lives.csv")
    return {"life": {"file": file, "model": "basquin", "compare": [], "sensitivity": False}}


def reseal(folder):
    folders.seal(folders.read_manifest(folder), folder)


def test_an_untouched_study_verifies_wherever_it_is_moved(nitinol, folder):
    code, output = nitinol("verify", folder, "--refit")
    assert (code, output["differences"]) == (0, [])
    assert output["numbers"] > 200


@pytest.mark.parametrize("name", ["inputs/lives.csv", "posterior.nc", "results.json", "report.pdf"])
def test_a_changed_or_missing_file_is_found(nitinol, folder, name):
    (folder / name).write_bytes((folder / name).read_bytes() + b" ")
    code, output = nitinol("verify", folder)
    assert (code, output["differences"]) == (1, [f"{name} has changed."])
    (folder / name).unlink()
    assert verify_study(folder).differences == [f"{name} is missing."]


def test_results_that_do_not_follow_are_found_even_with_fresh_hashes(folder):
    results = json.loads((folder / "results.json").read_text())
    results["life"]["risk"][0]["upper"] *= 0.99
    results["findings"].pop()
    (folder / "results.json").write_text(json.dumps(results))
    reseal(folder)
    dropped, changed = verify_study(folder).differences
    assert "life.risk[0].upper" in changed
    assert "findings[reading (note)]" in dropped


def test_lives_that_the_posterior_never_saw_are_found_even_with_fresh_hashes(folder):
    file = folder / "inputs" / "lives.csv"
    file.write_text(file.read_text("utf-8").replace("runout", "fracture", 1), "utf-8")
    reseal(folder)
    assert "other lives" in verify_study(folder).differences[0]


def test_only_a_refit_finds_draws_that_are_not_the_posterior(finished, tmp_path, monkeypatch):
    from nitinol.studies.sections.life import analysis

    def flattering(*arguments, **options):
        true = honest(*arguments, **options)
        longer = true.draws.parameters | {"life": 1.1 * true.draws.parameters["life"]}
        return replace(true, draws=replace(true.draws, parameters=longer))

    honest = analysis.fit
    with monkeypatch.context() as patch:
        patch.setattr(analysis, "fit", flattering)
        execute(Study.of(quick_study(finished)), tmp_path / "out", reports=False)
    assert verify_study(tmp_path / "out").verified
    assert any("moves life" in d for d in verify_study(tmp_path / "out", refit=True).differences)


def test_a_killed_run_leaves_the_previous_results_and_the_next_replaces_them(folder, finished):
    before = contents(folder)
    assert subprocess.run([sys.executable, "-c", KILLED, folder]).returncode == 9
    assert contents(folder) == before
    execute(Study.of(quick_study(finished)), folder, reports=False)
    assert contents(folder)["posterior.nc"] != before["posterior.nc"]
    assert [path.name for path in folder.parent.iterdir()] == ["out"]


def test_a_full_disk_leaves_the_previous_results(folder, finished, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    before = contents(folder)
    monkeypatch.setattr(shutil, "copyfile", full)
    with pytest.raises(InputError, match="No space left"):
        run_study(quick_study(finished), folder)
    assert contents(folder) == before
    assert [path.name for path in folder.parent.iterdir()] == ["out"]


def bar_renames(monkeypatch, barred):
    """As Windows does for a file that is open elsewhere, and for every folder above it."""

    def rename(source, target):
        if barred(source, target):
            raise PermissionError(errno.EACCES, "Access is denied")
        return allowed(source, target)

    allowed = Path.replace
    monkeypatch.setattr(Path, "replace", rename)
    monkeypatch.setattr(files, "_PAUSES_SECONDS", (0,))


@pytest.mark.parametrize("held", ["out", ".out.nitinol-draft"])
def test_a_finished_run_that_cannot_take_its_place_is_kept(folder, finished, monkeypatch, held):
    before = contents(folder)
    bar_renames(monkeypatch, lambda source, _: source.name == held)
    with pytest.raises(InputError, match=r"kept in '.*out-new'.*open in another program"):
        execute(Study.of(quick_study(finished)), folder, reports=False)
    assert contents(folder) == before
    assert verify_study(folder.with_name("out-new")).verified


def test_a_finished_run_outlives_a_file_that_was_added_meanwhile(folder):
    def run(text):
        with folders.replacing(folder) as draft:
            (draft / "results.json").write_text(text)
            (folder / "notes.txt").write_text("mine")

    for kept in ("out-new", "out-new-2"):
        with pytest.raises(InputError, match=f"notes.txt.*{kept}'"):
            run(kept)
        assert (folder.with_name(kept) / "results.json").read_text() == kept
        (folder / "notes.txt").unlink()


def test_a_file_waits_out_a_brief_lock_and_is_kept_beside_a_lasting_one(tmp_path, monkeypatch):
    locks, path = [False, True], tmp_path / "cases.csv"
    bar_renames(monkeypatch, lambda _, target: target == path and (not locks or locks.pop()))
    with files.replacing(path) as temporary:
        temporary.write_text("first")
    with pytest.raises(InputError, match=r"cases-new\.csv"), files.replacing(path) as temporary:
        temporary.write_text("second")
    assert [p.read_text() for p in sorted(tmp_path.iterdir())] == ["second", "first"]


def test_a_series_of_meshes_is_copied_with_its_subfolders(nitinol, saved_wire, tmp_path):
    source = tmp_path / "model"
    shutil.copytree(
        Path(__file__).parents[1] / "reliability/data/meshes/calculix", source / "steps"
    )
    series = (source / "steps" / "bar.pvd").read_text().replace('file="', 'file="steps/')
    (source / "bar.pvd").write_text(series)
    asked = ["--shear", "tensor", "--coupon-volume", 1, "--out", tmp_path / "out"]
    assert nitinol("device", saved_wire, source / "bar.pvd", *asked)[0] == 0
    shutil.rmtree(source)
    assert len(list(tmp_path.glob("out/inputs*/steps/bar.?.vtu"))) == 2
    assert verify_study(tmp_path / "out").differences == []


@pytest.mark.parametrize("name", ["out/notes.txt", "out/inputs/lives.csv", "other/results.json"])
def test_a_folder_with_the_users_own_work_is_never_replaced(folder, finished, name):
    file = folder.parent / name
    file.parent.mkdir(exist_ok=True)
    file.write_text("mine")
    with pytest.raises(InputError, match="new folder"):
        run_study(quick_study(finished), folder.parent / Path(name).parts[0])
    assert file.read_text() == "mine"


@pytest.mark.parametrize("name", ["report.docx", "report.html", "results.json"])
def test_a_rerun_keeps_an_edited_file_and_says_where(folder, finished, name, caplog):
    for kept in ("out-edited", "out-edited-2"):
        (folder / name).write_text(kept)
        execute(Study.of(quick_study(finished)), folder, reports=kept == "out-edited")
        assert contents(folder.with_name(kept)) == {name: kept.encode()}
        assert str(folder.with_name(kept) / name) in caplog.text
    assert verify_study(folder).verified


def test_an_edit_outlives_a_run_that_was_killed_just_after_it_took_its_place(folder, finished):
    previous = shutil.copytree(folder, folders.beside(folder, "previous"))
    (previous / "report.docx").write_text("mine")
    execute(Study.of(quick_study(finished)), folder, reports=False)
    assert contents(folder.with_name("out-edited")) == {"report.docx": b"mine"}


def test_an_edit_that_cannot_be_moved_is_left_where_it_is(folder, finished, monkeypatch):
    (folder / "report.docx").write_text("mine")
    bar_renames(monkeypatch, lambda source, _: source.name == "report.docx")
    with pytest.raises(InputError, match="could not be moved") as raised:
        execute(Study.of(quick_study(finished)), folder, reports=False)
    assert Path(raised.value.file).read_text() == "mine"


def test_the_litter_of_other_programs_is_passed_over(folder, finished):
    for name in (
        *("~$report.docx", "~WRL0003.tmp", "inputs/~$lives.xlsx", "inputs/4F2A91C0.tmp"),
        *(".~lock.report.docx#", "lu4123a9x.tmp", ".DS_Store", "figures/._figure-1.png"),
        *("figures/thumbs.db", "Desktop.ini"),
    ):
        (folder / name).write_text("litter")
    assert verify_study(folder).differences == []
    execute(Study.of(quick_study(finished)), folder, reports=False)
    assert [path.name for path in folder.parent.iterdir()] == ["out"]


def test_an_input_that_is_named_like_litter_is_still_sealed(finished, tmp_path):
    study = quick_study(finished)
    study["life"]["file"] = str(shutil.copy(study["life"]["file"], tmp_path / "._lives.csv"))
    execute(Study.of(study), tmp_path / "out", reports=False)
    (tmp_path / "out/inputs/._lives.csv").write_text("other")
    assert verify_study(tmp_path / "out").differences == ["inputs/._lives.csv has changed."]


def test_validate_replaces_its_table_only_if_it_is_unedited(nitinol, tmp_path, monkeypatch):
    from nitinol.studies.validation import life_cases, mechanics_cases

    monkeypatch.setattr(life_cases, "fitted_cases", list)
    monkeypatch.setattr(mechanics_cases, "cases", list)
    monkeypatch.setenv("NITINOL_CACHE", str(tmp_path / "cache"))
    table = tmp_path / "cases.csv"
    for _ in range(2):
        assert nitinol("validate", "--out", table)[0] == 0
    assert list(tmp_path.glob("*.csv")) == [table]
    table.write_bytes(edited := table.read_bytes() + b"Checked by A. Reviewer")
    assert nitinol("validate", "--out", table)[0] == 0
    assert (tmp_path / "cases-edited.csv").read_bytes() == edited


def test_the_folder_its_report_and_its_posterior_name_the_release(finished):
    versions = json.loads((finished / "manifest.json").read_text())["versions"]
    assert (versions["nitinol-reliability"], versions["nitinol-source"]) == (
        VERSION,
        source_digest(),
    )
    assert f"{VERSION} (source {source_digest()})" in (finished / "report.html").read_text("utf-8")
    with h5netcdf.File(finished / "posterior.nc") as file:
        assert file.attrs["nitinol_release"] == f"{VERSION}+{source_digest()}"


def test_other_source_never_resumes_a_checkpoint(finished, tmp_path, monkeypatch):
    context = Context(Study.of(quick_study(finished)), tmp_path)
    draws = load_posterior(finished).draws
    ours = checkpoint_folder(context, "plan", draws)
    assert f"{VERSION}+{source_digest()}" in ours.name
    monkeypatch.setattr(version, "source_digest", lambda: "other")
    assert checkpoint_folder(context, "plan", draws) != ours


def test_the_order_of_findings_does_not_matter(folder):
    results = json.loads((folder / "results.json").read_text())
    assert results["findings"] != results["findings"][::-1]
    results["findings"].reverse()
    (folder / "results.json").write_text(json.dumps(results))
    reseal(folder)
    assert verify_study(folder).differences == []
