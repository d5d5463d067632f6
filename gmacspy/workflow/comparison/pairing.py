"""Laying two outlines over each other. The result is one outline, with a fork wherever the two differ."""

import math
from dataclasses import dataclass, replace
from enum import Enum, auto
from typing import Any

from gmacspy.config import CompositionRow, Curve, Growth, Probability, Weights
from gmacspy.workflow.comparison.marks import (
    Blank,
    Blocks,
    Keyed,
    Meant,
    Named,
    Order,
    Path,
    Reference,
    Year,
    marked,
    parts_of,
)

_ROUNDING = 1e-12
"""Numbers that differ by no more than this share are the same. It allows for a product, or a division by a sum."""


class Cause(Enum):
    MODEL = auto()
    SEARCH = auto()
    """Only a starting value or a phase differs."""
    LAST_YEAR = auto()
    """A year has moved with the model's last year; or in the next, with its first."""
    FIRST_YEAR = auto()
    UNUSED = auto()
    """B does not use the value. That is no difference of its own, since what switches it off is one."""


@dataclass(frozen=True, eq=False)
class Fork:
    path: Path
    old: Any
    new: Any
    cause: Cause = Cause.MODEL


class Pairing:
    """`merged` is the one outline, and `forks` lists the forks in it."""

    def __init__(self, a: Any, b: Any) -> None:
        self.forks: list[Fork] = []
        self.merged = self._paired(a, b, ())

    def _fork(self, path: Path, a: Any, b: Any, cause: Cause = Cause.MODEL) -> Fork:
        self.forks.append(Fork(path, a, b, cause))
        return self.forks[-1]

    def _paired(self, a: Any, b: Any, path: Path) -> Any:
        if type(a) is type(b) and a == b:
            return a
        if _is_unused(b):
            return a if same(_written(a), _written(b)) else self._fork(path, a, b, Cause.UNUSED)
        if _is_unused(a):
            return b if same(a.written, b) else self._fork(path, a, b)
        if type(a) is not type(b):
            return a if same(a, b) else self._fork(path, a, b)
        match a:
            case Meant():
                return self._meant(a, b, path)
            case Year():
                return self._year(a, b, path)
            case Order():
                return self._order(a, b, path)
            case Keyed():
                pairs = {key: (a.get(key, Blank.ABSENT), b.get(key, Blank.ABSENT)) for key in a | b}
                return type(a)({key: self._paired(*pair, (*path, key)) for key, pair in pairs.items()})
            case Named() if list(a) == list(b):
                return Named({key: self._paired(a[key], b[key], (*path, key)) for key in a})
        return self._part_by_part(a, b, path)

    def _part_by_part(self, a: Any, b: Any, path: Path) -> Any:
        ours, theirs = parts_of(a), parts_of(b)
        if ours is not None and theirs is not None and _are_alike(a, b):
            return marked(a, **{name: self._paired(ours[name], theirs[name], (*path, name)) for name in ours})
        if type(a) is tuple and len(a) == len(b) and not _is_numbers(a):
            return tuple(self._paired(*pair, (*path, k)) for k, pair in enumerate(zip(a, b, strict=True), 1))
        return a if same(a, b) else self._fork(path, a, b)

    def _meant(self, a: Meant, b: Meant, path: Path) -> Any:
        if Blank.UNKNOWN in (a.meaning, b.meaning):
            return b if a.meaning is Blank.UNKNOWN else a
        if isinstance(a.written, CompositionRow) and a.written == b.written:  # Only one of the two series is joined.
            return a
        if not same(a.meaning, b.meaning):
            return self._fork(path, a, b)
        return a if same(a.search, b.search) else self._fork(path, a, b, Cause.SEARCH)

    def _order(self, a: Order, b: Order, path: Path) -> Any:
        old, new = Order(_with_the_rest(a.names, b.names)), Order(_with_the_rest(b.names, a.names))
        if not (a.matters and b.matters):
            return old if a.matters else new
        is_same = [name for name in a.names if name in b.names] == [name for name in b.names if name in a.names]
        return new if is_same else self._fork(path, old, new)

    def _year(self, a: Year, b: Year, path: Path) -> Any:
        old, new = replace(a, model=None), replace(b, model=None)
        if a.year == b.year:
            return old
        assert a.model and b.model
        is_recent = a.slides or (a.is_end and a.year >= a.model.last - 1)
        if is_recent and b.year - a.year == b.model.last - a.model.last:
            return self._fork(path, old, new, Cause.LAST_YEAR)
        if a.year <= a.model.first + 1 and b.year - a.year == b.model.first - a.model.first:
            return self._fork(path, old, new, Cause.FIRST_YEAR)
        return self._fork(path, a, b)


def same(a: Any, b: Any) -> bool:
    """Whether two parts of outlines are equal, but for rounding."""
    if a == b:
        return True
    if isinstance(a, int | float) and isinstance(b, int | float):
        return math.isclose(a, b, rel_tol=_ROUNDING)
    if type(a) is not type(b):
        return False
    if isinstance(a, Year):
        return bool(a.year == b.year)
    if isinstance(a, tuple):
        return len(a) == len(b) and all(map(same, a, b))
    ours, theirs = (part if isinstance(part, dict) else parts_of(part) for part in (a, b))
    if ours is None or theirs is None:
        return False
    return ours.keys() == theirs.keys() and all(same(ours[name], theirs[name]) for name in ours)


def _are_alike(a: Any, b: Any) -> bool:
    """Whether two records of one type can be compared field by field. Those of two kinds have nothing in common."""
    if isinstance(a, Reference):
        return False
    if isinstance(a, Blocks):
        return len(a.blocks) == len(b.blocks)
    return not isinstance(a, Curve | Growth | Probability | Weights) or a.kind is b.kind


def _is_numbers(value: Any) -> bool:
    """Whether a tuple is a vector or a matrix, which is compared as a whole."""
    return all(isinstance(item, int | float) or (type(item) is tuple and _is_numbers(item)) for item in value)


def _is_unused(value: Any) -> bool:
    return isinstance(value, Meant) and value.meaning is Blank.UNUSED


def _written(value: Any) -> Any:
    return value.written if _is_unused(value) else value


def _with_the_rest(order: tuple[str, ...], other: tuple[str, ...]) -> tuple[str, ...]:
    """An order, with the names that only the other has put in after those that they follow there."""
    names = list(order)
    for position, name in enumerate(other):
        if name not in names:
            names.insert(names.index(other[position - 1]) + 1 if position else 0, name)
    return tuple(names)
