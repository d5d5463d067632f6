"""Indices of abundance: lognormal about catchability times what the gear selects."""

from typing import NamedTuple

import numpy as np

from gmacspy.arrays import Floats, Ints
from gmacspy.config import CatchKind, IndexKind, IndexRow, Maturity, PriorKind, Units
from gmacspy.config.release import IndexDensity
from gmacspy.formulas import Formula, dot, exp, log, square, stack
from gmacspy.formulas.algebra import normal
from gmacspy.model.inputs import Inputs
from gmacspy.model.kernels.population import MATURE
from gmacspy.model.kernels.sampling import Availability
from gmacspy.model.processes.gear import Gear
from gmacspy.model.sampling import Sampler, View
from gmacspy.model.stock import Stock
from gmacspy.model.table import Placed
from gmacspy.model.terms.catch import caught_curve
from gmacspy.model.variation import block_positions, varying_rate


class Indices(NamedTuple):
    catchability: Formula
    """By series and year + 1, as is `log_additional_cv`."""
    log_additional_cv: Formula
    predicted: Formula
    """This and the rest are by row."""
    residuals: Formula
    variance: Formula
    likelihood: Formula


def _weights(stock: Stock, row: IndexRow, sex: int, maturity: int) -> Floats:
    """With one maturity state, the share mature at size tells the mature from the immature."""
    by_weight = row.units == Units.BIOMASS
    weights = stock.weights[sex, maturity, row.year - stock.years.start] if by_weight else np.ones(stock.n_classes)
    if stock.n_maturities == 2 or row.maturity == Maturity.BOTH:
        return weights
    mature = np.array(stock.control.share_mature[sex])
    return weights * (mature if row.maturity == Maturity.MATURE else 1.0 - mature)


def _selected(inputs: Inputs, sampler: Sampler, gear: Gear, rows: list[IndexRow]) -> Formula:
    stock, curves = inputs.stock, {}

    def views(row: IndexRow) -> list[View]:
        year, sexes = row.year - stock.years.start, stock.sexes(row.sex)
        is_retained = stock.data.index_kinds[row.series - 1] == IndexKind.SELECTED_AND_RETAINED
        key = row.fleet - 1, CatchKind.RETAINED if is_retained else CatchKind.TOTAL
        if key not in curves:
            curves[key] = sampler.curve_numbers(caught_curve(gear, *key))
        by_state = stock.n_maturities == 2 and row.maturity != Maturity.BOTH
        availability = Availability.SURVIVING if row.timing > 0 else Availability.PRESENT
        found = []
        seen = [(sex, sexes[-1] if stock.sees_both_as_females(row) else sex) for sex in sexes]
        if len(sexes) > 1 and stock.arithmetic.index_of_both_sexes_counts_males_twice:
            seen.append((sexes[0], sexes[0]))
        for sex, seen_as in seen:
            for maturity in [row.maturity - 1] if by_state else range(stock.n_maturities):
                weights = int(sampler.weights.add(_weights(stock, row, sex, maturity)))
                crab = year, row.season - 1, sex, maturity
                found.append(
                    View(*crab, curves[key][seen_as, year], weights, availability, (seen_as, MATURE), row.timing)
                )
        return found

    return sampler.totals(map(views, rows))


def _source(mirrors: list[int], series: int) -> int:
    """The series, from 0, that has the parameters which this one uses."""
    for _ in mirrors:
        series = mirrors[series] - 1 if mirrors[series] else series
    return series


def _analytic(inputs: Inputs, placed: Placed, years: Ints, log_q: Formula, weight: Formula) -> Formula:
    """By year + 1: the best q for each block. `log_q` is what each row implies; a lognormal prior is one more row."""
    positions = block_positions(inputs.stock, placed)
    value = inputs[positions]
    for position in np.unique(positions[years]):
        rows, prior = positions[years] == position, inputs.catalogue.entries[position].prior
        total, precision = dot(log_q[rows], weight[rows]), weight[rows].sum()
        if prior and prior.kind == PriorKind.LOGNORMAL:
            total, precision = total + np.log(prior.p1) / prior.p2**2, precision + 1 / prior.p2**2
        value = value.replace(positions == position, exp(total / precision))
    return value


def _early_density(inputs: Inputs, residuals: Formula, cv: Floats, weights: Floats, series: Ints) -> Formula:
    """The variance and the likelihood by row. Lambda and the constant apply until an additional CV is estimated."""
    sd = np.sqrt(np.log1p(cv**2))
    if inputs.stock.arithmetic.index_density is IndexDensity.NORMAL:
        plain = stack([sd**2, weights * normal(residuals, sd)])
    else:
        sd = sd / weights
        plain = stack([sd**2, np.log(sd) + 0.5 * square(residuals / sd + 0.5 * sd)])
    positions = np.array([placed.base for placed in inputs.catalogue.log_additional_cv if placed], int)[series]
    variance = log(1.0 + square(cv + exp(inputs[positions])))
    widened = stack([variance, 0.5 * (log(variance) + square(residuals) / variance)])
    return plain + inputs.once_estimated(positions, widened - plain)


def indices(inputs: Inputs, sampler: Sampler, gear: Gear) -> Indices:
    stock, control, catalogue = inputs.stock, inputs.stock.control, inputs.catalogue
    in_model = np.array([stock.is_observed(row.year, row.season) for row in stock.data.indices], bool)
    rows = [row for row, counts in zip(stock.data.indices, in_model, strict=True) if counts]
    keys = np.array([(row.series - 1, row.q_index - 1, row.year - stock.years.start) for row in rows], int)
    series, cv_series, years = keys.reshape(-1, 3).T
    observed, cv = np.array([(row.value, row.cv) for row in rows]).reshape(-1, 2).T

    def by_series(own: dict[int, Formula], mirrors: list[int]) -> Formula:
        table = inputs.zeros(len(mirrors), stock.n_years + 1)
        return table if not own else stack(own[_source(mirrors, number)] for number in range(len(mirrors)))

    own_cv = {i: varying_rate(inputs, placed) for i, placed in enumerate(catalogue.log_additional_cv) if placed}
    log_additional_cv = by_series(own_cv, [cv.mirror for cv in control.additional_cv])
    cv_weights = np.array([q.cv_weight for q in control.catchability])[series]
    variance = np.log1p(cv**2) / cv_weights + log(1.0 + exp(2.0 * log_additional_cv[cv_series, years]))

    selected, own_q = _selected(inputs, sampler, gear, rows), {}
    mirrors = [q.mirror for q in control.catchability]
    sources = np.array([_source(mirrors, number) for number in series], int)
    for number, (q, placed) in enumerate(zip(control.catchability, catalogue.catchability, strict=True)):
        if placed and q.analytic:
            own = sources == number
            implied, weight = log(observed[own] / selected[own]), 1.0 / variance[own]
            own_q[number] = _analytic(inputs, placed, years[own], implied, weight)
        elif placed:
            own_q[number] = varying_rate(inputs, placed)
    catchability = by_series(own_q, mirrors)

    predicted = catchability[series, years] * selected
    residuals = log(observed / predicted)
    likelihood = 0.5 * (log(variance) + square(residuals) / variance)
    if stock.arithmetic.index_density is not IndexDensity.ADDED_VARIANCES:
        variance, likelihood = _early_density(inputs, residuals, cv, cv_weights, series)
    by_row = (inputs.zeros(len(in_model)).replace(in_model, x) for x in (predicted, residuals, variance, likelihood))
    return Indices(catchability, log_additional_cv, *by_row)
