import numpy as np
import pytest
from scipy.optimize import minimize_scalar
from toy_models import Normal, table_of

from gmacspy.estimation.constraint import held_minimum


@pytest.mark.parametrize("bend", [0.0, 0.05, 0.25])
def test_the_minimum_is_found_although_the_constraint_curves_more_than_the_objective(bend):
    def miss(x):
        return x[0] - 3 - bend * (x[1] - 1) ** 2

    model = Normal([0.0, 0.0], np.eye(2), table_of([0.0, 0.0]))
    held = held_minimum(model, lambda centre: miss, np.zeros(2), np.array([1.0, 2 * bend]), threads=1)
    exact = minimize_scalar(lambda y: ((3 + bend * (y - 1) ** 2) ** 2 + y**2) / 2)
    assert held.is_held and held.is_settled
    assert held.values @ held.values / 2 == pytest.approx(exact.fun, abs=3e-3)


def test_a_value_that_no_parameters_give_is_not_held():
    model = Normal([0.0], np.eye(1), table_of([0.0]))
    held = held_minimum(model, lambda centre: lambda x: 1 + (x[0] - 1) ** 2, np.zeros(1), np.array([-2.0]), threads=1)
    assert not held.is_held
