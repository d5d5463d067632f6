"""ADMB's binary files: little-endian 4-byte integers and 8-byte floats, with nothing between them."""

import numpy as np

from gmacspy.arrays import Floats
from gmacspy.estimation import Fit
from gmacspy.parameters import ParameterTable

SINE_TRANSFORM = 0
"""ADMB's code for the transformation by which it maps bounded parameters to unbounded ones."""
ESTIMATES_FOLLOW = -987
"""The mark in admodel.hes that precedes the estimates."""


def _integer(value: int) -> bytes:
    return value.to_bytes(4, "little", signed=True)


def _floats(values: Floats) -> bytes:
    return np.asarray(values, dtype="<f8").tobytes()


def bar_bytes(values: Floats) -> bytes:
    """The .bar file, which holds every parameter, fixed ones too."""
    return _floats(values)


def psv_bytes(table: ParameterTable, draws: Floats) -> bytes:
    """The .psv file of posterior draws. `draws` is (draw, parameter); the file keeps only the estimated parameters."""
    estimated = table.estimated(table.last_phase)
    return _integer(int(estimated.sum())) + _floats(draws[:, estimated])


def hes_bytes(fit: Fit) -> bytes:
    """admodel.hes: the Hessian on ADMB's unbounded scale, and then the estimates."""
    assert fit.curvature is not None
    estimates = _integer(ESTIMATES_FOLLOW) + _floats(fit.values[fit.estimated])
    return _matrix_bytes(fit.curvature.hessian, fit.curvature.scale) + estimates


def cov_bytes(fit: Fit) -> bytes:
    """admodel.cov: the covariance matrix on ADMB's unbounded scale."""
    assert fit.curvature is not None and fit.covariance is not None
    scale = fit.curvature.scale
    return _matrix_bytes(fit.covariance / np.outer(scale, scale), scale)


def _matrix_bytes(matrix: Floats, scale: Floats) -> bytes:
    """A matrix on ADMB's unbounded scale, followed by the derivatives that convert it to the natural scale."""
    return _integer(len(scale)) + _floats(matrix) + _integer(SINE_TRANSFORM) + _floats(scale)
