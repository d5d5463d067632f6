"""Turning the steps that are wished for into steps that each give a valid assessment."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from gmacspy.workflow.bridge.crossing import Crossing, Stage
from gmacspy.workflow.bridge.order import Topics, Wish
from gmacspy.workflow.comparison.changes import RELEASE

_MOST_NAMED = 6


class Leg(NamedTuple):
    """A step that has still to be fitted."""

    name: str
    stage: Stage
    differences: tuple[str, ...] = ()
    remarks: tuple[str, ...] = ()


def route(crossing: Crossing, wishes: Sequence[Wish]) -> list[Leg]:
    """The steps after A. The last of them is B itself."""
    legs, made = [], list[str]()
    for wish in wishes:
        own = [name for name in wish.changes if name not in made]
        if not own:
            continue
        needed, remarks = [], []
        if refusal := crossing.refusal(made + own):
            needed = _needed(crossing, made + own)
            reason = ": ".join(filter(None, (refusal.field, refusal.message)))
            remarks = [f"This cannot stand alone ({reason}), so it goes together with: {_listed(needed)}."]
        remarks += crossing.how_releases_differ(crossing.a) if RELEASE in own + needed else []
        name, made = _name(wish, own, needed, crossing.topics), made + own + needed
        legs.append(Leg(name, crossing.stage(made), crossing.told(own + needed), tuple(remarks)))

    end = Stage(crossing.b, crossing.pair.names[1])
    if crossing.ends_in_other_release:
        name = f"{RELEASE} {crossing.b.assessment.release.name}" if RELEASE in made else RELEASE
        remark = f"The steps before are taken in GMACS {crossing.working.name}, since B's release cannot hold them all."
        return [
            *legs,
            Leg(name, end, crossing.told_of_last_release(), (remark, *crossing.how_releases_differ(crossing.b))),
        ]
    return [*legs[:-1], legs[-1]._replace(stage=end)] if legs else [Leg("no difference", end)]


def _needed(crossing: Crossing, wanted: list[str]) -> list[str]:
    """As few of the remaining changes as can be found, with which the wanted ones give a valid assessment.

    All of them together give B. From there changes are left out for as long as the rest still stand. What is then left
    may hold a set that only needs its own members, so single changes and single topics are also tried alone.
    """
    needed = [name for name in crossing.topics if name not in wanted]
    while fewer := next(_smaller_sets(crossing, wanted, needed), None):
        needed = fewer
    return needed


def _smaller_sets(crossing: Crossing, wanted: list[str], needed: list[str]) -> Iterator[list[str]]:
    """Parts of `needed` that are enough. Later changes are left out first, so that a step takes earlier ones along."""

    def without(sets: Iterable[Sequence[str]]) -> list[str]:
        kept = needed
        for left_out in sets:
            rest = [name for name in kept if name not in left_out]
            kept = kept if crossing.refusal(wanted + rest) else rest
        return kept

    def complaint(name: str) -> str:
        """Changes that need each other tend to be refused for the same field when one of them is missing."""
        refusal = crossing.refusal(wanted + [other for other in needed if other != name])
        return refusal.field if refusal else ""

    singles = [[name] for name in needed]
    topics = [list(own) for _, own in groupby(needed, crossing.topics.__getitem__)]
    if (fewer := without([*topics[::-1], *singles[::-1]])) != needed:
        yield fewer
    if (fewer := without(list(own) for _, own in groupby(sorted(needed, key=complaint), complaint))) != needed:
        yield fewer
    yield from (alone for alone in (*singles, *topics) if alone != needed and not crossing.refusal(wanted + alone))


def _name(wish: Wish, own: list[str], needed: list[str], topics: Topics) -> str:
    """The step's name says if it has lost changes to an earlier step, or has taken some from later ones."""
    name = f"{wish.name} (the rest)" if len(own) < len(wish.changes) else wish.name
    ours = {topics[change] for change in own}
    others = dict.fromkeys(topics[change] for change in needed if topics[change] not in ours)
    if len(others) > 2:
        return f"{name}, with {len(others)} other topics"
    return f"{name}, with {' and '.join(others)}" if others else name


def _listed(names: Sequence[str]) -> str:
    more = len(names) - _MOST_NAMED
    return "; ".join(names) if more < 2 else f"{'; '.join(names[:_MOST_NAMED])}; and {more} more"
