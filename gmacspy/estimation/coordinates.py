"""Coordinates y without bounds, in which samplers move.

A bounded parameter is x = lower + range * logistic(t), and one without bounds is x = t. For most parameters t is y.

The exception is a pair that splits a total, as a year's recruits and their male share do. The data say how many males
there are and how many females, which is a bend in the log of the total and the logit of the share. So the two
coordinates of such a pair are the logs of the parts, a and b:

    total's t = log(exp(a) + exp(b)) / its unit        share's t = (a - b) / its unit

A unit is dx/dt in the middle of the range. This step has a constant Jacobian.
"""

from typing import NamedTuple

import numpy as np

from gmacspy.arrays import Floats, Ints
from gmacspy.compiling.jit import brief_entry
from gmacspy.estimation.bounds import Bounds

ON_BOUND = 10.0
"""A logit beyond this belongs to a parameter that the fit pressed against a bound."""


class Coordinates(NamedTuple):
    """All but `splits` have an entry for each estimated parameter."""

    positions: Ints
    """In the whole vector."""
    lower: Floats
    ranges: Floats
    """Zero where there are no bounds."""
    units: Floats
    splits: Ints
    """(pair, 2): the places in y of a total and of its share."""

    @classmethod
    def of(cls, positions: Ints, bounds: Bounds, splits: tuple[tuple[int, int], ...]) -> "Coordinates":
        place = {position: number for number, position in enumerate(positions.tolist())}
        pairs = [(place[total], place[share]) for total, share in splits if total in place and share in place]
        ranges, units = np.where(bounds.bounded, bounds.range, 0.0), np.where(bounds.bounded, bounds.range / 4, 1.0)
        return cls(positions, bounds.lower, ranges, units, np.array(pairs, np.int64).reshape(-1, 2))

    def from_logits(self, t: Floats) -> Floats:
        (totals, shares), y = self.splits.T, t.copy()
        log_total, logit = (t * self.units)[totals], (t * self.units)[shares]
        y[totals], y[shares] = log_total - np.logaddexp(0.0, -logit), log_total - np.logaddexp(0.0, logit)
        return y


def logits(bounds: Bounds, x: Floats) -> Floats:
    """The value t of each estimated parameter."""
    with np.errstate(invalid="ignore"):
        return np.where(bounds.bounded, np.log(np.divide(*bounds.room(x))), x)


@brief_entry
def to_natural(coordinates: Coordinates, y: Floats, values: Floats, shares: Floats) -> float:
    """Put the estimated parameters into the whole vector `values`, and give log |dx/dy| less a constant.

    `shares` gets how far along its range each bounded parameter is.
    """
    positions, lower, ranges, units, splits = coordinates
    t = shares  # until each is replaced by its share
    for i in range(len(y)):
        t[i] = y[i]
    for pair in range(len(splits)):
        total, share = splits[pair, 0], splits[pair, 1]
        a, b = y[total], y[share]
        t[total], t[share] = (max(a, b) + np.log1p(np.exp(-abs(a - b)))) / units[total], (a - b) / units[share]
    log_jacobian, product = 0.0, 1.0
    for i in range(len(y)):
        logit = values[positions[i]] = t[i]
        if ranges[i] != 0.0:
            odds = np.exp(-abs(logit))
            larger_share = 1.0 / (1.0 + odds)
            shares[i] = larger_share if logit >= 0.0 else odds * larger_share
            values[positions[i]] = lower[i] + ranges[i] * shares[i]
            log_jacobian, product = log_jacobian - abs(logit), product * larger_share
            if product < 1e-200:  # One logarithm serves many parameters, until their product might underflow.
                log_jacobian, product = log_jacobian + 2.0 * np.log(product), 1.0
    return float(log_jacobian + 2.0 * np.log(product))


@brief_entry
def to_natural_reverse(coordinates: Coordinates, y: Floats, shares: Floats, gradient: Floats) -> None:
    """Turn the objective's gradient with respect to x into that of the negative log density of y."""
    _, _, ranges, units, splits = coordinates
    for i in range(len(gradient)):
        if ranges[i] != 0.0:
            gradient[i] = gradient[i] * ranges[i] * shares[i] * (1.0 - shares[i]) + (2.0 * shares[i] - 1.0)
    for pair in range(len(splits)):
        total, share = splits[pair, 0], splits[pair, 1]
        by_total, by_share = gradient[total] / units[total], gradient[share] / units[share]
        first_share = 1.0 / (1.0 + np.exp(y[share] - y[total]))
        gradient[total], gradient[share] = by_total * first_share + by_share, by_total * (1.0 - first_share) - by_share
