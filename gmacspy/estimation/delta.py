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
"""The step of the finite differences, in standard deviations.

It is short enough for a quantity to be linear over it, and long enough to rise above the tolerance of a root finder.
"""


@dataclass(frozen=True, eq=False)
class Derived:
    """Quantities that are functions of the parameters, such as biomass, with their uncertainty."""

    values: Floats
    root: Floats
    """A matrix R such that R R' is `covariance`. Its shape is (estimated parameter + quantity, estimated parameter)."""

    @cached_property
    def covariance(self) -> Floats:
        """The joint covariance of the estimated parameters and then the quantities."""
        return self.root @ self.root.T

    @cached_property
    def standard_errors(self) -> Floats:
        """The standard error of each quantity."""
        return np.linalg.norm(self.root[self.root.shape[1] :], axis=1)


def delta_method(function: Callable[[Floats], Floats], fit: Fit, threads: int | None = None) -> Derived:
    """Propagate the parameters' covariance to the quantities that `function` computes from a whole parameter vector.

    `function` is called from several threads.

    Differences are taken along independent directions of the covariance, not along parameters. A variance is then a
    sum of squares, in which errors are not magnified by cancellation between correlated parameters.
    """
    root = fit.covariance_root
    if root is None:
        raise ValueError("standard errors need a positive-definite Hessian")
    x = fit.values[fit.estimated]
    room = np.minimum(*Bounds(fit.table.lower[fit.estimated], fit.table.upper[fit.estimated]).room(x))
    # A barely determined parameter has a vast standard deviation, so the step is also limited on the natural scale.
    reach = np.minimum(room / 2, STEP * np.maximum(np.abs(x), 1.0))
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
