"""Cholesky's factor and its inverse, from numpy alone, since importing scipy.linalg would slow every run."""

import numpy as np

from gmacspy.arrays import Floats

_SMALL = 48


def cholesky(matrix: Floats) -> Floats | None:
    """The lower triangular L such that L L' is the matrix; None if that is not positive definite."""
    try:
        return np.asarray(np.linalg.cholesky(matrix.T))  # It is symmetric, and LAPACK reads it faster so.
    except np.linalg.LinAlgError:
        return None


def inverse_of_lower(factor: Floats) -> Floats:
    """The inverse of a lower triangular matrix, by halves. numpy's own would take no advantage of the zeros."""
    if len(factor) <= _SMALL:
        return np.asarray(np.linalg.inv(factor.T).T)  # In an upper triangle no rows are exchanged, so zeros stay.
    half, inverse = len(factor) // 2, np.zeros_like(factor)
    inverse[:half, :half] = inverse_of_lower(factor[:half, :half])
    inverse[half:, half:] = inverse_of_lower(factor[half:, half:])
    inverse[half:, :half] = -inverse[half:, half:] @ (factor[half:, :half] @ inverse[:half, :half])
    return inverse
