"""The section on what the defects of GMACS cost, from the CSV files of `audit`."""

from pathlib import Path

import numpy as np

from gmacspy.output.audit import ALL, effect_sentences
from gmacspy.output.html.charts import BLUE, INK, Chart, Dots, Line, Mark, Panel, Rule
from gmacspy.output.html.content import Section, Table, fixed, percent
from gmacspy.output.html.many_fits import QUANTITIES, failures
from gmacspy.output.html.runs import Run
from gmacspy.output.html.stored import Rows, read_rows

_SHOWN = ("last_ssb", "bmsy", "status", "ofl")


def audit(folder: Path, run: Run) -> Section:
    runs, effects, unmeasured = (read_rows(folder / f"{name}.csv") for name in ("runs", "effects", "unmeasured"))
    records = [dict(zip(effects, row, strict=True)) for row in effects.each(*effects)]
    parts: list[Chart | Table | str] = [*effect_sentences(records)]
    if records:
        rows = [
            [row["defect"], fixed(row["objective_change"], 3), *(percent(row[f"{name}_change"], 2) for name in _SHOWN)]
            for row in records
        ]
        header = ["Corrected", "Objective", *(QUANTITIES[name] for name in _SHOWN)]
        parts += [_chart(effects), Table("Change from the best fit", header, rows)]
    if others := unmeasured.each("defect", "description", "reason"):
        rows = [[name, f"{description} {reason}"] for name, description, reason in others]
        parts.append(Table("Defects that no refit can measure", [], rows, is_folded=True))
    return Section(f"Defects of {run.results.assessment.program}", parts, failures(runs))


def _chart(effects: Rows) -> Chart:
    """A bar for each correction, in a panel for the OFL and one for last year's biomass."""
    names = {-float(row): name for row, name in enumerate(effects["defect"].tolist())}
    panels = []
    for quantity in (name for name in ("ofl", "last_ssb") if np.isfinite(effects[f"{name}_change"]).any()):
        marks: list[Mark] = [Rule(0, INK, is_upright=True), Dots([-1, 1], [0, 0], INK, opacity=0)]  # at least 1% wide
        for (row, name), change in zip(names.items(), 100 * effects[f"{quantity}_change"], strict=True):
            shade = INK if name == ALL else BLUE
            marks += [Line([0, change], [row, row], shade, width=2.5), Dots([change], [row], shade, area=30)]
        y_range = (0.4 - len(names), 0.6)
        panels.append(Panel(QUANTITIES[quantity], "Change (%)", "", marks, y_range=y_range, y_names=names))
    caption = "How far each correction moves the advice, after refitting from the best fit."
    return Chart("Effects of the defects", caption, panels, 2, 0.6 + 0.2 * len(names))
