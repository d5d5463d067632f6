"""Numbers as the original prints them. Scripts split these lines on single spaces, so spaces matter."""

from collections.abc import Iterable, Sized
from itertools import product
from string import Formatter
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from gmacspy.arrays import Floats
from gmacspy.results.tables import Frame, Grid

RULE = "#" + "-" * 92
FINE, COARSE = " %.8f", " %.4f"
"""The two usual formats of a cell, each with the space that precedes it."""

Lines = list[str]


def cells(values: ArrayLike, cell: str = FINE) -> str:
    """The numbers on one line, each in the format `cell`."""
    numbers = tuple(np.ravel(values).tolist())
    return cell * len(numbers) % numbers


def matrix(values: ArrayLike, cell: str = FINE) -> Lines:
    """A line for each row, with the last axis across. Most rows repeat an earlier year's, so each is formatted once."""
    array = np.ascontiguousarray(values, dtype=float)
    if not array.size:
        return []
    width = array.shape[-1]
    runs = array.reshape(-1, width).view(f"V{8 * width}").ravel().tolist()  # each row as bytes, which can be a key
    template = cell * width
    text = {run: template % tuple(memoryview(run).cast("d")) for run in set(runs)}
    return [text[run] for run in runs]


def rows(grid: Grid, cell: str = FINE, labels: str = "") -> Lines:
    """The lines of `matrix`, each led by the labels of its row.

    The labels are in the order of the grid's axes, unless `labels` gives a template such as "{year} {sex} ".
    """
    *names, _ = grid.axes
    template = labels.format(**{name: f"{{{place}}}" for place, name in enumerate(names)}) or "{} " * len(names)
    keys = product(*(grid.axes[name] for name in names))
    return [template.format(*key) + line for key, line in zip(keys, matrix(grid.values, cell), strict=True)]


def records(frame: Frame, template: str, decimals: int = 4) -> Lines:
    """A line for each row, from a template that names columns: "{year} {value:.8f}". A bare "f" has `decimals`."""
    pieces = list(Formatter().parse(template.replace(":f}", f":.{decimals}f}}")))
    line = "".join(text + (f"%{spec or 's'}" if name else "") for text, name, spec, _ in pieces)  # faster than format
    return [line % row for row in zip(*(frame[name] for _, name, _, _ in pieces if name), strict=True)]


def dataframe(name: str, header: str, body: Iterable[str]) -> Lines:
    """A table as the R packages read it: its name, a header, the rows and an end mark."""
    return [f"{name}: dataframe", header, *body, ">EOD<"]


def ruled(*tables: Lines) -> Lines:
    """The tables one after another, each under a blank line and a rule."""
    return [line for table in tables for line in ("", RULE, *table)]


def spaced(words: Iterable[Any]) -> str:
    """Each word followed by a space."""
    return "".join(f"{word} " for word in words)


def numbered(items: Sized) -> str:
    return spaced(range(1, len(items) + 1))


def joined(lines: Iterable[str]) -> str:
    return "\n".join(lines) + "\n"


def upper_triangle(square: Floats, cell: str) -> Lines:
    """The rows of a square matrix, with a bare 0 in each cell below the diagonal."""
    return ["0 " * row + cells(values[row:], cell)[1:] + " " for row, values in enumerate(square)]
