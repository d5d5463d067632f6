"""The marks that stand in an outline where the config has a position, a year, or a value that is not taken as it is."""

from dataclasses import dataclass, field, fields, is_dataclass, replace
from enum import Enum, auto
from typing import Any

from gmacspy.config import Years

Path = tuple[Any, ...]
"""The names of fields and the keys that lead from the top of an outline to one of its parts."""


class Blank(Enum):
    UNUSED = auto()
    """The meaning of a value that no equation uses."""
    UNKNOWN = auto()
    """The meaning of a value that the files do not give, and which may be anything."""
    ABSENT = auto()
    """What one outline has where only the other has a row, a series or a fleet."""


@dataclass(frozen=True)
class Meant:
    """A value that is compared as a whole by its `meaning`, and rebuilt as it was `written`."""

    written: Any = field(compare=False)
    meaning: Any
    search: Any = None
    """What only steers the search for the optimum, such as a starting value or a phase."""


@dataclass(frozen=True)
class Reference:
    """A fleet or a series, by the name that it has in both assessments."""

    among: str
    """The field of the outline that holds it, such as "fleets"."""
    name: str


@dataclass(frozen=True)
class Year:
    """A calendar year, which may have to move when the model's first or last year does."""

    year: int
    model: Years | None
    """The years of the model that it was written for; None once it is known to stay where it is."""
    is_end: bool
    slides: bool = False
    """Whether it can keep its distance from the last year, as the start of "the last five years" does."""


@dataclass(frozen=True)
class Blocks:
    """The years of a block group, in place of its number."""

    blocks: tuple[Any, ...]


@dataclass(frozen=True)
class Treatment:
    """The terms of a treatment of environmental series, in place of its number."""

    terms: tuple[Any, ...]


@dataclass(frozen=True)
class Order:
    """Two orders differ only if both matter, and the names that they share come in another order."""

    names: tuple[str, ...]
    matters: bool = True


class Named(dict[str, Any]):
    """A tuple whose items have names, such as the sexes. Two are compared item by item only if the names agree."""


class Keyed(dict[Any, Any]):
    """Rows, series or fleets, which can come and go one at a time."""


class Yearly(Keyed):
    """The rows of a table by year. A year that has no row takes that of the nearest."""

    def over(self, years: range) -> tuple[Any, ...]:
        return tuple(self[year if year in self else min(self, key=lambda own: abs(own - year))] for year in years)


def marked(part: Any, **changes: Any) -> Any:
    """A copy of a dataclass or a named tuple in which some fields hold marks, whatever types they declare."""
    return part._replace(**changes) if isinstance(part, tuple) else replace(part, **changes)  # type: ignore[attr-defined]


def used_if(is_used: object, value: Any) -> Any:
    """The value, which is marked as unused unless the condition holds.

    The condition must rest on other values that are compared, and never on this one.
    """
    return value if is_used else Meant(value, Blank.UNUSED)


def parts_of(value: Any) -> dict[str, Any] | None:
    """Every field that counts in comparisons, if the value is a dataclass or a named tuple."""
    if is_dataclass(value):
        return {each.name: getattr(value, each.name) for each in fields(value) if each.compare}
    return value._asdict() if hasattr(value, "_asdict") else None
