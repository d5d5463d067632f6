"""Making changed copies of an assessment's parts, which are frozen."""

from collections.abc import Mapping
from dataclasses import is_dataclass, replace
from typing import Any

from gmacspy.config.parameters import Parameter


def with_rows(part: Any, rows: Mapping[int, Parameter]) -> Any:
    """A copy of `part` in which some parameter rows are replaced, however deep they lie.

    `rows` maps the `id()` of each old row to its new one, so that two rows with equal values can be told apart.
    """
    if id(part) in rows:
        return rows[id(part)]
    if type(part) is tuple and part and is_dataclass(part[0]):
        return tuple(with_rows(item, rows) for item in part)
    if is_dataclass(part) and not isinstance(part, type):
        return replace(part, **{name: with_rows(value, rows) for name, value in vars(part).items()})
    return part
