"""A transport map: a change of variables under which the posterior is close to a standard normal.

A weakly determined parameter often has a skewed posterior, and bends the others around it: as the middle of a bycatch
selectivity moves past the largest crab, fishing mortality must rise steeply to give the same catch. No linear change of
variables straightens such a valley. So a few parameters, the leaders, each get a curved scale, and the other parameters
follow curves of them. From the sampler's position z to the coordinates y of `Posterior`:

    u = centre + root @ z
    y[leader] = its scale, a rising curve of u[leader]
    y[follower] = u[follower] + the sum of the bends, each a curve of one u[leader] times a direction

The Jacobian from u to y is triangular, so its determinant is the product of the scales' slopes. The density of z
carries that determinant. Any map of this form therefore leaves the posterior as it is; a poor one only slows sampling.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from gmacspy.arrays import Floats, Ints
from gmacspy.estimation.posterior import Posterior

KNOTS = np.linspace(-3.0, 3.0, 9)
"""Where a curve may turn. A leader's u is close to a standard normal, and beyond the knots a curve runs straight."""
SOFTNESS = 0.55
"""The width of each turn."""
TERMS = 2 + len(KNOTS)
"""A curve of u is a weighted sum of 1, u, and for each knot the multiquadric sqrt((u - knot)^2 + SOFTNESS^2)."""
_GRID = np.concatenate([[-1e4], np.linspace(-8.0, 8.0, 641), [1e4]])


def terms(u: Floats) -> Floats:
    """The terms of a curve at each of `u`, and their first and second derivatives: (derivative, term, len(u))."""
    found = np.zeros((3, TERMS, len(u)))
    apart = u - KNOTS[:, None]
    found[0, 0], found[0, 1], found[1, 1] = 1.0, u, 1.0
    multiquadric = np.sqrt(apart * apart + SOFTNESS**2, out=found[0, 2:])
    np.divide(apart, multiquadric, out=found[1, 2:])
    np.divide(SOFTNESS**2, multiquadric * multiquadric * multiquadric, out=found[2, 2:])
    return found


def invert(scale: Floats, y: Floats) -> Floats:
    """The values of u at which a rising curve reaches `y`. They are interpolated, which is good enough for warm-up."""
    return np.interp(y, scale @ terms(_GRID)[0], _GRID)


class Curves(NamedTuple):
    """The part of the map that is not linear."""

    leaders: Ints
    """Their places in y, the most bent first."""
    scales: Floats
    """(leader, term): the weights of each leader's own curve."""
    owners: Ints
    """(bend): which of the leaders each bend is a curve of."""
    shapes: Floats
    """(bend, term): the weights of that curve."""
    directions: Floats
    """(bend, parameter): how far each follower moves with it. The leaders' columns are zero."""

    @classmethod
    def none(cls, size: int) -> "Curves":
        nobody, no_curves = np.zeros(0, dtype=np.int64), np.zeros((0, TERMS))
        return cls(nobody, no_curves, nobody, no_curves, np.zeros((0, size)))

    def straighten(self, y: Floats, gradient: Floats) -> tuple[Floats, Floats]:
        """Take points and the objective's gradients at them from y to u. Each array is (point, parameter)."""
        u_of_leaders, gradient_of_leaders = np.empty((2, len(self.leaders), len(y)))
        bends, pulls = np.empty((len(self.owners), len(y))), self.directions @ gradient.T
        for number, (leader, scale) in enumerate(zip(self.leaders, self.scales, strict=True)):
            u_of_leaders[number] = invert(scale, y[:, leader])
            at_points, own = terms(u_of_leaders[number]), self.owners == number
            _, slope, turn = scale @ at_points
            bends[own], bend_slopes, _ = self.shapes[own] @ at_points
            gradient_of_leaders[number] = gradient[:, leader] * slope + (pulls[own] * bend_slopes).sum(0) - turn / slope
        u, gradient = y - bends.T @ self.directions, gradient.copy()
        u[:, self.leaders], gradient[:, self.leaders] = u_of_leaders.T, gradient_of_leaders.T
        return u, gradient


class Place(NamedTuple):
    """A position of the sampler, with the negative log density of z and its gradient, and the same place in y."""

    z: Floats
    height: float
    gradient: Floats
    y: Floats
    y_gradient: Floats


@dataclass(frozen=True, eq=False)
class Transport:
    centre: Floats
    root: Floats
    curves: Curves

    @cached_property
    def _matrices(self) -> tuple[np.ndarray, np.ndarray]:
        """`root` and the bends' directions in single precision, since reading them is most of the work.

        The rounding moves y by about a millionth of a standard deviation. The model is evaluated in double precision.
        """
        return self.root.astype(np.float32), self.curves.directions.astype(np.float32)

    @cached_property
    def _all_curves(self) -> tuple[Ints, Floats]:
        """The scales and then the bends: the leader that each is a curve of, and their weights by (term, curve)."""
        curves = self.curves
        owners = np.concatenate([np.arange(len(curves.leaders)), curves.owners])
        return owners, np.concatenate([curves.scales, curves.shapes]).T.copy()

    def place(self, posterior: Posterior, z: Floats) -> Place:
        """Take z to y by the equations above, and bring the gradient back through the same steps."""
        (root, directions), (owners, weights) = self._matrices, self._all_curves
        leaders, count = self.curves.leaders, len(self.curves.leaders)
        u = self.centre + root @ z.astype(np.float32)
        values, slopes, turns = np.einsum("dtc,tc->dc", terms(u[leaders]).take(owners, axis=2), weights)
        y = u + values[count:].astype(np.float32) @ directions
        y[leaders] = values[:count]

        height, y_gradient = posterior.value_and_gradient(y)

        # The gradient with respect to u. A leader feels the pull on each of its curves, and that of the determinant.
        gradient = y_gradient.astype(np.float32)
        pulls = np.concatenate([y_gradient[leaders], directions @ gradient])
        gradient[leaders] = np.bincount(owners, pulls * slopes) - turns[:count] / slopes[:count]
        return Place(z, height - np.log(slopes[:count]).sum(), (gradient @ root).astype(float), y, y_gradient)

    def position(self, y: Floats) -> Floats:
        """The position z that the map takes to `y`, or very near it."""
        [u], _ = self.curves.straighten(y[None], np.zeros((1, len(y))))
        return np.linalg.solve(self.root, u - self.centre)
