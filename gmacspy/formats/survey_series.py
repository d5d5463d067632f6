"""A survey's biomass by year, from a CSV file or from the indices of a data file."""

import math
from collections.abc import Sequence
from fnmatch import fnmatchcase
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from gmacspy.config import Assessment, Data, IndexRow, Maturity, Sex, Units
from gmacspy.errors import InputError, Location
from gmacspy.formats.sheet import Row, read_sheet

FEWEST_SURVEYS = 3
_YEARS = range(1800, 2301)
_HIGHEST_CV = 5.0
"""A survey estimate's CV hardly passes 1, so one above this is a percentage or a standard error."""


class Observation(NamedTuple):
    year: int
    biomass: float
    """NaN for a year that is listed without a survey."""
    cv: float
    where: Location | None = None


def read_series(path: Path) -> list[Observation]:
    """The rows of a CSV file with the columns year, biomass and cv."""

    def observation(row: Row) -> Observation:
        year, biomass, cv = row.integer("year"), row.optional_number("biomass"), row.optional_number("cv")
        if year not in _YEARS:
            raise row.error("year", f"needs a year of four digits, not {year}")
        return Observation(year, math.nan if biomass is None else biomass, math.nan if cv is None else cv, row.where)

    return [observation(row) for row in read_sheet(path, ("year", "biomass", "cv")).rows]


def index_rows(data: Data, names: Sequence[str], last_year: int) -> list[IndexRow]:
    """The rows of the indices with these numbers or fleets, or of the only survey of biomass if none is named.

    Tier 4 rests on mature males. So where the rows cover several kinds of crab, those nearest to that are taken.
    """
    rows = [row for row in data.indices if row.year <= last_year]

    def is_named(row: IndexRow, name: str) -> bool:
        return name == str(row.series) or fnmatchcase(data.fleets[row.fleet - 1].lower(), name.lower())

    for name in names:
        if not any(is_named(row, name) for row in rows):
            raise InputError(f"no index has the number or the fleet {name}. {_listed(data, rows)}", field="--index")
    named = [row for row in rows if any(is_named(row, name) for name in names) or not names]
    chosen = [row for row in named if row.units == Units.BIOMASS]
    if not chosen:
        raise InputError(f"needs an index of biomass, and not of numbers. {_listed(data, rows)}", field="--index")
    nearest = min(map(_distance_from_mature_males, chosen))
    chosen = [row for row in chosen if _distance_from_mature_males(row) == nearest]
    if not names and len({row.series for row in chosen}) > 1:
        raise InputError(f"must say which index to take. {_listed(data, rows)}", field="--index")
    return chosen


def _distance_from_mature_males(row: IndexRow) -> tuple[int, int]:
    sexes, maturities = (Sex.MALE, Sex.BOTH, Sex.FEMALE), (Maturity.MATURE, Maturity.BOTH, Maturity.IMMATURE)
    return sexes.index(row.sex), maturities.index(row.maturity)


def is_of_mature_males(assessment: Assessment, rows: Sequence[IndexRow]) -> bool:
    """With one maturity state an index takes every size class, so all of those must be mature."""
    if assessment.data.n_maturities == 1:
        return all(row.sex == Sex.MALE for row in rows) and min(assessment.control.share_mature[0]) == 1.0
    return not any(any(_distance_from_mature_males(row)) for row in rows)


def described(data: Data, rows: Sequence[IndexRow]) -> str:
    """In words, which indices these rows are and which crab they count."""

    def crab(row: IndexRow) -> str:
        sex = "crab of both sexes" if row.sex == Sex.BOTH else f"{row.sex.name.lower()}s"
        return f"{'all' if row.maturity == Maturity.BOTH else row.maturity.name.lower()} {sex}"

    parts = []
    for series in dict.fromkeys(row.series for row in rows):
        own = [row for row in rows if row.series == series]
        fleets = " and ".join(dict.fromkeys(data.fleets[row.fleet - 1] for row in own))
        span = f"{min(row.year for row in own)} to {max(row.year for row in own)}"
        kinds = " and ".join(dict.fromkeys(map(crab, own)))
        parts.append(f"index {series} ({fleets}: {own[0].units.name.lower()} of {kinds}, {span})")
    return ", ".join(parts)


def _listed(data: Data, rows: Sequence[IndexRow]) -> str:
    return f"The model has {described(data, rows) or 'no index'}"


def checked(series: Sequence[Observation], zeros: float | None, where: Location | None) -> list[Observation]:
    """The series in order of years, fit to be smoothed. `zeros` takes the place of a biomass of 0; NaN drops it."""
    series = [_checked(row, zeros) for row in sorted(series, key=lambda row: row.year)]
    for earlier, row in pairwise(series):
        if row.year == earlier.year:
            other = f"; the other is on line {earlier.where.line}" if earlier.where else ""
            raise InputError(f"{row.year} has two surveys, and can have only one{other}", row.where, "year")
    if (count := sum(not math.isnan(row.biomass) for row in series)) < FEWEST_SURVEYS:
        raise InputError(f"smoothing needs at least {FEWEST_SURVEYS} surveys, and this has {count}", where)
    return series


def _checked(row: Observation, zeros: float | None) -> Observation:
    if row.biomass < 0.0:
        raise InputError("cannot be negative; leave it empty in a year without a survey", row.where, "biomass")
    if row.biomass == 0.0:
        if zeros is None:
            message = (
                f"is 0 in {row.year}, which has no logarithm. Give --zeros drop to take it for a year without a "
                "survey, or --zeros X to put a small biomass X in its place"
            )
            raise InputError(message, row.where, "biomass")
        row = row._replace(biomass=zeros)
    if math.isnan(row.biomass):
        return row._replace(cv=math.nan)
    if not 0.0 < row.cv <= _HIGHEST_CV:
        found = "none" if math.isnan(row.cv) else f"{row.cv:g}"
        raise InputError(f"needs a CV above 0, as a share such as 0.25, and has {found}", row.where, "cv")
    return row
