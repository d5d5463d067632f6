"""The regularised incomplete gamma function, from which most growth matrices are made.

It is front * series below the middle of the distribution, and 1 - front * fraction above it, where

    front = x^shape exp(-x) / Gamma(shape)

A matrix needs hundreds of values, so they are worked out in lanes. A lane that does not need the series or the fraction
is given an x at which that ends at once.
"""

import numpy as np

from gmacspy.compiling.jit import kernel
from gmacspy.compiling.lanes import Lanes, choose, in_all_lanes, in_any_lane
from gmacspy.model.kernels.exponential import decay
from gmacspy.model.kernels.special import STIRLING_FROM, log_less_digamma, stirling

Pair = tuple[Lanes, Lanes]

_CONVERGED = 1e-15
_MOST_TERMS = 20_000
_NEGLIGIBLE = -40.0
"""Where ln(front) is below this, the upper tail is lost in the rounding of 1."""
_FAR, _VAST = 1e20, 2.0**300
"""An x at which the fraction ends at once; and how large its parts may grow before they are scaled down."""


@kernel
def gamma_cdf(x: Lanes, shape: Lanes, log_gamma_shape: Lanes) -> tuple[Lanes, Lanes, Lanes, Lanes]:
    """The function, and its derivative with respect to each argument.

    ln Gamma(shape) is an argument because a whole row of a growth matrix shares it.
    """
    is_zero = x.real <= 0.0
    x = choose(is_zero, shape, x)
    log_front, by_shape, by_log_gamma = _log_front(x, shape, log_gamma_shape)
    is_upper = x.real >= shape.real + 1.0
    is_lost = choose(is_upper, log_front.real, 0.0) < _NEGLIGIBLE
    front = choose(is_zero, 0.0, choose(is_lost, 0.0, decay(-log_front)))
    series, series_slope = _lower_series(choose(is_upper, 0.0, x), shape)
    fraction, fraction_slope = _upper_fraction(choose(is_upper, choose(is_lost, _FAR, x), _FAR), shape)
    part = front * choose(is_upper, -fraction, series)
    by_shape += choose(is_upper, fraction_slope, series_slope)
    return choose(is_upper, 1.0 + part, part), front.real / x.real, part.real * by_shape, part.real * by_log_gamma


@kernel
def _log_front(x: Lanes, shape: Lanes, log_gamma_shape: Lanes) -> tuple[Lanes, Lanes, Lanes]:
    """ln(front), and its derivatives with respect to the shape and to ln Gamma(shape)."""
    is_small = shape.real < STIRLING_FROM
    log_front, by_shape = 0.0 * x, 0.0 * x.real
    if in_any_lane(is_small):
        log_x = np.log(x)
        log_front, by_shape = shape * log_x - x - log_gamma_shape, log_x.real
    if not in_all_lanes(is_small):  # the same, without the large terms whose rounding would show in the gradient
        excess = (x - shape) / shape
        log_ratio = np.log1p(excess)
        log_front = choose(is_small, log_front, shape * (log_ratio - excess) + 0.5 * np.log(shape) - stirling(shape))
        by_shape = choose(is_small, by_shape, log_ratio.real + log_less_digamma(shape.real))
    return log_front, by_shape, choose(is_small, -1.0, 0.0)


@kernel
def _lower_series(x: Lanes, shape: Lanes) -> Pair:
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
        if not in_any_lane(abs(term.real) > _CONVERGED * abs(total.real)):
            break
    return total, slope / total.real


@kernel
def _upper_fraction(x: Lanes, shape: Lanes) -> Pair:
    """Legendre's continued fraction 1 / (b0 + a1 / (b1 + a2 / (b2 + ...))), and d ln(fraction) / d shape.

    Wallis's recurrence gives it as top / bottom, with no division on the way. Each pair holds the latest value and the
    one before.
    """
    b = x + 1.0 - shape
    zero, real_zero = 0.0 * b, 0.0 * b.real
    top, top_slope = (zero + 1.0, zero), (real_zero, real_zero)
    bottom, bottom_slope = (b, zero + 1.0), (real_zero - 1.0, real_zero)
    gap, gap_slope = real_zero + 1.0, real_zero  # The latest step changed the fraction by gap / (bottom[0] bottom[1]).
    for n in range(1, _MOST_TERMS):
        a, b = n * (shape - n), b + 2.0
        top, top_slope = _wallis_step(n, a, b, top, top_slope)
        bottom, bottom_slope = _wallis_step(n, a, b, bottom, bottom_slope)
        gap, gap_slope = a.real * gap, a.real * gap_slope + n * gap
        # At a whole shape the fraction ends early, but its slope does not.
        if not in_any_lane(abs(gap) + 0.01 * abs(gap_slope) > _CONVERGED * abs(top[0].real * bottom[1].real)):
            break
        if in_any_lane(abs(bottom[0].real) > _VAST):
            scale = choose(abs(bottom[0].real) > _VAST, 1.0 / _VAST, 1.0)
            top, top_slope = _scaled(top, scale), _scaled(top_slope, scale)
            bottom, bottom_slope = _scaled(bottom, scale), _scaled(bottom_slope, scale)
            gap, gap_slope = gap * scale * scale, gap_slope * scale * scale
    return top[0] / bottom[0], top_slope[0] / top[0].real - bottom_slope[0] / bottom[0].real


@kernel
def _wallis_step(n: int, a: Lanes, b: Lanes, pair: Pair, slope: Pair) -> tuple[Pair, Pair]:
    """The next pair, and its slopes. With respect to the shape, a has a slope of n, and b one of -1."""
    following_slope = b.real * slope[0] + (a.real * slope[1] + n * pair[1].real - pair[0].real)
    return (b * pair[0] + a * pair[1], pair[0]), (following_slope, slope[0])


@kernel
def _scaled(pair: Pair, scale: Lanes) -> Pair:
    return pair[0] * scale, pair[1] * scale
