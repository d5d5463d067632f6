"""The file in which an assessor keeps each year's status and catch specifications, as they were adopted."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass, fields
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from gmacspy.errors import InputError, Location, Note
from gmacspy.formats.sheet import Row, read_sheet

FILE = "specifications.csv"
WEIGHTS = ("msst", "biomass", "tac", "retained_catch", "total_catch", "ofl", "abc", "bmsy", "projected_biomass")
_WORDS = ("tier", "bmsy_years")
_YEAR = re.compile(r"(\d{4})(?: *[/\N{EN DASH}-] *(\d{2}|\d{4}))?")


@dataclass(frozen=True)
class Specification:
    """One year. Weights are in kilograms, and a number that is not given is NaN."""

    year: int
    spans_two_years: bool = False
    """Whether it is written as a crab year, such as 2024/25."""
    msst: float = math.nan
    biomass: float = math.nan
    tac: float = math.nan
    retained_catch: float = math.nan
    total_catch: float = math.nan
    ofl: float = math.nan
    abc: float = math.nan
    tier: str = ""
    bmsy: float = math.nan
    projected_biomass: float = math.nan
    status: float = math.nan
    fofl: float = math.nan
    bmsy_years: str = ""
    natural_mortality: float = math.nan

    @property
    def label(self) -> str:
        return f"{self.year}/{(self.year + 1) % 100:02d}" if self.spans_two_years else str(self.year)

    @property
    def had_overfishing(self) -> bool | None:
        """Whether the total catch exceeded the OFL; None unless both are given."""
        return self.total_catch > self.ofl if math.isfinite(self.total_catch + self.ofl) else None


QUANTITIES = tuple(field.name for field in fields(Specification))[2:]
"""The columns that the file may have besides `year` and `unit`."""


def read_specifications(
    path: Path, kilograms_in: Callable[[str], float | None]
) -> tuple[list[Specification], list[Note]]:
    """The rows in order of year, and warnings. `kilograms_in` gives the size of a unit, or None for an unknown word."""
    sheet = read_sheet(path, ["year", "unit"])
    notes = []
    for column in sheet.columns:
        if column not in ("year", "unit", "note", *QUANTITIES):
            hint = "".join(f"; did you mean {name}?" for name in get_close_matches(column, QUANTITIES, 1, 0.5))
            notes.append(
                Note(f"is not one that the tables have, and is left out{hint}", sheet.where, f"column {column}")
            )
    found: dict[int, Specification] = {}
    for row in sheet.rows:
        specification = _specification(row, kilograms_in)
        if specification.year in found:
            raise row.error("year", f"{specification.label} has a row already")
        found[specification.year] = specification
    if not found:
        raise InputError("has no rows below its header", Location(str(path)))
    return [found[year] for year in sorted(found)], notes


def _specification(row: Row, kilograms_in: Callable[[str], float | None]) -> Specification:
    year = _YEAR.fullmatch(row.text("year"))
    if not year or (year[2] and not str(int(year[1]) + 1).endswith(year[2])):
        raise row.error("year", f"needs a year such as 2024 or 2024/25, not {row.text('year')!r}")
    values: dict[str, Any] = {name: row.text(name) for name in _WORDS if not row.is_empty(name)}
    if "bmsy_years" in values:
        values["bmsy_years"] = values["bmsy_years"].replace("-", "\N{EN DASH}")
    for name in QUANTITIES:
        if name not in _WORDS and not row.is_empty(name):
            if (number := row.number(name)) < 0:
                raise row.error(name, f"cannot be negative, and is {row.text(name)}")
            values[name] = number * (_kilograms(row, kilograms_in) if name in WEIGHTS else 1.0)
    return Specification(int(year[1]), bool(year[2]), **values)


def _kilograms(row: Row, kilograms_in: Callable[[str], float | None]) -> float:
    if kilograms := kilograms_in(row.text("unit")):
        return kilograms
    raise row.error(
        "unit", f"needs the unit of this row's weights, such as t, 1000 t or million lb, not {row.text('unit')!r}"
    )
