"""The stream that reads a file, and keeps track of its rows so that a failure can be traced to its cause."""

import math
import re
from collections.abc import Sequence
from typing import Any

from gmacspy.config import Layout, Matrix
from gmacspy.config.rules.findings import in_words
from gmacspy.errors import Location, Note
from gmacspy.formats import limits
from gmacspy.formats.fields import NUMBER, Code, Count, Field, FileName, Kind, Unexpected, Word, width_of
from gmacspy.formats.stream import BLANK, Mark, Stream
from gmacspy.formats.text import NUMBER as NUMBER_PATTERN
from gmacspy.formats.text import Words
from gmacspy.formats.trail import Finding, Row, StatedCount, Table, Trail

_ENDS_FILE_NAME = re.compile(r".*\.[A-Za-z]\w*[\"']?")
_COMMENT = "If this is a comment, start it with #"
_LETTER = "There is a letter inside the number. GMACS would read only the digits before it"
_SQUARED_UNIT = "(m|mm|cm|km|nm)[23]"
_CAUSES = (
    (r"(?i)-?(na|n/a|nan|null|none|\.|-+|\?)", "Missing values are not allowed: give a number, or leave the row out"),
    (r"(?i)[-+]?inf(inity)?|[-+]?[0-9.]+e\+?[0-9]{3,}", "Numbers must be finite"),
    (r"[-+]?[1-9][0-9]{0,2},[0-9]{3}", "That is a thousands separator or a decimal comma: write 1234 or 1.234"),
    (r"[-+]?[1-9][0-9]{0,2}([,'\u2019_][0-9]{3})+(\.[0-9]*)?", "Leave out thousands separators"),
    (r"[-+]?[0-9]{1,3}(\.[0-9]{3}){2,}|[-+]?[0-9]{1,3}(\.[0-9]{3})+,[0-9]+", "Leave out thousands separators"),
    (r"[-+]?[0-9]*,[0-9]+([eE][-+]?[0-9]+)?", "That is a decimal comma: write a decimal point"),
    (r".*[0-9][,;]+[-+.]?[0-9].*", "Separate values by spaces or tabs, not by commas or semicolons"),
    (rf"[-+]?[0-9.]*[0-9][0-9.]*(?!{_SQUARED_UNIT}$)[a-zA-Z]{{1,2}}[-+]?\.?[0-9].*", _LETTER),
    (r"[-+]?(?=.*[0-9])[0-9.]*[OoIl][0-9.OoIl]*", _LETTER),
    (r"[-+]?[0-9]*\.[0-9]*\.[0-9]+", "The number has two decimal points"),
    (r".*[0-9]%", "Write a share as a fraction, not as a percentage"),
)


class Stop(Exception):
    """Reading cannot go on. The reader's trail has the reason."""


class Reader(Stream):
    def __init__(self, words: Words, layout: Layout):
        super().__init__(layout)
        self.words = words
        self.position = 0
        self.trail = Trail(words)
        self._title = ""
        self._label = ""

    def is_at_end(self) -> bool:
        return self.position >= len(self.words)

    def columns(self, title: str, fields: Sequence[Field]) -> None:
        self._title = title

    def value(self, field: Field, old: Any, *, alone: bool = False) -> Any:
        self._label = ""
        start = self.position
        value = self._field(field)
        self.where = self.words.where(start)
        self.note_place(field.key)
        if field.size:  # The last year of a range often has a line of its own.
            self.places[f"{field.key}[-1]"] = self.words.where(self.position - 1)
        return value

    def row(self, fields: Sequence[Field], old: Sequence[Any], label: str) -> list[Any]:
        self._label = label or self._title
        start = self.position
        width = width_of(fields)
        if width:
            self.trail.rows.append(Row(start, start + width, fields, self._label))
        values = [self._one(field) if field.size is None else self._field(field) for field in fields]
        self.where = self.words.where(start)
        return values

    def table(self, fields: Sequence[Field], count: int, old: Sequence[Any], title: str) -> list[dict[str, Any]]:
        self._title = title
        self.trail.tables.append(Table(count, self.position, fields, title))
        keys = [*(field.key for field in fields), "where"]
        rows = self._sound_table(fields, count) or ((*self.row(fields, BLANK, title), self.where) for _ in range(count))
        return [dict(zip(keys, row, strict=True)) for row in rows]

    def matrix(self, field: Field, width: int, old: Sequence[Sequence[float]], labels: Sequence[Any]) -> Matrix:
        self.trail.tables.append(Table(len(labels), self.position, [field.times(width)], field.name))
        return super().matrix(field, width, old, [f"{field.name}, {label}" for label in labels])

    def _sound_table(self, fields: Sequence[Field], count: int) -> list[tuple] | None:
        """Reads a whole table by columns, which is much faster. Gives None unless each line is one faultless row."""
        words, start, width = self.words, self.position, width_of(fields)
        end = start + count * width
        numbers: list[Any] = words.numbers[start:end]
        lines = words.line_numbers[start:end:width]
        is_by_line = lines == words.line_numbers[start + width - 1 : end : width] and len(set(lines)) == count > 0
        if not is_by_line or None in numbers or not (words.starts_line(start) and words.starts_line(end)):
            return None
        columns, offset = [], 0
        for field in fields:
            if field.size is not None and field.kind is NUMBER:
                columns.append([field.pack(numbers[k : k + field.size]) for k in range(offset, len(numbers), width)])
            elif field.size is not None or isinstance(field.kind, Word):
                return None
            elif (column := _decoded(field.kind, numbers[offset::width])) is not None:
                columns.append(column)
            else:
                return None
            offset += field.size or 1
        self.position = end
        self.trail.rows += [Row(first, first + width, fields, self._title) for first in range(start, end, width)]
        places = [Location(words.name, line, words.lines[line - 1]) for line in lines]
        return list(zip(*columns, places, strict=True))

    def refuse(self, message: str, field: str, where: Location | None = None) -> Exception:
        self.trail.stop = Finding(self.position - 1, Note(message, where or self.where, field), steers=True)
        return Stop()

    def reject(self, message: str, field: str, where: Location | None = None) -> None:
        if len(self.trail.problems) >= limits.PROBLEMS:
            raise self.refuse(message, field, where)
        self.trail.problems.append(Finding(self.position - 1, Note(message, where or self.where, field), steers=False))

    def warn(self, message: str, field: str, where: Location | None = None) -> None:
        self.trail.warnings.append(Note(message, where or self.where, field))

    def _field(self, field: Field) -> Any:
        if field.size is None:
            return self._one(field)
        if field.kind is NUMBER:
            numbers = self.words.numbers[self.position : self.position + field.size]
            if len(numbers) == field.size and None not in numbers:
                self.position += field.size
                return field.pack(numbers)
        return field.pack([self._one(field) for _ in range(field.size)])

    def _one(self, field: Field) -> Any:
        kind, position = field.kind, self.position
        if position >= len(self.words.words):
            raise self._stop(position, field, f"expected {kind.expected}, but the file ends here")
        self.position += 1
        found: Any = self.words.numbers[position]
        if found is None or isinstance(kind, Word):
            found = self._word(kind) if isinstance(kind, Word) else self._damaged_number(field)
            if found is None:
                return kind.placeholder
        try:
            value = kind.decode(found)
        except Unexpected as unexpected:
            value = unexpected.instead
            if unexpected.tolerated:
                self._tolerate(field, value)
            else:
                self._problem(field, "", steers=True)
        return StatedCount(value, position) if isinstance(kind, Count) else value

    def _word(self, kind: Word) -> str:
        start = self.position - 1
        if not isinstance(kind, FileName):
            return self.words.words[start]
        line = range(start, self.words.line_end(start))
        self.position = 1 + next((end for end in line if _ENDS_FILE_NAME.fullmatch(self.words.words[end])), start)
        return " ".join(self.words.words[start : self.position]).strip("\"'")

    def _damaged_number(self, field: Field) -> float | None:
        word = self.words.words[self.position - 1]
        cause = next((cause for pattern, cause in _CAUSES if len(word) < 1000 and re.fullmatch(pattern, word)), "")
        head = NUMBER_PATTERN.match(word)
        if not cause and head and math.isfinite(number := float(head[0])):
            self._tolerate(field, head[0])  # ADMB reads as much of a word as makes a number.
            return number
        if not cause and word[0].isalpha():
            cause = _COMMENT
        self._problem(field, cause, steers=field.kind is not NUMBER or cause is _COMMENT)
        return None

    def _found(self, field: Field) -> str:
        word = self.words.words[self.position - 1]
        return f"expected {field.kind.expected}, found {word[:40]!r}"

    def _tolerate(self, field: Field, instead: Any) -> None:
        self.trail.has_tolerated = True
        if len(self.trail.warnings) >= limits.PROBLEMS and self.trail.is_out_of_step(self.position - 1):
            self._problem(field, "", steers=True)
        if len(self.trail.warnings) < limits.PROBLEMS:
            message = f"{self._found(field)}; it is read as {in_words(instead)}"
            self.warn(message, self._name(field), self.words.where(self.position - 1))
            if isinstance(field.kind, Code):
                self.trail.unknown_codes.append(Finding(self.position - 1, self.trail.warnings[-1], steers=True))

    def _problem(self, field: Field, cause: str, *, steers: bool) -> None:
        position = self.position - 1
        message = f"{self._found(field)}. {cause}" if cause else self._found(field)
        is_lost = isinstance(field.kind, Count | Mark) or (steers and self.trail.is_out_of_step(position))
        if is_lost or len(self.trail.problems) >= limits.PROBLEMS:
            raise self._stop(position, field, message)
        note = Note(message, self.words.where(position), self._name(field))
        self.trail.problems.append(Finding(position, note, steers))

    def _stop(self, position: int, field: Field, message: str) -> Exception:
        self.trail.stop = Finding(position, Note(message, self.words.where(position), self._name(field)), steers=True)
        return Stop()

    def _name(self, field: Field) -> str:
        if field.name in self._label.split(", "):
            return self._label
        return field.name if self._label in ("", field.doc) else f"{self._label}, {field.name}"


class LineReader(Reader):
    """Takes a line with one value too few or too many as a damaged row, and goes on with the next line."""

    def row(self, fields: Sequence[Field], old: Sequence[Any], label: str) -> list[Any]:
        start, words, width = self.position, self.words, width_of(fields)
        is_on_own_line = width > 1 and start < len(words) and words.starts_line(start)
        if not is_on_own_line or abs(words.line_end(start) - start - width) != 1:
            return super().row(fields, old, label)
        damage = self.trail.wrong_width(Row(start, start + width, fields, label or self._title))
        self.trail.problems.append(damage)
        if len(self.trail.problems) > limits.PROBLEMS:
            raise self.refuse(damage.note.message, damage.note.field, damage.note.where)
        self.position, self.where = words.line_end(start), words.where(start)
        blanks = [_neutral(field.kind) for field in fields]
        return [b if f.size is None else f.pack([b] * f.size) for f, b in zip(fields, blanks, strict=True)]


def _decoded(kind: Kind, numbers: list[float]) -> list[Any] | None:
    try:
        meanings = {number: kind.decode(number) for number in set(numbers)} if kind is not NUMBER else None
    except Unexpected:
        return None
    return numbers if meanings is None else [meanings[number] for number in numbers]


def _neutral(kind: Kind) -> Any:
    """A stand-in for a value of a damaged row: 0 where that is allowed, since 0 calls for no further rows."""
    try:
        return kind.placeholder if isinstance(kind, Word) else kind.decode(0.0)
    except Unexpected:
        return kind.placeholder
