"""Special functions of real or complex arguments. Those of scipy cannot be used in compiled code that is cached.

Their derivatives are real, because only reverse-mode differentiation needs them, and that is never complex.
"""

from typing import Any

import numpy as np

from gmacspy.model.kernels.jit import kernel
from gmacspy.model.quadrature import NODES, WEIGHTS

Number = Any
"""A float, or a complex number under complex-step differentiation."""

_HALF_LOG_2PI = 0.5 * np.log(2.0 * np.pi)
_STIRLING_FROM = 12.0
_CONVERGED = 1e-15
_MOST_TERMS = 20_000


@kernel
def _stirling(x: Number) -> Number:
    """Stirling's series for ln Gamma(x) - ((x - 1/2) ln x - x), which is accurate for large x."""
    r = 1.0 / (x * x)
    series = 1 / 12 - r * (1 / 360 - r * (1 / 1260 - r * (1 / 1680 - r * (1 / 1188 - r * (691 / 360360)))))
    return _HALF_LOG_2PI + series / x


@kernel
def _log_less_digamma(x: float) -> float:
    """The asymptotic series for ln x - digamma(x), which is accurate for large x."""
    r = 1.0 / (x * x)
    return 0.5 / x + r * (1 / 12 - r * (1 / 120 - r * (1 / 252 - r * (1 / 240 - r * (1 / 132 - r * (691 / 32760))))))


@kernel
def log_gamma(x: Number) -> Number:
    """ln |Gamma(x)|, by Stirling's series after shifting x upwards."""
    if not x.real > -100.0:
        return x * np.nan
    product = 1.0 + 0.0 * x
    while x.real < _STIRLING_FROM:
        product *= x
        x += 1.0
    return (x - 0.5) * np.log(x) - x + _stirling(x) - np.log(product if product.real > 0 else -product)


@kernel
def digamma(x: float) -> float:
    """The derivative of `log_gamma`."""
    if not x > -100.0:
        return np.nan
    shift = 0.0
    while x < _STIRLING_FROM:
        shift += 1.0 / x
        x += 1.0
    return float(np.log(x) - _log_less_digamma(x) - shift)


@kernel
def _lower_series(x: Number, shape: Number) -> tuple[Number, float]:
    """The sum over n of x^n / (shape (shape + 1) ... (shape + n)), and d ln(sum) / d shape."""
    term = total = 1.0 / shape
    harmonic = term.real
    slope = -term.real * harmonic
    for n in range(1, _MOST_TERMS):
        reciprocal = 1.0 / (shape + n)
        term *= x * reciprocal
        harmonic += reciprocal.real
        total += term
        slope -= term.real * harmonic
        if not abs(term.real) > _CONVERGED * abs(total.real):
            break
    return total, slope / total.real


@kernel
def _upper_fraction(x: Number, shape: Number) -> tuple[Number, float]:
    """Legendre's continued fraction for the upper tail, by Lentz's method, and d ln(fraction) / d shape."""
    b = x + 1.0 - shape
    inverse_c, inverse_c_slope = 0.0 * b, 0.0
    d = fraction = 1.0 / b
    d_slope, slope = d.real**2, d.real
    for n in range(1, _MOST_TERMS):
        a = n * (shape - n)
        b += 2.0
        c_slope = -1.0 + n * inverse_c.real + a.real * inverse_c_slope
        inverse_d_slope = -1.0 + n * d.real + a.real * d_slope
        c = b + a * inverse_c
        inverse_c, d = 1.0 / c, 1.0 / (b + a * d)
        inverse_c_slope, d_slope = -c_slope * inverse_c.real**2, -inverse_d_slope * d.real**2
        change = c_slope * inverse_c.real - inverse_d_slope * d.real
        fraction *= c * d
        slope += change
        # At a whole shape the fraction ends early, but its slope does not.
        if not abs((c * d).real - 1.0) + 0.01 * abs(change) > _CONVERGED:
            break
    return fraction, slope


@kernel
def gamma_cdf(x: Number, shape: Number, log_gamma_shape: Number) -> tuple[Number, float, float, float]:
    """The regularised incomplete gamma function, and its derivative with respect to each argument.

    ln Gamma(shape) is an argument because a whole row of a growth matrix shares it.
    """
    if x.real <= 0.0:
        return 0.0 * x, 0.0, 0.0, 0.0
    if shape.real < _STIRLING_FROM:
        log_x = np.log(x)
        log_front, by_shape, by_log_gamma = shape * log_x - x - log_gamma_shape, log_x.real, -1.0
    else:  # the same, without the large terms whose rounding would show in the gradient
        excess = (x - shape) / shape
        log_ratio = np.log1p(excess)
        log_front = shape * (log_ratio - excess) + 0.5 * np.log(shape) - _stirling(shape)
        by_shape, by_log_gamma = log_ratio.real + _log_less_digamma(shape.real), 0.0
    is_upper_tail = x.real >= shape.real + 1.0
    if is_upper_tail and log_front.real < -40.0:
        return 1.0 + 0.0 * x, 0.0, 0.0, 0.0
    front = np.exp(log_front)
    if is_upper_tail:
        fraction, slope = _upper_fraction(x, shape)
        part, whole = -front * fraction, 1.0
    else:
        series, slope = _lower_series(x, shape)
        part, whole = front * series, 0.0
    return whole + part, front.real / x.real, part.real * (by_shape + slope), part.real * by_log_gamma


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
