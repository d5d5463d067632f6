"""Whether a fit can be trusted, and which parameters are at fault if not."""

from dataclasses import dataclass

import numpy as np

from gmacspy.errors import first_few
from gmacspy.estimation.bounds import Bounds
from gmacspy.estimation.curvature import Curvature
from gmacspy.estimation.newton import largest_gradient
from gmacspy.estimation.problem import Point

AT_BOUND = 1e-4
"""A parameter is at a bound within this share of its range."""
MOST_NAMES = 8


@dataclass(frozen=True)
class Convergence:
    attempted: bool
    """False if the options asked for an evaluation, or for an early stop, and not for a minimum."""
    largest_gradient: float
    """The largest gradient on ADMB's scale, leaving out parameters that are pressed against a bound."""
    tolerance: float
    positive_definite: bool | None
    """None if no Hessian was asked for."""
    at_bounds: tuple[str, ...]
    """Parameters that ended on one of their bounds."""
    unconverged: tuple[str, ...]
    """Parameters whose gradient exceeds the tolerance, worst first."""
    undetermined: tuple[str, ...]
    """Parameters that keep the Hessian from being positive definite, worst first."""
    barely_determined: tuple[str, ...] = ()
    """Parameters whose standard error is wider than their bounds."""

    @property
    def converged(self) -> bool:
        return self.largest_gradient <= self.tolerance

    @property
    def ok(self) -> bool:
        return not self.problems()

    def problems(self) -> list[str]:
        """A sentence for each reason not to trust the fit."""
        found = []
        if self.attempted and not self.converged:
            found.append(
                f"The fit has not converged: the largest gradient is {self.largest_gradient:.1e}, above "
                f"{self.tolerance:g}. Furthest from converged: {first_few(self.unconverged, MOST_NAMES)}."
            )
        if self.positive_definite is False:
            found.append(
                "The Hessian is not positive definite, so there are no standard errors. "
                f"Not determined at these values: {first_few(self.undetermined, MOST_NAMES)}."
            )
        return found

    def cautions(self) -> list[str]:
        """A sentence for each thing worth knowing that does not fail the fit."""
        if not self.barely_determined:
            return []
        names = first_few(self.barely_determined, MOST_NAMES)
        return [f"The data barely determine {names}: a standard error is wider than the bounds."]


def judge(
    names: list[str], bounds: Bounds, point: Point, curvature: Curvature | None, tolerance: float, attempted: bool
) -> Convergence:
    """Check the gradient, the Hessian and the bounds where a fit ended. `names` are of the estimated parameters."""
    steepness = np.abs(bounds.admb_gradient(point.x, point.gradient))
    root = None if curvature is None else curvature.root
    errors = np.zeros(len(names)) if root is None else np.linalg.norm(root, axis=1)
    return Convergence(
        attempted=attempted,
        largest_gradient=largest_gradient(bounds, point),
        tolerance=tolerance,
        positive_definite=None if curvature is None else root is not None,
        at_bounds=tuple(names[i] for i in np.flatnonzero(bounds.within(point.x, AT_BOUND))),
        unconverged=tuple(names[i] for i in np.argsort(-steepness) if not steepness[i] <= tolerance),
        undetermined=() if curvature is None else tuple(names[i] for i in curvature.undetermined()),
        barely_determined=tuple(names[i] for i in np.flatnonzero(errors > bounds.upper - bounds.lower)),
    )
