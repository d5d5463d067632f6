"""Projected Newton steps, which take a point near a minimum to one whose gradient is as small as rounding allows."""

from contextlib import suppress

import numpy as np

from gmacspy.arrays import Floats
from gmacspy.estimation.bounds import Bounds
from gmacspy.estimation.problem import LimitReached, Point, Problem
from gmacspy.estimation.search import Descent

MAX_HESSIANS = 20
PATIENCE = 5
"""Steps within which the gradient must halve."""
DAMPING = 1.0
PRECISION = 1e-8
ROUNDING = 1e-13
"""Relative changes in the objective below this say nothing."""


def largest_gradient(bounds: Bounds, point: Point) -> float:
    return float(np.abs(bounds.admb_gradient(point.x, point.gradient)).max(initial=0.0))


def polish(problem: Problem, point: Point, tolerance: float, extra_steps: int) -> Point:
    """Minimise the objective together with ADMB's barrier."""
    goal = 0.0 if extra_steps else tolerance
    for _ in range(MAX_HESSIANS):
        if largest_gradient(problem.bounds, point) < goal or problem.is_at_limit:
            break
        start, hessian = point, problem.hessian(point)
        point = _steps(problem, point, hessian, tolerance, extra_steps)
        if largest_gradient(problem.bounds, point) < tolerance:
            break
        # Straight steps make no headway along a curved valley or across a plateau, which L-BFGS-B can follow.
        descent = Descent(problem, point, hessian, DAMPING, PRECISION)
        descent.run()
        if descent.best.value < point.value - 10 * PRECISION:
            point = descent.best
        elif point is start:
            break
    return point


def _steps(problem: Problem, point: Point, hessian: Floats, tolerance: float, extra_steps: int) -> Point:
    """Newton steps from one Hessian, for as long as the gradient falls briskly."""
    steepness = [largest_gradient(problem.bounds, point)]
    with suppress(LimitReached):
        while len(steepness) <= PATIENCE or min(steepness[-PATIENCE:]) < min(steepness[:-PATIENCE]) / 2:
            extra_steps -= steepness[-1] < tolerance
            better = _step(problem, point, hessian) if extra_steps >= 0 else None
            if better is None:
                break
            hessian = _updated(hessian, better.x - point.x, better.gradient - point.gradient)
            point = better
            steepness.append(largest_gradient(problem.bounds, point))
    return point


def _updated(hessian: Floats, step: Floats, change: Floats) -> Floats:
    """The BFGS update, which makes the Hessian agree with the change in gradient over the last step."""
    expected = hessian @ step
    if step @ change <= 0 or step @ expected <= 0:
        return hessian
    return hessian + np.outer(change, change / (step @ change)) - np.outer(expected, expected / (step @ expected))


def _step(problem: Problem, point: Point, hessian: Floats) -> Point | None:
    """The next point, or None if there is no better one along the Newton direction."""
    bounds = problem.bounds
    resting = _resting_distance(bounds, point, np.abs(hessian.diagonal()))
    below, above = bounds.room(point.x)
    near, far = np.minimum(below, above), np.maximum(below, above)
    # The barrier's secant curvature from here to the resting place: the tangent's would overshoot or crawl.
    curvature = bounds.barrier_weight * (1 / (near * resting) + 1 / far**2)
    direction = -_solve(hessian + np.diag(curvature), point.gradient + bounds.barrier_gradient(point.x))
    gap = np.where(bounds.bounded, 0.01 * np.minimum(near, resting), 0.0)
    height, noise = point.value + bounds.barrier(point.x), ROUNDING * max(abs(point.value), 1e3)
    for length in 0.25 ** np.arange(6):
        trial = problem.at(bounds.inside(np.clip(point.x + length * direction, bounds.lower + gap, bounds.upper - gap)))
        rise = trial.value + bounds.barrier(trial.x) - height
        if not trial.is_finite or rise > noise:
            continue
        return trial if rise < -noise or largest_gradient(bounds, trial) < largest_gradient(bounds, point) else None
    return None


def _resting_distance(bounds: Bounds, point: Point, curvature: Floats) -> Floats:
    """How far from its nearer bound each parameter would come to rest if it moved alone.

    That is the positive root d of  slope + curvature * (d - near) - weight / d = 0.
    """
    near = np.minimum(*bounds.room(point.x))
    with np.errstate(divide="ignore", invalid="ignore"):
        push = point.gradient * bounds.inward(point.x) - curvature * near
        root = np.sqrt(push**2 + 4 * curvature * bounds.barrier_weight)
        distance = np.where(push > 0, 2 * bounds.barrier_weight / (push + root), (root - push) / (2 * curvature))
    return np.where(bounds.bounded, np.fmin(distance, bounds.range / 2), 1.0)


def _solve(hessian: Floats, gradient: Floats) -> Floats:
    """H^-1 g, with the least damping that makes H positive definite."""
    from scipy.linalg import cho_factor, cho_solve

    diagonal = np.abs(hessian.diagonal())
    scale = 1 / np.sqrt(np.where(diagonal > 0, diagonal, 1.0))
    scaled, damping = hessian * np.outer(scale, scale), 0.0
    while True:
        try:
            factor = cho_factor(scaled + damping * np.eye(len(scale)), check_finite=False)
        except np.linalg.LinAlgError:
            damping = max(30 * damping, 1e-9)
        else:
            return scale * cho_solve(factor, scale * gradient, check_finite=False)
