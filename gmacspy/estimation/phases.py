"""Fitting a model phase by phase, as ADMB does: each phase frees more parameters and starts where the last ended."""

from collections.abc import Callable
from contextlib import suppress

import numpy as np

from gmacspy.arrays import Floats
from gmacspy.estimation.convergence import judge
from gmacspy.estimation.curvature import Curvature
from gmacspy.estimation.newton import largest_gradient, polish, settled
from gmacspy.estimation.options import FitOptions, GradientMethod
from gmacspy.estimation.problem import LimitReached, Point, Problem
from gmacspy.estimation.results import Estimate, Fit
from gmacspy.estimation.search import Search, guided_descent
from gmacspy.estimation.stranded import freed, with_deviations_reset
from gmacspy.estimation.workers import Spread, workers
from gmacspy.parameters import Objective, Phase

EARLY_PRECISION = 1e-2
"""How near its minimum, in units of the objective, a phase before the last is taken."""
FINAL_PRECISION = 1e-4
"""How near the search comes before Newton steps take over."""
ALREADY_FITTED = 1.0
"""Starting values with a smaller gradient than this come from an earlier fit. Early phases would lead away from it."""
MOST_RETRIES = 5
"""How often the last phase is taken up again after a parameter has been freed from a bound."""


class NonFiniteObjective(ValueError):
    """The objective or its gradient cannot be computed at the values from which a phase starts."""

    def __init__(self, message: str, values: Floats, phase: Phase) -> None:
        super().__init__(message, values, phase)
        self.values, self.phase = values, phase

    def __str__(self) -> str:
        return str(self.args[0])


def fit(
    objective: Objective,
    start: Floats | None = None,
    options: FitOptions = FitOptions(),  # noqa: B008 (frozen)
    on_phase: Callable[[Estimate], None] | None = None,
    guide: Floats | None = None,
) -> Fit:
    """Minimise the objective through its phases, from `start` (a whole vector) or the table's starting values.

    `on_phase` is called as each phase ends, the last included. `guide` is a Hessian from `hessian_at`, taken at a
    minimum that this fit is likely to reach. Each phase tries that first, and takes its own only if that fails.
    """
    values = np.array(objective.parameters.start if start is None else start, dtype=float)
    with workers(options.threads) as spread, np.errstate(all="ignore"):
        run = _Run(objective, options, spread, guide)
        for phase in run.phases(values):
            problem, point = run.minimise(phase, values)
            estimate = run.estimate(problem, point)
            if on_phase:
                on_phase(estimate)
            if phase.is_last or run.is_cut_short:
                break
            values = run.next_start(problem, point)
        curvature = None
        if options.hessian and not run.is_cut_short:
            curvature = Curvature.at(problem.bounds, point, problem.hessian(point))
        names = [objective.parameters.names[position] for position in problem.positions]
        attempted = options.max_evaluations != 0 and not run.is_cut_short
        convergence = judge(names, problem.bounds, point, curvature, options.tolerance, attempted)
    return Fit(**vars(estimate), convergence=convergence, curvature=curvature, latest_hessian=problem.latest_hessian)


def hessian_at(objective: Objective, values: Floats, threads: int | None = None) -> Floats:
    """A rough Hessian in the last phase, of the shape (parameter, parameter), with zeros for those that are fixed."""
    hessian = np.zeros((len(values), len(values)))
    with workers(threads) as spread, np.errstate(all="ignore"):
        last = Phase(objective.parameters.last_phase, is_last=True)
        problem = Problem(objective, last, values, GradientMethod.ADJOINT, spread)
        point = problem.at(values[problem.positions])
        hessian[np.ix_(problem.positions, problem.positions)] = problem.rough_hessian(point)
    return hessian


class _Run:
    """Steers one fit, and keeps count of its evaluations."""

    def __init__(self, objective: Objective, options: FitOptions, spread: Spread, guide: Floats | None) -> None:
        self.objective, self.options, self.spread = objective, options, spread
        self.evaluations = self.hessian_evaluations = 0
        self._search, self._guide = Search(), guide
        self._is_restart = False

    @property
    def is_cut_short(self) -> bool:
        return self.options.stop_after is not None and self.evaluations >= self.options.stop_after

    def phases(self, values: Floats) -> list[Phase]:
        last = Phase(self.options.last_phase or self.objective.parameters.last_phase, is_last=True)
        first = min(max(self.options.first_phase, 1), last.number)
        if self.options.max_evaluations == 0:
            return [last]
        self._is_restart = self._is_fitted(last, values)
        if self._is_restart:
            return [last]
        return [*(Phase(number, is_last=False) for number in range(first, last.number)), last]

    def minimise(self, phase: Phase, values: Floats) -> tuple[Problem, Point]:
        problem, point = self._begin(phase, values)
        if not point.is_finite:
            raise NonFiniteObjective(_describe_failure(problem, point), problem.whole(point.x), phase)
        if self.options.max_evaluations is not None:
            problem.limit = self.options.max_evaluations
        if self.options.stop_after is not None:
            problem.limit = min(problem.limit, self.options.stop_after - self.evaluations)
        if not problem.is_at_limit and len(point.x):
            point, has_arrived = self._guided(problem, point)
            if phase.is_last:
                point = self._without_stranded(problem, point if has_arrived else self._converged(problem, point))
            elif not has_arrived:
                point = self._search.run(problem, point, EARLY_PRECISION)
        self.evaluations += problem.evaluations
        self.hessian_evaluations += problem.hessian_evaluations
        return problem, point

    def estimate(self, problem: Problem, point: Point) -> Estimate:
        table = self.objective.parameters
        gradient = np.zeros(len(table))
        gradient[problem.positions] = problem.bounds.admb_gradient(point.x, point.gradient)
        values, counts = problem.whole(point.x), (self.evaluations, self.hessian_evaluations)
        return Estimate(table, problem.phase, values, point.value, gradient, problem.estimated, *counts)

    def next_start(self, problem: Problem, point: Point) -> Floats:
        """The whole parameter vector from which the phase after this one starts."""
        ended, reset = problem.whole(point.x), with_deviations_reset(problem, point)
        return reset if (reset != ended).any() and np.isfinite(problem.value(reset)) else ended

    def _guided(self, problem: Problem, point: Point) -> tuple[Point, bool]:
        """Go as far as the guide leads, and say whether that is the phase's minimum."""
        if self._guide is None:
            return point, False
        self._search = Search()  # A Hessian that it has kept is left behind by the steps that are taken here.
        hessian = problem.latest_hessian = self._guide[np.ix_(problem.positions, problem.positions)]
        descent = guided_descent(problem, point, hessian, FINAL_PRECISION if problem.phase.is_last else EARLY_PRECISION)
        if not (descent.arrived and problem.phase.is_last):
            return descent.best, descent.arrived
        point = settled(problem, descent.best, hessian, self.options.tolerance)
        return point, largest_gradient(problem.bounds, point) < self.options.tolerance

    def _without_stranded(self, problem: Problem, point: Point) -> Point:
        """Go on from the last phase's minimum while freeing a parameter leads lower. A restart stays where it is."""
        with suppress(LimitReached):
            for _ in range(0 if self._is_restart else MOST_RETRIES):
                # Short of a minimum there is always a lower point, and a hopeless search would only be repeated.
                if problem.latest_hessian is None or largest_gradient(problem.bounds, point) >= ALREADY_FITTED:
                    break
                if (lower := freed(problem, point, problem.latest_hessian)) is None:
                    break
                point = self._converged(problem, lower)
        return point

    def _converged(self, problem: Problem, point: Point) -> Point:
        point = self._search.run(problem, point, FINAL_PRECISION)
        return polish(problem, point, self.options.tolerance, self.options.newton_steps)

    def _is_fitted(self, last: Phase, values: Floats) -> bool:
        problem, point = self._begin(last, values)
        return point.is_finite and largest_gradient(problem.bounds, point) < ALREADY_FITTED

    def _begin(self, phase: Phase, values: Floats) -> tuple[Problem, Point]:
        """Evaluate the starting values, once those estimated are within bounds and their deviations centred."""
        problem = Problem(self.objective, phase, values, GradientMethod(self.options.gradient), self.spread)
        values = problem.whole(problem.bounds.admit(values[problem.positions]))
        for block in self.objective.parameters.blocks:
            if block.sums_to_zero and block.size and problem.estimated[block.span].all():
                values[block.span] -= values[block.span].mean()
        return problem, problem.at(problem.bounds.admit(values[problem.positions]))


def _describe_failure(problem: Problem, point: Point) -> str:
    where = f"at the start of phase {problem.phase.number}"
    if not np.isfinite(point.value):
        return f"the objective is {point.value} {where}"
    position = problem.positions[np.flatnonzero(~np.isfinite(point.gradient))[0]]
    return f"the gradient of {problem.objective.parameters.names[position]} is not finite {where}"
