"""Drawing the panels of a chart: their axes, their titles and their marks."""

import numpy as np

from gmacspy.arrays import Floats
from gmacspy.output.html.charts import YEAR, Band, Chart, Dots, Line, Mark, Panel, Rule, Text, Whiskers
from gmacspy.output.html.drawing import lettering
from gmacspy.output.html.drawing.canvas import CENTRE, RIGHT, Box, Canvas, Layer
from gmacspy.output.html.drawing.keys import draw_chart_key, draw_panel_key
from gmacspy.output.html.drawing.labels import draw_labels
from gmacspy.output.html.drawing.layout import KEY_ROW, LINE, Layout, wrapped
from gmacspy.output.html.drawing.scales import Scales, finite, x_spans, x_ticks, y_span, y_ticks

_TITLE_SIZE, _LABEL_SIZE, _TICK_SIZE = 9.5, 9.0, 8.5
_EDGE, _GRID = "#666666", "#ececec"
_TICK_LENGTH = 0.05
_INK_SPACING = 0.03
"""To find where a key or a label hides least, a line is taken as points this many inches apart."""


def draw_chart(canvas: Canvas, chart: Chart, layout: Layout) -> None:
    panels = chart.panels
    for number, (panel, span) in enumerate(zip(panels, x_spans(panels), strict=True)):
        scales = Scales(span, y_span(panel), layout.box(number))
        beneath = panels[number + layout.columns].x_label if number + layout.columns < len(panels) else None
        repeats_y_label = number % layout.columns > 0 and panel.y_label == panels[number - 1].y_label
        _x_axis(canvas, panel, scales, "" if panel.x_label in (beneath, YEAR) else panel.x_label)
        _y_axis(canvas, panel, scales, "" if repeats_y_label else panel.y_label, layout.left)
        for row, line in enumerate(reversed(wrapped(panel.title, layout.width + 0.2))):
            canvas.text(scales.box.left, scales.box.top + 0.13 + row * LINE, line, _TITLE_SIZE)
        _marks(canvas, panel, scales)
    draw_chart_key(canvas, chart, layout.page_width, layout.page_height, KEY_ROW)


def _x_axis(canvas: Canvas, panel: Panel, scales: Scales, label: str) -> None:
    box = scales.box
    ticks = x_ticks(panel, scales.x, box.right - box.left)
    tops = scales.place(list(ticks), scales.y[0])
    starts, ends = np.vstack([tops, box.corners[0]]), np.vstack([tops - (0, _TICK_LENGTH), box.corners[1]])
    canvas.strokes(starts, ends, _EDGE, 0.8, Layer.LINES)
    for (x, _), text in zip(tops, ticks.values(), strict=True):
        canvas.text(x, box.bottom - 0.145, text, _TICK_SIZE, CENTRE)
    canvas.text((box.left + box.right) / 2, box.bottom - 0.33, label, _LABEL_SIZE, CENTRE)


def _y_axis(canvas: Canvas, panel: Panel, scales: Scales, label: str, margin: float) -> None:
    box, ticks = scales.box, y_ticks(panel, scales.y)
    starts = scales.place(scales.x[0], list(ticks))
    if panel.has_grid:
        canvas.strokes(starts, scales.place(scales.x[1], list(ticks)), _GRID, 0.8, Layer.GRID)
    if panel.y_names is None:
        canvas.line(box.corners[[0, 3]], _EDGE, 0.8, Layer.LINES)
    texts = [_shortened(text, margin - 0.08) for text in ticks.values()]
    for (_, y), text in zip(starts, texts, strict=True):
        canvas.text(box.left - 0.06, y, text, _TICK_SIZE, RIGHT)
    beside = box.left - 0.2 - max((lettering.width(text, _TICK_SIZE) for text in texts), default=0.0)
    for row, line in enumerate(reversed(wrapped(label, box.top - box.bottom + 0.5)[:2])):
        canvas.text(beside - row * 0.145, (box.bottom + box.top) / 2, line, _LABEL_SIZE, CENTRE, is_upright=True)


def _shortened(text: str, inches: float) -> str:
    while len(text) > 2 and lettering.width(text, _TICK_SIZE) > inches:
        text = text[:-2] + "…"
    return text


def _marks(canvas: Canvas, panel: Panel, scales: Scales) -> None:
    canvas.clip = scales.box
    for mark in panel.marks:
        _mark(canvas, mark, scales)
    canvas.clip = None
    labels = [mark for mark in panel.marks if isinstance(mark, Text)]
    if labels or panel.has_key:
        dots, lines = _ink(panel, scales)
        key = draw_panel_key(canvas, panel, scales.box, np.vstack([dots, lines])) if panel.has_key else None
        draw_labels(canvas, labels, scales, dots, lines, [key] if key else [])


def _mark(canvas: Canvas, mark: Mark, scales: Scales) -> None:
    match mark:
        case Line():
            points = scales.place(mark.x, mark.y)
            canvas.line(points, mark.colour, mark.width, Layer.LINES, mark.style)
            known = np.pad(~np.isnan(points).any(axis=1), 1)
            alone = points[known[1:-1] & ~known[:-2] & ~known[2:]]  # a line through one point would not show
            canvas.strokes(alone - (0.04, 0), alone + np.array([0.04, 0]), mark.colour, mark.width, Layer.LINES)
        case Band():
            canvas.areas(_outlines(mark, scales), mark.colour, mark.opacity, Layer.BANDS)
        case Dots():
            points = scales.place(mark.x, mark.y)
            areas = np.broadcast_to(finite(mark.area), len(points))
            known = ~np.isnan(points).any(axis=1) & (areas > 0)
            layer = Layer.DOTS if mark.marker == "o" else Layer.HIGHLIGHTS
            if known.any():  # Dots of one size are stamped from one picture, which is quicker.
                areas = areas[known] if np.size(mark.area) > 1 else areas[:1]
                canvas.dots(points[known], areas, mark.colour, mark.marker, mark.opacity, layer)
        case Whiskers():
            low, high = scales.place(mark.x, mark.low), scales.place(mark.x, mark.high)
            canvas.strokes(low, high, mark.colour, mark.width, Layer.WHISKERS)
        case Rule():
            canvas.line(_ends(mark, scales), mark.colour, 1.0, Layer.RULES, mark.style)


def _ends(rule: Rule, scales: Scales) -> Floats:
    return scales.place(rule.at, scales.y) if rule.is_upright else scales.place(scales.x, rule.at)


def _outlines(band: Band, scales: Scales) -> list[Floats]:
    """The outline (n, 2) of each stretch of the band that no NaN breaks."""
    low, high = scales.place(band.x, band.low), scales.place(band.x, band.high)
    known = np.pad(~np.isnan(low + high).any(axis=1), 1)
    stretches = np.flatnonzero(known[1:] != known[:-1]).reshape(-1, 2)
    return [np.vstack([low[start:stop], high[start:stop][::-1]]) for start, stop in stretches]


def _ink(panel: Panel, scales: Scales) -> tuple[Floats, Floats]:
    """The places (n, 2) of the panel's dots, and places along its lines."""
    dots, lines = [np.zeros((0, 2))], [np.zeros((0, 2))]
    for mark in panel.marks:
        if isinstance(mark, Dots) and mark.opacity:
            dots.append(scales.place(mark.x, mark.y))
        elif isinstance(mark, Line):
            lines.append(_along(scales.place(mark.x, mark.y), scales.box))
        elif isinstance(mark, Rule):
            lines.append(_along(_ends(mark, scales), scales.box))
        elif isinstance(mark, Band) and mark.opacity > 0.5:
            lines += [_along(outline, scales.box) for outline in _outlines(mark, scales)]
    return np.vstack(dots), np.vstack(lines)


def _along(points: Floats, box: Box) -> Floats:
    """Evenly spaced places on the line through the points, which are first drawn in to near the box."""
    points = np.clip(points[~np.isnan(points).any(axis=1)], box.corners[0] - 1, box.corners[2] + 1)
    if len(points) < 2:
        return points
    distances = np.append(0.0, np.cumsum(np.hypot(*np.diff(points, axis=0).T)))
    steps = np.arange(0.0, distances[-1], _INK_SPACING)
    return np.column_stack([np.interp(steps, distances, values) for values in points.T])
