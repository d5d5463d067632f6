"""Telling from an assessment's files and their folder which release they were written for."""

import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from gmacspy.config import Assessment, Control, Data, Projection, Release, Settings
from gmacspy.errors import InputError, Location, Note
from gmacspy.formats import releases
from gmacspy.formats.older.control_file import OlderControl
from gmacspy.formats.paths import find
from gmacspy.formats.text import decode
from gmacspy.formats.trials import Texts, Trial, best_settings, best_trials, suiting_settings
from gmacspy.formats.unsupported import (
    is_older_control,
    is_transitional_control,
    program_with_other_tags,
    unsupported_build,
)

_EARLIER_OUTPUT = ("gmacs_files_in.dat", "gmacs_in.ctl", "gmacs_in.dat", "Gmacsall.out", "advance.txt", "bridge.txt")
_VERSION = re.compile(r"(?<![0-9.])2\.20\.[0-9]{2}(?:-june|[a-z])?\b")
_ANY_VERSION = re.compile(r"(?i)GMACS\s+Version\s+([23]\.[0-9]{2}\.\w+)")
_FIELD_HISTORY = re.compile(r"(?i)\b(as of|since|added|new|before|until)\b")
_ONE_SETTING = "check that no setting is missing or doubled, since that can make files look like another release's"


class Detected(NamedTuple):
    """What could be read of each file. A part is None if its values cannot be trusted to be the right ones."""

    settings: Settings | None
    data: Data | None
    control: Control | None
    projection: Projection | None
    release: Release
    basis: str
    errors: list[Note]
    warnings: list[Note]
    candidates: tuple[Release, ...] = ()
    """The releases that fit as well as `release`, which is the first; the others follow in order of nearness to it."""


def detect(texts: Texts, defaults: Settings, folder: Path, name: str | None) -> Detected:
    """The files as read in the named release, or else in the one that they and their folder point to."""
    fitting = best_trials(texts, [releases.release(name)]) if name else _fitting(texts, folder)
    hint = None if name else _hint(texts, folder, [trial.release.name for trial in fitting])
    released = [trial for trial in fitting if trial.release.name not in releases.DEVELOPMENT_BUILDS]
    chosen = next((trial for trial in fitting if hint and trial.release.name == hint[0]), (released or fitting)[-1])

    settings, warnings = chosen.settings, []
    if texts.settings and settings and not settings.is_good:
        # R packages rewrite gmacs.dat in the layout of the release they expect, whatever the other files are.
        settings = best_settings(texts.settings, chosen.release.layout)
        if settings.is_good and chosen.is_good:
            message = f"is laid out for another release than the other files, which are read as {chosen.release.name}"
            warnings.append(Note(f"{message}; {_ONE_SETTING}", Location(texts.settings.name)))
    readings = [*filter(None, [settings]), *chosen.readings]
    errors = [note for reading in readings for note in reading.trail.errors()]
    warnings += [note for reading in readings if reading.trusted for note in reading.trail.all_warnings()]
    data, control, projection = [*(reading.trusted for reading in chosen.readings), None, None][:3]
    parts: tuple[Any, Any, Any, Any]
    parts = (settings.trusted if settings else defaults, data, control if data else None, projection if data else None)
    if data and isinstance(control, OlderControl):
        parts = _moved_to_their_files(parts[0], data, control, projection, defaults)
    if errors:
        errors += _context(texts, folder, chosen, name) if None in parts else []
        errors += [] if name else program_with_other_tags([trial.release for trial in fitting], errors)
        return Detected(*parts, chosen.release, "", errors, warnings)
    if name:
        return Detected(*parts, chosen.release, "as asked", [], warnings)
    release, basis = chosen.release, _basis(chosen, fitting, hint)
    warnings = (_named_newer(texts, fitting[-1]) or _short_lived(chosen, hint)) + warnings
    if build := releases.EARLIER_BUILDS.get(release.name):
        earlier, title = releases.release(build.name), f"the build of {build.compiled}"
        if build.is_needed(Assessment(*parts, release)):
            return Detected(*parts, earlier, f"{title}, the only one known to run this model", [], warnings)
        if file := _dated(folder, build.compiled):
            release, basis = earlier, f"{title}, as {file} says"
    alike = [trial.release for trial in fitting if _same_configs(trial, chosen)]
    if others := [trial.release for trial in fitting if trial.release not in alike]:
        message = f"GMACS {releases.in_ranges(others)} would read other values from these files; choose with --release"
        warnings.append(Note(message))
    return Detected(*parts, release, basis, [], warnings, releases.nearest_first(alike, release))


def _fitting(texts: Texts, folder: Path) -> list[Trial]:
    """The trials of the releases that suit the files best."""
    older = [releases.release(name) for name in releases.OLDER]
    transitional = [release for release in older if release.layout.older.is_transitional]
    if is_older_control(texts.control):
        return _fitting_older(texts, [each for each in older if each.layout.older.applies and each not in transitional])
    # The first releases of 2.20 were in use for a few weeks, so they are tried only if they are named or others fail.
    first = [release for release in older if not release.layout.older.applies]
    is_named = _hint(texts, folder, [release.name for release in first]) is not None
    fitting = best_trials(texts, [*first * is_named, *map(releases.release, releases.NAMES)])
    if fitting[0].is_good or is_named:
        return fitting
    if is_transitional_control(texts.control):
        return best_trials(texts, transitional)
    earlier = best_trials(texts, first)
    return earlier if earlier[0].is_good else fitting


def _fitting_older(texts: Texts, candidates: list[Release]) -> list[Trial]:
    fitting = best_trials(texts, candidates)
    if not fitting[0].is_good and texts.settings:  # Mistakes are best explained in a release that gmacs.dat suits.
        fitting = best_trials(texts, suiting_settings(texts.settings, candidates) or candidates)
    # Until 2.01.J only the builds for snow crab ran two maturity states, and only the others ran one.
    data = fitting[0].readings[0].config
    is_snow = data is not None and data.n_maturities == 2
    return [trial for trial in fitting if (trial.release.name in releases.SNOW_BUILDS) == is_snow] or fitting


def _moved_to_their_files(
    settings: Settings | None, data: Data, read: OlderControl, projection: Projection | None, defaults: Settings
) -> tuple[Any, Any, Any, Any]:
    """Put what an older control file holds beyond today's into the settings and the data."""
    if settings:
        unnamed: dict[str, Any] = {} if "stock" in settings.places else {"stock": defaults.stock}
        places = settings.places | {key: read.control.places[key] for key in read.settings}
        settings = replace(settings, **unnamed | read.settings, places=places)
    return settings, replace(data, top_class=read.top_class), read.control, projection


def _short_lived(chosen: Trial, hint: tuple[str, str] | None) -> list[Note]:
    layout = chosen.release.layout
    if hint or layout.older.applies or not layout.is_read_only:
        return []
    return [Note(f"the layout is that of GMACS {chosen.release.name}, which was in use for a few days; {_ONE_SETTING}")]


def _dated(folder: Path, compiled: str) -> str | None:
    """The first of the folder's outputs that says that its program was compiled on that date."""
    return next(
        (name for name in _EARLIER_OUTPUT if f"Compiled {compiled}" in " ".join(_first_lines(folder, name))), None
    )


def _context(texts: Texts, folder: Path, chosen: Trial, asked: str | None) -> list[Note]:
    """What may explain why the files could not be read."""
    if asked:
        return [Note(f"the files were read as GMACS {chosen.release.name}, as asked; without --release it is detected")]
    if chosen.release.layout.older.is_transitional:
        message = f"the files were read as GMACS {chosen.release.name} of 18 March 2024. The other builds of that month"
        return [Note(f"{message} have other layouts, and gmacspy does not run them; see docs/older-releases.md")]
    if build := unsupported_build(texts.settings, texts.data, texts.control):
        return [Note(f"the files seem to be for {build}. gmacspy does not run it; see docs/older-releases.md")]
    openings = [(name, _first_lines(folder, name)) for name in _EARLIER_OUTPUT]
    for name, lines in [*openings, *((words.name, words.lines[:3]) for words in filter(None, texts))]:
        version = _ANY_VERSION.search("\n".join(lines))
        if version and releases.resolve(version[1]) is None:
            return [Note(f"names GMACS {version[1]}, and {releases.SUPPORTED}; that may be the cause", Location(name))]
    return []


def _hint(texts: Texts, folder: Path, fitting: list[str]) -> tuple[str, str] | None:
    """A release that fits and that the folder names, with the file that names it."""
    for name in _EARLIER_OUTPUT:
        lines = _first_lines(folder, name)
        for version in [*_versions(lines), releases.named_in(" ".join(lines))]:
            if version in fitting:
                return version, "gmacspy's last run here" if "gmacspy" in "".join(lines) else name
    return max((named for named in _in_comments(texts) if named[0] in fitting), default=None)


def _in_comments(texts: Texts) -> list[tuple[str, str]]:
    return [
        (version, Path(words.name).name)
        for words in filter(None, texts)
        for version in _versions([line.partition("#")[2] for line in words.lines if "2.20." in line])
        if version
    ]


def _named_newer(texts: Texts, newest: Trial) -> list[Note]:
    """A stale comment names an older release. One that names a newer one suggests that a setting has gone missing."""
    version, file = max(_in_comments(texts), default=("", ""))
    if version <= newest.release.name:
        return []
    return [
        Note(f"{file} names GMACS {version}, but the layout is no later than {newest.release.name}; {_ONE_SETTING}")
    ]


def _first_lines(folder: Path, name: str) -> list[str]:
    path = find(folder, name)
    if path is None or not path.is_file():
        return []
    try:
        with path.open("rb") as file:
            return decode(file.read(400), name).split("\n")[:3]
    except (OSError, InputError):
        return []


def _versions(lines: list[str]) -> Iterator[str | None]:
    """Comments such as "new as of 2.20.29" date a field, not the file."""
    for line in lines:
        if not _FIELD_HISTORY.search(line):
            yield from map(releases.resolve, _VERSION.findall(line))


def _basis(chosen: Trial, fitting: list[Trial], hint: tuple[str, str] | None) -> str:
    """Why this release was chosen."""
    if len(fitting) == 1:
        return "the only one whose layout fits"
    if hint:
        return f"as {hint[1]} says"
    span = f"{fitting[0].release.name} to {fitting[-1].release.name.removesuffix('-june')}"
    is_newest = fitting[-1].release.name.startswith(chosen.release.name)
    return f"the newest{'' if is_newest else ', development builds aside,'} of those whose layout fits ({span})"


def _same_configs(one: Trial, other: Trial) -> bool:
    return all(a is b or a.config == b.config for a, b in zip(one.readings, other.readings, strict=True))
