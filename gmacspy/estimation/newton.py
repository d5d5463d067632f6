"""Projected Newton steps, which take a point near a minimum to one whose gradient is as small as rounding allows."""

from contextlib import suppress

import numpy as np

from gmacspy.arrays import Floats
from gmacspy.estimation.bounds import Bounds
from gmacspy.estimation.cholesky import cholesky, inverse_of_lower
from gmacspy.estimation.problem import LimitReached, Point, Problem
from gmacspy.estimation.valley import Valley

MAX_HESSIANS = 30
PATIENCE = 5
"""A Hessian is given up once this many steps from it have failed to halve the largest gradient."""
DAMPINGS = (1.0, 300.0)
"""Levenberg-Marquardt dampings, on ADMB's scale, that are tried when plain Newton steps fail.

A damped step hardly moves along a level valley, and so removes the gradient across it without wandering.
"""
SINGLE_STEPS = 6
"""The most steps that are taken in one parameter at a time."""
LEVEL = 1e-7
"""Of two points whose objectives are this close, the one with the smaller gradient counts as the better."""
TOO_SHORT = 1e-13
"""A step that changes the objective by less than this changes the gradient mostly by rounding."""
ROUNDING = 1e-12
"""A relative rise in the objective that is smaller than this is taken for rounding error."""


def largest_gradient(bounds: Bounds, point: Point) -> float:
    return float(np.abs(bounds.admb_gradient(point.x, point.gradient)).max(initial=0.0))


def polish(problem: Problem, point: Point, tolerance: float, extra_steps: int) -> Point:
    """Minimise the objective plus ADMB's barrier, until the largest gradient is under `tolerance`.

    Each attempt takes a new Hessian; a well-determined model needs only one. `extra_steps` more steps are taken once
    the tolerance is met.
    """
    bounds, valley, best = problem.bounds, Valley(problem), point
    for attempt in range(MAX_HESSIANS):
        if problem.is_at_limit or (largest_gradient(bounds, best) < tolerance and (attempt or not extra_steps)):
            break
        start = point
        hessian = problem.hessian(point) if attempt else problem.rough_hessian(point)
        point = _steps(problem, point, hessian, 0.0, tolerance, extra_steps)
        if largest_gradient(bounds, point) >= tolerance:
            point = valley.follow(point, hessian)
            for damping in DAMPINGS:
                point = _steps(problem, point, hessian, damping, tolerance, 0)
        best = _better(problem, best, point)
        if attempt and point is start:
            break
    return best


def settled(problem: Problem, point: Point, hessian: Floats, tolerance: float) -> Point:
    """Newton steps from a Hessian that is at hand. They may end with the largest gradient still above `tolerance`."""
    return _steps(problem, point, hessian, 0.0, tolerance, 0)


def _better(problem: Problem, one: Point, other: Point) -> Point:
    """The lower of two points; or, if they are all but level, the one with the smaller gradient."""
    if abs(problem.height(one) - problem.height(other)) > LEVEL:
        return min(one, other, key=problem.height)
    return min(one, other, key=lambda point: largest_gradient(problem.bounds, point))


def _steps(problem: Problem, point: Point, hessian: Floats, damping: float, tolerance: float, extra: int) -> Point:
    """Take Newton steps from one Hessian, with BFGS updates, for as long as the gradient falls briskly."""
    hessian = hessian + np.diag(damping / problem.bounds.scale(point.x) ** 2)
    best, steepness = point, [largest_gradient(problem.bounds, point)]
    with suppress(LimitReached):
        while len(steepness) <= PATIENCE or min(steepness[-PATIENCE:]) < min(steepness[:-PATIENCE]) / 2:
            extra -= steepness[-1] < tolerance
            following = _step(problem, point, hessian) if extra >= 0 else None
            if following is None:
                break
            hessian = _updated(hessian, following.x - point.x, following.gradient - point.gradient)
            point, best = following, _better(problem, best, following)
            steepness.append(largest_gradient(problem.bounds, point))
    return _coordinate_steps(problem, best, hessian, tolerance)


def _coordinate_steps(problem: Problem, point: Point, hessian: Floats, tolerance: float) -> Point:
    """Take Newton steps in the parameter with the largest gradient alone (coordinate descent).

    The midpoint of a knife-edged curve must be right to its last bit, which a step in all parameters cannot achieve.
    """
    bounds, best = problem.bounds, point
    with suppress(LimitReached):
        for _ in range(SINGLE_STEPS):
            steepness = np.abs(bounds.admb_gradient(point.x, point.gradient))
            steepest, x = steepness.argmax(), point.x.copy()
            if steepness[steepest] < tolerance or hessian[steepest, steepest] <= 0:
                break
            x[steepest] -= (point.gradient + bounds.barrier_gradient(x))[steepest] / hessian[steepest, steepest]
            point = problem.at(bounds.inside(x))
            if not point.is_finite:
                break
            best = _better(problem, best, point)
    return best


def _updated(hessian: Floats, step: Floats, change: Floats) -> Floats:
    """The BFGS update, which makes the Hessian agree with the change in gradient over the last step."""
    expected = hessian @ step
    if step @ change <= TOO_SHORT or step @ expected <= 0:
        return hessian
    return hessian + np.outer(change, change / (step @ change)) - np.outer(expected, expected / (step @ expected))


def _step(problem: Problem, point: Point, hessian: Floats) -> Point | None:
    """One Newton step, kept within the bounds and shortened until it does not lead uphill; None if it always does."""
    bounds = problem.bounds
    resting = bounds.resting_distance(point.x, point.gradient, np.abs(hessian.diagonal()))
    below, above = bounds.room(point.x)
    near, far = np.minimum(below, above), np.maximum(below, above)
    # The barrier's curvature changes quickly near a bound, so its average from here to where the parameter will rest
    # is used. With the curvature at this point alone, the step would overshoot or crawl.
    curvature = bounds.barrier_weight * (1 / (near * resting) + 1 / far**2)
    direction = -_solve(hessian + np.diag(curvature), point.gradient + bounds.barrier_gradient(point.x))
    gap = np.where(bounds.bounded, 0.01 * np.minimum(near, resting), 0.0)
    ceiling = problem.height(point) + ROUNDING * max(abs(point.value), 1e3)
    for length in 0.25 ** np.arange(6):
        trial = problem.at(bounds.inside(np.clip(point.x + length * direction, bounds.lower + gap, bounds.upper - gap)))
        if trial.is_finite and problem.height(trial) <= ceiling:
            return trial
    return None


def _solve(hessian: Floats, gradient: Floats) -> Floats:
    """Solve H d = g, with the least damping that makes H positive definite. The answer is zero if none does."""
    diagonal = np.abs(hessian.diagonal())
    scale = 1 / np.sqrt(np.where(diagonal > 0, diagonal, 1.0))
    scaled = hessian * np.outer(scale, scale)
    for damping in (0.0, *(1e-9 * 30.0 ** np.arange(12))):
        if (factor := cholesky(scaled + damping * np.eye(len(scale)))) is not None:
            inverse = inverse_of_lower(factor)
            return scale * (inverse @ (scale * gradient) @ inverse)
    return np.zeros(len(scale))
