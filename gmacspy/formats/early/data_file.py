"""The data file of early Gmacs."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from gmacspy.config import (
    CatchKind,
    CatchRow,
    Data,
    IncrementRow,
    SeasonKind,
    Sex,
    WeightKind,
    Weights,
)
from gmacspy.config.parameters import Matrix
from gmacspy.errors import Location
from gmacspy.formats.fields import NUMBER, Code, Field
from gmacspy.formats.layouts import data_file as today
from gmacspy.formats.layouts import observations
from gmacspy.formats.layouts.observations import ROWS, SERIES, YEAR
from gmacspy.formats.stream import BLANK, Stream


class Biology(NamedTuple):
    """What an early data file holds that later releases keep in the control file."""

    weights: Weights
    share_mature: Matrix
    increments: tuple[IncrementRow, ...]
    growth_matrices: tuple[Matrix, ...] = ()
    """By sex, with a row for each class before the molt. This is empty unless the matrices are used."""
    matrices_include_molting: bool = False
    mortality: Matrix = ()
    """M by sex and year. This is empty unless the given M is used."""
    where: Location | None = None
    """The place of the growth matrices."""


def data_file(stream: Stream) -> tuple[Data, Biology]:
    parts = today.years(stream, BLANK)
    where, years = stream.where, range(parts["first_year"], parts["last_year"] + 1)
    if stream.layout.early.projection_year:
        stream.value(YEAR._replace(key="projection_year"), BLANK)
    parts |= stream.values(today.DIMENSIONS + today.TIMING, BLANK)
    parts = {key: int(value) for key, value in parts.items()}
    if parts["n_maturities"] > 1:
        raise stream.refuse("early Gmacs has no dynamics for two maturity states", "number of maturity states")
    n_seasons, n_fleets, n_classes = (parts.pop(key) for key in ("n_seasons", "n_fleets", "n_classes"))
    sexes = [sex.name.lower() for sex in Sex if 0 < sex <= parts["n_sexes"]]
    parts["size_breaks"] = stream.vector(today.SIZE_BREAKS, n_classes + 1, BLANK)
    weights = _weights(stream, sexes, years, n_classes)
    stream.vector(Field("unused_mature_weights", NUMBER), n_classes, BLANK)
    share_mature = stream.matrix(Field("share_mature", NUMBER), n_classes, BLANK, sexes)
    parts["m_shares"] = today.m_shares(stream, BLANK, n_seasons, years)
    parts |= {
        "fleets": today.joined_fleet_names(stream, n_fleets),
        "catches": _catches(stream),
    } | observations.indices_by_series(stream)
    parts["compositions"] = observations.numbered_compositions(stream, BLANK, stream.value(SERIES, BLANK), n_classes)
    increments = stream.table(today.INCREMENT, stream.value(ROWS, BLANK), BLANK, "molt increments")
    biology = Biology(weights, share_mature, tuple(IncrementRow(**row) for row in increments))
    if stream.layout.early.given_tables:
        biology = _given_tables(stream, biology, sexes, years, n_classes)
    stream.mark(9999, "End of the file")
    parts |= {"top_class": (n_classes,) * len(sexes), "season_kinds": (SeasonKind.CONTINUOUS,) * n_seasons}
    return Data(**parts, where=where, places=stream.places), biology


def _weights(stream: Stream, sexes: list[str], years: range, n_classes: int) -> Weights:
    kind = stream.value(Field("weight_kind", Code(WeightKind)), BLANK)
    where = stream.where
    curves = [stream.vector(Field(key, NUMBER), len(sexes), BLANK) for key in ("weight_factor", "weight_power")]
    labels = [f"{sex}, {year}" for sex in sexes for year in years] if kind is WeightKind.BY_YEAR else sexes
    rows = stream.matrix(Field("weights", NUMBER), n_classes, BLANK, labels)
    if kind is WeightKind.POWER:
        rows = tuple(zip(*curves, strict=True))
    elif kind is WeightKind.BY_YEAR:
        if len(sexes) > 1:
            stream.warn("early Gmacs gives females the males' weights by year, and so does gmacspy", "weights", where)
        rows = (*rows[: len(years)], rows[len(years) - 1]) * len(sexes)
    return Weights(kind, rows, where=where)


def _catches(stream: Stream) -> tuple[tuple[CatchRow, ...], ...]:
    series = [
        [CatchRow(**row) for row in rows] for rows in observations.counted_series(stream, observations.CATCH, "catch")
    ]
    rows = [row for rows in series for row in rows]
    for row in rows:
        if row.effort > 0:
            stream.reject("catches predicted from effort are not supported in early Gmacs files", "effort", row.where)
        if row.kind is CatchKind.TOTAL:
            stream.reject("early Gmacs fits only retained (1) and discarded (2) catch", "kind", row.where)
    applied = _handling_mortality(rows)
    if ignored := [row for row in rows if row.kind is CatchKind.DISCARDED and row.handling_mortality != applied(row)]:
        message = (
            f"has no effect here, nor in {len(ignored) - 1} more rows: early Gmacs takes it from the fleet's first row "
            f"of the year, or its first female row, which makes it {applied(ignored[0]):g}; gmacspy does the same"
        )
        stream.warn(message, "handling mortality", ignored[0].where)
    return tuple(tuple(replace(row, handling_mortality=applied(row)) for row in rows) for rows in series)


def _handling_mortality(rows: list[CatchRow]) -> Callable[[CatchRow], float]:
    """The rate that applies to a row. A season's first row, or first female row, sets it for the fleet's year."""
    rates = {}
    seen: set[tuple[int, int, int, bool]] = set()
    for row in rows:
        firsts = {(row.year, row.season, row.fleet, female) for female in (False, row.sex is Sex.FEMALE)} - seen
        if firsts:
            rates[row.year, row.fleet] = row.handling_mortality
        seen |= firsts
    return lambda row: rates[row.year, row.fleet]


def _given_tables(stream: Stream, biology: Biology, sexes: list[str], years: range, n_classes: int) -> Biology:
    """Growth matrices and M by year, which are in the file whether or not they are used."""
    use = stream.value(Field("use_growth_matrices", Code({0: "no", 1: "growth", 2: "growth and molting"})), BLANK)
    where = stream.where
    matrices = tuple(
        stream.matrix(
            Field("growth_matrix", NUMBER), n_classes, BLANK, [f"{sex}, row {k + 1}" for k in range(n_classes)]
        )
        for sex in sexes
    )
    use_mortality = stream.value(Field("use_given_mortality", Code({0: False, 1: True})), BLANK)
    mortality = stream.matrix(Field("given_mortality", NUMBER), len(years), BLANK, sexes)
    return biology._replace(
        growth_matrices=() if use == "no" else matrices,
        matrices_include_molting=use == "growth and molting",
        mortality=mortality if use_mortality else (),
        where=where,
    )
