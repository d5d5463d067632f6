"""Jitter: random starting values, to see whether a fit has found the lowest minimum."""

from __future__ import annotations  # so that numpy.random is imported only when it is used

from enum import IntEnum

import numpy as np

from gmacspy.arrays import Floats
from gmacspy.estimation.bounds import Bounds
from gmacspy.estimation.problem import free_parameters
from gmacspy.parameters import Objective, ParameterTable, Phase


class JitterMethod(IntEnum):
    """How a new starting value is drawn for a parameter that has bounds."""

    NORMAL = 1
    """The start takes a normal step, scaled by a quarter of the distance to the bound on that side."""
    UNIFORM = 2
    """The value is uniform in a window of `sd` times the range, which is shifted to lie within the bounds."""
    LOGIT = 3
    """The starting value's logit is multiplied by a normal deviate, so values scatter about the middle of the range."""


def jitter(
    table: ParameterTable, seed: int, sd: float, method: JitterMethod = JitterMethod.NORMAL, start: Floats | None = None
) -> Floats:
    """Draw a whole parameter vector at random about the table's starting values.

    Parameters that are fixed, or whose block is not jittered, take their values from `start` (a pin) if it is given.
    An estimated parameter without bounds takes a normal step of standard deviation `sd`.
    """
    chosen = free_parameters(table, table.last_phase)
    lower, upper = table.lower.copy(), table.upper.copy()
    for block in table.blocks:
        if not block.is_jittered:
            chosen[block.span] = False
        elif block.jitter_bound is not None:
            lower[block.span], upper[block.span] = -block.jitter_bound, block.jitter_bound
    random = np.random.default_rng(seed % 2**64)
    values = np.array(table.start if start is None else start, dtype=float)
    bounded, unbounded = chosen & np.isfinite(lower), chosen & ~np.isfinite(lower)
    bounds = Bounds(lower[bounded], upper[bounded])
    draw = {JitterMethod.NORMAL: _normal, JitterMethod.UNIFORM: _uniform, JitterMethod.LOGIT: _logit}[method]
    values[bounded] = bounds.inside(draw(bounds, bounds.admit(table.start[bounded]), abs(sd), random))
    values[unbounded] = table.start[unbounded] + sd * random.standard_normal(unbounded.sum())
    return values


def drawn_in(objective: Objective, start: Floats, centre: Floats | None = None) -> Floats:
    """`start`, or if the objective is not finite there, a whole vector between it and `centre` at which it is.

    Usually one or two parameters are at fault. So the blocks take their jittered values one after another, and only one
    that makes the objective infinite has its distance from the centre halved, as often as it takes. The centre
    is the table's starting values by default.
    """
    table = objective.parameters
    centre = table.start if centre is None else centre
    phases = Phase(1, is_last=table.last_phase == 1), Phase(table.last_phase, is_last=True)

    def is_finite(values: Floats) -> bool:
        with np.errstate(all="ignore"):
            return all(np.isfinite(objective.value(values, phase)) for phase in phases)

    if is_finite(start) or not is_finite(centre):
        return start
    values = np.array(centre, dtype=float)
    for span in (block.span for block in table.blocks if (start[block.span] != centre[block.span]).any()):
        for share in (1.0, 0.5, 0.25, 0.125, 0.0):
            values[span] = centre[span] + share * (start[span] - centre[span])
            if is_finite(values):
                break
    return values


def _normal(bounds: Bounds, x: Floats, sd: float, random: np.random.Generator) -> Floats:
    from scipy.special import ndtr, ndtri

    below, above = bounds.room(x)
    tail = ndtr(-4 / sd) if sd else 0.0  # a deviate further out would step beyond the bound
    deviate = ndtri(random.uniform(tail, 1 - tail, len(x)))
    return x + deviate * np.where(deviate > 0, above, below) * sd / 4


def _uniform(bounds: Bounds, x: Floats, sd: float, random: np.random.Generator) -> Floats:
    lower, upper = bounds.lower + 0.001 * bounds.range, bounds.upper - 0.001 * bounds.range
    window = min(sd, 1.0) * (upper - lower)
    return np.clip(x - window / 2, lower, upper - window) + window * random.random(len(x))


def _logit(bounds: Bounds, x: Floats, sd: float, random: np.random.Generator) -> Floats:
    below, above = bounds.room(x)
    logit = np.log((above + 2e-7) / (below + 1e-7))
    return bounds.middle + bounds.range / 2 * np.tanh(sd * random.standard_normal(len(x)) * logit / 2)
