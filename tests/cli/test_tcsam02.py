"""The commands, run on the made-up stock in the files of TCSAM02."""

import csv
import shutil
import subprocess

import numpy as np
import pytest
from example_runs import example_folder, gmacspy, snapshot, summary
from pytest import approx
from tcsam02_folders import STOCK, copy_stock

EVALUATE = "-maxfn 0 -nohess"


@pytest.fixture(scope="module")
def first_fit(tmp_path_factory):
    folder = copy_stock(tmp_path_factory.mktemp("tcsam02"))
    return folder, gmacspy(folder, "run")


@pytest.fixture
def fitted(first_fit, tmp_path):
    return shutil.copytree(first_fit[0], tmp_path / "fitted")


def rows(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def standard_errors(folder):
    lines = (folder / "tcsam02.std").read_text().splitlines()[1:]
    return [(name, float(value), float(error)) for _, name, value, error in map(str.split, lines)]


def ofl(folder):
    return next(value for name, value, _ in standard_errors(folder) if name == "sdrOFL")


def test_a_run_converges_and_writes_the_files_of_tcsam02(first_fit):
    folder, said = first_fit
    assert "Converged" in said and "Doubt" not in said and "ABC" not in said
    names = {path.name for path in folder.iterdir()}
    assert {f"tcsam02.{suffix}" for suffix in ("par", "bar", "std", "cor", "rep")} <= names
    assert not any(name.lower().startswith("gmacs") for name in names - {"gmacspy.json"})
    assert snapshot(STOCK).items() <= snapshot(folder).items()
    assert float(said.partition("\n  OFL")[2].split()[0]) == approx(ofl(folder), rel=1e-4)


def test_the_parameter_tables_line_up_with_the_standard_errors(first_fit):
    """rTCSAM02 pairs them by their order alone."""
    folder = first_fit[0]
    active, listed = rows(folder / "tcsam02.params.active.final.csv"), standard_errors(folder)
    assert [float(row["value_param"]) for row in active] == approx([value for _, value, _ in listed[:82]], rel=1e-4)
    assert [name for name, *_ in listed[82:142]] == ["sdrLnR_y"] * 20 + ["sdrSpB_xy"] * 40
    [q] = (row for row in rows(folder / "tcsam02.params.all.init.csv") if row["label"] == "shelf_q")
    assert (float(q["value_arith"]), float(q["value_param"])) == approx((0.8, np.log(0.8)))


@pytest.mark.skipif(not shutil.which("Rscript"), reason="R is not installed")
def test_r_reads_the_report(first_fit):
    script = """source("tcsam02.rep"); fits <- res$model.fits$fisheries$POT$retained.catch$biomass$fits[[1]]$nll
    cat(res$objFun, res$ptrOFLResults$OFL, res$mr$P_list$MB_yx["2020", "male"], fits$obs["2009"],
        sum(res$mr$F_list$rmB_fyxmsz["POT", "2009", "male", , , ]) / fits$mod["2009"])"""
    folder = first_fit[0]
    (folder.parent / "read.R").write_text(script)
    done = subprocess.run(["Rscript", folder.parent / "read.R"], cwd=folder, capture_output=True, check=True)
    biomass = [value for name, value, _ in standard_errors(folder) if name == "sdrSpB_xy"][19]
    expected = [summary(folder)["objective"], ofl(folder), biomass, 1.669, 1]
    assert [float(word) for word in done.stdout.split()] == approx(expected, rel=1e-4)


@pytest.mark.parametrize("start", ["-binp ../tcsam02.bar", "-pin ../tcsam02.par"])
def test_its_flags_run_a_model_from_another_folder(fitted, start):
    (fitted / "run").mkdir()
    gmacspy(fitted / "run", f"run -rs -nox -configFile ../MCI.inp -phase 3 -calcOFL {start} {EVALUATE}")
    assert summary(fitted / "run")["objective"] == approx(summary(fitted)["objective"])


def test_a_missing_pin_is_an_error_and_an_unnamed_one_is_not_read(fitted):
    assert "no such file" in gmacspy(fitted, "run -pin", status=2)
    shutil.copy(fitted / "tcsam02.par", fitted / "tcsam02.pin")
    assert "tcsam02.pin" in gmacspy(fitted, f"run -pin {EVALUATE}")
    assert "tcsam02.pin" not in gmacspy(fitted, f"run {EVALUATE}")


def test_a_seeded_jitter_moves_only_the_parameters_that_allow_it(fitted):
    before = rows(fitted / "tcsam02.params.all.init.csv")
    gmacspy(fitted, "run -jitter -iSeed 5 -nohess")
    after = rows(fitted / "tcsam02.params.all.init.csv")
    moved = {new["label"] for old, new in zip(before, after, strict=True) if old != new}
    assert "shelf_q" in moved and "base_M" not in moved
    [info] = rows(fitted / "jitterInfo.csv")
    assert info["seed"] == "5" and float(info["objfun"]) == approx(summary(fitted)["objective"])


def test_a_peel_by_flag_is_the_peel_of_retro(fitted):
    gmacspy(fitted, "retro -n 2 --jobs 1")
    gmacspy(fitted, "run -doRetro 2 --out peel")
    last = rows(fitted / "retro" / "runs.csv")[-1]
    assert last["last_year"] == "2018" and float(last["ofl"]) == approx(ofl(fitted / "peel"), rel=1e-3)


def test_the_results_of_tcsam02_itself_are_kept(tmp_path):
    folder = copy_stock(tmp_path)
    theirs = "# Number of parameters = 82 Objective function value = 181.5  Maximum gradient component = 0.01\n"
    (folder / "tcsam02.par").write_text(theirs)
    gmacspy(folder, f"run {EVALUATE}")
    assert (folder / "before-gmacspy" / "tcsam02.par").read_text() == theirs


def test_jitter_profile_and_audit_carry_on_from_the_fit(fitted):
    objective = summary(fitted)["objective"]
    gmacspy(fitted, "jitter -n 2 --jobs 1 --no-refine")
    assert float(rows(fitted / "jitter" / "optima.csv")[0]["objective"]) == approx(objective)
    said = gmacspy(fitted, "profile pQ[1] -n 3 --jobs 1")
    assert "As in tcsam02.par" in said
    assert min(float(row["objective"]) for row in rows(fitted / "profile" / "runs.csv")) == approx(objective)
    assert "Correcting tcsam02-mean-f moves the OFL by +1.4%" in gmacspy(fitted, "audit --jobs 1")


def test_a_harvest_rule_is_not_told_that_all_males_are_legal(fitted):
    assert "do not say which crab are legal" in gmacspy(fitted, "tac --rule smbkc --population", status=2)


def test_sample(fitted):
    said = gmacspy(fitted, "sample --draws 20 --warmup 20 --chains 2")
    assert "tcsam02.psv holds 40 draws" in said and (fitted / "tcsam02.psv").exists()
    medians = {row["quantity"]: float(row["median"]) for row in rows(fitted / "sample" / "summary.csv")}
    assert "abc" not in medians and medians["ofl"] == approx(ofl(fitted), rel=0.3)


def test_report_gives_the_advice_for_the_assessment_year(fitted):
    gmacspy(fitted, "report --jobs 1")
    page = (fitted / "report" / "report.html").read_text(encoding="utf-8")
    assert "OFL for 2021" in page and "Read as TCSAM02." in page and "Ogives.inp" in page
    assert "gmacs.dat" not in page


def test_compare_lays_it_over_a_gmacs_model(fitted, tmp_path):
    example_folder(tmp_path / "example")
    gmacspy(tmp_path, "compare fitted example --jobs 1")
    found = {row["model"]: row for row in rows(tmp_path / "compare" / "management.csv") if row["quantity"] == "OFL"}
    assert float(found["fitted"]["value"]) == approx(ofl(fitted), rel=1e-4) and "example" in found


def test_a_history_knows_its_unit(fitted, tmp_path):
    shutil.copytree(fitted, tmp_path / "again")
    assert "read as TCSAM02: Its own estimates" in gmacspy(tmp_path, "compare --history fitted again")
    first, _ = rows(tmp_path / "history" / "tables" / "history.csv")
    assert (first["release"], float(first["ofl"])) == ("TCSAM02", approx(ofl(fitted), rel=1e-4))


def test_a_batch_fits_its_folder_but_does_not_change_it(fitted, tmp_path):
    (tmp_path / "all.yaml").write_text("folders: ['*']")
    gmacspy(tmp_path, "batch all.yaml --jobs 1")
    assert ofl(tmp_path / "batch" / "fitted") == approx(ofl(fitted), rel=1e-4)
    (tmp_path / "changed.yaml").write_text("base: fitted\nscenarios: {low: {phases: {'pQ[1]': -1}}}")
    assert "cannot change a TCSAM02 model" in gmacspy(tmp_path, "batch changed.yaml", status=2)


@pytest.mark.parametrize(
    "command",
    [
        "project",
        "reweight",
        "simulate",
        "upgrade --out new",
        "advance --template next.csv",
        "run -mceval",
        "run -sim 1",
        "run -calcProjections",
        "run --release 2.20.34",
    ],
)
def test_what_only_gmacs_models_have_is_refused(fitted, command):
    before = snapshot(fitted)
    assert "TCSAM02" in gmacspy(fitted, command, status=2)
    assert snapshot(fitted) == before


def test_its_flags_are_refused_for_a_gmacs_model(tmp_path):
    assert "only to a TCSAM02 model" in gmacspy(example_folder(tmp_path), "run -calcOFL", status=2)
