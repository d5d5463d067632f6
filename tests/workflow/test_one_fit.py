"""Every request takes the same fit, and knows when stored results are from other inputs."""

from dataclasses import replace

import pytest
from diagnostic_runs import column
from example_runs import gmacspy, summary
from input_folders import edit

import gmacspy as package
from gmacspy.output.html import stored
from gmacspy.output.tables.origin import changed_parts, origin

SHORT_SAMPLE = "sample --draws 5 --warmup 10 --chains 1"


@pytest.fixture
def drawn(folder):
    gmacspy(folder, "run -nohess -mcmc 3 -mcsave 1")
    return folder


def test_every_command_says_that_it_took_the_folders_fit(folder):
    gmacspy(folder, "run -nohess")
    for command in ("project --replicates 1", "retro -n 1"):
        assert f"The fit is that in {folder / 'gmacs.par'}" in gmacspy(folder, command)


def test_sample_starts_from_the_folders_fit(folder):
    pytest.importorskip("arviz")
    gmacspy(folder, "run -nohess")
    assert f"The fit is that in {folder / 'gmacs.par'}" in gmacspy(folder, SHORT_SAMPLE)
    [objective] = column(folder / "sample/summary.csv", "best_fit", quantity="objective")
    assert objective == pytest.approx(summary(folder)["objective"])


@pytest.mark.parametrize("command", ["project --draws --replicates 1", "run -mceval"])
def test_draws_from_other_inputs_are_warned_of(drawn, command):
    edit(drawn / "smbkc.ctl", "# steepness", "# an edited comment")
    edit(drawn / "smbkc.prj", "2024 ", "2018 ")
    assert "Warning" not in gmacspy(drawn, command)
    edit(drawn / "smbkc.ctl", "0.18   0.01", "0.2 0.01")
    assert "other inputs: there have been changes to the control file" in gmacspy(drawn, command)


def test_draws_know_the_fixed_values_that_a_pin_gave(drawn):
    par = (drawn / "gmacs.par").read_text()
    (drawn / "gmacs.pin").write_text(par)
    assert "other inputs" not in gmacspy(drawn, "run -mceval")
    (drawn / "gmacs.pin").write_text(par.replace("\n0.180000", "\n0.250000", 1))
    assert "changes to the values of fixed parameters" in gmacspy(drawn, "run -mceval")


def test_nothing_is_claimed_of_draws_that_another_program_wrote(drawn):
    psv = (drawn / "gmacs.psv").read_bytes()
    (drawn / "gmacs.psv").write_bytes(psv[: 4 + (len(psv) - 4) // 3])
    edit(drawn / "smbkc.ctl", "0.18   0.01", "0.2 0.01")
    assert "other inputs" not in gmacspy(drawn, "run -mceval")


def test_a_comment_leaves_results_current_and_a_change_in_python_does_not(folder):
    gmacspy(folder, "project --replicates 1")
    edit(folder / "smbkc.ctl", "# steepness", "# an edited comment")
    results = package.fit(package.load(folder), hessian=False)
    assert stored.doubts(folder / "project", results) == []
    changed = replace(results.assessment, projection=replace(results.assessment.projection, tier=3))
    [doubt] = stored.doubts(folder / "project", replace(results, assessment=changed))
    assert "changes to the projection file." in doubt


def test_a_record_that_has_only_the_files_digest_is_judged_by_that(folder):
    recorded = {"inputs": origin(package.load(folder), None)["inputs"], "objective": None}
    assert changed_parts(recorded, package.load(folder)) == []
    edit(folder / "smbkc.ctl", "0.18   0.01", "0.2 0.01")
    assert changed_parts(recorded, package.load(folder))
