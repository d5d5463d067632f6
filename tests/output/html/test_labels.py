from dataclasses import replace

import pytest
from example_runs import ROOT
from pages import mark

import gmacspy
from gmacspy.output.html import advice, units
from gmacspy.output.html.figures import population
from gmacspy.output.html.names import Respelling
from gmacspy.output.html.runs import Run


@pytest.fixture(scope="module")
def results():
    return gmacspy.fit(gmacspy.load(ROOT / "ctl/smbkc.ctl"))


def in_units(results, weight, numbers):
    settings = replace(results.assessment.settings, weight_unit=weight, numbers_unit=numbers)
    return replace(results, assessment=replace(results.assessment, settings=settings))


@pytest.mark.parametrize(("over_msst", "status"), [(0.99, "Overfished"), (1.01, "Not overfished")])
def test_the_completed_year_decides_whether_a_stock_is_overfished(results, over_msst, status):
    bmsy = 2 * results.state.ssb[-1] / over_msst
    points = replace(results.points, bmsy=bmsy, biomass=bmsy / 2 * (2 - over_msst))  # on the other side of MSST
    changed = replace(results, points=points, headline=results.headline._replace(reference=points.vector()))
    completed, projected, *_ = advice.cards(Run(changed))
    assert completed == ("B/MSST in 2014", f"{over_msst}", "", status, over_msst < 1)
    assert projected.title == "Projected B/BMSY in 2015"
    assert "MSST" not in projected.detail


@pytest.mark.parametrize(
    ("weight", "numbers", "weight_label", "numbers_label", "note"),
    [
        ("t", "thousands", "t", "thousands", "Weights are in t"),
        ("1000_lbs", "1000s", "1,000 lb", "thousands", "Weights are in 1,000 lb: gmacs.dat says so."),
        ("kg", "ones", "kg", "crab", "Weights are in kg"),
        ("Tonnes", "UNKNOWN", "t", "thousands", "Weights are in t: gmacs.dat says so."),
        ("Tonnes", "millions", "t", "thousands", "the model counts thousands, and not millions"),
        ("1000_mt", "thousands", "model's units", "model's numbers", "by the weights at size it is t"),
        ("Tonnes", "ones", "model's units", "model's numbers", "if numbers are in ones"),
        ("wet_stones", "ones", "wet stones", "model's numbers", "not a unit that gmacspy knows"),
    ],
)
def test_a_unit_is_named_only_as_far_as_the_models_own_numbers_bear_it_out(
    results, weight, numbers, weight_label, numbers_label, note
):
    run = Run(in_units(results, weight, numbers))
    [recruits], [biomass] = population.recruitment([run]), population.biomass([run])
    assert biomass.panels[0].y_label == f"Mature male biomass ({weight_label})"
    assert run.numbers_unit.label == numbers_label
    label, factor = ("millions", run.numbers_unit.crab / 1e6) if run.numbers_unit.crab else (numbers_label, 1)
    assert recruits.panels[0].y_label == f"Recruits ({label})"
    assert mark(recruits.panels[0], "Estimate").y == pytest.approx(factor * results.state.recruits[0])
    assert note in units.described(run.results, run.unit)


def test_a_stated_unit_is_believed(results):
    run = Run(in_units(results, "kg", "ones"), stated_unit=units.stated_unit("1000_mt"))
    assert (run.unit.label, run.unit.kilograms, run.numbers_unit.label) == ("1,000 t", 1e6, "millions")


def test_fleets_get_spaces_and_parameters_keep_their_names():
    names = Respelling(["Pot_Fishery", "Pot_Fishery_2", "A_1 & 50%"])
    text = "Pot_Fishery_2: males; Log_fbar_Pot_Fishery; FOFL, Pot_Fishery; A_1 & 50%"
    assert names.text(text) == "Pot Fishery 2: males; Log_fbar_Pot_Fishery; FOFL, Pot Fishery; A_1 & 50%"
