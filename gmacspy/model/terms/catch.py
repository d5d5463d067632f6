"""Catches: lognormal about the Baranov equation, with effort standing in where a catch is missing."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from gmacspy.arrays import Flags
from gmacspy.config import CatchKind, CatchRow, EffortExtrapolation, Units
from gmacspy.formulas import Formula, dot, exp, log, where
from gmacspy.formulas.algebra import normal
from gmacspy.model.inputs import Inputs
from gmacspy.model.kernels.sampling import Availability
from gmacspy.model.processes.gear import Gear
from gmacspy.model.sampling import Sampler, View
from gmacspy.model.stock import Stock


class Catch(NamedTuple):
    """The fit to one series. All but `log_q` are by row."""

    predicted: Formula
    from_effort: Formula
    residuals: Formula
    likelihood: Formula
    log_q: Formula


def caught_curve(gear: Gear, fleet: int, kind: CatchKind) -> Formula:
    """The share of the crab met that count in this kind of catch, by sex, year + 1 and size."""
    selectivity, retention = gear.selectivity[fleet], gear.retention[fleet]
    if kind == CatchKind.TOTAL:
        return selectivity
    return selectivity * (retention if kind == CatchKind.RETAINED else 1.0 - retention)


def _per_unit_f(inputs: Inputs, sampler: Sampler, gear: Gear, rows: list[CatchRow]) -> Formula:
    """By row and sex: the catch per unit of F, at the season's actual mortality."""
    stock, weights = inputs.stock, sampler.weights.add(inputs.stock.weights)
    gears = dict.fromkeys((row.fleet, row.kind) for row in rows)
    curves = {(fleet, kind): sampler.curve_numbers(caught_curve(gear, fleet - 1, kind)) for fleet, kind in gears}

    def views(row: CatchRow, sex: int) -> list[View]:
        if sex not in stock.sexes(row.sex):
            return []
        year, by_weight = row.year - stock.years.start, row.units == Units.BIOMASS
        curve = curves[row.fleet, row.kind][sex, year]
        by_maturity = weights[sex, :, year] if by_weight else [sampler.unweighted] * stock.n_maturities
        return [
            View(year, row.season - 1, sex, maturity, curve, weight, Availability.EXPOSED)
            for maturity, weight in enumerate(by_maturity)
        ]

    totals = sampler.totals(views(row, sex) for row in rows for sex in range(stock.n_sexes))
    return totals.reshape(len(rows), stock.n_sexes)


def catch(inputs: Inputs, sampler: Sampler, gear: Gear, f: Formula, series: Sequence[CatchRow]) -> Catch:
    """Fit one series. `f` is fully selected F, by fleet, sex, year and season."""
    stock = inputs.stock
    in_model = np.array([row.year in stock.years for row in series], bool)
    rows = [row for row in series if row.year in stock.years]
    times = np.array([(row.fleet - 1, row.year - stock.years.start, row.season - 1) for row in rows], int)
    fleet, year, season = times.reshape(-1, 3).T
    observed, effort = np.array([(row.value * row.multiplier, row.effort) for row in rows]).reshape(-1, 2).T

    per_unit_f = _per_unit_f(inputs, sampler, gear, rows)
    predicted, per_effort = dot(per_unit_f, f[fleet, :, year, season]), per_unit_f.sum(axis=1)
    # q is the geometric mean of F / effort over the rows that have both a catch and an effort.
    has_both, effort_only = (observed > 0) & (effort > 0), (observed <= 0) & (effort > 0)
    if stock.data.effort_extrapolation == EffortExtrapolation.TCSAM02:  # effort has set F, so there is nothing to fit
        effort_only[:] = False
    log_q = log(predicted[has_both] / (per_effort[has_both] * effort[has_both])).sum() / max(has_both.sum(), 1)
    implied = exp(log_q) * effort[effort_only] * per_effort[effort_only]
    target, is_fitted = inputs.constant(observed).replace(effort_only, implied), (observed > 0) | effort_only

    def by_row(values: Formula, among: np.ndarray | slice) -> Formula:
        return inputs.zeros(len(series)).replace(np.flatnonzero(in_model)[among], values)

    residuals = by_row(log(target[is_fitted] / predicted[is_fitted]), is_fitted)
    sd = np.sqrt(np.log1p(np.square([row.cv for row in series])))
    likelihood = where(_counted_rows(stock, series, in_model, is_fitted), normal(residuals, sd), 0.0)
    return Catch(by_row(predicted, np.s_[:]), by_row(implied, effort_only), residuals, likelihood, log_q)


def _counted_rows(stock: Stock, series: Sequence[CatchRow], in_model: Flags, is_fitted: Flags) -> Flags:
    """The rows that add to the likelihood. In older releases all do: one that is not fitted adds a constant."""
    counts = np.full(len(in_model), stock.arithmetic.counts_unfitted_catches)
    if not stock.arithmetic.counts_catches_after_the_end:
        counts &= np.array([row.year < stock.years.stop for row in series], bool)
    counts[np.flatnonzero(in_model)[is_fitted]] = True
    return counts
