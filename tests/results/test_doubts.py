"""Slips in the bundled example, and the doubts that its fit then has."""

from dataclasses import replace

import numpy as np
import pytest
from example_runs import example_folder
from input_folders import edit
from made_up_stocks import at_reference, changed
from toy_models import table_of

import gmacspy
from gmacspy.model.engine import Model
from gmacspy.results.doubts.observations import abandoned_observations
from gmacspy.results.doubts.wording import difference_in_words, parameter_in_words


@pytest.fixture
def folder(tmp_path):
    return example_folder(tmp_path / "model")


@pytest.fixture(scope="module")
def example(tmp_path_factory):
    return gmacspy.fit(gmacspy.load(example_folder(tmp_path_factory.mktemp("example"))), hessian=False)


def fit_with(folder, old, new):
    edit(folder / "smbkc.dat", old, new)
    return gmacspy.fit(gmacspy.load(folder), hessian=False)


def abandoned_if(example, path, value):
    """The doubts at the example's estimates, had this part of its input been otherwise."""
    model = Model(changed(example.assessment, path, value))
    return list(abandoned_observations(model.evaluate(example.fit.values)))


def test_the_example_has_no_doubts(example):
    assert example.doubts == ()


def test_a_catch_far_too_large_is_named_by_its_line(folder):
    doubts = fit_with(folder, "1935886", "1935886000").doubts
    assert any(doubt.where and "1935886000" in doubt.where.text for doubt in doubts)
    assert all("gmacspy jitter" in doubt.remedy for doubt in doubts)


def test_a_zero_catch_where_much_is_predicted_is_abandoned_although_its_residual_is_zero(folder):
    results = fit_with(folder, "1935886", "0")
    [doubt] = results.doubts
    assert (doubt.kind, doubt.where.file.endswith("smbkc.dat"), doubt.where.line) == ("abandoned-observation", True, 97)
    assert "in 1982, entered as 0" in doubt.message and "delete" in doubt.remedy
    assert results.state.catches[0].residuals[3] == 0


def test_a_zero_catch_with_an_effort_is_not_an_observation(example):
    row = replace(example.assessment.data.catches[0][3], value=0.0, effort=5.0)
    assert abandoned_if(example, "data.catches.0.3", row) == []


def test_a_catch_gives_the_observed_and_predicted_values_in_the_units_of_its_line(example):
    [doubt] = abandoned_if(example, "data.catches.0.3.value", 1936.0)
    predicted = example.state.catches[0].predicted[3] / 0.001
    assert f"predicts {predicted:,.0f} where 1,936 was observed" in doubt.message and doubt.where.line == 97


def test_a_small_catch_may_be_missed_by_a_large_factor(example):
    assert abandoned_if(example, "data.catches.0.1.value", 529.0) == []


@pytest.mark.parametrize(("cv", "count"), [(0.3, 1), (50.0, 0)])
def test_an_index_is_abandoned_only_if_it_claims_to_be_precise(example, cv, count):
    row = replace(example.assessment.data.indices[2], value=998_700.0, cv=cv)
    assert [doubt.where for doubt in abandoned_if(example, "data.indices.2", row)] == [row.where] * count


def test_a_series_gets_one_doubt_which_is_at_its_worst_row_and_names_the_others(example):
    first, second, *rest = example.assessment.data.indices
    rows = (replace(first, value=first.value * 100), replace(second, value=second.value * 1000), *rest)
    [doubt] = abandoned_if(example, "data.indices", rows)
    assert doubt.where == second.where and str(first.where) in doubt.message


@pytest.mark.parametrize(("sample_size", "count"), [(100.0, 1), (5.0, 0)])
def test_a_composition_where_the_model_has_no_crab_is_abandoned(sample_size, count):
    model, x = at_reference("baseline")
    before = list(abandoned_observations(model.evaluate(x)))
    emptiest = model.evaluate(x).compositions[0].predicted[0].argmin()
    row = model.assessment.data.compositions[0][0]
    row = replace(row, sample_size=sample_size, values=tuple(np.eye(len(row.values))[emptiest].tolist()))
    after = abandoned_observations(Model(changed(model.assessment, "data.compositions.0.0", row), x).evaluate(x))
    assert [doubt.where for doubt in after if doubt not in before] == [row.where] * count


def test_a_molt_increment_ten_times_too_large_is_abandoned():
    model, x = at_reference("growth-data-lognormal")
    row = model.assessment.data.increments[0]
    slipped = changed(model.assessment, "data.increments.0.increment", 10 * model.evaluate(x).predicted_increments[0])
    [doubt] = (d for d in abandoned_observations(Model(slipped, x).evaluate(x)) if "increment" in d.message)
    assert doubt.where == row.where


def test_a_deviation_on_its_bound_is_a_doubt_but_another_parameter_on_its_bound_is_not(example):
    upper = float(example.fit.values[2]) - 0.05
    low = replace(example.assessment.control.leading.log_r_mean.parameter, start=upper - 0.1, upper=upper)
    results = gmacspy.fit(changed(example.assessment, "control.leading.log_r_mean.parameter", low), hessian=False)
    assert "Log(Rbar)" in results.fit.convergence.at_bounds and results.doubts == ()
    narrow = changed(example.assessment, "control.fishing.0.deviation_bounds", (-10.0, 1.0))
    [doubt] = (doubt for doubt in gmacspy.fit(narrow, hessian=False).doubts if doubt.kind == "deviation-on-bound")
    assert "the F of Pot_Fishery in 19" in doubt.message and "bound of 1 " in doubt.message


def test_an_f_that_no_fishery_reaches_is_named_with_its_catch(example):
    values = example.fit.values.copy()
    values[example.fit.table.names.index("Log_fdev_Pot_Fishery_year_1982_season_2")] += 3
    [doubt] = (d for d in gmacspy.fit(example, pin=values, first_phase=9, max_evaluations=1).doubts if "F of" in str(d))
    assert (doubt.kind, doubt.where.line) == ("impossible-f", 97)


def test_starting_values_get_no_doubts_but_the_estimates_of_an_earlier_fit_do(folder):
    results = fit_with(folder, "1935886", "0")
    assert gmacspy.evaluate(results.assessment).doubts == ()
    assert gmacspy.evaluate(results).doubts == results.doubts != ()


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("Logit_rec_prop_est_2019", "the sex ratio of recruits in 2019"),
        ("Log_fdev_GF_Bycatch_year_1996_season_3", "the F of GF_Bycatch in 1996"),
        ("Sel_Pot_Fishery_female_base_Logistic_cv", "the selectivity of Pot_Fishery for females"),
        ("Molt_probability_mu_base_female_period_1", "the molting probability of females"),
        ("Gscale_base_male", "the growth of males"),
        ("Steepness", "Steepness"),
    ],
)
def test_parameters_are_put_in_words(name, words):
    assert parameter_in_words(name) == words


def test_sets_of_fits_differ_most_in_what_they_each_agree_on():
    """p0 varies within both sets, and p2 is a size, which differs by little for its magnitude."""
    these, those = np.array([[-9, 1.0, 140], [4, 1.1, 140]]), np.array([[-9, -1.0, 145], [4, -1.2, 145], [4, -1, 145]])
    assert difference_in_words(table_of(np.zeros(3)), these, those) == "p1"
