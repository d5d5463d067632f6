"""The Hessian at the end of a fit, and the covariance that follows from it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gmacspy.arrays import Floats, Ints
from gmacspy.estimation.bounds import Bounds
from gmacspy.estimation.cholesky import cholesky, inverse_of_lower
from gmacspy.estimation.problem import Point

ALLOWANCES = (0.0, 1e-10, 1e-9, 1e-8, 1e-7)
"""Shares of the Hessian's diagonal that may be added to it, to allow for the error of finite differences."""
LEAST_DIAGONAL = 100.0
"""The diagonal counts as at least this, on ADMB's scale, so that a parameter without effect has an allowance too."""


@dataclass(frozen=True, eq=False)
class Curvature:
    """The second derivatives of the objective, for the estimated parameters only and in the order of the table."""

    hessian: Floats
    """(parameter, parameter), on ADMB's scale and with its barrier, as in admodel.hes."""
    scale: Floats
    """The natural value's derivative with respect to ADMB's."""

    @classmethod
    def at(cls, bounds: Bounds, point: Point, hessian: Floats) -> "Curvature":
        """Take `hessian` from the natural scale to ADMB's, and add the least allowance that makes it invertible.

        Along a ridge of confounded parameters only the barrier gives any curvature, and that is less than the error of
        finite differences. Without the allowance, whether there are standard errors would be a matter of luck.
        """
        hessian, scale = bounds.hessian_on_admb_scale(point.x, point.gradient, hessian), bounds.scale(point.x)
        unit = np.diag(bounds.bounded * (np.abs(hessian.diagonal()) + LEAST_DIAGONAL))
        candidates = (cls(hessian + allowance * unit, scale) for allowance in ALLOWANCES)
        return next((curvature for curvature in candidates if curvature.root is not None), cls(hessian, scale))

    @cached_property
    def _balance(self) -> Floats:
        """Factors that give the Hessian a unit diagonal, without which its small eigenvalues are lost in rounding."""
        diagonal = np.abs(self.hessian.diagonal())
        return 1 / np.sqrt(np.where(diagonal > 0, diagonal, 1.0))

    @cached_property
    def _balanced(self) -> Floats:
        return self.hessian * np.outer(self._balance, self._balance)

    @cached_property
    def root(self) -> Floats | None:
        """A triangular matrix R such that R R' is the covariance on the natural scale.

        It comes from the Hessian's Cholesky factor, and is None if the Hessian is not positive definite.
        """
        factor = cholesky(self._balanced)
        return None if factor is None else (self.scale * self._balance)[:, None] * inverse_of_lower(factor).T

    def undetermined(self) -> Ints:
        """The parameters that make up the directions in which the objective does not curve upwards, worst first."""
        if self.root is not None:
            return np.empty(0, dtype=np.int64)
        eigenvalues, vectors = np.linalg.eigh(self._balanced)
        share = (vectors[:, eigenvalues <= max(eigenvalues[0], 1e-12)] ** 2).sum(axis=1)
        order = np.argsort(-share, kind="stable")
        return order[share[order] >= 0.1 * share.max()]
