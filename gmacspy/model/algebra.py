"""Linear equations, splines and distributions, as formulas."""

import numpy as np

from gmacspy.arrays import Floats
from gmacspy.model.formulas import Formula, Operand, exp, if_below, join, log, sparse_dot, square, stack

HALF_LOG_2PI = 0.5 * np.log(2.0 * np.pi)


def normal(residuals: Formula, sd: Formula | Floats | float) -> Formula:
    """The negative log density of each residual. Like ADMB's, it is zero where a fixed `sd` is not positive."""
    if isinstance(sd, Formula):
        return HALF_LOG_2PI + log(sd) + 0.5 * square(residuals / sd)
    counts, sd = np.asarray(sd) > 0, np.where(np.asarray(sd) > 0, sd, 1.0)
    return counts * (HALF_LOG_2PI + np.log(sd)) + counts * 0.5 / sd**2 * square(residuals)


def normal_cdf(x: Formula) -> Formula:
    """As ADMB approximates it, to 1e-7: Abramowitz and Stegun's 26.2.17."""
    t = 1.0 / (1.0 + 0.2316419 * if_below(x, 0.0, -x, x))
    polynomial = t * (0.319381530 + t * (-0.356563782 + t * (1.781477937 + t * (-1.821255978 + t * 1.330274429))))
    tail = 0.3989422804 * exp(-0.5 * square(x)) * polynomial
    return if_below(x, 0.0, tail, 1.0 - tail)


def solve(matrix: Formula, right: Formula) -> Formula:
    """x in `matrix` x = `right`, by Gauss-Jordan elimination. It does not pivot: the diagonal must dominate."""
    rows = join([matrix, right[:, None]], axis=1)
    for row in range(len(right)):
        pivot = rows[row, 1:] / rows[row, 0]
        rows = (rows[:, 1:] - rows[:, :1] * pivot).replace(row, pivot)
    return rows[:, 0]


def matrix_product(left: Formula, right: Formula) -> Formula:
    """`left` is a row vector or a matrix."""
    return sparse_dot(left[..., None, :], right.transpose(1, 0))


def spline(knots: Formula, values: Formula, points: Floats) -> Formula:
    """The cubic spline that is flat at its first and last knots; beyond them its end pieces go on."""
    n, sheet = len(knots), values.sheet
    widths = knots[1:] - knots[:-1]
    chords = (values[1:] - values[:-1]) / widths
    zero: Operand = [0.0]
    inner = np.arange(n - 1)
    matrix = sheet.formula(np.zeros((n, n))).replace(np.diag_indices(n), join([zero, widths]) + join([widths, zero]))
    matrix = (2.0 * matrix).replace((inner, inner + 1), widths).replace((inner + 1, inner), widths)
    bends = solve(matrix, 6.0 * (join([chords, zero]) - join([zero, chords])))
    slopes = chords - widths * (bends[1:] / 6.0 + bends[:-1] / 3.0)
    pieces = stack([knots[:-1], values[:-1], slopes, 0.5 * bends[:-1], (bends[1:] - bends[:-1]) / (6.0 * widths)])
    piece = pieces[:, -1:].broadcast(5, len(points))
    for number in range(n - 3, -1, -1):
        piece = if_below(points, knots[number + 1], pieces[:, number, None], piece)
    start, *coefficients = piece
    t = points - start
    return coefficients[0] + t * (coefficients[1] + t * (coefficients[2] + t * coefficients[3]))
