import base64
import json

import numpy as np
import pytest
from example_runs import BMSY, OBJECTIVE, OFL, OFL_ERROR, example_folder, gmacspy, snapshot, summary, write_settings
from input_folders import edit
from pages import Page, mark, rows

from gmacspy.output.html import drawing

NAME = r"=<b>&$\frac{$_'\"é"


def report(folder, *arguments):
    return gmacspy(folder, "report", *arguments), Page(folder / "report/report.html")


def test_the_page_stands_alone_with_the_advice_first_and_changes_nothing_else(fitted):
    before = snapshot(fitted)
    output, page = report(fitted)
    assert "fitted first" not in output
    assert {name: content for name, content in snapshot(fitted).items() if not name.startswith("report/")} == before

    assert page.sections[:3] == ["status", "catch-specifications", "data"]
    assert "Projected B/BMSY in 2015 1.19 Tier 4a, if the OFL is taken OFL for 2015 727.0 t SE 112" in page.text
    assert f"B/MSST in 2014 {summary(fitted)['ssb'][-1]['value'] / (BMSY / 2):.2f} Not overfished" in page.text
    assert "Fit Converged" in page.text
    assert "script" not in page.tags
    assert all(link.startswith(("data:", "#")) for link in page.links)
    assert {link[1:] for link in page.links if link.startswith("#")} == set(page.sections)

    embedded = [base64.b64decode(link.partition(",")[2]) for link in page.links if link.startswith("data:image")]
    assert embedded == [(fitted / "report" / row["file"]).read_bytes() for row in rows(fitted / "report/figures.csv")]
    assert len(embedded) > 20
    assert all(picture.startswith(b"\x89PNG") for picture in embedded)


def test_figures_and_tables_hold_the_fits_numbers(fitted, charts):
    report(fitted)
    [panel] = charts["Biomass"].panels
    ssb, sd = np.transpose([(row["value"], row["sd_log"]) for row in summary(fitted)["ssb"]])
    assert mark(panel, "Estimate").y == pytest.approx(ssb)
    assert mark(panel, "95% interval").high == pytest.approx(ssb * np.exp(1.96 * sd), rel=1e-4)
    assert mark(panel, "BMSY").at == pytest.approx(BMSY)
    periods = [line.label for line in charts["Selectivity"].panels[0].marks]
    assert periods == ["1978\N{EN DASH}2008", "2009\N{EN DASH}2014"]
    rule = mark(charts["Control rule"].panels[0], "Control rule")
    assert np.interp([0.2, 0.55, 1.5], rule.x, rule.y) == pytest.approx([0, 0.5, 1])

    [ofl] = (row for row in rows(fitted / "report/management.csv") if row["quantity"] == "OFL")
    assert [float(ofl["value"]), float(ofl["standard_error"])] == pytest.approx([OFL, OFL_ERROR], rel=1e-3)
    *sums, total = (float(row["likelihood"]) for row in rows(fitted / "report/likelihoods.csv") if not row["part"])
    assert [sum(sums), total] == pytest.approx([OBJECTIVE, OBJECTIVE])
    assert len(rows(fitted / "report/residuals.csv")) == 3 * (14 + 38 + 8)


def test_without_a_fit_it_fits_and_saves_only_the_report(tmp_path, charts):
    folder = example_folder(tmp_path / "fresh", reference_points=0)
    gmacspy(folder, "report --out elsewhere")
    text = Page(folder / "elsewhere/report/report.html").text
    assert "The model is fitted first: there is no gmacs.par" in text
    assert "asks for no reference points" in text
    assert "Control rule" not in charts
    assert not list(folder.rglob("gmacs.par"))


@pytest.mark.parametrize("row", ["0.2 0.01 1 0 0.01 1 -1", "0.18 0.01 1 0 0.01 1 3"], ids=["changed", "freed"])
def test_a_fit_from_before_a_change_to_a_fixed_parameter_is_not_used(fitted, charts, row):
    control = fitted / "smbkc.ctl"
    old = next(line for line in control.read_text().splitlines() if line.split()[:1] == ["0.18"])
    edit(control, old, row)
    _, page = report(fitted)
    assert "is not a fit to these inputs" in page.text
    assert np.min(charts["Natural mortality"].panels[0].marks[-1].y) > 0.19


def test_a_fit_that_stopped_short_is_shown_as_it_is(fitted, charts):
    gmacspy(fitted, "run -maxfn 3 -nohess", status=1)
    _, page = report(fitted)
    assert "Fit Not converged" in page.text
    assert "The fit has not converged" in page.text
    assert "Caution: the fit has not converged." in (fitted / "report/tables/status.tex").read_text("utf-8")
    assert float(rows(fitted / "report/likelihoods.csv")[-1]["likelihood"]) == pytest.approx(
        summary(fitted)["objective"]
    )


def test_names_stay_text(fitted, charts):
    edit(fitted / "smbkc.dat", "Pot_Fishery", NAME)
    write_settings(fitted, names=f"t\nthousands\n{NAME}")
    _, page = report(fitted)
    shown = NAME.replace("_", " ")
    assert page.text.startswith(shown)
    assert f"FOFL, {shown}" in page.text
    assert f"'{NAME}: males, retained" in [row["part"] for row in rows(fitted / "report/likelihoods.csv")]
    assert charts["Retention"].panels[0].title == f"{shown}: males"
    assert drawing.picture((charts["Retention"], "pdf")).startswith(b"%PDF")  # as mathematics, it would be an error


def test_old_figures_go_and_the_users_files_stay(fitted, charts):
    report(fitted)
    (fitted / "report/figures/map.png").write_bytes(b"mine")
    write_settings(fitted, reference_points=0)
    report(fitted)
    assert not (fitted / "report/figures/control-rule.png").exists()
    assert (fitted / "report/figures/map.png").read_bytes() == b"mine"


def test_every_diagnostic_is_shown_and_flagged_once_the_inputs_change(fitted, charts):
    for command in ("jitter -n 1", "retro -n 1", "profile Log(Rbar) -n 2", "reweight", "simulate -n 2"):
        gmacspy(fitted, command, "--jobs 1")
    gmacspy(fitted, "project")
    _, page = report(fitted)
    assert page.sections[-8:-2] == ["jitter", "retrospective", "profiles", "reweighting", "self-test", "projections"]
    assert "Run gmacspy" not in page.text
    rho = float(rows(fitted / "retro/rho.csv")[0]["rho"])
    assert f"{abs(rho):.3f}" in charts["Retrospective pattern"].panels[0].title
    assert min(mark(charts["Profile of Log(Rbar)"].panels[0], "Total").y) == 0

    edit(fitted / "smbkc.prj", "\n", "\n# revised\n")
    assert "from other inputs" not in report(fitted)[0]
    edit(fitted / "smbkc.prj", "0.8         # ABC", "0.75 # ABC")
    output, page = report(fitted)
    assert output.count("from other inputs") == 6
    assert "Jitter: These results are from other inputs" in page.text


def test_results_of_another_fit_and_damaged_results_are_flagged(fitted, charts):
    gmacspy(fitted, "project")
    record = json.loads((fitted / "project/project.json").read_text())
    record["origin"]["objective"] += 1
    (fitted / "project/project.json").write_text(json.dumps(record))
    assert "from another fit, with an objective of -17.893" in report(fitted)[1].text
    (fitted / "project/biomass.csv").write_text("quantity,year\nssb\n")
    assert "cannot be read" in report(fitted)[1].text


def test_the_posterior_is_shown_with_its_doubts(fitted, charts):
    pytest.importorskip("arviz")
    gmacspy(fitted, "sample --draws 10 --warmup 10 --chains 2")
    _, page = report(fitted)
    assert "20 draws from 2 chains" in page.text
    assert "effective draws. Its quantiles are unreliable" in page.text
    assert "Run gmacspy" not in page.text
    assert mark(charts["Posterior"].panels[0], "Best fit").at == pytest.approx(OFL)
    traces = charts["Traces of the parameters that mixed worst"].panels
    assert [len(panel.marks) for panel in traces] == [2] * 6 and "R-hat" in traces[0].title

    for newer in ("traces", "weak_parameters"):
        (fitted / f"sample/{newer}.csv").unlink()
    text = report(fitted)[1].text
    assert "20 draws from 2 chains" in text and "cannot be read" not in text


def test_a_missing_extra_is_named(fitted, monkeypatch):
    monkeypatch.setattr("gmacspy.workflow.steps.arguments.find_spec", lambda name: None)
    assert 'pip install "gmacspy[report]"' in gmacspy(fitted, "report", status=2)


def test_the_page_says_what_is_corrected_and_shows_the_audit(fitted, charts):
    gmacspy(fitted, "audit --jobs 1 --correct rule-steps")
    assert "other inputs" not in gmacspy(fitted, "report --correct rule-steps")
    text = (fitted / "report/report.html").read_text("utf-8")
    assert (
        "Defects of GMACS that are corrected: rule-steps." in text and "Correcting future-catch moves the OFL" in text
    )
    assert {"future-catch", "all"} <= set(charts["Effects of the defects"].panels[0].y_names.values())


def test_doubts_come_before_the_advice(fitted, charts):
    write_settings(fitted, last_phase=3)
    gmacspy(fitted, "report")
    text = (fitted / "report/report.html").read_text("utf-8")
    assert text.index("The last phase is 3") < text.index('class="cards"')
