"""Tracing a failure to read a file back to the mistake that caused it.

To GMACS a file is only a sequence of values, so one missing value shifts all that follows, and reading fails somewhere
later. But people write each row on its own line. So the reader keeps a trail of the rows that it took, and the mistake
is where those rows stopped lining up with the lines. From there on, reading is said to be out of step.
"""

from collections.abc import Sequence
from typing import NamedTuple

from gmacspy.errors import Note
from gmacspy.formats.fields import Field, width_of
from gmacspy.formats.text import Words

_GLUED = (
    "a # that touches a number starts no comment in GMACS, so the numbers after it were read; put a space before it"
)
_SHORTLY_BEFORE = 10  # words


class StatedCount(int):
    """A count that remembers which word of the file stated it."""

    position: int

    def __new__(cls, value: int, position: int) -> "StatedCount":
        count = super().__new__(cls, value)
        count.position = position
        return count

    def __reduce__(self) -> tuple[type, tuple[int]]:
        return int, (int(self),)


class Row(NamedTuple):
    start: int
    end: int
    fields: Sequence[Field]
    label: str

    @property
    def width(self) -> int:
        return self.end - self.start


class Table(NamedTuple):
    n_rows: int
    """This is a StatedCount, unless the number of rows follows from the years or from other dimensions."""
    start: int
    fields: Sequence[Field]
    title: str

    @property
    def width(self) -> int:
        return width_of(self.fields)

    @property
    def end(self) -> int:
        return self.start + self.n_rows * self.width


class Finding(NamedTuple):
    position: int
    note: Note
    steers: bool
    """Whether the problem can come from reading out of step, or lead to it. A mistyped measurement can do neither."""


class Trail:
    def __init__(self, words: Words):
        self.words = words
        self.rows: list[Row] = []
        self.tables: list[Table] = []
        self.warnings: list[Note] = []
        self.has_tolerated = False
        """Whether a value was read as another, which a release that knows more codes might not do."""
        self.unknown_codes: list[Finding] = []
        """The codes that were read as another, as the original reads them."""
        self.problems: list[Finding] = []
        self.stop: Finding | None = None

    def errors(self) -> list[Note]:
        """The mistakes in the file, without the later failures that they cause."""
        causes = self._causes()
        return causes and causes + [Note(_GLUED, where) for where in self.words.glued_comments()[:1]]

    def _causes(self) -> list[Note]:
        steering = [finding for finding in (*self.problems, self.stop) if finding and finding.steers]
        if not steering:
            return [finding.note for finding in self.problems]
        shift = None if self._is_line_by_line() else self._misalignment(steering[0].position)
        if shift is None and self.stop is None:
            return [finding.note for finding in self.problems]
        if shift:  # A word that is no number, such as a row joined by commas, explains a shift on its line.
            on_line = (found for found in (*self.problems, self.stop) if found and found.note.where == shift.note.where)
            shift = next((found for found in on_line if self.words.numbers[found.position :][:1] == [None]), shift)
        cause = shift or self._swallowed_end(steering[0]) or steering[0]
        # An unknown code shortly before may have chosen the wrong layout for what follows it.
        codes = [code for code in self.unknown_codes if 0 <= cause.position - code.position <= _SHORTLY_BEFORE]
        return [
            *(finding.note for finding in (*self.problems, *codes) if finding.position < cause.position),
            cause.note,
        ]

    def first_irregular_line(self) -> int | None:
        """The line from which this reading of the file is in doubt; None if it never is."""
        positions = [finding.position for finding in (*self.problems, self.stop) if finding and finding.steers][:1]
        positions += next(([row.start] for row in self.rows if not self._fills_line(row) and row.width > 1), [])
        return self.words.where(min(positions)).line if positions else None

    def is_out_of_step(self, position: int) -> bool:
        """Whether that word is in a row that starts or ends in the middle of a line."""
        return bool(self.rows) and position < self.rows[-1].end and not self._is_aligned(self.rows[-1])

    def all_warnings(self) -> list[Note]:
        return self.warnings + self._ragged_rows()

    def _ragged_rows(self) -> list[Note]:
        """A warning for a file that reads to its end although a row of a table is too short or too long."""
        for before, row, after in zip(self.rows, self.rows[1:], self.rows[2:], strict=False):
            is_inside_table = before.fields is row.fields is after.fields and row.width > 1
            if is_inside_table and not self._is_aligned(row) and self._fills_line(before):
                note = self.wrong_width(row).note
                message = f"{note.message}. The rows that follow are read out of step, as GMACS reads them"
                return [note._replace(message=message)] if self._on_line(row) % row.width else []
        return []

    def _is_line_by_line(self) -> bool:
        return self.stop is None and all(self._fills_line(row) for row in self.rows if row.width > 1)

    def _swallowed_end(self, failure: Finding) -> Finding | None:
        """The finding for a file that ended too soon, because its end mark was read in place of a missing value."""
        words = self.words
        since = max((row.end for row in self.rows if row.width > 1), default=0)
        if failure.position < len(words) or len(words) - since < 2 or words.numbers[-1] != 9999:
            return None
        lines = f"line {words.where(since).line} and the end mark on line {words.where(failure.position).line}"
        return Finding(since, Note(f"a value is missing between {lines}", words.where(len(words) - 2)), steers=True)

    def _fills_line(self, row: Row) -> bool:
        return self.words.line_spans.get(row.start) == row.end

    def _is_aligned(self, row: Row) -> bool:
        return row.end <= len(self.words) and self.words.starts_line(row.start) and self.words.starts_line(row.end)

    def _on_line(self, row: Row) -> int:
        return self.words.line_end(row.start) - row.start

    def _misalignment(self, failure: int) -> Finding | None:
        """Where reading fell out of step on its way to that position, if it did."""
        rows = [row for row in self.rows if row.width > 1 and row.start <= min(failure, len(self.words) - 1)]
        wraps = [(row.width, self._on_line(row)) if self._is_aligned(row) else None for row in rows]
        first = len(rows)
        # A wrapped row is in step if the row before it is wrapped in the same way.
        while first and not self._fills_line(rows[first - 1]):
            if first > 1 and wraps[first - 1] and wraps[first - 1] == wraps[first - 2]:
                break
            first -= 1
        in_step_until = rows[first - 1].end if first else 0
        suspect = rows[first] if first < len(rows) else None
        if failure < in_step_until:
            return None
        miscount = self._miscount(in_step_until)
        if first and not miscount and (suspect is None or suspect.start > in_step_until):
            miscount = self._row_too_many(rows[first - 1])
        if miscount or suspect is None:
            return miscount
        if self.words.starts_line(suspect.start):
            return self.wrong_width(suspect)
        return self._starts_midway(suspect, in_step_until)

    def wrong_width(self, row: Row) -> Finding:
        found = self._on_line(row)
        names = ", ".join(field.name if field.size is None else f"{field.size} x {field.name}" for field in row.fields)
        message = f"expected {row.width} values ({names}), found {found}"
        sizes = [field.size for field in row.fields if isinstance(field.size, StatedCount)]
        if sizes:
            message += f". The {sizes[0]} is stated on line {self.words.where(sizes[0].position).line}"
        if abs(found - row.width) > 1:
            message += ". If this line is right, there are too few or too many rows before it"
        return Finding(row.start, Note(message, self.words.where(row.start), row.label), steers=True)

    def _starts_midway(self, row: Row, in_step_until: int) -> Finding:
        start = self.words.line_start(row.start)
        since = self.words.where(max(in_step_until - 1, 0)).line
        message = (
            f"this row would start at value {row.start - start + 1} of its line. "
            f"Between line {since} and here a value is missing, or there is a value or a row too many"
        )
        return Finding(start, Note(message, self.words.where(row.start), row.label), steers=True)

    def _row_too_many(self, last: Row) -> Finding | None:
        """The finding for a line that looks like one more row after the last one that was read in step."""
        if self.words.line_spans.get(last.end) != last.end + last.width or last.width < 3:
            return None
        message = f"this line looks like one more row of {last.width} values, but the switches above call for no more"
        return Finding(last.end, Note(message, self.words.where(last.end), f"after {last.label}"), steers=True)

    def _miscount(self, in_step_until: int) -> Finding | None:
        """A table with more or fewer rows than it should have, if reading fell out of step in it or at its end."""
        tables = [table for table in self.tables if table.start <= in_step_until]
        if not tables or in_step_until > tables[-1].end:
            return None
        goes_on = self.words.line_spans.get(in_step_until) == in_step_until + tables[-1].width
        if in_step_until == tables[-1].end and not goes_on:
            return None
        # Tables that follow each other directly pass a miscount on, and it shows only after the last.
        first = len(tables) - 1
        while first and tables[first - 1].end == tables[first].start:
            first -= 1
        for table in tables[first:]:
            found = self._rows_together(table)
            if found is not None and found != table.n_rows:
                return self._wrong_count(table, found)
        return None

    def _wrong_count(self, table: Table, found: int) -> Finding:
        if isinstance(table.n_rows, StatedCount):
            position, line = table.n_rows.position, self.words.where(table.start).line
            message = f"the count is {table.n_rows}, but the table that starts on line {line} has {found} rows"
        else:
            position, message = table.start, f"expected {table.n_rows} rows, but the table that starts here has {found}"
        return Finding(position, Note(message, self.words.where(position), table.title), steers=True)

    def _rows_together(self, table: Table) -> int | None:
        """How many rows the table seems to have; None if its count is plausible, or a damaged row hides its end."""
        words, width = self.words, table.width
        position, breaks = table.start, []
        while words.line_spans.get(position) == position + width:
            position += width
            if position < len(words) and self._is_break(position, table):
                breaks.append((position - table.start) // width)
        rows = (position - table.start) // width
        is_damaged = position < len(words) and abs(words.line_end(position) - position - width) == 1
        if table.n_rows in breaks or not rows or (is_damaged and rows not in breaks):
            return None
        return min([*breaks, rows], key=lambda end: abs(end - table.n_rows))

    def _is_break(self, position: int, table: Table) -> bool:
        """Whether a new table seems to start here: after a comment or a gap, or where the years start again."""
        lines, numbers = self.words.line_numbers, self.words.numbers
        goes_back = table.fields[0].key == "year" and (numbers[position] or 0) < (numbers[position - table.width] or 0)
        is_whole = self.words.line_spans.get(position) == position + table.width
        return lines[position] > lines[position - 1] + 1 or (goes_back and is_whole)
