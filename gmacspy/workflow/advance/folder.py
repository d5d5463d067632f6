"""Next year's folder: where its files go, and the proof that they hold what was meant."""

from dataclasses import replace
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory
from typing import NamedTuple

from gmacspy import formats
from gmacspy.config import Assessment
from gmacspy.errors import InputError, Location, Note
from gmacspy.formats.editing.stated import StatedFile, StatedFiles
from gmacspy.formats.layouts.settings_file import FILES
from gmacspy.formats.paths import SETTINGS_NAME, find
from gmacspy.formats.writing import first_difference
from gmacspy.workflow.check import check
from gmacspy.workflow.correct import as_asked

PIN = "gmacs.pin"
RECORD = "advance.txt"
"""The list of changes. Its first line names the release, which the old folder may have shown only by its results."""


class NewFolder(NamedTuple):
    files: dict[str, bytes]
    """The contents by name."""
    start: str
    """The file to run: gmacs.dat, or else the control file."""

    def beside_start(self, name: str) -> str:
        return str(PurePosixPath(self.start).with_name(name))


def new_folder(files: StatedFiles) -> NewFolder:
    """The edited files. They keep their names and subfolders, but any from outside the old folder come inside."""
    parts = (files.data, files.control, files.projection)
    if files.settings is None:
        names = _beside_control(files)
        return NewFolder({name: part.text.content() for name, part in zip(names, parts, strict=True)}, names[1])
    home = files.settings.path.parent.resolve()
    names = [_inside(part.path, home) for part in parts]
    if len({name.lower() for name in (*names, SETTINGS_NAME)}) <= len(names):
        names = ["model.dat", "model.ctl", "model.prj"]
    for field, name, part in zip(FILES, names, parts, strict=True):
        _rename(files.settings, field.key, name, part.path)
    own_name = files.settings.path.name if files.settings.path.name.lower() == SETTINGS_NAME else SETTINGS_NAME
    contents = {name: part.text.content() for name, part in zip(names, parts, strict=True)}
    return NewFolder({own_name: files.settings.text.content()} | contents, own_name)


def _inside(path: Path, home: Path) -> str:
    folder = path.parent.resolve()
    return (folder.relative_to(home) / path.name).as_posix() if folder.is_relative_to(home) else path.name


def _rename(settings: StatedFile, key: str, name: str, path: Path) -> None:
    """Put a file's new name into gmacs.dat, unless the name that is there leads to it in the new folder too."""
    (record,) = settings.with_key(key)
    stated = record.values[key]
    is_same_name = PurePosixPath(stated.replace("\\", "/").lower()) == PurePosixPath(name.lower())
    if not (is_same_name and find(settings.path.parent, stated) == path) and stated != name:
        for position in record.positions:
            settings.text.replace(position, name if position == record.positions.start else "")


def _beside_control(files: StatedFiles) -> list[str]:
    """Without a gmacs.dat, a run looks for files of the control file's stem, beside it or in ../data."""
    control = files.control.path.resolve()

    def placed(part: StatedFile, suffix: str) -> str:
        name = part.path.name if part.path.name.lower() == (control.stem + suffix).lower() else control.stem + suffix
        folder = part.path.parent.resolve()
        is_apart = folder != control.parent and folder.parent == control.parent.parent and folder.name.lower() == "data"
        return f"data/{name}" if is_apart else name

    data, projection = placed(files.data, ".dat"), placed(files.projection, ".prj")
    if "/" not in data + projection:
        return [data, control.name, projection]
    data, projection = (name if "/" in name else f"ctl/{name}" for name in (data, projection))
    return [data, f"ctl/{control.name}", projection]


def read_back(folder: NewFolder, meant: Assessment, out: Path | None) -> tuple[Assessment, list[Note]]:
    """Read the files in a scratch folder, as a run would. Returns them and the warnings of `check`.

    Raises InputError unless they hold exactly the assessment that was meant. Messages name the files as in `out`.
    """
    with TemporaryDirectory() as scratch:
        root = Path(scratch).resolve()
        for name, content in folder.files.items():
            (root / name).parent.mkdir(parents=True, exist_ok=True)
            (root / name).write_bytes(content)

        def relocated(note: Note) -> Note:
            def in_out(text: str) -> str:
                return text.replace(str(root / "_")[:-1], str((out or Path()) / "_")[:-1])

            where = note.where and note.where._replace(file=in_out(note.where.file))
            return note._replace(message=in_out(note.message), where=where)

        try:
            found = formats.load(root / folder.start, release=meant.release.name)
            _require_same(meant, found)
            found = as_asked(found, meant.corrections, False)
            checked = check(found)
            if checked.errors:
                raise InputError.of(checked.errors)
        except InputError as error:
            head = "next year's files did not read back as they were meant to, so nothing is written"
            raise InputError(head, others=map(relocated, error.problems)) from None
        notes = [*_other_release(root / folder.start, meant), *checked.notes]
        return replace(found, files=None, notes=()), [relocated(note) for note in notes]


def _require_same(meant: Assessment, found: Assessment) -> None:
    for part in ("data", "control", "projection"):
        if getattr(meant, part) != getattr(found, part):
            path, where = first_difference(getattr(found, part), getattr(meant, part), part, None)
            raise InputError("differs from what was meant", where, path)


def _other_release(start: Path, meant: Assessment) -> list[Note]:
    try:
        detected = f"would be read as GMACS {formats.load(start).release.name}"
    except InputError:
        detected = "cannot be read without its release"
    if detected.endswith(f" {meant.release.name}"):
        return []
    return [Note(f"the new folder {detected}; run it with --release {meant.release.name}", Location(str(start)))]
