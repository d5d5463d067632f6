"""Improving on one minimum with pieces of others, as crossover does in a genetic algorithm.

An objective with many minima often has them for several independent reasons: each of a few groups of parameters has two
or three places that fit about as well. Random starts seldom get every group right at once, but each group is right in
some of them. So each group in which another minimum differs is tried in this one, and kept if the objective falls.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress

import numpy as np

from gmacspy.arrays import Flags, Floats
from gmacspy.estimation.options import GradientMethod
from gmacspy.estimation.problem import LimitReached, Point, Problem
from gmacspy.estimation.profiles import Profiler
from gmacspy.estimation.results import Fit
from gmacspy.estimation.workers import workers
from gmacspy.parameters import Objective

EVALUATIONS_PER_PARAMETER = 15
"""The budget for one pass through the other minima, which is about the cost of three fits."""
LEAST_EVALUATIONS = 1000
LEAST_DIFFERENCE = 0.3
"""A group forms around a parameter that differs by more than this, and by more than its standard deviation."""
LEAST_CORRELATION = 0.2
"""It takes in the other parameters that differ, if they are correlated with that one by more than this."""
PROMISING = 5.0
"""A trial is given up if it is still this far above the best point once the other parameters have adjusted."""
WORTHWHILE = 0.01
"""The least fall in the objective for which a trial is kept."""


def recombined(objective: Objective, fit: Fit, others: Sequence[Floats]) -> Floats | None:
    """A whole parameter vector below the converged `fit`, made with groups from `others`; None if none is lower."""
    if fit.latest_hessian is None:
        return None
    problem = Problem(objective, fit.phase, fit.values, GradientMethod.ADJOINT)
    problem.limit = max(EVALUATIONS_PER_PARAMETER * len(problem.positions), LEAST_EVALUATIONS)
    best = home = problem.at(fit.values[problem.positions])
    profiler, tried = Profiler(problem, home, fit.latest_hessian), set()
    with workers(1), np.errstate(all="ignore"), suppress(LimitReached):
        for other in (values[problem.positions] for values in others):
            for leader, group in _groups(profiler, other - best.x):
                # Many minima have a group in the same place, and it is worth trying only once.
                move = leader, round((other - home.x)[leader] / max(2 * profiler.deviations[leader], LEAST_DIFFERENCE))
                if move not in tried:
                    tried.add(move)
                    best = _lower(profiler, best, np.where(group, other, best.x), leader)
    return None if best is home else problem.whole(best.x)


def _groups(profiler: Profiler, difference: Floats) -> Iterator[tuple[int, Flags]]:
    """Split the parameters that differ into groups, each with its leader: the one that differs most."""
    remaining = np.abs(difference) > profiler.deviations
    for leader in np.argsort(-np.abs(difference), kind="stable").tolist():
        if remaining[leader] and abs(difference[leader]) > LEAST_DIFFERENCE:
            correlations = profiler.direction(leader) / profiler.deviations
            group = remaining & (np.abs(correlations) > LEAST_CORRELATION)
            remaining &= ~group
            yield leader, group


def _lower(profiler: Profiler, best: Point, x: Floats, leader: int) -> Point:
    """The minimum that a search from `x` reaches, if it is below `best`; otherwise `best`."""
    trial = profiler.problem.at(x)
    if not trial.is_finite:
        return best
    trial = profiler.adjusted(trial, leader)
    if trial.value - profiler.newton_gain(trial) > best.value + PROMISING:
        return best
    trial = profiler.released(trial)
    return trial if trial.value < best.value - WORTHWHILE else best
