"""Telling from an assessment's files which release they were written for."""

import re
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

from gmacspy.config import Assessment, Control, Data, Layout, Projection, Release, Settings
from gmacspy.errors import InputError, Location, Note
from gmacspy.formats import releases
from gmacspy.formats.layouts.control_file import control_file
from gmacspy.formats.layouts.data_file import data_file
from gmacspy.formats.layouts.projection_file import projection_file
from gmacspy.formats.layouts.settings_file import settings_file
from gmacspy.formats.paths import find
from gmacspy.formats.reader import Reader, Stop
from gmacspy.formats.stream import BLANK
from gmacspy.formats.text import Words, decode
from gmacspy.formats.trail import Trail

_EARLIER_OUTPUT = ("gmacs_files_in.dat", "gmacs_in.ctl", "gmacs_in.dat", "Gmacsall.out")
_VERSION = re.compile(r"(?<![0-9.])2\.20\.[0-9]{2}[a-z]?\b")
_ANY_VERSION = re.compile(r"(?i)GMACS\s+Version\s+([23]\.[0-9]{2}\.\w+)")
_FIELD_HISTORY = re.compile(r"(?i)\b(as of|since|added|new|before|until)\b")
_BEYOND_ANY_LINE = 10**9


class Texts(NamedTuple):
    settings: Words | None
    data: Words
    control: Words
    projection: Words


class _Reading(NamedTuple):
    """One file as one layout reads it."""

    config: Any
    """None if reading stopped."""
    trail: Trail

    @property
    def is_good(self) -> bool:
        return self.config is not None and not self.trail.problems

    @property
    def is_in_step(self) -> bool:
        """Whether any problems are only mistyped measurements, which leave the other values as they are meant."""
        return self.config is not None and not any(problem.steers for problem in self.trail.problems)

    @property
    def trusted(self) -> Any:
        return self.config if self.is_in_step else None


class _Attempt(NamedTuple):
    release: Release
    readings: list[_Reading]
    """Of the data file and, if that could be read, of the control and projection files."""
    settings: _Reading | None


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


def detect(texts: Texts, defaults: Settings, folder: Path, name: str | None) -> Detected:
    """The files as read in the named release, or else in the one that they and their folder point to."""
    read = _memoised_reader()
    candidates = [releases.release(known) for known in ([name] if name else releases.NAMES)]
    attempts = _best([_attempt(read, texts, release) for release in candidates])
    hint = None if name else _hint(texts, folder, [attempt.release.name for attempt in attempts])
    chosen = next((attempt for attempt in attempts if hint and attempt.release.name == hint[0]), attempts[-1])

    settings = chosen.settings
    if texts.settings and settings and not settings.is_good:
        # R packages rewrite gmacs.dat in the layout of the release they expect, whatever the other files are.
        layouts = [releases.release(known).layout for known in releases.NAMES]
        others = (read(settings_file, texts.settings, layout, layout.settings) for layout in layouts)
        settings = max([settings, *others], key=_progress)
    readings = [*filter(None, [settings]), *chosen.readings]
    errors = [note for reading in readings for note in reading.trail.errors()]
    warnings = [note for reading in readings if reading.is_in_step for note in reading.trail.all_warnings()]
    data, control, projection = [*(reading.trusted for reading in chosen.readings), None, None][:3]
    parts: tuple[Any, Any, Any, Any]
    parts = (settings.trusted if settings else defaults, data, control if data else None, projection if data else None)
    if errors:
        errors += _context(texts, folder, chosen, name) if None in parts else []
        return Detected(*parts, chosen.release, "", errors, warnings)
    basis, doubts = ("as asked", []) if name else _basis(Assessment(*parts, chosen.release), chosen, attempts, hint)
    return Detected(*parts, chosen.release, basis, [], doubts + warnings)


def _memoised_reader() -> Callable[..., _Reading]:
    """Most releases share a file's layout, so each layout is tried once. `key` is what the reading depends on."""
    readings: dict[tuple[Any, Any], _Reading] = {}

    def read(layout_of: Callable[..., Any], words: Words, layout: Layout, key: Any, *known: Any) -> _Reading:
        if (layout_of, key) not in readings:
            reader = Reader(words, layout)
            try:
                config = layout_of(reader, BLANK, *known)
            except Stop:
                config = None
            readings[layout_of, key] = _Reading(config, reader.trail)
        return readings[layout_of, key]

    return read


def _attempt(read: Callable[..., _Reading], texts: Texts, release: Release) -> _Attempt:
    layout = release.layout
    readings = [read(data_file, texts.data, layout, layout.data)]
    data = readings[0].config
    if data is not None:
        readings.append(read(control_file, texts.control, layout, (layout.data, layout.control), data))
        readings.append(read(projection_file, texts.projection, layout, (layout.data, layout.projection), data))
    settings = read(settings_file, texts.settings, layout, layout.settings) if texts.settings else None
    return _Attempt(release, readings, settings)


def _progress(reading: _Reading) -> tuple[int, bool, bool, int]:
    """How well a layout suits a file.

    Rows that line up with lines count for more than reaching the end: a file with one value missing may reach its end
    in a layout that has one field fewer, but not with its rows in step.
    """
    trail = reading.trail
    reach = trail.stop.position if trail.stop else _BEYOND_ANY_LINE
    return trail.first_irregular_line() or _BEYOND_ANY_LINE, reading.is_good, reading.config is not None, reach


def _best(attempts: list[_Attempt]) -> list[_Attempt]:
    """Those that suit the files best, oldest first."""
    distinct = {id(r): r for attempt in attempts for r in (*attempt.readings, attempt.settings) if r}
    progress = {key: _progress(reading) for key, reading in distinct.items()}

    def merit(attempt: _Attempt) -> tuple:
        files = [progress[id(reading)] for reading in attempt.readings]
        settings = attempt.settings is None or attempt.settings.is_good
        return files, settings, -sum(len(reading.trail.warnings) for reading in attempt.readings)

    best = max(map(merit, attempts))
    return [attempt for attempt in attempts if merit(attempt) == best]


def _context(texts: Texts, folder: Path, chosen: _Attempt, asked: str | None) -> list[Note]:
    """What may explain why the files could not be read."""
    if asked:
        return [Note(f"the files were read as GMACS {chosen.release.name}, as asked; without --release it is detected")]
    openings = [(name, _first_lines(folder, name)) for name in _EARLIER_OUTPUT]
    for name, lines in [*openings, *((words.name, words.lines[:3]) for words in filter(None, texts))]:
        version = _ANY_VERSION.search("\n".join(lines))
        if version and releases.resolve(version[1]) is None:
            supported = f"gmacspy reads only {releases.NAMES[0]} to {releases.NAMES[-1]}"
            return [Note(f"names GMACS {version[1]}, and {supported}; that may be the cause", Location(name))]
    return []


def _hint(texts: Texts, folder: Path, fitting: list[str]) -> tuple[str, str] | None:
    """A release that fits and that the folder names, with the file that names it."""
    for name in _EARLIER_OUTPUT:
        for version in _versions(_first_lines(folder, name)):
            if version in fitting:
                return version, name
    named = [
        (version, Path(words.name).name)
        for words in filter(None, texts)
        for version in _versions([line.partition("#")[2] for line in words.lines if "2.20." in line])
        if version in fitting
    ]
    return max(named, default=None)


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


def _basis(
    assessment: Assessment, chosen: _Attempt, fitting: list[_Attempt], hint: tuple[str, str] | None
) -> tuple[str, list[Note]]:
    """Why this release was chosen, and a warning if another that fits would give other numbers."""
    if len(fitting) == 1:
        return "the only one whose layout fits", []
    span = f"{fitting[0].release.name} to {fitting[-1].release.name}"
    basis = f"as {hint[1]} says" if hint else f"the newest of those whose layout fits ({span})"
    rivals = [
        attempt.release.name
        for attempt in fitting
        if releases.differences_that_matter(assessment, attempt.release) or not _same_configs(attempt, chosen)
    ]
    if not rivals:
        return basis, []
    because = f"which {hint[1]} names, though that may be out of date" if hint else "the newest"
    message = (
        f"the files fit GMACS {span}, and gmacspy had to choose: it took {chosen.release.name}, {because}. "
        f"The numbers would differ under {_ranges(rivals)}. Choose with --release, as in --release {rivals[0]}"
    )
    return basis, [Note(message)]


def _same_configs(one: _Attempt, other: _Attempt) -> bool:
    return all(a is b or a.config == b.config for a, b in zip(one.readings, other.readings, strict=True))


def _ranges(names: list[str]) -> str:
    runs: list[list[str]] = []
    for name in names:
        if runs and releases.NAMES.index(name) == releases.NAMES.index(runs[-1][-1]) + 1:
            runs[-1].append(name)
        else:
            runs.append([name])
    return " and ".join(run[0] if len(run) == 1 else f"{run[0]} to {run[-1]}" for run in runs)
