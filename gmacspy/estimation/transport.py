"""A transport map: a change of variables under which the posterior is close to a standard normal.

A weakly determined parameter often has a skewed posterior, and bends the others around it: the fewer crab one year
class has, the more its neighbours must have. No linear change of variables straightens such a valley. So some
parameters, the leaders, each get a curved scale, and the others follow curves of them. From the sampler's position z to
the coordinates v of `slides.Slice`:

    u = centre + root @ z
    v[leader] = its scale, a rising curve of u[leader]
    v[follower] = u[follower] + the sum of the bends, each a curve of one u[leader] times a direction

The Jacobian from u to v is triangular, so its determinant is the product of the scales' slopes. The density of z
carries that determinant. Any map of this form therefore leaves the posterior as it is; a poor one only slows sampling.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from gmacspy.arrays import Floats, Ints
from gmacspy.estimation.transport_kernels import KNOTS, SOFTNESS, Map, carry_back, carry_forward

TERMS = 2 + len(KNOTS)
"""A curve of u is a weighted sum of 1, u, and for each knot the multiquadric sqrt((u - knot)^2 + SOFTNESS^2)."""
_GRID = np.concatenate([[-1e4], np.linspace(-8.0, 8.0, 641), [1e4]])


def terms(u: Floats, derivatives: int = 2) -> Floats:
    """The terms of a curve at each of `u`, and that many of their derivatives: (derivative, term, len(u))."""
    found = np.zeros((1 + derivatives, TERMS, len(u)))
    apart = u - KNOTS[:, None]
    found[0, 0], found[0, 1], found[1:2, 1] = 1.0, u, 1.0
    multiquadric = np.sqrt(apart * apart + SOFTNESS**2, out=found[0, 2:])
    if derivatives > 0:
        np.divide(apart, multiquadric, out=found[1, 2:])
    if derivatives > 1:
        np.divide(SOFTNESS**2, multiquadric * multiquadric * multiquadric, out=found[2, 2:])
    return found


_TERMS_ON_GRID = terms(_GRID, derivatives=0)[0]


def invert(scale: Floats, v: Floats) -> Floats:
    """The values of u at which a rising curve reaches `v`. They are interpolated, which is good enough for warm-up."""
    return np.interp(v, scale @ _TERMS_ON_GRID, _GRID)


class Curves(NamedTuple):
    """The part of the map that is not linear."""

    leaders: Ints
    """Their places in v, the most bent first."""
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

    def straighten(self, v: Floats, gradient: Floats) -> tuple[Floats, Floats]:
        """Take points and the objective's gradients at them from v to u. Each array is (point, parameter)."""
        directions = self.directions.astype(v.dtype)
        u_of_leaders, gradient_of_leaders = np.empty((2, len(self.leaders), len(v)))
        bends, pulls = np.empty((len(self.owners), len(v)), v.dtype), directions @ gradient.T
        for number, (leader, scale) in enumerate(zip(self.leaders, self.scales, strict=True)):
            u_of_leaders[number] = invert(scale, v[:, leader])
            at_points, own = terms(u_of_leaders[number]), self.owners == number
            _, slope, turn = scale @ at_points
            bends[own], bend_slopes, _ = self.shapes[own] @ at_points
            gradient_of_leaders[number] = gradient[:, leader] * slope + (pulls[own] * bend_slopes).sum(0) - turn / slope
        u, gradient = v - bends.T @ directions, gradient.copy()
        u[:, self.leaders], gradient[:, self.leaders] = u_of_leaders.T, gradient_of_leaders.T
        return u, gradient


def triangular(root: Floats) -> Floats:
    """The lower triangular root of the same covariance."""
    return np.asarray(np.linalg.qr(root.T, mode="r")).T


class Place(NamedTuple):
    """A position of the sampler, with the negative log density of z and its gradient; and the same three for v."""

    z: Floats
    height: float
    gradient: Floats
    v: Floats
    v_height: float
    v_gradient: Floats


@dataclass(frozen=True, eq=False)
class Transport:
    centre: Floats
    root: Floats
    """Lower triangular, which halves the work of using it."""
    curves: Curves

    @cached_property
    def _map(self) -> Map:
        leaders, scales, owners, shapes, directions = self.curves
        return Map(
            centre=np.array(self.centre, float),
            root=np.ascontiguousarray(self.root, np.float32),
            leaders=leaders,
            weights=np.concatenate([scales, shapes]),
            owners=np.concatenate([np.arange(len(leaders), dtype=np.int64), owners]),
            directions=np.ascontiguousarray(directions, np.float32),
        )

    def place(self, height_and_gradient: Callable[[Floats], tuple[float, Floats]], z: Floats) -> Place:
        """Take z to v by the equations above, and bring the gradient there back through the same steps."""
        mapping, size = self._map, len(z)
        v, gradient, scratch = np.empty(size), np.empty(size), np.empty(size, np.float32)
        slopes = np.empty((2, len(mapping.owners)))
        log_determinant = carry_forward(mapping, z, v, slopes, scratch)
        v_height, v_gradient = height_and_gradient(v)
        carry_back(mapping, v_gradient, slopes, gradient, scratch)
        return Place(z, v_height - log_determinant, gradient, v, v_height, v_gradient)

    def position(self, v: Floats) -> Floats:
        """The position z that the map takes to `v`, or very near it."""
        [u], _ = self.curves.straighten(v[None], np.zeros((1, len(v))))
        return np.linalg.solve(self.root, u - self.centre)
