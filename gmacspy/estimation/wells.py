"""Looking for a second minimum behind a weakly determined parameter.

A deviation that only a loose penalty holds, such as a year's F of a small bycatch fleet, has no other effect until it
is large, and may then fit the data better. ADMB's long early steps often land in such a well. Preconditioned steps go
straight to the bottom of the penalty and never see it, so it is looked for.
"""

from contextlib import suppress

import numpy as np

from gmacspy.arrays import Flags, Floats
from gmacspy.estimation.problem import LimitReached, Point, Problem
from gmacspy.estimation.search import DAMPING, Descent, basis_at

WEAK = 0.5
"""A parameter is weakly determined if its standard deviation, with all others held, is above this."""
PUSH = 4.0
"""In those standard deviations."""
PARABOLA = PUSH**2 / 2
"""What a push adds to an objective that is quadratic."""
EVALUATIONS_PER_PUSH = 15
WORTHWHILE = 0.1


def other_well(problem: Problem, point: Point, hessian: Floats) -> Point | None:
    """A lower point, reached by pushing one of the parameters that enter in this phase; None if there is none."""
    bounds, curvature = problem.bounds, np.abs(hessian.diagonal())
    is_new = problem.objective.parameters.phase[problem.positions] == problem.phase.number
    weak = is_new & (curvature < WEAK**-2) & (curvature > (2 * PUSH / bounds.range) ** 2)
    with suppress(LimitReached):
        pushed = _pushes(problem, point, weak, curvature)
        if not pushed:
            return None
        others = basis_at(problem, point, hessian * np.outer(~weak, ~weak), DAMPING) * ~weak[:, None]
        eased = (Descent(problem, start, others, precision=0.3).run(EVALUATIONS_PER_PUSH).best for start in pushed)
        lowest = min(eased, key=problem.height)
        if lowest.value < point.value + PARABOLA / 2:
            landing = Descent(problem, lowest, basis_at(problem, point, hessian, DAMPING), WORTHWHILE).run().best
            return landing if landing.value < point.value - WORTHWHILE else None
    return None


def _pushes(problem: Problem, point: Point, weak: Flags, curvature: Floats) -> list[Point]:
    """Each weak parameter pushed either way, where the objective then shows itself to be no parabola."""
    pushed = []
    for parameter in np.flatnonzero(weak):
        for push in (PUSH, -PUSH):
            x = point.x.copy()
            x[parameter] += push / np.sqrt(curvature[parameter])
            if problem.bounds.lower[parameter] < x[parameter] < problem.bounds.upper[parameter]:
                pushed.append(problem.at(x))
    return [trial for trial in pushed if trial.is_finite and not 0.5 < (trial.value - point.value) / PARABOLA < 2]
