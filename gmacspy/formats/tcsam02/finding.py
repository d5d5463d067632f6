"""Telling whether a path stands for a TCSAM02 model, and finding its configuration file."""

import re
from pathlib import Path

from gmacspy.errors import InputError, Location
from gmacspy.formats import paths
from gmacspy.formats.tcsam02.configuration_file import VERSION
from gmacspy.formats.text import Words

DEFAULT_NAME = "tcsam02.ModelConfig.dat"
"""The file that TCSAM02 reads if -configFile names none."""
_DATE = re.compile(r"20[0-9]{2}\.[0-9]{2}\.[0-9]{2}")
_KEYWORDS = ("BIO_DATA", "FISHERY", "SURVEY", "GROWTH_DATA", "CHELAHEIGHT_DATA", "MATURITYOGIVE_DATA")
_LARGEST_CONFIGURATION = 50_000  # bytes; the larger files of a folder are not opened
_SUFFIXES = (".inp", ".dat", ".txt")


def configuration_file(path: Path) -> Path | None:
    """The configuration file that a path is, or that a folder without a GMACS model holds; otherwise None."""
    found = paths.find(Path(), str(path))
    if found is None:
        return None
    if found.is_dir():
        return None if _has_gmacs_model(found) else _only_configuration(found)
    opening = _opening(found)
    if _is_configuration(opening):
        return found
    if opening and (_DATE.fullmatch(opening[0]) or opening[0] in _KEYWORDS or _is_datasets(found, opening)):
        message = "is one of a TCSAM02 model's files, but not its configuration file; name that file, or the folder"
        raise InputError(message, Location(str(path)))
    return None


def holds_configuration(path: Path) -> bool:
    """Whether an existing path is a configuration file, or a folder with any."""
    return bool(_configurations(path)) if path.is_dir() else _is_configuration(_opening(path))


def _opening(file: Path) -> list[str]:
    """The first words of a file. One that cannot be read as text has none, and is left to the reader of GMACS files."""
    try:
        words: Words = paths.Source.read(file).words
    except InputError:
        return []
    return words.words[:4]


def _is_configuration(opening: list[str]) -> bool:
    """The parameter and options files open with a date too, but only a configuration goes on with two years."""
    has_years = len(opening) == 4 and all(re.fullmatch("[12][0-9]{3}", word) for word in opening[2:])
    return bool(opening) and (opening[0] == VERSION or (has_years and _DATE.fullmatch(opening[0]) is not None))


def _is_datasets(file: Path, opening: list[str]) -> bool:
    biology = paths.find(file.parent, opening[0]) if opening[1:2] and opening[1].isdigit() else None
    return biology is not None and _opening(biology)[:1] == ["BIO_DATA"]


def _has_gmacs_model(folder: Path) -> bool:
    return bool(paths.find(folder, paths.SETTINGS_NAME) or paths.control_files(folder))


def _configurations(folder: Path) -> list[Path]:
    if default := paths.find(folder, DEFAULT_NAME):
        return [default]
    files = (file for file in sorted(folder.iterdir()) if file.suffix.lower() in _SUFFIXES and file.is_file())
    small = (file for file in files if file.stat().st_size < _LARGEST_CONFIGURATION)
    return [file for file in small if _is_configuration(_opening(file))]


def _only_configuration(folder: Path) -> Path | None:
    found = _configurations(folder)
    if len(found) > 1:
        message = f"this folder has several TCSAM02 models; name one of {', '.join(file.name for file in found)}"
        raise InputError(message, Location(str(folder.absolute())))
    return found[0] if found else None
