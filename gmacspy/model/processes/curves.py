"""The shapes of selectivity and retention.

Each takes the logarithms of its parameters by period, and the classes' mid-points; it gives values by period and size.
"""

from collections.abc import Callable

import numpy as np

from gmacspy.arrays import Floats
from gmacspy.config import CurveKind
from gmacspy.model.algebra import spline
from gmacspy.model.formulas import Formula, exp, if_below, logistic, square, stack

_JOIN_SLOPE = 5.0  # of the logistic switch between a normal limb and the plateau, per unit of size


def _natural(logs: Formula) -> Formula:
    """Parameters that unpack one by one, each ready to broadcast over sizes."""
    return exp(logs).transpose(1, 0)[:, :, None]


def _limb(sizes: Floats, peak: Formula, width: Formula, side: float) -> Formula:
    """A normal curve on one side of the peak (-1 for the left), and 1 on the other."""
    on_limb = logistic(side * _JOIN_SLOPE * (sizes - peak))
    return on_limb * exp(-0.5 * square((sizes - peak) / width)) + (1.0 - on_limb)


def free_values(logs: Formula, sizes: Floats) -> Formula:
    """A value for each of the first classes; larger crab take the last."""
    return exp(logs)[:, np.minimum(np.arange(len(sizes)), logs.shape[1] - 1)]


def standard_logistic(logs: Formula, sizes: Floats) -> Formula:
    centre, spread = _natural(logs)
    return logistic((sizes - centre) / spread)


def logistic_50_95(logs: Formula, sizes: Floats) -> Formula:
    size_50, size_95 = _natural(logs)
    return logistic(np.log(19.0) * (sizes - size_50) / (size_95 - size_50))


def one_parameter_logistic(logs: Formula, sizes: Floats) -> Formula:
    """0.999 in the last class."""
    [slope] = _natural(logs)
    return logistic(slope * (sizes - sizes[-1]) + np.log(999.0))


def declining_logistic(logs: Formula, sizes: Floats) -> Formula:
    """Any further parameters are free values of the first classes."""
    centre, slope = _natural(logs[:, :2])
    free = exp(logs[:, 2 : 2 + len(sizes)])
    return logistic(slope * (centre - sizes)).replace(np.s_[:, : free.shape[1]], free)


def stacked_logistic(logs: Formula, sizes: Floats) -> Formula:
    [share] = _natural(logs[:, :1])
    return share * standard_logistic(logs[:, 1:3], sizes) + (1.0 - share) * standard_logistic(logs[:, 3:], sizes)


def ascending_normal(logs: Formula, sizes: Floats) -> Formula:
    width, peak = _natural(logs)
    return _limb(sizes, peak, width, -1.0)


def double_normal(logs: Formula, sizes: Floats) -> Formula:
    left_width, peak, right_width = _natural(logs)
    return _limb(sizes, peak, left_width, -1.0) * _limb(sizes, peak, right_width, 1.0)


def double_normal_4(logs: Formula, sizes: Floats) -> Formula:
    left_width, left_peak, right_width, right_peak = _natural(logs)
    return _limb(sizes, left_peak, left_width, -1.0) * _limb(sizes, right_peak, right_width, 1.0)


def double_normal_5(logs: Formula, sizes: Floats) -> Formula:
    """TCSAM02's: the plateau covers a share of the way from the left peak to a largest size."""
    left_width, left_peak, right_width, share, largest = _natural(logs)
    right_peak = left_peak + share * (largest - left_peak)
    return _limb(sizes, left_peak, left_width, -1.0) * _limb(sizes, right_peak, right_width, 1.0)


def cubic_spline(logs: Formula, sizes: Floats) -> Formula:
    """Knots, then values. It is a spline of the logarithm, which treats the classes as equally wide."""
    n_knots, grid = logs.shape[1] // 2, np.linspace(sizes[0], sizes[-1], len(sizes))
    return exp(stack(spline(exp(period[:n_knots]), period[n_knots:], grid) for period in logs))


def spline_with_floor(logs: Formula, sizes: Floats) -> Formula:
    """Flat outside its knots."""
    n_knots = logs.shape[1] // 2
    first_knot, last_knot, first_value, last_value = _natural(logs[:, [0, n_knots - 1, n_knots, -1]])
    inside = if_below(first_knot, sizes, cubic_spline(logs, sizes), first_value)
    return if_below(sizes, last_knot, inside, last_value)


SHAPES: dict[CurveKind, Callable[[Formula, Floats], Formula]] = {
    CurveKind.BY_CLASS: free_values,
    CurveKind.FIRST_CLASSES: free_values,
    CurveKind.LOGISTIC: standard_logistic,
    CurveKind.LOGISTIC_50_95: logistic_50_95,
    CurveKind.DOUBLE_NORMAL: double_normal,
    CurveKind.DOUBLE_NORMAL_4: double_normal_4,
    CurveKind.DOUBLE_NORMAL_5: double_normal_5,
    CurveKind.DECLINING_LOGISTIC: declining_logistic,
    CurveKind.SPLINE: cubic_spline,
    CurveKind.ONE_PARAMETER_LOGISTIC: one_parameter_logistic,
    CurveKind.SPLINE_WITH_FLOOR: spline_with_floor,
    CurveKind.STACKED_LOGISTIC: stacked_logistic,
    CurveKind.ASCENDING_NORMAL: ascending_normal,
}

SMOOTHED = (CurveKind.BY_CLASS, CurveKind.FIRST_CLASSES, CurveKind.SPLINE, CurveKind.SPLINE_WITH_FLOOR)
"""The shapes that the penalty on roughness applies to."""
