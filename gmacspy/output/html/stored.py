"""Results that other commands have left in their folders."""

import csv
import json
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gmacspy.output.tables.origin import changed_parts
from gmacspy.results import Results

SAME_OBJECTIVE = 0.01
_TEXT = {"quantity", "parameter", "component", "label", "error", "name", "source", "shape"}
_TEXT |= {"defect", "description", "reason", "corrected"}  # These are the columns of words in an audit's tables.
_CODES = {"NA": "nan", "": "nan", "TRUE": "1", "FALSE": "0"}


class Rows(dict[str, NDArray[Any]]):
    """The columns of a CSV file, by name."""

    def where(self, **values: Any) -> "Rows":
        """The rows that have these values in these columns."""
        return self.only(np.logical_and.reduce([self[name] == value for name, value in values.items()]))

    def only(self, chosen: NDArray[Any]) -> "Rows":
        """The rows that an array of positions, or of true and false, picks out."""
        return Rows({name: column[chosen] for name, column in self.items()})

    def by(self, name: str) -> dict[Any, "Rows"]:
        """The rows grouped by their value in that column, in the order in which the values first come."""
        return {value: self.where(**{name: value}) for value in dict.fromkeys(self[name].tolist())}

    def each(self, *names: str) -> list[tuple[Any, ...]]:
        """For each row, a tuple of its values in these columns."""
        return list(zip(*(self[name].tolist() for name in names), strict=True))


def read_rows(path: Path, as_text: bool = False) -> Rows:
    with path.open(encoding="utf-8-sig", newline="") as file:
        header, *rows = csv.reader(file)
    columns = zip(header, zip(*rows, strict=True) if rows else [()] * len(header), strict=True)
    return Rows({name: _text(cells) if as_text or name in _TEXT else _numbers(cells) for name, cells in columns})


def _text(cells: tuple[str, ...]) -> NDArray[Any]:
    """A column of text, without the apostrophes that keep a spreadsheet from running names as formulas."""
    return np.array([cell[1:] if cell[:2] in ("'=", "'+", "'-", "'@") else cell for cell in cells], str)


def _numbers(cells: tuple[str, ...]) -> NDArray[Any]:
    return np.array([float(_CODES.get(cell, cell)) for cell in cells])


def about(folder: Path) -> dict[str, Any]:
    """The contents of the folder's JSON files, merged into one dictionary."""
    found: dict[str, Any] = {}
    for path in sorted(folder.glob("*.json")):
        found |= json.loads(path.read_bytes())
    return found


def doubts(folder: Path, results: Results) -> list[str]:
    """The reasons, if any, to think that the folder's results do not belong to this fit."""
    recorded, again = about(folder).get("origin"), f"Run gmacspy {folder.name} again."
    if not recorded:
        return [f"These results do not say which inputs they came from. {again}"]
    if changed := changed_parts(recorded, results.assessment):
        return [f"These results are from other inputs: there have been changes to {' and '.join(changed)}. {again}"]
    then, now = recorded["objective"], results.state.total
    if then is not None and not abs(then - now) <= SAME_OBJECTIVE:
        return [f"These results are from another fit, with an objective of {then:.3f} and not {now:.3f}. {again}"]
    return []
