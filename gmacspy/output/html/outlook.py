"""The sections on projections and the posterior, from the CSV files of `project` and `sample`."""

from pathlib import Path

import numpy as np

from gmacspy.output.html.charts import BLUE, INK, ORANGE, YEAR, Band, Chart, Line, Mark, Panel, Rule, colour
from gmacspy.output.html.content import Section, Table, fixed, number, percent
from gmacspy.output.html.many_fits import QUANTITIES, axis_label
from gmacspy.output.html.runs import Run, biomass_name, in_weight
from gmacspy.output.html.stored import Rows, about, read_rows

_YEARS_OF_HISTORY = 15


def project(folder: Path, run: Run) -> Section:
    biomass, catch, chances = (read_rows(folder / f"{name}.csv") for name in ("biomass", "catch", "probabilities"))
    record, recent = about(folder), slice(-_YEARS_OF_HISTORY, None)
    past = Line(run.years[recent], run.results.state.ssb[recent], INK, "Fitted")
    stock = Panel(biomass_name([run]), YEAR, in_weight([run], "Biomass"), [past])
    if run.results.points:
        stock.marks.append(Rule(run.results.points.bmsy, INK, "BMSY", "--"))
    past = Line(run.years[recent], run.results.removals[1, recent], INK)
    dead = Panel("Dead catch", YEAR, in_weight([run], "Catch"), [past])
    above = Panel("Above BMSY", "Projected year", "Probability", y_range=(-0.03, 1.03))
    below = Panel("Below MSST (half of BMSY)", "Projected year", "Probability", y_range=(-0.03, 1.03))
    table = []
    for place, (strategy, own) in enumerate(chances.by("strategy").items()):
        shade, label = colour(place), f"F level {own['f_level'][0]:g}"
        ssb, taken = biomass.where(strategy=strategy, quantity="ssb"), catch.where(strategy=strategy, quantity="dead")
        for panel, rows in ((stock, ssb), (dead, taken)):
            panel.marks.append(Band(rows["year"], rows["q05"], rows["q95"], shade, opacity=0.12))
            panel.marks.append(Line(rows["year"], rows["median"], shade, label))
        above.marks.append(Line(own["year"], own["p_above_bmsy"], shade))
        below.marks.append(Line(own["year"], own["p_below_half_bmsy"], shade))
        spread = (number(ssb[name][-1]) for name in ("median", "q05", "q95"))
        table.append([label, *spread, *(percent(own[name][-1]) for name in ("p_above_bmsy", "p_below_half_bmsy"))])
    count = record["projections"]
    header = ["", "Median", "5%", "95%", "Chance above BMSY", "Chance below MSST"]
    caption = f"Medians and 90% intervals of {count:,} projection{'s' * (count != 1)} at each level of F."
    parts: list[Chart | Table | str] = [
        Chart("Projections", caption, [stock, dead, above, below], 2, 2.1),
        Table(in_weight([run], f"Biomass in {chances['year'].max():g}"), header, table),
    ]
    return Section("Projections", parts, ["The projections were interrupted."] * (not record["complete"]))


def sample(folder: Path, run: Run) -> Section:
    summary, draws = (read_rows(folder / f"{name}.csv") for name in ("summary", "draws"))
    names = [name for name in ("ofl", "status", "bmsy", "biomass", "last_ssb") if name in draws]
    rows, panels = [], []
    for name in names:
        [(*values, r_hat, effective)] = summary.where(quantity=name).each(
            "best_fit", "median", "q2.5", "q97.5", "r_hat", "bulk_ess"
        )
        rows.append([QUANTITIES[name], *map(number, values), fixed(r_hat, 3), fixed(effective, 0)])
        counts, edges = np.histogram(draws[name][np.isfinite(draws[name])], 30)
        x = np.repeat(edges, 2)[1:-1]
        marks: list[Mark] = [
            Band(x, 0 * x, np.repeat(counts, 2), BLUE, "Draws", 0.5),
            Rule(values[0], ORANGE, "Best fit", is_upright=True),
        ]
        panels.append(Panel("", axis_label(run, name), "Draws", marks))
    traces = _traces(draws, "objective")
    panels.append(Panel("", "Draw of each chain", "Objective", traces, from_zero=False))
    parts: list[Chart | Table | str] = [
        Table("Quantiles", ["", "Best fit", "Median", "2.5%", "97.5%", "R-hat", "Effective draws"], rows),
        Chart("Posterior", f"{len(draws['draw']):,} draws from {len(traces)} chains.", panels, 3, 1.7),
    ]
    if (folder / "traces.csv").exists():  # Earlier versions of gmacspy wrote neither table.
        parts += [_worst_traces(read_rows(folder / "traces.csv"), summary), *_weak_parameters(folder)]
    return Section("Posterior", parts, about(folder)["doubts"])


def _traces(draws: Rows, name: str) -> list[Mark]:
    return [Line(own["draw"], own[name], colour(n), width=0.4) for n, own in enumerate(draws.by("chain").values())]


def _worst_traces(traces: Rows, summary: Rows) -> Chart:
    panels = []
    for name in list(traces)[2:]:  # after the chain and the draw
        [(r_hat, effective)] = summary.where(quantity=name).each("r_hat", "bulk_ess")
        title = f"{name}\nR-hat {fixed(r_hat, 3)}, {fixed(effective, 0)} effective draws"
        panels.append(Panel(title, "Draw of each chain", "As estimated", _traces(traces, name), from_zero=False))
    caption = "Each chain has its own colour. Chains that have mixed cover the same band, and none lingers at an edge."
    return Chart("Traces of the parameters that mixed worst", caption, panels, 2, 1.5)


def _weak_parameters(folder: Path) -> list[Table]:
    weak = read_rows(folder / "weak_parameters.csv")
    rows = [
        [name, shape, *map(number, values)]
        for name, shape, *values in weak.each("parameter", "shape", "low", "high", "normal_p1", "normal_p2")
    ]
    title = "Parameters that are flat or have two peaks, and a normal prior that would mend each"
    return [Table(title, ["", "Shape", "From", "To", "Prior's p1", "Prior's p2"], rows)] if rows else []
