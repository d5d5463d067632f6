"""Growth matrices: where a crab that molts ends up."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from gmacspy.arrays import Ints
from gmacspy.config import GrowthKind, IncrementKind
from gmacspy.formulas import Formula, differences, gamma_cdf, join, stack
from gmacspy.formulas.algebra import normal_cdf
from gmacspy.model.inputs import Inputs
from gmacspy.model.processes import von_bertalanffy
from gmacspy.model.processes.increments import increment, mean_increment
from gmacspy.model.stock import Stock
from gmacspy.model.variation import block_periods, varying_curve

_MOST_CLASSES_GROWN = 10


class Growth(NamedTuple):
    """Of one sex. Crab above its top class vanish when they molt."""

    matrices: Formula
    """By period, size before and size after."""
    period: Ints
    """By year."""
    increments: Formula
    """Means by period and size."""
    parameters: Formula
    """Those of the first year."""


def _from_cumulative(n_rows: int, n_columns: int, cumulative: Formula) -> Formula:
    """A matrix from the chance of ending below each upper break, listed as `_pairs` does. The last class is open."""
    table = cumulative.sheet.formula(np.zeros((n_rows, n_columns + 1))).replace(np.s_[:, -1], 1.0)
    before, after = _pairs(n_rows, n_columns)
    shares = differences(table.replace((before, after + 1), cumulative))
    return shares.replace(np.tril_indices(n_rows, -1, n_columns), 0.0)


def _pairs(n_rows: int, n_columns: int) -> tuple[Ints, Ints]:
    """Each class before a molt, with each class but the last that is at least as large."""
    before, after = np.triu_indices(n_rows, m=n_columns - 1)
    return before, after


def _gamma_increment(stock: Stock, top: int, mean: Formula, scale: Formula) -> Formula:
    before, after = _pairs(top, top)
    reach = stock.size_breaks[after + 1] - stock.mid_points[before]
    return _from_cumulative(top, top, gamma_cdf(reach / scale, (mean / scale)[before]))


def _normal_increment(stock: Stock, top: int, mean: Formula, scale: Formula) -> Formula:
    """It grows crab past their sex's top class, and leaves that class's own row empty unless it is the last."""
    n = stock.n_classes
    before, after = _pairs(top - 1, n)
    reach = stock.size_breaks[after + 1] - stock.mid_points[before]
    rows = _from_cumulative(top - 1, n, normal_cdf((reach - mean[before]) / scale))
    return join([rows, np.zeros((n - top + 1, n))]).replace((-1, -1), 1.0)


def _gamma_size(stock: Stock, top: int, mean: Formula, scale: Formula, open_top: bool = False) -> Formula:
    """The size after the molt is gamma; what falls below the starting class or beyond a closed last is left out."""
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
    too_far, rows = after > before + _MOST_CLASSES_GROWN, np.arange(len(matrix) - _MOST_CLASSES_GROWN)
    within = matrix.replace(too_far, 0.0)
    if pooled:
        limits = rows, rows + _MOST_CLASSES_GROWN
        return within.replace(limits, within[limits] + matrix.replace(~too_far, 0.0).sum(axis=1)[rows])
    return within / within.sum(axis=1)[:, None]


_SPREADS: dict[GrowthKind, Callable[[Stock, int, Formula, Formula], Formula]] = {
    GrowthKind.GAMMA_INCREMENT: _gamma_increment,
    GrowthKind.GAMMA_SIZE: _gamma_size,
    GrowthKind.NORMAL_INCREMENT: _normal_increment,
    GrowthKind.GAMMA_INCREMENT_CUT: lambda *given: _limited(_gamma_increment(*given), pooled=False),
    GrowthKind.GAMMA_INCREMENT_POOLED: lambda *given: _limited(_gamma_increment(*given), pooled=True),
    GrowthKind.GAMMA_SIZE_CUT: lambda *given: _limited(partial(_gamma_size, open_top=True)(*given), pooled=False),
    GrowthKind.GAMMA_SIZE_POOLED: _gamma_size,  # the original never reaches its code for the limit
}


def _of_sex(inputs: Inputs, sex: int) -> Growth:
    stock, config = inputs.stock, inputs.stock.control.growth[sex]
    top, n = stock.data.top_class[sex], stock.n_classes
    by_period, period = varying_curve(inputs, inputs.catalogue.growth[sex], stock.n_years)
    means = [inputs.zeros(n)] * len(by_period)
    if config.kind in von_bertalanffy.FORMS:
        matrices = [von_bertalanffy.growth_matrix(config.kind, p, stock.size_breaks[: top + 1]) for p in by_period]
    else:
        if config.increment != IncrementKind.NONE:
            increments = [increment(config.increment, parameters) for parameters in by_period]
            means = [mean_increment(config.increment, each, stock.mid_points) for each in increments]
        if config.kind not in _SPREADS:
            given_period = block_periods(stock, config.block_group)[:-1]
            means = [means[period[year]] for year in np.unique(given_period, return_index=True)[1]]
            matrices, period = [inputs.constant(given).transpose(1, 0) for given in config.given], given_period
        else:
            spread = _SPREADS[config.kind]
            matrices = [spread(stock, top, mean, each.scale) for mean, each in zip(means, increments, strict=True)]
    padded = (inputs.zeros(n, n).replace(np.s_[: len(matrix), : len(matrix)], matrix) for matrix in matrices)
    return Growth(stack(padded)[: len(means)], period, stack(means), by_period[0])


def growth(inputs: Inputs) -> list[Growth]:
    """By sex."""
    by_sex = [_of_sex(inputs, sex) for sex in range(inputs.stock.n_sexes)]
    if inputs.stock.options.two_areas and len(by_sex) == 2:
        first, second = by_sex
        shared = np.minimum(np.arange(len(second.matrices)), len(first.matrices) - 1)
        by_sex[1] = second._replace(matrices=first.matrices[shared])
    return by_sex
