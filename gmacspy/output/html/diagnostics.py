"""The sections on retrospective peels, profiles, reweighting and the self-test, drawn from their CSV files."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from gmacspy.output.bias_sources import explanation
from gmacspy.output.html.charts import BLUE, GREY, INK, ORANGE, YEAR, Band, Chart, Dots, Line, Mark, Panel, Rule, colour
from gmacspy.output.html.content import Section, Table, fixed, number, percent
from gmacspy.output.html.many_fits import MOST_NAMED, QUANTITIES, advice_table, failures, trajectories
from gmacspy.output.html.runs import Run, biomass_name, in_weight
from gmacspy.output.html.stored import Rows, read_rows
from gmacspy.output.html.tables import component_name

_FLAT = 1e-3
_HALF_CHI_SQUARED = 1.92
"""The rise in the objective that bounds a 95% interval: half the 95th percentile of chi-squared with one d.f."""


def retro(folder: Path, run: Run) -> Section:
    runs, series, rho = (read_rows(folder / f"{name}.csv") for name in ("runs", "series", "rho"))
    peels, rhos = series.by("peel"), dict(rho.each("quantity", "rho"))
    panels = trajectories(run, {f"To {rows['year'].max():g}": rows for rows in peels.values()})
    for panel, name in zip(list(panels), ("ssb", "recruits"), strict=True):
        panel.title += f" (Mohn's rho {fixed(rhos[name], 3)})"
        relative = Panel("Against the fit to all years", YEAR, "Difference (%)", [Rule(0, INK)], from_zero=False)
        for place, rows in enumerate(list(peels.values())[1:] if 0 in peels else []):
            change = 100 * (rows[name] / peels[0][name][: len(rows[name])] - 1)
            shade = colour(place) if place < MOST_NAMED else GREY
            relative.marks += [
                Line(rows["year"], change, shade, width=1.1),
                Dots(rows["year"][-1:], change[-1:], shade),
            ]
        panels.append(relative)
    caption = "Fits with the last years taken off. Mohn's rho is the mean relative difference in each peel's last year."
    cells = [
        [f"{n:g}", f"{year:g}", "yes" if ok == 1 else "no"]
        for n, year, ok in runs.each("peel", "last_year", "converged")
    ]
    parts: list[Chart | Table | str] = [
        Chart("Retrospective pattern", caption, panels, 2, 2.1),
        advice_table("Peels", ["Peel", "Last year", "Converged"], cells, runs),
    ]
    if trimmed := read_rows(folder / "trimmed.csv", as_text=True).each("change", "peel"):
        parts.append(Table("What the peels changed", ["", "Peel"], trimmed, is_folded=True))
    return Section("Retrospective", parts, failures(runs))


def profile(folder: Path, run: Run) -> Section:
    runs, components = (read_rows(folder / f"{name}.csv") for name in ("runs", "components"))
    parts = [_profile(name, rows, runs.where(parameter=name), run) for name, rows in components.by("parameter").items()]
    remarks = [remark for name, rows in runs.by("parameter").items() for remark in _without_minimum(name, rows)]
    return Section("Profiles", parts, [*failures(runs), *remarks])


def _without_minimum(parameter: str, runs: Rows) -> Iterator[str]:
    """A sentence if the profile is flat, or is still falling at one of its ends."""
    runs = runs.only(np.isfinite(runs["objective"]))
    if len(runs["value"]) < 2:
        return
    lowest = runs["value"][np.argmin(runs["objective"])]
    if np.ptp(runs["objective"]) < _FLAT:
        yield f"{parameter} has no effect on the objective over this range."
    elif lowest in (runs["value"].min(), runs["value"].max()):
        yield f"The minimum of {parameter} is not bracketed: the objective is lowest at {lowest:.5g}, an end."


def _profile(parameter: str, components: Rows, runs: Rows, run: Run) -> Chart:
    components, runs = (rows.only(np.argsort(rows["value"], kind="stable")) for rows in (components, runs))
    estimate = [Rule(value, GREY, "", ":", is_upright=True) for value in runs.where(is_estimate=1)["value"]]

    def panel(title: str, curves: dict[str, Rows]) -> Iterator[Panel]:
        """A panel of the seven curves that vary most, or none if all of them are flat."""
        spans = {name: np.ptp(np.nan_to_num(rows["change"])) for name, rows in curves.items()}
        shown = [name for name in sorted(spans, key=lambda name: -spans[name]) if spans[name] > 0.01][:7]
        marks: list[Mark] = []
        for place, name in enumerate(shown):
            line = Line(curves[name]["value"], curves[name]["change"], colour(place), name)
            marks.append(line._replace(colour=INK, width=2.2) if name == "Total" else line)
        if "Total" in shown:
            marks.append(Rule(_HALF_CHI_SQUARED, GREY, "", "--"))
        if marks:
            yield Panel(title, parameter, "Change in objective", [*marks, *estimate], from_zero=False, has_key=True)

    sums = {component_name(name): rows for name, rows in components.where(label="").by("component").items()}
    panels = list(panel("Components", sums))
    for term in ("index", "size"):
        panels += panel(
            component_name(term), components.only(components["label"] != "").where(component=term).by("label")
        )
    name = "ofl" if np.isfinite(runs["ofl"]).any() else "last_ssb"
    line = Line(runs["value"], runs[name], BLUE)
    panels.append(Panel(QUANTITIES[name], parameter, in_weight([run], QUANTITIES[name]), [line, *estimate]))
    caption = (
        "The change in each negative log-likelihood from the best fit, for those that change most. Values at which the "
        "total lies below the dashed line make up the 95% interval; the dotted line is the value in the fit."
    )
    return Chart(f"Profile of {parameter}", caption, panels, 2, 2.4)


def reweight(folder: Path, run: Run) -> Section:
    weights, runs = (read_rows(folder / f"{name}.csv") for name in ("weights", "runs"))
    rows = [
        [str(own["label"][0]), *(number(value, 3) for value in (*own["weight"][[0, -1]], own["francis_weight"][-1]))]
        for own in weights.by("group").values()
    ]
    note = "Lambda multiplies the sample sizes. The rest of this report uses the control file's own weights."
    cells = [[f"{iteration:g}"] for iteration in runs["iteration"]]
    parts = [
        Table("Francis weights", ["", "Lambda as given", "Lambda at the end", "Francis weight at the end"], rows, note),
        advice_table("Advice at each iteration", ["Iteration"], cells, runs),
    ]
    return Section("Reweighting", parts, failures(runs))


def simulate(folder: Path, run: Run) -> Section:
    runs, estimates, summary = (read_rows(folder / f"{name}.csv") for name in ("runs", "estimates", "summary"))
    panels = []
    for name, title in (("ssb", biomass_name([run])), ("recruits", "Recruitment")):
        if by_year := estimates.where(quantity=name).by("year"):
            errors = (100 * (rows["estimate"] / rows["truth"] - 1) for rows in by_year.values())
            spread = np.transpose([np.nanpercentile(own, [2.5, 25, 50, 75, 97.5]) for own in errors])
            years = list(by_year)
            marks: list[Mark] = [
                Line(years, spread[2], BLUE, "Median"),
                Band(years, spread[1], spread[3], BLUE, "50% of fits", 0.3),
                Band(years, spread[0], spread[4], BLUE, "95% of fits", 0.15),
                Rule(0, ORANGE),
            ]
            panels.append(Panel(title, YEAR, "Error (%)", marks, from_zero=False))
    pooled = summary.only(np.isnan(summary["year"]))
    rows = [
        [QUANTITIES.get(name, name), percent(bias, 1), *map(percent, covered)]
        for name, bias, *covered in pooled.each("quantity", "median_bias", "coverage_50", "coverage_80", "coverage_95")
    ]
    note = "Coverage is the share of intervals that hold the truth. Biomass and recruits pool all years."
    parts: list[Chart | Table | str] = [
        Table("Bias and coverage", ["", "Median bias", *(f"{n}% coverage" for n in (50, 80, 95))], rows, note),
        Chart("Self-test", f"Errors of fits to data drawn from the model (n = {len(runs['run'])}).", panels, 2, 2.3),
    ]
    if (folder / "sources.csv").is_file():
        parts[1:1] = explanation(read_rows(folder / "sources.csv").each("source", "quantity", "effect"))
    return Section("Self-test", parts, failures(runs))
