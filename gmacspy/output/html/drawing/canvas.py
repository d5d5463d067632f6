"""A page on which lines, areas, dots and words are drawn. Places are in inches from its bottom left corner."""

from enum import IntEnum
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.collections import PathCollection, PolyCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.markers import MarkerStyle
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.text import Text
from matplotlib.transforms import Bbox, IdentityTransform, TransformedBbox
from numpy.typing import ArrayLike

from gmacspy.arrays import Flags, Floats
from gmacspy.output.html.drawing import lettering

LEFT, CENTRE, RIGHT = 0.0, 0.5, 1.0
"""How text is aligned: the share of its width that lies before the place given."""


class Layer(IntEnum):
    """Later layers cover earlier ones."""

    GRID = 0
    BANDS = 1
    WHISKERS = 2
    RULES = 3
    DOTS = 4
    LINES = 5
    HIGHLIGHTS = 6
    KEY_GROUND = 7
    KEY = 8
    WORDS = 9


class Box(NamedTuple):
    left: float
    bottom: float
    right: float
    top: float

    def holds(self, points: Floats, margin: float = 0.0) -> Flags:
        """Which of the points (n, 2) are in the box, or within the margin around it."""
        low, high = (self.left - margin, self.bottom - margin), (self.right + margin, self.top + margin)
        return np.asarray(((points >= low) & (points <= high)).all(axis=1))

    def overlaps(self, other: "Box") -> bool:
        return (
            self.left < other.right and other.left < self.right and self.bottom < other.top and other.bottom < self.top
        )

    @property
    def corners(self) -> Floats:
        left, bottom, right, top = self
        return np.array([(left, bottom), (right, bottom), (right, top), (left, top)])


class Canvas:
    def __init__(self, width: float, height: float, dpi: int, outlines_text: bool) -> None:
        self._figure = Figure((width, height), dpi)
        self._inches = self._figure.dpi_scale_trans
        self._outlines: list[Path] | None = [] if outlines_text else None
        self.clip: Box | None = None
        """While this is set, lines, areas and dots are cut off at its edges."""

    def line(self, points: ArrayLike, colour: str, width: float, layer: Layer, style: Any = "-") -> None:
        """A line through the points (n, 2), broken at each NaN. Its width is in points, and wider ones are on top."""
        x, y = np.reshape(points, (-1, 2)).T
        self._add(
            Line2D(x, y, linewidth=width, linestyle=style, color=colour, solid_capstyle="butt"), layer + width / 1000
        )

    def strokes(self, starts: Floats, ends: Floats, colour: str, width: float, layer: Layer) -> None:
        """A straight line from each of `starts` (n, 2) to the same row of `ends`."""
        if len(starts):
            self.line(np.stack([starts, ends, np.full_like(starts, np.nan)], axis=1), colour, width, layer)

    def areas(self, outlines: list[Floats], colour: str, opacity: float, layer: Layer) -> None:
        self._add(PolyCollection(outlines, facecolors=colour, alpha=opacity, linewidths=0), layer)

    def dots(self, points: Floats, areas: Floats, colour: str, marker: str, opacity: float, layer: Layer) -> None:
        """A dot at each of the points (n, 2). `areas` are in square points: one for all, or one for each."""
        dots = PathCollection([_shape(marker)], areas, offsets=points, offset_transform=self._inches, linewidths=0)
        dots.set(facecolor=colour, alpha=opacity)
        self._add(dots, layer)
        dots.set_transform(IdentityTransform())  # The shape is scaled by its area alone.

    def text(self, x: float, y: float, text: str, size: float, align: float = LEFT, is_upright: bool = False) -> None:
        """One line of text, with the middle of its capitals' height at the place. `size` is in points."""
        offset = np.array(
            [-align * lettering.width(text, size), -lettering.CAPITAL_HEIGHT * size * lettering.POINT / 2]
        )
        turn = np.array([[0, 1], [-1, 0]]) if is_upright else np.eye(2)
        if self._outlines is not None:
            shapes = lettering.outline(text, size)
            self._outlines.append(Path((shapes.vertices + offset) @ turn + (x, y), shapes.codes))
        elif text:
            x, y = offset @ turn + (x, y)
            words = Text(x, y, text, fontproperties=lettering.font_for(text), rotation=90 * is_upright)
            words.set(fontsize=size, rotation_mode="anchor", transform=self._inches, zorder=Layer.WORDS)
            self._figure.add_artist(words)

    def finished(self) -> Figure:
        if self._outlines:
            vertices = np.concatenate([path.vertices for path in self._outlines])
            codes = np.concatenate([np.asarray(path.codes) for path in self._outlines])
            self.clip = None
            self._add(PathPatch(Path(vertices, codes), facecolor="black", linewidth=0, snap=False), Layer.WORDS)
        return self._figure

    def _add(self, artist: Artist, layer: float) -> None:
        artist.set_transform(self._inches)
        artist.set_zorder(layer)
        if self.clip:
            artist.set_clip_box(TransformedBbox(Bbox.from_extents(*self.clip), self._inches))
        self._figure.add_artist(artist)


@cache
def _shape(marker: str) -> Path:
    style = MarkerStyle(marker)
    return style.get_path().transformed(style.get_transform())
