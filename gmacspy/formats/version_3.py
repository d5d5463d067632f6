"""The files of GMACS 3.00.02, which hold what those of 2.20.47 hold, in other places.

The dimensions, seasons and fleets have moved from the data file to gmacs.dat, and the shares of M to the control file.
gmacs.dat also says how many years to project, which was the projection file's last year. An `Assessment` keeps each of
these where it always was, so this module carries them between the files. The rest is described in `layouts`.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

from gmacspy.config import Assessment, Control, Data, Layout, Projection, Settings, limits
from gmacspy.errors import InputError, Location
from gmacspy.formats import releases
from gmacspy.formats.detection import Detected
from gmacspy.formats.fields import FLAG, WORD, Count, Field
from gmacspy.formats.layouts import data_file as data_layout
from gmacspy.formats.layouts.control_file import control_file
from gmacspy.formats.layouts.projection_file import projection_file
from gmacspy.formats.layouts.settings_file import FIELDS
from gmacspy.formats.reader import Reader, Stop
from gmacspy.formats.stream import BLANK, Stream
from gmacspy.formats.text import Words
from gmacspy.formats.trials import Reading, Texts

_DIMENSIONS = {field.key: field for field in data_layout.DIMENSIONS}
_PROJECTED_YEARS = Field("n_projected_years", Count(limits.YEARS), "Number of years to project")
_MSE = Field("mse", FLAG, "Run a management strategy evaluation; gmacspy cannot")
_MSE_FILE = Field("mse_file", WORD, "Its file, or any one word")


class _Head(NamedTuple):
    """All that gmacs.dat holds."""

    settings: Settings
    dimensions: dict[str, Any]
    """Fields of `Data`, by name."""
    last_projected_year: int


def is_its_settings(words: Words) -> bool:
    """From 3.00 on, gmacs.dat opens with the stock's name and three files, and then the years and the seasons."""
    return [number is None for number in words.numbers[:7]] == [True] * 4 + [False] * 3


def applies(settings: Words | None, name: str | None) -> bool:
    """Whether a folder is of this release. Raises InputError if that contradicts the release that the user names."""
    is_its = settings is not None and is_its_settings(settings)
    if name and is_its != releases.release(name).layout.settings.version_3:
        if settings is None:
            raise InputError(f"GMACS {name} needs a gmacs.dat, which holds the model's dimensions", field="release")
        found = f"is {'' if is_its else 'not '}in the format of GMACS {releases.VERSION_3}"
        raise InputError(f"{found}, so it cannot be read as {name}", Location(settings.name))
    return is_its


def read(texts: Texts, name: str | None, reader_of: Callable[[Words, Layout], Reader] = Reader) -> Detected:
    release, readings = releases.release(releases.VERSION_3), []

    def part(layout_of: Callable[..., Any], words: Words | None, *arguments: Any) -> Any:
        assert words
        readings.append(_reading(layout_of, reader_of(words, release.layout), *arguments))
        return readings[-1].trusted

    head = part(_settings_file, texts.settings, BLANK, BLANK, BLANK)
    data = head and part(_data_file, texts.data, BLANK, head)
    projection = data and part(_projection_file, texts.projection, BLANK, data, head)
    control, data = (projection and part(_control_file, texts.control, BLANK, data, projection)) or (None, None)
    errors = [note for reading in readings for note in reading.trail.errors()]
    warnings = [note for reading in readings if reading.trusted for note in reading.trail.all_warnings()]
    basis = "as asked" if name else "the only one whose layout fits"
    return Detected(head and head.settings, data, control, data and projection, release, basis, errors, warnings)


def for_writing(assessment: Assessment, part: str) -> Callable[[Stream, Any], Any]:
    """The layout of one part of this assessment: "settings", "data", "control" or "projection"."""
    data, projection = assessment.data, assessment.projection
    dimensions = {key: getattr(data, key) for key in _IN_SETTINGS}
    head = _Head(assessment.settings, dimensions, projection.last_year)
    layouts: dict[str, Callable[[Stream, Any], Any]] = {
        "settings": lambda stream, old: _settings_file(stream, old, data, projection.last_year - data.last_year)[0],
        "data": lambda stream, old: replace(_data_file(stream, old, head), m_shares=old.m_shares),
        "control": lambda stream, old: _control_file(stream, old, data, projection)[0],
        "projection": lambda stream, old: _projection_file(stream, old, data, head),
    }
    return layouts[part]


_IN_SETTINGS = (
    *("first_year", "last_year", "n_sexes", "n_shells", "n_maturities", "size_breaks", "top_class", "fleets"),
    *("season_kinds", *(field.key for field in data_layout.TIMING)),
)


def _settings_file(stream: Stream, old: Settings, old_data: Data, old_projected_years: int) -> _Head:
    def settings(heading: str, keys: str) -> dict[str, Any]:
        stream.heading(heading)
        return stream.values([FIELDS[key] for key in keys.split()], old)

    values = settings("The stock and its files", "stock data_file control_file projection_file")
    dimensions = _dimensions(stream, old_data)
    values |= settings("Units", "weight_unit numbers_unit")
    values |= settings("The run", "last_phase stop_after_calls use_pin verbose peel")
    last_projected_year = dimensions["last_year"] + stream.value(_PROJECTED_YEARS, old_projected_years)
    if stream.value(_MSE, False):
        stream.reject("management strategy evaluation is not supported; write 0 here to fit the model alone", "MSE")
    stream.value(_MSE_FILE, "none")
    values |= settings("Jitter", "jitter jitter_from_pin jitter_sd")
    values |= settings("Outputs", "reference_points sd_reference_points sd_recruits sd_ssb sd_mean_f sd_dynamic_b0")
    stream.mark(9999, "End of the file")
    read = Settings(**values, where=stream.places.get("data_file"), places=stream.places)
    return _Head(read, dimensions, last_projected_year)


def _dimensions(stream: Stream, old: Data) -> dict[str, Any]:
    stream.heading("Dimensions")
    parts = data_layout.years(stream, old)
    counts = stream.values([_DIMENSIONS[key] for key in _DIMENSIONS if key != "n_fleets"], old)
    n_seasons, n_classes = counts.pop("n_seasons"), counts.pop("n_classes")
    parts = {key: int(value) for key, value in (parts | counts).items()}
    parts["size_breaks"] = stream.vector(data_layout.SIZE_BREAKS, n_classes + 1, old.size_breaks)
    parts["top_class"] = data_layout.top_classes(stream, old.top_class, parts["n_sexes"], n_classes)

    stream.heading("Fleets and seasons")
    n_fleets = stream.value(_DIMENSIONS["n_fleets"], old.n_fleets)
    parts["fleets"] = tuple(stream.value(data_layout.FLEETS.times(n_fleets), old.fleets))
    parts["season_kinds"] = data_layout.season_kinds(stream, old, n_seasons)
    return parts | stream.values(data_layout.TIMING, old)


def _data_file(stream: Stream, old: Data, head: _Head) -> Data:
    """The shares of M are left empty, for the control file to fill in."""
    observed = data_layout.observed(stream, old, head.dimensions)
    places = head.settings.places | stream.places
    return Data(**head.dimensions, **observed, m_shares=(), where=places.get("first_year"), places=places)


def _projection_file(stream: Stream, old: Projection, data: Data, head: _Head) -> Projection:
    if where := head.settings.places.get(_PROJECTED_YEARS.key):
        stream.places["last_year"] = where
    return projection_file(stream, old, data, head.last_projected_year)


def _control_file(stream: Stream, old: Control, data: Data, projection: Projection) -> tuple[Control, Data]:
    """The control file, and the data with the shares of M that it holds."""
    shares = []

    def m_shares() -> None:
        shares.append(data_layout.m_shares(stream, data.m_shares or BLANK, data.n_seasons, data.years))

    control = control_file(stream, old, data, projection, after_mortality=m_shares)
    places = {key: where for key, where in stream.places.items() if key.startswith("m_share")}
    return control, replace(data, m_shares=shares[0], places=data.places | places)


def _reading(layout_of: Callable[..., Any], reader: Reader, *arguments: Any) -> Reading:
    try:
        return Reading(layout_of(reader, *arguments), reader.trail)
    except Stop:
        return Reading(None, reader.trail)
