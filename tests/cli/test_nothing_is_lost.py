import errno
from pathlib import Path

import pytest
from example_runs import OBJECTIVE, gmacspy, snapshot, summary

from gmacspy.workflow.steps import assess, saving


def without_phase_files(files):
    return {name: content for name, content in files.items() if not saving.PHASE_FILE.fullmatch(name)}


@pytest.mark.parametrize("flags", ["-ainp missing.pin", "-ainp smbkc.prj", "-binp gmacs.par", "--data smbkc.prj"])
def test_bad_input_is_named_and_leaves_earlier_results(fitted, flags):
    before = snapshot(fitted)
    assert flags.split()[1] in gmacspy(fitted, "run", flags, status=2)
    assert snapshot(fitted) == before


def test_an_objective_that_is_not_finite_names_the_term_and_leaves_earlier_results(fitted):
    lines = (fitted / "gmacs.par").read_text().splitlines()
    lines[lines.index("# T_pars_est[6]:") + 1] = "-1000"  # sigma R underflows to zero
    (fitted / "gmacs.pin").write_text("\n".join(lines))
    before = snapshot(fitted)
    assert "recruitment" in gmacspy(fitted, "run", status=2)
    assert snapshot(fitted) == before


def test_a_full_disk_leaves_earlier_results(fitted, monkeypatch):
    real = Path.write_bytes

    def write_bytes(path, content):
        if path.name == "gmacs.rep1":
            raise OSError(errno.ENOSPC, "No space left on device")
        return real(path, content)

    before = snapshot(fitted)
    monkeypatch.setattr(Path, "write_bytes", write_bytes)
    assert "No space left" in gmacspy(fitted, "run -maxfn 0 -nohess", status=3)
    assert snapshot(fitted) == before


def test_ctrl_c_leaves_earlier_results_and_says_how_to_go_on(fitted, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    before = without_phase_files(snapshot(fitted))
    with monkeypatch.context() as patch:
        patch.setattr(assess, "delta_method", interrupt)
        printed = gmacspy(fitted, "run -jitter 1", status=130)
    assert without_phase_files(snapshot(fitted)) == before
    gmacspy(fitted, "run -nohess", printed.partition("add ")[2])
    assert summary(fitted)["objective"] == pytest.approx(OBJECTIVE, abs=1e-5)
    assert summary(fitted)["convergence"]["evaluations"] < 10


def test_an_earlier_runs_files_go_but_mcmc_files_stay(fitted):
    for name in ("gmacs.psv", "mcoutREF.rep", "jitter.txt"):
        (fitted / name).write_text("earlier")
    gmacspy(fitted, "run -maxfn 0 -nohess")
    left = snapshot(fitted)
    assert not {"gmacs.std", "gmacs.cor", "admodel.cov", "gmacs.p01", "jitter.txt"} & set(left)
    assert left["gmacs.psv"] == left["mcoutREF.rep"] == b"earlier"


@pytest.mark.parametrize(("name", "kept_as"), [("gmacs.par", "gmacs_start.par"), ("gmacs.p01", "gmacs.p01")])
def test_starting_values_that_have_an_outputs_name_are_kept(fitted, name, kept_as):
    (fitted / name).write_text("# mine\n" + (fitted / "gmacs.p01").read_text())
    gmacspy(fitted, "run -nohess -ainp", name)
    assert (fitted / kept_as).read_text().startswith("# mine")
    assert (fitted / "gmacs.par").read_text().startswith("# Number of parameters")
