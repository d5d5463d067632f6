"""The fields of the input files: what each is called, what it may hold, and how it is written."""

from collections.abc import Callable, Iterable, Mapping
from enum import IntEnum
from typing import Any, NamedTuple

from gmacspy.config import Years, limits
from gmacspy.config.rules.findings import in_words


class Unexpected(Exception):
    """A value that its field does not allow. Reading goes on with `instead`, so as to find other problems too."""

    def __init__(self, instead: Any, *, tolerated: bool = False):
        self.instead = instead
        self.tolerated = tolerated
        """The original runs with `instead`, so this is a warning."""


class Kind:
    """What a field may hold. This base class takes any finite number, and each subclass takes less."""

    expected = "a number"
    placeholder: Any = 1.0

    def decode(self, value: Any) -> Any:
        return value

    def encode(self, value: Any) -> str:
        return repr(float(value)).removesuffix(".0")


class Integer(Kind):
    def __init__(self, lowest: int = -limits.WHOLE_NUMBER, highest: int = limits.WHOLE_NUMBER):
        self.lowest, self.highest = lowest, highest
        self.placeholder = min(max(lowest, 1), highest)
        self.expected = "a whole number"
        if highest < limits.WHOLE_NUMBER:
            self.expected += f" from {lowest} to {highest}"
        elif lowest > -limits.WHOLE_NUMBER:
            self.expected += f", at least {lowest}"

    def decode(self, value: float) -> int:
        whole = int(value)
        if not self.lowest <= whole <= self.highest:
            raise Unexpected(self.placeholder)
        if whole != value:
            raise Unexpected(whole, tolerated=True)
        return whole

    def encode(self, value: int) -> str:
        return str(int(value))


class Count(Integer):
    """A number that says how many values follow. Reading cannot go on past a bad one."""

    def __init__(self, limit: int, lowest: int = 0):
        super().__init__(lowest, limit)


class Code(Kind):
    """One of a few integer codes. `other` is what the original takes an unknown code for, or None if it stops."""

    def __init__(self, meanings: Mapping[int, Any] | Iterable[IntEnum], other: Any = None):
        self.meanings = dict(meanings) if isinstance(meanings, Mapping) else {int(code): code for code in meanings}
        self.codes = {meaning: code for code, meaning in reversed(self.meanings.items())}
        self.other = other
        if other is not None:
            self.codes.setdefault(other, int(other))
        self.placeholder = next(iter(self.meanings.values()))
        self.legend = ", ".join(f"{code} {in_words(meaning)}" for code, meaning in sorted(self.meanings.items()))
        self.expected = f"one of {self.legend}"

    def decode(self, value: float) -> Any:
        meaning = self.meanings.get(value)  # type: ignore[call-overload]
        if meaning is not None:
            return meaning
        meaning = self.meanings.get(int(value), self.other)
        raise Unexpected(self.placeholder if meaning is None else meaning, tolerated=meaning is not None)

    def encode(self, value: Any) -> str:
        if value not in self.codes:
            raise Unexpected(value)
        return str(self.codes[value])


class Flag(Code):
    def __init__(self, other: bool | None = None):
        super().__init__({0: False, 1: True}, other)


class Word(Kind):
    expected = "a name without spaces"
    placeholder = "?"

    def encode(self, value: str) -> str:
        return value


class FileName(Word):
    """Unlike other names it may hold spaces."""

    expected = "a file name"


class Label(Word):
    """One of a few words, in any letter case. Where two differ only in case, the exact spelling decides."""

    def __init__(self, meanings: Mapping[str, Any]):
        self.meanings = {word.lower(): meaning for word, meaning in meanings.items()} | dict(meanings)
        self.placeholder = next(iter(meanings.values()))
        self.words = {meaning: word for word, meaning in reversed(list(meanings.items()))}
        self.expected = "one of " + ", ".join(meanings)

    def decode(self, value: str) -> Any:
        meaning = self.meanings.get(value, self.meanings.get(value.lower()))
        if meaning is None:
            raise Unexpected(self.placeholder)
        return meaning

    def encode(self, value: Any) -> str:
        return self.words[value]


NUMBER = Kind()
INTEGER = Integer()
WORD = Word()
FLAG = Flag(other=False)
"""A switch that the original takes as on if it is 1, and as off if it is anything else."""
STRICT_FLAG = Flag()


class Field(NamedTuple):
    key: str
    """The name of the attribute that holds the value. Messages use it too, with spaces for underscores."""
    kind: Kind
    doc: str = ""
    size: int | None = None
    """How many values it has, if it is a tuple."""
    pack: Callable[[list[Any]], Any] = tuple

    @property
    def name(self) -> str:
        words = self.key.replace("_", " ")
        return "number of " + words.removeprefix("n ") if words.startswith("n ") else words

    def times(self, size: int) -> "Field":
        return self._replace(size=size)


def width_of(fields: Iterable[Field]) -> int:
    return sum(1 if field.size is None else field.size for field in fields)


def up_to(codes: Iterable[IntEnum], last: int) -> Code:
    """The codes that a release knows."""
    return Code(code for code in codes if code <= last)


def years_field(key: str, doc: str = "") -> Field:
    return Field(key, INTEGER, doc, 2, Years._make)
