"""Reading the filled-in sheet: which rows it adds, which it revises, and which years it sets."""

import difflib
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from gmacspy.config import Assessment, Data
from gmacspy.errors import InputError, Location, Note
from gmacspy.formats import limits
from gmacspy.formats.fields import Unexpected
from gmacspy.formats.sheet import Row, Sheet, read_sheet
from gmacspy.formats.text import read_text
from gmacspy.workflow.advance.series import MEASURED, SETTINGS, Kind, Series, joined_to, numbered
from gmacspy.workflow.advance.template import KEYS, VERSION
from gmacspy.workflow.advance.years import Move, in_words

_NUMBERED = re.compile(r"value_[0-9]+")
_STATED_VERSION = re.compile(r"Sheet version ([0-9]+) of gmacspy advance")
_STEADY = 3
"""A column that has had one value for this many rows is taken to be an assumption, and not a measurement."""
_EXCEL_DIGITS = range(6, 16)
"""Excel saves a number as it shows it, which is with at least six significant digits unless the user asks for fewer."""


class Entry(NamedTuple):
    """A row of the sheet that adds to a series or revises it."""

    series: Series
    year: int
    cells: dict[str, float]
    """Every column of the series, the blanks filled in."""
    where: Location | None
    """None for a row that repeats the year before because the sheet has none."""
    typed: tuple[str, ...] = ()
    """The columns that were not blank."""

    @property
    def is_revision(self) -> bool:
        return self.year in self.series.rows


class ChosenYears(NamedTuple):
    years: tuple[float, ...]
    where: Location


@dataclass
class Filled:
    """What the sheet holds."""

    entries: list[Entry] = field(default_factory=list)
    years: dict[str, ChosenYears] = field(default_factory=dict)
    """By the name of the move that they overrule."""
    notes: list[Note] = field(default_factory=list)


def read_rows(path: Path, assessment: Assessment, all_series: list[Series], moves: list[Move]) -> Filled:
    """Raises InputError with a problem for each row that has one. Entries are in the order of the series and years."""
    if (version := _STATED_VERSION.search(read_text(path))) and int(version[1]) > VERSION:
        raise InputError(f"is a sheet of version {version[1]}, which needs a newer gmacspy", Location(str(path)))
    sheet, problems = read_sheet(path, required=("series", "year")), list[Note]()
    filled = Filled(notes=list(_unknown_columns(sheet)))
    known: list[Series | Move] = [*moves, *all_series]
    by_name = {_key(each.name): each for each in known}
    for row in sheet.rows:
        try:
            typed = [column for column in sheet.columns if _holds_numbers(column) and not row.is_empty(column)]
            if typed and not row.text("series").startswith("#"):  # The column need not be the first.
                _take(row, typed, _named(row, by_name), assessment, filled)
        except InputError as error:
            problems += error.problems
    _share_handling_mortality(filled.entries, assessment.data)
    filled.entries.sort(key=lambda entry: (all_series.index(entry.series), entry.year))
    problems = problems or [*_half_joined(filled.entries, assessment), *_gaps(filled.entries)]
    if problems:
        raise InputError.of(problems[: limits.PROBLEMS])
    return filled


def _key(name: str) -> str:
    return " ".join(name.lower().split())


def _holds_numbers(column: str) -> bool:
    return column in MEASURED or column in SETTINGS or bool(_NUMBERED.fullmatch(column))


def _unknown_columns(sheet: Sheet) -> Iterator[Note]:
    """A column of remarks is welcome, but one of numbers may be a column whose name was mistyped."""
    for column in sheet.columns:
        is_known = column in KEYS or _holds_numbers(column)
        if not is_known and any(re.fullmatch(r"[-+0-9.,eE%]*[0-9]%?", row.text(column)) for row in sheet.rows):
            yield Note("is not a column of the sheet, so its numbers are not read", sheet.where, f"column {column}")


def _named(row: Row, by_name: dict[str, Series | Move]) -> Series | Move:
    name = _key(row.text("series"))
    if name not in by_name:
        nearest = [by_name[key].name for key in difflib.get_close_matches(name, by_name, n=3)]
        hint = f"the nearest are {', '.join(nearest)}" if nearest else "a template lists them"
        raise row.error("series", f"this model has no series {row.text('series')!r}; {hint}")
    found, what = by_name[name], row.text("what")
    if isinstance(found, Series) and what != found.what:
        others = [each.name for each in by_name.values() if isinstance(each, Series) and each.what == what]
        if others:
            message = f"{found.name} is {found.what!r} in this model, but the row describes {' or '.join(others)}"
            raise row.error("series", message)
    return found


def _take(row: Row, typed: list[str], named: Series | Move, assessment: Assessment, filled: Filled) -> None:
    if isinstance(named, Move):
        if named.name in filled.years:
            raise row.error("series", f"line {filled.years[named.name].where.line} has {named.name} too")
        filled.years[named.name] = _chosen_years(row, typed, named)
        return
    given = {column: _number(row, column, named) for column in typed}
    if named.kind is Kind.GROWTH:
        filled.entries.append(
            Entry(named, 0, {column: _number(row, column, named) for column in named.columns}, row.where)
        )
        return
    year = row.integer("year")
    if year in named.rows:
        old = named.cells(named.rows[year])
        cells = old | {column: number for column, number in given.items() if not _is_as_saved(old[column], number)}
        if cells == old:
            return
    else:
        _require_room(row, named, year, assessment)
        cells = _completed(row, named, year, given)
    for earlier in filled.entries:
        if (earlier.series, earlier.year) == (named, year) and earlier.where:
            raise row.error("year", f"line {earlier.where.line} has {named.name} for {year} too")
    filled.entries.append(Entry(named, year, cells, row.where, tuple(typed)))


def _number(row: Row, column: str, series: Series) -> float:
    if column not in series.columns:
        raise row.error(column, f"must be blank, since {series.name} has only {_listed(list(series.columns))}")
    number, kind = row.number(column), series.columns[column].kind
    try:
        kind.decode(number)
    except Unexpected:
        raise row.error(column, f"needs {kind.expected}, not {row.text(column)}") from None
    return number


def _listed(columns: Sequence[str]) -> str:
    vector = [column for column in columns if _NUMBERED.fullmatch(column)]
    ends = [" to ".join(dict.fromkeys((vector[0], vector[-1])))] if vector else []
    return ", ".join([*(column for column in columns if column not in vector), *ends])


def _is_as_saved(old: float, number: float) -> bool:
    """Whether a number of the template has come back unchanged, but for the digits that a spreadsheet drops."""
    if old.is_integer():
        return number == old
    return number == old or any(number == float(f"{old:.{digits}g}") for digits in _EXCEL_DIGITS)


def _require_room(row: Row, series: Series, year: int, assessment: Assessment) -> None:
    data = assessment.data
    first, last = data.first_year, data.last_year + 2
    if series.kind is Kind.TABLE:
        last = series.last_year + 1
    elif series.kind is Kind.ENVIRONMENT:
        first, last = min(series.rows), max(assessment.projection.last_year + 2, series.last_year + 1)
    if not first <= year <= last:
        raise row.error("year", f"needs a year from {first} to {last} for {series.name}, not {year}")


def _completed(row: Row, series: Series, year: int, given: dict[str, float]) -> dict[str, float]:
    """A new row, with its blanks filled from the years before. What was measured is never carried on."""
    earlier = sorted(each for each in series.rows if each < year)[-_STEADY:] or [min(series.rows)]
    history = [series.cells(series.rows[each]) for each in earlier]
    cells = dict(given)
    for column in (column for column in series.columns if column not in given):
        values = [each[column] for each in history]
        is_steady = len(set(values)) == 1
        if column == "value":  # Where effort stands in for the catch, the catch is 0 year after year.
            can_repeat = "effort" in given and values[-1] == 0
        else:
            can_repeat = column in SETTINGS or (column in MEASURED and is_steady)
        if not can_repeat:
            is_assumable = column in MEASURED and column != "value"
            reason = "it has been changing from year to year" if is_assumable else "the row is partly filled in"
            raise row.error(column, f"needs a number, since {reason}; in {earlier[-1]} it was {values[-1]:.10g}")
        cells[column] = values[-1]
    return cells


def _share_handling_mortality(entries: list[Entry], data: Data) -> None:
    """A fleet has one handling mortality in a year, so a blank takes the fleet's latest, and not its own series'."""
    column, catches = "handling_mortality", [entry for entry in entries if entry.series.kind is Kind.CATCH]
    known = {(row.fleet, row.year): float(row.handling_mortality) for rows in data.catches for row in rows}
    fleets = [entry.series.rows[entry.series.last_year].fleet for entry in catches]
    for fleet, entry in zip(fleets, catches, strict=True):
        if column in entry.typed:
            known[fleet, entry.year] = entry.cells[column]
    for fleet, entry in zip(fleets, catches, strict=True):
        years = [year for other, year in known if other == fleet and year <= entry.year]
        if years and column not in entry.typed and not entry.is_revision:
            entry.cells[column] = known[fleet, max(years)]


def _chosen_years(row: Row, typed: list[str], move: Move) -> ChosenYears:
    """A year that is left blank keeps the value that the rule gives it."""
    columns = [numbered(k + 1) for k in range(len(move.old))]
    if not move.can_be_set:
        raise row.error("series", f"{move.name} cannot be set in the sheet; change it in the new folder")
    for column in typed:
        if column not in columns:
            raise row.error(
                column, f"must be blank; the years that replace {in_words(move.old)} go in {_listed(columns)}"
            )
    years = (
        (row.integer(column) if isinstance(old, int) else row.number(column)) if column in typed else new
        for column, old, new in zip(columns, move.old, move.new, strict=True)
    )
    return ChosenYears(tuple(years), row.where)


def _half_joined(entries: list[Entry], assessment: Assessment) -> Iterator[Note]:
    """Compositions that are fitted side by side must gain the same years."""
    added = [entry for entry in entries if entry.series.kind is Kind.COMPOSITION and not entry.is_revision]
    gained = {(entry.series.number, entry.year) for entry in added}
    for entry in added:
        for other in joined_to(assessment, entry.series.number):
            if (other, entry.year) not in gained:
                message = (
                    f"composition {other} is joined to {entry.series.name}, so it needs a row for {entry.year} too"
                )
                yield Note(message, entry.where, "column year")


def _gaps(entries: list[Entry]) -> Iterator[Note]:
    """The data file gives only the first and last year of an environmental series, so it can skip none."""
    added = [entry for entry in entries if entry.series.kind is Kind.ENVIRONMENT and not entry.is_revision]
    gained = {(entry.series, entry.year) for entry in added}
    for entry in added:
        series, year = entry.series, entry.year
        if year - 1 != series.last_year and (series, year - 1) not in gained:
            message = f"{series.name} can skip no year, and it ends in {series.last_year}, so {year} cannot be added"
            yield Note(message, entry.where, "column year")
