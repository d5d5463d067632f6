"""The section on profiles, with what a profile of the advice adds to it: intervals, and the delta method's curve."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from gmacspy.output.html import diagnostics
from gmacspy.output.html.charts import GREY, Z95, Chart, Line
from gmacspy.output.html.content import Section, Table, number
from gmacspy.output.html.many_fits import QUANTITIES, axis_label
from gmacspy.output.html.runs import Run
from gmacspy.output.html.stored import Rows, read_rows

_COLUMNS = {
    "estimate": "Estimate",
    "lower": "Profile, lower",
    "upper": "Profile, upper",
    "delta_lower": "Delta method, lower",
    "delta_upper": "Delta method, upper",
}


def profile(folder: Path, run: Run) -> Section:
    section = diagnostics.profile(folder, run)
    if not (folder / "intervals.csv").is_file():  # An older gmacspy wrote none.
        return section
    intervals = read_rows(folder / "intervals.csv")
    rows = [
        [axis_label(run, name) if name in QUANTITIES else name, *map(number, values)]
        for name, *values in intervals.each("parameter", *_COLUMNS)
    ]
    note = "A dash stands for an end that the profile does not reach, or for a standard error that was not computed."
    table = Table("95% intervals", ["", *_COLUMNS.values()], rows, note)
    held = read_rows(folder / "runs.csv").by("parameter")
    charts = [
        _of_advice(part, name, held[name], intervals.where(parameter=name), run)
        if isinstance(part, Chart) and name in QUANTITIES
        else part
        for name, part in zip(held, section.parts, strict=True)
    ]
    return replace(section, parts=[table, *charts])


def _of_advice(chart: Chart, name: str, runs: Rows, interval: Rows, run: Run) -> Chart:
    """The chart with the quantity's title and unit, and without a panel of the quantity against itself."""
    label = axis_label(run, name)
    panels = [replace(panel, x_label=label) for panel in chart.panels if panel.title != QUANTITIES[name]]
    [(estimate, upper)] = interval.each("estimate", "delta_upper")
    if np.isfinite(upper):
        values = np.linspace(runs["value"].min(), runs["value"].max(), 60)
        rise = 0.5 * (Z95 * np.log(values / estimate) / np.log(upper / estimate)) ** 2
        panels[0].marks = [*panels[0].marks, Line(values, rise, GREY, "Delta method", 1.1, "-.")]
    return replace(chart, title=f"Profile: {QUANTITIES[name]}", panels=panels)
