"""Charts as PNG pictures.

Margins are worked out from the lengths of the labels, since matplotlib's own layout takes longer than the drawing.
"""

import io
import math
import textwrap
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np
from matplotlib import font_manager, style
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.ft2font import FT2Font
from matplotlib.ticker import FuncFormatter, MaxNLocator
from numpy.typing import ArrayLike
from PIL import Image

from gmacspy.arrays import Floats
from gmacspy.output.html.charts import YEAR, Band, Chart, Dots, Line, Mark, Panel, Rule, Text, Whiskers

WIDTH, DPI = 9.0, 170
_LETTER, _LINE = 0.073, 0.165
"""The width of a letter and the height of a line of text, in inches."""
_WIDEST_INTERVAL = 2.5
"""An interval is cut off at this multiple of the highest estimate, so that one vague year does not flatten the rest."""
_FONT = "DejaVu Sans"
_STYLE = {
    "text.parse_math": False,
    "font.size": 9,
    "axes.titlesize": 9.5,
    "axes.titlelocation": "left",
    "axes.titley": 1.0,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": "#666666",
    "axes.axisbelow": True,
    "grid.color": "#ececec",
    "xtick.labelsize": 8.5,
    "ytick.labelsize": 8.5,
    "legend.edgecolor": "none",
}
_PANEL_KEY = {"fontsize": 7.5, "handlelength": 1.2, "labelspacing": 0.25, "borderaxespad": 0.2}


@contextmanager
def styled(names: Iterable[str]) -> Iterator[str]:
    """Draw in our style, not the user's, with fonts for the letters of `names`. Yields any that no font has."""
    families, missing = [_FONT], {letter for name in names for letter in name if letter.isprintable()}
    for font in sorted(font_manager.fontManager.ttflist, key=lambda font: (font.name != _FONT, font.weight != 400)):
        if missing and not font.name.startswith("Last Resort") and (found := _letters_in(font.fname, missing)):
            families.append(font.name)
            missing -= found
    with style.context(["default", _STYLE | {"font.family": list(dict.fromkeys(families))}]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph|Matplotlib currently does not support")
        yield "".join(sorted(missing))


def _letters_in(font_file: str, letters: set[str]) -> set[str]:
    try:
        font = FT2Font(font_file)
    except (OSError, RuntimeError):  # removed since matplotlib listed it
        return set()
    return {letter for letter in letters if font.get_char_index(ord(letter))}


def png(chart: Chart, dpi: int = DPI) -> bytes:
    """The chart as a PNG of 256 colours, which is a third of the size of full colour and quicker to write."""
    canvas, content = FigureCanvasAgg(figure(chart, dpi)), io.BytesIO()
    canvas.draw()
    picture = Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB").quantize(256, Image.Quantize.FASTOCTREE)
    palette = np.reshape(picture.getpalette() or [], (-1, 3))
    palette[palette.min(axis=1) > 250] = 255  # the background has been averaged with the edges of lines
    picture.putpalette(palette.ravel().tolist())
    picture.save(content, "png", dpi=(dpi, dpi))
    return content.getvalue()


def share_of_width(chart: Chart) -> float:
    """A panel on its own takes half the page, unless the chart asks for one column."""
    return 0.55 if len(chart.panels) == 1 < chart.columns else 1.0


class _Layout(NamedTuple):
    """Where the panels go, in inches.

    A panel has the margin `left` beside it in the first column and `gap` in the others, `above` over it and `below`
    under it.
    """

    page_width: float
    columns: int
    left: float
    gap: float
    width: float
    height: float
    above: float
    below: float


def _layout(chart: Chart) -> _Layout:
    panels, page_width = chart.panels, WIDTH * share_of_width(chart)
    columns = math.ceil(len(panels) / math.ceil(len(panels) / chart.columns))
    names = [len(name) for panel in panels for name in (panel.y_names or {}).values()]
    ticks = min(0.2 + _LETTER * max(names), page_width / 2 / columns) if names else 0.6
    y_labels = {panel.y_label for panel in panels}
    left, gap = ticks + 0.27 * any(y_labels), ticks + 0.27 * (len(y_labels) > 1)
    width = (page_width - 0.3 - left - gap * (columns - 1)) / columns
    above = 0.12 + _LINE * max(len(_wrapped(panel.title, width + 0.2)) for panel in panels)
    below = 0.32 + 0.2 * (len({panel.x_label for panel in panels}) > 1)
    return _Layout(page_width, columns, left, gap, width, chart.height, above, below)


def _wrapped(text: str, inches: float) -> list[str]:
    return textwrap.wrap(text, max(int(inches / _LETTER), 1))


def _key_shape(chart: Chart, page_width: float) -> tuple[int, float]:
    """The columns of the chart's key, and its height."""
    labels = {getattr(mark, "label", "") for panel in chart.panels if not panel.has_key for mark in panel.marks} - {""}
    widths = [0.65 + _LETTER * len(label) for label in labels]
    columns = max(1, len(labels) if sum(widths) < page_width else int(page_width / max(widths)))
    return columns, 0.21 * math.ceil(len(labels) / columns) + 0.06


def figure(chart: Chart, dpi: int = DPI) -> Figure:
    panels, at = chart.panels, _layout(chart)
    key_columns, key_height = _key_shape(chart, at.page_width)
    step = at.above + at.height + at.below
    size = np.array([at.page_width, key_height + step * math.ceil(len(panels) / at.columns) + 0.2])
    page, key = Figure(tuple(size), dpi), dict[str, Any]()
    for number, panel in enumerate(panels):
        row, column = divmod(number, at.columns)
        corner = at.left + column * (at.width + at.gap), size[1] - key_height - (row + 1) * step + at.below
        rectangle = np.array([corner, (at.width, at.height)]) / size  # in shares of the page
        axes = page.add_axes(tuple(rectangle.ravel()))
        drawn = _fill(axes, panel, at)
        beneath = panels[number + at.columns].x_label if number + at.columns < len(panels) else None
        if panel.x_label not in (beneath, YEAR):
            axes.set_xlabel(panel.x_label)
        if column == 0 or panel.y_label != panels[number - 1].y_label:
            axes.set_ylabel("\n".join(_wrapped(panel.y_label, at.height + 0.5)[:2]))
        if panel.has_key:
            _add_key(axes, drawn, **_PANEL_KEY)
        else:
            key |= drawn
    for label in {panel.x_label for panel in panels}:
        _share_x([axes for axes, panel in zip(page.axes, panels, strict=True) if panel.x_label == label])
    _add_key(page, key, loc="upper center", ncols=key_columns)
    return page


def _add_key(parent: Axes | Figure, drawn: dict[str, Any], **options: Any) -> None:
    if drawn:
        legend = parent.legend(drawn.values(), ["."] * len(drawn), **options)
        for text, label in zip(legend.get_texts(), drawn, strict=True):
            text.set_text(label)  # given to `legend`, a label that begins with "_" may be left out


def _share_x(sharing: list[Axes]) -> None:
    ends = np.ravel([axes.dataLim.intervalx for axes in sharing])
    if (ends := ends[np.isfinite(ends)]).size:
        margin = 0.03 * np.ptp(ends) or 1.0
        for axes in sharing:
            axes.set_xlim(ends.min() - margin, ends.max() + margin)


def _fill(axes: Axes, panel: Panel, at: _Layout) -> dict[str, Any]:
    """Draw a panel on the axes. Returns the matplotlib artist for each label, from which the key is made."""
    drawn = {getattr(mark, "label", ""): _draw(axes, mark) for mark in panel.marks}
    axes.set_title("\n".join(_wrapped(panel.title, at.width + 0.2)))
    is_year, steps = panel.x_label.lower().endswith(YEAR.lower()), [1, 2, 5, 10]
    axes.xaxis.set_major_locator(MaxNLocator(min(int(at.width / 0.42), 10), steps=steps, integer=is_year))
    axes.xaxis.set_major_formatter("{x:g}" if is_year else _ticks(axes.xaxis))
    if panel.y_names is None:
        axes.yaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 2.5, 5, 10]))
        axes.yaxis.set_major_formatter(_ticks(axes.yaxis))
    else:
        room = int(at.left / _LETTER)
        names = [name if len(name) <= room else name[: room - 1] + "…" for name in panel.y_names.values()]
        axes.set_yticks(list(panel.y_names), names)
        axes.spines["left"].set_visible(False)
    axes.tick_params(axis="y", length=0)
    axes.grid(panel.has_grid, axis="y")
    if panel.y_range:
        axes.set_ylim(*panel.y_range)
    elif panel.from_zero:
        axes.set_ylim(0, _top(panel))
    return {label: artist for label, artist in drawn.items() if label}


def _ticks(axis: Axis) -> FuncFormatter:
    """A format for ticks that is short enough for the margin: M stands for million and B for billion."""

    def text(value: float, _: int) -> str:
        largest = np.abs(axis.get_view_interval()).max()
        if abs(value) < 1e-12 * largest:
            return "0"
        if not 0.003 < largest < 1e12:
            return f"{value:.1e}".replace(".0e", "e").replace("e-0", "e-").replace("-", "\N{MINUS SIGN}")
        size, letter = (1e9, "B") if largest >= 1e9 else (1e6, "M") if largest >= 1e6 else (1, "")
        return f"{value / size:,g}{letter}".replace("-", "\N{MINUS SIGN}")

    return FuncFormatter(text)


def _top(panel: Panel) -> float:
    """The top of a y axis that starts at zero. It shows every estimate, and the intervals unless they are very wide."""

    def highest(values: Iterable[ArrayLike]) -> float:
        return max((float(np.nanmax(_finite(part), initial=0.0)) for part in values), default=0.0)

    estimates = highest(
        mark.at if isinstance(mark, Rule) else mark.y
        for mark in panel.marks
        if isinstance(mark, Line | Dots) or (isinstance(mark, Rule) and not mark.is_upright)
    )
    intervals = highest(mark.high for mark in panel.marks if isinstance(mark, Band | Whiskers))
    return 1.06 * max(estimates, min(intervals, _WIDEST_INTERVAL * estimates or intervals)) or 1.0


def _finite(values: ArrayLike) -> Floats:
    numbers = np.atleast_1d(np.asarray(values, float))
    return np.where(np.abs(numbers) < 1e100, numbers, np.nan)


def _draw(axes: Axes, mark: Mark) -> Any:
    match mark:
        case Line(x, y, colour, _, width, dashes):
            y = _finite(y)
            known = np.pad(~np.isnan(y), 1)
            alone = known[1:-1] & ~known[:-2] & ~known[2:]  # a line through one point would not show
            dots: dict[str, Any] = {"marker": "_", "markevery": alone, "markeredgewidth": width} if alone.any() else {}
            return axes.plot(_finite(x), y, color=colour, linewidth=width, linestyle=dashes, **dots)[0]
        case Band(x, low, high, colour, _, opacity):
            return axes.fill_between(_finite(x), _finite(low), _finite(high), color=colour, alpha=opacity, linewidth=0)
        case Dots(x, y, colour, _, area, marker, opacity):
            options: dict[str, Any] = {"color": colour, "marker": marker, "alpha": opacity, "linewidths": 0}
            return axes.scatter(_finite(x), _finite(y), _finite(area), zorder=1.9, **options)
        case Whiskers(x, low, high, colour, _, width):
            return axes.vlines(_finite(x), _finite(low), _finite(high), color=colour, linewidth=width, zorder=1.5)
        case Rule(value, colour, _, dashes, is_upright):
            across = axes.axvline if is_upright else axes.axhline
            return across(_finite(value)[0], color=colour, linewidth=1.0, linestyle=dashes, zorder=1.8)
        case Text(x, y, text):
            return axes.annotate(text, (x, y), (4, 4), textcoords="offset points", fontsize=8)
