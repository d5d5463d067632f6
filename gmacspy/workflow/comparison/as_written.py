"""Comparing the inputs of TCSAM02 and of the catch-survey model.

Each has one layout, so their configs are compared value by value. Nothing is left out as unused. Only comments, spacing
and the names of files do not count.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import make_dataclass, replace
from functools import cache
from typing import Any

import numpy as np

from gmacspy.catch_survey.config import CatchSurvey
from gmacspy.config import Assessment
from gmacspy.output.html.series import unused
from gmacspy.workflow.comparison.changes import AS_WRITTEN, CONTROL_RULE, OTHER, Change
from gmacspy.workflow.comparison.marks import Keyed, Meant, Order, Path, marked, parts_of
from gmacspy.workflow.comparison.matching import crab_in_words
from gmacspy.workflow.comparison.pairing import Fork, Pairing
from gmacspy.workflow.comparison.wording import Sentence, path_in_words, sentences

_ORDER = "order"
_CONTAINERS = {"datasets", "families", "series", "by_sex", "uses"}
"""Fields whose names add nothing to those of the things in them."""


def written_differences(a: dict[str, Any], b: dict[str, Any]) -> list[Sentence]:
    """`a` and `b` are what `tcsam02_parts` or `catch_survey_parts` gives."""
    forks = Pairing(_restated(a), _restated(b)).forks
    return sentences([Change(OTHER, OTHER, list(_titled(forks)))])


def tcsam02_parts(assessment: Assessment) -> dict[str, Any]:
    """The rest of the assessment is made from its files, except for what a caller can set."""
    files = parts_of(assessment.tcsam02) or {}
    settings = replace(assessment.settings, stock="", jitter=0, jitter_sd=0.0)  # these are the configuration's
    rule = {name: getattr(assessment.projection, name) for name in CONTROL_RULE}
    return files | {"corrected defects": assessment.corrections, "settings": settings, "control rule": rule}


def catch_survey_parts(assessment: CatchSurvey) -> dict[str, Any]:
    data = parts_of(assessment.data) or {}
    tables = {name: _rows_of(part, assessment.data.first_year) for name, part in data.items() if hasattr(part, "years")}
    return {
        "edition": int(assessment.edition),
        **data,
        **tables,
        **vars(assessment.control),
        **vars(assessment.scenario),
    }


def _rows_of(table: Any, first_year: int) -> tuple[Any, ...]:
    """A row for each year of a table whose arrays have the years along their last axes."""
    columns = {name: column for name, column in table._asdict().items() if name != "years"}
    row = _row_type(*columns)
    return tuple(
        row(first_year + year, *(None if column is None else _restated(column[..., k]) for column in columns.values()))
        for k, year in enumerate(table.years.tolist())
    )


@cache
def _row_type(*columns: str) -> type:
    return make_dataclass("Row", ["year", *columns], frozen=True)


def _restated(part: Any) -> Any:
    """The part with its lists keyed by year or by name, so that an item added to one does not displace the others."""
    if isinstance(part, np.ndarray):
        return tuple(map(_restated, part)) if part.ndim else part.item()
    if isinstance(part, np.generic):
        return part.item()
    if isinstance(part, dict):
        return Keyed({name: _restated(value) for name, value in part.items()})
    if (fields := parts_of(part)) is not None:
        return marked(part, **{name: _restated(value) for name, value in fields.items()})
    if type(part) is not tuple or not part or parts_of(part[0]) is None:
        return part
    keyed = _by_year(part) if hasattr(part[0], "year") else _by_name(part)
    names = (f"{key[1]}{f' ({key[2] + 1})' * bool(key[2])}" if type(key) is tuple else key for key in keyed)
    return Keyed({**keyed, _ORDER: Order(tuple(names))})


def _by_year(rows: tuple[Any, ...]) -> dict[Any, Any]:
    """The keys are those of `outline_data`: the crab, the year, and the row's place in that year."""
    keyed, seen = {}, Counter[int]()
    for row in rows:
        keyed["", row.year, seen[row.year]] = Meant(row, row)
        seen[row.year] += 1
    return keyed


def _by_name(items: tuple[Any, ...]) -> dict[Any, Any]:
    keyed: dict[str, Any] = {}
    for number, item in enumerate(items, 1):
        names = [getattr(item, field) for field in ("name", "label", "family") if hasattr(item, field)]
        name = names[0] if names else crab_in_words([item])
        keyed[unused(name or f"row {number}", [_ORDER, *keyed])] = _restated(item)
    return keyed


def _titled(forks: list[Fork]) -> Iterator[Fork]:
    """The forks, with paths that start with their topics and subjects. A table of rows is one subject."""
    for fork in forks:
        path: Path = tuple(step for step in fork.path if step not in _CONTAINERS)
        subject, rest = (path[:-1], path[-1:]) if type(path[-1]) is tuple else (path[:1], path[1:])
        yield replace(fork, path=(AS_WRITTEN, str(fork.path[0]), path_in_words(subject) or str(path[0]), *rest))
