"""What every request returns, other than a single fit."""

from dataclasses import dataclass
from pathlib import Path

from gmacspy.errors import Doubt, Note
from gmacspy.results.tables import Frame


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Findings:
    """The tables of a diagnostic, a projection or a report. Printing it shows what the command shows."""

    tables: dict[str, Frame]
    """By name, which is also that of the table's CSV file."""
    summary: str = ""
    notes: tuple[Note, ...] = ()
    """The warnings."""
    problems: tuple[str, ...] = ()
    """A sentence for each way in which the work fell short, such as fits that did not converge."""
    doubts: tuple[Doubt, ...] = ()
    """The reasons to think that the advice may be wrong."""
    folder: Path | None = None
    """Where the files were written, if anywhere."""

    @property
    def ok(self) -> bool:
        return not self.problems

    def __str__(self) -> str:
        return self.summary

    def __repr__(self) -> str:
        return f"<{type(self).__name__} with the tables {', '.join(self.tables) or '(none)'}>"
