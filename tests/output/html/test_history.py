"""`compare --history`."""

import pytest
from example_runs import OFL, example_folder, gmacspy, snapshot, summary, write_settings
from pages import Page, mark, rows

from gmacspy.output.html.charts import Dots

POUNDS_IN_A_TONNE = 2204.62262


def test_each_assessment_is_drawn_in_order_of_year_and_in_one_unit(fitted, tmp_path, charts):
    older = example_folder(tmp_path / "older", peel=2, names="1000_lbs\nthousands\nSt_Matthew")
    gmacspy(older, "run -nohess")
    example_folder(tmp_path / "unfitted", peel=1)
    before = snapshot(tmp_path)
    output = gmacspy(tmp_path, "compare --history fitted older unfitted")
    assert {name: content for name, content in snapshot(tmp_path).items() if not name.startswith("history/")} == before
    assert output.count("It was refitted") == 1 and "unfitted: It was refitted" in output

    first, second, last = rows(tmp_path / "history/tables/history.csv")
    found = [(row["year"], row["model"], row["refitted"]) for row in (first, second, last)]
    assert found == [("2013", "older", "FALSE"), ("2014", "unfitted", "TRUE"), ("2015", "fitted", "FALSE")]
    then = [row["value"] / POUNDS_IN_A_TONNE for row in summary(older)["ssb"]]
    now = [row["value"] / 1000 for row in summary(fitted)["ssb"]]
    assert [float(first["last_ssb"]), float(last["ofl"])] == pytest.approx([then[-1], OFL / 1000], rel=1e-5)
    assert float(first["from_latest"]) == pytest.approx(then[-1] / now[-3] - 1, rel=1e-5)

    every, _ = charts["Historical retrospective"].panels
    assert every.y_label == "Mature male biomass (1,000 t)"
    assert mark(every, "2013").y == pytest.approx(then, rel=1e-5)
    assert mark(every, "2014, refitted").style == "--"
    assert [each.x[0] for each in every.marks if isinstance(each, Dots)] == [2012, 2013, 2014]
    assert "2013: older, read as GMACS" in Page(tmp_path / "history/history.html").text


@pytest.mark.usefixtures("charts")
def test_a_unit_that_is_not_known_is_refused_until_it_is_stated(fitted, tmp_path):
    gmacspy(example_folder(tmp_path / "older", peel=1, names="UNKNOWN\nthousands\nSt_Matthew"), "run -nohess")
    output = gmacspy(tmp_path, "compare --history fitted older", status=2)
    assert "cannot be overlaid" in output and "older: gmacs.dat names UNKNOWN" in output
    assert "a unit is wrong" in gmacspy(tmp_path, "compare --history fitted older --weight-unit 1000_t", status=2)
    assert "no model is called" in gmacspy(tmp_path, "compare --history fitted older --weight-unit old=t", status=2)
    assert not (tmp_path / "history").exists()
    gmacspy(tmp_path, "compare --history fitted older --weight-unit t")
    assert abs(float(rows(tmp_path / "history/tables/history.csv")[0]["from_latest"])) < 0.5


def test_assessments_of_one_year_are_told_apart_and_need_no_reference_points(fitted, tmp_path, charts):
    write_settings(example_folder(tmp_path / "other"), reference_points=0)
    gmacspy(tmp_path, "compare --history other fitted")
    assert mark(charts["Historical retrospective"].panels[0], "2015 (fitted)").x[-1] == 2014
    assert [row["ofl"] == "NA" for row in rows(tmp_path / "history/tables/history.csv")] == [True, False]
