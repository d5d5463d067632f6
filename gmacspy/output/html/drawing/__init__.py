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
    image = Image.fromarray(np.asarray(pixels.buffer_rgba())).convert("RGB").quantize(256, Image.Quantize.FASTOCTREE)
    palette = np.reshape(image.getpalette() or [], (-1, 3))
    palette[palette.min(axis=1) > 250] = 255  # the background has been averaged with the edges of lines
    image.putpalette(palette.ravel().tolist())
    image.save(content, "png", dpi=(DPI, DPI), compress_level=3)
    return content.getvalue()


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
