"""Charts as pictures.

matplotlib renders the lines, dots and letters, but its Axes are not used: building and measuring their ticks takes
three times as long as everything else together, and a report has some two hundred panels. `layout` says where the
panels go and `scales` what they span. `panels`, `keys` and `labels` then draw on a `canvas`, in inches.
"""

import hashlib
import io
import warnings
from functools import cache
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from numpy.typing import NDArray
from PIL import Image

from gmacspy.output.html.charts import Chart
from gmacspy.output.html.drawing.canvas import Canvas
from gmacspy.output.html.drawing.layout import Layout
from gmacspy.output.html.drawing.panels import draw_chart

DPI = 170
_SETTINGS: dict[Any, Any] = {"text.parse_math": False, "pdf.fonttype": 42, "svg.hashsalt": "gmacspy"}
_UNDATED: dict[str, dict[str, Any]] = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}
"""With these and the fixed salt, the same chart always gives the same file."""


def picture(request: tuple[Chart, str]) -> bytes:
    """The contents of the file for a chart and a format, which is "png", "pdf" or "svg"."""
    chart, kind = request
    with matplotlib.rc_context(), warnings.catch_warnings():
        matplotlib.rcdefaults()  # The user's own style is not for our figures.
        matplotlib.rcParams.update(_SETTINGS)
        warnings.filterwarnings("ignore", "Glyph|Matplotlib currently does not support")
        return png(chart) if kind == "png" else _vector(chart, kind)


def png(chart: Chart) -> bytes:
    """The chart as a PNG of 256 colours, which is a third of the size of full colour and quicker to write."""
    pixels, content = FigureCanvasAgg(figure(chart, outlines_text=True)), io.BytesIO()
    pixels.draw()
    image = _with_palette(np.asarray(pixels.buffer_rgba()))
    image.save(content, "png", dpi=(DPI, DPI), compress_level=3)
    return content.getvalue()


def _with_palette(rgba: NDArray[np.uint8]) -> Image.Image:
    """The pixels (row, column, 4) as an image whose last colour is white.

    Nine pixels in ten are white, so it is much quicker to choose the other colours from the rest alone.
    """
    packed = rgba.view(np.uint32).ravel()
    inked = np.flatnonzero(packed != 0xFFFFFFFF)
    ink = Image.fromarray(packed[inked].view(np.uint8).reshape(1, -1, 4)).convert("RGB")
    ink = ink.quantize(255, Image.Quantize.FASTOCTREE)
    colours = np.full(len(packed), 255, np.uint8)
    colours[inked] = np.asarray(ink).ravel()
    image = Image.fromarray(colours.reshape(rgba.shape[:2]))
    palette = (ink.getpalette() or [])[: 3 * 255]  # Older versions of Pillow fill it up with black.
    image.putpalette(palette + [255] * (3 * 256 - len(palette)))
    return image


def _vector(chart: Chart, kind: str) -> bytes:
    content = io.BytesIO()
    figure(chart).savefig(content, format=kind, metadata=_UNDATED[kind])
    return content.getvalue()


def figure(chart: Chart, outlines_text: bool = False) -> Figure:
    """`outlines_text` draws words as shapes, which is quicker but leaves nothing to search or select in a PDF."""
    layout = Layout.of(chart)
    canvas = Canvas(layout.page_width, layout.page_height, DPI, outlines_text)
    draw_chart(canvas, chart, layout)
    return canvas.finished()


@cache
def edition() -> str:
    """A digest of the code that draws. A picture from another edition is drawn again."""
    sources = b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py")))
    return hashlib.sha256(sources + matplotlib.__version__.encode()).hexdigest()
