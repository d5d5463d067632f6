"""Telling early Gmacs files from others, and reading them."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from gmacspy.config import Control, Data, Release, Settings
from gmacspy.errors import InputError, Location, Note
from gmacspy.formats import releases
from gmacspy.formats.detection import Detected
from gmacspy.formats.early.control_file import control_file
from gmacspy.formats.early.data_file import data_file
from gmacspy.formats.fields import NUMBER, Field
from gmacspy.formats.reader import Reader, Stop
from gmacspy.formats.stream import BLANK
from gmacspy.formats.text import Words
from gmacspy.formats.trials import Reading

_NO_INITIAL_NUMBERS = (
    "the Gmacs of 2017 ignored this and started from abundances written in its code, and so did the published run. "
    "gmacspy starts as this file says; give those abundances with --initial-numbers FILE"
)


def is_early_settings(settings: Words) -> bool:
    """In early Gmacs, gmacs.dat names a data file and a control file, and holds nothing else."""
    return len(set(settings.line_numbers)) <= 2 <= len(settings) and set(settings.numbers) == {None}


def is_early_data(data: Words) -> bool:
    return _read(data_file, data, _release_of(data)).config is not None


def read(
    data_words: Words, control_words: Words, start: Words | None, settings: Settings, name: str | None
) -> Detected:
    """`start` holds initial numbers, if they are given, and `name` the release, if it is named."""
    release = releases.release(name) if name else _release_of(data_words)
    readings = [_read(data_file, data_words, release)]
    data, biology = readings[0].trusted or (None, None)
    if data:
        readings.append(_read(control_file, control_words, release, data, biology))
    control, projection = (data and readings[-1].trusted) or (None, None)
    errors = [note for reading in readings for note in reading.trail.errors()]
    warnings = [note for reading in readings if reading.trusted for note in reading.trail.all_warnings()]
    if data and control and start:
        control = _with_initial_numbers(control, data, start, release)
    elif control and release.layout.early.initial_numbers_in_program:
        warnings.append(Note(_NO_INITIAL_NUMBERS, control.place("initial_state"), "initial state"))
    basis = "as asked" if name else "the early release whose layout fits"
    return Detected(replace(settings, numbers_unit="ones"), data, control, projection, release, basis, errors, warnings)


def _release_of(data: Words) -> Release:
    """The third value of the data file is a projection year in 2017, and the number of seasons in 2016."""
    first, _, third = (number or 0.0 for number in [*data.numbers, None, None, None][:3])
    early = map(releases.release, releases.EARLY)
    return next(release for release in early if release.layout.early.projection_year == (third > first))


def _read(layout_of: Callable[..., Any], words: Words, release: Release, *known: Any) -> Reading:
    reader = Reader(words, release.layout)
    try:
        return Reading(layout_of(reader, *known), reader.trail)
    except Stop:
        return Reading(None, reader.trail)


def _with_initial_numbers(control: Control, data: Data, words: Words, release: Release) -> Control:
    """The file has a row for each sex and shell condition, or only for each sex's new-shell crab."""
    n_rows, extra = divmod(len(words), data.n_classes)
    if extra or n_rows not in (data.n_sexes, data.n_sexes * data.n_shells):
        message = (
            f"expected a row of {data.n_classes} numbers for each sex ({data.n_sexes} rows), or for each sex and shell "
            f"condition ({data.n_sexes * data.n_shells} rows), found {len(words)} values"
        )
        raise InputError(message, Location(words.name), "initial numbers")
    labels = [f"row {row + 1}" for row in range(n_rows)]
    field = Field("initial_numbers", NUMBER)
    reading = _read(lambda stream: stream.matrix(field, data.n_classes, BLANK, labels), words, release)
    if not reading.is_good:
        raise InputError.of(reading.trail.errors())
    for position, number in enumerate(words.numbers):
        if number is not None and number < 0:
            raise InputError(f"expected nothing negative, found {number:g}", words.where(position), field.name)
    old_shell = [(0.0,) * data.n_classes] * (n_rows < data.n_sexes * data.n_shells)
    held = tuple(replace(row, parameter=replace(row.parameter, phase=-1)) for row in control.leading.initial)
    numbers = tuple(row for given in reading.config for row in (given, *old_shell))
    return replace(control, initial_numbers=numbers, leading=replace(control.leading, initial=held))
