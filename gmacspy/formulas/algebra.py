"""Linear equations, splines and distributions, as formulas."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from gmacspy.formulas import Formula, Operand, exp, if_below, join, log, sparse_dot, square, stack
from gmacspy.formulas import lazy_numpy as np

if TYPE_CHECKING:
    from gmacspy.arrays import Floats

HALF_LOG_2PI = 0.5 * math.log(2.0 * math.pi)


def log_gamma_of_constants(x: Floats) -> Floats:
    """ln Gamma(x) for numbers that are known before the fit. It is zero where x is not positive."""
    return np.array([math.lgamma(each) if each > 0 else 0.0 for each in x.ravel().tolist()]).reshape(x.shape)


def normal(residuals: Formula, sd: Formula | Floats | float) -> Formula:
    """The negative log normal density of each residual. As in ADMB, it is zero where a fixed `sd` is not positive."""
    if isinstance(sd, Formula):
        return HALF_LOG_2PI + log(sd) + 0.5 * square(residuals / sd)
    counts, sd = np.asarray(sd) > 0, np.where(np.asarray(sd) > 0, sd, 1.0)
    return counts * (HALF_LOG_2PI + np.log(sd)) + counts * 0.5 / sd**2 * square(residuals)


def normal_cdf(x: Formula) -> Formula:
    """The normal distribution function as ADMB approximates it, to 1e-7: Abramowitz and Stegun's formula 26.2.17."""
    t = 1.0 / (1.0 + 0.2316419 * if_below(x, 0.0, -x, x))
    polynomial = t * (0.319381530 + t * (-0.356563782 + t * (1.781477937 + t * (-1.821255978 + t * 1.330274429))))
    tail = 0.3989422804 * exp(-0.5 * square(x)) * polynomial
    return if_below(x, 0.0, tail, 1.0 - tail)


def solve(matrix: Formula, right: Formula) -> Formula:
    """Solve `matrix` x = `right` by Gauss-Jordan elimination. There is no pivoting, so the diagonal must dominate."""
    rows = join([matrix, right[:, None]], axis=1)
    for row in range(len(right)):
        pivot = rows[row, 1:] / rows[row, 0]
        rows = (rows[:, 1:] - rows[:, :1] * pivot).replace(row, pivot)
    return rows[:, 0]


def matrix_product(left: Formula, right: Formula) -> Formula:
    """The product of a row vector or a matrix, `left`, and a matrix, `right`."""
    return sparse_dot(left[..., None, :], right.transpose(1, 0))


def spline(knots: Formula, values: Formula, points: Floats) -> Formula:
    """The clamped cubic spline, level at its first and last knots, at `points`. Its end pieces go on beyond them."""
    n, sheet = len(knots), values.sheet
    widths = knots[1:] - knots[:-1]
    chords = (values[1:] - values[:-1]) / widths
    zero: Operand = [0.0]
    inner = np.arange(n - 1)
    # The second derivatives at the knots, `bends`, solve a tridiagonal system.
    matrix = sheet.formula(np.zeros((n, n))).replace(np.diag_indices(n), join([zero, widths]) + join([widths, zero]))
    matrix = (2.0 * matrix).replace((inner, inner + 1), widths).replace((inner + 1, inner), widths)
    bends = solve(matrix, 6.0 * (join([chords, zero]) - join([zero, chords])))
    slopes = chords - widths * (bends[1:] / 6.0 + bends[:-1] / 3.0)
    # Each piece is its first knot and the four coefficients of its cubic. Each point then takes the piece it lies in.
    pieces = stack([knots[:-1], values[:-1], slopes, 0.5 * bends[:-1], (bends[1:] - bends[:-1]) / (6.0 * widths)])
    piece = pieces[:, -1:].broadcast(5, len(points))
    for number in range(n - 3, -1, -1):
        piece = if_below(points, knots[number + 1], pieces[:, number, None], piece)
    start, *coefficients = piece
    t = points - start
    return coefficients[0] + t * (coefficients[1] + t * (coefficients[2] + t * coefficients[3]))
