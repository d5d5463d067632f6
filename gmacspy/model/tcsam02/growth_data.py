"""The likelihood of observed molts: a gamma distribution of the increment."""

from typing import NamedTuple

import numpy as np

from gmacspy.arrays import Floats
from gmacspy.config.tcsam02 import Combination, GrowthData, Molts
from gmacspy.formulas import Formula, log, log_gamma
from gmacspy.model.tcsam02.population import in_year, mean_increment
from gmacspy.model.tcsam02.values import Values


class MoltsFit(NamedTuple):
    """The fit to one sex of one dataset. The formulas are by row, and zero in the rows that a peel leaves out."""

    dataset: GrowthData
    molts: Molts
    predicted: Formula
    scale: Formula
    likelihood: Formula


def _gamma(increments: Floats, shape: Formula, scale: Formula) -> Formula:
    return log_gamma(shape) + shape * log(scale) - (shape - 1.0) * np.log(increments) + increments / scale


def _combination(values: Values, year: int, sex: int) -> Combination | None:
    """The assessment year has the growth of the year before."""
    if year > values.stock.years.stop:
        return None
    return in_year(values, values.parameters.growth.combinations, min(year, values.stock.data.last_year), sex)


def molts_fit(values: Values, dataset: GrowthData, molts: Molts) -> MoltsFit:
    """The relative likelihood subtracts that of a gamma distribution whose mode is the observed increment."""
    before, after = np.array([(row.before, row.after) for row in molts.rows]).reshape(-1, 2).T
    by_year = {year: _combination(values, year, molts.sex - 1) for year in {row.year for row in molts.rows}}
    predicted = scales = likelihood = values.zeros(len(before))
    for combination in filter(None, dict.fromkeys(by_year.values())):
        rows = np.array([by_year[row.year] == combination for row in molts.rows])
        mean, scale = mean_increment(values, combination, before[rows]), values.of(combination, "pGrBeta")
        increments = (after - before)[rows]
        own = _gamma(increments, mean / scale, scale)
        if values.options.relative_growth_likelihood:
            own = own - _gamma(increments, increments / scale + 1.0, scale)
        predicted, scales = predicted.replace(rows, mean), scales.replace(rows, scale)
        likelihood = likelihood.replace(rows, own)
    return MoltsFit(dataset, molts, predicted, scales, likelihood)
