"""Which data there are, and the fits to catches and indices."""

from collections.abc import Iterator

import numpy as np

from gmacspy.arrays import Floats
from gmacspy.output.html.charts import GREY, INK, PALE, YEAR, Chart, Dots, Line, Mark, Panel, Rule, Whiskers, colour
from gmacspy.output.html.figures.marks import beside, broken, key, lognormal, matched
from gmacspy.output.html.runs import Run, Runs, in_weight, numbers_scale
from gmacspy.output.html.series import Observations
from gmacspy.results.fits import sdnr_and_mar


def coverage(runs: Runs) -> Iterator[Chart]:
    kinds = {
        "Catches": matched(runs, lambda run: {t: s.years[s.observed > 0] for t, s in run.catches.items()}),
        "Indices": matched(runs, lambda run: {title: one.years for title, one in run.indices.items()}),
        "Size compositions": matched(runs, lambda run: {title: one.years for title, one in run.compositions.items()}),
        "Growth": matched(runs, _recapture_years),
    }
    marks: list[Mark] = []
    names: dict[float, str] = {}
    row = 0.0
    for number, (kind, series) in enumerate(kinds.items()):
        for title, found in series.items():
            names[row] = title
            for run, years in found:
                shade, area = (run.colour, 30 / len(runs)) if len(runs) > 1 else (colour(number), 30)
                marks.append(
                    Dots(years, np.full(len(years), row - beside(runs, run)), shade, key(runs, run, kind), area)
                )
            row -= 1
        if series:
            marks.append(Rule(row + 0.25, INK))
            row -= 0.5
    if names:
        panel = Panel("", YEAR, "", marks[:-1], y_range=(row + 0.8, 0.7), y_names=names)
        order = ", ".join(kind.lower() for kind, series in kinds.items() if series)
        height = -row * (0.15 + 0.04 * len(runs))
        yield Chart("Data coverage", f"The years with data in each series. From the top: {order}.", [panel], 1, height)


def _recapture_years(run: Run) -> dict[str, Floats]:
    years = np.intersect1d([row.year for row in run.results.assessment.data.tags], run.years)
    return {"Tag recaptures": years} if years.size else {}


def catches(runs: Runs) -> Iterator[Chart]:
    panels = []
    for title, found in matched(runs, lambda run: run.catches).items():
        own = [run for run, _ in found]
        unit = in_weight(own, "Catch")
        if not found[0][1].is_biomass:
            crab = numbers_scale(own, "thousands")
            unit, found = f"Catch ({crab.label})", [(run, one.times(crab.factors[run])) for run, one in found]
        lines = [Line(*broken(one.years, one.predicted), run.colour, key(runs, run, "Predicted")) for run, one in found]
        panels.append(Panel(title, YEAR, unit, [*_observed(found), *lines]))
    caption = "Observed catches with their 95% intervals, and the predictions, before handling mortality."
    if any((np.isnan(one.observed) & (one.predicted > 0)).any() for run in runs for one in run.catches.values()):
        caption += " A prediction without an observation comes from effort."
    yield Chart("Fits to catches", caption + _own_data(runs), panels, 2, 1.8)


def indices(runs: Runs) -> Iterator[Chart]:
    panels = []
    for title, found in matched(runs, lambda run: run.indices).items():
        panel = Panel(title, YEAR, "Biomass index" if found[0][1].is_biomass else "Index of numbers")
        for run, one in found:
            if not np.allclose(one.sd, one.input_sd, rtol=0.02):
                style = (run.colour, "", 0.5) if len(runs) > 1 else (PALE, "With additional CV and weights", 2.5)
                low, high = lognormal(one.observed, one.sd)
                panel.marks.append(Whiskers(one.years + beside(runs, run), low, high, *style))
        panel.marks += _observed(found)
        panel.marks += [Line(one.years, one.predicted, run.colour, key(runs, run, "Predicted")) for run, one in found]
        panels.append(panel)
    caption = "Observed indices with the 95% intervals of their CVs, and the predictions."
    if len(runs) > 1:
        caption += " A coloured interval has a model's additional CV or weight."
    yield Chart("Fits to indices", caption + _own_data(runs), panels, 2, 2.2)


def _own_data(runs: Runs) -> str:
    return " Diamonds are a model's own observations, where they differ from the first's." * (len(runs) > 1)


def _observed(found: list[tuple[Run, Observations]]) -> list[Mark]:
    """The first run's observations, and in their own colours those of the others that differ."""
    first = found[0][1]
    marks: list[Mark] = [
        Whiskers(first.years, *lognormal(first.observed, first.input_sd), GREY),
        Dots(first.years, first.observed, INK, "Observed", 11),
    ]
    for run, one in found[1:]:
        is_shared = (one.years[:, None] == first.years) & np.isclose(one.observed[:, None], first.observed, 1e-6, 0)
        own = ~is_shared.any(axis=1)
        marks.append(Dots(one.years[own], one.observed[own], run.colour, marker="D"))
    return marks


def index_residuals(runs: Runs) -> Iterator[Chart]:
    panels = []
    for title, found in matched(runs, lambda run: run.indices).items():
        marks: list[Mark] = [Rule(0, INK), Rule(2, style=":"), Rule(-2, style=":")]
        for run, one in found:
            years = one.years + beside(runs, run)
            marks += [Whiskers(years, 0 * years, one.residuals, run.colour)]
            marks += [Dots(years, one.residuals, run.colour, key(runs, run))]
        spreads = ", ".join(f"{sdnr_and_mar(one.residuals)[0]:.2f}" for _, one in found)
        panels.append(Panel(f"{title} (SD\N{NO-BREAK SPACE}{spreads})", YEAR, "Residual", marks, from_zero=False))
    caption = (
        "The logarithm of observed over predicted, divided by its standard deviation in the likelihood. "
        "If the model is right they have an SD near 1, and one in twenty lies beyond the dotted lines."
    )
    yield Chart("Residuals of indices", caption, panels, 2, 1.6)
