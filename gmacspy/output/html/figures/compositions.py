"""Fits to size compositions, and their residuals."""

import math
from collections import Counter
from collections.abc import Iterator

import numpy as np
from scipy.special import ndtri

from gmacspy.arrays import Floats
from gmacspy.output.html.charts import (
    BLUE,
    GREY,
    INK,
    ORANGE,
    PALE,
    SIZE,
    YEAR,
    Z95,
    Band,
    Chart,
    Dots,
    Line,
    Mark,
    Panel,
    Whiskers,
)
from gmacspy.output.html.figures.marks import beside, key, matched, same
from gmacspy.output.html.runs import Run, Runs
from gmacspy.output.html.series import Composition

Found = list[tuple[Run, Composition]]
_COLUMNS, _FEWEST_ROWS = 5, 2
_BUBBLE, _LARGEST_BUBBLE = 17.0, 6.0
"""The area for a residual of 1, and the residual beyond which bubbles grow no further."""


def _series(runs: Runs) -> dict[str, Found]:
    return matched(runs, lambda run: run.compositions)


def _steps(breaks: Floats, heights: Floats) -> tuple[Floats, Floats]:
    """The x and y of the outline of a histogram."""
    return np.repeat(breaks, 2)[1:-1], np.repeat(heights, 2)


def overall(runs: Runs) -> Iterator[Chart]:
    panels = []
    for title, found in _series(runs).items():
        panel, shown = Panel(title, SIZE, "Share per unit of size"), None
        for run, one in found:
            weights = one.sample_sizes if one.sample_sizes.any() else np.ones(len(one.years))
            observed, predicted = (weights @ part / np.diff(one.breaks) for part in (one.observed, one.predicted))
            total = weights @ one.observed.sum(axis=1)
            x, y = _steps(one.breaks, observed / total)
            if shown is None:
                panel.marks.append(Band(x, 0 * x, shown := y, PALE, "Observed", 1.0))
            elif not same((y, shown)):
                panel.marks.append(Line(x, y, run.colour, width=0.8, style=":"))
            panel.marks.append(Line(one.sizes, predicted / total, run.colour, key(runs, run, "Predicted")))
        panels.append(panel)
    caption = "Observed and predicted proportions, averaged over the years by effective sample size."
    yield Chart("Size compositions over all years", caption + _own_data(runs), panels, height=1.4)


def _own_data(runs: Runs) -> str:
    return " Dotted steps are a model's own observations, where they differ from the first's." * (len(runs) > 1)


def mean_sizes(runs: Runs) -> Iterator[Chart]:
    panels = []
    for title, found in _series(runs).items():
        panel = Panel(title, YEAR, "Mean size", from_zero=False)
        for run, one in found:
            share = one.predicted.sum(axis=1)  # this series' part of a joined sample
            observed = one.observed @ one.sizes / one.observed.sum(axis=1)
            predicted = one.predicted @ one.sizes / share
            variance = np.maximum(one.predicted @ one.sizes**2 / share - predicted**2, 0.0)
            margin, years = Z95 * np.sqrt(variance / (one.sample_sizes * share)), one.years + beside(runs, run)
            if run is found[0][0]:
                # The margin is vast in a year in which the series is hardly any of a joined sample.
                low, high = np.clip([observed - margin, observed + margin], one.sizes[0], one.sizes[-1])
                panel.marks.append(Whiskers(years, low, high, GREY))
                panel.marks.append(Dots(years, observed, INK, "Observed", 8))
            panel.marks.append(Line(one.years, predicted, run.colour, key(runs, run, "Predicted"), 1.3))
        panels.append(panel)
    caption = "Observed mean size with the 95% interval that the effective sample size implies, and the prediction."
    yield Chart("Mean size by year", caption + " Observations are the first model's." * (len(runs) > 1), panels, 3, 1.4)


def by_year(runs: Runs) -> Iterator[Chart]:
    caption = "Observed and predicted proportions. Each year is scaled to its own highest value." + _own_data(runs)
    for title, found in _series(runs).items():
        samples = sorted({sample for _, one in found for sample in _samples(one)})
        n_rows = max(math.ceil(len(samples) / _COLUMNS), min(_FEWEST_ROWS, len(samples)))
        panels = [
            _column(runs, found, samples[first : first + n_rows], n_rows) for first in range(0, len(samples), n_rows)
        ]
        yield Chart(f"Size compositions, {title}", caption, panels, _COLUMNS, max(0.46 * n_rows, 1.5))


def _samples(one: Composition) -> dict[tuple[int, int], int]:
    """The row of each sample, by its year and its number within the year."""
    seen: Counter[int] = Counter()
    rows = {}
    for row, year in enumerate(map(int, one.years)):
        seen[year] += 1
        rows[year, seen[year]] = row
    return rows


def _column(runs: Runs, found: Found, samples: list[tuple[int, int]], n_rows: int) -> Panel:
    """One column of the figure of fits by year.

    Its years are drawn one below another in a single panel, which is many times quicker than a panel for each.
    """
    filled: list[Floats] = []
    own: dict[Run, list[Floats]] = {}
    lines: dict[Run, list[Floats]] = {}
    for place, sample in enumerate(samples):
        rows = [(run, one, row) for run, one in found if (row := _samples(one).get(sample)) is not None]
        heights = [np.array([one.observed[row], one.predicted[row]]) / np.diff(one.breaks) for _, one, row in rows]
        scale = 0.88 / max(np.nanmax(pair) for pair in heights)
        for number, ((run, one, _), (observed, predicted)) in enumerate(zip(rows, heights, strict=True)):
            x, y = _steps(one.breaks, scale * observed - place)
            if number == 0:
                filled.append(np.array([x, np.full_like(x, -place), y]))
            elif not same((observed, heights[0][0])):
                own.setdefault(run, []).append(np.array([x, y]))
            lines.setdefault(run, []).append(np.array([one.sizes, scale * predicted - place]))
    x, low, high = _apart(filled)
    marks: list[Mark] = [Band(x, low, high, PALE, "Observed", 1.0), Line(x, low, GREY, width=0.5)]
    for run, parts in own.items():
        x, y = _apart(parts)
        marks.append(Line(x, y, run.colour, width=0.7, style=":"))
    for run, parts in lines.items():
        x, y = _apart(parts)
        marks.append(Line(x, y, run.colour, key(runs, run, "Predicted"), 1.1))
    names = {0.35 - place: f"{year}" + f" ({n})" * (n > 1) for place, (year, n) in enumerate(samples)}
    return Panel("", SIZE, "", marks, y_range=(0.95 - n_rows, 1.0), y_names=names, has_grid=False)


def _apart(parts: list[Floats]) -> Floats:
    """The arrays side by side, with a column of NaN after each so that no line joins one to the next."""
    return np.hstack([np.pad(part, ((0, 0), (0, 1)), constant_values=np.nan) for part in parts])


def _fitted(runs: Runs) -> dict[str, Found]:
    return matched(runs, lambda run: {t: one for t, one in run.compositions.items() if np.isfinite(one.one_step).any()})


def quantiles(runs: Runs) -> Iterator[Chart]:
    panels = []
    for title, found in _fitted(runs).items():
        marks: list[Mark] = [Line([-3, 3], [-3, 3], INK, width=0.8)]
        spreads = []
        for run, one in found:
            values = np.sort(one.one_step[np.isfinite(one.one_step)])
            normal_quantiles = ndtri((np.arange(len(values)) + 0.5) / len(values))
            marks.append(Dots(normal_quantiles, values, run.colour, key(runs, run), 7))
            spreads.append(f"{values.std():.2f}")
        spread = ", ".join(spreads)
        panels.append(
            Panel(f"{title} (SD\N{NO-BREAK SPACE}{spread})", "Normal quantile", "Residual", marks, from_zero=False)
        )
    caption = (
        "If the model and its sample sizes are right, the dots follow the line and the SD is near 1. "
        "An SD below 1 means that the compositions are fitted more closely than their sample sizes ask."
    )
    yield Chart("One-step-ahead residuals against the normal distribution", caption, panels, height=1.4)


def bubbles(runs: Runs) -> Iterator[Chart]:
    caption = (
        "Pearson residuals show where the misfit lies. One-step-ahead residuals take each size class given the smaller "
        "ones, and show no pattern if the model is right; where hardly any crab are expected, they are random. "
        f"Bubbles grow no further beyond {_LARGEST_BUBBLE:g}."
    )
    for title, found in _fitted(runs).items():
        panels = [
            _bubbles(f"{run.name}: {kind}" if len(runs) > 1 else kind, one, values)
            for run, one in found
            for kind, values in (("Pearson", one.pearson), ("One step ahead", one.one_step))
        ]
        panels[0].marks += [Dots([], [], GREY, f"{value}", _BUBBLE * value) for value in (1, 2, 4)]
        height = min(0.9 + 0.075 * max(len(one.sizes) for _, one in found), 3.2)
        yield Chart(f"Residuals, {title}", caption, panels, 2, height)


def _bubbles(title: str, one: Composition, residuals: Floats) -> Panel:
    years, sizes = np.meshgrid(one.years, one.sizes, indexing="ij")
    areas = _BUBBLE * np.minimum(np.abs(residuals), _LARGEST_BUBBLE)
    marks: list[Mark] = []
    signs = (residuals > 0, BLUE, "More than predicted"), (residuals < 0, ORANGE, "Fewer than predicted")
    for chosen, shade, label in signs:
        marks.append(Dots(years[chosen], sizes[chosen], shade, area=areas[chosen], opacity=0.7))
        marks.append(Dots([], [], shade, label, 2 * _BUBBLE, opacity=0.7))
    return Panel(title, YEAR, SIZE, marks, y_range=(one.breaks[0] - 1, one.breaks[-1] + 1))
