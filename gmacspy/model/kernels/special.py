"""Special functions of real or complex arguments. Those of scipy cannot be used in compiled code that is cached.

Their derivatives are real, because only reverse-mode differentiation needs them, and that is never complex.
"""

from typing import Any

import numpy as np

from gmacspy.compiling.jit import kernel
from gmacspy.model.quadrature import NODES, WEIGHTS

Number = Any
"""A float, or a complex number under complex-step differentiation."""

_HALF_LOG_2PI = 0.5 * np.log(2.0 * np.pi)
STIRLING_FROM = 12.0


@kernel
def stirling(x: Number) -> Number:
    """Stirling's series for ln Gamma(x) - ((x - 1/2) ln x - x), which is accurate for large x."""
    r = 1.0 / (x * x)
    series = 1 / 12 - r * (1 / 360 - r * (1 / 1260 - r * (1 / 1680 - r * (1 / 1188 - r * (691 / 360360)))))
    return _HALF_LOG_2PI + series / x


@kernel
def log_less_digamma(x: float) -> float:
    """The asymptotic series for ln x - digamma(x), which is accurate for large x."""
    r = 1.0 / (x * x)
    return 0.5 / x + r * (1 / 12 - r * (1 / 120 - r * (1 / 252 - r * (1 / 240 - r * (1 / 132 - r * (691 / 32760))))))


@kernel
def log_gamma(x: Number) -> Number:
    """ln |Gamma(x)|, by Stirling's series after shifting x upwards."""
    if not x.real > -100.0:
        return x * np.nan
    product = 1.0 + 0.0 * x
    while x.real < STIRLING_FROM:
        product *= x
        x += 1.0
    return (x - 0.5) * np.log(x) - x + stirling(x) - np.log(product if product.real > 0 else -product)


@kernel
def digamma(x: float) -> float:
    """The derivative of `log_gamma`."""
    if not x > -100.0:
        return np.nan
    shift = 0.0
    while x < STIRLING_FROM:
        shift += 1.0 / x
        x += 1.0
    return float(np.log(x) - log_less_digamma(x) - shift)


@kernel
def lognormal_mass(low: Number, high: Number, mean: Number, sd: Number) -> tuple[Number, float, float, float, float]:
    """The lognormal probability from `low` to `high`, and its derivative with respect to each argument.

    It is integrated by the original's Gauss-Legendre rule. `mean` and `sd` are those of the logarithm.
    """
    half = 0.5 * (high - low)
    total = 0.0 * half
    by_low = by_high = by_mean = by_sd = 0.0
    for node in range(len(NODES)):
        share = 0.5 * (NODES[node] + 1.0)
        point = low + share * (high - low)
        if point.real > 0.0:
            z = (np.log(point) - mean) / sd
            density = WEIGHTS[node] * np.exp(-0.5 * z * z - _HALF_LOG_2PI) / (point * sd)
            total += density
            by_point = -density.real * (1.0 + z.real / sd.real) / point.real
            by_low += by_point * (1.0 - share)
            by_high += by_point * share
            by_mean += density.real * z.real / sd.real
            by_sd += density.real * (z.real**2 - 1.0) / sd.real
    scale = half.real
    by_low, by_high = scale * by_low - 0.5 * total.real, scale * by_high + 0.5 * total.real
    return half * total, by_low, by_high, scale * by_mean, scale * by_sd
