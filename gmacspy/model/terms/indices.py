"""Indices of abundance: lognormal about catchability times what the gear selects."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from gmacspy.arrays import Floats, Ints
from gmacspy.config import CatchKind, IndexKind, IndexRow, Maturity, PriorKind, Units
from gmacspy.config.corrections import Correction
from gmacspy.config.release import IndexDensity
from gmacspy.formulas import Formula, dot, exp, log, square, stack
from gmacspy.formulas.algebra import normal
from gmacspy.model.catalogue import Placed
from gmacspy.model.inputs import Inputs
from gmacspy.model.kernels.sampling import Availability
from gmacspy.model.processes.gear import Gear
from gmacspy.model.sampling import Sampler, View, maturity_of_rates
from gmacspy.model.stock import Stock
from gmacspy.model.terms.catch import caught_curve
from gmacspy.model.variation import block_positions, varying_rate

_MALES, _FEMALES = 0, 1
_LOG_OF_NONE = -30.0  # an additional CV that adds nothing in double precision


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
    """By size: what one crab adds to an index. With one maturity state, the share mature picks out the mature."""
    by_weight = row.units == Units.BIOMASS
    weights = stock.weights[sex, maturity, row.year - stock.years.start] if by_weight else np.ones(stock.n_classes)
    if stock.n_maturities == 2 or row.maturity == Maturity.BOTH or not stock.arithmetic.mature_index_takes_share:
        return weights
    mature = np.array(stock.control.share_mature[sex])
    return weights * (mature if row.maturity == Maturity.MATURE else 1.0 - mature)


def _sexes_seen(stock: Stock, row: IndexRow) -> list[tuple[int, int]]:
    """Each sex that a row counts, with the sex whose selectivity and mortality it meets."""
    sexes = stock.sexes(row.sex)
    if len(sexes) == 1 or stock.corrects(Correction.INDEX_OF_BOTH_SEXES):
        return [(sex, sex) for sex in sexes]
    seen = [(sex, _FEMALES if stock.sees_both_as_females(row) else sex) for sex in sexes]
    return [*seen, (_MALES, _MALES)] if stock.arithmetic.index_of_both_sexes_counts_males_twice else seen


def _selected(inputs: Inputs, sampler: Sampler, gear: Gear, rows: list[IndexRow]) -> Formula:
    """By row: the numbers or biomass that the gear selects, which is the prediction at a q of 1."""
    stock, curves = inputs.stock, {}

    def views(row: IndexRow) -> Iterator[View]:
        year = row.year - stock.years.start
        is_retained = stock.data.index_kinds[row.series - 1] == IndexKind.SELECTED_AND_RETAINED
        key = row.fleet - 1, CatchKind.RETAINED if is_retained else CatchKind.TOTAL
        if key not in curves:
            curves[key] = sampler.curve_numbers(caught_curve(gear, *key))
        by_state = stock.n_maturities == 2 and row.maturity != Maturity.BOTH
        availability = Availability.SURVIVING if row.timing > 0 else Availability.PRESENT
        for sex, seen_as in _sexes_seen(stock, row):
            for maturity in [row.maturity - 1] if by_state else range(stock.n_maturities):
                weights = int(sampler.weights.add(_weights(stock, row, sex, maturity)))
                crab, rates_of = (year, row.season - 1, sex, maturity), (seen_as, maturity_of_rates(stock, maturity))
                yield View(*crab, curves[key][seen_as, year], weights, availability, rates_of, row.timing)

    return sampler.totals(map(views, rows))


def _source(mirrors: list[int], series: int) -> int:
    """Follow the mirrors to the series, counted from 0, that has the parameters which this one uses."""
    for _ in mirrors:
        series = mirrors[series] - 1 if mirrors[series] else series
    return series


def _analytic(inputs: Inputs, placed: Placed, years: Ints, log_q: Formula, weight: Formula) -> Formula:
    """The maximum-likelihood q of each block, by year + 1.

    `log_q` is what each row implies, and `weight` its precision. A lognormal prior counts as one more row.
    """
    positions = block_positions(inputs.stock, placed)
    value = inputs[positions]
    for position in np.unique(positions[years]):
        rows, prior = positions[years] == position, inputs.catalogue.entries[position].prior
        total, precision = dot(log_q[rows], weight[rows]), weight[rows].sum()
        if prior and prior.kind == PriorKind.LOGNORMAL:
            total, precision = total + np.log(prior.p1) / prior.p2**2, precision + 1 / prior.p2**2
        value = value.replace(positions == position, exp(total / precision))
    return value


class _Errors(NamedTuple):
    """What the density of an index needs, each by row."""

    residuals: Formula
    cv: Floats
    weights: Floats
    """Lambda."""
    series: Ints
    variance: Formula
    """The variance from the CV, plus that from the additional CV."""


def _normal_without_constant(residuals: Formula, variance: Formula) -> Formula:
    """The variance and the negative log density, stacked, each by row. The densities below give the same."""
    return stack([variance, 0.5 * (log(variance) + square(residuals) / variance)])


def _added_variances(inputs: Inputs, errors: _Errors) -> Formula:
    return _normal_without_constant(errors.residuals, errors.variance)


def _weighted_normal(inputs: Inputs, errors: _Errors) -> Formula:
    sd = np.sqrt(np.log1p(errors.cv**2))
    return stack([sd**2, errors.weights * normal(errors.residuals, sd)])


def _divided_sd(inputs: Inputs, errors: _Errors) -> Formula:
    return _normal_without_constant(errors.residuals, inputs.constant(np.log1p(errors.cv**2) / errors.weights**2))


def _bias_corrected(inputs: Inputs, errors: _Errors) -> Formula:
    sd = np.sqrt(np.log1p(errors.cv**2)) / errors.weights
    density = np.log(sd) + 0.5 * square(errors.residuals / sd + 0.5 * sd)
    return stack([sd**2, density])


_Density = Callable[[Inputs, _Errors], Formula]


def _until_cv_is_added(plain: _Density, squared_cv: Callable[[Floats, Formula], Formula]) -> _Density:
    """Before 2.01, `plain` applied only until an additional CV was estimated. `squared_cv` combines the two CVs."""

    def density(inputs: Inputs, errors: _Errors) -> Formula:
        bases = np.array([placed.base for placed in inputs.catalogue.log_additional_cv if placed], int)
        positions, before = bases[errors.series], plain(inputs, errors)
        widened = _normal_without_constant(errors.residuals, log(1.0 + squared_cv(errors.cv, exp(inputs[positions]))))
        return before + inputs.once_estimated(positions, widened - before)

    return density


def _square_of_sum(cv: Floats, added: Formula) -> Formula:
    return square(cv + added)


def _sum_of_squares(cv: Floats, added: Formula) -> Formula:
    return cv**2 + square(added)


_DENSITIES: dict[IndexDensity, _Density] = {
    IndexDensity.ADDED_VARIANCES: _added_variances,
    IndexDensity.NORMAL: _until_cv_is_added(_weighted_normal, _square_of_sum),
    IndexDensity.BIAS_CORRECTED: _until_cv_is_added(_bias_corrected, _square_of_sum),
    IndexDensity.ADDED_SQUARES: _until_cv_is_added(_divided_sd, _sum_of_squares),
    IndexDensity.ADDED_SQUARES_BIAS_CORRECTED: _until_cv_is_added(_bias_corrected, _sum_of_squares),
}


def _from_other_series(inputs: Inputs, log_additional_cv: Formula, sources: tuple[int, ...]) -> Formula:
    """Before 2.20, each series named the one whose additional CV it took. With a 0 it had none."""
    none = inputs.constant(_LOG_OF_NONE).broadcast(log_additional_cv.shape[1])
    return stack(log_additional_cv[source - 1] if source else none for source in sources)


def _unfitted(inputs: Inputs, density: _Density, rows: list[IndexRow]) -> Formula:
    """The likelihood of rows outside the model's years, in the releases that take each for a perfect fit."""
    series = np.array([row.series - 1 for row in rows], int)
    weights = np.array([q.cv_weight for q in inputs.stock.control.catchability])[series]
    zeros = inputs.zeros(len(rows))
    return density(inputs, _Errors(zeros, np.array([row.cv for row in rows]), weights, series, zeros))[1]


def indices(inputs: Inputs, sampler: Sampler, gear: Gear) -> Indices:
    stock, control, catalogue = inputs.stock, inputs.stock.control, inputs.catalogue
    density = _DENSITIES[stock.arithmetic.index_density]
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
    if control.older and control.older.additional_cv_from:
        log_additional_cv = _from_other_series(inputs, log_additional_cv, control.older.additional_cv_from)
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
    variance, likelihood = density(inputs, _Errors(residuals, cv, cv_weights, series, variance))
    by_row = [inputs.zeros(len(in_model)).replace(in_model, x) for x in (predicted, residuals, variance, likelihood)]
    if stock.arithmetic.counts_unfitted_indices and not in_model.all():
        others = [row for row, counts in zip(stock.data.indices, in_model, strict=True) if not counts]
        by_row[-1] = by_row[-1].replace(~in_model, _unfitted(inputs, density, others))
    return Indices(catchability, log_additional_cv, *by_row)
