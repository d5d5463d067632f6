"""Smoothing a series as a random walk that is observed with normal errors of known size.

    level[t] = level[t - 1] + N(0, process_sd^2)        observed[t] = level[t] + N(0, sd[t]^2)

The model is linear and normal, so the Kalman filter gives the exact marginal likelihood of `process_sd`, and the
Rauch-Tung-Striebel smoother the exact mean and variance of each level. Nothing is assumed of the first level.
"""

import math
from typing import NamedTuple

import numpy as np

from gmacspy.arrays import Floats

_LOG_SDS = np.linspace(math.log(1e-4), math.log(20.0), 62)
"""The grid on which the likelihood's highest peak is bracketed. It can have two, one of them at no process error."""
_STEP = 1e-3  # in the logarithm of the process error, for finite differences


class Smoothed(NamedTuple):
    level: Floats
    """By time, as is `sd`."""
    sd: Floats
    """The standard error of `level`, with what the uncertainty of `process_sd` adds by the delta method."""
    process_sd: float
    """Zero if the observations differ no more than their own errors explain."""


class _Pass(NamedTuple):
    level: Floats
    variance: Floats
    negative_log_likelihood: float


def smooth(observed: Floats, sd: Floats) -> Smoothed:
    """Estimate the process error by maximum likelihood, and smooth. `observed` is NaN where there is no observation."""
    from scipy.optimize import minimize_scalar

    def at(log_sd: float) -> _Pass:
        return _filter_and_smooth(observed, sd**2, math.exp(2.0 * log_sd))

    def objective(log_sd: float) -> float:
        return at(log_sd).negative_log_likelihood

    lowest = int(np.argmin([objective(log_sd) for log_sd in _LOG_SDS]))
    if lowest == 0:
        level, variance, _ = _filter_and_smooth(observed, sd**2, 0.0)
        return Smoothed(level, np.sqrt(variance), 0.0)
    bracket = _LOG_SDS[lowest - 1], _LOG_SDS[min(lowest + 1, len(_LOG_SDS) - 1)]
    log_sd = float(minimize_scalar(objective, bounds=bracket, options={"xatol": 1e-9}).x)
    below, best, above = (at(log_sd + step) for step in (-_STEP, 0.0, _STEP))
    curvature = np.diff([each.negative_log_likelihood for each in (below, best, above)], 2)[0] / _STEP**2
    slopes = (above.level - below.level) / (2.0 * _STEP)
    added_variance = slopes**2 / curvature if curvature > 0.0 else 0.0
    return Smoothed(best.level, np.sqrt(best.variance + added_variance), math.exp(log_sd))


def _filter_and_smooth(observed: Floats, error_variance: Floats, process_variance: float) -> _Pass:
    first = int(np.flatnonzero(~np.isnan(observed))[0])
    level, variance, total = observed.copy(), error_variance.copy(), 0.0
    for t in range(first + 1, len(observed)):
        level[t], variance[t] = level[t - 1], variance[t - 1] + process_variance
        if not np.isnan(observed[t]):
            innovation, innovation_variance = observed[t] - level[t], variance[t] + error_variance[t]
            total += 0.5 * (math.log(2.0 * math.pi * innovation_variance) + innovation**2 / innovation_variance)
            gain = variance[t] / innovation_variance
            level[t], variance[t] = level[t] + gain * innovation, gain * error_variance[t]
    for t in range(len(observed) - 2, first - 1, -1):
        predicted_variance = variance[t] + process_variance
        gain = variance[t] / predicted_variance
        level[t] += gain * (level[t + 1] - level[t])
        variance[t] += gain**2 * (variance[t + 1] - predicted_variance)
    level[:first], variance[:first] = level[first], variance[first] + process_variance * np.arange(first, 0, -1)
    return _Pass(level, variance, total)
