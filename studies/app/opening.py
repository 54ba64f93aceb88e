"""Taking in what was dropped: a table, a field, a study, an example or a results folder."""

import json
import re
import shutil
import tempfile
import zipfile
import zlib
from collections.abc import Mapping
from pathlib import Path, PurePosixPath
from typing import Any

from nitinol.reliability.data.fields.bulk import MAX_FILE_BYTES as MAX_FIELD_BYTES
from nitinol.reliability.data.fields.meshes import companions, is_mesh
from nitinol.reliability.data.tables.sheets import MAX_FILE_BYTES as MAX_TABLE_BYTES
from nitinol.reliability.errors import InputError
from nitinol.reliability.inference.posterior import FILE_NAME
from nitinol.studies.app.workspace import FILE_KEYS, Tables, Workspace, named_files
from nitinol.studies.examples import STUDY_FILE, copy_example
from nitinol.studies.study import folder
from nitinol.studies.study.file import Study, read_tables
from nitinol.studies.study.litter import is_litter
from nitinol.studies.study.settings import plain_key

# Where a file of each role is named in the study.
ROLES = {
    "lives": ("life", "file"),
    "strain_table": ("life", "strain_table"),
    "earlier": ("life", "earlier", "file"),
    "field": ("device", "file"),
    "coupon": ("device", "coupon", "file"),
    "design": ("device", "sweep", "designs"),
}
MOST_FILES = 2000
_SAVED_FITS = ("posterior", "dang_van", "inclusions")
# These settle one file's reading, and would be wrong for the next.
_READING = (
    "sheet",
    "decimal",
    "encoding",
    "columns",
    "units",
    "where",
    "groups",
    "runout",
    "fracture_flag",
    "exclude",
    "for_group",
    "simulated",
)
_UNSAFE = re.compile(
    r'[\x00-\x1f<>:"|?*\\]|[. ]$|^(?:con|prn|aux|nul|com\d|lpt\d)(?:\.|$)', re.IGNORECASE
)


def largest_upload(name: str, role: str) -> int:
    """The limit of the reader that the file is for."""
    bulky = role in ("field", "coupon", "design") or "/" in name or name.lower().endswith(".zip")
    return MAX_FIELD_BYTES if bulky or is_mesh(Path(name)) else MAX_TABLE_BYTES


def within(root: Path, name: str) -> Path:
    """Where a dropped file goes. No name may lead out of the root, on any system."""
    parts = name.split("/")
    if not all(
        0 < len(part.encode(errors="replace")) < 240 and not _UNSAFE.search(part) for part in parts
    ):
        raise InputError(f"A file cannot be called '{name}'.", "Rename it.")
    return root.joinpath(*parts)


def take(space: Workspace, dropped: Path, role: str) -> None:
    """A results folder or a study replaces the work. Any other file joins it."""
    for archive in [path for path in dropped.iterdir() if path.suffix.lower() == ".zip"]:
        _unpack(archive, dropped)
        archive.unlink()
    files = sorted(path for path in dropped.rglob("*") if path.is_file())
    for path in files:
        _require_self_contained(path)
    studies = [path for path in files if path.suffix.lower() == ".toml"]
    if manifests := [path for path in files if path.name == folder.MANIFEST]:
        reopen(space, min(manifests, key=lambda path: len(path.parts)).parent)
    elif studies:
        chosen = [path for path in studies if path.name == STUDY_FILE or len(studies) == 1]
        if len(chosen) != 1:
            raise InputError(
                "Several study files were dropped.", "Drop one of them, with its data."
            )
        _open_study(space, chosen[0], files)
    else:
        _add(space, files, role)


def open_example(space: Workspace, name: str) -> None:
    with tempfile.TemporaryDirectory(dir=space.root) as copy:
        _open_study(space, Path(copy, STUDY_FILE), copy_example(name, copy))


def reopen(space: Workspace, source: Path) -> None:
    manifest = folder.read_manifest(source)
    if changed := next(folder.changed_files(source, manifest), None):
        raise InputError(
            f"The folder is not as it was written: {changed}", "Open an unchanged copy."
        )
    stored = {written: source / name for written, name in manifest.inputs.items()}
    try:
        resolved = json.loads((source / folder.STUDY).read_text("utf-8"))
        Study.of(resolved)
    except (OSError, ValueError, AttributeError) as error:
        raise InputError("The folder's study cannot be read.", "Open an unchanged copy.") from error
    space.edit(_gathered(space, resolved, stored))
    kept = Path(tempfile.mkdtemp(dir=space.root), "results")
    for name in (*manifest.sha256, folder.MANIFEST):
        (kept / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(source / name, kept / name)
    space.fitted = space.run_of(kept, whole=True)
    space.reported = space.fitted if "report.pdf" in manifest.sha256 else None


def _open_study(space: Workspace, study: Path, files: list[Path]) -> None:
    tables = read_tables(study)
    Study.of(tables, Path(study.name))
    by_name = {path.name: path for path in files}
    by_place = {
        p.relative_to(study.parent).as_posix(): p for p in files if p.is_relative_to(study.parent)
    }
    space.edit(_gathered(space, tables, by_name | by_place))


def _gathered(space: Workspace, tables: Tables, available: Mapping[str, Path]) -> Tables:
    """The study with a bare name for each file, and those that are at hand copied under them.

    So it runs as it stands from its results folder. A path that leads elsewhere is never followed.
    """
    names: dict[str, str] = {}

    def bare(written: str, saved_fit: bool) -> str:
        path = PurePosixPath(written.replace("\\", "/"))
        source, name = written, path.name.rpartition(":")[2]
        if saved_fit and path.suffix.lower() != ".nc":
            source, name = f"{written.rstrip('/')}/{FILE_NAME}", f"{name or 'saved'}.nc"
        if source not in names:
            while name.casefold() in map(str.casefold, names.values()):
                name = f"other-{name}"
            names[source] = name
            found = available.get(source) or available.get(path.as_posix()) or available.get(name)
            if found:
                _copy(found, within(space.files, name))
        return names[source]

    def renamed(value: Any, key: str = "", section: str = "") -> Any:
        if isinstance(value, Mapping):
            return {k: renamed(v, plain_key(k), section or plain_key(k)) for k, v in value.items()}
        if isinstance(value, list):
            return [renamed(item, key, section) for item in value]
        saved_fit = key in _SAVED_FITS and section in ("device", "plan")
        return (
            bare(value, saved_fit)
            if isinstance(value, str) and (key in FILE_KEYS or saved_fit)
            else value
        )

    return dict(renamed(tables))


def _copy(source: Path, target: Path) -> None:
    shutil.copyfile(source, target)
    for name in companions(source):
        if (beside := within(source.parent, name)).is_file():
            within(target.parent, name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(beside, within(target.parent, name))


def missing_files(space: Workspace) -> list[str]:
    names = dict.fromkeys(named_files(space.tables))
    return [name for name in names if name != Path(name).name or not (space.files / name).is_file()]


def _add(space: Workspace, files: list[Path], role: str) -> None:
    """A file that the study is waiting for needs no role."""
    if role not in ROLES:
        raise InputError(f"A file cannot be a '{role}'.")
    awaited, helpers = (
        missing_files(space),
        {p.parent / name for p in files for name in companions(p)},
    )
    new = [path for path in files if path not in helpers and path.name not in awaited]
    if len(new) > 1 and role != "design":
        raise InputError(
            "Several files were dropped.", "Drop one, or drop them with their study file."
        )
    for path in (path for path in files if path not in helpers):
        _copy(path, within(space.files, path.name))
    *sections, key = ROLES[role]
    for path in new:
        table = space.tables
        for name in sections:
            name = (space.life_section or name) if name == "life" else name
            if not isinstance(table.get(name), dict):
                table[name] = {}
            table = table[name]
        if role == "design":
            table[key] = [*table.get(key, []), {"name": path.stem, "file": path.name}]
            continue
        replaced = (
            ("volume", "area", "loading", "length", "diameter", "width", "thickness")
            if role == "coupon"
            else ()
        )
        another_file = key == "file" and table.get(key) != path.name
        for stale in (*(_READING if another_file else ()), *replaced):
            table.pop(stale, None)
        table[key] = path.name


def _require_self_contained(path: Path) -> None:
    """An HDF5 file, as a posterior or a mesh's numbers are, can point at any other file."""
    import h5py

    def points_out(name: str) -> bool | None:
        link = file.get(name, getlink=True)
        item = file[name] if isinstance(link, h5py.HardLink) else None
        stored_elsewhere = isinstance(item, h5py.Dataset) and (item.external or item.is_virtual)
        return isinstance(link, h5py.ExternalLink) or bool(stored_elsewhere) or None

    if h5py.is_hdf5(path):
        with h5py.File(path, "r") as file:
            if file.visit_links(points_out):
                raise InputError(
                    "It takes data from another file.", "Save it whole.", file=path.name
                )


def _unpack(archive: Path, root: Path) -> None:
    try:
        with zipfile.ZipFile(archive) as packed:
            members = [member for member in packed.infolist() if not member.is_dir()]
            if len(members) > MOST_FILES or sum(m.file_size for m in members) > MAX_FIELD_BYTES:
                raise InputError("The zip file holds more than can be read.", file=archive.name)
            for member in members:
                if is_litter(name := member.filename.replace("\\", "/")):
                    continue
                target = within(root, name)
                target.parent.mkdir(parents=True, exist_ok=True)
                with packed.open(member) as source, target.open("xb") as copy:
                    shutil.copyfileobj(source, copy)
    except (
        zipfile.BadZipFile,
        zlib.error,
        RuntimeError,
        NotImplementedError,
        EOFError,
        FileExistsError,
    ) as error:
        raise InputError(
            "The zip file cannot be opened.", "Drop its files instead.", file=archive.name
        ) from error
