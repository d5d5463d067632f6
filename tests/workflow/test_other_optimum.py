"""Which rivals become doubts. Finding them is tested in estimation/test_rivals.py."""

import pytest
from example_runs import example_folder, gmacspy, summary

import gmacspy as package
from gmacspy.estimation.rivals import Rival
from gmacspy.workflow.steps import other_optimum


@pytest.fixture
def rival(monkeypatch):
    """Makes the search find one rival, which is `above` the fit and has that change in one parameter."""

    def found(above, name, change):
        def find_rivals(model, fit, advice, is_enough):
            values, position = fit.values.copy(), fit.table.names.index(name)
            values[position] += change
            return [Rival(values, fit.objective + above, position)]

        monkeypatch.setattr(other_optimum, "find_rivals", find_rivals)

    return found


def test_a_rival_with_other_advice_is_the_last_thing_said_and_leaves_the_exit_status_alone(folder, rival):
    rival(1.5, "Rec_dev_est_2012", 1.0)
    last = gmacspy(folder, "run -nox -nohess").splitlines()[-1]
    assert last.startswith("Doubt: There is another optimum, with an objective 1.50 higher, at which the OFL is ")
    assert "and not 727 (+" in last and "recruitment in 2012" in last and "`gmacspy jitter`" in last
    assert summary(folder)["doubts"] == [last.removeprefix("Doubt: ")]


@pytest.mark.parametrize(("above", "change", "count"), [(-20, 1.0, 1), (4, 1.0, 0), (-1, 0.001, 0)])
def test_a_rival_must_be_low_and_give_other_advice(folder, rival, above, change, count):
    rival(above, "Rec_dev_est_2012", change)
    assert [doubt.kind for doubt in package.fit(package.load(folder), hessian=False).doubts] == [
        "other-optimum"
    ] * count


def test_a_rival_that_abandons_an_observation_is_called_less_plausible(folder, rival):
    rival(-1, "Log_fdev_Pot_Fishery_year_2014_season_2", 3.0)
    [doubt] = package.fit(package.load(folder), hessian=False).doubts
    assert "smbkc.dat, line " in doubt.message and "this fit is the more plausible" in doubt.message


def test_without_reference_points_biomass_is_compared(tmp_path, rival):
    rival(1, "Rec_dev_est_2012", 1.0)
    [doubt] = package.fit(package.load(example_folder(tmp_path, reference_points=0)), hessian=False).doubts
    assert "the last year's biomass is" in doubt.message


def test_an_evaluation_does_not_search(folder, rival):
    fitted = package.fit(package.load(folder), hessian=False)
    rival(1, "Rec_dev_est_2012", 1.0)
    assert package.evaluate(fitted, hessian=True).doubts == ()
