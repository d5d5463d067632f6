"""Saying what next year's folder changes, and what it leaves alone."""

from collections.abc import Iterator

from gmacspy.config import Data
from gmacspy.errors import Note
from gmacspy.results.tables import Frame, frame
from gmacspy.workflow.advance.plan import Plan
from gmacspy.workflow.advance.rows import Entry
from gmacspy.workflow.advance.series import Kind, Series, numbered
from gmacspy.workflow.advance.template import is_running, next_year
from gmacspy.workflow.advance.years import in_words

_MOST_CELLS_SHOWN = 4


def rows_table(plan: Plan, all_series: list[Series], old: Data) -> Frame:
    """A row for each row that is added or revised, and for each running series that gains none."""
    rows = []
    for series in all_series:
        entries = [entry for entry in plan.entries if entry.series is series]
        rows += [(series.name, series.what, entry.year or old.last_year + 1, *_change(entry)) for entry in entries]
        if _gains_nothing(series, entries, old):
            meaning = "this fleet has no F then, unless another series gives it one" * (series.kind is Kind.CATCH)
            rows.append((series.name, series.what, next_year(series, old), "none", meaning))
    return frame(("series", "what", "year", "change", "detail"), rows)


def _gains_nothing(series: Series, entries: list[Entry], old: Data) -> bool:
    if series.kind is Kind.GROWTH or not is_running(series, old) or next_year(series, old) in series.rows:
        return False
    return all(entry.year <= series.last_year for entry in entries)


def _change(entry: Entry) -> tuple[str, str]:
    series, cells = entry.series, entry.cells
    if entry.where is None:
        return "repeated", f"from {entry.year - 1}"
    if not entry.is_revision:
        shown = (column for column in ("value", "cv", "sample_size", "effort") if cells.get(column))
        return "added", ", ".join(f"{column} {cells[column]:.10g}" for column in shown)
    old = series.cells(series.rows[entry.year])
    changes = [f"{column} {old[column]:.10g} to {new:.10g}" for column, new in cells.items() if new != old[column]]
    more = len(changes) - _MOST_CELLS_SHOWN
    return "revised", ", ".join(changes[:_MOST_CELLS_SHOWN]) + (f", and {more} more" if more > 0 else "")


def years_table(plan: Plan) -> Frame:
    """A row for each year or range of the control and projection files. Its line is that of the old file."""
    rows = []
    for move in {move.name: move for move in reversed(plan.moves)}.values():
        file, line = move.where[:2] if move.where else ("", 0)
        years = in_words(move.old), in_words(move.new)
        rows.append((move.name, file, line, *years, move.is_moved, move.is_close_call, move.reason))
    return frame(("setting", "file", "line", "old", "new", "moved", "check", "reason"), rows[::-1])


def listing(rows: Frame, years: Frame) -> list[str]:
    lines = ["", "Rows:"]
    for name, what, year, change, detail in zip(*rows.values(), strict=True):
        lines.append(f"  {name} ({what}): {year} {'left out' if change == 'none' else change}{detail and '; '}{detail}")
    headings = {
        (True, False): "Years moved:",
        (False, False): "Years left alone:",
        (True, True): "Years moved that you should check:",
        (False, True): "Years left alone that you should check:",
    }
    for key, heading in headings.items():
        chosen = [
            f"  {name}: {old}{f' becomes {new}' * moved}; {reason}{f' ({file}, line {line})' * bool(file)}"
            for name, file, line, old, new, moved, check, reason in zip(*years.values(), strict=True)
            if (moved, check) == key
        ]
        lines += ["", heading, *chosen] if chosen else []
    return lines


def likely_slips(plan: Plan, all_series: list[Series], old: Data) -> Iterator[Note]:
    """Warnings about a sheet that is valid, but that was perhaps not meant."""
    if all(entry.is_revision or not entry.where for entry in plan.entries):
        yield Note(f"the sheet adds no row, so the model gains {old.last_year + 1} without any data")
    for series in (series for series in all_series if series.rows):
        entries = [entry for entry in plan.entries if entry.series is series]
        for entry in entries:
            if _revises_last_observation(entry) and _gains_nothing(series, entries, old):
                message = f"revises {entry.year}, and {next_year(series, old)} is blank; is it in the right row?"
                yield Note(message, entry.where, series.name)
            elif entry.where is None and entry.year <= old.last_year + 2 and _has_been_changing(series):
                message = (
                    f"has been changing, but the sheet has no row for {entry.year}, so {entry.year - 1} is repeated"
                )
                yield Note(message, field=series.name)


def _revises_last_observation(entry: Entry) -> bool:
    last = entry.series.cells(entry.series.rows[entry.series.last_year])
    differs = any(entry.cells.get(column) != last.get(column) for column in ("value", numbered(1)))
    return entry.year == entry.series.last_year and differs


def _has_been_changing(table: Series) -> bool:
    return table.rows[table.last_year] != table.rows[table.last_year - 1]
