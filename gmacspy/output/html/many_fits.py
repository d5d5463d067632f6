"""The tables and panels that are common to the sections on diagnostics, each of which shows many fits."""

import numpy as np

from gmacspy.output.html.charts import INK, PALE, YEAR, Line, Panel, colour
from gmacspy.output.html.content import Table, number
from gmacspy.output.html.runs import Run, biomass_name, in_weight, numbers_scale
from gmacspy.output.html.stored import Rows

QUANTITIES = {
    "ssb": "Biomass",
    "last_ssb": "Biomass in the last year",
    "recruits": "Recruits",
    "biomass": "Projected biomass",
    "bmsy": "BMSY",
    "status": "Projected B/BMSY",
    "ofl": "OFL",
    "abc": "ABC",
}
_ADVICE = ("last_ssb", "bmsy", "status", "ofl")
MOST_NAMED = 10
"""The most lines that get a colour and a name of their own. Any more are grey."""


def axis_label(run: Run, quantity: str) -> str:
    """The title of one of the management quantities, with its unit if it has one."""
    return QUANTITIES[quantity] if quantity == "status" else in_weight([run], QUANTITIES[quantity])


def advice_table(title: str, header: list[str], cells: list[list[str]], rows: Rows, note: str = "") -> Table:
    """A table with a row for each of the fits in `rows`: first its `cells`, and then its biomass, BMSY and OFL."""
    body = [[*first, *map(number, rest)] for first, rest in zip(cells, rows.each(*_ADVICE), strict=True)]
    return Table(title, [*header, *(QUANTITIES[name] for name in _ADVICE)], body, note, is_folded=len(body) > 11)


def failures(runs: Rows) -> list[str]:
    """A warning if any of the fits failed or did not converge."""
    failed = int(np.sum(runs["converged"] != 1))
    return [f"{failed} of the {len(runs['converged'])} fits failed or did not converge."] * bool(failed)


def trajectories(run: Run, series: dict[str, Rows]) -> list[Panel]:
    """Panels of biomass and of recruits by year, with a line for each series. The first series is black."""
    crab = numbers_scale([run], "millions")
    panels = [
        Panel(biomass_name([run]), YEAR, in_weight([run], "Biomass")),
        Panel("Recruitment", YEAR, f"Recruits ({crab.label})"),
    ]
    for panel, name, factor in zip(panels, ("ssb", "recruits"), (1.0, crab.factors[run]), strict=True):
        for place, (label, rows) in enumerate(series.items()):
            style = (colour(place - 1), label, 1.1) if place <= MOST_NAMED else (PALE, "Others", 0.7)
            panel.marks.append(Line(rows["year"], factor * rows[name], *(style if place else (INK, label, 1.8))))
    return panels
