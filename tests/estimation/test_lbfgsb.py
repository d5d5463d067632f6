import numpy as np
import pytest
from scipy.optimize import rosen, rosen_der

from gmacspy.estimation import lbfgsb
from gmacspy.estimation.cholesky import cholesky, inverse_of_lower


def points_visited(evaluations):
    visited = []

    def valley(x):
        visited.append(x.tolist())
        return rosen(x), rosen_der(x)

    lbfgsb.minimise(valley, np.linspace(-1.0, 0.5, 12), evaluations)
    return visited


@pytest.mark.parametrize("evaluations", [7, 30, 10_000])
def test_driving_the_routine_takes_the_very_steps_of_scipys_minimize(evaluations, monkeypatch):
    if lbfgsb.load() is None:
        pytest.skip("this release of scipy is only ever called through minimize")
    driven = points_visited(evaluations)
    monkeypatch.setattr(lbfgsb, "load", lambda: None)
    assert driven == points_visited(evaluations)


def test_the_search_reaches_the_minimum():
    assert points_visited(10_000)[-1] == pytest.approx(np.ones(12), abs=1e-7)


@pytest.mark.parametrize("size", [0, 1, 48, 49, 131])
def test_the_inverse_of_choleskys_factor_is_triangular_and_exact(size):
    spread = np.random.default_rng(size).standard_normal((size, size + 3))
    factor = cholesky(spread @ spread.T)
    inverse = inverse_of_lower(factor)
    assert not np.triu(inverse, 1).any()
    np.testing.assert_allclose(inverse @ factor, np.eye(size), atol=1e-12)


def test_a_matrix_that_is_not_positive_definite_has_no_factor():
    assert cholesky(np.array([[1.0, 2.0], [2.0, 1.0]])) is None
