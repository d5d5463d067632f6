"""A row of the table of releases, and how such rows make a release."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any, NamedTuple

from gmacspy.config import Assessment, Release


class Difference(NamedTuple):
    field: str
    """`file.name` for a field of the layout, or the name of a field of the arithmetic."""
    value: Any
    since: str = ""
    """The first release that has the value. If this is empty, every earlier release of its part of the table has it."""
    before: str = ""
    """The first release that no longer has it. If this is empty, every later release of its part has it."""
    matters: Callable[[Assessment], bool] = lambda assessment: True
    """Whether a difference in arithmetic can change that assessment's results."""


def applying(differences: Iterable[Difference], names: tuple[str, ...], name: str) -> list[Difference]:
    """The differences that the named release has. `names` lists the releases that they refer to, oldest first."""
    position = names.index(name)
    return [
        each
        for each in differences
        if names.index(each.since or names[0]) <= position < (names.index(each.before) if each.before else len(names))
    ]


def changed(base: Release, name: str, differences: Iterable[Difference]) -> Release:
    """A release that is like `base` but for these differences. Where two name one field, the later one counts."""
    by_file: dict[str, dict[str, Any]] = {}
    for difference in differences:
        file, _, field = difference.field.rpartition(".")
        by_file.setdefault(file, {})[field] = difference.value
    arithmetic = replace(base.arithmetic, **by_file.pop("", {}))
    files = {file: getattr(base.layout, file)._replace(**fields) for file, fields in by_file.items()}
    return Release(name, base.layout._replace(**files), arithmetic)
