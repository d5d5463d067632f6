"""Which crab a fleet's observations count, and the likelihoods of its abundance and biomass."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from gmacspy.arrays import Flags, Floats, Ints
from gmacspy.config import Units
from gmacspy.config.tcsam02 import InitialNumbers, Likelihood
from gmacspy.config.tcsam02.series import Crab, Source, TotalsFit
from gmacspy.config.views import CATCH_KINDS
from gmacspy.formulas import Formula, exp, log, square
from gmacspy.formulas.operations import ZERO_SLOT
from gmacspy.model.kernels.sampling import Availability
from gmacspy.model.sampling import Sampler, View
from gmacspy.model.tcsam02.fleets import Fleets
from gmacspy.model.tcsam02.values import Values
from gmacspy.model.terms.catch import caught_curve

_FLOOR_OF_CATCHES, _FLOOR_OF_INDICES = 1e-4, 1e-6
"""What TCSAM02 adds to both the observed and the predicted value before it takes their logarithms."""


class Catcher:
    """Gives the views of the population that make up a catch."""

    def __init__(self, values: Values, sampler: Sampler, fleets: Fleets):
        self.values, self.sampler, self.fleets = values, sampler, fleets
        self._weights = sampler.weights.add(values.stock.weights[:, :, 0])
        self._curves: dict[Source, tuple[Ints, Flags]] = {}

    def has_year(self, source: Source, year: int) -> bool:
        """Whether the model has a calendar year. The surveys go on for a year after the fisheries."""
        return year in range(self.values.stock.years.start, self.values.stock.years.stop + source.is_survey)

    def views(self, source: Source, year: int, crab: Crab, units: Units = Units.NUMBERS) -> list[View]:
        """There are none for crab that the fleet cannot catch in that calendar year, whatever the parameters."""
        stock, (curves, catches_any) = self.values.stock, self._curves_of(source)
        year -= stock.years.start
        if source.is_survey:
            season, availability, scales = (
                0,
                Availability.PRESENT,
                self.fleets.surveys.catchability[source.fleet, :, year],
            )
        else:
            season, availability = stock.fishing_season, Availability.EXPOSED
            scales = self.fleets.fishing.f[source.fleet, :, year, season]
        if year == 0 and self.values.options.initial_numbers is InitialNumbers.EMPTY:
            return []
        return [
            View(
                year, season, sex, state, curves[sex, year], weights, availability, shell=crab.shell, scale=scales[sex]
            )
            for sex in stock.sexes(crab.sex)
            if catches_any[sex, year] and scales.slots[sex] != ZERO_SLOT
            for state in ([crab.maturity - 1] if crab.maturity else range(stock.n_maturities))
            for weights in [self._weights[sex, state] if units == Units.BIOMASS else self.sampler.unweighted]
        ]

    def _curves_of(self, source: Source) -> tuple[Ints, Flags]:
        """By sex and year + 1: the number of the curve, and whether it is above zero anywhere."""
        if source not in self._curves:
            curves = caught_curve(self.fleets.gear, source.fleet, CATCH_KINDS[source.kind])
            self._curves[source] = self.sampler.curve_numbers(curves), (curves.slots != ZERO_SLOT).any(axis=-1)
        return self._curves[source]


class Totals(NamedTuple):
    """The fit to one series. The formulas are by row, and zero outside the model's years."""

    fit: TotalsFit
    in_model: Flags
    is_used: Flags
    """Whether the row's flag says to use it."""
    predicted: Formula
    residuals: Formula
    variance: Formula
    likelihood: Formula


class _Rows(NamedTuple):
    observed: Floats
    cv: Floats
    predicted: Formula
    additional_cv: Formula
    floor: float


def _lognormal(rows: _Rows) -> tuple[Formula, Formula]:
    """The residuals and their variance. The next two give the same."""
    residuals = np.log(rows.observed + rows.floor) - log(rows.predicted + rows.floor)
    return residuals, log(1.0 + rows.cv**2 + square(rows.additional_cv))


def _normal(rows: _Rows) -> tuple[Formula, Formula]:
    return rows.observed - rows.predicted, (rows.cv * rows.observed) ** 2 + square(rows.additional_cv * rows.predicted)


def _sum_of_squares(rows: _Rows) -> tuple[Formula, Formula]:
    return rows.observed - rows.predicted, exp(0.0 * rows.predicted)


_ERRORS: dict[Likelihood, Callable[[_Rows], tuple[Formula, Formula]]] = {
    Likelihood.NONE: _lognormal,
    Likelihood.LOGNORMAL: _lognormal,
    Likelihood.NORMAL: _normal,
    Likelihood.NORM2: _sum_of_squares,
}


def totals(catcher: Catcher, fit: TotalsFit) -> Totals:
    """Each likelihood is a normal density of its residuals, without the constant ln(2 pi) / 2."""
    values, source = catcher.values, fit.source
    in_model = np.array([catcher.has_year(source, row.year) for row in fit.rows], bool)
    is_used = np.array([row.use > 0 for row in fit.rows], bool)
    rows = [row for row in fit.rows if catcher.has_year(source, row.year)]
    observed, cv = np.array([(row.value, row.cv) for row in rows]).reshape(-1, 2).T
    years = np.array([row.year for row in rows], int) - values.stock.years.start

    predicted = catcher.sampler.totals(catcher.views(source, row.year, fit.crab, fit.units) for row in rows)
    floor = _FLOOR_OF_INDICES if source.is_survey else _FLOOR_OF_CATCHES
    given = _Rows(observed, cv, predicted, catcher.fleets.surveys.additional_cv[source.fleet, years], floor)
    residuals, variance = _ERRORS[fit.likelihood](given)
    likelihood = 0.5 * (log(variance) + square(residuals) / variance)
    likelihood = likelihood.replace(~is_used[in_model] | (fit.likelihood is Likelihood.NONE), 0.0)
    by_row = (values.zeros(len(in_model)).replace(in_model, x) for x in (predicted, residuals, variance, likelihood))
    return Totals(fit, in_model, is_used, *by_row)
