"""ADMB's binary files: little-endian 4-byte integers and 8-byte floats, with nothing between them."""

import numpy as np

from gmacspy.arrays import Floats
from gmacspy.estimation import Fit
from gmacspy.parameters import ParameterTable

SINE_TRANSFORM = 0
"""ADMB's code for the way bounds were removed."""
ESTIMATES_FOLLOW = -987


def _integer(value: int) -> bytes:
    return value.to_bytes(4, "little", signed=True)


def _floats(values: Floats) -> bytes:
    return np.asarray(values, dtype="<f8").tobytes()


def bar_bytes(values: Floats) -> bytes:
    """Every parameter, fixed ones too."""
    return _floats(values)


def psv_bytes(table: ParameterTable, draws: Floats) -> bytes:
    """`draws` is (draw, parameter), of whole vectors. The file keeps the estimated ones, on their natural scale."""
    estimated = table.estimated(table.last_phase)
    return _integer(int(estimated.sum())) + _floats(draws[:, estimated])


def hes_bytes(fit: Fit) -> bytes:
    assert fit.curvature is not None
    estimates = _integer(ESTIMATES_FOLLOW) + _floats(fit.values[fit.estimated])
    return _matrix_bytes(fit.curvature.hessian, fit.curvature.scale) + estimates


def cov_bytes(fit: Fit) -> bytes:
    assert fit.curvature is not None and fit.covariance is not None
    scale = fit.curvature.scale
    return _matrix_bytes(fit.covariance / np.outer(scale, scale), scale)


def _matrix_bytes(matrix: Floats, scale: Floats) -> bytes:
    """A matrix on ADMB's scale, and what converts it to the natural one."""
    return _integer(len(scale)) + _floats(matrix) + _integer(SINE_TRANSFORM) + _floats(scale)
