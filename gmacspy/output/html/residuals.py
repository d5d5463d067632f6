"""Residuals of size compositions. Proportions and residuals are (sample, cell), and sample sizes are (sample).

A one-step-ahead residual is the normal quantile of a cell's count given the cells before it. Unlike Pearson residuals,
these are independent and standard normal if the model is right. A cell that the earlier ones determine gets NaN.
"""

import numpy as np
from scipy.special import betainc, ndtri

from gmacspy.arrays import Floats

_SMALLEST_TAIL = 1e-15


def pearson(observed: Floats, predicted: Floats, sizes: Floats) -> Floats:
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.asarray((observed - predicted) / np.sqrt(predicted * (1 - predicted) / sizes[:, None]))


def multinomial(observed: Floats, predicted: Floats, sizes: Floats, random: np.random.Generator) -> Floats:
    """One-step-ahead residuals under the multinomial, where each cell is binomial given those before it.

    The binomial's distribution function is an incomplete beta function, which also takes the fractional counts that an
    effective sample size gives. Rounding them would empty the thin cells.
    """
    counts = observed * sizes[:, None]
    later, later_share = _later(counts), _later(predicted)
    with np.errstate(divide="ignore", invalid="ignore"):
        passing = later_share / (predicted + later_share)
        below = np.where(counts > 0, betainc(later + 1, counts, passing), 0.0)
        up_to = np.where(later > 0, betainc(later, counts + 1, passing), 1.0)
    return _normal(random.uniform(size=counts.shape) * (up_to - below) + below, counts, predicted)


def dirichlet(observed: Floats, predicted: Floats, sizes: Floats) -> Floats:
    """One-step-ahead residuals under the Dirichlet, where each cell's share of what is left is beta distributed."""
    expected = predicted * sizes[:, None]
    with np.errstate(divide="ignore", invalid="ignore"):
        below = betainc(expected, _later(expected), observed / (observed + _later(observed)))
    return _normal(below, observed, predicted)


def dirichlet_multinomial(
    observed: Floats, predicted: Floats, sizes: Floats, theta: float, random: np.random.Generator
) -> Floats:
    """One-step-ahead residuals under the Dirichlet-multinomial, where each cell is beta-binomial.

    The counts are rounded in such a way that they keep their total.
    """
    from scipy.stats import betabinom

    counts: Floats = np.diff(np.rint(np.cumsum(observed * sizes[:, None], axis=1)), axis=1, prepend=0.0)
    expected = theta * sizes[:, None] * predicted
    shape = np.nan_to_num(counts + _later(counts)), expected, _later(expected)
    below = betabinom.cdf(counts - 1, *shape) + random.uniform(size=counts.shape) * betabinom.pmf(counts, *shape)
    return _normal(below, counts, predicted)


def _later(values: Floats) -> Floats:
    """For each cell, the sum of the cells after it in its sample."""
    return np.pad(np.cumsum(values[:, :0:-1], axis=1)[:, ::-1], ((0, 0), (0, 1)))


def _normal(probabilities: Floats, counts: Floats, predicted: Floats) -> Floats:
    """The normal quantiles of the probabilities, with NaN for each cell that the earlier ones determine."""
    is_free = (counts + _later(counts) > 0) & (_later(predicted) > 0) & (predicted + counts > 0)
    return np.where(is_free, ndtri(np.clip(probabilities, _SMALLEST_TAIL, 1 - _SMALLEST_TAIL)), np.nan)
