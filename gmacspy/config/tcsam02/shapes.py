"""TCSAM02's curves of selectivity, retention and availability: a function for each shape, and the table of their names.

To add a curve, write its function and give it a row in `SHAPES`. A function takes sizes, the number in the
combination's column fsZ, and then the parameters pS1, pS2 and so on, each of the shape (period, 1). It gives the curve
by period and size.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

from gmacspy.config.curves import ascending_normal, double_normal_4, double_normal_5, standard_logistic
from gmacspy.config.tcsam02.codes import CurveName
from gmacspy.formulas import Formula, exp, log, logistic

if TYPE_CHECKING:
    from gmacspy.arrays import Floats

_LOGIT_OF_95, _LOGIT_OF_99 = math.log(19.0), math.log(99.0)


def _by_slope(sizes: Floats, _: float, size_50: Formula, slope: Formula) -> Formula:
    return logistic(slope * (sizes - size_50))


def _by_slope_from_log(sizes: Floats, _: float, log_size_50: Formula, slope: Formula) -> Formula:
    return logistic(slope * (sizes - exp(log_size_50)))


def _by_gap(sizes: Floats, _: float, size_50: Formula, gap: Formula) -> Formula:
    """`gap` is the distance from the size at 50% to that at 95%."""
    return standard_logistic(sizes, size_50, gap / _LOGIT_OF_95)


def _by_log_gap(sizes: Floats, _: float, size_50: Formula, log_gap: Formula) -> Formula:
    return _by_gap(sizes, _, size_50, exp(log_gap))


def _by_logs(sizes: Floats, _: float, log_size_50: Formula, log_gap: Formula) -> Formula:
    return _by_gap(sizes, _, exp(log_size_50), exp(log_gap))


def _from_95(sizes: Floats, _: float, size_95: Formula, log_gap: Formula) -> Formula:
    return _by_log_gap(sizes, _, size_95 - exp(log_gap), log_gap)


def _by_50_and_99(sizes: Floats, _: float, size_50: Formula, size_99: Formula) -> Formula:
    return standard_logistic(sizes, size_50, (size_99 - size_50) / _LOGIT_OF_99)


def _dome_by_slopes(sizes: Floats, _: float, up_50: Formula, up: Formula, down_50: Formula, down: Formula) -> Formula:
    return logistic(up * (sizes - up_50)) * logistic(down * (down_50 - sizes))


def _dome_by_log_span(sizes: Floats, _: float, up_50: Formula, up: Formula, span: Formula, down: Formula) -> Formula:
    return _dome_by_slopes(sizes, _, up_50, up, up_50 + exp(span), down)


def _dome_by_gaps(sizes: Floats, _: float, up_50: Formula, up: Formula, down_50: Formula, down: Formula) -> Formula:
    return _dome_by_slopes(sizes, _, up_50, _LOGIT_OF_95 / up, down_50, _LOGIT_OF_95 / down)


def _dome_by_log_gaps(sizes: Floats, _: float, up_50: Formula, up: Formula, top: Formula, down: Formula) -> Formula:
    """The last three are the logarithms of the distances from 50% up to 95%, on to 95%, and down to 50%."""
    return _dome_by_gaps(sizes, _, up_50, exp(up), up_50 + exp(up) + exp(top) + exp(down), exp(down))


def _dome_by_logs(sizes: Floats, _: float, log_up_50: Formula, up: Formula, top: Formula, down: Formula) -> Formula:
    return _dome_by_log_gaps(sizes, _, exp(log_up_50), up, top, down)


def _normal(sizes: Floats, _: float, peak: Formula, width: Formula) -> Formula:
    return ascending_normal(sizes, width, peak)


def _normal_through(sizes: Floats, peak: Formula, size: Formula | float, value: Formula | float) -> Formula:
    """The ascending normal that has this value at that size."""
    standard_deviations = exp(0.5 * log(-2.0 * log(peak.sheet.formula(value))))
    return ascending_normal(sizes, (peak - size) / standard_deviations, peak)


def _normal_by_value(sizes: Floats, size: float, peak: Formula, value: Formula) -> Formula:
    return _normal_through(sizes, peak, size, value)


def _normal_by_size(sizes: Floats, value: float, peak: Formula, size: Formula) -> Formula:
    return _normal_through(sizes, peak, size, value)


def _normal_by_distance(sizes: Floats, value: float, peak: Formula, distance: Formula) -> Formula:
    return _normal_through(sizes, peak, peak - distance, value)


def _normal_below(sizes: Floats, largest: float, shortfall: Formula, value: Formula, size: Formula) -> Formula:
    return _normal_through(sizes, largest - shortfall, size, value)


def _double_normal(sizes: Floats, _: float, peak: Formula, left: Formula, plateau: Formula, right: Formula) -> Formula:
    return double_normal_4(sizes, left, peak, right, peak + plateau)


def _double_normal_by_share(
    sizes: Floats, largest: float, peak: Formula, left: Formula, share: Formula, right: Formula
) -> Formula:
    return double_normal_5(sizes, left, peak, right, share, peak.sheet.formula(largest))


def _double_normal_with_floors(sizes: Floats, _: float, *parameters: Formula) -> Formula:
    left_peak, left, right_peak, right, left_floor, right_floor = parameters
    rising, falling = ascending_normal(sizes, left, left_peak), ascending_normal(-sizes, right, -right_peak)
    return (left_floor + (1.0 - left_floor) * rising) * (right_floor + (1.0 - right_floor) * falling)


class Shape(NamedTuple):
    function: Callable[..., Formula]
    n_parameters: int
    is_scaled: bool = False
    """Whether fsZ is the size at which the curve is scaled to 1. A negative one scales its top, and 0 nothing."""


SHAPES = {
    CurveName.ASCLOGISTIC: Shape(_by_slope, 2, is_scaled=True),
    CurveName.ASCLOGISTICLN50: Shape(_by_slope_from_log, 2, is_scaled=True),
    CurveName.ASCLOGISTIC5095: Shape(_by_gap, 2, is_scaled=True),
    CurveName.ASCLOGISTIC50LN95: Shape(_by_log_gap, 2, is_scaled=True),
    CurveName.ASCLOGISTICLN50LN95: Shape(_by_logs, 2, is_scaled=True),
    CurveName.ASCLOGISTIC5099: Shape(_by_50_and_99, 2, is_scaled=True),
    CurveName.ASCLOGISTIC95LN50: Shape(_from_95, 2, is_scaled=True),
    CurveName.DBLLOGISTIC: Shape(_dome_by_slopes, 4, is_scaled=True),
    CurveName.DBLLOGISTICLND50: Shape(_dome_by_log_span, 4, is_scaled=True),
    CurveName.DBLLOGISTIC5095: Shape(_dome_by_gaps, 4, is_scaled=True),
    CurveName.DBLLOGISTIC50LN95: Shape(_dome_by_log_gaps, 4, is_scaled=True),
    CurveName.DBLLOGISTICLN50LN95: Shape(_dome_by_logs, 4, is_scaled=True),
    CurveName.ASCNORMAL: Shape(_normal, 2),
    CurveName.ASCNORMAL2: Shape(_normal_by_value, 2),
    CurveName.ASCNORMAL2A: Shape(_normal_by_size, 2),
    CurveName.ASCNORMAL2B: Shape(_normal_by_distance, 2),
    CurveName.ASCNORMAL3: Shape(_normal_below, 3),
    CurveName.DBLNORMAL4: Shape(_double_normal, 4),
    CurveName.DBLNORMAL4A: Shape(_double_normal_by_share, 4),
    CurveName.DBLNORMAL6: Shape(_double_normal_with_floors, 6),
}
"""The curves that take their parameters from pS1 to pS6."""

FREE_CURVES = (CurveName.NONPARAMETRIC, CurveName.NONPARAMETRIC1)
"""The curves that take a value for each size class from pvNPSel: as a logit, or as it is."""
