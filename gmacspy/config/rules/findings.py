"""Collecting errors and warnings without repeating oneself."""

from collections import Counter
from itertools import pairwise

from gmacspy.config import Vector
from gmacspy.errors import Location, Note

_REPEATED_ERRORS = 10


class Findings:
    """Each test says what was expected; a failure adds what was found. Failures of one test are listed in short."""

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
        if not holds:
            self._add(True, expected, found, where, field)
        return holds

    def expect(self, holds: bool, expected: str, found: object, where: Location | None, field: str) -> None:
        """Warns unless it holds. `expected` may go on, after a semicolon, to say what happens instead."""
        if not holds:
            self._add(False, expected, found, where, field)

    def within(self, value: int, lowest: int, highest: int, where: Location | None, field: str) -> bool:
        return lowest <= value <= highest or self.require(False, f"from {lowest} to {highest}", value, where, field)

    def increasing(self, values: Vector, where: Location | None, field: str) -> None:
        for before, after in pairwise(values):
            self.require(before < after, "each value above the one before", f"{after:g} after {before:g}", where, field)

    def _add(self, is_error: bool, expected: str, found: object, where: Location | None, field: str) -> None:
        key = (expected, field)
        self._counts[key] += 1
        if self._counts[key] <= (_REPEATED_ERRORS if is_error else 1):
            wanted, _, consequence = expected.partition("; ")
            shown = f"{found:.10g}" if isinstance(found, float) else found
            message = f"expected {wanted}, found {shown}" + (consequence and f"; {consequence}")
            self._notes[is_error].append((key, Note(message, where, field)))

    def _listed(self, *, is_error: bool) -> list[Note]:
        notes, shown = [], Counter[tuple[str, str]]()
        for key, note in self._notes[is_error]:
            shown[key] += 1
            more = self._counts[key] - shown[key]
            is_last = more and shown[key] == (_REPEATED_ERRORS if is_error else 1)
            notes.append(note._replace(message=f"{note.message} ({more} more like this)") if is_last else note)
        return notes
