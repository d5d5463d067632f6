"""Deciding which fleets and series of two assessments are the same, and giving each one name.

A wrong match cannot hide a difference, since all that the two hold is then compared. It can only word one clumsily.
"""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from gmacspy.config import CatchKind, CompositionRow, Data, Maturity, Sex, Shell
from gmacspy.output.html.series import unused

Rows = Sequence[Any]


class Names(NamedTuple):
    """What one assessment's fleets and series are called, each in the order of its files."""

    fleets: tuple[str, ...]
    catches: tuple[str, ...]
    indices: tuple[str, ...]
    compositions: tuple[str, ...]
    environment: tuple[str, ...]


class _Traits(NamedTuple):
    """What a fleet or a series is recognised by."""

    title: str
    family: object
    """Two of one family are taken for the same, if nothing better is found."""
    values: frozenset[Any]
    years: frozenset[int]


def matched_names(a: Data, b: Data) -> tuple[Names, Names]:
    """The names in A and in B. What is the same in both has one name, which is the one that B suggests."""
    fleets = _matched(_fleet_traits(a), _fleet_traits(b))

    def of_kind(series_of: Callable[[Data], Sequence[Rows]], noun: str) -> list[tuple[str, ...]]:
        sides = zip((a, b), fleets, strict=True)
        return _matched(*([_series_traits(rows, d, names, noun) for rows in series_of(d)] for d, names in sides))

    catches = of_kind(lambda data: data.catches, "catch")
    indices = of_kind(index_series, "index")
    compositions = of_kind(lambda data: data.compositions, "size compositions")
    environment = _matched(_environment_traits(a), _environment_traits(b))
    first, second = (Names(*own) for own in zip(fleets, catches, indices, compositions, environment, strict=True))
    return first, second


def index_series(data: Data) -> list[Rows]:
    return [[row for row in data.indices if row.series == number] for number in range(1, data.n_indices + 1)]


def crab_in_words(rows: Rows) -> str:
    """Such as "mature female". A code in which the rows differ, or which stands for all crab, is left out."""
    words = []
    for name, all_crab in (("maturity", Maturity.BOTH), ("shell", Shell.BOTH), ("sex", Sex.BOTH)):
        code, *others = {getattr(row, name, all_crab) for row in rows} or {all_crab}
        if code is not all_crab and not others:
            words.append(code.name.lower() + "-shell" * (name == "shell"))
    return " ".join(words)


def _matched(a: list[_Traits], b: list[_Traits]) -> list[tuple[str, ...]]:
    """Pair off the most alike first. Of equally good pairs, that whose positions are nearest wins."""
    scores = [
        (_likeness(one, other), -abs(i - j), -i, -j)
        for i, one in enumerate(a)
        for j, other in enumerate(b)
        if one.title == other.title or one.family == other.family or _overlap(one.values, other.values) > 0.5
    ]
    partners: dict[int, int] = {}
    for _, _, i, j in sorted(scores, reverse=True):
        if -i not in partners and -j not in partners.values():
            partners[-i] = -j
    in_b: list[str] = []
    for traits in b:
        in_b.append(unused(traits.title, in_b))
    in_a: list[str] = []
    for i, traits in enumerate(a):
        in_a.append(in_b[partners[i]] if i in partners else unused(traits.title, in_b + in_a))
    return [tuple(in_a), tuple(in_b)]


def _likeness(one: _Traits, other: _Traits) -> float:
    return (one.title == other.title) + 2 * _overlap(one.values, other.values) + _overlap(one.years, other.years)


def _overlap(one: frozenset[Any], other: frozenset[Any]) -> float:
    return len(one & other) / max(len(one | other), 1)


def _values(rows: Rows) -> frozenset[Any]:
    """A catch of zero tells nothing of which series it is in."""
    values = ((row.year, row.values if isinstance(row, CompositionRow) else row.value) for row in rows)
    return frozenset((year, value) for year, value in values if value)


def _fleet_traits(data: Data) -> list[_Traits]:
    rows: Rows = [*data.indices, *(row for series in (*data.catches, *data.compositions) for row in series)]
    by_fleet = ([row for row in rows if row.fleet == number] for number in range(1, data.n_fleets + 1))
    return [
        _Traits(name, (position, data.n_fleets), _values(own), frozenset())
        for position, (name, own) in enumerate(zip(data.fleets, by_fleet, strict=True))
    ]


def _series_traits(rows: Rows, data: Data, fleets: tuple[str, ...], noun: str) -> _Traits:
    fleet = " and ".join(sorted({fleets[row.fleet - 1] for row in rows}))
    kind, *others = {getattr(row, "kind", None) for row in rows} or {None}
    is_fishery = {row.fleet for row in rows} & {row.fleet for series in data.catches for row in series}
    says_kind = is_fishery and not others and (noun == "catch" or kind is not CatchKind.TOTAL)
    words = fleet or "empty", crab_in_words(rows), kind.name.lower() if kind is not None and says_kind else "", noun
    family = fleet, frozenset(row.sex for row in rows)
    return _Traits(" ".join(filter(None, words)), family, _values(rows), frozenset(row.year for row in rows))


def _environment_traits(data: Data) -> list[_Traits]:
    traits = []
    for number, series in enumerate(data.environment_series, 1):
        rows = [row for row in data.environment if row.series == number]
        traits.append(_Traits(f"environmental series {series.name or number}", number, _values(rows), frozenset()))
    return traits
