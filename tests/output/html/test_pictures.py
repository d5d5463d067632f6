"""The files of the figures: their formats, and when they are drawn again."""

from dataclasses import replace

import numpy as np
import pytest
from example_runs import gmacspy
from pages import mark, rows

from gmacspy.output.html import drawing
from gmacspy.output.html.charts import BLUE, YEAR, Chart, Line, Panel, Whiskers
from gmacspy.output.html.pictures import DRAWN, Printing, draw
from gmacspy.workflow.pages import on_all_cores


def chart(title, y):
    return Chart(title, "", [Panel("", YEAR, "", [Line(np.arange(len(y)), np.array(y, float), BLUE)])])


def saved(charts, folder):
    for name, content in draw(charts, Printing(folder=folder))[1].items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())


@pytest.mark.parametrize(
    ("change", "redrawn"),
    [("caption", []), ("value", ["B"]), ("file", ["A"]), ("record", ["A", "B"]), ("code", ["A", "B"])],
)
def test_a_figure_is_drawn_again_only_if_it_would_differ(tmp_path, charts, monkeypatch, change, redrawn):
    values = np.ones(5000)
    saved([chart("A", [1, 2]), chart("B", values)], tmp_path)
    charts.clear()
    values[2500] += 1e-9 * (change == "value")
    if change in ("file", "record"):
        (tmp_path / ("figures/a.png" if change == "file" else DRAWN)).write_text("damaged")
    if change == "code":
        monkeypatch.setattr(drawing, "edition", lambda: "another")
    saved([replace(chart("A", [1, 2]), caption=change), chart("B", values)], tmp_path)
    assert list(charts) == redrawn


def test_several_processes_draw_the_same_files_as_one():
    some = [chart(f"C{n}", [1, n]) for n in range(3)]
    with on_all_cores(Printing(["svg"], cores=2)) as printing:
        assert draw(some, printing)[1] == draw(some, Printing(["svg"]))[1]


def test_vector_files_are_written_on_request_and_never_left_out_of_date(fitted, charts, monkeypatch):
    monkeypatch.setattr(drawing, "_vector", lambda chart, kind: kind.encode())
    gmacspy(fitted, "report --figures pdf --figures SVG")
    for row in rows(fitted / "report/figures.csv"):
        for kind in ("pdf", "svg"):
            assert (fitted / "report" / row["file"]).with_suffix(f".{kind}").read_text() == kind
    assert "](figures/biomass){" in (fitted / "report/figures.md").read_text("utf-8")
    gmacspy(fitted, "report")
    assert {path.suffix for path in (fitted / "report/figures").iterdir()} == {".png", ".json"}


def test_figures_have_plain_names_and_round_units(fitted, charts):
    gmacspy(fitted, "report")
    texts = [
        text for one in charts.values() for panel in one.panels for text in (one.title, panel.title, panel.y_label)
    ]
    assert not [text for text in texts if "_" in text]
    retained = charts["Fits to catches"].panels[0]
    assert (retained.y_label, retained.title) == ("Catch (thousands)", "Pot Fishery: males, retained, in numbers")
    assert mark(retained, "Predicted").y[0] == pytest.approx(mark(retained, "Observed").y[0], rel=0.05)
    for panel in charts["Mean size by year"].panels:
        [intervals] = (each for each in panel.marks if isinstance(each, Whiskers))
        assert 90 <= intervals.low.min() < intervals.high.max() <= 135


def test_in_the_jitter_figure_the_best_optimum_is_on_top_and_a_group_has_one_colour(fitted, charts):
    gmacspy(fitted, "jitter -n 1 --jobs 1")
    for name in ("runs", "optima", "series"):  # Thirteen optima with one biomass, each of them a group.
        found = rows(fitted / f"jitter/{name}.csv")
        copies = [row | {key: n for key in ("optimum", "group") if key in row} for n in range(1, 14) for row in found]
        lines = [found[0], *(row.values() for row in copies)]
        (fitted / f"jitter/{name}.csv").write_text("".join(",".join(map(str, line)) + "\n" for line in lines))
    gmacspy(fitted, "report")
    fits, biomass = charts["Jitter"].panels
    best, *others = biomass.marks
    assert (best.label, len(others)) == ("Optimum 1", 12)
    assert best.width > max(line.width for line in others)
    assert [dots.colour for dots in fits.marks[-3::-1]] == [line.colour for line in others]
