"""Where the panels and the key of a chart go, in inches."""

import math
import textwrap
from typing import NamedTuple

from gmacspy.output.html.charts import Chart, share_of_width
from gmacspy.output.html.drawing.canvas import Box
from gmacspy.output.html.drawing.keys import chart_key_rows

WIDTH = 9.0
LETTER, LINE = 0.073, 0.165
"""The width of an average letter and the height of a line of text."""
KEY_ROW = 0.21


class Layout(NamedTuple):
    """A panel has the margin `left` beside it in the first column and `gap` in the others, `above` over it and `below`
    under it."""

    page_width: float
    columns: int
    rows: int
    left: float
    gap: float
    width: float
    height: float
    above: float
    below: float
    key_height: float

    @classmethod
    def of(cls, chart: Chart) -> "Layout":
        panels, page_width = chart.panels, WIDTH * share_of_width(chart)
        rows = math.ceil(len(panels) / chart.columns)
        columns = math.ceil(len(panels) / rows)
        names = [len(name) for panel in panels for name in (panel.y_names or {}).values()]
        ticks = min(0.2 + LETTER * max(names), page_width / 2 / columns) if names else 0.6
        y_labels = {panel.y_label for panel in panels}
        left, gap = ticks + 0.27 * any(y_labels), ticks + 0.27 * (len(y_labels) > 1)
        width = (page_width - 0.3 - left - gap * (columns - 1)) / columns
        above = 0.12 + LINE * max(len(wrapped(panel.title, width + 0.2)) for panel in panels)
        below = 0.32 + 0.2 * (len({panel.x_label for panel in panels}) > 1)
        key_height = KEY_ROW * len(chart_key_rows(chart, page_width)) + 0.06
        return cls(page_width, columns, rows, left, gap, width, chart.height, above, below, key_height)

    @property
    def page_height(self) -> float:
        return self.key_height + self.rows * (self.above + self.height + self.below) + 0.2

    def box(self, number: int) -> Box:
        """The plotting area of a panel. They are numbered from 0, along each row in turn."""
        row, column = divmod(number, self.columns)
        left = self.left + column * (self.width + self.gap)
        top = self.page_height - self.key_height - row * (self.above + self.height + self.below) - self.above
        return Box(left, top - self.height, left + self.width, top)


def wrapped(text: str, inches: float) -> list[str]:
    """The lines of the text. A line end in it is kept."""
    return [line for part in text.splitlines() for line in textwrap.wrap(part, max(int(inches / LETTER), 1))]
