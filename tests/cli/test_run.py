import hashlib
import subprocess
import sys

import pytest
from example_runs import BMSY, OBJECTIVE, OFL, OFL_ERROR, gmacspy, snapshot, summary, table, write_settings

import gmacspy as package

EVALUATE = "-maxfn 0 -nohess"
FILES = """
    Gmacsall.out Gmacsall.std gmacs.rep gmacs.rep1 personal.rep simdata.out gmacs.par gmacs.bar gradient.dat gmacs.std
    gmacs.cor gmacs.eva admodel.hes admodel.cov gmacs.p01 gmacs.b01 gradient.1 gmacs_files_in.dat gmacs_in.dat
    gmacs_in.ctl gmacs_in.prj gmacs_out.dat gmacs_out.ctl gmacspy.json
"""


def std_names(folder):
    return [line.split()[1] for line in (folder / "gmacs.std").read_text().splitlines()[1:]]


def test_a_plain_run_writes_every_file_and_agrees_with_the_original(first_run):
    folder, printed = first_run
    assert set(FILES.split()) <= set(snapshot(folder))
    found = summary(folder)
    assert found["objective"] == pytest.approx(OBJECTIVE, abs=1e-5)
    assert found["reference_points"]["bmsy"]["value"] == pytest.approx(BMSY, rel=1e-5)
    assert found["reference_points"]["ofl"] == pytest.approx({"value": OFL, "standard_error": OFL_ERROR}, rel=1e-3)
    assert found["convergence"]["converged"] and found["convergence"]["positive_definite"]
    assert (found["format_version"], found["release"]) == (1, "2.20.34")
    assert found["inputs"]["data"]["sha256"] == hashlib.sha256((folder / "smbkc.dat").read_bytes()).hexdigest()
    for expected in ("2.20.34", "Phase 1:", "Converged", "At a bound: none", "OFL", "727.029", "ABC"):
        assert expected in printed


def test_the_example_runs_as_written_with_outputs_in_the_current_folder(tmp_path):
    gmacspy(tmp_path, "example .")
    printed = gmacspy(tmp_path, "run ctl/smbkc.ctl -nox -nohess")
    assert "Phase" not in printed and "OFL" in printed
    assert summary(tmp_path)["objective"] == pytest.approx(OBJECTIVE, abs=1e-5)
    assert not (tmp_path / "gmacs.std").exists()


def test_the_example_does_not_replace_an_edited_copy(tmp_path):
    gmacspy(tmp_path, "example .")
    (tmp_path / "ctl" / "smbkc.ctl").write_text("mine")
    assert "smbkc.ctl" in gmacspy(tmp_path, "example .", status=2)
    assert (tmp_path / "ctl" / "smbkc.ctl").read_text() == "mine"


@pytest.mark.parametrize("path", ["fresh", "fresh/gmacs.dat", "fresh/smbkc.ctl"])
def test_outputs_go_beside_gmacs_dat(fresh, path):
    gmacspy(fresh.parent, "run", path, EVALUATE)
    assert (fresh / "Gmacsall.out").exists() and not (fresh.parent / "Gmacsall.out").exists()


def test_out_takes_all_outputs_and_its_echo_finds_the_inputs(fresh):
    before = snapshot(fresh)
    gmacspy(fresh, "run --out ../elsewhere", EVALUATE)
    assert snapshot(fresh) == before
    elsewhere = fresh.parent / "elsewhere"
    objective = summary(elsewhere)["objective"]
    gmacspy(elsewhere, "run -ind gmacs_files_in.dat", EVALUATE)
    assert summary(elsewhere)["objective"] == objective


@pytest.mark.parametrize("files", ["gmacs_in.dat gmacs_in.ctl gmacs_in.prj", "gmacs_out.dat gmacs_out.ctl smbkc.prj"])
def test_echo_files_give_the_same_objective_and_survive_being_the_inputs(fitted, files):
    write_settings(fitted, files=files)
    for name in files.split():
        (fitted / name).write_text("# my note\n" + (fitted / name).read_text())
    printed = gmacspy(fitted, "run -ainp gmacs.par", EVALUATE)
    assert summary(fitted)["objective"] == pytest.approx(OBJECTIVE, abs=1e-5)
    assert all((fitted / name).read_text().startswith("# my note") for name in files.split())
    assert "is an input" in printed


def test_gmacs_out_ctl_starts_from_the_estimates(fitted):
    start = package.load(fitted / "gmacs_out.ctl").control.leading.log_r_mean.parameter.start
    [row] = [row for row in table(fitted / "Gmacsall.out", "Estimated parameters") if row[1] == "Log(Rbar):"]
    assert start == pytest.approx(float(row[2]), abs=1e-7)


@pytest.mark.parametrize("flags", ["", "-ainp gmacs.par", "-binp gmacs.bar -phase 22", "-hess_step 2"])
def test_a_restart_from_converged_values_stays_there(fitted, flags):
    before = summary(fitted)
    if not flags:
        (fitted / "GMACS.PIN").write_bytes((fitted / "gmacs.par").read_bytes())
    gmacspy(fitted, "run -nohess", flags)
    after = summary(fitted)
    assert after["objective"] == pytest.approx(before["objective"], abs=1e-8)
    assert after["convergence"]["evaluations"] < 10


def test_jitter_records_a_seed_that_repeats_the_run(fresh):
    write_settings(fresh, jitter="2 0 0.1")
    gmacspy(fresh, "run", EVALUATE)
    first, seed = summary(fresh), int((fresh / "jitter.txt").read_text())
    header, row = (line.split(",") for line in (fresh / "jitter.csv").read_text().split())
    assert (header, int(row[0]), float(row[1])) == (["rseed", "objFun", "maxGrad"], seed, first["objective"])
    gmacspy(fresh, f"run -jitter {seed}", EVALUATE)
    assert summary(fresh) == first
    gmacspy(fresh, "run -jitter 0", EVALUATE)
    assert summary(fresh)["objective"] != first["objective"]


def test_jitter_can_centre_on_the_pin(fitted):
    (fitted / "gmacs.pin").write_bytes((fitted / "gmacs.par").read_bytes())
    objectives = []
    for from_pin in (0, 1):
        write_settings(fitted, jitter=f"1 {from_pin} 1e-6")
        gmacspy(fitted, "run", EVALUATE)
        objectives.append(summary(fitted)["objective"])
    assert objectives[0] > OBJECTIVE + 1 and objectives[1] == pytest.approx(OBJECTIVE, abs=0.01)


def test_retro_is_the_peel_of_gmacs_dat(fresh):
    gmacspy(fresh, "run -retro 2", EVALUATE)
    by_flag = summary(fresh)
    write_settings(fresh, peel=2)
    gmacspy(fresh, "run", EVALUATE)
    assert summary(fresh)["ssb"] == by_flag["ssb"]
    assert by_flag["ssb"][-1]["year"] == package.load(fresh).data.last_year - 2
    assert "peel: expected from 0 to 35" in gmacspy(fresh, "run -retro 99", status=2)


def test_sim_fits_drawn_data_and_repeats_with_its_seed(fitted):
    assert "gmacs.pin" in gmacspy(fitted, "run -sim 1", status=2)
    (fitted / "gmacs.pin").write_bytes((fitted / "gmacs.par").read_bytes())
    drawn = []
    for seed in (1, 2, 1):
        gmacspy(fitted, f"run -sim {seed}", EVALUATE)
        drawn.append((fitted / "gmacs_in.dat").read_text())
    assert drawn[0] == drawn[2] != drawn[1]


@pytest.mark.parametrize(("flags", "settings"), [("-maxph 1", {}), ("", {"last_phase": 1})])
def test_the_last_phase_can_be_brought_forward(fresh, first_run, flags, settings):
    write_settings(fresh, **settings)
    gmacspy(fresh, "run", flags)
    found = summary(fresh)["convergence"]
    assert found["phase"] == 1 and found["converged"]
    assert found["estimated_parameters"] < summary(first_run[0])["convergence"]["estimated_parameters"]


@pytest.mark.parametrize(("flags", "settings"), [("-stopAfterFnCall 5", {}), ("", {"stop_after": 5})])
def test_a_fit_can_be_stopped_early(fresh, flags, settings):
    write_settings(fresh, **settings)
    assert "not fitted" in gmacspy(fresh, "run", flags)
    assert summary(fresh)["convergence"]["evaluations"] == 5
    assert (fresh / "gmacs.par").exists()


def test_the_other_settings_take_effect(fitted):
    years, parameters = len(summary(fitted)["ssb"]), summary(fitted)["convergence"]["estimated_parameters"]
    write_settings(fitted, variances="0 0 1 0 0", reference_points=0, use_pin=1, verbose=1)
    printed = gmacspy(fitted, "run -nox")
    assert std_names(fitted).count("ParsOut") == parameters + years
    assert summary(fitted)["reference_points"] is None and "OFL" not in printed
    assert "there is no gmacs.pin" in printed and "priors" in printed


def test_a_fit_that_has_not_converged_names_parameters_and_still_reports(fresh):
    printed = gmacspy(fresh, "run -maxfn 2 -nohess", status=1)
    assert "NOT CONVERGED" in printed and "Furthest from converged" in printed
    assert (fresh / "gmacs.rep").exists() and summary(fresh)["convergence"]["problems"]


@pytest.mark.parametrize(
    ("flag", "nearest"), [("-nohes", "-nohess"), ("--nohess", "-nohess"), ("-jiter", "-jitter"), ("-out", "--out")]
)
def test_an_unknown_flag_suggests_the_nearest(fresh, flag, nearest):
    assert f"Did you mean {nearest}?" in gmacspy(fresh, "run", flag, status=2)


def test_memory_flags_change_nothing(fresh):
    gmacspy(fresh, "run -noest")
    plain = summary(fresh)
    gmacspy(fresh, "run -gbs 2000000000 -cbs 1000 -ams 5 -mno 9 -hbf gmacs.dat -maxfn 500,0 -crit 1e-3,1e-4 -est")
    assert summary(fresh) == plain


def test_python_gives_the_same_fit(first_run, fresh):
    results = package.fit(package.load(fresh))
    assert results.points.ofl == summary(first_run[0])["reference_points"]["ofl"]["value"]
    assert not (fresh / "gmacs.par").exists()
    package.fit(package.load(fresh), out=fresh / "out")
    assert (fresh / "out" / "gmacs.std").read_text() == (first_run[0] / "gmacs.std").read_text()


@pytest.mark.parametrize("arguments", [["--help"], ["run", "--help"]])
def test_help_imports_nothing_heavy(arguments):
    command = [sys.executable, "-X", "importtime", "-m", "gmacspy", *arguments]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "Fit an assessment" in done.stdout and "numpy" not in done.stderr


def test_a_limit_on_evaluations_that_is_not_reached_changes_nothing(fitted):
    gmacspy(fitted, "run -ainp gmacs.par -stopAfterFnCall 100000")
    assert summary(fitted)["reference_points"]["ofl"]["standard_error"] == pytest.approx(OFL_ERROR, rel=1e-3)


def test_a_dummy_chain_and_mceval_leave_the_fit_as_it_was(fitted):
    before = snapshot(fitted)
    gmacspy(fitted, "run -noest -mcmc 1 -mcsave 1")
    gmacspy(fitted, "run -mceval -noest")
    after = snapshot(fitted)
    assert before.items() <= after.items()
    header, draw = (line.split() for line in after["mcoutREF.rep"].decode().splitlines())
    assert len(header) >= 5 and any(float(word) == pytest.approx(OFL, rel=1e-4) for word in draw)
