"""The stream that reads a file, and keeps track of its rows so that a failure can be traced to its cause."""

import math
import re
from collections.abc import Sequence
from typing import Any

from gmacspy.config import Layout
from gmacspy.errors import Location, Note
from gmacspy.formats import limits
from gmacspy.formats.fields import NUMBER, Count, Field, FileName, Unexpected, Word, in_words
from gmacspy.formats.stream import BLANK, Mark, Stream
from gmacspy.formats.text import NUMBER as NUMBER_PATTERN
from gmacspy.formats.text import Words
from gmacspy.formats.trail import Finding, Row, StatedCount, Table, Trail

_ENDS_FILE_NAME = re.compile(r".*\.[A-Za-z]\w*[\"']?")
_COMMENT = "If this is a comment, start it with #"
_CAUSES = (
    (r"(?i)-?(na|n/a|nan|null|none|\.|-+|\?)", "Missing values are not allowed: give a number, or leave the row out"),
    (r"(?i)[-+]?inf(inity)?|[-+]?[0-9.]+e\+?[0-9]{3,}", "Numbers must be finite"),
    (r"[-+]?[1-9][0-9]{0,2},[0-9]{3}", "That is a thousands separator or a decimal comma: write 1234 or 1.234"),
    (r"[-+]?[1-9][0-9]{0,2}([,'\u2019_][0-9]{3})+(\.[0-9]*)?", "Leave out thousands separators"),
    (r"[-+]?[0-9]{1,3}(\.[0-9]{3}){2,}|[-+]?[0-9]{1,3}(\.[0-9]{3})+,[0-9]+", "Leave out thousands separators"),
    (r"[-+]?[0-9]*,[0-9]+([eE][-+]?[0-9]+)?", "That is a decimal comma: write a decimal point"),
    (r".*[0-9][,;]+[-+.]?[0-9].*", "Separate values by spaces or tabs, not by commas or semicolons"),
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

    def columns(self, title: str, fields: Sequence[Field]) -> None:
        self._title = title

    def value(self, field: Field, old: Any, *, alone: bool = False) -> Any:
        self._label = ""
        start = self.position
        value = self._field(field)
        self.where = self.words.where(start)
        self.note_place(field.key)
        return value

    def row(self, fields: Sequence[Field], old: Sequence[Any], label: str) -> list[Any]:
        self._label = label or self._title
        start = self.position
        width = sum(1 if field.size is None else field.size for field in fields)
        if width:
            self.trail.rows.append(Row(start, start + width, fields, self._label))
        values = [self._one(field) if field.size is None else self._field(field) for field in fields]
        self.where = self.words.where(start)
        return values

    def table(self, fields: Sequence[Field], count: int, old: Sequence[Any], title: str) -> list[dict[str, Any]]:
        self._title = title
        if isinstance(count, StatedCount):
            self.trail.tables.append(Table(count, self.position, len(self.trail.rows), fields, title))
        keys = [*(field.key for field in fields), "where"]
        return [dict(zip(keys, (*self.row(fields, BLANK, title), self.where), strict=True)) for _ in range(count)]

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
        if len(self.trail.warnings) < limits.PROBLEMS:
            message = f"{self._found(field)}; it is read as {in_words(instead)}"
            self.warn(message, self._name(field), self.words.where(self.position - 1))

    def _problem(self, field: Field, cause: str, *, steers: bool) -> None:
        position = self.position - 1
        message = f"{self._found(field)}. {cause}" if cause else self._found(field)
        if isinstance(field.kind, Count | Mark) or len(self.trail.problems) >= limits.PROBLEMS:
            raise self._stop(position, field, message)
        note = Note(message, self.words.where(position), self._name(field))
        self.trail.problems.append(Finding(position, note, steers))

    def _stop(self, position: int, field: Field, message: str) -> Exception:
        self.trail.stop = Finding(position, Note(message, self.words.where(position), self._name(field)), steers=True)
        return Stop()

    def _name(self, field: Field) -> str:
        return field.name if self._label in ("", field.doc) else f"{self._label}, {field.name}"
