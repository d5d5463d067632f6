"""The two tables of a chapter's summary: status and catch specifications, and the basis for the OFL."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from gmacspy.arrays import Floats
from gmacspy.formats.specifications import QUANTITIES, WEIGHTS, Specification
from gmacspy.management.periods import span
from gmacspy.output.chapter.table import (
    ChapterTable,
    Column,
    as_advice,
    by_model,
    numbers,
    with_decimals,
    words,
)
from gmacspy.output.html.advice import tier
from gmacspy.output.html.runs import OWN_UNITS, Run, Runs, biomass_name
from gmacspy.output.html.units import MILLION_POUNDS, THOUSAND_TONNES, WeightUnit
from gmacspy.results.tables import Frame, frame

_STATUS = {
    "msst": "MSST",
    "biomass": "Biomass",
    "tac": "TAC",
    "retained_catch": "Retained catch",
    "total_catch": "Total catch",
    "ofl": "OFL",
    "abc": "ABC",
}
_BASIS = {
    "tier": "Tier",
    "bmsy": "BMSY",
    "projected_biomass": "Projected biomass",
    "status": "B/BMSY",
    "fofl": "FOFL",
    "bmsy_years": "Years for BMSY",
    "natural_mortality": "Natural mortality",
}


def with_model(run: Run, kept: Sequence[Specification] = ()) -> list[Specification]:
    """The user's rows with what the model says of the completed year and the coming one. Weights are in kilograms.

    If the model's unit is not known, its weights stay as they are, and there must be no rows of the user's.
    """
    points, reference, completed = run.results.points, run.results.reference, run.results.completed_year
    if not points or not reference or not completed:
        return []
    scale, years = run.unit.kilograms or 1.0, {row.year: row for row in kept if row.year <= run.advice_year}
    periods = reference.periods
    last, coming = (years.get(year, Specification(year)) for year in (completed.year, run.advice_year))
    years[last.year] = replace(last, msst=scale * completed.msst, biomass=scale * completed.biomass)
    years[coming.year] = replace(
        coming,
        msst=math.nan,
        biomass=scale * points.biomass,
        ofl=scale * points.ofl,
        abc=scale * points.abc,
        tier=tier(run),
        bmsy=scale * points.bmsy,
        projected_biomass=scale * points.biomass,
        status=points.status,
        fofl=float(points.fofl[reference.fleets.directed].sum()),
        bmsy_years=f"{periods.recruitment.first}\N{EN DASH}{periods.recruitment.last}",
        natural_mortality=float(np.median(_mortality_by_size(run))),
    )
    spans_two_years = any(row.spans_two_years for row in kept)
    return [replace(years[year], spans_two_years=spans_two_years) for year in sorted(years)]


def _mortality_by_size(run: Run) -> Floats:
    """M of mature males, averaged over the years that the reference points take it from."""
    state, reference = run.results.state, run.results.reference
    assert reference
    return np.asarray(state.natural_mortality[0, 0, span(state.stock, reference.periods.mortality)].mean(axis=0))


def _printed_units(runs: Runs) -> dict[str, WeightUnit]:
    """The units in which the tables are given, by the ending of their names."""
    if all(run.unit.kilograms for run in runs):
        return {"": THOUSAND_TONNES, "-lb": MILLION_POUNDS}
    return {"": WeightUnit(runs[0].unit.label if len(runs) == 1 else OWN_UNITS, None)}


def _column(key: str, heading: str, rows: Sequence[Specification], sizes: Sequence[float]) -> Column:
    """`sizes` has, for each row, what its weights are to be divided by."""
    values = [getattr(row, key) for row in rows]
    if key in WEIGHTS:
        return numbers(key, heading, (value / size for value, size in zip(values, sizes, strict=True)), as_advice)
    if key in ("tier", "bmsy_years"):
        return words(key, heading, values)._replace(is_text=False)
    return numbers(key, heading, values, with_decimals(2))


def of_one(run: Run, rows: Sequence[Specification]) -> Iterator[ChapterTable]:
    """`rows` are what `with_model` gives."""
    if not rows:
        return
    with_basis = [row for row in rows if row.tier or math.isfinite(row.bmsy) or math.isfinite(row.projected_biomass)]
    overfishing = [{True: "yes", False: "no", None: ""}[row.had_overfishing] for row in rows]
    for ending, unit in _printed_units([run]).items():
        sizes = [unit.kilograms or 1.0] * len(rows)
        columns = [words("year", "Year", (row.label for row in rows))]
        columns += [_column(key, heading, rows, sizes) for key, heading in _STATUS.items()]
        columns += [words("overfishing", "Overfishing", overfishing)._replace(is_text=False)] * any(overfishing)
        caption = (
            f"Status and catch specifications ({unit.label}). Biomass is {biomass_name([run]).lower()}; that of "
            f"{rows[-1].label} is projected, with the whole OFL taken. {' '.join(determinations(rows))}"
            f"{_caution([run])}"
        )
        yield ChapterTable(f"status{ending}", caption, columns)
        columns = [words("year", "Year", (row.label for row in with_basis))]
        columns += [_column(key, heading, with_basis, sizes[: len(with_basis)]) for key, heading in _BASIS.items()]
        yield ChapterTable(f"basis{ending}", f"Basis for the OFL ({unit.label}). {_basis_note([run])}", columns)


def _caution(runs: Runs) -> str:
    """A table leaves the page and its warnings behind, so it says itself if its numbers are not those of a minimum."""
    names = [run.name if len(runs) > 1 else "the fit" for run in runs if not run.results.fit.convergence.converged]
    return "".join(f" Caution: {name} has not converged." for name in names)


def _basis_note(runs: Runs) -> str:
    is_shared = any(run.results.reference and run.results.reference.fleets.directed.sum() > 1 for run in runs)
    fishery = "the sum over the directed fleets" if is_shared else "that of the directed fishery"
    note = f"FOFL is {fishery}, and natural mortality is that of mature males. Both are per year."
    if by_size := [m for run in runs if np.ptp(m := _mortality_by_size(run)) > 1e-9]:
        lowest, highest = min(map(min, by_size)), max(map(max, by_size))
        note += f" Natural mortality is the median of the size classes, which range from {lowest:.2f} to {highest:.2f}."
    return note


def determinations(rows: Sequence[Specification]) -> list[str]:
    """Sentences on whether the stock is overfished, and whether overfishing occurred in the completed year."""
    last, sentences = rows[-2], []
    if last.biomass < last.msst:
        sentences.append(f"Biomass in {last.label} was below MSST, so the stock is overfished.")
    elif last.biomass >= last.msst:  # Either may be NaN.
        sentences.append(f"Biomass in {last.label} was not below MSST, so the stock is not overfished.")
    if last.had_overfishing is not None:
        relation, verdict = ("exceeded", "occurred") if last.had_overfishing else ("did not exceed", "did not occur")
        sentences.append(f"The total catch in {last.label} {relation} the OFL, so overfishing {verdict}.")
    return sentences


def of_several(runs: Runs) -> Iterator[ChapterTable]:
    """The same two tables with a column for each model that has reference points."""
    by_run = {run: rows for run in runs if (rows := with_model(run))}
    if not by_run:
        return
    names, (lasts, comings) = [run.name for run in by_run], zip(*by_run.values(), strict=True)
    year = words("year", "Year of the OFL", (row.label for row in comings))
    for ending, unit in _printed_units(list(by_run)).items():
        sizes = [unit.kilograms or run.unit.kilograms or 1.0 for run in by_run]
        own_units = [words("unit", "Weight unit", (run.unit.label for run in by_run))] * (unit.kilograms is None)
        columns = [
            _column("msst", "MSST", lasts, sizes),
            _column("biomass", "Biomass in the year before", lasts, sizes),
            _column("projected_biomass", "Projected biomass", comings, sizes),
            _column("ofl", "OFL", comings, sizes),
            _column("abc", "ABC", comings, sizes),
        ]
        caption = (
            f"Status and catch specifications by model ({unit.label}). Biomass is {biomass_name(runs).lower()}, and is "
            f"projected with the whole OFL taken.{_caution(runs)}"
        )
        yield ChapterTable(f"status{ending}", caption, by_model([year, *own_units, *columns], names))
        columns = [_column(key, heading, comings, sizes) for key, heading in _BASIS.items()]
        caption = f"Basis for the OFL by model ({unit.label}). {_basis_note(list(by_run))}"
        yield ChapterTable(f"basis{ending}", caption, by_model([year, *own_units, *columns], names))


def to_keep(rows: Sequence[Specification]) -> Frame:
    """The rows as the file that the user keeps, in tonnes: with the catches filled in, it is next year's."""

    def cell(row: Specification, key: str) -> object:
        value = getattr(row, key)
        if isinstance(value, str):
            return value.replace("\N{EN DASH}", "-")  # Excel would take the file for one in a Windows code page.
        return float(f"{value / 1000 if key in WEIGHTS else value:.7g}")

    cells = [(row.label, "t", *(cell(row, key) for key in QUANTITIES)) for row in rows]
    return frame(("year", "unit", *QUANTITIES), cells)
