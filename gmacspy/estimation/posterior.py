"""The posterior in coordinates without bounds, and a normal approximation to it from which samplers start.

A bounded parameter is x = lower + range * logistic(y). The density of y carries the Jacobian dx/dy, so that draws of x
follow exp(-objective) within the bounds. ADMB's barrier plays no part.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import expit

from gmacspy.arrays import Flags, Floats
from gmacspy.estimation.options import GradientMethod
from gmacspy.estimation.problem import Problem
from gmacspy.estimation.search import Search, preconditioner
from gmacspy.estimation.workers import workers
from gmacspy.parameters import Objective, ParameterTable, Phase

ON_BOUND = 10.0
"""A logit beyond this belongs to a parameter that the fit pressed against a bound."""
MODE_PRECISION = 1e-4
"""The search is damped, and with a looser precision would take the gentle slope away from a bound for the mode."""
ONLY_PHASE = Phase(1, is_last=True)


class Approximation(NamedTuple):
    """The Laplace approximation to the posterior: y = mode + root @ z, with z standard normal."""

    mode: Floats
    root: Floats


class Posterior:
    """An objective over y: the negative log density of the parameters that the model estimates in `phase`."""

    def __init__(self, objective: Objective, values: Floats, phase: Phase) -> None:
        """`values` is a whole vector near the mode. It also supplies the parameters that are fixed."""
        self._model = Problem(objective, phase, values, GradientMethod.ADJOINT)
        self.positions = self._model.positions
        bounds = self._model.bounds
        self._bounded = slice(None) if bounds.bounded.all() else np.flatnonzero(bounds.bounded)  # a slice is quicker
        self._lower, self._range = bounds.lower[self._bounded], bounds.range[self._bounded]
        start = self.coordinates(values)
        start[self._bounded] = start[self._bounded].clip(-ON_BOUND, ON_BOUND)
        names = tuple(objective.parameters.names[position] for position in self.positions)
        unbounded = np.full(len(names), np.inf)
        self.parameters = ParameterTable(names, (), start, -unbounded, unbounded, np.ones(len(names), dtype=np.int64))

    def coordinates(self, values: Floats) -> Floats:
        """The coordinates y of a whole parameter vector."""
        y = values[self.positions]
        below, above = self._model.bounds.room(y)
        y[self._bounded] = np.log(below[self._bounded] / above[self._bounded])
        return y

    def on_bound(self, y: Floats) -> Flags:
        return self._model.bounds.bounded & (np.abs(y) >= ON_BOUND)

    def whole(self, y: Floats) -> Floats:
        """The model's whole parameter vector at the coordinates y."""
        return self._transform(y)[0]

    def value(self, x: Floats, phase: Phase = ONLY_PHASE) -> float:
        values, _, log_jacobian = self._transform(x)
        return self._model.value(values) - log_jacobian

    def value_and_gradient(self, x: Floats, phase: Phase = ONLY_PHASE) -> tuple[float, Floats]:
        values, share, log_jacobian = self._transform(x)
        value, gradient = self._model.differentiate(values)
        gradient[self._bounded] = gradient[self._bounded] * self._range * share * (1 - share) + (2 * share - 1)
        return value - log_jacobian, gradient

    def approximation(self, threads: int | None = None) -> Approximation:
        """Find the mode of y, and take the Laplace approximation there.

        The fit's own Hessian will not do: for a parameter on a bound it describes the barrier, not the posterior.
        """
        with workers(threads) as spread, np.errstate(all="ignore"):
            problem = Problem(self, ONLY_PHASE, self.parameters.start, GradientMethod.ADJOINT, spread)
            point = Search().run(problem, problem.at(self.parameters.start), MODE_PRECISION)
            return Approximation(point.x, preconditioner(problem.hessian(point), damping=1e-6))

    def _transform(self, y: Floats) -> tuple[Floats, Floats, float]:
        """The whole vector, how far along its range each bounded parameter is, and log |dx/dy| less a constant."""
        x, logit = y.copy(), y[self._bounded]
        share = expit(logit)
        x[self._bounded] = self._lower + self._range * share
        size = np.abs(logit)
        return self._model.whole(x), share, -float((size + 2 * np.log1p(np.exp(-size))).sum())
