"""The two shapes that results take: an array with labelled axes, and a table of records."""

from collections.abc import Sequence
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from gmacspy.arrays import Floats

Frame = dict[str, Sequence[Any]]
"""Columns of equal length, by name. `pandas.DataFrame(frame)` accepts it."""


class Grid(NamedTuple):
    """An array that knows what its axes are."""

    axes: dict[str, Sequence[Any]]
    """The labels along each axis of `values`, by the axis's name."""
    values: Floats

    def by(self, *names: str) -> "Grid":
        """The same values, transposed so that these axes come first."""
        order = [*names, *(name for name in self.axes if name not in names)]
        places = [list(self.axes).index(name) for name in order]
        return Grid({name: self.axes[name] for name in order}, self.values.transpose(places))

    def only(self, name: str, labels: Sequence[Any]) -> "Grid":
        """The part of the grid that has these labels on that axis."""
        places = np.array([self.axes[name].index(label) for label in labels], dtype=int)
        return Grid(self.axes | {name: labels}, self.values.take(places, axis=list(self.axes).index(name)))

    def counted(self, name: str) -> "Grid":
        """The same grid with the labels of that axis replaced by 1, 2 and so on."""
        return Grid(self.axes | {name: range(1, len(self.axes[name]) + 1)}, self.values)

    def long(self) -> Frame:
        """The grid as a table in long format: a column for each axis, and a row for each value."""
        labels = frame(list(self.axes), list(product(*self.axes.values())))
        return labels | {"value": self.values.ravel().tolist()}


def frame(names: Sequence[str], rows: Sequence[Sequence[Any]]) -> Frame:
    """A table with these column names, made from a list of rows."""
    return dict(zip(names, zip(*rows, strict=True) if rows else [()] * len(names), strict=True))


def stacked(frames: Sequence[Frame]) -> Frame:
    """Tables that have the same columns, joined one below another."""
    return {name: [value for part in frames for value in part[name]] for name in frames[0]}
