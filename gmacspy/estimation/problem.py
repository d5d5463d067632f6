"""One phase's objective as a function of its estimated parameters alone, with its derivatives."""

from typing import NamedTuple, cast

import numpy as np

from gmacspy.arrays import Flags, Floats, Ints
from gmacspy.estimation.bounds import Bounds
from gmacspy.estimation.options import GradientMethod
from gmacspy.estimation.workers import Spread, in_turn
from gmacspy.parameters import AdjointObjective, Objective, ParameterTable, Phase

COMPLEX_STEP = 1e-30
VALUE_STEP = 1e-2
"""The step for finite differences of the objective, as a share of `Problem.widths`.

The formula is of fourth order, so the step can be long.
"""
ONE_SIDED_STEP = 1e-5
CENTRAL_STEP = 2e-4
"""The steps for finite differences of the gradient, as shares of `Problem.widths`."""


class Point(NamedTuple):
    """Estimated parameters on their natural scale, with the model's objective and gradient there."""

    x: Floats
    value: float
    gradient: Floats

    @property
    def is_finite(self) -> bool:
        return bool(np.isfinite(self.value) and np.isfinite(self.gradient).all())


class LimitReached(Exception):
    """The phase has used all the evaluations it was allowed."""


def free_parameters(table: ParameterTable, phase: int) -> Flags:
    """Which parameters can move in that phase: those that are estimated, unless their two bounds are equal."""
    return table.estimated(phase) & (table.lower < table.upper)


class Problem:
    """What one phase minimises. A vector `x` holds the estimated parameters only; `values` holds all of them."""

    def __init__(
        self, objective: Objective, phase: Phase, values: Floats, method: GradientMethod, spread: Spread = in_turn
    ) -> None:
        table = objective.parameters
        self.objective, self.phase, self.spread = objective, phase, spread
        self.estimated = free_parameters(table, phase.number)
        self.positions = np.flatnonzero(self.estimated)
        self.bounds = Bounds(table.lower[self.positions], table.upper[self.positions])
        self.evaluations = 0
        """How often `at` has been called. `limit` applies to these, and not to the evaluations for Hessians."""
        self.limit = np.inf
        self.hessian_evaluations = 0
        self.widths = 0.01 * np.maximum(np.abs(values[self.positions]), 0.1)
        """How far each parameter moves for the objective to change by about 1; a guess until there is a Hessian."""
        self.latest_hessian: Floats | None = None
        self._latest_rough: tuple[Point, Floats] | None = None
        self._values = values
        if method is GradientMethod.FINITE_DIFFERENCE:
            self.differentiate = self._by_finite_differences
        elif method is GradientMethod.ADJOINT and hasattr(objective, "value_and_gradient"):
            self.differentiate = self._by_adjoint
        else:
            self.differentiate = self._by_complex_step

    def whole(self, x: Floats) -> Floats:
        """The model's whole parameter vector, with the estimated parameters at `x`."""
        values = self._values.copy()
        values[self.positions] = x
        return values

    @property
    def is_at_limit(self) -> bool:
        return self.evaluations >= self.limit

    def at(self, x: Floats) -> Point:
        if self.is_at_limit:
            raise LimitReached
        self.evaluations += 1
        return Point(x, *self.differentiate(self.whole(x)))

    def height(self, point: Point) -> float:
        """What ADMB minimises: the objective and the barrier."""
        return point.value + self.bounds.barrier(point.x)

    def hessian(self, point: Point) -> Floats:
        """The objective's Hessian on the natural scale and without the barrier, by central differences."""
        return self._symmetric(point, self._hessian_rows(point, np.arange(len(point.x)), is_central=True))

    def rough_hessian(self, point: Point, earlier: tuple[Flags, Floats] | None = None) -> Floats:
        """The Hessian by one-sided differences, which are less exact than central ones but cost half as much.

        `earlier` says which parameters an earlier phase estimated, and gives their Hessian. That part is reused, and
        only the rows of the other parameters are computed.
        """
        if self._latest_rough and self._latest_rough[0] is point:  # as when a fit starts at its minimum
            return self._latest_rough[1]
        is_old = earlier[0][self.positions] if earlier else np.zeros(len(point.x), dtype=bool)
        old, new = np.flatnonzero(is_old), np.flatnonzero(~is_old)
        rows = np.empty((len(point.x), len(point.x)))
        rows[new] = self._hessian_rows(point, new, is_central=False)
        if earlier:
            rows[np.ix_(old, old)], rows[np.ix_(old, new)] = earlier[1], rows[np.ix_(new, old)].T
        hessian = self._symmetric(point, rows)
        self._latest_rough = None if earlier else (point, hessian)
        return hessian

    def _symmetric(self, point: Point, rows: Floats) -> Floats:
        """Average the rows with their transpose, and update `widths` and `latest_hessian` from them."""
        widest = np.minimum(np.maximum(np.abs(point.x), 1.0), self.bounds.range)
        self.widths = 1 / np.sqrt(np.abs(rows.diagonal()) + widest**-2.0)
        self.latest_hessian = (rows + rows.T) / 2
        return self.latest_hessian

    def _hessian_rows(self, point: Point, parameters: Ints, is_central: bool) -> Floats:
        """The Hessian's rows for these parameters. Differences are one-sided wherever a bound is in the way."""
        step = (CENTRAL_STEP if is_central else ONE_SIDED_STEP) * self.widths
        looks_back = is_central & (np.minimum(*self.bounds.room(point.x)) > 2 * step)
        step = np.where(looks_back, step, ONE_SIDED_STEP * self.widths) * self.bounds.inward(point.x)
        ahead, behind, origin = point.x + step, point.x - step * looks_back, self.whole(point.x)

        def gradient_at(parameter: int, moved: Floats) -> Floats:
            values = origin.copy()
            values[self.positions[parameter]] = moved[parameter]
            return self.differentiate(values)[1]

        def change(parameter: int) -> Floats:
            with np.errstate(all="ignore"):
                before = gradient_at(parameter, behind) if looks_back[parameter] else point.gradient
                return gradient_at(parameter, ahead) - before

        self.hessian_evaluations += len(parameters) + int(looks_back[parameters].sum())
        changes = np.array(self.spread(change, parameters.tolist())).reshape(len(parameters), len(point.x))
        rows = changes / (ahead - behind)[parameters, None]
        return np.where(np.isfinite(rows), rows, 0.0)

    def _by_adjoint(self, values: Floats) -> tuple[float, Floats]:
        value, gradient = cast(AdjointObjective, self.objective).value_and_gradient(values, self.phase)
        return float(value), gradient[self.positions]

    def value(self, values: Floats) -> float:
        return float(self.objective.value(values, self.phase).real)

    def _by_complex_step(self, values: Floats) -> tuple[float, Floats]:
        gradient = np.empty(len(self.positions))
        probe = values.astype(np.complex128)
        for parameter, position in enumerate(self.positions):
            probe[position] += COMPLEX_STEP * 1j
            gradient[parameter] = self.objective.value(probe, self.phase).imag / COMPLEX_STEP
            probe[position] = values[position]
        return self.value(values), gradient

    def _by_finite_differences(self, values: Floats) -> tuple[float, Floats]:
        """The gradient by five-point differences, which are centred unless a bound is in the way."""
        x, value = values[self.positions], self.value(values)
        steps = VALUE_STEP * self.widths * self.bounds.inward(x)
        centred = np.minimum(*self.bounds.room(x)) > 4 * np.abs(steps)
        gradient = np.empty(len(x))
        probe = values.copy()
        for parameter, position in enumerate(self.positions):
            stencil = (
                ((-2, 1), (-1, -8), (1, 8), (2, -1)) if centred[parameter] else ((1, 48), (2, -36), (3, 16), (4, -3))
            )
            total = 0.0
            for multiple, weight in stencil:
                probe[position] = x[parameter] + multiple * steps[parameter]
                total += weight * (self.value(probe) - value)
            probe[position] = x[parameter]
            gradient[parameter] = total / (12 * steps[parameter])
        return value, gradient
