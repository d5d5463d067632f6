"""The parts of a page, and numbers as a page shows them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from gmacspy.output.html.charts import Chart

MISSING = "\N{EN DASH}"


class Table(NamedTuple):
    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    """The first cell names the row."""
    note: str = ""
    sums: frozenset[int] = frozenset()
    """The positions of the rows that add up the rows below them."""
    is_folded: bool = False
    """Whether the table is hidden until its title is clicked."""


@dataclass
class Section:
    title: str
    parts: Sequence[Chart | Table | str]
    """What the section shows, in order. A string is a paragraph."""
    flags: Sequence[str] = ()
    """Reasons to doubt what the section shows."""


def number(value: float, digits: int = 4) -> str:
    """The value to that many significant digits, or to all the digits of its whole part if there are more."""
    if not math.isfinite(value):
        return MISSING
    if value and not 1e-4 <= abs(value) < 1e12:
        return _signed(f"{value:.{min(digits, 3) - 1}e}")
    return fixed(value, max(0, digits - 1 - math.floor(math.log10(abs(value)))) if value else 0)


def fixed(value: float, decimals: int = 2) -> str:
    return _signed(f"{value:z,.{decimals}f}") if math.isfinite(value) else MISSING


def percent(share: float, decimals: int = 0) -> str:
    return _signed(f"{share:z.{decimals}%}") if math.isfinite(share) else MISSING


def _signed(text: str) -> str:
    return text.replace("-", "\N{MINUS SIGN}")
