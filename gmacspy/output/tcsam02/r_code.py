"""Writing nested lists and arrays as R code, which is the form of tcsam02.rep."""

import json
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

_VALUES_ON_A_LINE = 500
_NOT_FINITE = {"nan": "NA", "inf": "Inf", "-inf": "-Inf"}

Axes = Sequence[tuple[str, Sequence[Any]]]
"""The name of each axis, which may be empty, with the labels along it."""


class Array(NamedTuple):
    values: ArrayLike
    axes: Axes


class Entries(NamedTuple):
    """A list whose names may be empty or repeated, and which ends in NULL. rTCSAM02 counts on that last element."""

    items: Iterable[tuple[str, Any]]


def r_code(value: Any) -> str:
    """A dictionary becomes a list with names, a sequence becomes a vector, and NaN becomes NA."""
    if isinstance(value, Mapping):
        return _list(value.items())
    if isinstance(value, Entries):
        return _list([*value.items, ("", None)])
    if isinstance(value, Array):
        return _array(value)
    if value is None:
        return "NULL"
    if isinstance(value, str):
        return json.dumps(value)  # JSON's escapes are R's too, and leave the file in ASCII.
    if np.ndim(value) == 0:
        return _number(float(value))
    return f"c({', '.join(map(r_code, value))})" if any(isinstance(each, str) for each in value) else _vector(value)


def _list(items: Iterable[tuple[str, Any]]) -> str:
    members = (f"{r_code(name)}={r_code(value)}" if name else r_code(value) for name, value in items)
    return "list(" + ",\n".join(members) + ")"


def _number(value: float) -> str:
    text = f"{value:.12g}"
    return _NOT_FINITE.get(text, text)


def _vector(values: ArrayLike) -> str:
    """The report has over a million numbers, and most are repeats, so each distinct one is formatted once."""
    distinct, places = np.unique(np.asarray(values, float).ravel(order="F"), return_inverse=True)
    texts = np.array([_number(value) for value in distinct.tolist()], object)[places].tolist()
    lines = (",".join(texts[first : first + _VALUES_ON_A_LINE]) for first in range(0, len(texts), _VALUES_ON_A_LINE))
    return "c(" + ",\n".join(lines) + ")" if texts else "numeric(0)"


def _array(array: Array) -> str:
    """The values are spread over any axis along which they do not vary."""
    shape = tuple(len(labels) for _, labels in array.axes)
    names = ((name, [each if isinstance(each, str) else _number(each) for each in along]) for name, along in array.axes)
    dimensions = ",".join(map(str, shape))
    return f"array({_vector(np.broadcast_to(array.values, shape))}, c({dimensions}), {_list(names)})"
