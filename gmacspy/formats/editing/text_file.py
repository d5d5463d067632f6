"""Changing the words of a text file, and adding rows to it, while its comments, spacing and encoding stay."""

import re
from collections import defaultdict
from collections.abc import Mapping
from typing import NamedTuple

from gmacspy.errors import InputError
from gmacspy.formats.text import Words, decode

_LINE_END = re.compile(r"(\r*\n|\r)")
_WIDE_ENCODINGS = ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be")
_DECIMALS = re.compile(r"[-+]?[0-9]*\.([0-9]+)")


class NewRow(NamedTuple):
    """A row that is written like one that the file has."""

    model: range
    """The positions of the words of that row."""
    words: Mapping[int, str]
    """The words in which the new row differs, by their positions in the model."""
    label: str = ""
    """Its comment, if the model has one."""


class TextFile:
    """A file and the changes to it. Positions count the words of the file as it was, without its comments."""

    def __init__(self, content: bytes, name: str) -> None:
        self.words = Words(decode(content, name), name)
        self._encoding = _encoding(content)
        self._errors = "surrogateescape" if self._encoding == "utf-8" else "surrogatepass"
        pieces = _LINE_END.split(content.decode(self._encoding, self._errors))
        self._lines, self._line_ends = pieces[::2], [*pieces[1::2], ""]
        self._replaced: dict[int, str] = {}
        self._after: dict[int, list[NewRow]] = defaultdict(list)
        self._before: dict[int, list[NewRow]] = defaultdict(list)

    def replace(self, position: int, word: str) -> None:
        self._replaced[position] = word

    def add_after(self, position: int, row: NewRow) -> None:
        self._after[position].append(row)

    def add_before(self, position: int, row: NewRow) -> None:
        self._before[position].append(row)

    def spelling(self, position: int, number: float) -> str:
        """The number with as many decimals as that word has, unless it needs more."""
        if number == self.words.numbers[position]:
            return self.words.words[position]
        decimals = _DECIMALS.fullmatch(self.words.words[position])
        alike = f"{number:.{len(decimals[1]) if decimals else 0}f}"
        return alike if float(alike) == number else repr(float(number))

    def content(self) -> bytes:
        """The file with all the changes."""
        words, replaced = self.words, dict(self._replaced)
        above: dict[int, list[str]] = defaultdict(list)
        below: dict[int, list[str]] = defaultdict(list)
        for position, rows in self._before.items():
            if words.starts_line(position):
                above[words.line_numbers[position]] += [line for row in rows for line in self._lines_of(row)]
            else:
                replaced[position] = " ".join([*map(self._inline, rows), replaced.get(position, words.words[position])])
        for position, rows in self._after.items():
            if words.starts_line(position + 1):
                below[words.line_numbers[position]] += [line for row in rows for line in self._lines_of(row)]
            else:
                replaced[position] = " ".join([replaced.get(position, words.words[position]), *map(self._inline, rows)])

        lines = list(self._lines)
        for first in {words.line_start(position) for position in replaced}:
            lines[words.line_numbers[first] - 1] = "".join(self._edited_line(first, replaced))
        text, usual_end = [], self._line_ends[0] or "\n"
        for number, (line, end) in enumerate(zip(lines, self._line_ends, strict=True), 1):
            text.append((end or usual_end).join([*above.get(number, ()), line, *below.get(number, ())]) + end)
        return "".join(text).encode(self._encoding, self._errors)

    def _inline(self, row: NewRow) -> str:
        return " ".join(row.words.get(position, self.words.words[position]) for position in row.model)

    def _lines_of(self, row: NewRow) -> list[str]:
        """The model's comment is not copied, since it speaks of the model's year."""
        words, model = self.words, row.model
        if not (words.starts_line(model.start) and words.starts_line(model.stop)):
            return [self._inline(row)]
        lines = []
        for first in filter(words.starts_line, model):
            values, rest = self._edited_line(first, row.words)
            gap = rest[: len(rest) - len(rest.lstrip(" \t"))] or " "
            lines.append(f"{values}{gap}# {row.label}" if row.label and "#" in rest else values)
        return lines

    def _edited_line(self, first: int, replaced: Mapping[int, str]) -> tuple[str, str]:
        """The line that starts with that word, in two parts: up to the end of its last word, and what follows."""
        words = self.words
        line, edited, end = self._lines[words.line_numbers[first] - 1], "", 0
        for position in range(first, words.line_end(first)):
            word = words.words[position]
            unsigned = word.removeprefix("-")  # The file's sign may be a typographic one.
            start = line.find(unsigned, end)
            if start < 0 and position in replaced:
                message = f"{word} cannot be changed in place, as it holds a special character; type it afresh"
                raise InputError(message, words.where(position))
            if start < 0:
                continue
            gap = line[end : start - (len(word) - len(unsigned))]
            old, end = line[end + len(gap) : start + len(unsigned)], start + len(unsigned)
            new = replaced.get(position, old)
            edited += _realigned(gap, len(old) - len(new), is_first=position == first) + new
        return edited, line[end:]


def _realigned(gap: str, shorter_by: int, is_first: bool) -> str:
    """The spaces before a word of another length. Where spaces line up the columns, its end stays in place."""
    if not gap.endswith("  ") or gap.strip(" "):
        return gap
    return " " * max(len(gap) + shorter_by, 0 if is_first else 1)


def _encoding(content: bytes) -> str:
    """An encoding in which decoding and encoding restore the bytes. With escapes, UTF-8 does so for Windows-1252."""
    if b"\0" not in content.rstrip(b"\0"):
        return "utf-8"
    return max(_WIDE_ENCODINGS, key=lambda name: sum(map(str.isdigit, content.decode(name, "ignore"))))
