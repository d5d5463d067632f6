import pickle

import numpy as np
import pytest
from toy_models import Function, Normal, awkward_normal, rosenbrock, table_of

from gmacspy.estimation import FitOptions, GradientMethod, NonFiniteObjective, delta_method, fit
from gmacspy.estimation.phases import hessian_at
from gmacspy.estimation.search import preconditioner
from gmacspy.parameters import Block, Phase


def valley(phase=1):
    return Function(rosenbrock, table_of([0.2, 1.8, 0.5, -0.3], -5, 5, phase))


@pytest.mark.parametrize("method", GradientMethod)
def test_each_gradient_finds_the_mean_and_covariance_of_an_ill_conditioned_normal(method):
    model, covariance = awkward_normal()
    result = fit(model, options=FitOptions(gradient=method))
    assert result.convergence.ok and result.largest_gradient < 1e-6
    np.testing.assert_allclose(result.values, model.mean, atol=1e-5)
    np.testing.assert_allclose(result.covariance, covariance, rtol=1e-3)


@pytest.mark.parametrize("method", GradientMethod)
def test_each_gradient_follows_a_curved_valley(method):
    result = fit(valley(), options=FitOptions(gradient=method))
    assert result.convergence.ok
    np.testing.assert_allclose(result.values, 1.0, atol=1e-5)


def test_a_parameter_is_held_until_its_phase():
    ends = []
    result = fit(valley([1, 1, 3, -1]), on_phase=ends.append)
    assert [end.phase for end in ends] == [Phase(1, False), Phase(2, False), Phase(3, True)]
    assert [end.values[2] == 0.5 for end in ends] == [True, True, False]
    assert result.values[3] == -0.3 and result.gradient[3] == 0 and result.standard_errors[3] == 0
    assert ends[-1].objective == result.objective


@pytest.mark.parametrize(
    ("options", "phases"),
    [
        ({"first_phase": 2}, [(2, False), (3, True)]),
        ({"first_phase": 22}, [(3, True)]),
        ({"last_phase": 2}, [(1, False), (2, True)]),
        ({"first_phase": 3, "last_phase": 4}, [(3, False), (4, True)]),
    ],
)
def test_options_choose_the_phases(options, phases):
    ends = []
    fit(valley([1, 2, 3, 3]), options=FitOptions(**options), on_phase=ends.append)
    assert [end.phase for end in ends] == phases


def test_no_evaluations_means_the_start_as_in_the_last_phase():
    model = valley([1, 2, 3, 3])
    result = fit(model, options=FitOptions(max_evaluations=0, hessian=False))
    assert model.phases_seen == {Phase(3, True)}
    assert (result.values == model.parameters.start).all() and result.objective == rosenbrock(result.values)
    assert result.convergence.ok and not result.convergence.converged and result.covariance is None


def test_too_few_evaluations_is_a_failure_that_names_parameters():
    result = fit(valley(), options=FitOptions(max_evaluations=3, hessian=False))
    assert result.evaluations == 3
    [problem] = result.convergence.problems()
    assert "not converged" in problem and f"p{np.abs(result.gradient).argmax()}," in problem


def test_a_fit_can_be_stopped_in_an_early_phase():
    result = fit(valley([1, 1, 2, 2]), options=FitOptions(stop_after=1))
    assert result.phase == Phase(1, False) and result.evaluations == 1 and result.convergence.ok


def test_newton_steps_go_beyond_the_tolerance():
    loose = FitOptions(tolerance=1e-1, newton_steps=20)
    assert fit(valley(), options=loose).largest_gradient < 1e-6


def test_a_restart_stays_at_the_minimum_although_early_phases_lead_elsewhere():
    class TwoWells:
        parameters = table_of([0.5, 0.0], -5, 5, [1, 2])

        def value(self, x, phase):
            return (x[0] ** 2 - 1) ** 2 + x[1] ** 2 if phase.is_last else (x[0] + 1) ** 2

    assert fit(TwoWells()).values[0] == pytest.approx(-1, abs=1e-5)
    assert fit(TwoWells(), np.array([1.0, 0.0])).values[0] == pytest.approx(1, abs=1e-5)


def test_the_search_survives_a_region_where_the_objective_is_undefined():
    undefined = []

    def cliff(x):
        undefined.append(x[0].real <= 0)
        return np.nan * x[0] if undefined[-1] else x[0] - 0.01 * np.log(x[0]) + (x[1] - 1) ** 2

    result = fit(Function(cliff, table_of([5.0, 0.0])))
    assert any(undefined) and result.convergence.ok
    np.testing.assert_allclose(result.values, [0.01, 1.0], rtol=1e-5)


def test_an_undefined_start_is_refused():
    with pytest.raises(NonFiniteObjective, match="objective is nan at the start of phase 1") as refusal:
        fit(Function(lambda x: np.nan * x[0], table_of([2.0])))
    assert pickle.loads(pickle.dumps(refusal.value)).values == [2.0]


def test_a_parameter_on_a_bound_has_the_standard_error_that_admb_gives_it():
    """The barrier's weight w is 1e-6 / range. On a slope g it rests at w / g, with a deviation of sqrt(w) / g."""
    model = Normal([3.0, 0.0], [[0.1, 0.05], [0.05, 0.1]], table_of([0.0, 0.5], -4, [1, 4]))
    result = fit(model)
    weight, slope = 1e-6 / 5, (3 - 1) / 0.1
    assert result.convergence.ok and result.convergence.at_bounds == ("p0",)
    assert 1 - result.values[0] == pytest.approx(weight / slope, rel=1e-2)
    assert result.values[1] == pytest.approx(-1.0)
    np.testing.assert_allclose(result.standard_errors, [weight**0.5 / slope, 0.075**0.5], rtol=1e-2)


@pytest.mark.parametrize("start", [0.0, 1.0, -3.0, 7.0])
def test_a_start_on_or_beyond_a_bound_does_not_stick(start):
    result = fit(Normal([0.4], [[1.0]], table_of([start], 0, 1)))
    assert result.convergence.ok and result.values[0] == pytest.approx(0.4, abs=1e-4)


def test_a_bounded_parameter_without_effect_does_not_fail_the_fit():
    result = fit(Function(lambda x: (x[0] - 1) ** 2, table_of([0.0, 0.3], -2, 2)))
    assert result.convergence.ok and result.standard_errors[1] > 100
    assert "barely determine p1:" in result.convergence.cautions()[0]


def test_a_parameter_whose_bounds_are_equal_is_fixed():
    result = fit(Function(rosenbrock, table_of([0.0, 1.0], [-2, 1], [2, 1])))
    assert result.convergence.ok and result.estimated.tolist() == [True, False]


def test_nothing_to_estimate_is_an_evaluation():
    result = fit(valley(-1))
    assert result.convergence.ok and result.objective == rosenbrock(result.values)


def test_parameters_that_cannot_be_told_apart_are_named():
    result = fit(Function(lambda x: (x[0] - 2) ** 2 + (x[1] + x[2] - 1) ** 2 + 0 * x[3], table_of(np.zeros(4))))
    assert result.convergence.converged and result.standard_errors is None
    assert set(result.convergence.undetermined) == {"p1", "p2", "p3"}
    assert "not positive definite" in result.convergence.problems()[0]


def test_bounded_parameters_on_a_curved_ridge_leave_the_rest_their_standard_errors():
    def ridge(x):
        return 50 * (x[0] * x[1] - 2) ** 2 + 2 * (x[2] - x[0] * x[1]) ** 2

    result = fit(Function(ridge, table_of([3.0, 3.0, 0.0], [0.1, 0.1, -9], [5, 8, 9])))
    assert result.convergence.ok and result.convergence.barely_determined == ("p0", "p1")
    assert result.standard_errors[2] == pytest.approx((1 / 100 + 1 / 4) ** 0.5, rel=1e-3)


def test_a_knife_edge_is_found_to_the_last_bit():
    """Neighbouring floats of the first parameter differ by 1.4e-6 in its gradient."""

    def edge(x):
        return 5e8 * (x[0] - 4.9 - 1e-4 * x[1] ** 2) ** 2 + 1e-4 * (x[1] - 1) ** 2 + 2e4

    assert fit(Function(edge, table_of([4.8, 0.0], [4, -3], [6, 3]))).convergence.converged


def test_deviations_come_back_centred():
    def centred(x):
        return ((x - x.mean() - np.array([1, 2, 6])) ** 2).sum() + 1e4 * x.mean() ** 2

    table = table_of([4, 4, 4], -10, 10, blocks=(Block("devs", 0, 3, True, True),))
    np.testing.assert_allclose(fit(Function(centred, table)).values, [-2, -1, 3], atol=1e-6)


def test_threads_do_not_change_the_result():
    one, three = (fit(valley(), options=FitOptions(threads=threads)) for threads in (1, 3))
    assert (one.values == three.values).all() and (one.covariance == three.covariance).all()


def test_the_delta_method_gives_the_joint_covariance():
    covariance = np.array([[0.04, -0.018], [-0.018, 0.01]])
    result = fit(Normal([2.0, 3.0], covariance, table_of([1.0, 1.0], -10, 10)))
    derived = delta_method(lambda x: np.array([x[0] * x[1], np.exp(x[0]), 7.0]), result)
    jacobian = np.array([[1, 0], [0, 1], [3, 2], [np.exp(2), 0], [0, 0]])
    np.testing.assert_allclose(derived.covariance, jacobian @ covariance @ jacobian.T, rtol=1e-3)
    np.testing.assert_allclose(derived.standard_errors, np.sqrt(derived.covariance.diagonal()[2:]))


def test_a_fit_that_is_guided_by_the_hessian_of_its_minimum_takes_none_of_its_own():
    model, _ = awkward_normal(phase=[1, 2] * 6)
    result = fit(model, options=FitOptions(hessian=False), guide=hessian_at(model, model.mean))
    assert result.convergence.ok and result.hessian_evaluations == 0
    np.testing.assert_allclose(result.values, model.mean, atol=1e-5)


@pytest.mark.parametrize("curvature", [0.0, 1e12, -1e6])
def test_a_misleading_guide_does_not_keep_a_fit_from_its_minimum(curvature):
    result = fit(valley(), guide=curvature * np.eye(4))
    assert result.convergence.ok
    np.testing.assert_allclose(result.values, 1.0, atol=1e-5)


@pytest.mark.parametrize("lowest", [4.0, -400.0])
def test_the_preconditioner_evens_out_the_curvature_whatever_its_sign(lowest):
    rotation = np.linalg.qr(np.random.default_rng(1).normal(size=(3, 3)))[0]
    hessian = rotation @ np.diag([lowest, 900.0, 1e6]) @ rotation.T
    basis = preconditioner(hessian, damping=1e-6)
    np.testing.assert_allclose(np.abs(np.linalg.eigvalsh(basis.T @ hessian @ basis)), 1.0, rtol=1e-5)
