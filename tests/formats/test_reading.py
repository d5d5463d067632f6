"""What the files are read as, and how they are found."""

import hashlib
import pickle
import subprocess
import sys
from dataclasses import replace

import pytest
from input_folders import CASES, edit, refusal

from gmacspy import formats
from gmacspy.config import (
    CatchKind,
    CatchRow,
    CurveKind,
    IndexKind,
    Link,
    Maturity,
    Parameter,
    Prior,
    PriorKind,
    Sex,
    Shell,
    Units,
    Years,
)


def test_values_are_kept_as_written(baseline):
    data, control = baseline.data, baseline.control
    assert (data.years, data.fleets) == (range(2001, 2013), ("Pots", "Sled_survey", "Shrimp_trawl"))
    assert data.catches[0][0] == CatchRow(
        2001, 2, 1, Sex.MALE, 167.3, 0.05, CatchKind.RETAINED, Units.BIOMASS, 1, 0, 0.25
    )
    assert data.compositions[0][0].values == (0, 0, 7, 16, 32, 65)
    assert control.options.deviation_years == Years(0, 2012)
    assert control.selectivity[1].curves[0].parameters[0].parameter == Parameter(
        76, 20, 250, Prior(PriorKind.UNIFORM, 1, 99), 2
    )
    assert [fleet.curves[0].kind for fleet in control.retention] == [CurveKind.LOGISTIC, CurveKind.ZERO, CurveKind.ZERO]
    assert baseline.projection.reference_periods.fishing == Years(2008, 0)
    assert baseline.notes == ()


def test_rows_know_their_lines(baseline):
    assert baseline.data.indices[1].where[1:] == (58, "1 2002 1 2 1 0 2333 0.22 1 0 1")
    assert baseline.control.leading.steepness.parameter.where.text.endswith("# steepness")
    assert baseline.data.place("size_breaks").line == 7


def test_labels_stand_for_columns(labelled):
    data = labelled.data
    catch, index, composition = data.catches[2][0], data.indices[0], data.compositions[0][0]
    assert (catch.fleet, catch.sex, catch.kind, catch.units) == (1, Sex.FEMALE, CatchKind.DISCARDED, Units.BIOMASS)
    assert (index.fleet, index.maturity, index.series) == (2, Maturity.MATURE, 1)
    assert data.index_kinds[2] is IndexKind.SELECTED_AND_RETAINED
    assert (composition.kind, composition.shell) == (CatchKind.RETAINED, Shell.NEW)
    assert len(data.compositions[2][0].values) == data.top_class[1] == 5
    assert [note.field for note in labelled.notes] == ["index series 2", "composition series 3", "block group 1"]


def test_added_rows_belong_to_their_parameter(folder):
    control = folder / "model.ctl"
    edit(control, "0  # block groups", "1  2  2004 2006  2007 0")
    edit(control, "0  # environmental treatments", "1  1\n1 2 2001 2002")
    edit(folder / "model.dat", "0 0  # layout, series\n\n9999", "0 1\n2001 2002\n1 2001 -1\n1 2002 1\n9999")
    edit(control, "0 0 0 0 0 0 0  # sel.pots.m.1", "0 0 3 1 0 1 0")
    added = ["0.1 -1 1 0 0 0 3 0", "0.2 -1 1 0 0 0 3 0", "8 1 90 0 0 0 3 0", "9 1 90 0 0 0 3 1"]
    edit(control, "0 0 0 0 0 0 0  # sel.pots.m.2", "\n".join(["1 0 0 0 0 0 0", *added]))
    midpoint, width = formats.load(folder).control.selectivity[0].curves[0].parameters
    assert midpoint.variation.link is Link.EXPONENTIAL
    assert [row.start for row in midpoint.variation.link_coefficients] == [0.1, 0.2]
    assert [(row.start, row.relative) for row in width.variation.block_values] == [(8, False), (9, True)]


def test_configs_pickle_and_compare_by_value(baseline, folder):
    assert pickle.loads(pickle.dumps(baseline)) == formats.load(folder) == baseline
    assert replace(baseline, settings=replace(baseline.settings, peel=1)) != baseline


def test_reading_needs_no_numerical_library():
    code = "import sys; from gmacspy import formats; formats.load(sys.argv[1]); print(*sys.modules)"
    run = subprocess.run([sys.executable, "-c", code, CASES / "baseline"], capture_output=True, text=True, check=True)
    assert "gmacspy.formats" in run.stdout.split()
    assert not {"numba", "scipy", "numpy"} & set(run.stdout.split())


@pytest.mark.parametrize("name", ["", "gmacs.dat", "model.ctl", "MODEL.CTL"])
def test_any_of_a_folders_paths_gives_the_assessment(folder, baseline, name):
    assessment = formats.load(folder / name)
    assert assessment == baseline
    assert assessment.files.data.path.samefile(folder / "model.dat")
    assert assessment.files.data.sha256 == hashlib.sha256((folder / "model.dat").read_bytes()).hexdigest()


def test_settings_may_have_any_name(folder, baseline):
    assert formats.load((folder / "gmacs.dat").rename(folder / "run.txt")) == baseline


def test_a_control_file_replaces_the_one_that_the_settings_name(folder):
    other = (folder / "model.ctl").rename(folder / "other.ctl")
    edit(other, "0.22 0.02", "0.31 0.02")
    assessment = formats.load(other)
    assert assessment.control.mortality[0].parameter.start == 0.31
    assert assessment.settings.control_file == "other.ctl"
    assert assessment.settings.stock == "Lantern_Bank_spindle_crab"


@pytest.mark.parametrize("place", ["ctl", "data"])
def test_without_settings_files_are_found_by_their_stem(folder, baseline, place):
    (folder / "gmacs.dat").unlink()
    for name, home in (("model.ctl", "ctl"), ("model.dat", place), ("model.prj", place)):
        (folder / home).mkdir(exist_ok=True)
        (folder / name).rename(folder / home / name)
    for path in (folder / "ctl" / "model.ctl", folder):
        assessment = formats.load(path)
        assert (assessment.data, assessment.projection) == (baseline.data, baseline.projection)
        assert assessment.files.settings is None


def test_data_and_projection_files_can_be_named(folder, tmp_path):
    data, projection = ((folder / name).rename(tmp_path / name) for name in ("model.dat", "model.prj"))
    edit(projection, "0.35 3", "0.4 3")
    assert formats.load(folder, data=data, prj=projection).projection.spr_target == 0.4


def test_names_are_found_as_windows_finds_them(folder, baseline, tmp_path):
    (tmp_path / "Données 2025").mkdir()
    (folder / "model.dat").rename(tmp_path / "Données 2025" / "My Crab.dat")
    edit(folder / "gmacs.dat", "model.dat", "..\\données 2025\\my crab.DAT  # moved")
    edit(folder / "gmacs.dat", "model.ctl", '"Model.ctl"')
    assert formats.load(folder) == baseline


def test_a_path_from_another_machine_falls_back_on_the_folder(folder, baseline):
    edit(folder / "gmacs.dat", "model.dat", "Z:\\crab\\2024\\model.dat")
    assessment = formats.load(folder)
    assert assessment == baseline
    assert "is read instead" in assessment.notes[0].message


def test_missing_files_are_named(folder, tmp_path):
    assert "no such file or folder" in str(refusal(tmp_path / "absent"))
    assert "no gmacs.dat" in str(refusal(tmp_path))
    assert "starts with a number" in str(refusal(folder / "model.dat"))
    (folder / "model.prj").unlink()
    error = refusal(folder)
    assert (error.where.line, error.field, error.exit_status) == (4, "projection file", 2)
    (folder / "gmacs.dat").unlink()
    assert "--prj" in str(refusal(folder / "model.ctl"))
