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
        """The same values with these axes first."""
        order = [*names, *(name for name in self.axes if name not in names)]
        places = [list(self.axes).index(name) for name in order]
        return Grid({name: self.axes[name] for name in order}, self.values.transpose(places))

    def only(self, name: str, labels: Sequence[Any]) -> "Grid":
        """The part with these labels on that axis."""
        places = np.array([self.axes[name].index(label) for label in labels], dtype=int)
        return Grid(self.axes | {name: labels}, self.values.take(places, axis=list(self.axes).index(name)))

    def counted(self, name: str) -> "Grid":
        """With the labels of that axis replaced by 1, 2 and so on."""
        return Grid(self.axes | {name: range(1, len(self.axes[name]) + 1)}, self.values)

    def long(self) -> Frame:
        """A row for each value."""
        labels = frame(list(self.axes), list(product(*self.axes.values())))
        return labels | {"value": self.values.ravel().tolist()}


def frame(names: Sequence[str], rows: Sequence[Sequence[Any]]) -> Frame:
    """Columns from rows."""
    return dict(zip(names, zip(*rows, strict=True) if rows else [()] * len(names), strict=True))


def stacked(frames: Sequence[Frame]) -> Frame:
    """Frames with the same columns, one below the other."""
    return {name: [value for part in frames for value in part[name]] for name in frames[0]}
