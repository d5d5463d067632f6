"""Turning a file's bytes into words and numbers, whatever editor or spreadsheet saved it."""

import codecs
import math
import re
from collections import Counter
from itertools import islice
from pathlib import Path

from gmacspy.errors import InputError, Location
from gmacspy.formats import limits

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_INVISIBLE = re.compile("[\ufeff\u200b-\u200f\u202a-\u202e\u2060\u00ad\x1a]")
_WIDE_SPACE = re.compile("[\u00a0\u2000-\u200a\u202f\u205f\u3000]")
_TYPOGRAPHIC_MINUS = re.compile("(?<![^\\seE])[\u2010-\u2015\u2212\ufe63\uff0d](?=[0-9.])")
_LINE_END = re.compile(r"\r+\n|\r")
_ONLY_NUMBERS = re.compile(r"[-+.0-9eE \t]*")
NUMBER = re.compile(r"[-+]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?")


def _as_windows_1252(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


# Byte by byte, because a file that has passed through several editors can hold both encodings.
codecs.register_error("gmacspy.windows_1252", _as_windows_1252)


def read_bytes(path: Path) -> bytes:
    """An input file's content, or an InputError that says why not."""
    where = Location(str(path))
    try:
        if path.exists() and not path.is_file():
            raise InputError("is not a file", where)
        with path.open("rb") as file:
            content = file.read(limits.FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}", where) from None
    if len(content) > limits.FILE_BYTES:
        raise InputError(f"is larger than the limit of {limits.FILE_BYTES // 10**6} MB", where)
    return content


def decode(content: bytes, name: str) -> str:
    """Text with \\n line ends, plain spaces and plain minus signs, from UTF-8, UTF-16, UTF-32 or Windows-1252."""
    text = _LINE_END.sub("\n", _characters(content).rstrip("\0"))
    if "\0" in text[:100] or content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"{\\rtf")):
        raise InputError("is not plain text; if it is a spreadsheet or a document, save it as text", Location(name))
    if "\0" in text:
        where = Location(name, text.count("\n", 0, text.index("\0")) + 1)
        raise InputError("is not plain text: it has a zero byte here, so it may be damaged", where)
    if not text.isascii() or "\x1a" in text:
        text = _TYPOGRAPHIC_MINUS.sub("-", _WIDE_SPACE.sub(" ", _INVISIBLE.sub("", text)))
    return text


def read_text(path: Path) -> str:
    return decode(read_bytes(path), str(path))


def _characters(content: bytes) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return content.decode(encoding, "replace")
    # UTF-16 without a mark shows as a zero in every other byte.
    for zeros, others, encoding in ((1, 0, "utf-16-le"), (0, 1, "utf-16-be")):
        if content[zeros::2].count(0) - content[others::2].count(0) > 0.25 * len(content):
            return content.decode(encoding, "replace")
    return content.decode("utf-8", "gmacspy.windows_1252")


class Words:
    """A file without its comments, as a sequence of words. `words`, `numbers` and `line_numbers` run in parallel."""

    def __init__(self, text: str, name: str):
        _refuse_too_long(text, name)
        self.name = name
        self.lines = text.split("\n")
        self.words: list[str] = []
        self.numbers: list[float | None] = []
        """None unless the whole word is a finite number."""
        self.line_numbers: list[int] = []
        self.line_spans: dict[int, int] = {}
        """For the position of each line's first word, the position after its last."""
        for line_number, line in enumerate(self.lines, 1):
            words, numbers = _split(line) if line else ([], [])
            self.line_spans[len(self.words)] = len(self.words) + len(words)
            self.words += words
            self.numbers += numbers
            self.line_numbers += [line_number] * len(words)

    def __len__(self) -> int:
        return len(self.words)

    def __bool__(self) -> bool:
        return True

    def where(self, position: int) -> Location:
        """The place of a word. A position past the end of the file gives the place of the last word."""
        if not self.words:
            return Location(self.name)
        line = self.line_numbers[min(position, len(self) - 1)]
        return Location(self.name, line, self.lines[line - 1])

    def glued_comments(self) -> list[Location]:
        """The lines on which numbers were read after a `#` that touches the number before it."""
        counts = Counter(self.line_numbers)
        lines = ((k, self.lines[k - 1]) for k in counts if re.search("[0-9]#", self.lines[k - 1]))
        return [Location(self.name, k, line) for k, line in lines if counts[k] > len(line.partition("#")[0].split())]

    def starts_line(self, position: int) -> bool:
        return not 0 < position < len(self) or self.line_numbers[position - 1] != self.line_numbers[position]

    def line_end(self, position: int) -> int:
        """The position after the last word on this word's line."""
        return self.line_spans.get(self.line_start(position), position + 1)

    def line_start(self, position: int) -> int:
        while not self.starts_line(position):
            position -= 1
        return position


def _refuse_too_long(text: str, name: str) -> None:
    """This comes before the text is split into words, since the words take many times the memory of the text."""
    if text.count("\n") > limits.LINES:
        raise InputError(f"has more lines than the limit of {limits.LINES}", Location(name))
    if len(text) > 2 * limits.WORDS and next(islice(re.finditer(r"\S+", text), limits.WORDS, None), None):
        raise InputError(f"has more words and numbers than the limit of {limits.WORDS}", Location(name))


def _split(line: str) -> tuple[list[str], list[float | None]]:
    head, mark, _ = line.partition("#")
    if _ONLY_NUMBERS.fullmatch(head) and not (mark and head[-1:].strip()):
        words = head.split()
        try:
            numbers = list(map(float, words))
            if math.isfinite(sum(numbers)):
                return words, [*numbers]
        except ValueError:
            pass
    words = _before_comment(line.split())
    return words, [_number(word) for word in words]


def _before_comment(words: list[str]) -> list[str]:
    for position, word in enumerate(words):
        if word.startswith(("#", '"#')):  # Excel quotes a comment that holds a comma.
            return words[:position]
        head, mark, _ = word.partition("#")
        if mark and NUMBER.fullmatch(head):
            # ADMB sees no comment in `1#note` and reads on, so if only numbers follow they count, as they do there.
            following = " ".join(words[position + 1 :]).partition("#")[0].split()
            return [*words[:position], head, *(following if all(map(NUMBER.fullmatch, following)) else ())]
    return words


def _number(word: str) -> float | None:
    return float(word) if NUMBER.fullmatch(word) and math.isfinite(float(word)) else None
