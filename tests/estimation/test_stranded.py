import numpy as np
import pytest
from toy_models import Function, table_of

from gmacspy.estimation import FitOptions, GradientMethod, fit
from gmacspy.estimation.problem import Problem
from gmacspy.estimation.stranded import with_deviations_reset
from gmacspy.parameters import Block, Phase


def plateau(x):
    """The first parameter is a logarithm. From below -1.5 it slides to its bound; the lowest minimum is at 0."""
    share = np.exp(x[0])
    return 20 * share * np.exp(-3 * share) - 10 * np.exp(-8 * x[0] ** 2) + 50 * (x[1] - share) ** 2


def test_a_parameter_that_slid_to_its_bound_over_a_plateau_is_freed():
    result = fit(Function(plateau, table_of([-3.5, 0.0], [-7, -5], [1, 5])))
    assert result.convergence.ok and not result.convergence.at_bounds
    np.testing.assert_allclose(result.values, [0, 1], atol=0.02)


def test_a_restart_on_the_plateau_stays_there():
    result = fit(Function(plateau, table_of([-3.5, 0.0], [-7, -5], [1, 5])), np.array([-7, np.exp(-7)]))
    assert result.convergence.ok and result.convergence.at_bounds == ("p0",)


def test_a_parameter_stays_on_a_bound_that_is_its_best_place():
    result = fit(Function(lambda x: np.exp(x[0]) + (x[1] - 1) ** 2, table_of([-3.5, 0.0], -7, 3)))
    assert result.convergence.ok and result.values[0] == pytest.approx(-7, abs=1e-3)


@pytest.mark.parametrize("limit", range(10, 70, 7))
def test_freeing_keeps_to_the_limit_on_evaluations(limit):
    model = Function(plateau, table_of([-3.5, 0.0], [-7, -5], [1, 5]))
    assert fit(model, options=FitOptions(max_evaluations=limit, hessian=False)).evaluations <= limit


@pytest.mark.parametrize(("holds_deviations", "end"), [(True, 0), (False, 8)])
def test_a_deviation_that_ran_to_its_bound_in_an_early_phase_starts_again(holds_deviations, end):
    class MakesUpForTheOther:
        blocks = (Block("first", 0, 1, holds_deviations=holds_deviations), Block("second", 1, 1))
        parameters = table_of([0.5, 0.0], -10, 10, [1, 2], blocks)

        def value(self, x, phase):
            return (x[0] * (x[0] - 8)) ** 2 / 4 + (x[1] - 1) ** 2 if phase.is_last else (x[0] - 12) ** 2

    assert fit(MakesUpForTheOther()).values[0] == pytest.approx(end, abs=1e-3)


@pytest.mark.parametrize(("ended", "expected"), [([9.9, 8.0, 9.0, 7.0], 8.0), ([9.9, 1.0, 2.0, -1.0], 0.0)])
def test_a_deviation_goes_back_to_its_fellows_if_they_have_all_moved_off_together(ended, expected):
    model = Function(np.sum, table_of([0.0] * 4, -10, 10, blocks=(Block("f", 0, 4, holds_deviations=True),)))
    problem = Problem(model, Phase(1, is_last=False), model.parameters.start, GradientMethod.COMPLEX_STEP)
    assert with_deviations_reset(problem, problem.at(np.array(ended))).tolist() == [expected, *ended[1:]]
