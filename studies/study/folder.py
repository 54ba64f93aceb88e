"""The results folder: what it holds, the manifest of its hashes, and its atomic writing."""

import hashlib
import json
import logging
import platform
import shutil
from collections.abc import Container, Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass, field, replace
from datetime import UTC, datetime
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

from filelock import FileLock, Timeout

from nitinol.reliability.data.fields.meshes import companions
from nitinol.reliability.errors import InputError, MachineError
from nitinol.reliability.files import flush, free_name, kept_aside, move, short_name, unwritable
from nitinol.reliability.inference.posterior import FILE_NAME
from nitinol.reliability.json_form import dumps
from nitinol.reliability.version import VERSION, source_digest
from nitinol.studies.study.context import Context
from nitinol.studies.study.litter import is_litter

FORMAT_VERSION = 3
MANIFEST, RESULTS, STUDY, RECORDS = "manifest.json", "results.json", "study.json", "records.json"
_MARK = "nitinol_study_format"
_PACKAGES = (
    *("pymc", "pytensor", "nutpie", "numba", "numpy", "scipy"),
    *("arviz-stats", "matplotlib", "typst"),
)
_OURS, _SOURCE = "nitinol-reliability", "nitinol-source"
# The releases that wrote these formats both called themselves 0.1.0, and recorded no digest.
_COMMITS = {1: "e3eb2fa", 2: "09e1754"}
_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Manifest:
    """``inputs`` and ``posteriors`` map names to files, and ``sha256`` maps files to hashes."""

    created: str
    seed: int
    versions: dict[str, str]
    inputs: dict[str, str]
    posteriors: dict[str, str]
    sha256: dict[str, str] = field(default_factory=dict)
    format: int = FORMAT_VERSION

    @property
    def release(self) -> str:
        """What wrote the folder, in words that tell it from every other release."""
        number = f"{_OURS} {self.versions.get(_OURS, 'of unknown version')}"
        if self.format in _COMMITS:
            return f"{number} (format {self.format}, commit {_COMMITS[self.format]})"
        return f"{number} (source {self.versions.get(_SOURCE, 'unknown')})"

    @property
    def of_this_release(self) -> bool:
        written = self.versions.get(_OURS), self.versions.get(_SOURCE)
        return written == (VERSION, source_digest())


def read_manifest(folder: Path) -> Manifest:
    """The manifest of a results folder of this or any earlier format."""
    try:
        written = json.loads((folder / MANIFEST).read_text(encoding="utf-8"))
        if (found := written.pop(_MARK)) <= FORMAT_VERSION:
            manifest = Manifest(**written, format=found)
            if not isinstance(manifest.versions, dict):
                raise TypeError("The manifest has no table of versions.")
            named = [*manifest.sha256, *manifest.inputs.values(), *manifest.posteriors.values()]
            if any(Path(name).anchor or ".." in Path(name).parts for name in named):
                raise ValueError("The manifest names a file outside its folder.")
            return manifest
    except (OSError, ValueError, KeyError, TypeError, AttributeError) as error:
        problem = f"This is not a results folder: it has no readable {MANIFEST}."
        remedy = "Give the folder that 'nitinol run' wrote."
        raise InputError(problem, remedy, file=str(folder)) from error
    problem = f"The folder has format {found}, from a later release."
    raise InputError(problem, "Upgrade nitinol-reliability.", file=str(folder))


def digest(path: Path) -> str:
    """A file's SHA-256."""
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def files_in(folder: Path, known: Container[str] = ()) -> list[str]:
    """Every file but the manifest and litter, by its portable relative name.

    An input may be named like litter, so the ``known`` files are never taken for it.
    """
    names = {path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file()}
    return sorted(name for name in names - {MANIFEST} if name in known or not is_litter(name))


def changed_files(root: Path, manifest: Manifest) -> Iterator[str]:
    """A sentence for each file that is not as the manifest records it."""
    present = files_in(root, manifest.sha256)
    yield from (f"{name} was added." for name in present if name not in manifest.sha256)
    for name, recorded in manifest.sha256.items():
        if name not in present:
            yield f"{name} is missing."
        elif digest(root / name) != recorded:
            yield f"{name} has changed."


def store(context: Context, draft: Path) -> Manifest:
    """Write the inputs, the resolved study, the posteriors and the exports."""
    study = context.study
    sources = context.inputs | ({"(study file)": study.source} if study.source else {})
    inputs = _copy_inputs(sources, draft)
    main = "life" if "life" in context.posteriors else next(iter(context.posteriors), None)
    saved = {n: FILE_NAME if n == main else f"posteriors/{n}.nc" for n in context.posteriors}
    for name, posterior in context.posteriors.items():
        posterior.save(draft / saved[name])
    for name, write in context.exports.items():
        write(draft / name)
    (draft / STUDY).write_text(dumps(study.resolved()), encoding="utf-8")
    if context.records:
        (draft / RECORDS).write_text(dumps(context.records), encoding="utf-8")
    created = datetime.now(UTC).isoformat(timespec="seconds")
    return Manifest(
        created, study.sampling.seed, versions(), inputs, saved, _digests(draft, inputs)
    )


def _copy_inputs(sources: dict[str, Path], draft: Path) -> dict[str, str]:
    """A folder for each origin keeps names apart. A mesh's companions keep their paths from it."""
    needs = {path: companions(path) for path in sources.values()}
    carried = {path.parent / name for path, names in needs.items() for name in names}
    leading = [path for path in needs if path not in carried]
    origins = list(dict.fromkeys(path.resolve().parent for path in leading))
    copies = {}
    for path in leading:
        place = origins.index(path.resolve().parent)
        for name in [path.name, *needs[path]]:
            copy = copies[path.parent / name] = f"inputs{f'-{place + 1}' if place else ''}/{name}"
            (draft / copy).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(path.parent / name, draft / copy)
    return {written: copies[path] for written, path in sources.items()}


def seal(manifest: Manifest, draft: Path) -> None:
    """Write the manifest with the hash of every file, and put it all on the disk."""
    digests = _digests(draft, manifest.inputs)
    sealed = asdict(replace(manifest, sha256=digests))
    sealed = {_MARK: sealed.pop("format")} | sealed
    (draft / MANIFEST).write_text(dumps(sealed), encoding="utf-8")
    for name in [*digests, MANIFEST]:
        flush(draft / name)


def versions() -> dict[str, str]:
    """What the numbers were computed with."""
    found = {"python": platform.python_version(), "system": platform.system()}
    found |= {_OURS: VERSION, _SOURCE: source_digest()}
    for package in _PACKAGES:
        with suppress(PackageNotFoundError):
            found[package] = version(package)
    return found


def beside(out: Path, purpose: str) -> Path:
    """A hidden working path next to the folder, and so on the same disk."""
    return out.resolve().with_name(f".{short_name(out.resolve().name)}.nitinol-{purpose}")


@contextmanager
def replacing(out: Path) -> Iterator[Path]:
    """An empty folder that takes the place of ``out`` if the block ends well.

    If it cannot take that place, it is kept under another name.
    """
    target = out.resolve()
    if Path.cwd().resolve().is_relative_to(target):
        problem = "The results cannot replace the folder that you are in."
        raise InputError(problem, "Name a new folder with --out.", file=str(out))
    draft, previous, lock = (beside(out, purpose) for purpose in ("draft", "previous", "lock"))
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        with FileLock(lock, timeout=0):
            try:
                _settle(target, draft, previous)
                _require_ours(out)
                draft.mkdir()
                try:
                    yield draft
                except BaseException:
                    shutil.rmtree(draft, ignore_errors=True)
                    raise
                _take_place(out, draft, previous)
            finally:
                with suppress(OSError):
                    lock.unlink()
    except Timeout as error:
        problem = "Another run is writing to this folder."
        raise InputError(problem, "Wait for it, or choose another.", file=str(out)) from error
    except OSError as error:
        raise unwritable(out, error) from error


def _take_place(out: Path, draft: Path, previous: Path) -> None:
    """Windows renames no folder while a file in it is open, as a report may be in its viewer."""
    target = out.resolve()
    try:
        _require_ours(out)
        if target.exists():
            move(target, previous)
        try:
            move(draft, target)
        except BaseException:
            with suppress(OSError):
                move(previous, target)
            raise
    except (OSError, InputError) as error:
        cause = error if isinstance(error, InputError) else unwritable(out, error)
        raise kept_aside(draft, target, cause) from error
    _discard(previous, target)


def _discard(previous: Path, target: Path) -> None:
    """Delete the results that were replaced, but for the files that the user has edited."""
    # Deleting comes last, so a folder that has lost its manifest holds nothing of the user's.
    if (previous / MANIFEST).exists():
        known = read_manifest(previous).sha256
        edited = [n for n in files_in(previous, known) if known.get(n) != digest(previous / n)]
        kept = free_name(target, "edited")
        for name in edited:
            try:
                (kept / name).parent.mkdir(parents=True, exist_ok=True)
                move(previous / name, kept / name)
            except OSError as error:
                problem = f"The results are written, but your edited '{name}' could not be moved."
                remedy = "Move it to a place of your own."
                raise MachineError(problem, remedy, file=str(previous / name)) from error
            _log.warning("You had edited '%s'. Your version is kept as '%s'.", name, kept / name)
    shutil.rmtree(previous, ignore_errors=True)


def _settle(target: Path, draft: Path, previous: Path) -> None:
    """Clear up after a killed run; one that ended between its two renames is undone."""
    if previous.exists() and not target.exists():
        previous.rename(target)
    shutil.rmtree(draft, ignore_errors=True)
    _discard(previous, target)


def _require_ours(out: Path) -> None:
    """Replace only what we wrote, so that nothing of the user's can be lost."""
    if not out.exists() or (out.is_dir() and all(is_litter(p.name) for p in out.iterdir())):
        return
    try:
        known = read_manifest(out).sha256
    except InputError as error:
        problem = "It exists, and is not a results folder that this release can replace."
        raise InputError(problem, "Name a new folder with --out.", file=str(out)) from error
    for name in files_in(out, known):
        edited = name.startswith("inputs") and known.get(name) != digest(out / name)
        if edited or name not in known:
            problem = (
                f"It holds '{name}', which was {'edited' if name in known else 'added'} later."
            )
            remedy = "Move that file away, or name a new folder with --out."
            raise InputError(problem, remedy, file=str(out))


def _digests(folder: Path, inputs: dict[str, str]) -> dict[str, str]:
    return {name: digest(folder / name) for name in files_in(folder, inputs.values())}
