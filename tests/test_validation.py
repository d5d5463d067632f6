import gzip
import json
import shutil

import pytest
from click.testing import CliRunner
from example_runs import gmacspy, snapshot
from input_folders import CASES, copy_case

from validation.__main__ import main
from validation.allout import Report, estimates_differ, likelihoods_differ, tables_differ


@pytest.fixture(scope="module")
def fitted(tmp_path_factory):
    folder = copy_case("baseline", tmp_path_factory.mktemp("validation"))
    gmacspy(folder, "run -nox")
    gmacspy(folder, "run -ainp gmacs.par -maxfn 0 -nohess --out point")
    return folder


@pytest.fixture
def case(fitted, tmp_path):
    """A reference case in which an earlier run stands in for GMACS."""
    folder = tmp_path / "stocks/baseline"
    shutil.copytree(CASES / "baseline", folder / "input")
    (folder / "about.json").write_text(json.dumps({}))
    for name, report in (("points/optimum.out.gz", "point/Gmacsall.out"), ("fit/Gmacsall.out.gz", "Gmacsall.out")):
        (folder / name).parent.mkdir()
        (folder / name).write_bytes(gzip.compress((fitted / report).read_bytes()))
    shutil.copy(fitted / "gmacs.par", folder / "points/optimum.pin")
    return folder


def validate(*arguments):
    return CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)


def test_a_case_that_agrees_is_a_row_and_is_left_as_it_was(case, fitted, tmp_path):
    before, result = snapshot(case), validate(tmp_path)
    objective = json.loads((fitted / "gmacspy.json").read_text())["objective"]
    assert f"| baseline | agree | agree | {objective:.3f} ({objective:.3f}) |" in result.output
    assert "| baseline | all " in result.output
    assert result.exit_code == 0
    assert snapshot(case) == before


def test_a_difference_is_named_and_fails(case, tmp_path):
    shutil.rmtree(case / "fit")
    report = case / "points/optimum.out.gz"
    report.write_bytes(gzip.compress(gzip.decompress(report.read_bytes()).replace(b"Total: ", b"Total: 1", 1)))
    result = validate(tmp_path, "--table", "stocks", "--case", "base*")
    assert "| baseline | at optimum.pin, Total is" in result.output
    assert result.exit_code == 1


def test_each_kind_of_difference_is_found(fitted):
    text = (fitted / "Gmacsall.out").read_text()
    ours = Report(text)
    assert "Priors is" in likelihoods_differ(ours, Report(text.replace("Priors: ", "Priors: 1", 1)))
    assert "OFL(tot) is" in estimates_differ(ours, Report(text.replace("OFL(tot) : ", "OFL(tot) : 1", 1)))
    changed = Report(text.replace("Francis_weights: vector \n", "Francis_weights: vector \n 7"))
    assert "Francis_weights has" in tables_differ(ours, changed, True, ())
    assert not tables_differ(ours, changed, True, ["Francis_weights"])
    assert tables_differ(ours, Report(text + "# one more line\n"), True, ())


def test_without_cases_it_says_what_it_needs(tmp_path):
    for result in (validate(), validate(tmp_path / "absent")):
        assert "make validate CASES=folder" in result.output
        assert result.exit_code == 2
