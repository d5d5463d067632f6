from dataclasses import replace

import pytest
from diagnostic_runs import column, in_series
from example_runs import OBJECTIVE, gmacspy, summary
from input_folders import CASES, edit

import gmacspy as package
from gmacspy.model.engine import Model
from gmacspy.workflow.parallel.outcomes import Outcome
from gmacspy.workflow.parallel.tasks import Refit
from gmacspy.workflow.retro import mohns_rho, peeled, retrospective


def test_mohns_rho_is_the_mean_shift_of_converged_peels():
    def fit(*ssb, converged=True):
        return Outcome(converged=converged, quantities={"ssb": list(ssb)})

    peels = [fit(10, 20, 40, 80), fit(1, 1, 60), fit(1, 900, converged=False), fit(9)]
    assert mohns_rho(peels, "ssb") == (pytest.approx((0.5 - 0.1) / 2), 2)


@pytest.mark.parametrize("tier", [3, 4])
def test_peels_go_back_into_a_closure_from_unedited_files(folder, tier):
    """The example's fishery was closed from 1999 to 2008 and in 2013."""
    edit(folder / "smbkc.ctl", "2009 0 ", "2009 2015 ")
    assessment = package.load(folder)
    base = Refit("all", replace(assessment, projection=replace(assessment.projection, tier=tier)))
    found = retrospective(base, *in_series([base]), 7, in_series)
    assert [outcome.years[-1] for outcome in found.outcomes] == list(range(2014, 2006, -1))
    assert all(o.converged and 0 < o.management["fofl"] < 20 and o.management["ofl"] > 100 for o in found.outcomes)
    assert "block group 2: 2009-2015 becomes 2009-2013" in found.changes[2]
    assert "block group 2: 2009-2015 left out" in found.changes[7]
    assert "reference years for fishing: 2009-2014 becomes 2007" in found.changes[7]


def test_a_peel_is_what_run_gives_for_it(folder):
    output = gmacspy(folder, "retro -n 2 --jobs 1")
    assert "recruitment deviations: 1978-2014 becomes 1978-2012" in output
    gmacspy(folder, "run -retro 2 -nohess")
    series = folder / "retro/series.csv"
    assert column(series, "ssb", peel=2) == pytest.approx([row["value"] for row in summary(folder)["ssb"]], 1e-5)
    ratios = [column(series, "ssb", peel=k)[-1] / column(series, "ssb", peel=0, year=2014 - k)[0] for k in (1, 2)]
    assert column(folder / "retro/rho.csv", "rho", quantity="ssb") == pytest.approx([sum(ratios) / 2 - 1])
    assert "fewer than two" in gmacspy(folder, "retro -n 36", status=2)


@pytest.mark.parametrize("case", ["selectivity-blocks", "growth-given-matrices", "mortality-walk", "catchability-walk"])
def test_trimming_blocks_leaves_the_peeled_population_as_it_was(case):
    assessment = package.load(CASES / case)
    untrimmed = Model(replace(assessment, settings=replace(assessment.settings, peel=4)))
    trimmed = Model(peeled(assessment, 4))
    one, other = (model.evaluate(model.parameters.start) for model in (untrimmed, trimmed))
    assert other.numbers == pytest.approx(one.numbers)
    assert other.indices.predicted == pytest.approx(one.indices.predicted)


def test_the_last_run_is_the_best_fit_until_a_fixed_parameter_changes(folder):
    gmacspy(folder, "run -nohess")
    assert "The fit is that in" in gmacspy(folder, "retro -n 1")
    edit(folder / "smbkc.ctl", "0.18   0.01", "0.27 0.01")
    assert "not a fit to these inputs" in gmacspy(folder, "retro -n 1")
    assert column(folder / "retro/runs.csv", "objective", peel=0)[0] < OBJECTIVE - 5


@pytest.mark.parametrize(("written", "in_peel"), [(1998, 1998), (2011, 2009), (2013, 2008), (2014, 2009), (0, 2009)])
def test_a_peel_moves_back_only_reference_years_that_run_until_now(folder, written, in_peel):
    edit(folder / "smbkc.prj", "1978 0      # recruitment", f"1978 {written} # recruitment")
    results = package.evaluate(peeled(package.load(folder), 5))
    assert results.points.bmsy == pytest.approx(results.state.ssb[: in_peel - 1977].mean())
