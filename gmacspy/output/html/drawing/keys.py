"""The keys that say what each line, band and dot stands for."""

import math
from collections.abc import Iterable

import numpy as np

from gmacspy.arrays import Floats
from gmacspy.output.html.charts import PALE, Band, Chart, Dots, Line, Mark, Panel, Rule, Whiskers
from gmacspy.output.html.drawing import lettering
from gmacspy.output.html.drawing.canvas import Box, Canvas, Layer

Entries = dict[str, Mark]
"""A mark to show for each label."""
_CHART_SIZE, _PANEL_SIZE = 9.0, 7.5
_SAMPLE, _PANEL_SAMPLE, _BEFORE_TEXT, _BETWEEN_ENTRIES = 0.25, 0.14, 0.08, 0.25
_PANEL_ROW, _PADDING = 0.135, 0.04


def _entries(panels: Iterable[Panel]) -> Entries:
    return {label: mark for panel in panels for mark in panel.marks if (label := getattr(mark, "label", ""))}


def _entry_width(label: str) -> float:
    return _SAMPLE + _BEFORE_TEXT + lettering.width(label, _CHART_SIZE) + _BETWEEN_ENTRIES


def chart_key_rows(chart: Chart, page_width: float) -> list[Entries]:
    """The key above the chart: one row if that fits, and otherwise as many even columns as do."""
    entries = list(_entries(panel for panel in chart.panels if not panel.has_key).items())
    widths = [_entry_width(label) for label, _ in entries]
    if sum(widths) <= page_width:
        return [dict(entries)] if entries else []
    n_rows = math.ceil(len(entries) / max(1, int(page_width / max(widths))))
    columns = math.ceil(len(entries) / n_rows)
    return [dict(entries[first : first + columns]) for first in range(0, len(entries), columns)]


def draw_chart_key(canvas: Canvas, chart: Chart, page_width: float, top: float, row_height: float) -> None:
    rows = chart_key_rows(chart, page_width)
    if not rows:
        return
    widths = np.zeros(len(rows[0]))
    for row in rows:
        widths[: len(row)] = np.maximum(widths[: len(row)], [_entry_width(label) for label in row])
    starts = max((page_width - widths.sum() + _BETWEEN_ENTRIES) / 2, 0.0) + np.cumsum(widths) - widths
    for number, row in enumerate(rows):
        for x, (label, mark) in zip(starts, row.items(), strict=False):
            _entry(canvas, x, top - 0.04 - (number + 0.5) * row_height, label, mark, _SAMPLE, _CHART_SIZE)


def draw_panel_key(canvas: Canvas, panel: Panel, box: Box, ink: Floats) -> Box | None:
    """Draw a panel's own key at the edge where it hides the fewest of the points `ink` (n, 2). Returns its box."""
    entries = _entries([panel])
    if not entries:
        return None
    width = _PANEL_SAMPLE + _BEFORE_TEXT + max(lettering.width(label, _PANEL_SIZE) for label in entries) + 2 * _PADDING
    height = _PANEL_ROW * len(entries) + 2 * _PADDING
    lefts = box.right - width, box.left + _PADDING, (box.left + box.right - width) / 2
    bottoms = box.top - height, box.bottom + _PADDING, (box.top + box.bottom - height) / 2
    places = [Box(left, bottom, left + width, bottom + height) for left in lefts for bottom in bottoms]
    place = min(places, key=lambda place: int(place.holds(ink).sum()))
    canvas.areas([place.corners], "white", 0.8, Layer.KEY_GROUND)
    if any(isinstance(mark, Dots) for mark in entries.values()):  # Without a frame, its dots would pass for data.
        canvas.line(place.corners[[0, 1, 2, 3, 0]], PALE, 0.6, Layer.KEY)
    for number, (label, mark) in enumerate(entries.items()):
        y = place.top - _PADDING - (number + 0.5) * _PANEL_ROW
        _entry(canvas, place.left + _PADDING, y, label, mark, _PANEL_SAMPLE, _PANEL_SIZE)
    return place


def _entry(canvas: Canvas, x: float, y: float, label: str, mark: Mark, length: float, size: float) -> None:
    """A sample of the mark, `length` inches long, and then its label."""
    ends = [(x, y), (x + length, y)]
    match mark:
        case Line():
            canvas.line(ends, mark.colour, min(mark.width, 7.0), Layer.KEY, mark.style)
        case Whiskers():
            canvas.line(ends, mark.colour, min(mark.width, 7.0), Layer.KEY)
        case Rule():
            canvas.line(ends, mark.colour, 1.0, Layer.KEY, mark.style)
        case Band():
            canvas.areas([Box(x, y - 0.045, x + length, y + 0.045).corners], mark.colour, mark.opacity, Layer.KEY)
        case Dots():
            area = np.array([np.mean(np.ravel(mark.area)) if np.size(mark.area) else 14.0])
            canvas.dots(np.array([(x + length / 2, y)]), area, mark.colour, mark.marker, mark.opacity, Layer.KEY)
    canvas.text(x + length + _BEFORE_TEXT, y, label, size)
