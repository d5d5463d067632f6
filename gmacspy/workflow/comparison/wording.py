"""Putting forks into an assessor's words."""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from gmacspy.config import Curve, Growth, Mortality, Parameter, Prior, PriorKind, Probability, Weights, Years
from gmacspy.config.rules.findings import in_words
from gmacspy.workflow.comparison.changes import FIRST_YEAR, LAST_YEAR, STARTING_VALUES, Change, Place, place_of
from gmacspy.workflow.comparison.marks import Blank, Blocks, Meant, Order, Path, Reference, Treatment, Year, parts_of
from gmacspy.workflow.comparison.pairing import Cause, Fork, same

_MOST_LISTED = 4
_SILENT_STEPS = {"curves", "parameters", "parameter", "variation", "rows", "blocks", "terms", "given"}
_ADDED_ROWS = ("block_values", "link_coefficients")
_WORDS = {
    "block_group": "blocks",
    "year_group": "years of the link or walk",
    "first": "first year",
    "last": "last year",
    "cv_weight": "lambda",
    "sample_size_weight": "lambda",
    "group": "joined series",
    "abc_buffer": "ABC buffer",
    "spr_target": "SPR target",
    "m_shares": "shares of M",
    "mortality": "M",
    "mean_f": "mean F",
    "f_kind": "kind of F",
    "f_levels": "levels of F",
    "solve_msy": "solve for MSY",
    "early_sd": "SD of the early penalty",
    "late_sd": "SD of the late penalty",
    "female_phase": "female F",
    "within": "lies within",
}


class Sentence(NamedTuple):
    topic: str
    subject: str
    difference: str

    def __str__(self) -> str:
        return f"{self.subject}: {self.difference}"


def sentences(changes: Iterable[Change]) -> list[Sentence]:
    """What the changes are, in their order. All that happened to the rows of one series makes one sentence."""
    groups: dict[tuple[str, str, str], list[tuple[Place, Fork]]] = {}
    for change in changes:
        for fork in filter(_is_told, change.forks):
            place = place_of(fork)
            if place.topic == "data":
                key = "data", _with_crab(place), ""
            elif change.name in (FIRST_YEAR, LAST_YEAR):
                key = "years", change.name, ""
            elif fork.cause is Cause.SEARCH:
                key = STARTING_VALUES, place.subject, ""
            else:  # Rows that differ only in a number, such as a class or a year, are told together.
                like = "" if _has_key(place) else re.sub(r"\d+", "", path_in_words(place.rest))
                key = place.topic, place.subject, like
            groups.setdefault(key, []).append((place, fork))
    return [sentence for (topic, subject, _), members in groups.items() for sentence in _told(topic, subject, members)]


def _is_told(fork: Fork) -> bool:
    """How many values the blocks or the link of a parameter have follows from those, which are told."""
    return fork.cause is not Cause.UNUSED and fork.path[-1] not in _ADDED_ROWS


def _told(topic: str, subject: str, members: list[tuple[Place, Fork]]) -> Iterator[Sentence]:
    title, forks = subject if topic == "data" else subject[0].upper() + subject[1:], [fork for _, fork in members]
    if topic == "years":
        yield Sentence(topic, title, _end_of_years(subject, members))
    elif all(_has_key(place) for place, _ in members):
        yield Sentence(topic, title, _rows(forks))
    elif len(members) > _MOST_LISTED and all(_is_year(fork.path[-1]) for fork in forks):
        yield Sentence(topic, _titled(title, members[0][0].rest[:-1]), _years_of_table(forks))
    else:
        shown = members if len(members) <= _MOST_LISTED else members[:1]
        more = f" (and {len(members) - 1} more like this)" * (len(shown) < len(members))
        for place, fork in shown:
            yield Sentence(topic, _titled(title, place.rest), _difference(fork) + more)


def _titled(title: str, path: Path) -> str:
    return ", ".join(filter(None, (title, path_in_words(path))))


def path_in_words(path: Path) -> str:
    told = (step for step in path if step not in _SILENT_STEPS and step not in _ADDED_ROWS)
    steps = (_WORDS.get(step, str(step).replace("_", " ")) for step in told)
    words = re.sub(r"\btreatment, (\d+)", r"term \1 of the link", ", ".join(steps))
    words = re.sub(r"\b(cv|sd|ssb)\b", lambda found: found[0].upper(), words)
    return re.sub(r"\bblocks, (\d+)", r"block \1", words)


def _has_key(place: Place) -> bool:
    """Whether a fork is about a row of observations."""
    return bool(place.rest) and isinstance(place.rest[-1], tuple)


def _is_year(step: object) -> bool:
    return isinstance(step, int) and step > 100


def _with_crab(place: Place) -> str:
    """The name of a series, with the crab that the row counts if the series has several kinds."""
    crab = place.rest[0][0] if place.rest else ""
    if f"{crab} index" in place.subject or not crab:
        return place.subject
    is_named = "male index" in place.subject
    return f"{place.subject} ({crab})" if is_named else place.subject.replace(" index", f" {crab} index", 1)


def _end_of_years(name: str, members: list[tuple[Place, Fork]]) -> str:
    own = [_difference(fork) for place, fork in members if place.subject == name]
    others = dict.fromkeys(place.subject for place, _ in members if place.subject != name)
    return "; ".join([*own, *([f"moved with it: {', '.join(others)}"] if others else [])])


# Observations and tables by year


def _rows(forks: Sequence[Fork]) -> str:
    added = [fork for fork in forks if fork.old is Blank.ABSENT]
    removed = [fork for fork in forks if fork.new is Blank.ABSENT]
    if len(forks[0].path[-1]) == 2:  # these rows have no years
        counts = (len(added), "added"), (len(removed), "removed")
        return "; ".join(f"{_count(count, 'row')} {what}" for count, what in counts if count)
    phrases = [f"{_years(_row_years(own))} {what}" for own, what in ((added, "added"), (removed, "removed")) if own]
    by_field: dict[str, list[tuple[int, Any, Any]]] = {}
    for fork in forks:
        if Blank.ABSENT not in (fork.old, fork.new):
            for name, old, new in _differing_parts(fork.old.meaning, fork.new.meaning):
                if name != "values" or fork.old.written.values != fork.new.written.values:  # see `Pairing._meant`
                    by_field.setdefault(name, []).append((fork.path[-1][1], old, new))
    for name, revisions in by_field.items():
        years, old, new = zip(*revisions, strict=True)
        is_earlier = bool(added) and max(years) < min(_row_years(added))
        when = _count(len(set(years)), "earlier year" if is_earlier else "year")
        what = f"{when} revised" if name in ("value", "values") else f"{path_in_words((name,))} revised in {when}"
        what = what.replace("q index", "the series whose additional CV applies")
        phrases.append(f"{what}{_how_far(old, new, as_shares=name == 'values')} ({_years(years)})")
    return "; ".join(phrases)


def _row_years(forks: Iterable[Fork]) -> list[int]:
    return [fork.path[-1][1] for fork in forks]


def _years_of_table(forks: Sequence[Fork]) -> str:
    by_fate = {
        "added": [fork for fork in forks if fork.old is Blank.ABSENT],
        "removed": [fork for fork in forks if fork.new is Blank.ABSENT],
    }
    phrases = [f"{_years([fork.path[-1] for fork in own])} {fate}" for fate, own in by_fate.items() if own]
    if revised := [fork for fork in forks if Blank.ABSENT not in (fork.old, fork.new)]:
        extent = _how_far([fork.old for fork in revised], [fork.new for fork in revised])
        phrases.append(f"{_count(len(revised), 'year')} revised{extent} ({_years([f.path[-1] for f in revised])})")
    return "; ".join(phrases)


def _how_far(old: Sequence[Any], new: Sequence[Any], as_shares: bool = False) -> str:
    """Such as ", by at most 2%". Each of the values is a number, a vector or a code."""
    if len({*map(repr, old)}) == len({*map(repr, new)}) == 1 and not isinstance(old[0], tuple):
        return f", from {_value(old[0])} to {_value(new[0])}"
    if not all(isinstance(value, float | tuple) for value in (*old, *new)):
        return ""
    if any(np.shape(one) != np.shape(other) for one, other in zip(old, new, strict=True)):
        return ", with another number of values"
    before, after = (np.concatenate([np.ravel(value) for value in side]) for side in (old, new))
    if as_shares:
        shares = (np.concatenate([np.divide(row, sum(row) or 1.0) for row in side]) for side in (old, new))
        largest = float(np.abs(np.subtract(*shares)).max())
        return f", by at most {largest:.2g} in the share of a class" if largest > 1e-12 else ", in their totals"
    differs = before != after
    if not before[differs].all():
        return f", by at most {_rounded(np.abs(after - before).max())}"
    share = float(np.abs(after[differs] / before[differs] - 1).max(initial=0.0))
    return f", by at most {_rounded(100 * share)}%"


def _rounded(value: float) -> str:
    return f"{float(f'{value:.2g}'):,.10g}"


def _years(years: Iterable[int]) -> str:
    """Such as "1990, 1995-2001". A long list is cut to its ends."""
    runs: list[list[int]] = []
    for year in sorted(set(years)):
        if runs and year == runs[-1][-1] + 1:
            runs[-1].append(year)
        else:
            runs.append([year])
    if len(runs) > _MOST_LISTED:
        return f"{sum(map(len, runs))} years from {runs[0][0]} to {runs[-1][-1]}"
    return ", ".join(f"{run[0]}-{run[-1]}" if run[1:] else str(run[0]) for run in runs)


def _count(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


# Single values


def _difference(fork: Fork) -> str:
    old, new = fork.old, fork.new
    if old is Blank.ABSENT or new is Blank.ABSENT:
        value, fate = (new, "added") if old is Blank.ABSENT else (old, "removed")
        years = [key[1] for key in getattr(value, "rows", ()) if type(key) is tuple]
        return f"{fate}, with {_years(years)}" if years else fate
    if isinstance(old, Meant) and isinstance(new, Meant) and isinstance(new.written, Parameter):
        return _search(old, new) if fork.cause is Cause.SEARCH else _parameter(old.meaning, new.meaning)
    if fork.cause is Cause.SEARCH:
        return f"phase {old.search}, now {new.search}"
    if _is_long(old) and _is_long(new) and np.shape(old) == np.shape(new):
        count = int(np.sum(np.array(old) != np.array(new)))
        return f"{count} of {np.size(old)} values revised{_how_far([old], [new])}"
    if isinstance(old, Order):
        moved = next(pair for pair in zip(old.names, new.names, strict=True) if pair[0] != pair[1])
        return f"{moved[0]} came before {moved[1]}, and now comes after it"
    before, after = _value(old), _value(new)
    return f"{before}, now {after}" if before != after else f"{before}, now others"


def _search(old: Meant, new: Meant) -> str:
    named = zip(("starting value", "phase"), old.search, new.search, strict=True)
    return "; ".join(f"{name} {_value(one)}, now {_value(other)}" for name, one, other in named if not same(one, other))


def _parameter(old: Parameter, new: Parameter) -> str:
    """Both are meanings, in which what is not used is zero."""
    if (old.phase > 0) != (new.phase > 0):
        return f"{_state(old)}, now {_state(new)}"
    phrases = []
    for name, one, other in _differing_parts(old, new):
        if name in ("lower", "upper"):
            phrases.append(f"{name} bound {_value(one)}, now {_value(other)}")
        elif name == "start" and old.phase <= 0:
            phrases.append(f"{_state(old)}, now at {_value(other)}")
        else:
            phrases.append(f"{'starting value' if name == 'start' else name} {_value(one)}, now {_value(other)}")
    return "; ".join(phrases)


def _state(row: Parameter) -> str:
    return "estimated" if row.phase > 0 else "analytic" if row.phase == 0 else f"fixed at {_value(row.start)}"


def _differing_parts(old: Any, new: Any) -> Iterator[tuple[str, Any, Any]]:
    ours, theirs = parts_of(old) or {}, parts_of(new) or {}
    return ((name, ours[name], theirs[name]) for name in ours if not same(ours[name], theirs[name]))


def _is_long(value: Any) -> bool:
    """Whether a value is a vector or a matrix that has too many numbers to show."""
    try:
        return type(value) is tuple and np.array(value, float).size > _MOST_LISTED + 2
    except (TypeError, ValueError):
        return False


def _value(value: Any) -> str:
    match value:
        case Meant(meaning=Blank.UNUSED):
            return "not used"
        case Meant(written=str(), meaning=float()):  # a unit
            return str(value.written)
        case Meant(meaning=Parameter()):
            return _state(value.meaning)
        case Meant():
            return _value(value.meaning)
        case Reference():
            return value.name
        case Year():
            return str(value.year)
        case Years():
            return "-".join(dict.fromkeys(map(_value, value)))
        case Prior():
            has_numbers = value.kind > PriorKind.UNIFORM or any(value[1:])
            return in_words(value.kind) + f" ({_value(value.p1)}, {_value(value.p2)})" * has_numbers
        case Curve() | Growth() | Probability() | Weights():
            return in_words(value.kind)
        case Mortality():
            return f"as for {_value(value.mirror)}" if value.mirror else _value(value.parameter)
        case Blocks():
            return _value(value.blocks)
        case Treatment():
            return _value(tuple(term.series for term in value.terms))
    return _plain_value(value)


def _plain_value(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:.10g}"
    if value is None or value == () or value == {}:
        return "none"
    if isinstance(value, dict):
        is_short = len(value) <= 2 and all(isinstance(key, str) for key in value)
        return "for " + " and ".join(value) if is_short else _count(len(value) - ("order" in value), "row")
    if isinstance(value, tuple):
        if _is_long(value):
            return _count(np.size(value), "value")
        shown = list(map(_value, value))
        return ", ".join(shown) if len(shown) <= _MOST_LISTED + 2 else f"{len(shown)} from {shown[0]} to {shown[-1]}"
    return "given" if parts_of(value) is not None else in_words(value)
