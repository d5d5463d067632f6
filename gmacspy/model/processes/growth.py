"""Growth matrices: where a crab that molts ends up."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from gmacspy.arrays import Ints
from gmacspy.config import GrowthKind, IncrementKind
from gmacspy.config.corrections import Correction
from gmacspy.formulas import Formula, differences, gamma_cdf, join, stack
from gmacspy.formulas.algebra import normal_cdf
from gmacspy.model.inputs import Inputs
from gmacspy.model.processes import von_bertalanffy
from gmacspy.model.processes.increments import increment, mean_increment
from gmacspy.model.stock import MOST_CLASSES_GROWN, Stock
from gmacspy.model.variation import block_periods, varying_life_history


class Growth(NamedTuple):
    """The growth of one sex."""

    matrices: Formula
    """By period, size before and size after."""
    period: Ints
    """By year."""
    increments: Formula
    """The mean increments, by period and size."""
    parameters: Formula
    """The parameters of the first year."""


def _from_cumulative(n_rows: int, n_columns: int, cumulative: Formula) -> Formula:
    """Build a matrix from the chance of ending below each class's upper break. The last class has no upper break.

    `cumulative` has a value for each pair of classes in `_pairs`.
    """
    table = cumulative.sheet.formula(np.zeros((n_rows, n_columns + 1))).replace(np.s_[:, -1], 1.0)
    before, after = _pairs(n_rows, n_columns)
    shares = differences(table.replace((before, after + 1), cumulative))
    return shares.replace(np.tril_indices(n_rows, -1, n_columns), 0.0)


def _pairs(n_rows: int, n_columns: int) -> tuple[Ints, Ints]:
    """Each class before a molt, with each class but the last that is at least as large."""
    before, after = np.triu_indices(n_rows, m=n_columns - 1)
    return before, after


def _gamma_increment(stock: Stock, top: int, mean: Formula, scale: Formula) -> Formula:
    """The increment is gamma, from the mid-point of the class before the molt."""
    before, after = _pairs(top, top)
    reach = stock.size_breaks[after + 1] - stock.mid_points[before]
    return _from_cumulative(top, top, gamma_cdf(reach / scale, (mean / scale)[before]))


def _normal_increment(stock: Stock, top: int, mean: Formula, scale: Formula) -> Formula:
    before, after = _pairs(top, top)
    reach = stock.size_breaks[after + 1] - stock.mid_points[before]
    return _from_cumulative(top, top, normal_cdf((reach - mean[before]) / scale))


def _normal_increment_past_the_top(stock: Stock, top: int, mean: Formula, scale: Formula) -> Formula:
    """The original grows crab past their sex's top class, and leaves that class's row empty unless it is the last."""
    return _normal_increment(stock, stock.n_classes, mean, scale).replace(np.s_[top - 1 : -1], 0.0)


def _gamma_size(stock: Stock, top: int, mean: Formula, scale: Formula, open_top: bool = False) -> Formula:
    """The size after the molt is gamma. Sizes below the first class, or beyond a closed top class, are left out."""
    before, limit = np.triu_indices(top - 1, m=top + 1)
    below = gamma_cdf(stock.size_breaks[limit] / scale, ((stock.mid_points + mean) / scale)[before])
    cumulative = mean.sheet.formula(np.zeros((top - 1, top + 1))).replace((before, limit), below)
    if open_top:
        cumulative = cumulative.replace(np.s_[:, -1], 1.0)
    rows = differences(cumulative).replace(np.tril_indices(top - 1, -1, top), 0.0)
    return join([rows / rows.sum(axis=1)[:, None], np.eye(top)[-1:]])


def _limited(matrix: Formula, pooled: bool) -> Formula:
    """As in TCSAM02, no crab grows by more than ten classes. Those that would are pooled at the limit, or left out."""
    before, after = np.indices(matrix.shape)
    too_far, rows = after > before + MOST_CLASSES_GROWN, np.arange(len(matrix) - MOST_CLASSES_GROWN)
    within = matrix.replace(too_far, 0.0)
    if pooled:
        limits = rows, rows + MOST_CLASSES_GROWN
        return within.replace(limits, within[limits] + matrix.replace(~too_far, 0.0).sum(axis=1)[rows])
    return within / within.sum(axis=1)[:, None]


Spread = Callable[[Stock, int, Formula, Formula], Formula]
"""Takes a sex's top class, its mean increments by size and their scale. Gives its growth matrix."""


def _with_limit(spread: Spread, pooled: bool) -> Spread:
    return lambda *given: _limited(spread(*given), pooled)


def _spreads(stock: Stock) -> dict[GrowthKind, Spread]:
    """How crab are spread about their mean increment, under each kind of growth that has one."""
    return {
        GrowthKind.GAMMA_INCREMENT: _gamma_increment,
        GrowthKind.GAMMA_SIZE: _gamma_size,
        GrowthKind.NORMAL_INCREMENT: (
            _normal_increment if stock.corrects(Correction.TOP_CLASS) else _normal_increment_past_the_top
        ),
        GrowthKind.GAMMA_INCREMENT_CUT: _with_limit(_gamma_increment, pooled=False),
        GrowthKind.GAMMA_INCREMENT_POOLED: _with_limit(_gamma_increment, pooled=True),
        GrowthKind.GAMMA_SIZE_CUT: _with_limit(partial(_gamma_size, open_top=True), pooled=False),
        GrowthKind.GAMMA_SIZE_POOLED: (  # the original never reaches its code for the limit
            _with_limit(_gamma_size, pooled=True) if stock.corrects(Correction.GROWTH_LIMIT) else _gamma_size
        ),
    }


def _over_all_classes(inputs: Inputs, matrix: Formula) -> Formula:
    """Extend a matrix beyond its sex's top class. Crab there should keep their size; in the original they vanish."""
    n = inputs.stock.n_classes
    above = np.eye(n) if inputs.stock.corrects(Correction.TOP_CLASS) else np.zeros((n, n))
    return inputs.constant(above).replace(np.s_[: len(matrix), : len(matrix)], matrix)


def _of_sex(inputs: Inputs, sex: int) -> Growth:
    stock, config = inputs.stock, inputs.stock.control.growth[sex]
    top, spread = stock.data.top_class[sex], _spreads(stock).get(config.kind)
    by_period, period = varying_life_history(inputs, inputs.catalogue.growth[sex])
    means = [inputs.zeros(stock.n_classes)] * len(by_period)
    if config.kind in von_bertalanffy.FORMS:
        matrices = [von_bertalanffy.growth_matrix(config.kind, p, stock.size_breaks[: top + 1]) for p in by_period]
    else:
        if config.increment != IncrementKind.NONE:
            increments = [increment(config.increment, parameters) for parameters in by_period]
            means = [mean_increment(config.increment, each, stock.mid_points) for each in increments]
        if spread:
            matrices = [spread(stock, top, mean, each.scale) for mean, each in zip(means, increments, strict=True)]
        else:  # given matrices have periods of their own
            given_period = block_periods(stock, config.block_group)[:-1]
            means = [means[period[year]] for year in np.unique(given_period, return_index=True)[1]]
            matrices, period = [inputs.constant(given).transpose(1, 0) for given in config.given], given_period
    whole = stack(_over_all_classes(inputs, matrix) for matrix in matrices)
    return Growth(whole[: len(means)], period, stack(means), by_period[0])


def growth(inputs: Inputs) -> list[Growth]:
    """The growth of each sex. A second area has the matrices of the first."""
    by_sex = [_of_sex(inputs, sex) for sex in range(inputs.stock.n_sexes)]
    if inputs.stock.options.two_areas and len(by_sex) == 2:
        first, second = by_sex
        shared = np.minimum(np.arange(len(second.matrices)), len(first.matrices) - 1)
        by_sex[1] = second._replace(matrices=first.matrices[shared])
    return by_sex
