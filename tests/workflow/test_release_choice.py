"""Choosing among releases whose layouts all fit: by the original's results, or else with a doubt."""

import re
import subprocess
import sys
from dataclasses import replace

import pytest
from input_folders import CASES, edit, write_folder

import gmacspy
from gmacspy import formats
from gmacspy.formats import releases
from gmacspy.formats.conversion import convert


def old_folder(case, folder, **projection):
    """A case in the layout that 2.20.15 to 2.20.26 share, with nothing to say which of them it is for."""
    assessment = formats.load(CASES / case)
    assessment = replace(assessment, projection=replace(assessment.projection, **projection))
    write_folder(convert(assessment, releases.release("2.20.17")), folder)
    for path in folder.iterdir():
        path.write_text(path.read_text("utf-8").partition("\n")[2], "utf-8")
    return folder


def run_as_original(folder, release, says="2.20.24", keep=("gmacs.par", "Gmacsall.out")):
    """Leaves the results of that release in the folder, under a version line that may be wrong."""
    out = folder.parent / "original"
    results = gmacspy.fit(gmacspy.load(folder, release=release), hessian=False, out=out)
    for name in keep:
        text = (out / name).read_text("utf-8")
        (folder / name).write_text(re.sub(r"GMACS Version .*", f"GMACS Version {says}; ** WTS **", text), "utf-8")
    return results


@pytest.fixture
def folder(tmp_path):
    """Up to 2.20.21 this case's molt increments are not fitted."""
    return old_folder("growth-data-lognormal", tmp_path / "model")


@pytest.mark.parametrize("keep", [("gmacs.par", "Gmacsall.out"), ("gmacs.par",), ("Gmacsall.out",)])
def test_the_release_that_reproduces_the_results_is_taken_over_the_one_they_name(folder, keep):
    theirs = run_as_original(folder, "2.20.21", keep=keep)
    assessment = gmacspy.load(folder)
    assert assessment.release.name == "2.20.21"
    assert assessment.release_basis == f"which reproduces the objective in {keep[0]}"
    assert "read as GMACS 2.20.21, which reproduces" in gmacspy.check(folder).summary
    doubts = gmacspy.fit(assessment, pin=theirs.fit.values, hessian=False).doubts
    assert "release" not in [doubt.kind for doubt in doubts]


def test_the_evidence_outlives_our_first_run(folder):
    run_as_original(folder, "2.20.21")
    gmacspy.evaluate(gmacspy.load(folder, release="2.20.24"), out=folder)
    assessment = gmacspy.load(folder)
    assert (assessment.release.name, assessment.release_basis[-24:]) == ("2.20.21", "before-gmacspy/gmacs.par")


def test_our_own_results_are_no_evidence(folder):
    gmacspy.fit(gmacspy.load(folder, release="2.20.21"), hessian=False, out=folder)
    assessment = gmacspy.load(folder)
    assert (assessment.release.name, assessment.release_basis) == ("2.20.21", "as gmacspy's last run here says")
    assert len(releases.alike_groups(assessment)) > 1


def test_results_of_other_inputs_settle_nothing(folder):
    run_as_original(folder, "2.20.21", says="2.20.22")
    edit(folder / "model.dat", " 0.05 ", " 0.07 ")
    assert gmacspy.load(folder).release_basis == "as Gmacsall.out says"


def test_a_doubt_gives_the_ofl_of_a_fit_under_the_other_release(tmp_path):
    folder = old_folder("composition-extended", tmp_path / "model")  # Joined compositions changed in 2.20.20.
    # With the parameters of its later phases this small stock has several optima, and rounding chooses among them.
    results = gmacspy.fit(gmacspy.load(folder), hessian=False, last_phase=1)
    (doubt,) = [doubt for doubt in results.doubts if doubt.kind == "release"]
    other = gmacspy.fit(gmacspy.load(folder, release="2.20.19"), hessian=False, last_phase=1)
    stated = re.search(r"would be ([\d.]+) \(.*\) under 2\.20\.15 to 2\.20\.19\.$", doubt.message)
    assert float(stated[1]) == pytest.approx(other.points.ofl, rel=1e-3)
    assert "--release 2.20.19" in doubt.remedy
    assert not [doubt for doubt in other.doubts if doubt.kind == "release"]


def test_releases_that_differ_only_in_the_ofl_are_told_apart_by_it(tmp_path):
    folder = old_folder("baseline", tmp_path / "model", tier=4, fixed_f=(False, True, False))
    assert "release" in [doubt.kind for doubt in gmacspy.evaluate(gmacspy.load(folder)).doubts]
    run_as_original(folder, "2.20.17")
    assert gmacspy.load(folder).release.name == "2.20.17"


def test_nothing_is_said_or_compiled_where_the_releases_compute_alike(tmp_path):
    folder = old_folder("baseline", tmp_path / "model")
    run_as_original(folder, "2.20.17", says="2.20.17")
    results = gmacspy.evaluate(gmacspy.load(folder))
    assert (results.doubts, results.assessment.notes) == ((), ())
    code = "import sys, gmacspy; gmacspy.check(sys.argv[1]); print(*sys.modules)"
    run = subprocess.run([sys.executable, "-c", code, folder], capture_output=True, text=True, check=True)
    assert "numba" not in run.stdout.split()
