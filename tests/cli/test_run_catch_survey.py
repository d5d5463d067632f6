import pytest
from catch_survey_folders import write_folder
from example_runs import gmacspy


def objective(folder):
    return float((folder / "smbkc2011.par").read_text().split()[10])


def test_run_fits_the_corrected_model_and_leaves_no_stale_standard_errors(tmp_path):
    write_folder(tmp_path, 2011)
    assert "corrected" in gmacspy(tmp_path, "run smbkc2011.ctl --corrected")
    assert objective(tmp_path) == pytest.approx(1528.36, abs=0.01)
    assert (tmp_path / "smbkc2011.std").exists() and (tmp_path / "smbkc2011.rep").exists()

    assert "slips included" in gmacspy(tmp_path, "run smbkc2011.ctl -ainp smbkc2011.par -phase 5 -nohess")
    assert objective(tmp_path) == pytest.approx(1545.03, abs=0.01) and not (tmp_path / "smbkc2011.std").exists()


@pytest.mark.parametrize("flag", ["-retro 1", "-jitter 0", "-mceval", "--release 2.20.17"])
def test_flags_that_only_gmacs_has_are_refused(tmp_path, flag):
    write_folder(tmp_path, 2011)
    assert "does not apply to the catch-survey model" in gmacspy(tmp_path, "run smbkc2011.ctl", flag, status=2)
