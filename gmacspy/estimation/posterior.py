"""The posterior in coordinates without bounds, and a normal approximation to it from which samplers start.

The density of the coordinates y carries the Jacobian dx/dy, so that draws of x follow exp(-objective) within the
bounds. ADMB's barrier plays no part.
"""

from typing import NamedTuple

import numpy as np

from gmacspy.arrays import Floats
from gmacspy.estimation.coordinates import ON_BOUND, Coordinates, logits, to_natural, to_natural_reverse
from gmacspy.estimation.options import GradientMethod
from gmacspy.estimation.problem import Problem
from gmacspy.estimation.search import Search, preconditioner
from gmacspy.estimation.workers import workers
from gmacspy.parameters import Objective, ParameterTable, Phase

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
        self._whole = np.array(values, dtype=float)
        self._coordinates = Coordinates.of(self.positions, self._model.bounds, objective.parameters.splits)
        start = self.coordinates(values)
        names = tuple(objective.parameters.names[position] for position in self.positions)
        unbounded = np.full(len(names), np.inf)
        self.parameters = ParameterTable(names, (), start, -unbounded, unbounded, np.ones(len(names), dtype=np.int64))

    def coordinates(self, values: Floats, off_bounds: Floats | None = None) -> Floats:
        """The coordinates y of a whole parameter vector.

        A parameter that is pressed against a bound takes its value from the whole vector `off_bounds`, if that is
        given, and is otherwise moved just clear of the bound.
        """
        bounds = self._model.bounds
        t = logits(bounds, values[self.positions])
        clear = t.clip(-ON_BOUND, ON_BOUND) if off_bounds is None else logits(bounds, off_bounds[self.positions])
        return self._coordinates.from_logits(np.where(bounds.bounded & (np.abs(t) >= ON_BOUND), clear, t))

    def whole(self, y: Floats) -> Floats:
        """The model's whole parameter vector at the coordinates y."""
        return self._transform(y)[0]

    def value(self, x: Floats, phase: Phase = ONLY_PHASE) -> float:
        values, _, log_jacobian = self._transform(x)
        return self._model.value(values) - log_jacobian

    def value_and_gradient(self, x: Floats, phase: Phase = ONLY_PHASE) -> tuple[float, Floats]:
        values, shares, log_jacobian = self._transform(x)
        value, gradient = self._model.differentiate(values)
        to_natural_reverse(self._coordinates, x, shares, gradient)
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
        values, shares = self._whole.copy(), np.empty(len(y))
        return values, shares, to_natural(self._coordinates, y, values, shares)
