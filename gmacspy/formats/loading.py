"""Loading an assessment: finding its files, reading them, and applying the rules for valid input."""

import os
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from gmacspy.config import Assessment, InputFiles, Settings
from gmacspy.config.rules import check_parts, mark_valid
from gmacspy.config.slips import find_slips
from gmacspy.errors import InputError, Location, Note
from gmacspy.formats import paths, releases, unsupported, version_3
from gmacspy.formats.detection import detect
from gmacspy.formats.early import reading as early
from gmacspy.formats.layouts.settings_file import FILES
from gmacspy.formats.paths import Source
from gmacspy.formats.reader import Reader, Stop
from gmacspy.formats.stream import BLANK
from gmacspy.formats.tcsam02 import loading as tcsam02
from gmacspy.formats.tcsam02.finding import configuration_file
from gmacspy.formats.text import Words
from gmacspy.formats.trials import Texts

PathLike = str | os.PathLike[str]


class Examined(NamedTuple):
    assessment: Assessment | None
    """None if there are errors."""
    errors: list[Note]
    warnings: list[Note]


def load(
    path: PathLike = ".",
    data: PathLike | None = None,
    prj: PathLike | None = None,
    release: str | None = None,
    initial_numbers: PathLike | None = None,
) -> Assessment:
    """Read and check an assessment, given its control file, its gmacs.dat, its TCSAM02 configuration or its folder.

    A control file takes its other files and its settings from the gmacs.dat beside it; with none there, from files of
    the same stem beside it or in ../data. `data` and `prj` override both. The release is told from the files unless it
    is named. `initial_numbers` is a file of abundances to start early Gmacs from. Raises InputError with every problem
    found; warnings are in the result's `notes`.
    """
    assessment, errors, _ = examine(path, data, prj, release, initial_numbers)
    if assessment is None:
        raise InputError.of(errors)
    return assessment


def examine(
    path: PathLike,
    data: PathLike | None,
    prj: PathLike | None,
    release: str | None,
    initial_numbers: PathLike | None = None,
) -> Examined:
    """As `load`, but problems in the files' content are returned. Files that cannot be found or opened still raise."""
    if configuration := configuration_file(Path(path)):
        options = {"--data": data, "--prj": prj, "--release": release, "--initial-numbers": initial_numbers}
        for option in (option for option, value in options.items() if value is not None):
            raise InputError("does not apply to a TCSAM02 model", Location(str(configuration)), option)
        return Examined(*tcsam02.examine(configuration))
    notes: list[Note] = []
    settings_path, control_path = paths.starting_point(Path(path))
    settings = Source.read(settings_path) if settings_path else None
    given = [_existing(data), control_path, _existing(prj)]
    is_version_3 = version_3.applies(settings.words if settings else None, release)
    is_early = release in releases.EARLY if release else _is_early(settings, given)
    found = _early_paths(settings, given, notes) if is_early else _other_paths(settings, given, notes)
    sources = [Source.read(file) for file in found]
    texts = Texts(settings.words if settings else None, *(source.words for source in sources))
    start = Source.read(file).words if (file := _existing(initial_numbers)) else None

    defaults = Settings(stock="_".join(found[1].stem.replace("#", " ").split()) or "stock")
    if is_early:
        read = early.read(texts.data, texts.control, start, defaults, release)
        found[2] = found[1].with_suffix(".prj")  # The name that it takes when the files are written.
    elif start:
        raise InputError("only early Gmacs (2016, 2017) takes initial numbers from a file", Location(start.name))
    elif is_version_3:
        read = version_3.read(texts, release)
    else:
        read = detect(texts, defaults, (settings_path or found[1]).parent, release)
    findings = check_parts(read.settings, read.data, read.control, read.projection, read.release)
    # A value that could not be read was replaced by a stand-in, so what the rules say of its line is left out.
    errors = read.errors + [note for note in findings.errors if note.where not in {e.where for e in read.errors}]
    notes += read.warnings + findings.warnings
    if errors or not (read.settings and read.data and read.control and read.projection):
        return Examined(None, errors, notes)

    folder = settings_path.parent if settings_path else Path()
    names: dict[str, Any] = {field.key: _relative(file, folder) for field, file in zip(FILES, found, strict=True)}
    files = InputFiles(settings.file if settings else None, *(source.file for source in sources))
    configs = (replace(read.settings, **names), read.data, read.control, read.projection)
    assessment = Assessment(*configs, read.release, read.basis, files, candidates=read.candidates)
    warned = {note.where for note in notes if note.where}
    notes += [note for note in find_slips(assessment) if note.where not in warned]
    assessment = replace(assessment, notes=tuple(notes))
    mark_valid(assessment)
    return Examined(assessment, [], notes)


def _other_paths(settings: Source | None, given: list[Path | None], notes: list[Note]) -> list[Path]:
    """The data, control and projection files: those given, and for the rest those that the settings name."""
    if settings is None:
        data, control, projection = given
        assert control
        data = data or paths.beside_control(control, ".dat", "--data")
        return [data, control, projection or paths.beside_control(control, ".prj", "--prj")]
    return _named_paths(settings, given, notes)


def _named_paths(settings: Source, given: list[Path | None], notes: list[Note]) -> list[Path]:
    return [
        own or paths.named_in_settings(Path(settings.words.name), name, where, field.name, notes)
        for own, field, (name, where) in zip(given, FILES, _file_names(settings.words, len(given)), strict=False)
    ]


def _is_early(settings: Source | None, given: list[Path | None]) -> bool:
    if settings:
        return early.is_early_settings(settings.words)
    data, control, projection = given
    if projection or not control or not unsupported.is_older_control(Source.read(control).words):
        return False
    return early.is_early_data(Source.read(data or paths.beside_control(control, ".dat", "--data")).words)


def _early_paths(settings: Source | None, given: list[Path | None], notes: list[Note]) -> list[Path]:
    """As `_other_paths`. Early Gmacs has no projection file, and takes its reference points from the control file."""
    data, control, projection = given
    if projection:
        raise InputError("early Gmacs (2016, 2017) has no projection file", Location(str(projection)))
    if settings:
        data, control = _named_paths(settings, [data, control], notes)
    assert control
    return [data or paths.beside_control(control, ".dat", "--data"), control, control]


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


def _file_names(words: Words, count: int) -> list[tuple[str, Location]]:
    """The names that open gmacs.dat in every release."""
    if words.numbers[:1] not in ([], [None]):
        message = f"starts with a number, not a file name; name the control file, {paths.SETTINGS_NAME} or the folder"
        raise InputError(message, words.where(0))
    reader = Reader(words, releases.release().layout)
    reader.position = int(version_3.is_its_settings(words))  # there the stock's name comes first
    try:
        return [(reader.value(field, BLANK), reader.places[field.key]) for field in FILES[:count]]
    except Stop:
        raise InputError.of(reader.trail.errors()) from None
