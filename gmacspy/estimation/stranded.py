"""Freeing parameters that have run to a bound early in a fit, and would stay there for no good reason.

A deviation can run to its bound in an early phase to make up for parameters that are not yet estimated. The later
phases would then build on it, so it is put back among its fellows.

A parameter that is estimated as a logarithm, such as a selectivity or an initial abundance, stops having any effect
once it is very negative. If the first steps of a phase carry it there, no gradient brings it back, however much better
the fit would be with it in the middle of its range. Its profile across the range shows that, and costs little.
"""

import numpy as np

from gmacspy.arrays import Floats
from gmacspy.estimation.problem import Point, Problem
from gmacspy.estimation.profiles import Profiler

NEAR_BOUND = 0.02
"""A parameter is looked at if it is within this share of its range from a bound."""
STEPS = 12
"""Its profile crosses the range in this many steps."""
FLAT = 2.0
"""If the first step raises the objective by more than this, the data hold the parameter on its bound."""
GREATEST_RISE = 30.0
"""The profile is given up once it has risen by this much."""
WORTHWHILE = 0.1
"""The least fall in the objective for which the fit is moved."""


def with_deviations_reset(problem: Problem, point: Point) -> Floats:
    """The whole parameter vector at `point`, but with each deviation that is near a bound put back among its fellows.

    That is at its starting value, unless they have all moved off together. They can while their mean is not penalised.
    """
    table, values = problem.objective.parameters, problem.whole(point.x)
    has_strayed = np.zeros(len(table), dtype=bool)
    has_strayed[problem.positions[problem.bounds.within(point.x, NEAR_BOUND)]] = True
    for span in (block.span for block in table.blocks if block.holds_deviations and has_strayed[block.span].any()):
        moves = (values - table.start)[span]
        others, is_one_way = moves[~has_strayed[span]], (moves > 0).all() or (moves < 0).all()
        together = float(np.median(others)) if is_one_way and len(others) else 0.0
        values[span] = np.where(has_strayed[span], table.start[span] + together, values[span])
    return values


def freed(problem: Problem, point: Point, hessian: Floats) -> Point | None:
    """A point below the minimum `point`, at which a parameter has left its bound; None if none is found."""
    bounds, profiler = problem.bounds, Profiler(problem, point, hessian)
    steps = bounds.inward(point.x) * bounds.range / STEPS
    for parameter in np.flatnonzero(bounds.within(point.x, NEAR_BOUND)).tolist():
        step = profiler.alone(parameter, steps[parameter])
        if problem.at(point.x + step).value < point.value + FLAT:
            other = profiler.other_minimum(parameter, step, GREATEST_RISE)
            if other and other.value < point.value - WORTHWHILE:
                return other
    return None
