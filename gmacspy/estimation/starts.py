"""Jitter: random starting values, to see whether a fit has found the lowest minimum."""

from enum import IntEnum

import numpy as np

from gmacspy.arrays import Floats
from gmacspy.estimation.bounds import Bounds
from gmacspy.estimation.problem import free_parameters
from gmacspy.parameters import ParameterTable

NEVER_JITTERED = ("M_pars_est", "log_fbar", "par_devs")
"""The blocks that GMACS leaves alone."""
JITTER_LIMITS = {"rec_dev_est": 8.0}
"""GMACS jitters these as if they had narrower bounds."""


class JitterMethod(IntEnum):
    """The codes of gmacs.dat."""

    NORMAL = 1
    """A normal step, scaled by a quarter of the distance to the bound on its side."""
    UNIFORM = 2
    """Uniform in a window of `sd` times the range, shifted to lie within the bounds."""
    LOGIT = 3
    """About the middle of the range: the starting value's logit times a normal deviate."""


def jitter(
    table: ParameterTable, seed: int, sd: float, method: JitterMethod = JitterMethod.NORMAL, start: Floats | None = None
) -> Floats:
    """A whole vector: the table's starting values, jittered. `start` (a pin) supplies only those that are not.

    An estimated parameter without bounds takes a normal step of standard deviation `sd`.
    """
    chosen = free_parameters(table, table.last_phase)
    lower, upper = table.lower.copy(), table.upper.copy()
    for block in table.blocks:
        family = block.name.partition("[")[0]
        if family in NEVER_JITTERED:
            chosen[block.span] = False
        elif family in JITTER_LIMITS:
            lower[block.span], upper[block.span] = -JITTER_LIMITS[family], JITTER_LIMITS[family]
    random = np.random.default_rng(seed % 2**64)
    values = np.array(table.start if start is None else start, dtype=float)
    bounded, unbounded = chosen & np.isfinite(lower), chosen & ~np.isfinite(lower)
    bounds = Bounds(lower[bounded], upper[bounded])
    draw = {JitterMethod.NORMAL: _normal, JitterMethod.UNIFORM: _uniform, JitterMethod.LOGIT: _logit}[method]
    values[bounded] = bounds.inside(draw(bounds, bounds.admit(table.start[bounded]), abs(sd), random))
    values[unbounded] = table.start[unbounded] + sd * random.standard_normal(unbounded.sum())
    return values


def _normal(bounds: Bounds, x: Floats, sd: float, random: np.random.Generator) -> Floats:
    from scipy.special import ndtr, ndtri

    below, above = bounds.room(x)
    tail = ndtr(-4 / sd) if sd else 0.0  # beyond it lies the bound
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
