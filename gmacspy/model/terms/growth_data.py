"""Growth data: increments of single molts, and the sizes at which tagged crab were caught again."""

from typing import NamedTuple

import numpy as np

from gmacspy.arrays import Floats, Ints
from gmacspy.config import GrowthDataKind, TagRow
from gmacspy.config.release import IncrementData
from gmacspy.formulas import Formula, if_below, log, log_gamma, sparse_dot, square, stack
from gmacspy.formulas.algebra import matrix_product, normal
from gmacspy.model.inputs import Inputs
from gmacspy.model.processes.growth import Growth
from gmacspy.model.processes.increments import increment, mean_increment
from gmacspy.model.stock import Stock

_SMALLEST_SHAPE = 1e-4


class Increments(NamedTuple):
    predicted: Formula
    """This and `by_row` are by row."""
    by_row: Formula
    penalty: Formula
    """The penalty on mean increments that are not positive."""


def _gamma_increments(observed: Floats, mean: Formula, scale: Formula) -> tuple[Formula, Formula]:
    """The negative log gamma density of each increment, and the penalty of ADMB's posfun on a shape near zero."""
    shape = mean / scale
    penalty = 0.01 * if_below(shape, _SMALLEST_SHAPE, square(shape - _SMALLEST_SHAPE), 0.0).sum()
    shape = if_below(shape, _SMALLEST_SHAPE, _SMALLEST_SHAPE / (2.0 - shape / _SMALLEST_SHAPE), shape)
    scaled = observed / scale
    return log_gamma(shape) - shape * log(scaled) + scaled + np.log(observed), penalty


def increments(inputs: Inputs, growth: list[Growth]) -> Increments:
    """The fit to observed increments. These have no year, so they meet the first year's parameters."""
    stock, rows = inputs.stock, inputs.stock.data.increments
    predicted = by_row = inputs.zeros(len(rows))
    penalty = inputs.constant(0.0)
    for sex, own in enumerate(growth):
        chosen = np.array([row.sex == sex + 1 for row in rows], bool)
        if not chosen.any() or (form := stock.increment_form(sex)) is None:
            continue
        size, observed, cv = np.array([(row.size, row.increment, row.cv) for row in rows])[chosen].T
        parameters = increment(stock.control.growth[sex].increment, own.parameters)
        mean = mean_increment(form, parameters, size)
        if stock.data.growth_kind == GrowthDataKind.INCREMENTS_GAMMA:
            likelihood, own_penalty = _gamma_increments(observed, mean, parameters.scale)
            penalty += own_penalty
        else:
            likelihood = normal(log(observed / mean), cv)
        predicted, by_row = predicted.replace(chosen, mean), by_row.replace(chosen, likelihood)
    return Increments(predicted, by_row, penalty)


def increment_emphasis(stock: Stock) -> float:
    """The weight of the increments in the objective. A few releases count them with the tags."""
    return stock.control.tag_emphasis if stock.arithmetic.increment_data is IncrementData.WITH_TAG_EMPHASIS else 1.0


def _classes(stock: Stock, values: list[float]) -> Ints:
    """The size classes, counted from 0, of sizes or class numbers in the tag data."""
    if stock.data.growth_kind == GrowthDataKind.TAGS_BY_CLASS:
        return np.array(values, int) - 1
    return np.searchsorted(stock.size_breaks, values, side="right") - 1


def _recaptures(inputs: Inputs, yearly: Formula, selectivity: Formula, rows: list[TagRow], top: int) -> Formula:
    """-ln P(size at recapture | size at release, recapture), for rows that share a yearly size transition."""
    stock = inputs.stock
    released, position = np.unique(_classes(stock, [row.release for row in rows]), return_inverse=True)
    recaptured = _classes(stock, [row.recapture for row in rows])
    liberty, fleet, year, count = np.array([(r.years_at_liberty, r.fleet, r.year, r.count) for r in rows]).T
    after = [yearly[released]]  # for each year at liberty: the chance of each size, by class at release
    while len(after) < liberty.max():
        after.append(matrix_product(after[-1], yearly))
    sizes = stack(after)[liberty - 1, position]
    selected = selectivity[fleet - 1, np.clip(year - stock.years.start, 0, stock.n_years)]
    cells = np.arange(len(rows)), recaptured
    seen = (sizes[cells] * selected[cells] + 1e-20) / sparse_dot(sizes[:, :top], selected[:, :top])
    return -count * log(seen + 1e-5)


def tagging(inputs: Inputs, growth: list[Growth], molting: Formula, selectivity: Formula) -> Formula:
    """The likelihood of each row of tag data. Tagged crab always molt as in the first year."""
    stock, rows = inputs.stock, inputs.stock.data.tags
    by_row = inputs.zeros(len(rows))
    if stock.data.growth_kind == GrowthDataKind.NONE:
        return by_row
    for sex, period in dict.fromkeys((row.sex - 1, row.growth_period) for row in rows):
        chosen = [number for number, row in enumerate(rows) if (row.sex - 1, row.growth_period) == (sex, period)]
        molts, diagonal = molting[sex, 0], np.diag_indices(stock.n_classes)
        yearly = molts[:, None] * growth[sex].matrices[period - 1]
        yearly = yearly.replace(diagonal, yearly[diagonal] + (1.0 - molts))
        own = [rows[number] for number in chosen]
        by_row = by_row.replace(
            chosen, _recaptures(inputs, yearly, selectivity[:, sex], own, stock.data.top_class[sex])
        )
    return by_row
