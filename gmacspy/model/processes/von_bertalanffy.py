"""Growth matrices from a von Bertalanffy curve whose kappa, Linf or both are lognormal among crab.

A crab of size l grows to l + (Linf - l)(1 - exp(-kappa)). Crab are spread evenly over their class. Each function
gives the weight of each move from a class to a class at least as large, up to a factor per starting class.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from gmacspy.arrays import Floats
from gmacspy.config import GrowthKind
from gmacspy.formulas import Formula, dot, exp, if_below, log, lognormal_mass, square, where
from gmacspy.formulas.algebra import normal_cdf
from gmacspy.model.quadrature import NODES, WEIGHTS

_SHARES = (NODES + 1.0) / 2.0
_KAPPA_RANGE = 15.0  # standard deviations
_SHORT_OF_LINF = 0.001


class _Moves(NamedTuple):
    """The moves out of one size class, laid out for Gauss-Legendre quadrature over the size at the start."""

    start: Floats
    """By node: sizes within the starting class."""
    low: Floats
    """This and `high` are the limits of each class reached, with an axis for the nodes."""
    high: Floats


def _varying_kappa(parameters: Formula, moves: _Moves) -> Formula:
    linf, kappa, sd = parameters
    room = linf - moves.start
    highest = if_below(moves.high, linf, moves.high, linf - _SHORT_OF_LINF)
    slowest, fastest = log(room / (linf - moves.low)), log(room / (linf - highest))
    mass = lognormal_mass(slowest, fastest, log(kappa), sd)
    return dot(if_below(np.maximum(moves.low, moves.start), linf, mass, 0.0), WEIGHTS)


def _over_linf(linf: Formula, sd: Formula, kappa: Formula, moves: _Moves) -> Formula:
    """Integrate over a lognormal Linf that is cut off below the starting size. `kappa` may add leading axes."""
    reach = 1.0 / (1.0 - exp(-kappa))
    smallest = moves.start + np.maximum(moves.low - moves.start, 0.0) * reach
    mass = lognormal_mass(smallest, moves.start + (moves.high - moves.start) * reach, log(linf), sd)
    return dot(mass, WEIGHTS / (1.0 - normal_cdf((np.log(moves.start) - log(linf)) / sd)))


def _varying_linf(parameters: Formula, moves: _Moves) -> Formula:
    linf, kappa, sd = parameters
    return _over_linf(linf, sd, kappa, moves)


def _varying_both(parameters: Formula, moves: _Moves) -> Formula:
    linf, kappa, linf_sd, kappa_sd = parameters
    inflation = exp(square(kappa_sd))
    reach = _KAPPA_RANGE * kappa * exp(0.5 * log(inflation * (inflation - 1.0)))
    lowest = if_below(kappa, reach, 0.0, kappa - reach)
    kappas = lowest + _SHARES * (kappa + reach - lowest)
    density = exp(-0.5 * square(log(kappas / kappa) / kappa_sd)) / kappas
    return dot(_over_linf(linf, linf_sd, kappas[:, None, None], moves).transpose(1, 0), WEIGHTS * density)


FORMS: dict[GrowthKind, tuple[Callable[[Formula, _Moves], Formula], int]] = {
    GrowthKind.VARYING_KAPPA: (_varying_kappa, 20),
    GrowthKind.VARYING_LINF: (_varying_linf, 10),
    GrowthKind.VARYING_KAPPA_AND_LINF: (_varying_both, 20),
}
"""Each form, and how many classes beyond the top one it follows crab into."""


def growth_matrix(kind: GrowthKind, parameters: Formula, breaks: Floats) -> Formula:
    """The growth matrix by size before and after a molt, for the classes between `breaks`."""
    form, n_beyond = FORMS[kind]
    n = len(breaks) - 1
    limits = np.append(breaks, breaks[-1] + (breaks[-1] - breaks[-2]) * np.arange(1, n_beyond + 1))
    matrix = parameters.sheet.formula(np.eye(n))
    for size in range(n - 1):
        start = breaks[size] + _SHARES * (breaks[size + 1] - breaks[size])
        weights = np.diff(limits[size:]) * form(
            parameters, _Moves(start, limits[size:-1, None], limits[size + 1 :, None])
        )
        row = where(np.arange(size, n) < n - 1, weights[: n - size], weights[n - 1 - size :].sum()) / weights.sum()
        if kind == GrowthKind.VARYING_KAPPA:  # crab above Linf stay as they are
            row = if_below(breaks[size], parameters[0], row, matrix[size, size:])
        matrix = matrix.replace(np.s_[size, size:], row)
    return matrix
