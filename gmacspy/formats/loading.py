"""From a path to an assessment."""

import os
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from gmacspy.config import Assessment, InputFiles, Settings
from gmacspy.errors import InputError, Location, Note
from gmacspy.formats import paths, releases, unsupported
from gmacspy.formats.checks.control import check_control
from gmacspy.formats.checks.data import check_data
from gmacspy.formats.checks.findings import Findings
from gmacspy.formats.checks.projection import check_projection, check_settings
from gmacspy.formats.detection import Detected, detect
from gmacspy.formats.layouts.settings_file import FILES
from gmacspy.formats.paths import Source
from gmacspy.formats.reader import Reader, Stop
from gmacspy.formats.stream import BLANK
from gmacspy.formats.text import Words
from gmacspy.formats.trials import Texts

PathLike = str | os.PathLike[str]


class Examined(NamedTuple):
    assessment: Assessment | None
    """None if there are errors."""
    errors: list[Note]
    warnings: list[Note]


def load(
    path: PathLike = ".", data: PathLike | None = None, prj: PathLike | None = None, release: str | None = None
) -> Assessment:
    """Read and check an assessment, given its control file, its gmacs.dat or its folder.

    A control file takes its other files and its settings from the gmacs.dat beside it; with none there, from files of
    the same stem beside it or in ../data. `data` and `prj` override both. The release is told from the files unless it
    is named. Raises InputError with every problem found; warnings are in the result's `notes`.
    """
    assessment, errors, _ = examine(path, data, prj, release)
    if assessment is None:
        raise InputError.of(errors)
    return assessment


def examine(path: PathLike, data: PathLike | None, prj: PathLike | None, release: str | None) -> Examined:
    """As `load`, but problems in the files' content are returned. Files that cannot be found or opened still raise."""
    notes: list[Note] = []
    settings_path, control_path = paths.starting_point(Path(path))
    settings = Source.read(settings_path) if settings_path else None
    found = _other_paths(settings, [_existing(data), control_path, _existing(prj)], notes)
    sources = [Source.read(file) for file in found]
    texts = Texts(settings.words if settings else None, *(source.words for source in sources))
    unsupported.refuse_older_control(texts.control)

    defaults = Settings(stock="_".join(found[1].stem.replace("#", " ").split()) or "stock")
    read = detect(texts, defaults, (settings_path or found[1]).parent, release)
    findings = _check_meaning(read)
    # A value that could not be read has a stand-in, which is no further problem.
    errors = read.errors + [note for note in findings.errors if note.where not in {e.where for e in read.errors}]
    notes += read.warnings + findings.warnings
    if errors or not (read.settings and read.data and read.control and read.projection):
        return Examined(None, errors, notes)

    folder = settings_path.parent if settings_path else Path()
    names: dict[str, Any] = {field.key: _relative(file, folder) for field, file in zip(FILES, found, strict=True)}
    files = InputFiles(settings.file if settings else None, *(source.file for source in sources))
    configs = (replace(read.settings, **names), read.data, read.control, read.projection)
    return Examined(Assessment(*configs, read.release, read.basis, files, tuple(notes)), [], notes)


def _other_paths(settings: Source | None, given: list[Path | None], notes: list[Note]) -> list[Path]:
    """The data, control and projection files: those given, and for the rest those that the settings name."""
    if settings is None:
        data, control, projection = given
        assert control
        data = data or paths.beside_control(control, ".dat", "--data")
        return [data, control, projection or paths.beside_control(control, ".prj", "--prj")]
    unsupported.refuse_newer_settings(settings.words)
    return [
        own or paths.named_in_settings(Path(settings.words.name), name, where, field.name, notes)
        for own, field, (name, where) in zip(given, FILES, _file_names(settings.words), strict=True)
    ]


def _check_meaning(read: Detected) -> Findings:
    found = Findings()
    if read.data is None:
        return found
    if read.settings:
        check_settings(found, read.settings, read.data)
    check_data(found, read.data, read.release.layout.data)
    if read.control:
        check_control(found, read.control, read.data)
    if read.projection:
        check_projection(found, read.projection, read.data, is_used=not read.settings or read.settings.reference_points)
    return found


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
