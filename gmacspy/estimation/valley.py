"""Following a narrow, curved and almost level valley, such as confounded parameters make.

A straight step soon climbs the valley's wall, so Newton steps and line searches crawl. Here a long step is taken along
the floor regardless, and is judged only after a descent has brought it down from the wall.
"""

from contextlib import suppress

import numpy as np

from gmacspy.arrays import Floats
from gmacspy.estimation.problem import LimitReached, Point, Problem
from gmacspy.estimation.search import Descent, basis_at

WALL = 1.0
FLOOR = 1e-6
"""On ADMB's scale: the descent moves in directions that curve more than WALL, the stride in all down to FLOOR."""
PRECISION = 1e-11
ATTEMPTS = 4


class Valley:
    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._stride = 0.02
        """The furthest that a parameter moves in a step, on ADMB's scale. It grows with success."""

    def follow(self, point: Point, hessian: Floats) -> Point:
        """A lower point, or `point` itself if none is found."""
        problem, bounds = self._problem, self._problem.bounds
        walls = basis_at(problem, point, hessian, WALL)
        floor = Descent(problem, point, walls, PRECISION).run()
        if not floor.arrived:
            return floor.best
        basis = basis_at(problem, point, hessian, FLOOR)
        direction = -basis @ (bounds.admb_gradient(floor.best.x, floor.best.gradient) @ basis)
        reach = float(np.abs(direction).max())
        with suppress(LimitReached):
            for _ in range(ATTEMPTS):
                share = min(1.0, self._stride / reach) if reach else 0.0
                ahead = problem.at(bounds.to_natural(bounds.to_admb(floor.best.x) + share * direction)[0])
                if (
                    ahead.is_finite
                    and (landing := Descent(problem, ahead, walls, PRECISION).run()).height < floor.height
                ):
                    self._stride = min(2 * self._stride, 0.5)
                    return landing.best
                self._stride = share * reach / 4
        return floor.best
