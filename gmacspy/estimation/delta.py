"""Standard errors of derived quantities, by the delta method."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gmacspy.arrays import Floats
from gmacspy.estimation.bounds import Bounds
from gmacspy.estimation.results import Fit
from gmacspy.estimation.workers import workers

STEP = 1e-4
"""In standard deviations: short enough to be linear, long enough to rise above the tolerance of a root finder."""


@dataclass(frozen=True, eq=False)
class Derived:
    values: Floats
    root: Floats
    """(estimated parameter + quantity, estimated parameter): R, with R R' the joint covariance."""

    @cached_property
    def covariance(self) -> Floats:
        """Of the estimated parameters and then the quantities."""
        return self.root @ self.root.T

    @cached_property
    def standard_errors(self) -> Floats:
        """One per quantity."""
        return np.linalg.norm(self.root[self.root.shape[1] :], axis=1)


def delta_method(function: Callable[[Floats], Floats], fit: Fit, threads: int | None = None) -> Derived:
    """`function` turns a whole parameter vector into quantities. It is called from several threads.

    Differences are taken along independent directions of the covariance, not along parameters. A variance is then a
    sum of squares, in which errors are not magnified by cancellation between correlated parameters.
    """
    root = fit.covariance_root
    if root is None:
        raise ValueError("standard errors need a positive-definite Hessian")
    x = fit.values[fit.estimated]
    room = np.minimum(*Bounds(fit.table.lower[fit.estimated], fit.table.upper[fit.estimated]).room(x))
    reach = np.minimum(
        room / 2, STEP * np.maximum(np.abs(x), 1.0)
    )  # a barely determined parameter has a vast deviation
    steps = 1 / np.maximum(1 / STEP, (np.abs(root) / reach[:, None]).max(axis=0, initial=0.0))
    values = np.asarray(function(fit.values.copy()), dtype=float)

    def slope(direction: int) -> Floats:
        moved = fit.values.copy()
        moved[fit.estimated] += steps[direction] * root[:, direction]
        with np.errstate(invalid="ignore"):
            return (function(moved) - values) / steps[direction]

    with workers(threads) as spread:
        slopes = np.array(spread(slope, range(len(x)))).reshape(len(x), len(values))
    return Derived(values, np.vstack([root, slopes.T]))
