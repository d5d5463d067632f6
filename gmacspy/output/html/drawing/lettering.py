"""Fonts, and the shapes and widths of words."""

from functools import cache, lru_cache

import numpy as np
from matplotlib import font_manager
from matplotlib.font_manager import FontProperties
from matplotlib.ft2font import FT2Font
from matplotlib.path import Path
from matplotlib.textpath import text_to_path

from gmacspy.arrays import Floats

POINT = 1 / 72
"""In inches."""
CAPITAL_HEIGHT = 0.73
"""As a share of the font's size."""
_FONT = "DejaVu Sans"


def font_for(text: str) -> FontProperties:
    """Our font, followed by any others that are needed for the letters of the text."""
    return FontProperties(family=list(dict.fromkeys([_FONT, *filter(None, map(_family_with, text))])))


def missing_letters(text: str) -> str:
    """The letters of the text that no installed font has."""
    return "".join(sorted({letter for letter in text if _family_with(letter) is None}))


@cache
def _family_with(letter: str) -> str | None:
    if letter.isascii() or not letter.isprintable():
        return _FONT
    fonts = sorted(font_manager.fontManager.ttflist, key=lambda font: (font.name != _FONT, font.weight != 400))
    real = (font for font in fonts if not font.name.startswith("Last Resort"))
    return next((font.name for font in real if _has_letter(font.fname, letter)), None)


def _has_letter(font_file: str, letter: str) -> bool:
    try:
        return bool(FT2Font(font_file).get_char_index(ord(letter)))
    except (OSError, RuntimeError):  # removed since matplotlib listed it
        return False


def outline(text: str, size: float) -> Path:
    """The shapes of a line of text of that size in points. They are in inches from the left end of its baseline."""
    vertices, codes = _outline(text)
    return Path(vertices * (size * POINT), codes)


def width(text: str, size: float) -> float:
    """The width in inches of a line of text of that size in points."""
    return float(_outline(text)[0][:, 0].max(initial=0.0)) * size * POINT


@lru_cache(maxsize=4096)
def _outline(text: str) -> tuple[Floats, Floats]:
    """The vertices (n, 2), for a font of size 1, and their codes. Ticks and labels recur, so they are kept."""
    vertices, codes = text_to_path.get_text_path(font_for(text), text) if text.strip() else ([], [])
    return np.reshape(np.asarray(vertices, float), (-1, 2)) / text_to_path.FONT_SCALE, np.array(codes, Path.code_type)
