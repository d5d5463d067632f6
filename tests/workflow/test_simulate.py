import pytest
from diagnostic_runs import column, rows
from example_runs import OFL, OFL_ERROR, example_folder, gmacspy
from input_folders import edit

import gmacspy as package
from gmacspy.workflow.parallel.tasks import Refit

RUNS = 16


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    folder = example_folder(tmp_path_factory.mktemp("simulated"))
    gmacspy(folder, f"simulate -n {RUNS} --jobs 1")
    return folder / "simulate"


def test_the_example_recovers_its_own_biomass_with_honest_intervals(results):
    [ssb] = rows(results / "summary.csv", quantity="ssb", year="NA")
    assert int(ssb["runs"]) == RUNS and abs(float(ssb["median_bias"])) < 0.05
    assert [float(ssb[f"coverage_{level}"]) for level in (50, 80, 95)] == pytest.approx([0.5, 0.8, 0.95], abs=0.1)


def test_the_summary_follows_from_the_estimates(results):
    truth, value, lower, upper = (
        column(results / "estimates.csv", name, quantity="ofl") for name in ("truth", "estimate", "lower", "upper")
    )
    assert truth == pytest.approx([OFL] * RUNS, 1e-4) and len(set(value)) == RUNS
    [ofl] = rows(results / "summary.csv", quantity="ofl")
    assert float(ofl["mean_bias"]) == pytest.approx(sum(value) / sum(truth) - 1)
    assert float(ofl["coverage_95"]) == sum(a <= OFL <= b for a, b in zip(lower, upper, strict=True)) / RUNS
    assert len(rows(results / "parameters.csv")) == 128


def test_intervals_rest_on_the_standard_errors_of_a_run(folder):
    outcome = Refit("example", package.load(folder), hessian=True).perform(1)
    assert outcome.log_sds["ofl"] == pytest.approx([OFL_ERROR / OFL], 1e-3)


def test_only_priors_and_penalties_are_named_where_no_likelihood_is_robust(results):
    assert {row["source"] for row in rows(results / "sources.csv")} == {"priors_and_penalties"}


def test_the_robust_likelihood_is_compared_with_the_multinomial(folder):
    edit(folder / "smbkc.ctl", "   1    1     1     # likelihood", "2 2 2 # likelihood")
    printed = " ".join(gmacspy(folder, "simulate -n 2 --jobs 1").split())
    [truth] = column(folder / "simulate/summary.csv", "truth", quantity="ofl")
    [effect] = column(
        folder / "simulate/sources.csv", "effect", source="robust_likelihood_on_real_data", quantity="ofl"
    )
    assert effect == pytest.approx(1 - OFL / truth, abs=1e-4)
    assert f"On the real data that choice of likelihood moves the OFL by {effect:+.1%}" in printed
    assert column(folder / "simulate/sources.csv", "runs", source="robust_likelihood", quantity="ofl") == [2]
