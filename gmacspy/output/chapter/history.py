"""The figure and the tables of the historical retrospective. Assessments are in order of year, with known units."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from gmacspy.arrays import Floats
from gmacspy.management.reference import ReferencePoints
from gmacspy.output.chapter.table import ChapterTable, Column, as_advice, numbers, with_decimals, words
from gmacspy.output.html.advice import tier
from gmacspy.output.html.charts import INK, PALETTE, YEAR, Chart, Dots, Line, Mark, Panel, Text, colour
from gmacspy.output.html.content import Section, Table, fixed, percent
from gmacspy.output.html.names import spaced
from gmacspy.output.html.runs import Run, biomass_name
from gmacspy.output.html.units import THOUSAND_TONNES, TONNE

_YEARS_BEFORE = 5
"""The panel of recent years starts this long before the first assessment's last year."""
_UNIT, _KILOGRAMS = THOUSAND_TONNES.label, 1000 * TONNE


class Past(NamedTuple):
    run: Run
    is_refitted: bool
    stated_ofl: float | None
    """The OFL that the folder's Gmacsall.out states, in the assessment's own unit."""
    cautions: tuple[str, ...]
    """The reasons to think that what is shown is not what the assessment found."""


def kilograms(run: Run) -> Floats:
    """Spawning biomass by year."""
    return run.results.state.ssb * (run.unit.kilograms or math.nan)


def title(pasts: Sequence[Past]) -> str:
    settings = (past.run.results.assessment.settings for past in reversed(pasts))
    stock = next((f": {spaced(each.stock)}" for each in settings if "stock" in each.places), "")
    return f"Historical retrospective{stock}"


def _labels(pasts: Sequence[Past]) -> list[str]:
    """An assessment goes by the year of its OFL, and by its name too if another has that year."""
    years = [past.run.advice_year for past in pasts]
    return [
        f"{year}" + f" ({past.run.name})" * (years.count(year) > 1) for year, past in zip(years, pasts, strict=True)
    ]


def _revisions(pasts: Sequence[Past]) -> Floats:
    """How far each assessment's last biomass lies from the latest one's estimate of that year, as a share of it."""
    latest = dict(zip(pasts[-1].run.years, kilograms(pasts[-1].run), strict=True))
    earlier = (past.run for past in pasts[:-1])
    return np.array([*(kilograms(run)[-1] / latest.get(run.years[-1], math.nan) - 1 for run in earlier), math.nan])


def advice_table(pasts: Sequence[Past]) -> ChapterTable:
    runs = [past.run for past in pasts]
    scales = np.array([(run.unit.kilograms or math.nan) / _KILOGRAMS for run in runs])

    def of_points(value: Callable[[ReferencePoints], float]) -> Floats:
        return np.array([value(run.results.points) if run.results.points else math.nan for run in runs])

    def only_stored(key: str, values: Sequence[object]) -> Column:
        return Column(key, "", list(values), ())

    labels = [label + "*" * past.is_refitted for label, past in zip(_labels(pasts), pasts, strict=True)]
    columns = [
        Column("year", "Assessment", [run.advice_year for run in runs], labels, is_text=True),
        only_stored("model", [run.name for run in runs]),
        words(
            "release", "Release", (run.results.assessment.program_and_release.removeprefix("GMACS ") for run in runs)
        ),
        only_stored("refitted", [past.is_refitted for past in pasts]),
        only_stored("last_year", [int(run.years[-1]) for run in runs]),
        numbers("last_ssb", "Terminal biomass", (kilograms(run)[-1] / _KILOGRAMS for run in runs), as_advice),
        numbers("from_latest", "Against the latest", _revisions(pasts), percent),
        words("tier", "Tier", (tier(run) if run.results.points else "" for run in runs))._replace(is_text=False),
        numbers("bmsy", "BMSY", scales * of_points(lambda points: points.bmsy), as_advice),
        numbers("status", "Projected B/BMSY", of_points(lambda points: points.status), with_decimals(2)),
        numbers("ofl", "OFL", scales * of_points(lambda points: points.ofl), as_advice),
        numbers("abc", "ABC", scales * of_points(lambda points: points.abc), as_advice),
        only_stored("stated_ofl", (scales * [past.stated_ofl or math.nan for past in pasts]).tolist()),
    ]
    caption = (
        f"The advice of each assessment ({_UNIT}), by the year of its OFL. The terminal {biomass_name(runs).lower()} "
        "is that of its last year, and is set against the latest assessment's estimate of the same year."
    )
    if np.isfinite(revisions := _revisions(pasts)).any():
        caption += f" The mean of those differences is {percent(float(np.nanmean(revisions)), 1)}."
    if any(past.is_refitted for past in pasts):
        caption += " An asterisk marks an assessment that was refitted, since its own estimates were not at hand."
    return ChapterTable("history", caption, columns)


def biomass_table(pasts: Sequence[Past]) -> ChapterTable:
    years = sorted({int(year) for past in pasts for year in past.run.years})
    columns = [words("year", "Year", years)]
    for label, (run, *_) in zip(_labels(pasts), pasts, strict=True):
        by_year = dict(zip(run.years, kilograms(run) / _KILOGRAMS, strict=True))
        columns.append(numbers(run.name, label, (by_year.get(year, math.nan) for year in years), as_advice))
    name = biomass_name([past.run for past in pasts])
    return ChapterTable("history-biomass", f"{name} ({_UNIT}), as each assessment estimated it.", columns)


def console_text(table: ChapterTable) -> str:
    columns = [[column.heading, *column.cells] for column in table.printed]
    widths = [max(map(len, cells)) for cells in columns]
    lines = [
        "  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]) for row in zip(*columns, strict=True)
    ]
    has_refits = any(cell.endswith("*") for cell in columns[0])
    text = "\n".join([*lines, f"Weights are in {_UNIT}." + " * Refitted." * has_refits])
    return text.replace("\N{MINUS SIGN}", "-")


def sections(pasts: Sequence[Past], advice: ChapterTable) -> list[Section]:
    flags = [f"{past.run.name}: {caution}" for past in pasts for caution in past.cautions]
    flags += [f"Doubt about {past.run.name}: {doubt}" for past in pasts for doubt in past.run.results.doubts]
    sources: list[Table | str] = [
        f"{label}: {run.name}, read as {run.results.assessment.program_and_release}. {run.basis} Its objective is "
        f"{fixed(run.results.state.total, 3)}. Its weights are in {run.unit.label}: {run.unit.basis}."
        for label, (run, *_) in zip(_labels(pasts), pasts, strict=True)
    ]
    if warnings := [[f"{past.run.name}: {warning}"] for past in pasts for warning in past.run.warnings]:
        sources.append(Table("Warnings about the inputs", [], warnings, is_folded=True))
    return [
        Section("Biomass and advice", [_chart(pasts), advice.on_page("Advice by assessment year")], flags),
        Section("The assessments", sources),
    ]


def _chart(pasts: Sequence[Past]) -> Chart:
    runs = [past.run for past in pasts]
    name, first_recent = biomass_name(runs), min(run.years[-1] for run in runs) - _YEARS_BEFORE
    every, recent = list[Mark](), list[Mark]()
    for place, (label, past) in enumerate(zip(_labels(pasts), pasts, strict=True)):
        years, biomass = past.run.years, kilograms(past.run) / _KILOGRAMS
        shade, width = (INK, 2.0) if past is pasts[-1] else (colour(place), 1.2)
        style = "--" if past.is_refitted else ":" if place >= len(PALETTE) and past is not pasts[-1] else "-"
        line = Line(years, biomass, shade, label + ", refitted" * past.is_refitted, width, style)
        end, is_recent = Dots(years[-1:], biomass[-1:], shade, area=30, marker="D"), years >= first_recent
        every += [line, end]
        recent += [line._replace(x=years[is_recent], y=biomass[is_recent]), end]
        recent.append(Text(years[-1], biomass[-1], str(past.run.advice_year)))
    span = first_recent - 0.3, max(run.years[-1] for run in runs) + 1.0
    panels = [Panel("All years", YEAR, f"{name} ({_UNIT})", every)]
    if first_recent > min(run.years[0] for run in runs):
        panels.append(Panel("Recent years", YEAR, f"{name} ({_UNIT})", recent, x_range=span))
    caption = f"{name} as each assessment estimated it, by the year of its OFL. A diamond marks its terminal estimate."
    return Chart("Historical retrospective", caption, panels, 1, 2.7)
