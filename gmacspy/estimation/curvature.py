"""The Hessian at the end of a fit, and the covariance that follows from it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gmacspy.arrays import Floats, Ints
from gmacspy.estimation.bounds import Bounds
from gmacspy.estimation.problem import Point

ALLOWANCES = (0.0, 1e-10, 1e-9, 1e-8, 1e-7)
"""For the error of differencing, as shares of the Hessian's diagonal."""
LEAST_DIAGONAL = 100.0
"""On ADMB's scale; so that a parameter on a plateau has an allowance too."""


@dataclass(frozen=True, eq=False)
class Curvature:
    """Of the estimated parameters only, in the order of the table."""

    hessian: Floats
    """(parameter, parameter), on ADMB's scale and with its barrier, as in admodel.hes."""
    scale: Floats
    """The natural value's derivative with respect to ADMB's."""

    @classmethod
    def at(cls, bounds: Bounds, point: Point, hessian: Floats) -> "Curvature":
        """Along a ridge of bounded parameters the barrier alone gives curvature, which is less than the error of
        differencing. The least allowance for that error is added, so that success does not depend on luck."""
        hessian, scale = bounds.hessian_on_admb_scale(point.x, point.gradient, hessian), bounds.scale(point.x)
        unit = np.diag(bounds.bounded * (np.abs(hessian.diagonal()) + LEAST_DIAGONAL))
        candidates = (cls(hessian + allowance * unit, scale) for allowance in ALLOWANCES)
        return next((curvature for curvature in candidates if curvature.root is not None), cls(hessian, scale))

    @cached_property
    def _balance(self) -> Floats:
        """Scales the Hessian to a unit diagonal, without which its small eigenvalues are lost in rounding."""
        diagonal = np.abs(self.hessian.diagonal())
        return 1 / np.sqrt(np.where(diagonal > 0, diagonal, 1.0))

    @cached_property
    def _balanced(self) -> Floats:
        return self.hessian * np.outer(self._balance, self._balance)

    @cached_property
    def root(self) -> Floats | None:
        """Triangular R, with R R' the covariance on the natural scale; None if the Hessian is not positive definite."""
        from scipy.linalg import solve_triangular

        try:
            factor = np.linalg.cholesky(self._balanced)
        except np.linalg.LinAlgError:
            return None
        inverse = solve_triangular(factor, np.eye(len(factor)), lower=True, check_finite=False)
        return (self.scale * self._balance)[:, None] * inverse.T

    def undetermined(self) -> Ints:
        """The parameters that make up the directions in which the objective does not curve upwards, worst first."""
        if self.root is not None:
            return np.empty(0, dtype=np.int64)
        eigenvalues, vectors = np.linalg.eigh(self._balanced)
        share = (vectors[:, eigenvalues <= max(eigenvalues[0], 1e-12)] ** 2).sum(axis=1)
        order = np.argsort(-share, kind="stable")
        return order[share[order] >= 0.1 * share.max()]
