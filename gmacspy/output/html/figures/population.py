"""Recruitment, numbers, biomass and the control rule."""

from collections.abc import Iterator

import numpy as np

from gmacspy.arrays import Floats
from gmacspy.management.control_rule import share_of_fmsy
from gmacspy.output.html.charts import (
    GREY,
    INK,
    ORANGE,
    SIZE,
    YEAR,
    Band,
    Chart,
    Dots,
    Line,
    Mark,
    Panel,
    Rule,
    Text,
    Whiskers,
)
from gmacspy.output.html.figures.marks import key, lognormal, matched
from gmacspy.output.html.runs import Run, Runs, biomass_name, in_weight, numbers_scale
from gmacspy.results.grids import SEXES

_RECENT_YEARS = 12
_APART, _APART_IF_FEW = 0.06, 0.02
"""A year stands apart if no other is within this share of the axes. In a closer crowd no label could point to one."""


def _estimate(runs: Runs, run: Run, values: Floats, sd: Floats) -> list[Mark]:
    interval = "95% interval" * (len(runs) == 1 and bool(np.isfinite(sd).any()))
    return [
        Line(run.years, values, run.colour, key(runs, run, "Estimate")),
        Band(run.years, *lognormal(values, sd), run.colour, interval, 0.2 / np.sqrt(len(runs))),
    ]


def _intervals(runs: Runs) -> str:
    if all(run.results.derived for run in runs):
        return ", with 95% intervals."
    return ". A fit has 95% intervals only if its Hessian is positive definite."


def _sexes(run: Run) -> dict[str, int]:
    return {f"{SEXES[sex].capitalize()}s": sex for sex in range(run.results.state.stock.n_sexes)}


def recruitment(runs: Runs) -> Iterator[Chart]:
    panels, scale = [], numbers_scale(runs, "millions")
    for title, found in matched(runs, _sexes).items():
        panel = Panel(title, YEAR, f"Recruits ({scale.label})")
        for run, sex in found:
            results, factor = run.results, scale.factors[run]
            panel.marks += _estimate(runs, run, factor * results.state.recruits[sex], results.errors.log_recruits[sex])
            if results.points and results.reference and len(runs) == 1:
                mean = np.full(2, factor * results.points.recruits[sex])
                panel.marks.append(
                    Line(results.reference.periods.recruitment, mean, INK, "Mean over the reference years", 1.0, "--")
                )
        panels.append(panel)
    caption = f"Recruits by the year in which they enter the model{_intervals(runs)}"
    yield Chart("Recruitment", caption, panels, 1, 2.1)


def numbers(runs: Runs) -> Iterator[Chart]:
    panels = []
    for run in runs:
        stock = run.results.state.stock
        by_sex = run.results.grids.numbers.values.sum(axis=(1, 2))[:, : stock.n_years]
        years, sizes = np.meshgrid(run.years, stock.mid_points, indexing="ij")
        for title, sex in _sexes(run).items():
            areas = 110 * by_sex[sex].ravel() / by_sex.max()
            marks: list[Mark] = [Dots(years.ravel(), sizes.ravel(), run.colour, area=areas, opacity=0.6)]
            title = f"{run.name}: {title.lower()}" if len(runs) > 1 else title
            panels.append(Panel(title, YEAR, SIZE, marks, y_range=(stock.size_breaks[0] - 2, stock.size_breaks[-1])))
    caption = "A bubble's area is in proportion to the number of crab" + (", within each model." if runs[1:] else ".")
    yield Chart("Numbers at size", caption, panels, min(len(panels), 2), 2.4)


def biomass(runs: Runs) -> Iterator[Chart]:
    name = biomass_name(runs)
    panel, is_alone = Panel("", YEAR, in_weight(runs, name)), len(runs) == 1
    for run in runs:
        results = run.results
        panel.marks += _estimate(runs, run, results.state.ssb, results.errors.log_ssb)
        if points := results.points:
            year, value = [run.advice_year], np.array([points.biomass])
            shade, label = (ORANGE, "Projected, if the OFL is taken") if is_alone else (run.colour, "")
            panel.marks.append(Whiskers(year, *lognormal(value, results.errors.projected_biomass / value), shade))
            panel.marks.append(Dots(year, value, shade, label, 26, "D"))
            panel.marks.append(Rule(points.bmsy, INK if is_alone else run.colour, "BMSY" * is_alone, "--"))
            panel.marks += [Rule(points.bmsy / 2, INK, "MSST", ":")] * is_alone
    caption = f"{name}{_intervals(runs)}"
    if any(run.results.points for run in runs):
        caption += " The diamond is the projected biomass, which sets FOFL, and the dashed line is BMSY."
    yield Chart("Biomass", caption, [panel], 1, 3.2)


def control_rule(runs: Runs) -> Iterator[Chart]:
    """A long history has years far from the rule, which squeeze the rest. So the last years get a panel too."""
    with_rule = [run for run in runs if run.results.points and run.results.reference and run.results.points.bmsy > 0]
    panels = [_rule_panel(runs, with_rule, "All years", 0)] if with_rule else []
    if any(len(run.years) > _RECENT_YEARS for run in with_rule):
        panels.append(_rule_panel(runs, with_rule, f"The last {_RECENT_YEARS} years", -_RECENT_YEARS))
    caption = (
        "The directed fishery's F against biomass, both relative to the present reference points. "
        "The diamond is FOFL, at the projected biomass."
    )
    yield Chart("Control rule", caption, panels, len(panels), 3.4)


def _rule_panel(runs: Runs, with_rule: Runs, title: str, first: int) -> Panel:
    """The rule, and each run's years from the position `first`."""
    marks: list[Mark] = []
    is_alone, widest = len(runs) == 1, 1.2
    for run in with_rule:
        points, reference, state = run.results.points, run.results.reference, run.results.state
        assert points and reference
        directed, projection = reference.fleets.directed, reference.projection
        years, status = run.years[first:], state.ssb[first:] / points.bmsy
        f = state.yearly_f[directed].sum(axis=0)[first:] / points.fmsy[directed].sum()
        widest = max(widest, points.status, *status)
        corners = np.sort([0.0, projection.beta, projection.beta + 1e-9, projection.alpha, 1.0, 2 * widest])
        rule = [share_of_fmsy(corner, projection.alpha, projection.beta) for corner in corners]
        shade, label = (ORANGE, f"FOFL for {run.advice_year}") if is_alone else (run.colour, "")
        marks += [
            Line(corners, rule, INK, "Control rule"),
            Line(status, f, run.colour, width=0.5),
            Dots(status, f, run.colour, key(runs, run, "Past years"), 16),
            Dots([points.status], [points.share_of_fmsy], shade, label, 60, "D"),
        ]
        if is_alone:
            marks += _year_labels(years, status, f, widest)
    marks += [Rule(0.5, GREY, "MSST", ":", is_upright=True), Rule(1.0, GREY, "BMSY", "--", is_upright=True)]
    return Panel(title, "B / BMSY", "F / FMSY", marks, from_zero=False, x_range=(0.0, 1.12 * widest))


def _year_labels(years: Floats, status: Floats, f: Floats, widest: float) -> list[Mark]:
    """The last year and the first, and then, where there is room, the others that stand apart."""
    points = np.column_stack([status / widest, f / max(1.0, np.nanmax(f))])  # as shares of the axes
    distances = np.linalg.norm(points[:, None] - points, axis=2) + np.eye(len(years))
    apart = _APART if len(years) > _RECENT_YEARS else _APART_IF_FEW
    others = [year for year in range(len(years) - 2, 0, -1) if distances[year].min() > apart]
    return [
        Text(status[year], f[year], f"{years[year]:.0f}", is_optional=year != len(years) - 1)
        for year in dict.fromkeys([len(years) - 1, 0, *others])
    ]
