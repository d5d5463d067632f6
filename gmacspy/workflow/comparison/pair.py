"""Two assessments in one release, and the changes that lead from the first to the second."""

from collections.abc import Collection

from gmacspy.workflow.comparison.assembly import assembled
from gmacspy.workflow.comparison.changes import Change, Sorter
from gmacspy.workflow.comparison.matching import Names, matched_names
from gmacspy.workflow.comparison.outline import outline
from gmacspy.workflow.comparison.pairing import Pairing
from gmacspy.workflow.comparison.sides import Side


class Pair:
    def __init__(self, a: Side, b: Side) -> None:
        """A pin replaces the control file's starting values, so those count only if neither has one."""
        self.a, self.b = a, b
        self.names = matched_names(a.assessment.data, b.assessment.data)
        ranks = list(dict.fromkeys(name for names in self.names for name in names.indices))
        with_starts = not (a.has_pin or b.has_pin)
        old, new = (outline(side, names, ranks, with_starts) for side, names in zip((a, b), self.names, strict=True))
        pairing = Pairing(old, new)
        self._merged = pairing.merged
        self.changes: dict[str, Change] = {change.name: change for change in Sorter(old, new).changes(pairing.forks)}
        """By name, in the order of their topics."""

    def between(self, made: Collection[str]) -> tuple[Side, Names]:
        """A with the named changes made. Raises InputError if they do not fit together."""
        forks = [fork for name in made for fork in self.changes[name].forks]
        assessment, names, pinned = assembled(self._merged, forks, self.b.assessment.release)
        return Side(assessment, bool(pinned), pinned), names
