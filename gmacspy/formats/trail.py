"""The trail that reading a file leaves, and what it says about the cause of a failure.

The files are a bare run of values, so one value too few shifts all that follows and reading fails somewhere later.
But people write a row on a line. The cause is where rows stopped lining up with lines.
"""

from collections.abc import Sequence
from typing import NamedTuple

from gmacspy.errors import Note
from gmacspy.formats.fields import Field
from gmacspy.formats.text import Words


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
    count: StatedCount  # type: ignore[assignment]
    start: int
    first_row: int
    """Its place among the trail's rows."""
    fields: Sequence[Field]
    title: str

    @property
    def width(self) -> int:
        return sum(1 if field.size is None else field.size for field in self.fields)


class Finding(NamedTuple):
    position: int
    note: Note
    steers: bool
    """Whether it can come from, or lead to, reading the wrong values. A mistyped measurement cannot."""


class Trail:
    def __init__(self, words: Words):
        self.words = words
        self.rows: list[Row] = []
        self.tables: list[Table] = []
        self.warnings: list[Note] = []
        self.problems: list[Finding] = []
        self.stop: Finding | None = None

    def errors(self) -> list[Note]:
        """What is wrong with the file, without what merely follows from that."""
        steering = [finding for finding in (*self.problems, self.stop) if finding and finding.steers]
        if not steering:
            return [finding.note for finding in self.problems]
        slip = self._slip(steering[0].position)
        if slip is None and self.stop is None:
            return [finding.note for finding in self.problems]
        cause = slip or steering[0]
        return [*(finding.note for finding in self.problems if finding.position < cause.position), cause.note]

    def first_irregular_line(self) -> int | None:
        """The line from which this reading of the file is in doubt; None if it never is."""
        positions = [finding.position for finding in (*self.problems, self.stop) if finding and finding.steers][:1]
        positions += next(([row.start] for row in self.rows if row.width > 1 and not self._fills_line(row)), [])
        return self.words.where(min(positions)).line if positions else None

    def all_warnings(self) -> list[Note]:
        return self.warnings + self._ragged_rows()

    def _ragged_rows(self) -> list[Note]:
        """A warning for a file that reads to its end although a row of a table is too short or too long."""
        for before, row, after in zip(self.rows, self.rows[1:], self.rows[2:], strict=False):
            is_inside_table = before.fields is row.fields is after.fields and row.width > 1
            if is_inside_table and not self._is_aligned(row) and self._fills_line(before):
                note = self._wrong_width(row).note
                message = f"{note.message}. The rows that follow are read out of step, as GMACS reads them"
                return [note._replace(message=message)] if self._on_line(row) % row.width else []
        return []

    def _fills_line(self, row: Row) -> bool:
        lines = self.words.line_numbers
        return self._is_aligned(row) and lines[row.start] == lines[row.end - 1]

    def _is_aligned(self, row: Row) -> bool:
        return row.end <= len(self.words) and self.words.starts_line(row.start) and self.words.starts_line(row.end)

    def _on_line(self, row: Row) -> int:
        return self.words.line_end(row.start) - row.start

    def _slip(self, failure: int) -> Finding | None:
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
        miscount = self._miscount(in_step_until, suspect)
        if miscount or suspect is None:
            return miscount
        if self.words.starts_line(suspect.start):
            return self._wrong_width(suspect)
        return self._starts_midway(suspect, in_step_until)

    def _wrong_width(self, row: Row) -> Finding:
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
        since = self.words.where(in_step_until).line
        message = (
            f"this row would start at value {row.start - start + 1} of its line. "
            f"Between line {since} and here a value is missing, or there is a value or a row too many"
        )
        return Finding(start, Note(message, self.words.where(row.start), row.label), steers=True)

    def _miscount(self, in_step_until: int, suspect: Row | None) -> Finding | None:
        """A count that disagrees with its table, if reading fell out of step where that table really ends."""
        tables = [table for table in self.tables if table.start <= in_step_until]
        if not tables or in_step_until > tables[-1].start + tables[-1].count * tables[-1].width:
            return None
        # Tables that follow each other directly pass a miscount on, and it shows only after the last.
        first = len(tables) - 1
        while (
            first and tables[first - 1].start + tables[first - 1].count * tables[first - 1].width == tables[first].start
        ):
            first -= 1
        for table in tables[first:]:
            found = self._rows_together(table)
            if found is not None and found != table.count:
                line = self.words.where(table.start).line
                message = f"the count is {table.count}, but the table that starts on line {line} has {found} rows"
                where = self.words.where(table.count.position)
                return Finding(table.count.position, Note(message, where, table.title), steers=True)
        return None

    def _rows_together(self, table: Table) -> int | None:
        """How many rows the table seems to have; None if its count is plausible, or a damaged row hides its end."""
        words, width = self.words, table.width
        position, breaks = table.start, []
        while position < len(words) and words.line_end(position) - position == width:
            position += width
            if position < len(words) and self._is_break(position, width):
                breaks.append((position - table.start) // width)
        rows = (position - table.start) // width
        is_damaged = position < len(words) and abs(words.line_end(position) - position - width) == 1
        if table.count in breaks or not rows or (is_damaged and not any(abs(b - table.count) == 1 for b in breaks)):
            return None
        return min([*breaks, rows], key=lambda end: abs(end - table.count))

    def _is_break(self, position: int, width: int) -> bool:
        """Whether a new series seems to start here: after a comment or a gap, or where the years start again."""
        lines, numbers = self.words.line_numbers, self.words.numbers
        return lines[position] > lines[position - 1] + 1 or (numbers[position] or 0) < (numbers[position - width] or 0)
