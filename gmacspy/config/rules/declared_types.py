"""Holding each field of an assessment to the type that its dataclass declares.

The readers produce only the declared types, but `dataclasses.replace` takes anything. A value that plainly stands for
the declared type is put into it, in place: a list or an array becomes a tuple, 2 becomes `Sex.FEMALE`, and (1978, 1998)
becomes `Years`. The assessment then means what it meant before, and no part of it can change any more. Any other value
is an error: a code that does not exist, a fraction for a whole number, or a number that is not finite.
"""

import math
from collections.abc import Callable, Iterable, Mapping, Set
from dataclasses import fields, is_dataclass
from enum import Enum
from functools import cache
from numbers import Real
from types import NoneType, UnionType
from typing import Any, Union, get_args, get_origin, get_type_hints

from gmacspy.config import Assessment, limits
from gmacspy.config.rules.findings import Findings, in_words
from gmacspy.errors import Location

_Conform = Callable[[Any, Findings, Location | None, str], Any]
"""Gives a value in its declared type. It also takes the findings to add to, and the value's place and name."""


def check_types(found: Findings, assessment: Assessment) -> None:
    _for_type(Assessment)(assessment, found, None, "assessment")


@cache
def _for_type(declared: Any) -> _Conform:
    if get_origin(declared) in (Union, UnionType):
        (present,) = (_for_type(option) for option in get_args(declared) if option is not NoneType)
        return lambda value, *context: None if value is None else present(value, *context)
    if get_origin(declared) is tuple:
        members = get_args(declared)
        return _for_run(members[0]) if members[-1] is ... else _for_record(members, tuple)
    if is_dataclass(declared):
        return _for_dataclass(declared)
    if issubclass(declared, tuple):
        return _for_record(tuple(get_type_hints(declared).values()), declared._make)
    if issubclass(declared, Enum):
        legend = ", ".join(f"{code.value} {in_words(code)}" for code in declared)
        return _for_single(declared, f"one of {legend}", declared)
    return _PLAIN[declared]


def _for_dataclass(declared: Any) -> _Conform:
    """Fields that take no part in comparisons, such as places and notes, have no bearing on the results."""
    hints = get_type_hints(declared)
    members = [(f.name, f.name.replace("_", " "), _for_type(hints[f.name])) for f in fields(declared) if f.compare]

    def conform(value: Any, found: Findings, where: Location | None, name: str) -> Any:
        if not isinstance(value, declared):
            found.require(False, f"a {declared.__name__}", _shown(value), where, name)
            return value
        where, places = getattr(value, "where", None) or where, getattr(value, "places", {})
        for key, label, conform_member in members:
            given = getattr(value, key)
            conformed = conform_member(given, found, places.get(key, where), label)
            if conformed is not given:
                object.__setattr__(value, key, conformed)
        return value

    return conform


def _for_run(member: Any) -> _Conform:
    """For a tuple of any length, whose members are all of one type."""
    conform_member = _for_type(member)

    def conform(value: Any, found: Findings, where: Location | None, name: str) -> Any:
        # Most of an assessment is rows of sound numbers, and those can be checked without a loop in Python.
        if member is float and type(value) is tuple and set(map(type, value)) == {float} and math.isfinite(sum(value)):
            return value
        items = _items(value)
        if items is None:
            found.require(False, "a tuple", _shown(value), where, name)
            return value
        return tuple(conform_member(item, found, where, name) for item in items)

    return conform


def _for_record(members: tuple[Any, ...], make: Callable[[Iterable[Any]], Any]) -> _Conform:
    """For a tuple of fixed length, named or not."""
    conforms = [_for_type(member) for member in members]

    def conform(value: Any, found: Findings, where: Location | None, name: str) -> Any:
        items = _items(value)
        if items is None or len(items) != len(members):
            found.require(False, f"{len(members)} values", _shown(value), where, name)
            return value
        return make([each(item, found, where, name) for each, item in zip(conforms, items, strict=True)])

    return conform


def _for_single(declared: Any, expected: str, convert: Callable[[Any], Any]) -> _Conform:
    """`convert` raises ValueError for a value that cannot stand for the type."""
    needs_range = declared in (int, float)

    def conform(value: Any, found: Findings, where: Location | None, name: str) -> Any:
        if type(value) is declared and (not needs_range or abs(value) <= limits.WHOLE_NUMBER):
            return value
        try:
            return convert(value)
        except (ValueError, TypeError, OverflowError):
            found.require(False, expected, _shown(value), where, name)
            return value

    return conform


def _items(value: Any) -> tuple[Any, ...] | None:
    is_ordered = not isinstance(value, str | bytes | Mapping | Set)
    try:
        return tuple(value) if is_ordered else None
    except TypeError:
        return None


def _shown(value: Any) -> str:
    text = repr(value)
    return text if len(text) <= 40 else f"{text[:40]}..."


def _number(value: Any) -> float:
    if not isinstance(value, Real) or not math.isfinite(value):
        raise ValueError
    return float(value)


def _whole_number(value: Any) -> int:
    if not _number(value).is_integer() or abs(value) > limits.WHOLE_NUMBER:
        raise ValueError
    return int(value)


def _flag(value: Any) -> bool:
    if value not in (0, 1):
        raise ValueError
    return bool(value)


def _text(value: Any) -> str:
    if not isinstance(value, str):
        raise ValueError
    return str(value)


_PLAIN = {
    float: _for_single(float, "a finite number", _number),
    int: _for_single(int, "a whole number", _whole_number),
    bool: _for_single(bool, "True or False", _flag),
    str: _for_single(str, "text", _text),
}
