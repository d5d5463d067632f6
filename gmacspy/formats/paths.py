"""Finding an assessment's files from whatever the user names."""

import hashlib
import unicodedata
from pathlib import Path, PureWindowsPath
from typing import NamedTuple

from gmacspy.config import InputFile
from gmacspy.errors import InputError, Location, Note
from gmacspy.formats.text import Words, decode, read_bytes

SETTINGS_NAME = "gmacs.dat"
_NO_MODEL = "nor has it a control file (.ctl), or a configuration file of TCSAM02"


class Source(NamedTuple):
    """An input file, read and split into words."""

    file: InputFile
    words: Words

    @classmethod
    def read(cls, path: Path) -> "Source":
        content = read_bytes(path)
        file = InputFile(path.absolute(), hashlib.sha256(content).hexdigest())
        return cls(file, Words(decode(content, str(path)), str(path)))


def find(folder: Path, name: str) -> Path | None:
    """A file or folder as Windows would find it: in any letter case, with either kind of slash."""
    try:
        if (folder / name).exists():
            return folder / name
        parts = Path(name.replace("\\", "/")).parts
        path = folder
        for part in parts:
            if (path / part).exists():
                path /= part
                continue
            path = min((entry for entry in path.iterdir() if _fold(entry.name) == _fold(part)), default=path / part)
        return path if parts and path.exists() else None
    except (OSError, ValueError):
        return None


def _fold(name: str) -> str:
    return unicodedata.normalize("NFC", name).casefold()


def starting_point(path: Path) -> tuple[Path | None, Path | None]:
    """The settings file and the control file that a path stands for. One of the two may be None."""
    found = find(Path(), str(path))
    if found is None:
        raise InputError("there is no such file or folder", Location(str(path)))
    if found.is_dir():
        settings = find(found, SETTINGS_NAME)
        return (settings, None) if settings else (None, _only_control_file(found))
    if found.suffix.lower() == ".dat" or (found.suffix.lower() != ".ctl" and _opens_with_word(found)):
        return found, None
    if found.suffix.lower() == ".prj":
        raise InputError("is a projection file; name the control file, gmacs.dat or the folder", Location(str(path)))
    return find(found.parent, SETTINGS_NAME), found


def _opens_with_word(path: Path) -> bool:
    """Settings open with a file name, and a control file with a number."""
    return Source.read(path).words.numbers[:1] == [None]


def control_files(folder: Path) -> list[Path]:
    """Those in the folder or its ctl/, other than the echoes that GMACS writes."""
    places = filter(None, (folder, find(folder, "ctl")))
    try:
        controls = [path for place in places for path in sorted(place.iterdir()) if path.suffix.lower() == ".ctl"]
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}", Location(str(folder))) from None
    return [path for path in controls if path.stem.lower() not in ("gmacs_in", "gmacs_out")]


def _only_control_file(folder: Path) -> Path:
    controls = control_files(folder)
    if len(controls) != 1:
        choice = f"name one of its control files: {', '.join(path.name for path in controls)}"
        message = f"this folder has no {SETTINGS_NAME}; " + (choice if controls else _NO_MODEL)
        raise InputError(message, Location(str(folder.absolute())))
    return controls[0]


def named_in_settings(settings: Path, name: str, where: Location, field: str, notes: list[Note]) -> Path:
    path = find(settings.parent, name)
    # A folder that was moved, or came from another machine, may still name its files by their old place.
    if path is None and PureWindowsPath(name).anchor:
        path = find(settings.parent, PureWindowsPath(name).name)
        notes += [Note(f"there is no {name}, so {path} is read instead", where, field)] if path else []
    if path is None:
        raise InputError(f"there is no file {name!r} in {settings.absolute().parent}", where, field)
    return path


def beside_control(control: Path, suffix: str, option: str) -> Path:
    """The file of the same stem, beside the control file or in ../data."""
    name = control.stem + suffix
    path = find(control.parent, name) or find(control.parent, f"../data/{name}")
    if path is None:
        message = (
            f"there is no {SETTINGS_NAME} beside it, and no {name} beside it or in ../data; name one with {option}"
        )
        raise InputError(message, Location(str(control)))
    return path
