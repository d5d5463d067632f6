"""The kinds of word that TCSAM02's files have and GMACS's do not, and the steps that all its readers share."""

import re
from collections.abc import Iterable, Sequence
from enum import Enum
from typing import Any

from gmacspy.config import Maturity, Sex, Shell, limits
from gmacspy.errors import Location
from gmacspy.formats.fields import Count, Field, Integer, Label, Unexpected, Word, width_of
from gmacspy.formats.reader import Reader
from gmacspy.formats.stream import BLANK

_RANGE = re.compile(r"(-?[0-9]{1,5})(?::(-?[0-9]{1,5}))?")


def keywords(codes: Iterable[Enum]) -> Label:
    return Label({code.value: code for code in codes})


class Block(Word):
    """Whole numbers in ranges, as in [1965:1984;1987;2005:-1].

    A negative number counts outwards from an end of the model's own range: -1 is that end, and -2 is one beyond it.
    """

    expected = "a block without spaces, such as [1982:1990;1995]"
    placeholder: Any = ()

    def __init__(self, lowest: int, highest: int):
        self.lowest, self.highest = lowest, highest

    def decode(self, value: str) -> tuple[int, ...]:
        if not (value.startswith("[") and value.endswith("]")):
            raise Unexpected(())
        members: list[int] = []
        for part in value[1:-1].split(";"):
            if not (match := _RANGE.fullmatch(part)):
                raise Unexpected(())
            last = int(match[2] or match[1])
            last = last if last >= 0 else self.highest - 1 - last
            first = int(match[1]) if match[2] else last
            first = first if first >= 0 else self.lowest + 1 + first
            if not 0 <= last - first < limits.YEARS - len(members):
                raise Unexpected(())
            members += range(first, last + 1)
        return tuple(members)


BOOLEAN = Label({"TRUE": True, "FALSE": False})
SWITCH = Label({"ON": True, "OFF": False})
YEAR = Field("year", Integer(0, limits.LATEST_YEAR))
SEX = Field("sex", Label({"MALE": Sex.MALE, "FEMALE": Sex.FEMALE, "ALL_SEX": Sex.BOTH, "ALL": Sex.BOTH}))
MATURITY = Field(
    "maturity",
    Label(
        {"IMMATURE": Maturity.IMMATURE, "MATURE": Maturity.MATURE, "ALL_MATURITY": Maturity.BOTH, "ALL": Maturity.BOTH}
    ),
)
SHELL = Field(
    "shell", Label({"NEW_SHELL": Shell.NEW, "OLD_SHELL": Shell.OLD, "ALL_SHELL": Shell.BOTH, "ALL": Shell.BOTH})
)
GROUP = (SEX, MATURITY, SHELL)


def value(reader: Reader, field: Field) -> Any:
    return reader.value(field, BLANK)


def values(reader: Reader, *fields: Field) -> dict[str, Any]:
    return reader.values(fields, BLANK)


def count(reader: Reader, what: str, limit: int = limits.SERIES, lowest: int = 0) -> int:
    """The number of `what` that follow."""
    number: int = value(reader, Field(f"n_{what}", Count(limit, lowest)))
    return number


def keyword(reader: Reader, *words: str) -> str:
    """A word that must stand here. Any other shows that reading has lost its place, and so stops it."""
    return steering(reader, Field("keyword", _Keyword({word: word for word in words})))


def steering(reader: Reader, field: Field) -> Any:
    """A value that decides what follows it, so that reading cannot go on past a bad one."""
    problems = len(reader.trail.problems)
    found = value(reader, field)
    if len(reader.trail.problems) > problems:
        note = reader.trail.problems.pop().note
        raise reader.refuse(note.message, note.field, note.where)
    return found


def version(reader: Reader, kind: str, known: Sequence[str]) -> str:
    """The date that opens a file, and names its layout."""
    found: str = value(reader, Field("version", Word()))
    if found not in known:
        message = (
            f"gmacspy reads TCSAM02's {kind} files of version {' and '.join(known)}, but this one is {found[:40]!r}"
        )
        raise reader.refuse(message, "version")
    return found


def records(reader: Reader, fields: Sequence[Field], n_rows: int, title: str) -> list[dict[str, Any]]:
    return reader.table(fields, n_rows, BLANK, title)


def ahead(reader: Reader, fields: Sequence[Field]) -> str:
    """The word that will follow these fields, where it decides how long their row is."""
    position = reader.position + width_of(fields)
    return "".join(reader.words.words[position : position + 1])


def section(reader: Reader) -> dict[str, Any]:
    """The `where` and `places` of a part that has just been read. The next part starts with no places."""
    places, reader.places = reader.places, {}
    return {"where": next(iter(places.values()), Location(reader.words.name)), "places": places}


class _Keyword(Label):
    def __init__(self, meanings: dict[str, str]):
        super().__init__(meanings)
        self.expected = " or ".join(meanings)
