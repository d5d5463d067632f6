import pytest
from diagnostic_runs import column, rows
from example_runs import OFL, OFL_ERROR, example_folder, gmacspy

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
