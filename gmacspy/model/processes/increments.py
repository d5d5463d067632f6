"""Mean growth per molt."""

from typing import NamedTuple

from gmacspy.arrays import Floats
from gmacspy.config import IncrementKind
from gmacspy.formulas import Formula, exp, log
from gmacspy.model.stock import PARAMETRIC_INCREMENTS


class Increment(NamedTuple):
    """The parameters of one period, by their roles."""

    scale: Formula
    """The scale of the gamma distribution, or the standard deviation of the normal."""
    coefficients: Formula
    """alpha and beta, or a mean per class."""
    anchors: Formula
    """The two sizes before the molt whose mean sizes after it are alpha and beta; or none."""


def increment(kind: IncrementKind, parameters: Formula) -> Increment:
    """Sort one period's parameters into their roles."""
    if kind == IncrementKind.POWER_ANCHORED:
        return Increment(parameters[4], parameters[[1, 3]], parameters[[0, 2]])
    scale = exp(parameters[-1]) if kind == IncrementKind.POWER else parameters[-1]
    return Increment(scale, parameters[:-1], parameters[:0])


def mean_increment(kind: IncrementKind, increment: Increment, sizes: Floats) -> Formula:
    """The mean increment at those sizes before the molt. For a form by class they must be the mid-points."""
    if kind not in PARAMETRIC_INCREMENTS:
        return increment.coefficients
    alpha, beta = increment.coefficients
    size = alpha.sheet.formula(sizes)
    if kind == IncrementKind.LINEAR:
        return alpha - beta * size
    if kind == IncrementKind.POWER:
        return exp(alpha + beta * log(size)) - size
    small, large = increment.anchors
    return alpha * exp(log(beta / alpha) / log(large / small) * log(size / small)) - size
