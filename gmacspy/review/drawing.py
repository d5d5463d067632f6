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
from matplotlib.figure import Figure
from matplotlib.ft2font import FT2Font
from matplotlib.ticker import FuncFormatter, MaxNLocator
from numpy.typing import ArrayLike

from gmacspy.arrays import Floats
from gmacspy.review.charts import YEAR, Band, Chart, Dots, Line, Mark, Panel, Rule, Text, Whiskers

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
    "axes.xmargin": 0.03,
    "grid.color": "#ececec",
    "xtick.labelsize": 8.5,
    "ytick.labelsize": 8.5,
    "legend.frameon": False,
}


@contextmanager
def styled(names: Iterable[str]) -> Iterator[str]:
    """Our style in place of the user's, with fonts for the letters of `names`. Gives the letters that no font has."""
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
    content = io.BytesIO()
    figure(chart).savefig(content, format="png", dpi=dpi, metadata={"Software": None})
    return content.getvalue()


class _Layout(NamedTuple):
    """In inches. Each panel has `left` beside it, `above` over it and `below` under it."""

    columns: int
    left: float
    gap: float
    width: float
    height: float
    above: float
    below: float


def _layout(chart: Chart) -> _Layout:
    panels = chart.panels
    columns = math.ceil(len(panels) / math.ceil(len(panels) / chart.columns))
    columns = max(columns, min(chart.columns, 2))
    names = [len(name) for panel in panels for name in (panel.y_names or {}).values()]
    has_ticks = any(panel.y_names is None for panel in panels)
    ticks = 0.6 if has_ticks else min(0.2 + _LETTER * max(names, default=0), WIDTH / 2 / columns)
    y_labels = {panel.y_label for panel in panels}
    left, gap = ticks + 0.27 * any(y_labels), ticks + 0.27 * (len(y_labels) > 1)
    width = (WIDTH - 0.2 - left - gap * (columns - 1)) / columns
    lines = max(len(_wrapped(panel.title, width + 0.3)) for panel in panels)
    below = 0.32 + 0.2 * (len({panel.x_label for panel in panels}) > 1)
    return _Layout(columns, left, gap, width, chart.height or min(0.66 * width, 3.2), 0.12 + _LINE * lines, below)


def _wrapped(text: str, inches: float) -> list[str]:
    return textwrap.wrap(text, max(int(inches / _LETTER), 1))


def figure(chart: Chart) -> Figure:
    panels, at = chart.panels, _layout(chart)
    labels = {getattr(mark, "label", "") for panel in panels if not panel.has_key for mark in panel.marks} - {""}
    key_columns = max(1, int(WIDTH / (0.6 + _LETTER * max(map(len, labels), default=0))))
    key = 0.21 * math.ceil(len(labels) / key_columns) + 0.06
    step = at.above + at.height + at.below
    total = key + step * math.ceil(len(panels) / at.columns) + 0.2
    page, handles, spans = Figure((WIDTH, total)), {}, {}
    for number, panel in enumerate(panels):
        row, column = divmod(number, at.columns)
        x, y = at.left + column * (at.width + at.gap), total - key - row * step - at.above - at.height
        axes = page.add_axes((x / WIDTH, y / total, at.width / WIDTH, at.height / total))
        drawn = _fill(axes, panel, at)
        beneath = panels[number + at.columns].x_label if number + at.columns < len(panels) else None
        if panel.x_label not in (beneath, YEAR):
            axes.set_xlabel(panel.x_label)
        if column == 0 or panel.y_label != panels[number - 1].y_label:
            axes.set_ylabel("\n".join(_wrapped(panel.y_label, at.height + 0.5)[:2]))
        if not panel.has_key:
            handles |= drawn
        elif drawn:
            axes.legend(drawn.values(), drawn, fontsize=7.5, handlelength=1.2, labelspacing=0.25, borderaxespad=0.2)
        spans.setdefault(panel.x_label, []).append(axes)
    for sharing in spans.values():
        ends = [axes.get_xlim() for axes in sharing if np.isfinite(axes.dataLim.intervalx).all()]
        for axes in sharing if ends else ():
            axes.set_xlim(np.min(ends), np.max(ends))
    if handles:
        legend = page.legend(handles.values(), ["."] * len(handles), loc="upper center", ncols=key_columns)
        for text, label in zip(legend.get_texts(), handles, strict=True):
            text.set_text(label)  # given to `legend`, a label that begins with "_" may be left out
    return page


def _fill(axes: Axes, panel: Panel, at: _Layout) -> dict[str, Any]:
    """Gives what was drawn for each label."""
    drawn = {getattr(mark, "label", ""): _draw(axes, mark) for mark in panel.marks}
    axes.set_title("\n".join(_wrapped(panel.title, at.width + 0.3)))
    is_year, steps = panel.x_label == YEAR, [1, 2, 5, 10]
    axes.xaxis.set_major_locator(MaxNLocator(min(int(at.width / 0.42), 10), steps=steps, integer=is_year))
    axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}" if is_year else _tick(value)))
    if panel.y_names is None:
        axes.yaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 2.5, 5, 10]))
        axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: _tick(value)))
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


def _tick(value: float) -> str:
    for size, letter in ((1e9, "G"), (1e6, "M")):
        if size <= abs(value) < 1e12:
            return f"{value / size:g}{letter}"
    return "0" if abs(value) < 1e-15 else f"{value:,g}".replace("-", "\N{MINUS SIGN}")


def _top(panel: Panel) -> float:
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
