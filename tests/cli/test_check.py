import subprocess
import sys

import pytest
from catch_survey_folders import write_folder
from example_runs import gmacspy, snapshot
from input_folders import copy_case, edit


@pytest.fixture
def folder(tmp_path):
    return copy_case("baseline", tmp_path)


def test_sound_files_are_summed_up_and_left_alone(folder):
    before = snapshot(folder)
    lines = [" ".join(line.split()) for line in gmacspy(folder, "check").splitlines()]
    assert "Years 2001 to 2012; 3 seasons" in lines
    assert "Indices 1 2001 to 2012, 12 rows: Sled_survey, male, biomass" in lines
    assert "G_pars_est 5 of 5 phase 2" in lines
    assert lines[-1] == "No errors, no warnings."
    assert snapshot(folder) == before


def test_every_problem_is_reported_at_once(folder):
    edit(folder / "model.dat", "167.3", "167,3")
    edit(folder / "model.dat", "1627 0.2", "1627 0")
    edit(folder / "model.ctl", "72 40 110 0", "72 40 0")
    edit(folder / "model.prj", "0.35 3", "0.35 5")
    output = gmacspy(folder, "check model.ctl", status=2)
    for finding in (
        "Warning: model.dat, line 57",
        "Error: model.dat, line 18",
        "model.ctl, line 23",
        "model.prj, line 11",
    ):
        assert finding in output
    assert output.endswith("3 errors, 1 warning.\n")


def test_a_pin_from_another_model_is_named_with_both_lengths(folder):
    (folder / "gmacs.pin").write_text("# T_pars_est[1]:\n7 7\n# T_pars_est[2]:\n7\n")
    output = gmacspy(folder, "check", status=2)
    assert "T_pars_est[1]: the block has length 2 in this file, but 1 in the model" in output


def test_the_catch_survey_model_is_checked_too(tmp_path):
    assert "catch-survey model of 2011" in gmacspy(tmp_path, "check", write_folder(tmp_path, 2011))


def test_nothing_is_compiled(folder):
    code = "import sys; from gmacspy.cli import group; group(['check'], standalone_mode=False); print(*sys.modules)"
    run = subprocess.run([sys.executable, "-c", code], cwd=folder, capture_output=True, text=True, check=True)
    assert "No errors" in run.stdout
    assert "numba" not in run.stdout.split()
