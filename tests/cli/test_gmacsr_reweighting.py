"""gmacsr tunes the compositions' weights by copying our echoes over the input files, and editing them by line."""

from dataclasses import replace

import pytest
from example_runs import gmacspy, table
from input_folders import CASES, write_folder

from gmacspy import fit, formats, load
from gmacspy.formats import releases
from gmacspy.formats.conversion import convert

TAG = "# Lambda for effective sample size"


def lines(path):
    return path.read_text("utf-8").splitlines()


@pytest.mark.parametrize(("name", "line"), [("2.20.17", 33), ("2.20.32", 33), ("2.20.34", 35)])
def test_its_edits_end_at_the_ofl_of_a_plain_run_with_those_weights(tmp_path, name, line):
    baseline = formats.load(CASES / "baseline")
    plain = convert(replace(baseline, settings=replace(baseline.settings, stock="crab")), releases.release(name))
    folder = write_folder(plain, tmp_path)
    gmacspy(folder, "run -nohess")
    settings = lines(folder / "gmacs_files_in.dat")

    def run(reference_points):
        settings[line - 1] = f"{reference_points} # Calculate reference points (0=no)"
        (folder / "gmacs.dat").write_text("\n".join(settings), "utf-8")
        gmacspy(folder, "run -nohess")

    report = lines(folder / "Gmacsall.out")
    weights = report[1 + next(k for k, text in enumerate(report) if "Francis_weights" in text)].split()
    control = [f"{' '.join(weights)} {TAG}" if TAG in text else text for text in lines(folder / "gmacs_in.ctl")]
    (folder / settings[5]).write_text("\n".join(control), "utf-8")
    run(0)
    assert load(folder).settings == replace(plain.settings, reference_points=False)
    run(1)

    fits = zip(plain.control.compositions, weights, strict=True)
    weighted = tuple(replace(each, sample_size_weight=float(weight)) for each, weight in fits)
    assert weighted != plain.control.compositions
    expected = fit(replace(plain, control=replace(plain.control, compositions=weighted)), hessian=False).points.ofl
    (ofl,) = [row[2] for row in table(folder / "Gmacsall.out", "Derived quatities") if row[0] == "OFL(tot)"]
    assert float(ofl) == pytest.approx(expected, rel=1e-5)
