"""Reading an assessment's files in each release's layout, and finding the releases that suit them best."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from gmacspy.config import Layout, Release
from gmacspy.formats import releases
from gmacspy.formats.layouts.control_file import control_file, weight_years
from gmacspy.formats.layouts.data_file import data_file
from gmacspy.formats.layouts.projection_file import projection_file
from gmacspy.formats.layouts.settings_file import settings_file
from gmacspy.formats.older.control_file import control_file as older_control_file
from gmacspy.formats.reader import LineReader, Reader, Stop
from gmacspy.formats.stream import BLANK
from gmacspy.formats.text import Words
from gmacspy.formats.trail import Trail

_BEYOND_THE_END = 10**9
_CODES_ONLY = ("last_", "allows_")
"""A field of a layout whose name starts with one of these allows more codes, but adds no value to the file."""


class Texts(NamedTuple):
    settings: Words | None
    data: Words
    control: Words
    projection: Words


@dataclass(frozen=True, eq=False)
class Reading:
    """One file as one layout reads it."""

    config: Any
    """None if reading stopped."""
    trail: Trail

    @property
    def is_good(self) -> bool:
        return self.config is not None and not self.trail.problems

    @property
    def trusted(self) -> Any:
        """The config, unless a problem may have put its values out of step. A mistyped measurement cannot do that."""
        return None if any(problem.steers for problem in self.trail.problems) else self.config

    @cached_property
    def merit(self) -> tuple[int, bool, bool, int]:
        """How well the layout suits the file.

        Rows that line up with lines count for more than reaching the end: a file with one value missing may reach its
        end in a layout that has one field fewer, but not with its rows in step.
        """
        reach = self.trail.stop.position if self.trail.stop else _BEYOND_THE_END
        return self.trail.first_irregular_line() or _BEYOND_THE_END, self.is_good, self.config is not None, reach


class Trial(NamedTuple):
    release: Release
    readings: list[Reading]
    """The reading of the data file. If that reached its end, those of the control and projection files follow."""
    settings: Reading | None

    @property
    def is_good(self) -> bool:
        return all(reading.is_good for reading in self.readings)

    def merit(self) -> tuple:
        warnings = sum(len(reading.trail.warnings) for reading in self.readings)
        return [reading.merit for reading in self.readings], not self.settings or self.settings.is_good, -warnings

    def merit_by_line(self) -> tuple:
        ends = [reading.config is not None for reading in self.readings]
        return ends, -sum(len(reading.trail.problems) for reading in self.readings), self.merit()


def best_trials(texts: Texts, candidates: Sequence[Release]) -> list[Trial]:
    """The trials of the releases that suit the files best, in the candidates' order."""
    strict = _Trials(texts)
    best = _best(strict, candidates, Trial.merit)
    if best[0].is_good:
        return best
    # Rows with a value too few or too many are the cause if, taken line by line, the rest of the file falls into place.
    by_line = _best(_Trials(texts, strict), candidates, Trial.merit_by_line)
    reaches_end = all(reading.config is not None for reading in by_line[0].readings)
    return by_line if reaches_end and not by_line[0].is_good else best


def best_settings(words: Words, like: Layout) -> Reading:
    """gmacs.dat in whichever layout suits it. Only an older control file can have an older gmacs.dat beside it."""
    known = (releases.release(name).layout for name in reversed((*releases.OLDER, *releases.NAMES)))
    layouts = {
        layout.settings: layout
        for layout in known
        if layout.settings.sd_switches and (like.older.applies or not layout.is_read_only)
    }
    return max((_read(Reader, settings_file, words, layout) for layout in layouts.values()), key=lambda one: one.merit)


def suiting_settings(words: Words, candidates: Sequence[Release]) -> list[Release]:
    """The candidates that read gmacs.dat without a fault, and to its end."""
    suiting = []
    for release in candidates:
        reader = Reader(words, release.layout)
        with suppress(Stop):
            settings_file(reader, BLANK)
            suiting += [release] * (reader.is_at_end() and not reader.trail.problems)
    return suiting


class _Trials:
    """Most releases share a file's layout, so each file is read once for each layout that it can have."""

    def __init__(self, texts: Texts, strict: "_Trials | None" = None):
        """If `strict` trials are given, each file that failed in them is read again, taking each line as a row."""
        self._texts, self._strict = texts, strict
        self._readings: dict[Any, Reading] = {}

    def of(self, release: Release) -> Trial:
        texts, layout = self._texts, release.layout
        readings = [self._once(data_file, texts.data, layout, (layout.data,))]
        if data := readings[0].config:
            projection = self._once(projection_file, texts.projection, layout, (layout.projection,), data)
            layout_of = older_control_file if layout.older.applies else control_file
            control = self._once(
                layout_of, texts.control, layout, (layout.control, layout.older), data, projection.config
            )
            readings += [control, projection]
        settings = self._once(settings_file, texts.settings, layout, (layout.settings,)) if texts.settings else None
        return Trial(release, readings, settings)

    def _once(self, layout_of: Callable[..., Any], words: Words, layout: Layout, parts: Any, *known: Any) -> Reading:
        """Releases must come oldest first: a later one knows every code that an earlier one does."""
        if self._strict and (strict := self._strict._once(layout_of, words, layout, parts, *known)).is_good:
            return strict
        # The other files depend on the data's tables only through these counts, which rarely differ between layouts.
        counts: list[Any]
        counts = [(len(d.catches), d.n_indices, len(d.compositions), len(d.environment_series)) for d in known[:1]]
        counts += [weight_years(layout, known[0], projection) for projection in known[1:]]
        shape = [value for part in parts for name, value in part._asdict().items() if not name.startswith(_CODES_ONLY)]
        exactly, whatever_its_codes = (layout_of, *counts, *parts), (layout_of, *counts, *shape)
        reading = self._readings.get(whatever_its_codes) or self._readings.get(exactly)
        if reading is None:
            reading = self._readings[exactly] = _read(
                LineReader if self._strict else Reader, layout_of, words, layout, *known
            )
            if reading.is_good and not reading.trail.has_tolerated:
                self._readings[whatever_its_codes] = reading
        return reading


def _read(kind: type[Reader], layout_of: Callable[..., Any], words: Words, layout: Layout, *known: Any) -> Reading:
    reader = kind(words, layout)
    try:
        return Reading(layout_of(reader, BLANK, *known), reader.trail)
    except Stop:
        return Reading(None, reader.trail)


def _best(trials: _Trials, candidates: Sequence[Release], merit: Callable[[Trial], tuple]) -> list[Trial]:
    tried = [trials.of(release) for release in candidates]
    best = max(map(merit, tried))
    return [trial for trial in tried if merit(trial) == best]
