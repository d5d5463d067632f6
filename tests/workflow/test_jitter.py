from dataclasses import replace

import numpy as np
import pytest
from diagnostic_runs import column, rows
from example_runs import OBJECTIVE, OFL, gmacspy, summary, write_settings
from input_folders import edit
from toy_models import table_of

import gmacspy as package
from gmacspy.output.html import jitter as page
from gmacspy.output.html import runs as report_runs
from gmacspy.workflow.jitter import refinement, runs
from gmacspy.workflow.jitter.optima import Optima
from gmacspy.workflow.jitter.runs import Run, distinct_optima
from gmacspy.workflow.parallel.outcomes import Outcome
from gmacspy.workflow.parallel.tasks import Refit

TWO_FITS = "jitter -n 1 --jobs 1 --no-refine"


@pytest.fixture
def astray(monkeypatch):
    """Makes the example seem to have several optima. By label: a parameter that the fit holds, and at what value.

    A third item is added to the objective that the fit reports.
    """
    holds, perform = {}, Refit.perform

    def held(task, threads):
        if task.label not in holds:
            return perform(task, threads)
        name, value, bonus = holds[task.label]
        table = task.model().parameters
        start, position = table.start.tolist(), table.names.index(name)
        start[position] = value
        outcome = perform(replace(task, pin=tuple(start), held=position), threads)
        return replace(outcome, objective=outcome.objective + bonus)

    monkeypatch.setattr(Refit, "perform", held)
    return holds


def test_jitter_finds_the_optimum_and_keeps_it_as_a_pin(folder):
    gmacspy(folder, "jitter -n 2 --seed 7 --jobs 1")
    [optimum] = rows(folder / "jitter/optima.csv")
    assert [float(optimum[name]) for name in ("count", "objective", "ofl")] == pytest.approx([3, OBJECTIVE, OFL], 1e-4)
    gmacspy(folder, "run -ainp jitter/best.pin -maxfn 0 -nohess")
    assert summary(folder)["objective"] == pytest.approx(OBJECTIVE, abs=1e-5)
    gmacspy(folder, "run -jitter 8 -nohess")
    assert column(folder / "jitter/runs.csv", "largest_gradient", seed=8) == [
        summary(folder)["convergence"]["largest_gradient"]
    ]


@pytest.mark.parametrize("is_of_one_mind", [True, False])
def test_later_fits_borrow_a_hessian_only_if_most_of_the_first_agree(folder, astray, monkeypatch, is_of_one_mind):
    monkeypatch.setattr(runs, "SCOUTS", 2)
    guided, minimum = [], runs.GuidedRefit.minimum
    monkeypatch.setattr(
        runs.GuidedRefit, "minimum", lambda task, *rest: guided.append(task.label) or minimum(task, *rest)
    )
    if not is_of_one_mind:
        astray["seed 1"] = ("Log_fbar_Pot_Fishery", -11.9, 0.0)
    gmacspy(folder, "jitter -n 2 --jobs 1 --no-refine")
    assert guided == (["seed 2"] if is_of_one_mind else [])
    assert column(folder / "jitter/runs.csv", "objective", seed=2) == pytest.approx([OBJECTIVE], abs=1e-5)
    assert "1 of 2 fits: already done" in gmacspy(folder, "jitter -n 3 --jobs 1 --no-refine")
    assert guided == (["seed 2", "seed 3"] if is_of_one_mind else [])


def test_a_jitter_that_would_move_nothing_is_refused(folder):
    write_settings(folder, jitter="0 0 0")
    assert "--sd" in gmacspy(folder, "jitter", status=2)


def test_optima_differ_in_objective_or_in_advice():
    def run(objective, ofl, converged=True):
        return Outcome(converged=converged, objective=objective, quantities={"ofl": [ofl]})

    runs = [run(10.2, 50), run(10, 70), run(9, 70, False), run(10.0004, 70.01), run(10.0002, 75), Outcome(error="no")]
    assert distinct_optima(runs) == [[1, 3], [4], [0]]


def section(folder):
    """The report's section on jitter."""
    return page.jitter(folder / "jitter", report_runs.Run(package.fit(package.load(folder), hessian=False)))


def optima_of(*fits):
    """Each fit is its objective, its OFL and its two parameters."""
    outcomes = [
        Outcome(converged=True, objective=objective, quantities={"ofl": [ofl]}, values=list(values))
        for objective, ofl, *values in fits
    ]
    return Optima([Run(None, outcome) for outcome in outcomes], table_of(np.zeros(2)))


def test_optima_are_grouped_by_advice_and_told_apart_by_what_each_group_agrees_on():
    found = optima_of((11, 38, 3, -2.8), (10, 43.6, -3, 1), (12, 44, 3, 1.1), (13, 38.5, -3, -2.7), (30, 20, 9, 1))
    assert list(found.groups.values()) == [([1, 3], ""), ([2, 4], "p1"), ([5], "p0")]
    assert found.group_lines()[1] == (
        "Group 2 (2 optima, from 1.00 above the lowest): the OFL is 38 to 38.5. It differs from group 1 most in p1."
    )
    lower, other = found.doubts("type this")
    assert lower.kind == "lower-optimum" and "43.6 and not 38 (+15%)" in lower.message and "type this" in lower.remedy
    assert other.kind == "other-optimum" and "Optimum 2 is only 1.00 above" in other.message


def test_optima_that_give_the_same_advice_raise_no_doubt():
    found = optima_of((11, 38, 0, 0), (10, 38.1, 1, 1))
    assert len(found.groups) == 1 and not list(found.doubts(""))
    assert list(found.warnings()) == ["the fit without jitter is 1.000 above the best optimum"]


@pytest.mark.parametrize("refine", [True, False])
def test_refining_goes_on_from_the_lowest_optima_unless_it_is_turned_off(folder, astray, refine):
    astray |= {"no jitter": ("Rec_dev_est_2012", 1.5, 0), "seed 1": ("Rec_dev_est_2011", 1.5, 0)}
    found = package.jitter(package.load(folder), n=1, jobs=1, refine=refine)
    assert (found.tables["optima"]["objective"][0] == pytest.approx(OBJECTIVE, abs=1e-4)) == refine
    assert ("run 0 refined in round 1" in found.tables["runs"]["label"]) == refine


def test_a_refinement_takes_the_lowest_rival_when_recombination_has_nothing_to_offer(folder, monkeypatch):
    assessment = package.load(folder)
    asked = []
    monkeypatch.setattr(refinement, "find_rivals", lambda model, fit, advice: asked.append(fit.objective) or [])
    assert package.jitter(assessment, n=1, jobs=1).tables["runs"]["label"] == ["no jitter", "seed 1"]
    assert asked == pytest.approx([OBJECTIVE], abs=1e-4)


def test_a_later_jitter_keeps_the_better_pin_until_the_inputs_change(folder, astray):
    gmacspy(folder, TWO_FITS)
    astray |= {"no jitter": ("Rec_dev_est_2012", 1.5, 0), "seed 9": ("Rec_dev_est_2011", 1.5, 0)}
    for saved in (folder / "jitter/.fits").iterdir():
        saved.unlink()
    edit(folder / "smbkc.ctl", "# steepness", "# a comment changes nothing")
    gmacspy(folder, TWO_FITS, "--seed 9")
    assert rows(folder / "jitter/runs.csv", optimum=1)[0]["label"] == "the earlier best.pin"
    gmacspy(folder, "run -ainp jitter/best.pin -maxfn 0 -nohess")
    assert summary(folder)["objective"] == pytest.approx(OBJECTIVE, abs=1e-5)

    edit(folder / "smbkc.ctl", "0.18   0.01", "0.15 0.01")
    gmacspy(folder, TWO_FITS, "--seed 9")
    assert [row["label"] for row in rows(folder / "jitter/runs.csv")] == ["no jitter", "seed 9"]


def test_a_lowest_optimum_with_doubts_is_marked_and_the_best_without_is_kept_too(folder, astray):
    astray["seed 1"] = ("Log_fbar_Pot_Fishery", -11.9, -1e6)
    output = gmacspy(folder, TWO_FITS)
    assert "At the lowest optimum: " in output and "best_without_doubts.pin" in output
    assert "A run without jitter stops" not in output
    lowest, plausible = column(folder / "jitter/optima.csv", "doubts")
    assert lowest == len(rows(folder / "jitter/doubts.csv", optimum=1)) > plausible == 0

    shown = section(folder)
    assert "Optimum 2 has none" in shown.flags[-1]
    groups, optima, doubts = shown.parts[1:4]
    assert "F of Pot_Fishery" in groups.rows[1][-1] and len(doubts.rows) == lowest
    assert [row[3:5] for row in optima.rows] == [["1", f"{lowest:g}"], ["2", "none"]]
    gmacspy(folder, "run -ainp jitter/best_without_doubts.pin -maxfn 0 -nohess")
    assert summary(folder)["objective"] == pytest.approx(OBJECTIVE, abs=1e-5)


def test_the_report_shows_tables_that_have_no_groups(folder):
    gmacspy(folder, TWO_FITS)
    for name, added in (("optima", 2), ("runs", 1)):
        path = folder / f"jitter/{name}.csv"
        path.write_text("".join(f"{line.rsplit(',', added)[0]}\n" for line in path.read_text().splitlines()))
    for name in ("groups", "doubts"):
        (folder / f"jitter/{name}.csv").unlink()
    sentence, optima, _ = section(folder).parts
    assert "2 of 2 fits ended at the lowest objective" in sentence and "Group" not in optima.header
