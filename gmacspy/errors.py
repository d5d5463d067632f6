"""The three kinds of message: errors that stop a run, doubts about its advice, and warnings, which are notes."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

_LONGEST_QUOTE = 160


class Location(NamedTuple):
    """A place in an input file."""

    file: str
    line: int = 0
    """Counted from 1; 0 stands for the file as a whole."""
    text: str = ""
    """The line as the user wrote it."""

    def __str__(self) -> str:
        return f"{self.file}, line {self.line}" if self.line else self.file


class Note(NamedTuple):
    """One finding about the input. `str` gives the place, the field, the message and then the line itself."""

    message: str
    where: Location | None = None
    field: str = ""

    def __str__(self) -> str:
        head = ": ".join(str(part) for part in (self.where, self.field, self.message) if part)
        quote = " ".join(self.where.text.split()) if self.where else ""
        if len(quote) > _LONGEST_QUOTE:
            quote = quote[:_LONGEST_QUOTE] + " ..."
        quote = "".join(character if character.isprintable() else "?" for character in quote)
        return f"{head}\n    {quote}" if quote else head


class Doubt(NamedTuple):
    """A reason to think that the advice may be wrong. `str` gives the place, what was seen and then the remedy."""

    kind: str
    """A short name that a script can test for."""
    message: str
    """What was seen, and how far the OFL could move where that is known, in whole sentences."""
    remedy: str
    """What to type or change next."""
    where: Location | None = None

    def __str__(self) -> str:
        return str(Note(f"{self.message} {self.remedy}".strip(), self.where))


def first_few(items: Sequence[str], most: int, separator: str = ", ") -> str:
    """A list for a message, such as "a, b and 3 more"."""
    rest = f" and {len(items) - most} more" if len(items) > most else ""
    return separator.join(items[:most]) + rest


class InputError(ValueError):
    """Input that cannot be used. `problems` holds every finding, the first of which gives `where` and `field`."""

    exit_status = 2

    def __init__(self, message: str, where: Location | None = None, field: str = "", others: Iterable[Note] = ()):
        others = tuple(others)
        super().__init__(message, where, field, others)
        self.message, self.where, self.field = message, where, field
        self.problems = (Note(message, where, field), *others)

    @classmethod
    def of(cls, problems: Iterable[Note]) -> "InputError":
        first, *others = problems
        return cls(*first, others)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))
