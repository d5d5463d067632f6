"""Looking near a finished fit for rival minima: those that fit about as well, and that may give other advice.

Profiles are traced for the parameters behind which another minimum is most likely to matter. There are two kinds:

- Parameters that are poorly determined and on which the advice depends, such as the sex ratio of a recent year class.
  They are taken in the order of how far they move the advice.
- Loose parameters (see `profiles`), which have no effect until they are large, and may then fit the data better. They
  are taken in the order of how far their profile falls short of a parabola.

The search is not exhaustive: it stops after a number of evaluations that depends only on the size of the model.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import zip_longest
from typing import NamedTuple

import numpy as np

from gmacspy.arrays import Floats
from gmacspy.estimation.options import GradientMethod
from gmacspy.estimation.problem import LimitReached, Problem
from gmacspy.estimation.profiles import Profiler
from gmacspy.estimation.results import Fit
from gmacspy.estimation.workers import workers
from gmacspy.parameters import Objective

EVALUATIONS_PER_PARAMETER = 2.1
"""The budget. A fit with its standard errors takes ten to twenty evaluations for each parameter."""
LEAST_EVALUATIONS = 200
POORLY_DETERMINED = 0.3
"""The least standard deviation of a parameter that is traced. Most are logarithms or logits, so this is about a CV."""
LEAST_INFLUENCE = 0.002
"""A parameter is passed over if a standard deviation of it changes the advice by a smaller share than this."""
STEP = 1.5
"""The step of a profile, in standard deviations."""
GREATEST_RISE = 12.0
"""A profile is given up once it has risen by this much, as a parabola does in five standard deviations."""
TRIAL_PUSH = 3.0
"""A loose parameter's profile is compared with a parabola at this many standard deviations."""
LEAST_SHORTFALL = 0.01
"""It is passed over unless it lies below the parabola there by this many units of the objective."""

Advice = Callable[[Floats], float]
"""Gives the quantity that matters most, such as a catch limit, at a whole parameter vector."""


class Rival(NamedTuple):
    """Another minimum. It is located to about 0.01 in the objective, and not polished."""

    values: Floats
    """The whole parameter vector."""
    objective: float
    position: int
    """The position in `values` of the parameter whose profile led to it."""


class _Lead(NamedTuple):
    """A profile that is worth tracing."""

    parameter: int
    sign: int


def find_rivals(
    objective: Objective, fit: Fit, advice: Advice, is_enough: Callable[[Rival], bool] = lambda rival: False
) -> list[Rival]:
    """The minima found near a converged fit, lower or higher. The search ends at the first rival that `is_enough`."""
    rivals: list[Rival] = []
    if fit.latest_hessian is None:
        return rivals
    problem = Problem(objective, fit.phase, fit.values, GradientMethod.ADJOINT)
    problem.limit = max(EVALUATIONS_PER_PARAMETER * len(problem.positions), LEAST_EVALUATIONS)
    with workers(1), np.errstate(all="ignore"), suppress(LimitReached):
        profiler = Profiler(problem, problem.at(fit.values[problem.positions]), fit.latest_hessian)
        in_turn = zip_longest(_influential(profiler, advice), _below_parabola(profiler))
        for parameter, sign in (lead for pair in in_turn for lead in pair if lead):
            other = profiler.other_minimum(parameter, sign * STEP * profiler.direction(parameter), GREATEST_RISE)
            if other and not problem.is_at_limit:  # A descent that the budget cut short may not be at a minimum.
                rivals.append(Rival(problem.whole(other.x), other.value, int(problem.positions[parameter])))
                if is_enough(rivals[-1]):
                    break
    return rivals


def _influential(profiler: Profiler, advice: Advice) -> Iterator[_Lead]:
    """Both sides of each poorly determined parameter that moves the advice, those that move it most first."""
    problem, home = profiler.problem, profiler.home
    at_home, influence = advice(problem.whole(home.x)), {}
    for parameter in np.flatnonzero(~profiler.is_loose & (profiler.deviations > POORLY_DETERMINED)).tolist():
        moved = problem.bounds.inside(home.x + profiler.direction(parameter) / 2)
        change = 2 * abs(advice(problem.whole(moved)) - at_home)
        if change > LEAST_INFLUENCE * abs(at_home):
            influence[parameter] = change
    for parameter in sorted(influence, key=influence.__getitem__, reverse=True):
        yield from (_Lead(parameter, 1), _Lead(parameter, -1))


def _below_parabola(profiler: Profiler) -> list[_Lead]:
    """The sides of loose parameters on which the profile rises less than a parabola, the greatest shortfall first."""
    problem, bounds, shortfalls = profiler.problem, profiler.problem.bounds, {}
    for parameter in np.flatnonzero(profiler.is_loose).tolist():
        for sign in (1, -1):
            x = profiler.home.x + sign * TRIAL_PUSH * profiler.direction(parameter)
            if bounds.lower[parameter] < x[parameter] < bounds.upper[parameter]:
                pushed = problem.at(x)
                shortfall = TRIAL_PUSH**2 / 2 - (pushed.value - profiler.newton_gain(pushed) - profiler.home.value)
                if shortfall > LEAST_SHORTFALL:
                    shortfalls[_Lead(parameter, sign)] = shortfall
    return sorted(shortfalls, key=shortfalls.__getitem__, reverse=True)
