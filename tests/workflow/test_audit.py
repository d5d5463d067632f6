"""Corrections on request, what every run says of defects, and `audit`."""

from dataclasses import replace

import pytest
from diagnostic_runs import column, rows
from example_runs import OBJECTIVE, OFL, gmacspy, summary
from input_folders import edit

import gmacspy as package
from gmacspy import defects
from gmacspy.cli import COMMANDS
from gmacspy.output.html import stored
from gmacspy.workflow.steps import defect_costs

FUTURE_CATCH = "--correct future-catch"


def ofl(folder):
    return summary(folder)["reference_points"]["ofl"]["value"]


def with_fixed_value_on_its_bound(folder):
    """GMACS moves this M to the middle of its bounds, which is a defect of the fit."""
    edit(folder / "smbkc.ctl", "0.18   0.01", "0.18 0.18")


def test_a_correction_changes_the_ofl_and_is_recorded(folder):
    assert "Corrected, so that results may differ from GMACS's: future-catch." in gmacspy(
        folder, "run -nohess", FUTURE_CATCH
    )
    assert summary(folder)["corrections"] == ["future-catch"]
    assert summary(folder)["objective"] == pytest.approx(OBJECTIVE) and abs(ofl(folder) / OFL - 1) > 0.002
    from_python = package.fit(package.load(folder, correct="future-catch"), hessian=False)
    assert from_python.points.ofl == pytest.approx(ofl(folder))
    assert package.correct(package.load(folder), ["future-catch"]) == from_python.assessment


@pytest.mark.parametrize("command", sorted(set(COMMANDS) - {"example"}))
def test_every_command_lists_the_known_names_for_an_unknown_one(folder, command):
    (folder / "list.yaml").write_text("folders: [.]")
    arguments = {
        "batch": "list.yaml",
        "compare": ". .",
        "diff": ". .",
        "bridge": ". .",
        "profile": "Log(Rbar)",
        "upgrade": "--out new",
    }
    printed = gmacspy(folder, command, arguments.get(command, ""), "--correct futur-catch", status=2)
    assert "no correction named 'futur-catch'" in printed and "future-catch" in printed


def test_a_batch_file_corrects_all_fits_or_one(folder):
    text = (
        "base: .\ncorrect: rule-steps\nscenarios:\n  plain:\n  one: {correct: [future-catch]}\n  all: {corrected: yes}"
    )
    (folder / "list.yaml").write_text(text)
    gmacspy(folder, "batch list.yaml --jobs 1")
    found = {name: summary(folder / "batch" / name)["corrections"] for name in ("plain", "one", "all")}
    assert found["plain"] == ["rule-steps"] and set(found["one"]) == {"rule-steps", "future-catch"} < set(found["all"])
    (folder / "list.yaml").write_text(text.replace("[future-catch]", "[futur]"))
    assert "list.yaml, line 5: correct: there is no" in gmacspy(folder, "batch list.yaml", status=2)


def test_stored_results_know_their_corrections(folder):
    gmacspy(folder, "run -nohess -mcmc 2", FUTURE_CATCH)
    gmacspy(folder, "retro -n 1", FUTURE_CATCH)
    [stale] = stored.doubts(folder / "retro", package.evaluate(package.load(folder), pin=folder / "gmacs.par"))
    assert "changes to the corrections" in stale
    assert "other inputs" not in gmacspy(folder, "run -mceval"), "the draws do not depend on the reference points"
    gmacspy(folder, "run -nohess", FUTURE_CATCH)
    printed = gmacspy(folder, "retro -n 1")
    assert f"that run had {FUTURE_CATCH}, and this command has not" in printed and "done afresh" in printed


def test_draws_know_the_corrections_of_the_fit(folder):
    with_fixed_value_on_its_bound(folder)
    gmacspy(folder, "run -nohess -mcmc 2 --corrected")
    assert "changes to the corrections" in gmacspy(folder, "run -mceval")


@pytest.mark.parametrize(
    ("warning", "doubt", "expected"), [(0.01, 0.05, ""), (0.001, 0.05, "Warning"), (0, 0.001, "Doubt")]
)
def test_a_run_says_what_a_defect_costs_once_that_is_enough(folder, monkeypatch, warning, doubt, expected):
    """The example's OFL moves by 0.3%, so the thresholds are lowered to meet it."""
    monkeypatch.setattr(defect_costs, "WORTH_A_WARNING", warning)
    monkeypatch.setattr(defect_costs, "WORTH_A_DOUBT", doubt)
    lines = [line for line in gmacspy(folder, "run -nohess").splitlines() if FUTURE_CATCH in line]
    assert [line.partition(":")[0] for line in lines] == [expected] * bool(expected)
    assert FUTURE_CATCH not in gmacspy(folder, "run -nohess", FUTURE_CATCH)
    assert all(f"it is {ofl(folder):.6g}" in line for line in lines)


def test_a_correction_that_assumes_a_value_is_a_warning_and_says_so(folder):
    """The example's fishery was closed in 2013, which then has no handling mortality."""
    edit(folder / "smbkc.prj", "0    0      # selectivity", "2013 2013 # selectivity")
    results = package.fit(package.load(folder), hessian=False)
    [note] = [note for note in results.notes if "--correct idle-handling" in note.message]
    assert "assuming the handling mortality of the nearest year" in note.message and note.field == "selectivity"
    assert not results.doubts


def test_an_audit_gives_what_runs_with_each_correction_give_largest_first(folder):
    with_fixed_value_on_its_bound(folder)
    printed = gmacspy(folder, "audit --jobs 1")
    effects, affecting = folder / "audit/effects.csv", defects.affecting(package.load(folder))
    assert {row["defect"] for row in rows(effects)} == {"all", *(d.name for d in affecting if d.is_correctable)}
    sizes = [abs(change) for change in column(effects, "ofl_change")]
    assert sizes == sorted(sizes, reverse=True) and "Correcting fixed-on-a-bound moves the OFL by" in printed
    [plain] = column(folder / "audit/runs.csv", "ofl", corrected="none")
    for name, flags in (("fixed-on-a-bound", "--correct fixed-on-a-bound"), ("all", "--corrected")):
        gmacspy(folder, "run -nohess --out other", flags)
        assert column(effects, "ofl", defect=name) == pytest.approx([ofl(folder / "other")], rel=1e-5)
        assert column(effects, "ofl_change", defect=name) == pytest.approx([ofl(folder / "other") / plain - 1], 1e-4)
    assert "already done" in gmacspy(folder, "audit --jobs 1")


def test_without_reference_points_their_defects_are_listed_and_not_refitted(folder):
    assessment = package.load(folder)
    found = package.audit(replace(assessment, settings=replace(assessment.settings, reference_points=False)))
    assert not found.tables["effects"]["defect"] and "future-catch" in found.tables["unmeasured"]["defect"]
    assert found.ok and "No defect that has a correction" in found.summary
