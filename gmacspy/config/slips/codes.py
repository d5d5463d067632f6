"""A row whose codes or year do not belong in its series."""

from collections import Counter
from collections.abc import Iterator, Sequence

from gmacspy.config import Assessment, Data
from gmacspy.config.rules.findings import in_words
from gmacspy.config.slips.series import Row, Series, all_series, place_of, subject
from gmacspy.errors import Note

_CONSTANT_COLUMNS = {
    "catch": ("fleet", "sex", "kind", "units", "multiplier", "season", "handling_mortality"),
    "index": ("fleet", "sex", "maturity", "units", "q_index", "season"),
    "composition": ("fleet", "sex", "kind", "shell", "maturity", "season"),
}


def odd_codes(assessment: Assessment) -> Iterator[Note]:
    """One row that differs from the rest of its series in a column that is otherwise constant."""
    data = assessment.data
    for series in all_series(data):
        for column in _CONSTANT_COLUMNS[series.table]:
            values = [getattr(row, column) for row in series.rows]
            for position, usual in _lone_values(values):
                row = series.rows[position]
                if not _has_reason(data, row, column, usual):
                    found, others = (_described(data, column, value) for value in (values[position], usual))
                    yield Note(f"is {found}, but the rows around it have {others}", row.where, series.field(column))


def _has_reason(data: Data, row: Row, column: str, usual: float) -> bool:
    if column == "handling_mortality":  # It may be an average over gears, which changes a little from year to year.
        return usual / 2 < getattr(row, column) < usual * 2
    # A survey in the year after the last can only be in season 1, wherever the others are.
    return (column, row.year, row.season) == ("season", data.last_year + 1, 1)


def _lone_values(values: Sequence[float]) -> Iterator[tuple[int, float]]:
    """The position of each value that stands alone among equal neighbours, with the value of those neighbours.

    A value that occurs elsewhere in the series needs two such neighbours on each side, since one series may hold the
    males and then the females.
    """
    counts = Counter(values)
    if len(counts) == 1:
        return
    for position, value in enumerate(values):
        start = min(max(position - 2, 0), max(len(values) - 5, 0))
        around = [*values[start:position], *values[position + 1 : start + 5]]
        stands_out = len(around) >= 2 and len(set(around)) == 1 and value != around[0]
        if stands_out and (counts[value] == 1 or 2 <= position < len(values) - 2):
            yield position, around[0]
        elif counts[value] == 1 and len(counts) == 2 and len(values) > 2:
            yield position, counts.most_common(1)[0][0]


def _described(data: Data, column: str, value: float) -> str:
    if column == "fleet":
        return f"{value} ({data.fleets[int(value) - 1]})"
    return f"{value:g} ({in_words(value)})" if hasattr(value, "name") else f"{value:g}"


def repeated_years(assessment: Assessment) -> Iterator[Note]:
    """A year that comes twice in a series, or that is out of order between its neighbours."""
    for series in all_series(assessment.data):
        seen: dict[tuple[int, ...], int] = {}
        repeats = set()
        for position, row in enumerate(series.rows):
            earlier = seen.setdefault((row.year, row.season, *subject(row)), position)
            if earlier != position:
                suspect, other = (earlier, position) if _is_out_of_order(series, earlier) else (position, earlier)
                repeats.add(suspect)
                message = f"{row.year} comes twice, here and in {place_of(series.rows[other])}; both rows are fitted"
                yield Note(message, series.rows[suspect].where, series.field("year"))
        for position, row in enumerate(series.rows):
            if position not in repeats and _is_out_of_order(series, position):
                before, after = series.rows[position - 1].year, series.rows[position + 1].year
                message = f"is {row.year}, but the rows around it have {before} and {after}"
                yield Note(message, row.where, series.field("year"))


def _is_out_of_order(series: Series, position: int) -> bool:
    if not 0 < position < len(series.rows) - 1:
        return False
    three: Sequence[Row] = series.rows[position - 1 : position + 2]
    before, year, after = (row.year for row in three)
    return len(set(map(subject, three))) == 1 and before < after and not before <= year <= after
