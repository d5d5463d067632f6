"""What a fit returns."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gmacspy.arrays import Flags, Floats
from gmacspy.estimation.convergence import Convergence
from gmacspy.estimation.curvature import Curvature
from gmacspy.parameters import ParameterTable, Phase


@dataclass(frozen=True, eq=False)
class Estimate:
    """Where a phase ended. Each array has one entry per parameter of the table."""

    table: ParameterTable
    phase: Phase
    values: Floats
    objective: float
    gradient: Floats
    """The gradient on ADMB's scale (see `bounds`). It is zero where a parameter is fixed or pressed against a bound."""
    estimated: Flags
    evaluations: int
    """How often the objective and gradient have been evaluated since the fit began, not counting Hessians."""
    hessian_evaluations: int

    @property
    def largest_gradient(self) -> float:
        return float(np.abs(self.gradient).max(initial=0.0))


@dataclass(frozen=True, eq=False)
class Fit(Estimate):
    """Where the last phase ended."""

    convergence: Convergence
    curvature: Curvature | None
    """None if no Hessian was asked for."""
    latest_hessian: Floats | None = None
    """The last Hessian that was taken, on the natural scale. Without `curvature` it is a rough one from the search."""

    @property
    def covariance_root(self) -> Floats | None:
        """A matrix R such that R R' is the covariance; None without a positive-definite Hessian."""
        return None if self.curvature is None else self.curvature.root

    @cached_property
    def covariance(self) -> Floats | None:
        """The covariance of the estimated parameters, on the natural scale."""
        root = self.covariance_root
        return None if root is None else root @ root.T

    @cached_property
    def standard_errors(self) -> Floats | None:
        """The standard error of each parameter of the table, which is zero where the parameter is fixed."""
        if self.covariance_root is None:
            return None
        errors = np.zeros(len(self.table))
        errors[self.estimated] = np.linalg.norm(self.covariance_root, axis=1)
        return errors
