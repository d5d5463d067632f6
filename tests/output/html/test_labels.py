from dataclasses import replace

import pytest
from example_runs import ROOT

import gmacspy
from gmacspy.output.html import advice, units
from gmacspy.output.html.figures import population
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
    ("weight", "numbers", "label", "is_contradicted"),
    [
        ("t", "thousands", "Recruits (thousands)", False),
        ("1000_lbs", "1000s", "Recruits (1000s)", False),
        ("1000_mt", "Millions", "Recruits (Millions)", False),
        ("kg", "ones", "Recruits (ones)", False),
        ("Tonnes", "millions", "Recruits (model's numbers)", True),
        ("1000_mt", "ones", "Recruits (model's numbers)", True),
        ("t", "UNKNOWN", "Recruits (model's numbers)", False),
    ],
)
def test_an_axis_names_a_unit_of_numbers_only_if_the_weights_bear_it_out(
    results, weight, numbers, label, is_contradicted
):
    named = in_units(results, weight, numbers)
    [chart] = population.recruitment([Run(named)])
    assert chart.panels[0].y_label == label
    assert ("one of those two words is wrong" in units.described(named)) == is_contradicted
