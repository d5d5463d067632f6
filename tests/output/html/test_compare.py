from pathlib import Path

import pytest
from example_runs import OFL, example_folder, gmacspy
from input_folders import copy_case
from pages import Page, mark, rows

from gmacspy.output.html.charts import Line
from gmacspy.output.html.drawing.scales import x_spans
from gmacspy.workflow.report import model_names


def test_models_with_the_same_series_share_panels(fitted, tmp_path, charts):
    example_folder(tmp_path / "peeled", peel=2)
    gmacspy(tmp_path, "compare fitted peeled")
    assert len(charts["Fits to indices"].panels) == 2
    [biomass] = charts["Biomass"].panels
    assert [mark(biomass, name).x[-1] for name in ("fitted", "peeled")] == [2014, 2012]
    ofl = {r["model"]: float(r["value"]) for r in rows(tmp_path / "compare/management.csv") if r["quantity"] == "OFL"}
    assert ofl["fitted"] == pytest.approx(OFL)
    assert f"OFL 727.0 (112) {ofl['peeled']:.1f} (" in Page(tmp_path / "compare/compare.html").text


def test_models_with_other_fleets_years_and_sizes_are_drawn_together(fitted, tmp_path, charts):
    copy_case("terminal-molt-two-shells", tmp_path).rename(tmp_path / "_other")
    output = gmacspy(tmp_path, "compare fitted _other --out out --weight-unit _other=1000_lb")
    assert "different weight units" in output
    text = Page(tmp_path / "out/compare/compare.html").text
    assert "FMSY, Pot Fishery 0.1800 (0) \N{EN DASH}" in text
    assert "Pots: males, retained \N{EN DASH}" in text
    panels = charts["Recruitment"].panels
    assert [sum(isinstance(each, Line) for each in panel.marks) for panel in panels] == [2, 1]
    assert len(set(x_spans(panels))) == 1
    assert panels[0].y_label == "Recruits (millions)"


def test_one_model_is_not_enough(fitted):
    assert "at least two" in gmacspy(fitted, "compare .", status=2)


@pytest.mark.parametrize(
    ("paths", "names"),
    [
        ("a b/gmacs.dat c/m.ctl", ["a", "b", "m.ctl"]),
        ("2024/base 2025/base other", ["2024/base", "2025/base", "other"]),
        ("a a", ["a (1)", "a (2)"]),
    ],
)
def test_models_are_named_by_the_ends_of_their_paths(paths, names):
    assert model_names([Path(path) for path in paths.split()]) == names
