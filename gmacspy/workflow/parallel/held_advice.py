"""A fit with the OFL, or another quantity that follows from the parameters, held at a value."""

import math
from dataclasses import dataclass, replace

import numpy as np

from gmacspy.arrays import Floats
from gmacspy.errors import InputError
from gmacspy.estimation import Fit, fit
from gmacspy.estimation.constraint import Constraint, Function, held_minimum
from gmacspy.management.reference import Reference
from gmacspy.model.engine import Model
from gmacspy.workflow.parallel.tasks import Refit, Values
from gmacspy.workflow.steps.assess import EVALUATE

DERIVED = ("ofl", "status", "bmsy", "last_ssb")
"""The quantities that can be held, by their names in runs.csv."""


def log_distance(model: Model, quantity: str, target: float, log_sd: float) -> Constraint:
    """How many standard errors the quantity is above the target. Its logarithm is much the more nearly linear."""
    reference = None if quantity == "last_ssb" else Reference(model)

    def about(centre: Floats) -> Function:
        near = reference.solve(model.evaluate(centre, compositions=False)) if reference else None

        def distance(x: Floats) -> float:
            state = model.evaluate(x, compositions=False)
            value = getattr(reference.solve(state, near=near), quantity) if reference else state.ssb[-1]
            return math.log(value / target) / log_sd if value > 0.0 else math.nan

        return distance

    return about


@dataclass(frozen=True, kw_only=True)
class HeldAdvice(Refit):
    """It carries on from `near`, the best fit."""

    quantity: str
    target: float
    log_sd: float
    slopes: Values
    """The gradient of `log_distance` at the best fit, which is the same for every target."""

    def minimum(self, model: Model, threads: int) -> Fit:
        constraint = log_distance(model, self.quantity, self.target, self.log_sd)
        held = held_minimum(model, constraint, np.array(self.near), np.array(self.slopes), threads)
        if not held.is_held:
            raise InputError(f"no parameters were found at which {self.quantity} is {self.target:.6g}")
        there = fit(model, held.values, EVALUATE)
        # The objective's own gradient is far from zero here. What counts is whether the rounds have settled.
        tolerance = math.inf if held.is_settled else -math.inf
        convergence = replace(there.convergence, largest_gradient=held.largest_gradient, tolerance=tolerance)
        return replace(there, convergence=convergence)
