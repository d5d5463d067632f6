"""The oddities that docs/compatibility.md says are too small to matter, or that they only add a constant."""

from dataclasses import replace

import numpy as np
import pytest
from defect_examples import Evaluated, as_gmacs
from made_up_stocks import at_reference, load
from pytest import approx
from scipy import integrate, special, stats

from gmacspy.config import GrowthKind, MaturityOgives, OgiveRow
from gmacspy.estimation import FitOptions, fit
from gmacspy.model.engine import Model


def example_of(stock):
    model, x = at_reference(stock)
    return Evaluated(model.assessment, x)


def gradient(example):
    model = example.model
    return model.value_and_gradient(example.x, model.last_phase)[1][model.parameters.estimated(99)]


def test_a_catch_outside_the_years_adds_only_a_constant():
    plain, rows = example_of("baseline"), load("baseline").data.catches[0]
    outside = plain.with_changes({"data.catches.0": (*rows, replace(rows[0], year=1990))})
    assert outside.state.total != approx(plain.state.total) and gradient(outside) == approx(gradient(plain))


def test_the_limits_of_a_uniform_prior_on_an_additional_cv_add_only_a_constant():
    plain = example_of("additional-cv")
    path, row = "control.additional_cv.3.variation.block_values.1", plain.assessment.control.additional_cv[3].parameter
    narrow, wide = (plain.with_changes({path: replace(row, prior=row.prior._replace(p2=p2))}) for p2 in (1.5, 99.0))
    assert narrow.state.total != approx(wide.state.total) and gradient(narrow) == approx(gradient(wide))


def test_the_multinomials_constant_moves_an_estimated_factor_but_nothing_else():
    example = as_gmacs("multinomial-constant")
    moved = gradient(example.corrected("multinomial-constant")) - gradient(example)
    names = np.array(example.model.parameters.names)[example.model.parameters.estimated(99)]
    assert names[np.abs(moved) > 1e-9].tolist() == ["Log_vn_size_comp_2"]


def test_a_catch_of_zero_is_not_harmless():
    """The model catches crab in the closed years, since only the penalty on the mean deviation holds their F."""
    assessment = as_gmacs("zero-catch").assessment
    model = Model(assessment)
    state = model.evaluate(fit(model, options=FitOptions(hessian=False)).values)
    closed = np.array([row.value == 0 for row in assessment.data.catches[2]])
    assert state.catches[2].predicted[closed].max() > 0.1 * state.catches[2].predicted[~closed].mean()


def test_an_ogives_bin_within_one_class_has_the_share_mature_of_that_class():
    ogives = MaturityOgives(1.0, (91.0, 93.0), (OgiveRow(2005, 1, 2, 1, 1, 92.0, 1, 40.0, 0.3, 0.0),))
    state = example_of("terminal-molt-two-shells").with_changes({"data.ogives": ogives}).state
    size = np.searchsorted(state.stock.size_breaks, 91.0) - 1
    assert state.stock.size_breaks[size + 1] > 93.0
    mature, immature = state.numbers[4, 0, 0, :, 0, size]
    assert state.ogives[0] == approx(mature / (mature + immature))


def test_a_walks_sigma_in_single_precision_is_right_to_seven_digits():
    example = example_of("recruitment-mean-environment-and-walk")
    [walk] = example.model.catalogue.walks
    sigma = example.assessment.control.leading.log_r_mean.variation.walk_sigma
    assert walk.sigma != sigma and walk.sigma == approx(sigma, rel=1e-7)


def test_growth_with_a_normal_increment_is_right_to_1e_6():
    example = example_of("baseline").with_changes({"control.growth.0.kind": GrowthKind.NORMAL_INCREMENT})
    stock, sd = example.state.stock, example.value("Gscale_male")
    after = stock.mid_points[0] + example.state.increments[0][0, 0]
    exact = np.diff([0, *special.ndtr((stock.size_breaks[1:-1] - after) / sd), 1])
    assert example.state.growth[0][0, 0] == approx(exact, abs=1e-6)


@pytest.mark.parametrize("sex", [0, 1], ids=["kappa varies", "linf varies"])
def test_growth_by_the_cut_quadrature_rule_is_right_to_1e_3(sex):
    example = example_of("growth-vary-kappa-or-linf")
    linf, kappa, sd = example.x[[placed.base for placed in example.model.catalogue.growth[sex]]]
    breaks = example.state.stock.size_breaks

    def chance_below(size, limit):
        if limit <= size:
            return 0.0
        if sex == 0:
            return stats.lognorm.cdf(np.log((linf - size) / (linf - limit)), sd, scale=kappa)
        largest = stats.lognorm(sd, scale=linf)
        return 1 - largest.sf(size + (limit - size) / -np.expm1(-kappa)) / largest.sf(size)

    below = [integrate.fixed_quad(np.vectorize(chance_below), *breaks[:2], (limit,), n=24)[0] for limit in breaks[1:-1]]
    exact = np.diff([0, *np.array(below) / (breaks[1] - breaks[0]), 1])
    assert example.state.growth[sex][0, 0] == approx(exact, abs=1e-3)
