import numpy as np
import pytest
from scipy.optimize import minimize_scalar

from gmacspy.estimation.random_walk import smooth

OBSERVED = np.array([np.nan, 1.0, 1.5, np.nan, np.nan, 2.6, 2.1, np.nan, 1.2, 1.4, np.nan])
SD = np.linspace(0.1, 0.3, len(OBSERVED))


def by_least_squares(log_sd):
    """The same model without a filter: its levels, their variances and the negative log marginal likelihood."""
    weights = np.where(np.isnan(OBSERVED), 0.0, SD**-2.0)
    observed, steps = np.nan_to_num(OBSERVED), np.diff(np.eye(len(SD)), axis=0) / np.exp(log_sd)
    precision = np.diag(weights) + steps.T @ steps
    level = np.linalg.solve(precision, weights * observed)
    squares = weights @ (observed - level) ** 2 + np.sum((steps @ level) ** 2)
    objective = 0.5 * (squares + np.linalg.slogdet(precision)[1]) + len(steps) * log_sd
    return level, np.diag(np.linalg.inv(precision)), objective


def test_the_filter_agrees_with_least_squares_over_gaps_and_open_ends():
    log_sd = minimize_scalar(lambda x: by_least_squares(x)[2], bounds=(-4, 2), options={"xatol": 1e-9}).x
    below, (level, variance, least), above = (by_least_squares(log_sd + step) for step in (-0.01, 0, 0.01))
    added = ((above[0] - below[0]) / 2) ** 2 / (above[2] - 2 * least + below[2])
    found = smooth(OBSERVED, SD)
    assert found.process_sd == pytest.approx(np.exp(log_sd), rel=1e-5)
    assert found.level == pytest.approx(level, rel=1e-5)
    assert found.sd == pytest.approx(np.sqrt(variance + added), rel=1e-4)


def test_a_series_that_its_errors_explain_is_its_weighted_mean():
    found = smooth(np.array([1.0, 1.02, 0.99]), np.array([0.5, 0.25, 0.5]))
    assert found.process_sd == 0
    assert found.level == pytest.approx([(1.0 + 4 * 1.02 + 0.99) / 6] * 3)
    assert found.sd == pytest.approx([24**-0.5] * 3)
