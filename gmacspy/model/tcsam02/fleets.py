"""The curves of the fleets, the fisheries' capture rates, and the surveys' catchabilities."""

from typing import NamedTuple

import numpy as np

from gmacspy.arrays import Floats, Ints
from gmacspy.config.corrections import Correction
from gmacspy.config.tcsam02 import Combination, CurveName, FixedCurve
from gmacspy.config.tcsam02.shapes import SHAPES
from gmacspy.formulas import Formula, exp, largest, logistic, stack
from gmacspy.model.processes.fishing import Fishing
from gmacspy.model.processes.gear import Gear
from gmacspy.model.tcsam02.values import Values
from gmacspy.model.variation import number_periods


class Surveys(NamedTuple):
    """Each is by fleet, and zero for a fishery."""

    selectivity: Formula
    """Also by sex, year + 1 and size, as is `availability`."""
    availability: Formula
    catchability: Formula
    """Also by sex and year + 1, as are the next two, of which it is the product."""
    available_catchability: Formula
    largest_availability: Formula
    additional_cv: Formula
    """Also by year + 1."""


class Fleets(NamedTuple):
    """The fleets are the fisheries and then the surveys."""

    curves: Formula
    """By combination of the selectivities, year + 1 and size. A curve is zero outside its years."""
    gear: Gear
    """A survey's selectivity includes its availability."""
    fishing: Fishing
    handling_mortality: Formula
    """By fleet and year: that of the fleet's last combination."""
    surveys: Surveys


# Curves


def free_curve(values: Values, combination: Combination) -> Formula:
    """A value for each of the first size classes, and zero beyond them. fsZ may name a class at which it is 1."""
    own = values.row("pvNPSel", combination.row("pvNPSel"))
    if combination.curve is CurveName.NONPARAMETRIC:
        own, full_class = logistic(own), int(combination.full_size)
        own = own / own[full_class - 1] if full_class > 0 else own
    return values.zeros(values.stock.n_classes).replace(np.s_[: len(own)], own)


def curve_in(values: Values, combination: Combination, years: Ints) -> Formula:
    """One combination's curve, by year and size. A year's deviations are added to its parameters."""
    sizes, full_size = values.stock.mid_points, combination.full_size
    if combination.curve not in SHAPES:
        is_flat = combination.curve is CurveName.CONSTANT
        return (values.constant(1.0) if is_flat else free_curve(values, combination)).broadcast(len(years), len(sizes))
    shape = SHAPES[combination.curve]
    by_year = stack(
        values.of(combination, f"pS{k}") + values.deviations(combination, f"pDevsS{k}", years)
        for k in range(1, shape.n_parameters + 1)
    )
    first_years, period = number_periods(by_year.slots.T)
    parameters = by_year[:, first_years, None]
    curve = shape.function(sizes, full_size, *parameters)
    if shape.is_scaled and full_size > 0:
        curve = curve / shape.function(np.array([full_size]), full_size, *parameters)
    elif shape.is_scaled and full_size < 0:
        curve = curve / largest(curve)[:, None]
    return curve[period]


def _curves(values: Values) -> Formula:
    stock, combinations = values.stock, values.parameters.selectivities.combinations
    curves = values.zeros(len(combinations), stock.n_years + 1, stock.n_classes)
    for number, each in enumerate(combinations):
        if len(years := stock.years_of(each, with_next=True)):
            curves = curves.replace((number, years), curve_in(values, each, years))
    return curves


def _on_model_classes(curve: FixedCurve, size_breaks: Floats) -> Floats:
    """A coarser curve gives its value to each class within a bin. A finer one gives the mean of the bins within it."""
    own, given = np.array(curve.size_breaks), np.array(curve.values)
    lower, upper = size_breaks[:-1, None], size_breaks[1:, None]
    if len(given) < len(lower):
        return np.asarray(((own[:-1] <= lower) & (upper <= own[1:])) @ given)
    within = (lower <= own[:-1]) & (own[1:] <= upper)
    return np.asarray(within @ given / np.maximum(within.sum(axis=1), 1))


def _chosen(values: Values, curves: Formula, number: int, years: Ints) -> Formula:
    """The curve that a fleet's combination names, by year and size. A negative number names a fixed curve."""
    if number > 0:
        return curves[number - 1, years]
    fixed = _on_model_classes(values.options.fixed_curves[-number - 1], values.stock.size_breaks)
    return values.constant(fixed).broadcast(len(years), len(fixed))


# Fisheries


def _effort(values: Values, fishery: str) -> Floats:
    """By year; zero where there is no row."""
    [effort] = (fleet.effort for fleet in values.stock.tcsam02.datasets.fisheries if fleet.name == fishery)
    by_year = {row.year: row.effort for row in effort.rows} if effort else {}
    return np.array([by_year.get(year, 0.0) for year in values.stock.years])


def _from_effort(values: Values, estimated: Formula, combination: Combination) -> Formula:
    """By sex and year: effort, times the total capture rate over the total effort of the averaging years."""
    stock, options = values.stock, values.options
    scenario, fisheries = options.extrapolations[combination.extrapolation - 1], stock.tcsam02.configuration.fisheries
    period = options.effort_periods[scenario.period - 1]
    averaged = np.isin(stock.years, period.years)
    rates = estimated[fisheries.index(scenario.fishery)][stock.sexes(combination.sex)][:, averaged]
    per_effort = rates.sum(axis=1) / _effort(values, period.fishery)[averaged].sum()
    effort = _effort(values, fisheries[combination.fleet - 1])[stock.years_of(combination)]
    return (per_effort * exp(values.of(combination, "pLnEffX")))[:, None] * effort


def _capture_rates(values: Values) -> Formula:
    """The fully selected capture rate by fleet, sex and year: exp(pLnC + offsets + deviation), or from effort."""
    stock, combinations = values.stock, values.parameters.fisheries.combinations
    estimated = values.zeros(stock.n_fleets, stock.n_sexes, stock.n_years)
    for each in (each for each in combinations if not each.extrapolation):
        years = stock.years_of(each)
        log_mean = values.sum_of(each, "pLnC", "pDC1", "pDC2", "pDC3", "pDC4")
        own = exp(log_mean + values.deviations(each, "pDevsLnC", years))
        estimated = estimated.replace(stock.places_of(each, each.fleet - 1), own)
    rates = estimated
    for each in (each for each in combinations if each.extrapolation):
        places = stock.places_of(each, each.fleet - 1)
        rates = rates.replace(places, _from_effort(values, estimated, each))
    return rates


def _fisheries(values: Values, curves: Formula) -> tuple[Formula, Formula, Formula, Formula]:
    """Selectivity, retention and vulnerability, each by fleet, sex, year + 1 and size; and handling mortality."""
    stock = values.stock
    selectivity = retention = vulnerability = values.zeros(stock.n_fleets, stock.n_sexes, *curves.shape[1:])
    handling = values.zeros(stock.n_fleets, stock.n_years)
    for each in sorted(values.parameters.fisheries.combinations, key=lambda each: each.extrapolation > 0):
        years, dying = stock.years_of(each), values.of(each, "pHM", otherwise=1.0)
        places, selected = (
            stock.places_of(each, each.fleet - 1),
            _chosen(values, curves, each.selectivity, years),
        )
        selectivity, handling = selectivity.replace(places, selected), handling.replace((each.fleet - 1, years), dying)
        if each.retention:
            ceiling = logistic(values.of(each, "pLgtRet")) if each.row("pLgtRet") else 1.0
            kept = ceiling * _chosen(values, curves, each.retention, years)
            retention, dying = retention.replace(places, kept), dying + kept * (1.0 - dying)
        vulnerability = vulnerability.replace(places, selected * dying)
    return selectivity, retention, vulnerability, handling


# Surveys


def _catchabilities(values: Values, combination: Combination) -> tuple[Formula, Formula, Formula]:
    """The survey's catchability, and its two factors: pQ times exp of its offsets, and the largest availability pA."""
    q = values.of(combination, "pQ", otherwise=1.0) * exp(values.sum_of(combination, "pDQ1", "pDQ2", "pDQ3", "pDQ4"))
    available = values.of(combination, "pA", otherwise=1.0)
    is_squared = not (combination.availability or values.stock.corrects(Correction.TCSAM02_AVAILABILITY))
    return q * available * available if is_squared else q * available, q, available


def _surveys(values: Values, curves: Formula) -> Surveys:
    stock = values.stock
    selectivity = availability = values.zeros(stock.n_fleets, stock.n_sexes, *curves.shape[1:])
    catchability = of_available = top = values.zeros(stock.n_fleets, stock.n_sexes, stock.n_years + 1)
    additional_cv = values.zeros(stock.n_fleets, stock.n_years + 1)
    for each in values.parameters.surveys.combinations:
        fleet, years = stock.n_fisheries + each.fleet - 1, stock.years_of(each, with_next=True)
        places = stock.places_of(each, fleet, with_next=True)
        selectivity = selectivity.replace(places, _chosen(values, curves, each.selectivity, years))
        available = _chosen(values, curves, each.availability, years) if each.availability else 1.0
        availability = availability.replace(places, available)
        whole, q, share = _catchabilities(values, each)
        catchability, of_available = catchability.replace(places, whole), of_available.replace(places, q)
        top = top.replace(places, share)
        added = exp(values.of(each, "pLnXCV")) if each.row("pLnXCV") else 0.0
        additional_cv = additional_cv.replace((fleet, years), added)
    return Surveys(selectivity, availability, catchability, of_available, top, additional_cv)


def fleets(values: Values) -> Fleets:
    stock, curves = values.stock, _curves(values)
    selectivity, retention, vulnerability, handling = _fisheries(values, curves)
    surveys, rows = _surveys(values, curves), np.s_[stock.n_fisheries :]
    selectivity = selectivity.replace(rows, surveys.selectivity[rows] * surveys.availability[rows])
    f = values.zeros(stock.n_fleets, stock.n_sexes, stock.n_years, stock.n_seasons)
    f = f.replace(np.s_[..., stock.fishing_season], _capture_rates(values))
    fishing = Fishing(f, values.zeros(stock.n_fleets), selectivity[:, :, :-1], vulnerability[:, :, :-1])
    gear = Gear(selectivity, retention, 1.0 - retention, values.constant(0.0))
    return Fleets(curves, gear, fishing, handling, surveys)
