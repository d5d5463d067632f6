"""The sections on jitter, retrospective peels, profiles, reweighting and the self-test, from their CSV files."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from gmacspy.output.html.charts import BLUE, GREY, INK, ORANGE, YEAR, Band, Chart, Dots, Line, Mark, Panel, Rule, colour
from gmacspy.output.html.content import Section, Table, fixed, number, percent
from gmacspy.output.html.runs import Run, biomass_name, in_numbers, in_weight
from gmacspy.output.html.stored import SAME_OBJECTIVE, Rows, read_rows
from gmacspy.output.html.tables import component_name

QUANTITIES = {
    "ssb": "Biomass",
    "last_ssb": "Biomass in the last year",
    "recruits": "Recruits",
    "biomass": "Projected biomass",
    "bmsy": "BMSY",
    "status": "B/BMSY",
    "ofl": "OFL",
    "abc": "ABC",
}
_ADVICE = ("last_ssb", "bmsy", "status", "ofl")
_MOST_NAMED = 10
_HALF_CHI_SQUARED = 1.92


def _advice(title: str, header: list[str], cells: list[list[str]], rows: Rows, note: str = "") -> Table:
    """Those cells, followed in each row by the fit's advice."""
    body = [[*first, *map(number, rest)] for first, rest in zip(cells, rows.each(*_ADVICE), strict=True)]
    return Table(title, [*header, *(QUANTITIES[name] for name in _ADVICE)], body, note, is_folded=len(body) > 11)


def _failures(runs: Rows) -> list[str]:
    failed = int(np.sum(runs["converged"] != 1))
    return [f"{failed} of the {len(runs['converged'])} fits failed or did not converge."] * bool(failed)


def _trajectories(run: Run, series: dict[str, Rows]) -> list[Panel]:
    """Biomass and recruits, with the first of the series in black."""
    panels = [
        Panel(biomass_name([run]), YEAR, in_weight([run], "Biomass")),
        Panel("Recruitment", YEAR, in_numbers([run], "Recruits")),
    ]
    for panel, name in zip(panels, ("ssb", "recruits"), strict=True):
        for place, (label, rows) in enumerate(series.items()):
            shade, label = (colour(place - 1), label) if place <= _MOST_NAMED else (GREY, "Others")
            panel.marks.append(Line(rows["year"], rows[name], shade if place else INK, label, 1.1 if place else 1.8))
    return panels


def jitter(folder: Path, run: Run) -> Section:
    runs, optima, series = (read_rows(folder / f"{name}.csv") for name in ("runs", "optima", "series"))
    flags, lowest = _failures(runs), np.min(optima["objective"], initial=np.inf)
    if not len(optima["optimum"]):
        return Section("Jitter", [], flags)
    if (gain := run.results.state.total - lowest) > SAME_OBJECTIVE:
        flags.append(f"Jitter found an objective {gain:.3f} lower than this report's fit. It is in jitter/best.pin.")
    done = runs.where(converged=1)
    name = "ofl" if np.isfinite(done["ofl"]).any() else "last_ssb"
    dots = Dots(np.round(done["objective"] - lowest, 3), done[name], BLUE, area=30, opacity=0.5)
    label = in_weight([run], QUANTITIES[name])
    scatter = Panel("Each converged fit", "Objective above the lowest", label, [dots])
    lines = _trajectories(run, {f"Optimum {n:g}": rows for n, rows in series.by("optimum").items()})
    cells = [
        [f"{n:g}", f"{count:g}", fixed(above, 3)] for n, count, above in optima.each("optimum", "count", "above_best")
    ]
    parts: list[Chart | Table | str] = [
        f"{optima['count'][0]:g} of {len(runs['run'])} fits ended at the lowest objective, {fixed(lowest, 4)}.",
        _advice("Optima", ["Optimum", "Fits", "Above the lowest"], cells, optima),
        Chart("Jitter", "Where the fits ended, and the biomass at each optimum.", [scatter, lines[0]], 2, 2.4),
    ]
    return Section("Jitter", parts, flags)


def retro(folder: Path, run: Run) -> Section:
    runs, series, rho = (read_rows(folder / f"{name}.csv") for name in ("runs", "series", "rho"))
    peels, rhos = series.by("peel"), dict(rho.each("quantity", "rho"))
    panels = _trajectories(run, {f"To {rows['year'].max():g}": rows for rows in peels.values()})
    for panel, name in zip(list(panels), ("ssb", "recruits"), strict=True):
        panel.title += f" (Mohn's rho {fixed(rhos[name], 3)})"
        relative = Panel("Against the fit to all years", YEAR, "Difference (%)", [Rule(0, INK)], from_zero=False)
        for place, rows in enumerate(list(peels.values())[1:] if 0 in peels else []):
            change = 100 * (rows[name] / peels[0][name][: len(rows[name])] - 1)
            shade = colour(place) if place < _MOST_NAMED else GREY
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
        _advice("Peels", ["Peel", "Last year", "Converged"], cells, runs),
    ]
    if trimmed := read_rows(folder / "trimmed.csv", as_text=True).each("change", "peel"):
        parts.append(Table("What the peels changed", ["", "Peel"], trimmed, is_folded=True))
    return Section("Retrospective", parts, _failures(runs))


def profile(folder: Path, run: Run) -> Section:
    runs, components = (read_rows(folder / f"{name}.csv") for name in ("runs", "components"))
    parts = [_profile(name, rows, runs.where(parameter=name), run) for name, rows in components.by("parameter").items()]
    return Section("Profiles", parts, _failures(runs))


def _profile(parameter: str, components: Rows, runs: Rows, run: Run) -> Chart:
    components, runs = (rows.only(np.argsort(rows["value"], kind="stable")) for rows in (components, runs))
    estimate = [Rule(value, GREY, "", ":", is_upright=True) for value in runs.where(is_estimate=1)["value"]]

    def panel(title: str, curves: dict[str, Rows]) -> Iterator[Panel]:
        """Those that vary most."""
        spans = {name: np.ptp(np.nan_to_num(rows["change"])) for name, rows in curves.items()}
        shown = [name for name in sorted(spans, key=lambda name: -spans[name]) if spans[name] > 0.01][:7]
        marks: list[Mark] = [
            Line(
                curves[name]["value"],
                curves[name]["change"],
                *((INK, name, 2.2) if name == "Total" else (colour(n), name)),
            )
            for n, name in enumerate(shown)
        ]
        if "Total" in shown:
            marks.append(Rule(_HALF_CHI_SQUARED, GREY, "", "--"))
        if marks:
            yield Panel(title, "Value", "Change", [*marks, *estimate], from_zero=False, has_key=True)

    sums = {component_name(name): rows for name, rows in components.where(label="").by("component").items()}
    panels = list(panel("Components", sums))
    for term in ("index", "size"):
        panels += panel(
            component_name(term), components.only(components["label"] != "").where(component=term).by("label")
        )
    name = "ofl" if np.isfinite(runs["ofl"]).any() else "last_ssb"
    line = Line(runs["value"], runs[name], BLUE)
    panels.append(Panel(QUANTITIES[name], "Value", in_weight([run], QUANTITIES[name]), [line, *estimate]))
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
    note = "Lambda multiplies the sample sizes. The rest of this report is of the control file's own weights."
    cells = [[f"{iteration:g}"] for iteration in runs["iteration"]]
    parts = [
        Table("Francis weights", ["", "Lambda as given", "Lambda at the end", "Francis weight at the end"], rows, note),
        _advice("Advice at each iteration", ["Iteration"], cells, runs),
    ]
    return Section("Reweighting", parts, _failures(runs))


def simulate(folder: Path, run: Run) -> Section:
    runs, estimates, summary = (read_rows(folder / f"{name}.csv") for name in ("runs", "estimates", "summary"))
    panels = []
    for name, title in (("ssb", biomass_name([run])), ("recruits", "Recruitment")):
        if by_year := estimates.where(quantity=name).by("year"):
            errors = (100 * (rows["estimate"] / rows["truth"] - 1) for rows in by_year.values())
            spread, years = (
                np.transpose([np.nanpercentile(own, [2.5, 25, 50, 75, 97.5]) for own in errors]),
                list(by_year),
            )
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
    note = "Coverage is the share of intervals that hold the truth. Biomass and recruits are over all years."
    parts: list[Chart | Table | str] = [
        Table("Bias and coverage", ["", "Median bias", *(f"{n}% interval" for n in (50, 80, 95))], rows, note),
        Chart("Self-test", f"Errors of fits to data drawn from the model (n = {len(runs['run'])}).", panels, 2, 2.3),
    ]
    return Section("Self-test", parts, _failures(runs))
