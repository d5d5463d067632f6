"""Putting the labels of points where they can be read."""

from collections.abc import Iterator

import numpy as np

from gmacspy.arrays import Floats
from gmacspy.output.html.charts import GREY, Text
from gmacspy.output.html.drawing import lettering
from gmacspy.output.html.drawing.canvas import Box, Canvas, Layer
from gmacspy.output.html.drawing.scales import Scales

_SIZE, _HEIGHT = 8.0, 0.11
_DISTANCES = 0.06, 0.15, 0.26, 0.4
"""From a point to its label, in inches. A label that is not at the nearest has a line to its point."""
_DIRECTIONS = (1, 1), (1, 0), (0, 1), (-1, 1), (-1, 0), (1, -1), (0, -1), (-1, -1)
_DOT_MARGIN, _LINE_MARGIN = 0.05, 0.015
_UNREADABLE = 1000.0
"""The cost of covering a dot or another label. Each point of a line costs 1, and each inch from the point 12."""


def draw_labels(
    canvas: Canvas, labels: list[Text], scales: Scales, dots: Floats, lines: Floats, taken: list[Box]
) -> None:
    """Each label in turn takes the best place that is left around its point.

    `dots` and `lines` are points (n, 2) to keep clear of, and `taken` holds boxes that are already written on.
    """
    taken = list(taken)
    for label in labels:
        [point] = scales.place(label.x, label.y)
        if not scales.box.holds(point[None], _DOT_MARGIN).all():
            continue
        near_dots, near_lines = (points[np.abs(points - point).max(axis=1) < 2.0] for points in (dots, lines))
        near_dots = near_dots[np.abs(near_dots - point).max(axis=1) > 1e-9]
        costs = {
            (box, distance): 12 * distance + _cost(box, scales.box, near_dots, near_lines, taken)
            for box, distance in _places(point, lettering.width(label.text, _SIZE))
        }
        box, distance = min(costs, key=costs.__getitem__)
        if label.is_optional and costs[box, distance] >= _UNREADABLE:
            continue
        if distance > _DISTANCES[0]:
            nearest = np.clip(point, (box.left, box.bottom), (box.right, box.top))
            canvas.line([point, nearest], GREY, 0.5, Layer.RULES)
            lines = np.vstack([lines, np.linspace(point, nearest, 15)])
        canvas.areas([box.corners], "white", 0.75, Layer.KEY_GROUND)
        canvas.text(box.left, (box.bottom + box.top) / 2, label.text, _SIZE)
        taken.append(Box(box.left - 0.04, box.bottom - 0.02, box.right + 0.04, box.top + 0.02))


def _places(point: Floats, width: float) -> Iterator[tuple[Box, float]]:
    for distance in _DISTANCES:
        for across, up in _DIRECTIONS:
            x, y = point + distance * np.array([across, up]) / np.hypot(across, up)
            left, bottom = x + (across - 1) * width / 2, y + (up - 1) * _HEIGHT / 2
            yield Box(left, bottom, left + width, bottom + _HEIGHT), distance


def _cost(box: Box, panel: Box, dots: Floats, lines: Floats, taken: list[Box]) -> float:
    clashes = int(box.holds(dots, _DOT_MARGIN).sum()) + sum(map(box.overlaps, taken))
    is_outside = not panel.holds(box.corners).all()
    return _UNREADABLE * (clashes + is_outside) + int(box.holds(lines, _LINE_MARGIN).sum())
