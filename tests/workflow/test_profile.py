import pytest
from diagnostic_runs import column, rows
from example_runs import OBJECTIVE, gmacspy, summary
from input_folders import edit

from gmacspy.workflow.parallel.outcomes import Outcome
from gmacspy.workflow.profiling.curve import Profile

SURVEYS = ("1 NMFS_Trawl", "2 ADFG_Pot")


def test_a_profile_of_a_fixed_parameter_is_the_fit_with_that_value(folder):
    gmacspy(folder, "profile m_base_male_mature --from 0.12 --to 0.24 -n 3 --jobs 1")
    runs, parts = folder / "profile/runs.csv", folder / "profile/components.csv"
    assert [row["is_estimate"] for row in rows(runs)] == ["FALSE", "TRUE", "FALSE"]
    edit(folder / "smbkc.ctl", "0.18   0.01", "0.24 0.01")
    gmacspy(folder, "run -nohess")
    assert column(runs, "objective", value=0.24) == pytest.approx([summary(folder)["objective"]])
    sums = {row["component"]: float(row["likelihood"]) for row in rows(parts, value=0.24, label="")}
    assert sums.pop("total") == pytest.approx(sum(sums.values()))
    by_series = [column(parts, "likelihood", value=0.24, component="index", label=name) for name in SURVEYS]
    assert by_series[0][0] + by_series[1][0] == pytest.approx(summary(folder)["likelihoods"]["index"], 1e-5)
    assert min(column(parts, "change", component="total")) == 0


def test_a_held_parameter_keeps_its_prior_and_other_profiles_stay(folder):
    edit(folder / "smbkc.ctl", "0.8    0.01    3       0    0   0", "0.8 0.01 3 1 1.0 0.05")
    gmacspy(folder, "profile M_pars_est[2] -n 3 --jobs 1")
    runs = folder / "profile/runs.csv"
    assert column(folder / "profile/components.csv", "change", component="total") == pytest.approx([4.5, 0, 4.5], 0.02)
    gmacspy(folder, "profile Log(Rbar) -n 2 --jobs 1")
    gmacspy(folder, "profile Log(Rbar) -n 2 --jobs 1")
    assert [row["parameter"] for row in rows(runs)] == ["Log(Rbar)"] * 3 + ["M_male_mature_block_group_1_block_1"] * 3
    edit(folder / "smbkc.ctl", "1 1.0 0.05", "0 0 0")
    gmacspy(folder, "profile Log(Rbar) -n 2 --jobs 1")
    assert column(runs, "objective", is_estimate="TRUE") == pytest.approx([OBJECTIVE])


def test_the_interval_of_a_quadratic_is_exact():
    outcomes = {value: Outcome(objective=0.5 * (value / 2) ** 2) for value in (-6.0, -3.0, 0.0, 3.0)}
    assert Profile("x", 0.0, outcomes).interval() == pytest.approx((-3.92, float("nan")), abs=1e-3, nan_ok=True)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("M_bse_male_mature", "Nearest: M_base_male_mature"),
        ("rec_dev_est", "stands for 37 parameters; name one of Rec_dev_est_1978"),
        ("Survey_q_survey_2 --to 1", "outside the bounds of Survey_q_survey_2, 0.0001 to 0.02"),
        ("Steepness --from nan", "finite"),
    ],
)
def test_what_cannot_be_profiled_is_refused_before_any_fit(folder, arguments, message):
    assert message in gmacspy(folder, "profile", arguments, status=2)
    assert not (folder / "profile").exists()


@pytest.mark.parametrize(
    ("arguments", "verdict", "prior"),
    [
        ("M_base_male_mature --from 0.1 --to 0.25", "not bracketed: the objective is lowest at 0.25", "is not counted"),
        ("Steepness --from 0.5 --to 0.9", "no effect on the objective from 0.5 to 0.9", "is not counted"),
        ("M_pars_est[2]", "Its 95% interval: 0.", "is counted"),
    ],
)
def test_a_profile_says_whether_it_has_a_minimum_and_counts_the_prior(folder, arguments, verdict, prior):
    edit(folder / "smbkc.ctl", "0.8    0.01    3       0    0   0", "0.8 0.01 3 1 1.0 0.05")
    printed = gmacspy(folder, "profile", arguments, "-n 3 --jobs 1")
    assert verdict in printed and f"Its prior {prior}" in printed
    assert ("95% interval" in printed) == ("95% interval" in verdict)
