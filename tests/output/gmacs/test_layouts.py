"""The layouts of other releases, on made-up stocks.

gmacsr reads Gmacsall.out by counting rows, so these tests count them as it does: blank lines aside, comments included.
"""

import re
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from example_runs import example_folder, gmacspy, table
from input_folders import write_folder
from made_up_stocks import GMACS, changed, load
from pytest import approx

from gmacspy import InputError, evaluate
from gmacspy.config import MaturityOgives, OgiveRow
from gmacspy.formats import releases
from gmacspy.formats.conversion import convert
from gmacspy.output.gmacs.layouts import ReportLayout, report_layout

STOCK = "terminal-molt-two-shells"
ROWS = {
    # Rows from Year_range to the total, from there to the first parameter, and from a rule to the table under it;
    # then the number of rules, and the columns of an index's row.
    "2.01.M.10": (18, 37, 2, 14, 13),
    "2.20.14": (21, 46, 3, 14, 13),
    "2.20.16": (21, 46, 3, 15, 13),
    "2.20.21": (21, 46, 3, 15, 13),
    "2.20.31": (23, 47, 3, 15, 14),
    "2.20.34b": (23, 47, 3, 15, 14),
    "2.20.39": (23, 47, 3, 15, 14),
}


def with_ogives():
    assessment = convert(load(STOCK), releases.release("2.20.39"))
    data = assessment.data
    edges = data.size_breaks[::2]
    rows = tuple(
        OgiveRow(data.first_year + 2, 1, data.n_fleets, 1, 1, (low + high) / 2, number, 50.0, 0.4, 0.0)
        for number, (low, high) in enumerate(pairwise(edges), 1)
    )
    return changed(assessment, "data.ogives", MaturityOgives(2.0, edges, rows))


def written(assessment, folder, layout=None):
    assessment = changed(assessment, "settings", replace(assessment.settings, sd_reference_points=True))
    results = evaluate(assessment, pin=np.array(GMACS[STOCK]["parameters"]), out=folder, layout=layout)
    return results, [line.split() for line in (folder / "Gmacsall.out").read_text().splitlines() if line.strip()]


def numbers(folder, name):
    """The columns of a table of gmacs.rep1 by name."""
    header, *rows = table(folder / "gmacs.rep1", name)
    return {name: [row[place] for row in rows] for place, name in enumerate(header)}


@pytest.mark.parametrize("layout", ROWS)
@pytest.mark.parametrize("stock", [lambda: load(STOCK), with_ogives], ids=["plain", "ogives"])
def test_counting_rows_finds_the_total_the_ofl_and_the_biomass(stock, layout, tmp_path):
    results, rows = written(stock(), tmp_path, layout)
    to_total, to_parameters, to_table, n_rules, n_index_columns = ROWS[layout]
    total = [row[0] for row in rows].index("Year_range:") + to_total
    rules = [place for place, row in enumerate(rows) if row[0].startswith("#---")]

    assert rows[total][0] == "Total:" and float(rows[total][1]) == approx(results.fit.objective)
    assert rows[total + to_parameters][0] == "1"
    assert len(rules) == n_rules
    assert rows[rules[0] + to_table + 5][:2] == ["OFL(tot)", ":"]
    assert float(rows[rules[0] + to_table + 5][2]) == approx(results.points.ofl)
    summary = rows[rules[1] + to_table + 1 :][: len(results.state.ssb)]
    assert [float(row[1]) for row in summary] == approx(results.state.ssb.tolist())
    assert len(rows[rules[4] + 3]) == n_index_columns
    if layout in ("2.01.M.10", "2.20.14"):  # the last sample stands two rows above these statistics
        [statistics] = [place for place, row in enumerate(rows) if row[0].startswith("sdnr_MAR_lf")]
        assert rows[statistics - 2][0].isdigit()


def test_a_layout_without_growth_rows_counts_growth_with_the_tags(tmp_path):
    results = evaluate(load("growth-data-gamma"), out=tmp_path, layout="2.20.21")
    text, weighted = (tmp_path / "Gmacsall.out").read_text(), results.state.weighted
    assert weighted["growth"] and "Growth_data" not in text
    assert float(re.search(r"Tagging_data: \S+ (\S+)", text)[1]) == approx(weighted["tagging"] + weighted["growth"])


def test_the_oldest_layout_has_a_row_for_each_block_of_selectivity(tmp_path):
    results = evaluate(load("selectivity-blocks"), out=tmp_path, layout="2.01.M.10")
    text, years = (tmp_path / "Gmacsall.out").read_text(), results.state.stock.years
    assert ">EO" not in text
    rows = [list(map(int, line.split())) for line in re.search(r"(?s)Sigma_RW\n(.*?)\n\n", text)[1].splitlines()]
    blocks = {(fleet, first, last) for fleet, _, _, first, last, *_ in rows if fleet > 0}
    assert len(blocks) > results.state.stock.n_fleets
    for fleet, first, last in blocks:
        curves = results.state.selectivity[fleet - 1, :, first - years.start : last - years.start + 1]
        assert (curves == curves[:, :1]).all()


def test_which_layout_a_name_stands_for():
    old, new = releases.release("2.20.17"), releases.release("2.20.39")
    assert report_layout(old) == report_layout(new, "2.20.34a") == ReportLayout()
    assert report_layout(old, "own") == report_layout(new, "2.20.20") != ReportLayout()
    assert report_layout(releases.release("2016"), "own") == report_layout(old, "2.01.M.10")
    assert report_layout(new) == ReportLayout(rep1=report_layout(new, "own").rep1)
    june = releases.release("2.20.31-june")
    assert report_layout(june).allout.names_last_phase and report_layout(june, "2.20.31") == ReportLayout()


def test_an_unknown_layout_is_refused_before_anything_is_written(tmp_path):
    with pytest.raises(InputError, match=r"layout.*expected own or a release.*'2\.2\.14'"):
        evaluate(load(STOCK), out=tmp_path / "out", layout="2.2.14")
    assert not (tmp_path / "out").exists()


def test_the_flag_and_the_environment_choose_the_layout(tmp_path, monkeypatch):
    def allout(flags=""):
        gmacspy(example_folder(tmp_path), f"run -maxfn 0 -nohess {flags}")
        return (tmp_path / "Gmacsall.out").read_text()

    monkeypatch.setenv("GMACSPY_LAYOUT", "2.20.14")
    assert "Sample_size_multipliers" not in allout()
    assert "Sample_size_multipliers" in allout("--layout own")


def test_another_layout_does_not_change_the_release_of_the_next_run(tmp_path):
    write_folder(convert(load(STOCK), releases.release("2.20.39")), tmp_path)
    gmacspy(tmp_path, "run -maxfn 0 -nohess --release 2.20.39 --layout 2.20.14")
    assert (tmp_path / "Gmacsall.out").read_text().startswith("## GMACS Version 2.20.39;")


@pytest.fixture(scope="module")
def detailed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("detailed")
    return written(with_ogives(), folder)[0], folder


def test_the_likelihood_summary_adds_up(detailed):
    results, folder = detailed
    summary = numbers(folder, "Likelihood_summary")
    rows = list(zip(summary["term"], summary["type"], map(float, summary["objfun_value"]), strict=True))
    totals = {term: value for term, kind, value in rows if kind == "summary"}
    assert totals.pop("Total") == approx(results.fit.objective)
    assert sum(totals.values()) - totals["Catch_data_alt"] == approx(results.fit.objective)
    for name, parts in (("Catch_data",) * 2, ("Index_data",) * 2, ("Size_data",) * 2, ("MMO_data", "MMOD_data")):
        assert sum(value for term, kind, value in rows if term == parts and kind != "summary") == approx(totals[name])
    assert sum(map(float, numbers(folder, "Catch_fit_summary")["nll"])) == approx(results.state.terms["catch"].sum())


def test_the_predicted_ogives_are_those_that_were_fitted(detailed):
    results, folder = detailed
    fits = results.tables["ogive_fits"]
    rows = table(folder / "gmacs.rep1", "PredictedSurveyMMOsP")
    [shares] = [row[2:] for row in rows if row[:2] == [str(fits["year"][0]), "prMat"]]
    assert list(map(float, shares)) == approx(fits["predicted"], abs=1e-9)


def test_whole_samples_match_their_cells(detailed):
    _, folder = detailed
    samples = {(*row[:2], row[4]): row[5:] for row in table(folder / "gmacs.rep1", "Size_fit_info")[1:]}
    fits = numbers(folder, "Size_fit_summary")
    for group, row, cell, predicted in zip(*map(fits.get, ("aggID", "aggRw", "aggCol", "aggPrd")), strict=True):
        assert samples[group, row, "pre"][int(cell) - 1] == predicted


def test_a_cohort_dies_at_the_first_years_rates(detailed):
    results, folder = detailed
    stock = results.state.stock

    def by_season(number):
        rows = np.array([row[5:] for row in table(folder / "gmacs.rep1", f"CohortProgression{number}")[1:]], float)
        return rows.reshape(-1, stock.n_sexes, stock.n_maturities * stock.n_shells * stock.n_classes).sum(axis=2)

    survival = np.exp(-results.state.natural_mortality[:, -1, 0, 0] * stock.m_shares[0, 0])
    assert by_season(1)[:2] == approx(np.array([np.ones(stock.n_sexes), survival]))
    assert (np.diff(by_season(2), axis=0) <= 1e-8).all()
    assert by_season(4)[-1, 0] < by_season(2)[-1, 0]
