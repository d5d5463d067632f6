"""A predictor-corrector method for a narrow, curved and almost level valley, such as confounded parameters make.

A straight step soon leaves a curved valley, so Newton's method and line searches can take only tiny steps along it.
The predictor is a long Newton step along the valley, which is taken even though the objective rises. The corrector then
minimises across the valley, and only its result is compared with the point from which the predictor set out.

Both use the same Hessian, and differ in the damping that is added to it.
"""

from contextlib import suppress

import numpy as np

from gmacspy.arrays import Floats
from gmacspy.estimation.problem import LimitReached, Point, Problem
from gmacspy.estimation.search import Descent, basis_at

CORRECTOR_DAMPING = 1.0
"""On ADMB's scale this is far more than the curvature along the valley, so the corrector moves only across it."""
PREDICTOR_DAMPING = 1e-6
"""This is small enough to let the predictor move along the valley."""
PRECISION = 1e-11
"""How near the bottom of the valley the corrector comes, in units of the objective."""
ATTEMPTS = 4
"""How often the predictor is tried, each time with a shorter step."""


class Valley:
    """Follows a valley one step at a time, and remembers how long a step has worked."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._stride = 0.02
        """The furthest that a parameter moves in a step, on ADMB's scale. It grows with success."""

    def follow(self, point: Point, hessian: Floats) -> Point:
        """Take one step. The result is a lower point, or `point` itself if none is found."""
        problem, bounds = self._problem, self._problem.bounds
        across = basis_at(problem, point, hessian, CORRECTOR_DAMPING)
        floor = Descent(problem, point, across, PRECISION).run()
        if not floor.arrived:
            return floor.best
        basis = basis_at(problem, point, hessian, PREDICTOR_DAMPING)
        direction = -basis @ (bounds.admb_gradient(floor.best.x, floor.best.gradient) @ basis)
        reach = float(np.abs(direction).max())
        with suppress(LimitReached):
            for _ in range(ATTEMPTS):
                share = min(1.0, self._stride / reach) if reach else 0.0
                ahead = problem.at(bounds.to_natural(bounds.to_admb(floor.best.x) + share * direction)[0])
                if (
                    ahead.is_finite
                    and (landing := Descent(problem, ahead, across, PRECISION).run()).height < floor.height
                ):
                    self._stride = min(2 * self._stride, 0.5)
                    return landing.best
                self._stride = share * reach / 4
        return floor.best
