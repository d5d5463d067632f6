"""Bounds as ADMB treats them, which decides its gradients and its standard errors near a bound.

A bounded parameter is x = middle + half_range * sin(pi/2 * u). ADMB searches over u, reports gradients and Hessians
with respect to u ("ADMB's scale"), and adds a faint barrier to what it minimises:

    -(1e-6 / range) * log(4 * (x - lower) * (upper - x) / range^2)

The barrier holds a parameter a hair's breadth off its bound, and gives one that has no effect a curvature.
"""

import numpy as np

from gmacspy.arrays import Flags, Floats

BARRIER = 1e-6
QUARTER_TURN = np.pi / 2
NEAREST = 1e-13
"""The closest that a parameter comes to a bound, as a share of its range: the barrier is infinite on the bound."""


class Bounds:
    """The bounds of some parameters. Those with infinite bounds pass through every method unchanged."""

    def __init__(self, lower: Floats, upper: Floats) -> None:
        if (np.isfinite(lower) != np.isfinite(upper)).any():
            raise ValueError("a parameter must have two bounds or none")
        self.lower, self.upper = lower, upper
        self.bounded: Flags = np.isfinite(lower)
        self.range = np.where(self.bounded, upper - lower, 2.0)
        self.middle = np.where(self.bounded, lower, -1.0) + self.range / 2
        self.barrier_weight = np.where(self.bounded, BARRIER / self.range, 0.0)
        self._margin = NEAREST * np.maximum(self.range, np.abs(self.middle))
        self._lowest, self._highest, self._half_range = lower + self._margin, upper - self._margin, self.range / 2
        self._all_bounded = bool(self.bounded.all())

    def room(self, x: Floats) -> tuple[Floats, Floats]:
        """Each parameter's distance to its lower and to its upper bound, which is never quite zero."""
        return np.maximum(x - self.lower, self._margin), np.maximum(self.upper - x, self._margin)

    def within(self, x: Floats, share: float) -> Flags:
        """Which parameters are nearer to a bound than this share of their range."""
        return np.asarray(np.minimum(*self.room(x)) < share * self.range)

    def inward(self, x: Floats) -> Floats:
        """The direction, +1 or -1, that leads each parameter away from its nearer bound."""
        return np.where(x <= self.middle, 1.0, -1.0)

    def inside(self, x: Floats) -> Floats:
        return np.minimum(np.maximum(x, self._lowest), self._highest)  # several times quicker than np.clip

    def admit(self, x: Floats) -> Floats:
        """Move starting values that lie beyond a bound to just within it, as far as ADMB does."""
        inset = np.minimum(0.001, 0.01 * self.range)
        return np.where(x < self.lower, self.lower + inset, np.where(x > self.upper, self.upper - inset, x))

    def to_natural(self, u: Floats) -> tuple[Floats, Floats]:
        """The natural values x, and their derivatives dx/du, for any real u."""
        angle = QUARTER_TURN * u
        x = self._if_bounded(self.inside(self.middle + self._half_range * np.sin(angle)), u)
        return x, self._if_bounded(self._half_range * QUARTER_TURN * np.cos(angle), 1.0)

    def _if_bounded(self, values: Floats, otherwise: Floats | float) -> Floats:
        return values if self._all_bounded else np.where(self.bounded, values, otherwise)

    def to_admb(self, x: Floats) -> Floats:
        """The values u on ADMB's scale, which lie between -1 and 1 for a bounded parameter."""
        sine = np.clip(2 * (x - self.middle) / self.range, -1.0, 1.0)
        return np.where(self.bounded, np.arcsin(sine) / QUARTER_TURN, x)

    def scale(self, x: Floats) -> Floats:
        """The derivative dx/du of each natural value with respect to its value on ADMB's scale."""
        below, above = self.room(x)
        return np.where(self.bounded, QUARTER_TURN * np.sqrt(below * above), 1.0)

    def hessian_on_admb_scale(self, x: Floats, gradient: Floats, hessian: Floats) -> Floats:
        """The Hessian of the objective plus the barrier with respect to u, by the chain rule.

        `gradient` and `hessian` are those of the objective alone, with respect to x.
        """
        scale = self.scale(x)
        gradient, hessian = gradient + self.barrier_gradient(x), hessian + np.diag(self.barrier_curvature(x))
        bend = np.where(self.bounded, QUARTER_TURN**2 * (self.middle - x), 0.0)
        return hessian * np.outer(scale, scale) + np.diag(gradient * bend)

    def barrier(self, x: Floats) -> float:
        below, above = self.room(x)
        closeness = self._if_bounded(below * above / self._half_range**2, 1.0)
        return -float(self.barrier_weight @ np.log(closeness))

    def barrier_gradient(self, x: Floats) -> Floats:
        below, above = self.room(x)
        return self.barrier_weight * (1 / above - 1 / below)

    def barrier_curvature(self, x: Floats) -> Floats:
        below, above = self.room(x)
        return self.barrier_weight * (above**-2.0 + below**-2.0)

    def resting_distance(self, x: Floats, gradient: Floats, curvature: Floats) -> Floats:
        """How far from its nearer bound each parameter would come to rest if it moved alone; 1 if it has none.

        That is the positive root d of  slope + curvature * (d - present distance) - barrier weight / d = 0.
        """
        with np.errstate(divide="ignore", invalid="ignore"):
            push = gradient * self.inward(x) - curvature * np.minimum(*self.room(x))
            root = np.sqrt(push**2 + 4 * curvature * self.barrier_weight)
            distance = np.where(push > 0, 2 * self.barrier_weight / (push + root), (root - push) / (2 * curvature))
        return np.where(self.bounded, np.fmin(distance, self.range / 2), 1.0)

    def pressed(self, x: Floats, gradient: Floats) -> Flags:
        """Which parameters are on a bound that the objective's gradient pushes them against."""
        return np.asarray(self.within(x, 1e-6) & (gradient * self.inward(x) > 0))

    def admb_gradient(self, x: Floats, gradient: Floats) -> Floats:
        """The gradient of the objective and the barrier with respect to u; zero for a parameter pressed on a bound."""
        return np.where(self.pressed(x, gradient), 0.0, (gradient + self.barrier_gradient(x)) * self.scale(x))
