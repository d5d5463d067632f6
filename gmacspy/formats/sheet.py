"""Reading a table with named columns from a CSV file, however a spreadsheet or R saved it.

The separator may be a comma, a semicolon, a tab or a bar. Titles above the header, empty rows and rows that begin with
`#` are passed over. Numbers may have a decimal comma, and marks between their thousands. Which mark is the decimal one
is decided once for the whole file, and a number that could still be read in two ways is refused.
"""

import csv
import io
import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from gmacspy.errors import InputError, Location
from gmacspy.formats import text

_SEPARATORS = ",;\t|"
_EMPTY = {"", "na", "n/a", "#n/a", "nan", "null", "-", "\u2013", "\u2014"}
"""What people, R and Excel write for a value that is missing, in lower case."""
_OTHER_MARK = {".": ",", ",": "."}


@dataclass(frozen=True)
class Row:
    """One row below the header. Its methods take a column's name, and their errors name the row and that column."""

    where: Location
    """The line of the file, which is also the row's number in a spreadsheet."""
    cells: dict[str, str]
    decimal_marks: str
    """The file's decimal mark, or both marks if the file does not show which it uses."""

    def text(self, column: str) -> str:
        """The cell without the spaces around it; empty if the file has no such column."""
        return self.cells.get(column_name(column), "")

    def is_empty(self, column: str) -> bool:
        """Whether the cell is blank, or says that its value is missing, as `NA` does."""
        return self.text(column).lower() in _EMPTY

    def number(self, column: str) -> float:
        """The cell as a finite number. `25%` is 0.25."""
        cell = self.text(column)
        if self.is_empty(column):
            raise self.error(column, "needs a number, and has none")
        values = sorted({value for mark in self.decimal_marks if (value := _number(cell, mark)) is not None})
        if len(values) > 1:
            choice = " or ".join(f"{value:.12g}" for value in values)
            raise self.error(column, f"{cell} could be {choice}; write it without a mark between the thousands")
        if not values and _marks_that_read(cell):
            raise self.error(column, f"{cell} has another decimal mark than the file's other numbers")
        if not values:
            raise self.error(column, f"needs a number, not {cell!r}")
        return values[0]

    def optional_number(self, column: str) -> float | None:
        return None if self.is_empty(column) else self.number(column)

    def integer(self, column: str) -> int:
        value = self.number(column)
        if not value.is_integer():
            raise self.error(column, f"needs a whole number, not {self.text(column)}")
        return int(value)

    def error(self, column: str, message: str) -> InputError:
        return InputError(message, self.where, f"column {column}")


@dataclass(frozen=True)
class Sheet:
    where: Location
    """The header."""
    columns: tuple[str, ...]
    """In the file's order, as `column_name` spells them."""
    rows: tuple[Row, ...]


def column_name(heading: str) -> str:
    """A heading in lower case, with an underscore for each run of spaces: `Survey CV` is `survey_cv`."""
    return "_".join(heading.lower().split())


def read_sheet(path: Path, required: Sequence[str]) -> Sheet:
    """The table in a CSV file. Its header is the first row that names all the `required` columns, in any order."""
    content = text.read_text(path)
    separator, header, body = _split_at_header(content, str(path), [column_name(name) for name in required])
    columns = [column_name(cell) for cell in header.cells]
    if repeated := [name for name in columns if name and columns.count(name) > 1]:
        raise InputError("appears twice in the header", header.where, f"column {repeated[0]}")
    marks = _decimal_marks([cell for line in body for cell in line.cells], separator)
    rows = []
    for line in body:
        if any(line.cells[len(columns) :]):
            cause = "; a number or a name with a comma in it needs quotes" if separator == "," else ""
            raise InputError(f"has more cells than the header's {len(columns)}{cause}", line.where)
        if line.cells != header.cells:  # Tables that were pasted one below another repeat the header.
            rows.append(Row(line.where, dict(zip(columns, line.cells, strict=False)), marks))
    return Sheet(header.where, tuple(name for name in columns if name), tuple(rows))


@dataclass(frozen=True)
class _Line:
    where: Location
    cells: list[str]


def _split_at_header(content: str, file: str, required: list[str]) -> tuple[str, _Line, list[_Line]]:
    """The separator, the header and the rows below it."""
    candidates = []
    for separator in _SEPARATORS:
        lines = list(_lines(content, file, separator))
        for position, line in enumerate(lines):
            named = {column_name(cell) for cell in line.cells}
            missing = [name for name in required if name not in named]
            candidates.append((missing, separator, lines, position))
            if not missing:
                break
    if not candidates:
        raise InputError(f"is empty; it needs the columns {', '.join(required)}", Location(file))
    missing, separator, lines, position = min(candidates, key=lambda candidate: len(candidate[0]))
    if missing:
        where = lines[position].where if len(missing) < len(required) else Location(file)
        raise InputError(f"is missing; the header must name {', '.join(required)}", where, f"column {missing[0]}")
    return separator, lines[position], lines[position + 1 :]


def _lines(content: str, file: str, separator: str) -> Iterator[_Line]:
    """The rows that hold something, and are not comments."""
    written = content.split("\n")
    reader = csv.reader(io.StringIO(content), delimiter=separator, skipinitialspace=True)
    first_line = 1
    try:
        for row in reader:
            cells = [cell.strip() for cell in row]
            if any(cells) and (not cells[0].startswith("#") or cells[0].lower() in _EMPTY):
                yield _Line(Location(file, first_line, written[first_line - 1]), cells)
            first_line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"cannot be read as CSV: {error}", Location(file, first_line)) from None


def _decimal_marks(cells: list[str], separator: str) -> str:
    """The mark that most of the numbers need; or, if none of them shows it, the marks that remain possible."""
    readings = [_marks_that_read(cell) for cell in cells]
    if "." in readings or "," in readings:
        return max(".,", key=readings.count)
    # Where the comma is the decimal mark, spreadsheets separate cells with semicolons. Elsewhere 1.234 is a decimal.
    has_commas = any(marks and "," in cell for cell, marks in zip(cells, readings, strict=True))
    return ".," if separator == ";" or has_commas else "."


def _marks_that_read(cell: str) -> str:
    return "".join(mark for mark in ".," if _number(cell, mark) is not None)


def _number(cell: str, decimal_mark: str) -> float | None:
    """The value of a cell, or None if it is not a number when read with this decimal mark."""
    digits = cell.removesuffix("%").rstrip()
    thousands = f"[{_OTHER_MARK[decimal_mark]} '\u2019]"
    if re.fullmatch(f"[-+]?[1-9][0-9]{{0,2}}({thousands}[0-9]{{3}})+([{decimal_mark}][0-9]*)?", digits):
        digits = re.sub(thousands, "", digits)
    if _OTHER_MARK[decimal_mark] in digits or not text.NUMBER.fullmatch(digits := digits.replace(",", ".")):
        return None
    value = float(digits) / (100 if cell.endswith("%") else 1)
    return value if math.isfinite(value) else None
