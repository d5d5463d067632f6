"""The search for a minimum: rounds of L-BFGS-B, each in coordinates in which the latest Hessian is the identity.

Such coordinates mix the parameters, so bounds cannot be given to L-BFGS-B as a box. ADMB's sine transform removes them.
"""

from contextlib import suppress

import numpy as np

from gmacspy.arrays import Floats
from gmacspy.estimation.problem import LimitReached, Point, Problem

MAX_ROUNDS = 60
MEMORY = 20
DAMPING = 1.0
"""Curvature added on ADMB's scale, so that a flat direction is not taken for a licence to cross the whole range."""


def search(problem: Problem, point: Point, precision: float) -> Point:
    """Go downhill until the objective seems within `precision` of a minimum."""
    for _ in range(MAX_ROUNDS):
        descent = _Descent(problem, point, precision)
        descent.run(max(50, len(point.x)))
        stalled = point.value - descent.best.value < precision
        point = descent.best
        if descent.arrived or stalled or problem.evaluations >= problem.limit:
            break
    return point


def preconditioner(hessian: Floats, damping: float) -> Floats:
    """P such that P' |H| P is the identity, where |H| has the absolute values of H's eigenvalues."""
    scale = 1 / np.sqrt(np.abs(hessian.diagonal()) + damping)
    eigenvalues, vectors = np.linalg.eigh(hessian * np.outer(scale, scale))
    directions = scale[:, None] * vectors
    return directions / np.sqrt(np.abs(eigenvalues) + damping * (directions**2).sum(axis=0))


class _Descent:
    """One round."""

    def __init__(self, problem: Problem, start: Point, precision: float) -> None:
        self.problem, self.best, self.precision = problem, start, precision
        self.origin = problem.bounds.to_admb(start.x)
        hessian = problem.bounds.hessian_on_admb_scale(start.x, start.gradient, problem.hessian(start))
        self.basis = preconditioner(hessian, DAMPING)
        self.ceiling = start.value + abs(start.value) + 1.0
        self.arrived = False

    def run(self, evaluations: int) -> None:
        from scipy.optimize import minimize

        options = {"maxcor": MEMORY, "maxfun": evaluations, "ftol": 0.0, "gtol": 0.0}
        with suppress(LimitReached, StopIteration):
            minimize(self._evaluate, np.zeros(len(self.origin)), jac=True, method="L-BFGS-B", options=options)

    def _evaluate(self, z: Floats) -> tuple[float, Floats]:
        x, scale = self.problem.bounds.to_natural(self.origin + self.basis @ z)
        point = self.problem.at(x)
        if not point.is_finite:
            return self.ceiling, np.zeros(len(z))  # a high plateau sends the line search back; NaN would end it
        gradient = (point.gradient * scale) @ self.basis
        if point.value <= self.best.value:
            self.best = point
            self.arrived = float(gradient @ gradient) / 2 < self.precision
            if self.arrived:
                raise StopIteration
        return point.value, gradient
