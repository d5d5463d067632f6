"""Collecting errors and warnings, so that a mistake made on many rows is not listed for every one."""

from collections import Counter
from enum import Enum
from itertools import pairwise

from gmacspy.config import Vector
from gmacspy.errors import Location, Note

_REPEATED_ERRORS = 10


def in_words(value: object) -> str:
    """A code's meaning, as comments and messages give it."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    return value.name.lower().replace("_", " ") if isinstance(value, Enum) else str(value)


class Findings:
    """Each rule says what it expected and what it found. It lists ten errors or one warning, and counts the rest."""

    def __init__(self) -> None:
        self._notes: dict[bool, list[tuple[tuple[str, str], Note]]] = {True: [], False: []}
        self._counts: Counter[tuple[str, str]] = Counter()

    @property
    def errors(self) -> list[Note]:
        return self._listed(is_error=True)

    @property
    def warnings(self) -> list[Note]:
        return self._listed(is_error=False)

    def require(self, holds: bool, expected: str, found: object, where: Location | None, field: str) -> bool:
        """Adds an error unless the rule holds, and returns whether it does."""
        if not holds:
            self._add(True, expected, found, where, field)
        return holds

    def expect(self, holds: bool, expected: str, found: object, where: Location | None, field: str) -> None:
        """Warns unless it holds. `expected` may go on, after a semicolon, to say what happens instead."""
        if not holds:
            self._add(False, expected, found, where, field)

    def refuse(self, problem: str, where: Location | None, field: str) -> bool:
        """Adds an error in the caller's own words, unless `problem` is empty. Returns whether it added one."""
        if problem:
            self._keep(True, (problem, field), Note(problem, where, field))
        return bool(problem)

    def within(self, value: int, lowest: int, highest: int, where: Location | None, field: str) -> bool:
        return lowest <= value <= highest or self.require(False, f"from {lowest} to {highest}", value, where, field)

    def increasing(self, values: Vector, where: Location | None, field: str) -> None:
        for before, after in pairwise(values):
            self.require(before < after, "each value above the one before", f"{after:g} after {before:g}", where, field)

    def _add(self, is_error: bool, expected: str, found: object, where: Location | None, field: str) -> None:
        wanted, _, consequence = expected.partition("; ")
        shown = f"{found:.10g}" if isinstance(found, float) else found
        message = f"expected {wanted}, found {shown}" + (consequence and f"; {consequence}")
        self._keep(is_error, (expected, field), Note(message, where, field))

    def _keep(self, is_error: bool, rule: tuple[str, str], note: Note) -> None:
        self._counts[rule] += 1
        if self._counts[rule] <= (_REPEATED_ERRORS if is_error else 1):
            self._notes[is_error].append((rule, note))

    def _listed(self, *, is_error: bool) -> list[Note]:
        notes, shown = [], Counter[tuple[str, str]]()
        for key, note in self._notes[is_error]:
            shown[key] += 1
            more = self._counts[key] - shown[key]
            is_last = more and shown[key] == (_REPEATED_ERRORS if is_error else 1)
            notes.append(note._replace(message=f"{note.message} ({more} more like this)") if is_last else note)
        return notes
