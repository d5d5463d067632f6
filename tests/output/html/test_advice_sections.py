import pytest
from diagnostic_runs import column
from example_runs import gmacspy
from input_folders import edit
from pages import Page, mark


def report(folder):
    gmacspy(folder, "report")
    return Page(folder / "report/report.html")


def test_the_fallback_the_rule_the_profile_and_the_catches_are_shown(fitted, charts):
    for command in ("tier4", "tac", "profile bmsy -n 2 --jobs 1", "project --catch 2000 --abc-share 0.5 --years 2"):
        gmacspy(fitted, command)
    page = report(fitted)
    assert {"tier-4-fallback", "state-harvest-rule", "profiles", "projections"} <= set(page.sections)
    assert "Run gmacspy" not in page.text and "nan" not in page.text.split()
    smoothed = mark(charts["Smoothed survey biomass"].panels[0], "Smoothed")
    assert smoothed.y == pytest.approx(column(fitted / "tier4/biomass.csv", "biomass"))
    assert "mature male limit Limit that binds" in page.text and "not the State's decision" in page.text
    components = charts["Profile: BMSY"].panels[0]
    assert components.x_label == "BMSY (t)" and max(mark(components, "Delta method").y) == pytest.approx(4.5)
    assert mark(charts["Projections"].panels[-1], "Dead catch 2000").y[0] == 1
    assert "Dead catch 2000 leads to overfishing" in page.text


def test_only_results_from_the_model_are_outdated_by_a_change_to_it(fitted, charts):
    (fitted / "survey.csv").write_text("year,biomass,cv\n2001,900,0.1\n2002,1500,0.1\n2005,1000,0.2\n")
    gmacspy(fitted, "tier4 survey.csv --m 0.2 --years 2001 2005")
    gmacspy(fitted, "tac")
    edit(fitted / "smbkc.prj", "0.8         # ABC", "0.75 # ABC")
    text = report(fitted).text
    assert "Run gmacspy tac again" in text and "Run gmacspy tier4" not in text
    assert "in the unit of its file" in text
