"""From a path to an assessment."""

import os
from dataclasses import replace
from pathlib import Path
from typing import Any

from gmacspy.config import Assessment, InputFiles, Settings
from gmacspy.errors import InputError, Location, Note
from gmacspy.formats import paths, releases
from gmacspy.formats.detection import Texts, detect
from gmacspy.formats.layouts.settings_file import FILES
from gmacspy.formats.paths import Source
from gmacspy.formats.reader import Reader, Stop
from gmacspy.formats.stream import BLANK
from gmacspy.formats.text import Words

PathLike = str | os.PathLike[str]


def load(
    path: PathLike = ".", data: PathLike | None = None, prj: PathLike | None = None, release: str | None = None
) -> Assessment:
    """Read and check an assessment, given its control file, its gmacs.dat or its folder.

    A control file takes its other files and its settings from the gmacs.dat beside it; with none there, from files of
    the same stem beside it or in ../data. `data` and `prj` override both. The release is told from the files unless it
    is named. Raises InputError with every problem found; warnings are in the result's `notes`.
    """
    settings_path, control_path = paths.starting_point(Path(path))
    settings = Source.read(settings_path) if settings_path else None
    given = [_existing(data), control_path, _existing(prj)]
    notes: list[Note] = []
    if settings_path and settings:
        found = [
            own or paths.named_in_settings(settings_path, name, where, field.name, notes)
            for own, field, (name, where) in zip(given, FILES, _file_names(settings.words), strict=True)
        ]
    else:
        assert control_path
        found = [
            given[0] or paths.beside_control(control_path, ".dat", "--data"),
            control_path,
            given[2] or paths.beside_control(control_path, ".prj", "--prj"),
        ]
    sources = [Source.read(file) for file in found]
    defaults = Settings(stock="_".join(found[1].stem.replace("#", " ").split()) or "stock")

    texts = Texts(settings.words if settings else None, *(source.words for source in sources))
    assessment = detect(texts, defaults, (settings_path or found[1]).parent, release)
    files = InputFiles(settings.file if settings else None, *(source.file for source in sources))
    folder = settings_path.parent if settings_path else Path()
    names: dict[str, Any] = {field.key: _relative(file, folder) for field, file in zip(FILES, found, strict=True)}
    named = replace(assessment.settings, **names)
    return replace(assessment, settings=named, files=files, notes=(*notes, *assessment.notes))


def _relative(path: Path, folder: Path) -> str:
    try:
        return Path(os.path.relpath(path, folder)).as_posix()
    except ValueError:  # They are on different drives.
        return path.absolute().as_posix()


def _existing(path: PathLike | None) -> Path | None:
    if path is None:
        return None
    found = paths.find(Path(), os.fspath(path))
    if found is None:
        raise InputError("there is no such file", Location(os.fspath(path)))
    return found


def _file_names(words: Words) -> list[tuple[str, Location]]:
    """The three names that open gmacs.dat in every release."""
    if words.numbers[:1] not in ([], [None]):
        message = f"starts with a number, not a file name; name the control file, {paths.SETTINGS_NAME} or the folder"
        raise InputError(message, words.where(0))
    reader = Reader(words, releases.release().layout)
    try:
        return [(reader.value(field, BLANK), reader.places[field.key]) for field in FILES]
    except Stop:
        raise InputError.of(reader.trail.errors()) from None
