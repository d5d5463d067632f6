"""Tracing a parameter's likelihood profile away from a minimum, to see whether another minimum lies beyond a ridge.

The parameter is moved in equal steps. After each it is held, and a few iterations of L-BFGS-B let the other parameters
adjust. If the profile turns downhill before it has risen too far, the parameter is released, and the search finds the
minimum on that side. All of this reuses the Hessian of the first minimum, so a trace costs some tens of evaluations.
"""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from gmacspy.arrays import Flags, Floats
from gmacspy.estimation.problem import Point, Problem
from gmacspy.estimation.search import DAMPING, Descent, basis_at, preconditioner

LOOSE = 0.5
"""A parameter is loose if its standard deviation is above this even with all other parameters held.

Such a parameter, say one year's F of a small bycatch fleet, is held by little but a penalty. Loose parameters stay put
during a trace. Otherwise they would undo each step at no cost, as deviations do when their mean is moved.
"""
EVALUATIONS_PER_STEP = 16
STEP_PRECISION = 0.2
"""How near its minimum, in units of the objective, each point of a profile is taken."""
EVALUATIONS_AFTER_RELEASE = 100
RELEASE_PRECISION = 1e-3
_LEAST_CURVATURE = 1e-2
"""Added to the Hessian on the natural scale, so that a parameter without effect has a finite standard deviation."""


class Profiler:
    """Traces profiles from the minimum `home`. Parameters are numbered as in `problem`."""

    def __init__(self, problem: Problem, home: Point, hessian: Floats) -> None:
        self.problem, self.home, self._hessian = problem, home, hessian
        self._curvature = np.abs(hessian.diagonal()) + problem.bounds.barrier_curvature(home.x) + _LEAST_CURVATURE
        self.is_loose: Flags = self._curvature < LOOSE**-2
        self._holding: tuple[int, Floats] | None = None
        """The parameter that was held last, and the basis in which it stays put."""

    @cached_property
    def deviations(self) -> Floats:
        """Each parameter's standard deviation, with the loose parameters held."""
        return np.where(self.is_loose, self._curvature**-0.5, np.linalg.norm(self._covariance_root, axis=1))

    def direction(self, parameter: int) -> Floats:
        """The move that raises this parameter by a standard deviation, and the others as their correlations suggest."""
        if self.is_loose[parameter]:
            return self.alone(parameter, self.deviations[parameter])
        return self._covariance_root @ self._covariance_root[parameter] / self.deviations[parameter]

    def alone(self, parameter: int, distance: float) -> Floats:
        """The move of this parameter by that distance, and of no other."""
        move = np.zeros(len(self.home.x))
        move[parameter] = distance
        return move

    def newton_gain(self, point: Point) -> float:
        """How far a Newton step from `point`, in the parameters that are not loose, should lower the objective."""
        gradient = (point.gradient + self.problem.bounds.barrier_gradient(point.x)) @ self._covariance_root
        return float(gradient @ gradient) / 2

    def adjusted(self, point: Point, parameter: int) -> Point:
        """A few iterations downhill from `point`, in which this parameter and the loose ones stay put."""
        if self._holding is None or self._holding[0] != parameter:
            basis = self._basis_of_the_rest
            moves_it = basis[parameter] / (np.linalg.norm(basis[parameter]) or 1.0)
            self._holding = parameter, basis - np.outer(basis @ moves_it, moves_it)
        return Descent(self.problem, point, self._holding[1], STEP_PRECISION).run(EVALUATIONS_PER_STEP).best

    def released(self, point: Point) -> Point:
        """The minimum that the search reaches from `point` with every parameter free."""
        return Descent(self.problem, point, self._free_basis, RELEASE_PRECISION).run(EVALUATIONS_AFTER_RELEASE).best

    def other_minimum(self, parameter: int, step: Floats, greatest_rise: float) -> Point | None:
        """The minimum beyond the profile's first ridge in the direction of `step`, if there is one."""
        previous, beyond_ridge = self.home, []
        for point in self._trace(parameter, step, greatest_rise):
            if point.value < previous.value - STEP_PRECISION or point.gradient @ step < -STEP_PRECISION:
                beyond_ridge.append(point)
            previous = point
        if not beyond_ridge:
            return None
        end = self.released(min(beyond_ridge, key=self.problem.height))
        has_come_back = (end.x - self.home.x)[parameter] / step[parameter] < 0.5
        return None if has_come_back or (end.value > self.home.value and not self._is_minimum(end)) else end

    def _is_minimum(self, point: Point) -> bool:
        """Judged without the search's damping, under which a long gentle slope back to `home` would pass for level."""
        barrier = self.problem.bounds.barrier_gradient(point.x)
        gradient = (point.gradient + barrier) @ self._root_of(self._hessian)
        return bool(gradient @ gradient / 2 < STEP_PRECISION / 2)

    def _trace(self, parameter: int, step: Floats, greatest_rise: float) -> Iterator[Point]:
        """Points of the profile, until it has risen too far or the parameter reaches a bound."""
        problem, bounds, x = self.problem, self.problem.bounds, self.home.x
        while bounds.lower[parameter] < x[parameter] + step[parameter] < bounds.upper[parameter]:
            guess = problem.at(bounds.inside(x + step))
            if not guess.is_finite:
                return
            point = self.adjusted(guess, parameter)
            if point.value > self.home.value + greatest_rise:
                return
            yield point
            x, step = point.x, point.x - x  # The secant follows a profile that curves.

    @cached_property
    def _hessian_of_the_rest(self) -> Floats:
        return self._hessian * np.outer(~self.is_loose, ~self.is_loose)

    @cached_property
    def _covariance_root(self) -> Floats:
        """R such that R R' is the covariance on the natural scale, with zeros for the loose parameters."""
        return self._root_of(self._hessian_of_the_rest) * ~self.is_loose[:, None]

    def _root_of(self, hessian: Floats) -> Floats:
        return preconditioner(hessian + np.diag(self.problem.bounds.barrier_curvature(self.home.x)), _LEAST_CURVATURE)

    @cached_property
    def _basis_of_the_rest(self) -> Floats:
        return basis_at(self.problem, self.home, self._hessian_of_the_rest, DAMPING) * ~self.is_loose[:, None]

    @cached_property
    def _free_basis(self) -> Floats:
        return basis_at(self.problem, self.home, self._hessian, DAMPING)
