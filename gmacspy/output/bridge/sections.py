"""The page of a bridge: a waterfall of the OFL, the biomass of every step, and what each step changed."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from gmacspy.errors import Doubt
from gmacspy.output.bridge.steps import Chain, advice, cautions, failures, folder_names, headline, shares
from gmacspy.output.html.charts import (
    BLUE,
    GREY,
    INK,
    ORANGE,
    PALETTE,
    YEAR,
    Band,
    Chart,
    Dots,
    Line,
    Mark,
    Panel,
    colour,
)
from gmacspy.output.html.content import Section, Table, fixed, number, percent
from gmacspy.output.html.many_fits import QUANTITIES
from gmacspy.output.html.names import spaced
from gmacspy.output.html.runs import Run, biomass_name, in_weight

_HALF_BAR = 0.33
_RECENT_YEARS = 12
_SAME_SERIES = 1e-4
_LONGEST_NAME = 44


def title(chain: Chain) -> str:
    settings = chain[-1].results.assessment.settings
    return "Bridge" + f": {spaced(settings.stock)}" * ("stock" in settings.places)


def sections(chain: Chain, doubts: Sequence[Doubt]) -> list[Section]:
    runs = [Run(step.results) for step in (chain[0], chain[-1])]
    known = [run for run in runs if run.unit.kilograms] or runs[-1:]  # Older files name no unit.
    flags = [*failures(chain), *cautions(chain), *(f"Doubt: {doubt}" for doubt in doubts)]
    ends = [_about(letter, run) for letter, run in zip("AB", runs, strict=True)]
    return [
        Section("Advice", [*ends, _waterfall(chain, known), _table(chain, known)], flags),
        Section("Biomass", [_biomass(chain, known)]),
        Section("The changes", _changes(chain)),
    ]


def _about(letter: str, run: Run) -> str:
    assessment = run.results.assessment
    files = assessment.files
    place = f" is {(files.settings or files.control).path}, and" if files else ""
    return f"{letter}{place} gives the advice for {run.advice_year}, under release {assessment.release.name}."


def _labels(chain: Chain) -> list[str]:
    names = (step.name if len(step.name) <= _LONGEST_NAME else f"{step.name[: _LONGEST_NAME - 1]}…" for step in chain)
    return [f"{place}. {name}" if place else name for place, name in enumerate(names)]


def _signed_percent(share: float) -> str:
    text = percent(share, 1)
    return f"+{text}" if text[0].isdigit() and round(share, 3) else text


def _waterfall(chain: Chain, runs: Sequence[Run]) -> Chart:
    """A bar for A, one from each step's value to the next, and one for B."""
    words, values = headline([step.results for step in chain])
    name = "OFL" if words == "the OFL" else QUANTITIES["last_ssb"]
    ends = [(0.0, values[0]), *pairwise(values), (0.0, values[-1])]
    labels = [
        f"{label}:  {_signed_percent(share)}" for label, share in zip(_labels(chain), shares(values), strict=True)
    ]
    labels = [f"A:  {number(values[0])}", *labels[1:], f"B:  {number(values[-1])}"]
    marks: list[Mark] = []
    for row, (start, end) in enumerate(ends):
        is_total = row in (0, len(ends) - 1)
        shade, label = (GREY, "") if is_total else (BLUE, "Raises it") if end > start else (ORANGE, "Lowers it")
        marks.append(Band([start, end], [-row - _HALF_BAR] * 2, [-row + _HALF_BAR] * 2, shade, label, 1.0))
        if row < len(ends) - 1:
            marks.append(Line([end, end], [-row + _HALF_BAR, -row - 1 - _HALF_BAR], INK, width=0.6))
    names = {-float(row): label for row, label in enumerate(labels)}
    panel = Panel("", in_weight(runs, name), "", marks, y_range=(0.4 - len(ends), 0.6), y_names=names)
    panel.x_range = 0.0, 1.04 * max(values)
    caption = (
        f"How each step moves {words}, with the steps before it already taken. A percentage is of the step before. "
        "In another order the steps would share the same total differently."
    )
    return Chart(f"{name} from A to B", caption, [panel], 1, 0.4 + 0.27 * len(ends))


def _table(chain: Chain, runs: Sequence[Run]) -> Table:
    found = [advice(step.results) for step in chain]
    rows = [
        [
            label,
            str(step.results.state.stock.years[-1]),
            fixed(own.objective, 3),
            *(number(value) for value in (own.last_ssb, own.bmsy)),
            fixed(own.status, 3),
            *(number(value) for value in (own.ofl, own.abc)),
            _signed_percent(share),
        ]
        for label, step, own, share in zip(_labels(chain), chain, found, shares([f.ofl for f in found]), strict=True)
    ]
    header = ["Step", "Last year", "Objective", "Biomass", "BMSY", "Status", "OFL", "ABC", "Change"]
    note = (
        "Biomass is that of the last year, status is projected B/BMSY, and the change is in the OFL. The last row is "
        "B's own fit. Objectives can be compared only between steps with the same data and weights."
    )
    return Table(in_weight(runs, "Advice at each step"), header, rows, note)


def _biomass(chain: Chain, runs: Sequence[Run]) -> Chart:
    """A step that leaves the biomass as it was has no line of its own."""
    series = [(np.array(step.results.state.stock.years), step.results.state.ssb) for step in chain]

    def is_same(one: int, other: int) -> bool:
        (years, ssb), (other_years, other_ssb) = series[one], series[other]
        return np.array_equal(years, other_years) and np.allclose(ssb, other_ssb, rtol=_SAME_SERIES, atol=0.0)

    labels, last = _labels(chain), len(chain) - 1
    moving = [place for place in range(1, last + 1) if not is_same(place, place - 1)]
    lines = [Line(*series[0], INK, "A", 1.8, "--")]
    for count, place in enumerate(moving[:-1]):
        lines.append(Line(*series[place], colour(count), labels[place], 1.1, ":" if count >= len(PALETTE) else "-"))
    lines.append(Line(*series[last], INK, f"{labels[moving[-1]]} (B)" if moving else "B", 1.7))
    first_recent = min(years[-1] for years, _ in series) - _RECENT_YEARS
    every, recent = list[Mark](), list[Mark]()
    for line in lines:
        years, ssb = np.asarray(line.x), np.asarray(line.y)
        every.append(line)
        recent += [line._replace(x=years[years >= first_recent], y=ssb[years >= first_recent])]
        recent += [Dots(years[-1:], ssb[-1:], line.colour, area=22, marker="D")]
    name, span = biomass_name(runs), (first_recent - 0.3, max(years[-1] for years, _ in series) + 0.5)
    panels = [Panel("All years", YEAR, in_weight(runs, name), every)]
    if first_recent > series[0][0][0]:
        panels.append(Panel("Recent years", YEAR, in_weight(runs, name), recent, from_zero=False, x_range=span))
    caption = f"{name} after each step. A step that does not move it has no line."
    return Chart(f"{name} at each step", caption, panels, 1, 2.6)


def _changes(chain: Chain) -> list[Table | str]:
    parts: list[Table | str] = []
    for place, (step, folder) in list(enumerate(zip(chain, folder_names(chain), strict=True)))[1:]:
        rows = [[line] for line in step.differences] or [["No input differs."]]
        parts.append(Table(f"{place}. {step.name}", [], rows, " ".join([*step.remarks, f"Its folder is {folder}."])))
    return parts
