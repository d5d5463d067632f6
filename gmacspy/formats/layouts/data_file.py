"""The data file: dimensions, seasons and the smaller tables."""

from typing import Any

from gmacspy.config import (
    Data,
    EnvironmentRow,
    EnvironmentSeries,
    GrowthDataKind,
    IncrementRow,
    MaturityOgives,
    OgiveRow,
    SeasonKind,
    Sex,
    TagRow,
    limits,
    shapes,
)
from gmacspy.config.parameters import Matrix
from gmacspy.formats.fields import FLAG, INTEGER, NUMBER, WORD, Code, Count, Field, Integer, Label, up_to, years_field
from gmacspy.formats.layouts import observations
from gmacspy.formats.layouts.observations import FLEET, ROWS, SEASON, SERIES, YEAR
from gmacspy.formats.stream import BLANK, Stream

_YEARS = (
    Field("first_year", Count(limits.LATEST_YEAR), "First year"),
    Field("last_year", Count(limits.LATEST_YEAR), "Last year"),
)
DIMENSIONS = tuple(
    Field(key, Count(limits.DIMENSIONS[key], 1), doc)
    for key, doc in {
        "n_seasons": "Number of seasons",
        "n_fleets": "Number of fleets, surveys included",
        "n_sexes": "Number of sexes",
        "n_shells": "Number of shell conditions",
        "n_maturities": "Number of maturity states",
        "n_classes": "Number of size classes",
    }.items()
)
TIMING = (
    Field("recruitment_season", INTEGER, "Season in which crab recruit"),
    Field("growth_season", INTEGER, "Season in which crab molt and grow"),
    Field("ssb_season", INTEGER, "Season in which spawning biomass is measured"),
    Field("numbers_season", INTEGER, "Season whose numbers at size are reported"),
)
_TOP_CLASS = Field("top_class", Count(limits.SIZE_CLASSES, 1), "Top size class of each sex")
SIZE_BREAKS = Field("size_breaks", NUMBER, "Edges of the size classes")
_SHARES_BY_YEAR = Field("m_share_rows", Code({1: "one row", 2: "a row per year"}), "How the shares of M are given")
_M_SHARES = Field("m_shares", NUMBER, "Share of the year's natural mortality in each season; a row sums to 1")
FLEETS = Field("fleets", WORD, "Names of the fleets, one word each")

_ONE_SEX = Field("sex", Code([Sex.MALE, Sex.FEMALE]))
INCREMENT = (
    Field("size", NUMBER, "size before the molt"),
    _ONE_SEX,
    Field("increment", NUMBER, "growth in one molt"),
    Field("cv", NUMBER),
)
_TAG = (
    Field("release", NUMBER, "size, or size class, at release"),
    _ONE_SEX,
    Field("recapture", NUMBER, "size, or size class, at recapture"),
    Field("years_at_liberty", INTEGER),
    Field("growth_period", INTEGER, "which of the sex's growth matrices applies, from 1"),
    FLEET,
    Field("year", INTEGER, "year of recapture"),
    Field("count", INTEGER, "number of crab"),
)

_HAS_OGIVES = Field("has_ogives", FLAG, "Whether male maturity ogives follow")
_OGIVE_LIKELIHOOD = Field("ogive_likelihood", Label({"binomial": "binomial"}), "Likelihood of the ogives: binomial")
_OGIVE_EMPHASIS = Field("ogive_emphasis", NUMBER, "Emphasis on the ogives")
_BINS = Field("n_bins", Count(limits.SIZE_CLASSES, 1), "Number of size bins of the ogives")
_BIN_EDGES = Field("bin_edges", NUMBER, "Edges of those bins")
_OGIVE = (
    *(YEAR, SEASON, FLEET),
    Field("series", INTEGER, "index series whose q applies"),
    Field("q_index", INTEGER, "not used"),
    Field("size", NUMBER, "middle of the bin"),
    Field("bin", INTEGER, "number of the bin, from 1"),
    Field("sample_size", NUMBER),
    Field("share_mature", NUMBER, "share of new-shell males that are mature"),
    Field("uncertainty", NUMBER, "not used"),
)

_SERIES_NUMBER = Field("series", Integer(1, limits.SERIES))
_SERIES_YEARS = years_field("years", "first and last year of a series")
_SERIES_NAME = Field("name", WORD)
_ENVIRONMENT = (_SERIES_NUMBER, YEAR, Field("value", NUMBER))


def data_file(stream: Stream, old: Data) -> Data:
    stream.heading("Dimensions")
    parts = years(stream, old)
    where = stream.where
    parts |= stream.values(DIMENSIONS, old) | stream.values(TIMING, old)
    n_seasons, n_fleets, n_classes = (parts.pop(key) for key in ("n_seasons", "n_fleets", "n_classes"))
    layout, top_class = stream.layout.data, (int(n_classes),) * parts["n_sexes"]
    if layout.top_class:
        top_class = top_classes(stream, old.top_class, parts["n_sexes"], n_classes)
    parts = {key: int(value) for key, value in parts.items()} | {"top_class": top_class}
    parts["size_breaks"] = stream.vector(SIZE_BREAKS, n_classes + 1, old.size_breaks)

    stream.heading("Seasons and fleets")
    parts["m_shares"] = m_shares(stream, old.m_shares, n_seasons, range(parts["first_year"], parts["last_year"] + 1))
    if layout.joined_fleet_names:
        parts["fleets"] = joined_fleet_names(stream, n_fleets)
    else:
        parts["fleets"] = tuple(stream.value(FLEETS.times(n_fleets), old.fleets))
    parts["season_kinds"] = season_kinds(stream, old, n_seasons)
    return Data(**parts, **observed(stream, old, parts), where=where, places=stream.places)


def season_kinds(stream: Stream, old: Data, n_seasons: int) -> tuple[SeasonKind, ...]:
    kinds = Field("season_kinds", up_to(SeasonKind, stream.layout.data.last_season_kind), "Fishing in each season")
    return stream.vector(kinds, n_seasons, old.season_kinds)


def observed(stream: Stream, old: Data, dimensions: dict[str, Any]) -> dict[str, Any]:
    """The rest of the file, from the catches on. Both `dimensions` and the result hold fields of `Data`, by name."""
    fleets, top_class = dimensions["fleets"], dimensions["top_class"]
    parts = observations.catches(stream, old, fleets)
    parts |= observations.indices(stream, old, fleets)
    parts |= observations.compositions(stream, old, fleets, top_class)
    parts |= _growth(stream, old, dimensions["first_year"])
    if stream.layout.data.ogives:
        parts["ogives"] = _ogives(stream, old.ogives)
    if stream.layout.data.environment:
        parts |= _environment(stream, old)
    stream.mark(9999, "End of the file")
    return parts


def years(stream: Stream, old: Data) -> dict[str, Any]:
    parts = stream.values(_YEARS, old)
    stream.stop_at(shapes.years_problem(parts["first_year"], parts["last_year"]), "last year")
    return parts


def top_classes(stream: Stream, old: tuple[int, ...], n_sexes: int, n_classes: int) -> tuple[int, ...]:
    top_class = tuple(map(int, stream.vector(_TOP_CLASS, n_sexes, old)))
    stream.stop_at(shapes.top_class_problem(top_class, n_classes), _TOP_CLASS.name)
    return top_class


def joined_fleet_names(stream: Stream, n_fleets: int) -> tuple[str, ...]:
    """The names are only labels, so the releases that have them in two words never counted them."""
    lists = [stream.value(Field(key, WORD), BLANK) for key in ("fishery_names", "survey_names")]
    names = [name for joined in lists for name in joined.split(":") if name]
    return tuple(names if len(names) == n_fleets else (f"Fleet_{fleet + 1}" for fleet in range(n_fleets)))


def m_shares(stream: Stream, old: Matrix, n_seasons: int, years: range) -> Matrix:
    by_year = stream.value(_SHARES_BY_YEAR, "one row" if len(old) == 1 else "a row per year") != "one row"
    return stream.matrix(_M_SHARES, n_seasons, old, years if by_year else ["all years"])


def _growth(stream: Stream, old: Data, first_year: int) -> dict[str, Any]:
    stream.heading("Growth observations")
    kinds = up_to(GrowthDataKind, stream.layout.data.last_growth_data_kind)
    kind = stream.value(Field("growth_kind", kinds, "Kind of observation"), old.growth_kind)
    count = stream.value(ROWS, len(old.increments) + len(old.tags))
    if kind in (GrowthDataKind.INCREMENTS_LOGNORMAL, GrowthDataKind.INCREMENTS_GAMMA):
        rows = stream.table(INCREMENT, count, old.increments, "molt increments")
        return {"growth_kind": kind, "increments": tuple(IncrementRow(**row) for row in rows)}
    # Without these columns tags are not fitted, so any fleet and year will do.
    absent: dict[str, Any] = {} if stream.layout.data.tag_recapture_columns else {"fleet": 1, "year": first_year}
    rows = stream.table([field for field in _TAG if field.key not in absent], count, old.tags, "tags")
    return {"growth_kind": kind, "tags": tuple(TagRow(**row | absent) for row in rows)}


def _ogives(stream: Stream, old: Any) -> MaturityOgives | None:
    stream.heading("Male maturity ogives")
    if not stream.value(_HAS_OGIVES, old is not None):
        return None
    where = stream.where
    stream.value(_OGIVE_LIKELIHOOD, "binomial")
    emphasis = stream.value(_OGIVE_EMPHASIS, old.emphasis)
    edges = stream.vector(_BIN_EDGES, stream.value(_BINS, len(old.bin_edges) - 1) + 1, old.bin_edges)
    rows = stream.table(_OGIVE, stream.value(ROWS, len(old.rows)), old.rows, "maturity ogives")
    return MaturityOgives(emphasis, edges, tuple(OgiveRow(**row) for row in rows), where=where)


def _environment(stream: Stream, old: Data) -> dict[str, Any]:
    stream.heading("Environmental series")
    labelled = stream.layout.data.environment_label_switch and stream.value(observations.LABELLED, False)
    series = []
    for number in range(1, stream.value(SERIES, len(old.environment_series)) + 1):
        fields = (_SERIES_NUMBER, _SERIES_YEARS, _SERIES_NAME) if labelled else (_SERIES_YEARS,)
        row = stream.record(fields, old.environment_series[number - 1], f"Years of environmental series {number}")
        stream.stop_at(shapes.series_years_problem(row["years"]), _SERIES_YEARS.name)
        series.append(EnvironmentSeries(row["years"], row.get("name", ""), where=row["where"]))
    count = sum(one.years.last - one.years.first + 1 for one in series)
    rows = stream.table(_ENVIRONMENT + (_SERIES_NAME,) * labelled, count, old.environment, "environmental data")
    for row in rows if labelled else ():
        name, expected = row.pop("name"), series[min(row["series"], len(series)) - 1].name
        if name != expected:
            stream.reject(f"expected {expected!r}, the name of that series, found {name!r}", "name", row["where"])
    return {"environment_series": tuple(series), "environment": tuple(EnvironmentRow(**row) for row in rows)}
