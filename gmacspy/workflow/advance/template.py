"""The sheet that the assessor fills in: last year's row of each series, and a blank one under it."""

from collections.abc import Iterator
from typing import Any

from gmacspy.config import Assessment, Data
from gmacspy.results.tables import Frame
from gmacspy.workflow.advance.series import MEASURED, SETTINGS, Kind, Series, has_catches, numbered
from gmacspy.workflow.advance.years import Move, in_words

VERSION = 1
"""Of the sheet's format. The template states it in its first line."""
KEYS = ("series", "what", "year")
_LONGEST_GAP = 2
"""A series is still running if it ended at most this many years before the last, as a triennial survey may have."""

Line = dict[str, Any]
"""The cells of one row, by column. A row whose series begins with # is a comment."""


def instructions(assessment: Assessment) -> list[str]:
    """The comments above the header."""
    last = assessment.data.last_year
    return [
        f"# {assessment.settings.stock}: from {last} to {last + 1}. Sheet version {VERSION} of gmacspy advance.",
        "# Fill in the blank row under each series. Leave it blank if the series has nothing for that year.",
        "# A blank cell in a filled row repeats the year before if that column has not been changing.",
        "# To revise a year: change its row or add one with the series and the year and the cells that differ.",
    ]


def template(assessment: Assessment, all_series: list[Series], moves: list[Move]) -> Frame:
    data, lines = assessment.data, list[Line]()
    paused = [series for series in all_series if not is_running(series, data)]
    for kind in Kind:
        of_kind = [series for series in all_series if series.kind is kind and series not in paused]
        lines += _section(kind.value, of_kind, data)
    lines += _section("Paused series. To bring one back: copy its row and change the year and the values", paused, data)
    lines += _years(moves)
    used = {column for line in lines for column in line}
    vector = [numbered(k + 1) for k in range(len(used)) if numbered(k + 1) in used]
    columns = [*KEYS, *(column for column in (*MEASURED, *SETTINGS) if column in used), *vector]
    return {column: [line.get(column, "") for line in lines] for column in columns}


def is_running(series: Series, data: Data) -> bool:
    if series.kind is Kind.GROWTH:
        return True
    return series.last_year >= data.last_year - _LONGEST_GAP and not series.is_duplicate


def next_year(series: Series, data: Data) -> int:
    """The year that a running series should gain. A survey at the start of the year after the last is a year ahead."""
    last, row = data.last_year, series.rows[series.last_year]
    if series.kind is Kind.ENVIRONMENT:
        return series.last_year + 1
    if series.kind is Kind.CATCH or series.last_year == last:
        return last + 1
    if series.last_year > last:
        return last + 2
    is_survey = row.season == 1 and not has_catches(row.fleet, data)
    return last + 1 + (is_survey and any(index.year == last + 1 for index in data.indices))


def _section(heading: str, some: list[Series], data: Data) -> Iterator[Line]:
    if some:
        yield from ({}, {"series": "#", "what": heading})
    shown: tuple[str, ...] = ()
    for series in some:
        if series.headings != shown[: len(series.headings)]:
            shown = series.headings
            yield {"series": "#"} | {numbered(k): text for k, text in enumerate(shown, 1)}
        yield from _lines(series, data)


def _lines(series: Series, data: Data) -> Iterator[Line]:
    keys = {"series": series.name, "what": series.what}
    if series.kind is Kind.GROWTH:
        yield {"series": "#", "what": "The last row so far"} | _plain(series.cells(series.table[-1]))
        yield keys
        return
    years = [series.last_year]
    if is_running(series, data):
        following = next_year(series, data)
        years = [max((year for year in series.rows if year < following), default=following), following]
    for year in dict.fromkeys(years):
        yield keys | {"year": year} | (_plain(series.cells(series.rows[year])) if year in series.rows else {})


def _plain(cells: dict[str, float]) -> Line:
    return {column: int(number) if number.is_integer() else number for column, number in cells.items()}


def _years(moves: list[Move]) -> Iterator[Line]:
    shown = {move.name: move for move in moves if move.can_be_set and (move.is_moved or move.is_close_call)}
    heading = f"Years in the control and projection files. To choose others: type them from {numbered(1)} on"
    yield from ({}, {"series": "#", "what": heading})
    for move in shown.values():
        outcome = f"becomes {in_words(move.new)}" if move.is_moved else "stays"
        what = f"{'CHECK: ' * move.is_close_call}{in_words(move.old)} {outcome}: {move.reason}"
        yield {"series": move.name, "what": what} | {numbered(k + 1): "" for k in range(len(move.old))}
