"""The search for a minimum, by preconditioned L-BFGS-B.

The search goes in rounds. Each takes a Hessian, changes to coordinates in which that Hessian is the identity, and runs
L-BFGS-B in them. Such coordinates mix the parameters, so the bounds cannot be given to L-BFGS-B as a box. ADMB's sine
transform removes them instead.
"""

from contextlib import suppress

import numpy as np

from gmacspy.arrays import Flags, Floats
from gmacspy.estimation import lbfgsb
from gmacspy.estimation.cholesky import cholesky, inverse_of_lower
from gmacspy.estimation.problem import LimitReached, Point, Problem

MAX_ROUNDS = 100
DAMPING = 100.0
"""Levenberg-Marquardt damping: curvature that is added to the Hessian, on ADMB's scale.

Without it the first steps would fling weakly determined parameters to where the objective is flat.
"""
LIFT = 1e-3
"""The furthest that a parameter is lifted off a bound, as a share of its range."""
STILL_GOOD = 0.3
"""A Hessian is kept for the next phase if its round took fewer evaluations than this per parameter."""


class Search:
    """Goes downhill, phase after phase. A Hessian that served one phase well is extended for the next."""

    def __init__(self) -> None:
        self._kept: tuple[Flags, Floats] | None = None
        """Which of the table's parameters the kept Hessian is for, and the Hessian itself."""

    def run(self, problem: Problem, point: Point, precision: float) -> Point:
        """Search from `point` until the objective seems to be within `precision` of a minimum."""
        for _ in range(MAX_ROUNDS):
            is_fresh, before = self._kept is None, problem.evaluations
            hessian = problem.rough_hessian(point, self._kept)
            point = _released(problem, point, hessian)
            descent = Descent(problem, point, basis_at(problem, point, hessian, DAMPING), precision).run()
            was_quick = descent.arrived and problem.evaluations - before < STILL_GOOD * len(point.x)
            self._kept = (problem.estimated, hessian) if was_quick else None
            has_stalled = is_fresh and point.value - descent.best.value < precision
            point = descent.best
            if descent.arrived or has_stalled or problem.is_at_limit:
                break
        return point


def guided_descent(problem: Problem, point: Point, hessian: Floats, precision: float) -> "Descent":
    """One round with a Hessian that was taken at a minimum, which costs no evaluations.

    The gradient's part in the change of scale is left out: far from a minimum it would outweigh that Hessian.
    """
    point = _released(problem, point, hessian)
    scale = problem.bounds.scale(point.x)
    return Descent(problem, point, preconditioner(hessian * np.outer(scale, scale), DAMPING), precision).run()


def preconditioner(hessian: Floats, damping: float) -> Floats:
    """A matrix P whose columns are directions in which the objective has a curvature of 1.

    That is, P' |H| P is the identity, where |H| has the absolute values of H's eigenvalues, plus the damping. Near a
    minimum no eigenvalue is far below zero, and Cholesky's factor then gives P in a third of the time.
    """
    scale = 1 / np.sqrt(np.abs(hessian.diagonal()) + damping)
    balanced, added = hessian * np.outer(scale, scale), np.diag(damping * scale**2)
    if cholesky(balanced + added / 2) is not None and (factor := cholesky(balanced + added)) is not None:
        return scale[:, None] * inverse_of_lower(factor).T
    eigenvalues, vectors = np.linalg.eigh(balanced)
    directions = scale[:, None] * vectors
    return directions / np.sqrt(np.abs(eigenvalues) + damping * (directions**2).sum(axis=0))


def basis_at(problem: Problem, point: Point, hessian: Floats, damping: float) -> Floats:
    """The preconditioner on ADMB's scale, from a Hessian on the natural one."""
    return preconditioner(problem.bounds.hessian_on_admb_scale(point.x, point.gradient, hessian), damping)


def _released(problem: Problem, point: Point, hessian: Floats) -> Point:
    """Lift parameters off a bound that no longer holds them. On ADMB's scale they would feel almost no pull."""
    bounds = problem.bounds
    wanted = np.minimum(
        bounds.resting_distance(point.x, point.gradient, np.abs(hessian.diagonal())), LIFT * bounds.range
    )
    present = np.minimum(*bounds.room(point.x))
    is_stuck = wanted > 10 * present
    if not is_stuck.any() or problem.is_at_limit:
        return point
    lifted = problem.at(np.where(is_stuck, point.x + bounds.inward(point.x) * wanted, point.x))
    return lifted if lifted.is_finite and problem.height(lifted) < problem.height(point) else point


class Descent:
    """One run of L-BFGS-B along the columns of `basis`.

    It ends when it has `arrived`, meaning that a Newton step would gain less than `precision`, or else when it has
    cost as much as a new Hessian would.
    """

    def __init__(self, problem: Problem, start: Point, basis: Floats, precision: float) -> None:
        self._problem, self._basis, self._precision = problem, basis, precision
        self._origin = problem.bounds.to_admb(start.x)
        self._ceiling = start.value + abs(start.value) + 1.0
        self.best, self.height, self.arrived = start, np.inf, False
        self._at_start = self._seen(start, problem.bounds.scale(start.x))

    def run(self, evaluations: int | None = None) -> "Descent":
        size = len(self._origin)
        if not self.arrived:
            with suppress(LimitReached, StopIteration):
                lbfgsb.minimise(self._evaluate, np.zeros(size), evaluations or max(size, 50))
        return self

    def _evaluate(self, z: Floats) -> tuple[float, Floats]:
        if not z.any():
            return self._at_start
        x, scale = self._problem.bounds.to_natural(self._origin + self._basis @ z)
        found = self._seen(self._problem.at(x), scale)
        if self.arrived:
            raise StopIteration
        return found

    def _seen(self, point: Point, scale: Floats) -> tuple[float, Floats]:
        """The height of a point and its gradient along the basis. The point is kept if it is the lowest so far."""
        if not point.is_finite:
            return self._ceiling, np.zeros(len(scale))  # a high plateau sends the line search back; NaN would end it
        height = self._problem.height(point)
        gradient = ((point.gradient + self._problem.bounds.barrier_gradient(point.x)) * scale) @ self._basis
        if height <= self.height:
            self.best, self.height = point, height
            self.arrived = float(gradient @ gradient) / 2 < self._precision
        return height, gradient
