"""Tables in which each distinct row is kept once, and lists as kernels take them."""

from collections.abc import Iterable
from typing import Any, get_type_hints

import numpy as np

from gmacspy.arrays import Ints, Numbers, Position, Records


class Rows:
    """A table that keeps each distinct row once. The rows have one shape, and hold slots or constants."""

    def __init__(self, *shape: int):
        self._shape = shape
        self._numbers: dict[bytes, int] = {}
        self._rows: list[Numbers] = []

    def add(self, array: Numbers) -> Ints:
        """Add the rows along the array's last axes, and give the number of each."""
        rows = np.ascontiguousarray(array).reshape(-1, *self._shape)
        numbers = [self._number(row) for row in rows]
        return np.array(numbers, int).reshape(array.shape[: -len(self._shape)])

    def _number(self, row: Numbers) -> int:
        number = self._numbers.setdefault(row.tobytes(), len(self._rows))
        if number == len(self._rows):
            self._rows.append(row)
        return number

    def array(self) -> Numbers:
        return np.array(self._rows).reshape(-1, *self._shape)


def records(kind: type[tuple[Any, ...]], items: Iterable[tuple[Any, ...]]) -> Records:
    """Turn named tuples of ints and floats into a record array, which compiled code can loop over."""
    stored_as = {float: np.float64, int: np.int64, Position: np.uint32}
    fields = [(name, stored_as[hint]) for name, hint in get_type_hints(kind, include_extras=True).items()]
    return np.array(list(map(tuple, items)), fields).view(np.recarray)
