"""Expected values are the published ones: the 2011 report's text and Tables 6 and 7, and Table 10a of 2015."""

import numpy as np
import pytest
from catch_survey_folders import write_folder

from gmacspy.catch_survey import files
from gmacspy.catch_survey.model import CatchSurveyModel
from gmacspy.catch_survey.run import run
from gmacspy.errors import InputError
from gmacspy.output import catch_survey as report
from gmacspy.parameters import Phase

LAST = Phase(5, is_last=True)
EVERY_SWITCH = {
    "additional_cv": True,
    "molting": "estimated",
    "molting_change": 2000,
    "trawl_selectivity_change": 2000,
    "pot_selectivity_change": 2000,
    "trawl_selectivity_walk": 50,
}


def model_of(folder, edition, **settings):
    return CatchSurveyModel(files.load(write_folder(folder, edition), settings=settings))


def state_at_start(model):
    return model.state(model.parameters.start[:, None], LAST)


@pytest.fixture(scope="module")
def published_2011(tmp_path_factory):
    return run(model_of(tmp_path_factory.mktemp("2011"), 2011))


def test_2011_is_as_published(published_2011):
    fit, found = published_2011.fit, report.estimates(published_2011)
    assert fit.convergence.ok and fit.estimated.sum() == 109 and round(fit.objective) == 1545
    terms = [round(term.item(), 1) for term in published_2011.state.terms.values()]
    assert terms == [0, 43.8, 7.4, 443.2, 297.3, 686.7, 0, 0, 17.7, 19.0, 11.1, 0, 8.5, 10.1]
    assert [found[name] for name in ("Bmsy", "MMB", "OFL", "OFL_retained")] == pytest.approx(
        [7.74, 14.20, 4.75, 4.53], abs=0.01
    )
    event = fit.table.names.index("natural_mortality_1998")
    assert (fit.values[event], fit.standard_errors[event]) == pytest.approx((1.618, 0.217), abs=0.001)


def test_2011_writes_its_files_under_the_control_files_stem(published_2011):
    written = report.files(published_2011)
    assert {"smbkc2011.par", "smbkc2011.std", "smbkc2011.rep"} <= set(written)
    lines = written["smbkc2011.rep"].decode().splitlines()
    assert float(lines[lines.index("OFL") + 1]) == pytest.approx(4.75, abs=0.01)
    assert len(lines[lines.index("MMB215") + 1].split()) == 34
    assert "--corrected" in report.about(published_2011.model.assessment)


def test_correcting_2011_changes_only_its_bycatch_terms(tmp_path):
    slipped, corrected = (state_at_start(model_of(tmp_path, 2011, corrected=switch)).terms for switch in (False, True))
    assert {name for name in slipped if slipped[name] != corrected[name]} == {"trawl_bycatch", "fixed_gear_bycatch"}


def test_2015_scenario_00_is_as_published_to_the_rounding_of_its_tables(tmp_path):
    outcome = run(model_of(tmp_path, 2015, discards=False))
    found = report.estimates(outcome)
    assert outcome.fit.convergence.ok and outcome.fit.estimated.sum() == 126
    assert outcome.fit.objective == pytest.approx(-118.78, abs=0.3)
    assert [found[name] for name in ("Bmsy", "MMB", "OFL", "FOFL")] == pytest.approx([8.069, 5.117, 0.554, 0.107], 0.01)
    assert found["FOFL"] == pytest.approx(0.18 * (found["MMB"] / found["Bmsy"] - 0.1) / 0.9)
    assert report.files(outcome)["smbkc2015.std"].decode().splitlines()[127].split()[1] == "logOFL"


@pytest.mark.parametrize("corrected", [False, True])
def test_crab_are_conserved_only_in_the_corrected_2015_model(tmp_path, corrected):
    crab = state_at_start(model_of(tmp_path, 2015, corrected=corrected)).population
    survivors = (crab.numbers * crab.fates.at_year_end)[:, :-1]
    lost = survivors.sum(axis=0) + crab.recruits - crab.numbers[:, 1:].sum(axis=0)
    np.testing.assert_allclose(lost, 0 if corrected else 0.1 * survivors[0], atol=1e-9)


@pytest.mark.parametrize(("edition", "settings"), [(2011, {}), (2015, {"corrected": True}), (2015, EVERY_SWITCH)])
def test_the_complex_step_agrees_with_differences(tmp_path, edition, settings):
    model = model_of(tmp_path, edition, **settings)
    random, estimated = np.random.default_rng(0), model.parameters.estimated(5)
    x = model.parameters.start + 0.05 * estimated * random.standard_normal(len(estimated))
    value, gradient = model.value_and_gradient(x, LAST)
    assert value == pytest.approx(model.value(x, LAST), rel=1e-12) and gradient[estimated].all()
    for step in 1e-6 * estimated * random.standard_normal((3, len(x))):
        assert gradient @ step == pytest.approx((model.value(x + step, LAST) - model.value(x - step, LAST)) / 2, 1e-5)


@pytest.mark.parametrize(
    ("settings", "count"),
    [
        ({}, 128),
        ({"additional_cv": True, "molting": "estimated"}, 130),
        ({"molting": "tagging", "molting_change": 2000}, 129),
        ({"molting": "tagging", "trawl_selectivity_change": 2000, "pot_selectivity_change": 2000}, 132),
        ({"molting": "tagging", "pot_selectivity_change": 2000, "trawl_selectivity_walk": 50}, 167),
    ],
)
def test_scenarios_have_the_published_number_of_parameters(tmp_path, settings, count):
    assert model_of(tmp_path, 2015, **settings).parameters.estimated(5).sum() == count


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"moulting": "tagging"}, "moulting: is not a setting"),
        ({"molting": "free"}, "expected tagging or estimated, found 'free'"),
        ({"additional_cv": "yes"}, "expected true or false"),
        ({"pot_selectivity_change": 1900}, "a year from 1979 to 2015"),
        ({"molting_change": 2000}, "needs molting"),
    ],
)
def test_a_bad_setting_is_refused(tmp_path, settings, message):
    with pytest.raises(InputError, match=message):
        model_of(tmp_path, 2015, **settings)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (" 0.46\n", "\n", "line 8: trawl survey: expected 6 values"),
        (" 0.46\n", " -0.46\n", "line 8: trawl survey, abundance CV: expected a number above 0"),
        ("18 21 24", "18 21 99", "pot survey, year index: expected a whole number from 1 to 34"),
        ("18 21 24", "18 21 21", "a year is listed twice"),
        ("17 59 74", "0 0 0", "no stage has any crab"),
    ],
)
def test_damaged_data_are_refused_where_they_are(tmp_path, old, new, message):
    control = write_folder(tmp_path, 2011)
    data = control.with_suffix(".dat")
    data.write_text(data.read_text("utf-8").replace(old, new, 1), "utf-8")
    with pytest.raises(InputError, match=message):
        files.load(control)


def test_only_its_own_control_files_are_recognised(tmp_path):
    control = write_folder(tmp_path, 2015)
    assert files.recognises(control)
    assert not any(map(files.recognises, [control.with_suffix(".dat"), tmp_path, tmp_path / "absent.ctl"]))
