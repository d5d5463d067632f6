"""The tables of what the fits found: likelihoods, parameters, biomass, recruits and catches."""

import math
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np

from gmacspy.arrays import Floats
from gmacspy.output.chapter.table import ChapterTable, Column, decimals_for, numbers, with_decimals, words
from gmacspy.output.html import tables
from gmacspy.output.html.content import number
from gmacspy.output.html.figures.marks import lognormal
from gmacspy.output.html.runs import OWN_UNITS, Run, Runs, Scale, biomass_name, numbers_scale, weight_scale
from gmacspy.results.grids import SEXES


def of(runs: Runs) -> Iterator[ChapterTable]:
    yield _likelihoods(runs)
    if len(runs) == 1:
        [run] = runs
        yield from (_parameters(run), _biomass(run), _recruits(run), _catches(run), _removals(run))
        return
    weights, crab = weight_scale(runs), numbers_scale(runs, "millions")
    yield _parameters_by_model(runs)
    series = {run: run.results.state.ssb for run in runs}
    yield _by_year_and_model("biomass", f"{biomass_name(runs)} by model ({weights.label}).", series, weights)
    series = {run: run.results.state.recruits.sum(axis=0) for run in runs}
    yield _by_year_and_model("recruits", f"Recruits of all modelled sexes by model ({crab.label}).", series, crab)
    yield _catches_by_model(runs)
    series = {run: run.results.removals[1] for run in runs}
    yield _by_year_and_model("removals", f"Estimated dead catch by model ({weights.label}).", series, weights)


def _likelihoods(runs: Runs) -> ChapterTable:
    keys, every = tables.likelihood_rows(runs)
    columns = [
        Column("component", "", [component for component, _ in keys], ()),
        Column("part", "Component", [part for _, part in keys], [part or whole for whole, part in keys], True),
    ]
    for run, own in zip(runs, every, strict=True):
        key, heading = (run.name, run.name) if len(runs) > 1 else ("likelihood", "Value")
        columns.append(numbers(key, heading, (own.get(row, math.nan) for row in keys), with_decimals(2)))
    sums = frozenset(row for row, (_, part) in enumerate(keys) if not part)
    return ChapterTable("likelihoods", f"Likelihood components. {tables.likelihood_note(runs)}", columns, sums)


def _estimated(run: Run) -> dict[str, tuple[float, float]]:
    """The estimate and the standard error of each estimated parameter."""
    found = run.results.frames.parameters
    rows = zip(found["name"], found["value"], found["standard_error"], found["estimated"], strict=True)
    return {name: (value, error) for name, value, error, is_estimated in rows if is_estimated}


def _error(value: float) -> str:
    return number(value, 3)


def _parameters(run: Run) -> ChapterTable:
    estimated, at_bounds = _estimated(run), run.results.fit.convergence.at_bounds
    columns = [
        words("name", "Parameter", estimated),
        numbers("value", "Estimate", (value for value, _ in estimated.values()), number),
        numbers("standard_error", "Standard error", (error for _, error in estimated.values()), _error),
    ]
    is_at_bound = [name in at_bounds for name in estimated]
    columns.append(Column("at_bound", "At a bound", is_at_bound, ["yes" * each for each in is_at_bound if at_bounds]))
    return ChapterTable("parameters", f"The {len(estimated)} estimated parameters.{_no_errors([run])}", columns)


def _no_errors(runs: Runs) -> str:
    is_missing = any(run.results.derived is None for run in runs)
    return " A fit has standard errors only if its Hessian is positive definite." * is_missing


def _parameters_by_model(runs: Runs) -> ChapterTable:
    every = [_estimated(run) for run in runs]
    names = list(dict.fromkeys(name for own in every for name in own))
    columns = [words("name", "Parameter", names)]
    for run, own in zip(runs, every, strict=True):
        pairs = [own.get(name, (math.nan, math.nan)) for name in names]
        cells = [
            (number(value) + f" ({_error(error)})" * math.isfinite(error)) * math.isfinite(value)
            for value, error in pairs
        ]
        columns.append(Column(run.name, run.name, [value for value, _ in pairs], cells))
        columns.append(Column(f"{run.name} standard_error", "", [error for _, error in pairs], ()))
    caption = "Estimated parameters by model, with standard errors in brackets. A blank is not estimated."
    return ChapterTable("parameters", caption + _no_errors(runs), columns)


def _years(years: Iterable[float]) -> Column:
    return words("year", "Year", map(int, years))


def _alike(series: Mapping[tuple[str, str], Floats]) -> list[Column]:
    """Columns by key and heading, all with the decimals that suit the middle of their values."""
    typical = [float(np.median(known)) for values in series.values() if (known := values[np.isfinite(values)]).size]
    shown = with_decimals(decimals_for(typical))
    return [numbers(key, heading, values, shown) for (key, heading), values in series.items()]


def _biomass(run: Run) -> ChapterTable:
    ssb, sd = run.results.state.ssb, run.results.errors.log_ssb
    low, high = lognormal(ssb, sd)
    series = {
        ("biomass", "Estimate"): ssb,
        ("standard_error", "Standard error"): ssb * sd,
        ("low", "Lower 95%"): low,
        ("high", "Upper 95%"): high,
    }
    caption = f"{biomass_name([run])} ({run.unit.label}), with lognormal 95% intervals.{_no_errors([run])}"
    return ChapterTable("biomass", caption, [_years(run.years), *_alike(series)])


def _recruits(run: Run) -> ChapterTable:
    scale, series = numbers_scale([run], "millions"), {}
    for sex, recruits, sd in zip(SEXES, run.results.state.recruits, run.results.errors.log_recruits, strict=False):
        series[sex, f"{sex.capitalize()}s"] = scale.factors[run] * recruits
        series[f"{sex}_standard_error", "Standard error"] = scale.factors[run] * recruits * sd
    caption = f"Recruits ({scale.label}), by the year in which they enter the model.{_no_errors([run])}"
    return ChapterTable("recruits", caption, [_years(run.years), *_alike(series)])


def _observed_catches(runs: Runs) -> tuple[dict[Run, dict[tuple[str, int], float]], str]:
    """Each run's catches by series and year, and a caption for them."""
    weights, crab = weight_scale(runs), numbers_scale(runs, "thousands")
    found: dict[Run, dict[tuple[str, int], float]] = {run: {} for run in runs}
    for run, own in found.items():
        for title, one in run.catches.items():
            factor = (weights if one.is_biomass else crab).factors[run]
            for year, value in zip(map(int, one.years), one.observed, strict=True):
                if math.isfinite(value):
                    own[title, year] = own.get((title, year), 0.0) + factor * float(value)
    kinds = {one.is_biomass for run in runs for one in run.catches.values()}
    units = [f" Weights are in {weights.label}." * (True in kinds), f" Numbers are in {crab.label}." * (False in kinds)]
    return found, f"Observed catches, before handling mortality.{''.join(units)} A blank has no catch in the data."


def _catches(run: Run) -> ChapterTable:
    found, caption = _observed_catches([run])
    columns = [
        numbers(title, title, (found[run].get((title, int(year)), math.nan) for year in run.years))
        for title in run.catches
    ]
    return ChapterTable("catches", caption, [_years(run.years), *columns])


def _catches_by_model(runs: Runs) -> ChapterTable:
    found, caption = _observed_catches(runs)
    titles = list(dict.fromkeys(title for own in found.values() for title, _ in own))
    rows = sorted({row for own in found.values() for row in own}, key=lambda row: (titles.index(row[0]), row[1]))
    columns = [words("series", "Series", (title for title, _ in rows)), _years(year for _, year in rows)]
    columns += [numbers(run.name, run.name, (found[run].get(row, math.nan) for row in rows), number) for run in runs]
    return ChapterTable("catches", caption, columns)


def _removals(run: Run) -> ChapterTable:
    retained, dead, *by_fleet = run.results.removals
    columns = [_years(run.years), numbers("retained", "Retained", retained)]
    columns += [
        numbers(f"dead, {fleet}", f"Dead, {fleet}", own)
        for fleet, own in zip(run.fleets, by_fleet, strict=True)
        if own.max() > 1e-7 * dead.max()
    ]
    caption = f"Estimated catches ({run.unit.label}). Dead catch is the retained catch and the discards that die."
    return ChapterTable("removals", caption, [*columns, numbers("dead", "Dead, all fleets", dead)])


def _by_year_and_model(name: str, caption: str, series: Mapping[Run, Any], scale: Scale) -> ChapterTable:
    years = sorted({year for run in series for year in run.years})
    padded = {}
    for run, values in series.items():
        by_year = dict(zip(run.years, scale.factors[run] * values, strict=True))
        padded[run.name, run.name] = np.array([by_year.get(year, math.nan) for year in years])
    is_one_unit = scale.label != OWN_UNITS
    columns = _alike(padded) if is_one_unit else [numbers(*names, values) for names, values in padded.items()]
    return ChapterTable(name, caption, [_years(years), *columns])
