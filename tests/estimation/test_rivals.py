import numpy as np
import pytest
from toy_models import Function, awkward_normal, hidden_well, table_of

from gmacspy.estimation import FitOptions, fit
from gmacspy.estimation.rivals import find_rivals


def two_wells(depth):
    """The first parameter is tied to the second, so only a move of both finds the second well."""
    return Function(lambda x: hidden_well(x[0], depth) + 50 * (x[1] - x[0]) ** 2, table_of([0.2, 0.0], -10, 10))


@pytest.mark.parametrize("depth", [6, 12])
@pytest.mark.parametrize("hessian", [True, False])
def test_a_fit_stays_in_its_well_and_the_other_is_found_whether_higher_or_lower(depth, hessian):
    model = two_wells(depth)
    result = fit(model, options=FitOptions(hessian=hessian))
    np.testing.assert_allclose(result.values, 0, atol=1e-4)
    rival = find_rivals(model, result, lambda x: 1 + x[1])[0]
    grid = np.linspace(3, 5, 2001)
    assert rival.objective == pytest.approx(hidden_well(grid, depth).min(), abs=0.02)
    assert rival.values == pytest.approx(grid[hidden_well(grid, depth).argmin()], abs=0.05)


def test_parameters_that_leave_the_advice_alone_are_passed_over():
    model = two_wells(12)
    assert find_rivals(model, fit(model), lambda x: 1.0) == []


def test_a_well_behind_a_loose_parameter_is_found_although_the_advice_does_not_point_to_it():
    model = Function(lambda x: (x[0] - 1) ** 2 * 50 + hidden_well(x[1]), table_of([0.0, 0.2], -10, 10))
    [rival] = find_rivals(model, fit(model), lambda x: x[0])
    assert rival.position == 1 and rival.objective < -4


def test_the_search_ends_at_the_first_rival_that_is_enough():
    model = Function(lambda x: hidden_well(x).sum(), table_of([0.2, 0.2], -10, 10))
    result = fit(model)
    assert [len(find_rivals(model, result, np.sum, lambda _, stop=stop: stop)) for stop in (False, True)] == [2, 1]


def test_a_normal_posterior_has_no_rivals():
    model, _ = awkward_normal()
    assert find_rivals(model, fit(model), np.sum) == []
