"""The minimum of an objective while a function of its parameters is held at a value.

This is an augmented Lagrangian method with a linearised constraint. The function has no adjoint, so its gradient costs
an evaluation for each parameter, and is worth keeping. Each round takes that gradient once, and then searches with the
objective's own cheap gradient alone. An error in the kept gradient raises the minimum only in the second order, so two
or three rounds are usually enough.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from gmacspy.arrays import Floats, Numbers
from gmacspy.estimation.bounds import Bounds
from gmacspy.estimation.newton import largest_gradient
from gmacspy.estimation.options import GradientMethod
from gmacspy.estimation.problem import Problem, free_parameters
from gmacspy.estimation.search import Search
from gmacspy.estimation.workers import Spread, workers
from gmacspy.parameters import AdjointObjective, ParameterTable, Phase

Function = Callable[[Floats], float]
Constraint = Callable[[Floats], Function]
"""Given a whole parameter vector, it returns the function, which need be right only near that vector.

The function is to be held at 0, and should be in standard errors, or of about that size.
"""

SETTLED = 1e-3
"""The minimum is found when a round changes the objective by less than this."""
HELD = 1e-4
"""How near 0 the function must come."""
_NOISE = 1e-2  # A miss that is smaller than this may grow a little, from the imprecision of the search.
_WEIGHT = 1e3  # of the penalty, beside a profile that has a curvature of 1
_PRECISION = 1e-7
_MOST_ROUNDS, _MOST_CORRECTIONS = 16, 20
_STEP = 1e-6


class Held(NamedTuple):
    values: Floats
    """The whole parameter vector."""
    is_held: bool
    is_settled: bool
    largest_gradient: float
    """That of the Lagrangian on ADMB's scale, with the function's gradient from the last round."""


def slopes_of(constraint: Constraint, table: ParameterTable, values: Floats, spread: Spread) -> Floats:
    """The function's gradient by forward differences, with a zero for each parameter that is fixed."""
    function, free = constraint(values), np.flatnonzero(free_parameters(table, table.last_phase))
    steps = np.zeros(len(values))
    inward = Bounds(table.lower[free], table.upper[free]).inward(values[free])
    steps[free] = _STEP * np.maximum(np.abs(values[free]), 1e-2) * inward
    here = function(values)

    def slope(position: int) -> float:
        moved = values.copy()
        moved[position] += steps[position]
        return (function(moved) - here) / steps[position]

    slopes = np.zeros(len(values))
    slopes[free] = spread(slope, free.tolist())
    return np.where(np.isfinite(slopes), slopes, 0.0)


class _Lagrangian:
    """The objective, plus a multiple of the linearised function and a penalty on its square. It is for the adjoint."""

    def __init__(self, objective: AdjointObjective, slopes: Floats):
        self.parameters, self._objective = objective.parameters, objective
        self.slopes, self.anchor, self.at_anchor, self.multiplier = slopes, np.zeros(len(slopes)), 0.0, 0.0

    def linearised(self, x: Numbers) -> float:
        return float(self.at_anchor + self.slopes @ (x - self.anchor).real)

    def _added(self, miss: float) -> float:
        return miss * (self.multiplier + 0.5 * _WEIGHT * miss)

    def value(self, x: Numbers, phase: Phase) -> complex:
        return self._objective.value(x, phase) + self._added(self.linearised(x))

    def value_and_gradient(self, x: Floats, phase: Phase) -> tuple[float, Floats]:
        (value, gradient), miss = self._objective.value_and_gradient(x, phase), self.linearised(x)
        return value + self._added(miss), gradient + (self.multiplier + _WEIGHT * miss) * self.slopes


class _Round(NamedTuple):
    """Where a search with one linearisation ended."""

    values: Floats
    objective: float
    miss: float
    multiplier: float
    largest_gradient: float

    @property
    def is_held(self) -> bool:
        return abs(self.miss) <= HELD


def held_minimum(
    objective: AdjointObjective, constraint: Constraint, start: Floats, slopes: Floats, threads: int | None = None
) -> Held:
    """Minimise in the last phase, from the free minimum `start`, at which the function has the gradient `slopes`.

    Where the function curves more than the objective does, its new gradient overshoots, and a round ends higher than
    the one before. That round is then taken again, with the gradient moved only half as far from the earlier one.
    """
    table, search = objective.parameters, Search()
    phase, lagrangian = Phase(table.last_phase, is_last=True), _Lagrangian(objective, slopes)
    with workers(threads) as spread, np.errstate(all="ignore"):
        problem = Problem(lagrangian, phase, start, GradientMethod.ADJOINT, spread)

        def round_from(values: Floats, miss: float, multiplier: float) -> _Round:
            lagrangian.multiplier = multiplier
            for correction in range(_MOST_CORRECTIONS):
                lagrangian.anchor, lagrangian.at_anchor = values, miss
                point = search.run(problem, problem.at(values[problem.positions]), _PRECISION)
                values = problem.whole(point.x)
                lagrangian.multiplier += _WEIGHT * lagrangian.linearised(values)
                earlier, miss = miss, constraint(values)(values)
                is_diverging = correction > 0 and abs(miss) > max(abs(earlier), _NOISE)
                if is_diverging or not abs(miss) > HELD:
                    break
            steepest = largest_gradient(problem.bounds, point)
            return _Round(values, objective.value(values, phase).real, miss, lagrangian.multiplier, steepest)

        best, share, is_settled = round_from(start, constraint(start)(start), 0.0), 1.0, False
        slopes_at_best = None
        for _ in range(_MOST_ROUNDS):
            if is_settled or not np.isfinite(best.miss):
                break
            if slopes_at_best is None:
                slopes_at_best = slopes_of(constraint, table, best.values, spread)
            lagrangian.slopes = slopes + share * (slopes_at_best - slopes)
            trial = round_from(best.values, best.miss, best.multiplier)
            is_settled = best.is_held and trial.is_held and abs(trial.objective - best.objective) <= SETTLED
            if best.is_held and not (trial.is_held and trial.objective < best.objective):
                share /= 2
            else:
                best, slopes, slopes_at_best = trial, lagrangian.slopes, None
    return Held(best.values, best.is_held, is_settled, best.largest_gradient)
