"""What a figure shows, as plain data. A NaN breaks a line or a band, and hides a dot."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from numpy.typing import ArrayLike

YEAR, SIZE = "Year", "Size"
INK, GREY, PALE = "#222222", "#8a8f98", "#c9cdd3"
PALETTE = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#6a3d9a", "#8c564b", "#999933", "#b2182b")
"""Colour-blind readers can tell the first six apart."""
BLUE, ORANGE = PALETTE[:2]
Z95 = 1.959964


def colour(number: int) -> str:
    return PALETTE[number % len(PALETTE)]


class Line(NamedTuple):
    """Where lines cross, the wider is on top."""

    x: ArrayLike
    y: ArrayLike
    colour: str
    label: str = ""
    width: float = 1.6
    style: str = "-"


class Band(NamedTuple):
    x: ArrayLike
    low: ArrayLike
    high: ArrayLike
    colour: str
    label: str = ""
    opacity: float = 0.18


class Dots(NamedTuple):
    x: ArrayLike
    y: ArrayLike
    colour: str
    label: str = ""
    area: ArrayLike = 14.0
    """The area in square points: one value for all the dots, or one for each."""
    marker: str = "o"
    opacity: float = 1.0


class Whiskers(NamedTuple):
    x: ArrayLike
    low: ArrayLike
    high: ArrayLike
    colour: str
    label: str = ""
    width: float = 0.8


class Rule(NamedTuple):
    """A line across the whole panel."""

    at: float
    colour: str = GREY
    label: str = ""
    style: str = "-"
    is_upright: bool = False


class Text(NamedTuple):
    """The label of a point. It is put beside the point, where it hides least."""

    x: float
    y: float
    text: str
    is_optional: bool = False
    """Whether it is left out if there is no room for it."""


Mark = Line | Band | Dots | Whiskers | Rule | Text


@dataclass
class Panel:
    title: str
    x_label: str
    """The panels of a chart that have the same label share the range of their x axes."""
    y_label: str
    marks: list[Mark] = field(default_factory=list)
    from_zero: bool = True
    y_range: tuple[float, float] | None = None
    y_names: dict[float, str] | None = None
    """Words in place of numbers along the y axis."""
    has_grid: bool = True
    has_key: bool = False
    """Whether its marks' labels go in a key of its own, and not in the chart's."""
    x_range: tuple[float, float] | None = None


@dataclass
class Chart:
    title: str
    caption: str
    panels: Sequence[Panel]
    columns: int = 3
    """The most panels that stand side by side."""
    height: float = 1.5
    """The height of each panel, in inches."""


def share_of_width(chart: Chart) -> float:
    """A panel on its own takes half the page, unless the chart asks for one column."""
    return 0.55 if len(chart.panels) == 1 < chart.columns else 1.0


def slug(text: str) -> str:
    """The text as the name of a file or an anchor. It is safe on any system, whatever the text holds."""
    return re.sub(r"[^a-z0-9]+", "-", text.lower())[:90].strip("-")
