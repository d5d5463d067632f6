"""What the axes of a panel span, and their ticks."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from gmacspy.arrays import Floats
from gmacspy.output.html.charts import YEAR, Band, Dots, Line, Panel, Rule, Whiskers
from gmacspy.output.html.drawing.canvas import Box

Span = tuple[float, float]
_WIDEST_INTERVAL = 2.5
"""An interval is cut off at this multiple of the highest estimate, so that one vague year does not flatten the rest."""
_FARTHEST = 1e3
"""Points are held within this many inches of the page, since renderers overflow on vast coordinates."""


class Scales(NamedTuple):
    """The ranges of a panel's axes, and the box on the page that they fill."""

    x: Span
    y: Span
    box: Box

    def place(self, x: ArrayLike, y: ArrayLike) -> Floats:
        """The places on the page (n, 2) of these values; NaN for those that are not finite."""
        across = self.box.left + (finite(x) - self.x[0]) * (self.box.right - self.box.left) / (self.x[1] - self.x[0])
        up = self.box.bottom + (finite(y) - self.y[0]) * (self.box.top - self.box.bottom) / (self.y[1] - self.y[0])
        return np.clip(np.column_stack(np.broadcast_arrays(across, up)), -_FARTHEST, _FARTHEST)


def finite(values: ArrayLike) -> Floats:
    numbers = np.asarray(values, float).ravel()
    return np.where(np.abs(numbers) < 1e100, numbers, np.nan)


def x_spans(panels: Sequence[Panel]) -> list[Span]:
    """Panels that have the same label share one range, unless they give their own."""
    shared = {
        label: _around((x for panel in panels if panel.x_label == label for x in _x_values(panel)), 0.03)
        for label in {panel.x_label for panel in panels}
    }
    return [_widened(*panel.x_range) if panel.x_range else shared[panel.x_label] for panel in panels]


def y_span(panel: Panel) -> Span:
    """An axis that starts at zero shows every estimate, and the intervals unless they are very wide."""
    if panel.y_range:
        return _widened(*panel.y_range)
    estimates = [mark.y for mark in panel.marks if isinstance(mark, Line | Dots)]
    estimates += [mark.at for mark in panel.marks if isinstance(mark, Rule) and not mark.is_upright]
    intervals = [end for mark in panel.marks if isinstance(mark, Band | Whiskers) for end in (mark.low, mark.high)]
    if not panel.from_zero:
        return _around([*estimates, *intervals], 0.05)
    highest, highest_interval = (float(_known(values).max(initial=0.0)) for values in (estimates, intervals))
    return 0.0, 1.06 * max(highest, min(highest_interval, _WIDEST_INTERVAL * highest or highest_interval)) or 1.0


def _x_values(panel: Panel) -> Iterator[ArrayLike]:
    for mark in panel.marks:
        if isinstance(mark, Line | Band | Dots | Whiskers):
            yield mark.x
        elif isinstance(mark, Rule) and mark.is_upright:
            yield mark.at


def _known(parts: Iterable[ArrayLike]) -> Floats:
    values = np.concatenate([[], *map(finite, parts)])
    return np.asarray(values[~np.isnan(values)])


def _around(parts: Iterable[ArrayLike], margin: float) -> Span:
    """The range of the values, with that share of it added at each end."""
    values = _known(parts)
    low, high = (float(values.min()), float(values.max())) if values.size else (0.0, 1.0)
    return _widened(low - margin * (high - low), high + margin * (high - low))


def _widened(low: float, high: float) -> Span:
    """A range that can be drawn, even if its ends are the same or are not numbers."""
    if not np.isfinite([low, high]).all():
        return 0.0, 1.0
    if abs(high - low) > 1e-9 * abs(high):
        return low, high
    room = max(1.0, 1e-3 * abs(high))
    return low - room, high + room


def x_ticks(panel: Panel, span: Span, inches: float) -> dict[float, str]:
    is_year = panel.x_label.lower().endswith(YEAR.lower())
    locator = MaxNLocator(max(min(int(inches / 0.42), 10), 1), steps=[1, 2, 5, 10], integer=is_year)
    return {value: f"{value:g}" if is_year else _tick_text(value, span) for value in _ticks(locator, span)}


def y_ticks(panel: Panel, span: Span) -> dict[float, str]:
    if panel.y_names is not None:
        return {value: name for value, name in panel.y_names.items() if min(span) <= value <= max(span)}
    return {value: _tick_text(value, span) for value in _ticks(MaxNLocator(5, steps=[1, 2, 2.5, 5, 10]), span)}


def _ticks(locator: MaxNLocator, span: Span) -> list[float]:
    low, high = sorted(span)
    slack = 1e-9 * (high - low)
    return [float(value) for value in locator.tick_values(low, high) if low - slack <= value <= high + slack]


def _tick_text(value: float, span: Span) -> str:
    """Text that is short enough for the margin: M stands for million and B for billion."""
    largest = max(map(abs, span))
    if abs(value) < 1e-12 * largest:
        return "0"
    if not 0.003 < largest < 1e12:
        return f"{value:.1e}".replace(".0e", "e").replace("e-0", "e-").replace("-", "\N{MINUS SIGN}")
    size, letter = (1e9, "B") if largest >= 1e9 else (1e6, "M") if largest >= 1e6 else (1, "")
    return f"{value / size:,g}{letter}".replace("-", "\N{MINUS SIGN}")
