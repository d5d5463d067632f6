"""The data file's catches, indices and size compositions. Each comes as plain rows, or labelled series by series."""

from collections.abc import Iterable
from typing import Any

from gmacspy.config import (
    CatchKind,
    CatchRow,
    CompositionRow,
    Data,
    EffortExtrapolation,
    IndexKind,
    IndexRow,
    Maturity,
    Sex,
    Shell,
    Units,
    limits,
)
from gmacspy.formats.fields import FLAG, INTEGER, NUMBER, Code, Count, Field, Flag, Label
from gmacspy.formats.stream import BLANK, Stream

LABELLED = Field("labelled", Flag(other=True), "Whether words before each series replace its constant columns")
SERIES = Field("n_series", Count(limits.SERIES), "Number of series")
ROWS = Field("n_rows", Count(limits.ROWS), "Number of rows")
YEAR = Field("year", INTEGER)
SEASON = Field("season", INTEGER)
FLEET = Field("fleet", INTEGER)

_ROWS_BY_SERIES = ROWS._replace(doc="Number of rows of each series")
SEX = Field("sex", Code(Sex))
_SHELL = Field("shell", Code(Shell))
_MATURITY = Field("maturity", Code(Maturity))
_KIND = Field("kind", Code(CatchKind))
UNITS = Field("units", Code(Units, other=Units.NUMBERS))
VALUE = Field("value", NUMBER)
CV = Field("cv", NUMBER)

_BOTH = "undetermined"
_SEX_WORDS = {"male": Sex.MALE, "female": Sex.FEMALE, _BOTH: Sex.BOTH, "males": Sex.MALE, "females": Sex.FEMALE}
_KIND_WORDS = {kind.name.lower(): kind for kind in CatchKind} | {"discard": CatchKind.DISCARDED}
_KIND_LABEL = Field("kind", Label(_KIND_WORDS))
_UNITS_LABEL = Field("units", Label({"biomass": Units.BIOMASS, "abundance": Units.NUMBERS}))
_INDEX_LABEL = Field("kind", Label({"sel": IndexKind.SELECTED, "sel+ret": IndexKind.SELECTED_AND_RETAINED}))
_CRAB_LABELS = (
    Field("sex", Label(_SEX_WORDS)),
    Field("maturity", Label({_BOTH: Maturity.BOTH, "mature": Maturity.MATURE, "immature": Maturity.IMMATURE})),
    Field("shell", Label({_BOTH: Shell.BOTH, "new_shell": Shell.NEW, "old_shell": Shell.OLD})),
)

_EFFORT_RULE = Field("effort_extrapolation", Code(EffortExtrapolation), "How effort gives F where there is no catch")
_MULTIPLIER = Field("multiplier", NUMBER, "the value is multiplied by this")
_EFFORT = Field("effort", NUMBER, "stands in for a catch of 0")
_IN_AVERAGE = Field("in_effort_average", FLAG, "whether the row counts towards F per unit of effort")
_HANDLING = Field("handling_mortality", NUMBER, "share of discarded crab that die")
CATCH = (YEAR, SEASON, FLEET, SEX, VALUE, CV, _KIND, UNITS, _MULTIPLIER, _EFFORT, _HANDLING)

_INDEX_KINDS = Field("index_kinds", Code(IndexKind), "What each series counts")
_Q_INDEX = Field("q_index", INTEGER, "series whose additional CV applies")
_TIMING = Field("timing", NUMBER, "share of the season's mortality that has passed")
_INDEX = (_Q_INDEX, YEAR, SEASON, FLEET, SEX, _MATURITY, VALUE, CV, UNITS, _TIMING)
_LABELLED_INDEX = (_Q_INDEX, YEAR, SEASON, VALUE, CV, UNITS, _TIMING)
_INDEX_SERIES = Field("series", INTEGER, "series that the row belongs to, which gives its q")

_COLUMNS = Field("n_columns", Count(limits.SIZE_CLASSES, 1), "Number of size classes of each series")
_SAMPLE_SIZE = Field("sample_size", NUMBER)
_BY_CLASS = Field("values", NUMBER, "numbers or shares by size class")
_COMPOSITION = (YEAR, SEASON, FLEET, SEX, _KIND, _SHELL, _MATURITY, _SAMPLE_SIZE)


def catches(stream: Stream, old: Data, fleets: tuple[str, ...]) -> dict[str, Any]:
    stream.heading("Catches")
    # Only labelled rows have room for the effort average.
    needs_labels = any(row.in_effort_average for rows in old.catches for row in rows)
    labelled = stream.layout.data.catch_label_switch and stream.value(LABELLED, needs_labels)
    parts = {}
    if stream.layout.data.effort_switch:
        parts = stream.values([_EFFORT_RULE], old)
    n_series = stream.value(SERIES, len(old.catches))
    titles = [f"catch series {number + 1}" for number in range(n_series)]
    if labelled:
        series = [_labelled_catches(stream, old.catches[k], fleets, title) for k, title in enumerate(titles)]
    else:
        counts = stream.vector(_ROWS_BY_SERIES, n_series, [len(rows) for rows in old.catches])
        series = [stream.table(CATCH, counts[k], old.catches[k], title) for k, title in enumerate(titles)]
    return parts | {"catches": tuple(tuple(CatchRow(**row) for row in rows) for rows in series)}


def _labelled_catches(stream: Stream, old: tuple[CatchRow, ...], fleets: tuple[str, ...], title: str) -> list[dict]:
    first = old[0] if len(old) else _ANY_CATCH
    written = (first.units, first.kind, first.fleet, first.sex, Maturity.BOTH, Shell.BOTH)
    labels = _labels(stream, (_UNITS_LABEL, _KIND_LABEL), fleets, written)
    if labels.pop("maturity") | labels.pop("shell"):
        stream.warn("maturity and shell have no effect on a catch: all crab count, as in GMACS", title)
    average = (_IN_AVERAGE,) if stream.layout.data.effort_switch else ()
    fields = (YEAR, SEASON, VALUE, CV, _MULTIPLIER, _EFFORT, *average, _HANDLING)
    return [row | labels for row in stream.table(fields, stream.value(ROWS, len(old)), old, title)]


_ANY_CATCH = CatchRow(0, 1, 1, Sex.MALE, 0, 1, CatchKind.TOTAL, Units.BIOMASS, 1, 0, 0)


def indices(stream: Stream, old: Data, fleets: tuple[str, ...]) -> dict[str, Any]:
    stream.heading("Indices of abundance")
    layout = stream.layout.data
    if layout.index_rows_by_series:
        return indices_by_series(stream)
    labelled = layout.index_label_switch and stream.value(LABELLED, False)
    n_series = stream.value(SERIES, old.n_indices)
    if labelled:
        series = [_labelled_indices(stream, fleets, number + 1) for number in range(n_series)]
        kinds, rows = tuple(kind for kind, _ in series), [row for _, rows in series for row in rows]
    elif not layout.index_kinds_and_timing:
        kinds = (IndexKind.SELECTED,) * n_series
        rows = [row | {"timing": 0.0} for row in stream.table(_INDEX[:-1], stream.value(ROWS, BLANK), BLANK, "indices")]
    else:
        kinds = stream.vector(_INDEX_KINDS, n_series, old.index_kinds)
        fields = (*_INDEX, _INDEX_SERIES) if layout.index_series_column else _INDEX
        rows = stream.table(fields, stream.value(ROWS, len(old.indices)), old.indices, "indices")
        if layout.index_end_mark:
            stream.mark(999, "End of the indices")
    if not layout.index_series_column:
        rows = [row | {"series": row["q_index"]} for row in rows]
    return {"index_kinds": kinds, "indices": tuple(IndexRow(**row) for row in rows)}


def counted_series(stream: Stream, fields: tuple[Field, ...], name: str) -> list[list[dict[str, Any]]]:
    """Read the number of series, then each one's number of rows, and then each one's table."""
    counts = stream.vector(ROWS, stream.value(SERIES, BLANK), BLANK, f"rows of each {name} series")
    return [stream.table(fields, count, BLANK, f"{name} series {number}") for number, count in enumerate(counts, 1)]


def indices_by_series(stream: Stream) -> dict[str, Any]:
    """Read the indices as they were up to 2019."""
    series = counted_series(stream, (YEAR, SEASON, FLEET, SEX, VALUE, CV, UNITS), "index")
    rows = (
        IndexRow(**row, q_index=number, series=number, maturity=Maturity.BOTH, timing=0.0)
        for number, rows in enumerate(series, 1)
        for row in rows
    )
    return {"index_kinds": (IndexKind.SELECTED,) * len(series), "indices": tuple(rows)}


def _labelled_indices(stream: Stream, fleets: tuple[str, ...], number: int) -> tuple[IndexKind, list[dict]]:
    title = f"index series {number}"
    order = -1 if stream.layout.data.index_kind_label_is_first else 1
    labels = _labels(stream, (_UNITS_LABEL, _INDEX_LABEL)[::order], fleets, BLANK)
    units, kind, shell = (labels.pop(key) for key in ("units", "kind", "shell"))
    if shell:
        stream.warn("the shell condition has no effect on an index: all crab count, as in GMACS", title)
    rows = stream.table(_LABELLED_INDEX, stream.value(ROWS, BLANK), BLANK, title)
    for row in [row for row in rows if row["units"] != units][:1]:
        message = "the sixth column (1 biomass, 2 numbers) overrules the units named before the table, as in GMACS"
        stream.warn(message, title, row["where"])
    return kind, [row | labels | {"series": number} for row in rows]


def compositions(stream: Stream, old: Data, fleets: tuple[str, ...], top_class: tuple[int, ...]) -> dict[str, Any]:
    stream.heading("Size compositions")
    labelled = stream.layout.data.composition_label_switch and stream.value(LABELLED, False)
    n_series = stream.value(SERIES, len(old.compositions))
    if not labelled:
        return {"compositions": numbered_compositions(stream, old.compositions, n_series, max(top_class))}
    series = [_labelled_compositions(stream, fleets, top_class, f"composition series {k + 1}") for k in range(n_series)]
    return {"compositions": tuple(tuple(CompositionRow(**row) for row in rows) for rows in series)}


def numbered_compositions(
    stream: Stream, old: tuple[tuple[CompositionRow, ...], ...], n_series: int, n_classes: int
) -> tuple[tuple[CompositionRow, ...], ...]:
    counts = stream.vector(_ROWS_BY_SERIES, n_series, [len(rows) for rows in old])
    columns = stream.vector(_COLUMNS, n_series, [len(rows[0].values) if rows else n_classes for rows in old])
    series = [
        stream.table((*_COMPOSITION, _BY_CLASS.times(columns[k])), counts[k], old[k], f"composition series {k + 1}")
        for k in range(n_series)
    ]
    return tuple(tuple(CompositionRow(**row) for row in rows) for rows in series)


def _labelled_compositions(
    stream: Stream, fleets: tuple[str, ...], top_class: tuple[int, ...], title: str
) -> list[dict]:
    labels = _labels(stream, (_KIND_LABEL,), fleets, BLANK)
    count, columns = stream.value(ROWS, BLANK), stream.value(_COLUMNS, BLANK)
    rows = stream.table((YEAR, SEASON, _SAMPLE_SIZE, _BY_CLASS.times(columns)), count, BLANK, title)
    kept = top_class[labels["sex"] - 1] if 0 < labels["sex"] <= len(top_class) else max(top_class)
    for row in [row for row in rows if any(row["values"][kept:])][:1]:
        stream.warn(f"crab above class {kept}, the top class of their sex, are left out", title, row["where"])
    return [row | labels | {"values": row["values"][:kept]} for row in rows]


def _labels(stream: Stream, first: tuple[Field, ...], fleets: tuple[str, ...], old: Iterable[Any]) -> dict[str, Any]:
    """The words before a labelled series."""
    fleet = Field("fleet", Label({name: number for number, name in enumerate(fleets, 1)}))
    written = iter(old)
    return {field.key: stream.value(field, next(written, BLANK)) for field in (*first, fleet, *_CRAB_LABELS)}
