"""The reports against what GMACS 2.20.32b writes for the example."""

import csv
import re

import numpy as np
import pytest
from example_runs import OFL, OFL_ERROR, example_folder, gmacspy, summary, table

from gmacspy.output.gmacs.median import median_despite_nan
from gmacspy.output.tables.csv_text import csv_text

ALLOUT = """
    Likelihoods_by_type Likelihoods_by_type_and_fleet Catches Index Size_composition Recruitment_penalities Tagging
    Growth_likelihood Penalties Estimated_parameters Derived_quatities Summary BiomassByXM maturity
    Catch_fit_summary log_q_catch Index_fit_summary sdnr_MAR_cpue Size_fit_summary Sample_size_multipliers
    sdnr_MAR_lf Francis_weights slx_capture slx_retaind slx_discard m_prop Natural_mortality-by-class
    Fully-selected_FM_by_season_sex_and_fishery Fully-selected_FM_by_fleet FM-at-size_by_sex_and_season_(continuous)
    FM-at-size_by_sex_and_season_(discrete) TM-by-size-class_(continuous) TM-by-size-class_(discrete) N(total)
    N(males) N(males_new) N(males_old) N(males_mature) N(males_immature) N(sex_maturity_shell_con) Molt_probability
    growth_matrix_male_1 size_matrix_male_1 fhitfut spr_syr spr_nyr spr_rbar proj_rbar spr_sexr spr_fofl
    spr_cofl_ret nlogPenalty priorDensity grwthPosFun
"""
REP1 = """
    Estimated_parameters Derived_quatities Summary R_z R_y R_yx IndivWeightByXM maturity logFM_parameters
    Catch_fit_summary log_q_catch Index_fit_summary sdnr_MAR_cpue Size_fit_summary sdnr_MAR_lf Francis_weights
    selfcns Natural_mortality-by-class Fully-selected_capture_rate_by_season_sex_and_fishery
    Predicted_capture_abundance-at-size Predicted_capture_biomass-at-size FM-at-size_by_sex_and_season_(continuous)
    TM-by-size-class_(continuous) N_YXMSZ B_YXMSZ Molt_probability Mean_growth growth_matrix size_matrix spr_syr
    spr_nyr spr_rbar proj_rbar spr_sexr spr_fofl spr_cofl_ret nlogPenalty priorDensity grwthPosFun
"""
REP = """
    maturity log_q_catch sdnr_MAR_cpue sdnr_MAR_lf Francis_weights slx_capture slx_retaind slx_discard Selectivity
    retained spr_syr spr_nyr spr_rbar proj_rbar spr_sexr spr_fofl spr_cofl_ret nloglike[1]: nloglike[2]:
    nloglike[3]: nloglike[4]: nloglike[5]: nloglike[6]: nlogPenalty priorDensity grwthPosFun Catches_like Index_like
    Size_comp_like Recruit_pen Tagging_like Growth_like Growth_posfun MeanF_pen MeanF_dev Rec_dev Sex_ratio
    Molt_prob_smooth Free_sel_smooth Initial_estimated_numbers_at_length Fevs Fdovs
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = example_folder(tmp_path_factory.mktemp("layout"))
    gmacspy(folder, "run --tables tidy")
    return folder


def lines(folder, name):
    return [line for line in (folder / name).read_text().splitlines() if line.strip()]


def vector(folder, name):
    text = lines(folder, "gmacs.rep")
    return [float(word) for word in text[text.index(name) + 1].split()]


def tidy(folder, name):
    return list(csv.DictReader((folder / "tidy" / f"{name}.csv").read_text().splitlines()))


@pytest.mark.parametrize(("name", "expected"), [("Gmacsall.out", ALLOUT), ("gmacs.rep1", REP1)], ids=["all", "rep1"])
def test_tables_have_the_originals_names_and_order(folder, name, expected):
    found = re.findall(r"(?m)^-*(.+): (?:dataframe|list|matrix|vector) ?$", (folder / name).read_text())
    assert [title.replace(" ", "_") for title in found] == expected.split()


def test_gmacs_rep_has_the_originals_names_and_order(folder):
    assert [line.split()[0] for line in lines(folder, "gmacs.rep") if line[0].isalpha()] == REP.split()


def test_files_have_as_many_rows_as_the_originals(folder):
    expected = {
        "Gmacsall.out": 2702,
        "Gmacsall.std": 130,
        "gmacs.rep": 647,
        "gmacs.rep1": 2481,
        "gmacs.std": 501,
        "personal.rep": 219,
        "simdata.out": 132,
    }
    assert {name: len(lines(folder, name)) for name in expected} == expected


def test_residual_statistics_are_the_originals(folder):
    assert vector(folder, "Francis_weights") == pytest.approx([1.7995, 0.8178, 3.9862], abs=2e-4)
    assert vector(folder, "sdnr_MAR_lf") == pytest.approx([0.6331, 0.3403], abs=2e-4)


def test_index_statistics_are_those_of_the_residuals(folder):
    residuals = [float(row[-1]) for row in table(folder / "gmacs.rep1", "Index_fit_summary")[1:] if row[0] == "1"]
    assert summary(folder)["index_statistics"][0]["sdnr"] == pytest.approx(np.std(residuals), abs=1e-4)


def test_every_file_gives_the_same_ofl(folder):
    [row] = [row for row in table(folder / "Gmacsall.out", "Derived quatities") if row[0] == "OFL(tot)"]
    pars_out = [line.split()[2:] for line in lines(folder, "gmacs.std") if "ParsOut" in line]
    [plain] = [r for r in tidy(folder, "reference_points") if (r["quantity"], r["fleet"]) == ("ofl", "")]
    for pair in (row[2:4], pars_out[int(row[4]) - 1], [plain["value"], plain["standard_error"]]):
        assert list(map(float, pair)) == pytest.approx([OFL, OFL_ERROR], rel=1e-3)


def test_tidy_tables_hold_the_numbers_of_the_report(folder):
    reported = {row[0]: row[1:] for row in table(folder / "Gmacsall.out", "N(total)")[1:]}
    numbers = tidy(folder, "numbers")
    assert list(numbers[0]) == ["sex", "maturity", "shell", "year", "size", "value"]
    assert [f"{float(row['value']):.8f}" for row in numbers] == [word for row in reported.values() for word in row]
    assert sum(float(row["value"]) for row in tidy(folder, "likelihoods")) == pytest.approx(
        summary(folder)["objective"]
    )


def test_csv_marks_missing_numbers_and_keeps_names_as_text():
    frame = {"fleet": ["=1+1", 'Pot, "east"'], "value": [float("nan"), -1.5]}
    assert csv_text(frame) == 'fleet,value\n\'=1+1,NA\n"Pot, ""east""",-1.5\n'


@pytest.mark.parametrize("size", [1, 2, 5, 6, 101, 400])
def test_the_originals_sort_gives_the_lower_median_of_numbers(size):
    values = np.random.default_rng(size).integers(0, 50, size).astype(float).tolist()
    assert median_despite_nan(values.copy()) == sorted(values)[(size - 1) // 2]
