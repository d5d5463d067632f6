"""Finding and reading the files of TCSAM02, and what is said of their mistakes."""

import shutil
from dataclasses import replace

import pytest
from tcsam02_folders import CONFIGURATION, STOCK, copy_stock, edited_stock, line_of

import gmacspy
from gmacspy import formats
from gmacspy.config.tcsam02 import CurveName, Density, Scale
from gmacspy.errors import InputError

FILES = sorted(path.name for path in STOCK.iterdir())


def test_the_folder_and_its_configuration_are_the_same_model_and_get_no_warning():
    assert gmacspy.load(STOCK) == gmacspy.load(CONFIGURATION)
    checked = gmacspy.check(STOCK)
    assert checked.ok and not checked.notes
    assert "read as TCSAM02" in checked.summary and "82 estimated" in checked.summary


def test_the_files_become_typed_configs():
    assessment = gmacspy.load(STOCK)
    inputs = assessment.tcsam02
    assert sorted(file.path.name for file in assessment.input_files) == FILES
    assert assessment.data.fleets == ("POT", "GROUND_TRAWL", "SHELF", "NEAR_SHORE")
    assert inputs.parameters.recruitment.combinations[1].years == tuple(range(2008, 2021))
    pot = inputs.parameters.selectivities.combinations[2]
    assert pot.curve is CurveName.ASCLOGISTICLN50 and 2015 not in pot.years
    q = inputs.parameters.family("pQ").rows[0]
    assert (q.scale, q.prior.density, q.prior.parameters) == (Scale.LOG, Density.NORMAL, (0.7, 0.1))


def test_files_saved_on_windows_are_the_same_model(tmp_path):
    folder = copy_stock(tmp_path)
    for path in folder.iterdir():
        path.write_bytes(b"\xef\xbb\xbf" + b"\r\n".join(path.read_bytes().splitlines()))
    assert gmacspy.load(folder) == gmacspy.load(STOCK)


@pytest.mark.parametrize("name", [name for name in FILES if name != "MCI.inp"])
def test_another_of_its_files_is_not_taken_for_the_configuration(name):
    with pytest.raises(InputError, match="not its configuration file"):
        gmacspy.load(STOCK / name)


def test_a_folder_of_two_models_asks_which(tmp_path):
    folder = copy_stock(tmp_path)
    shutil.copy(folder / "MCI.inp", folder / "Other.inp")
    with pytest.raises(InputError, match=r"MCI\.inp, Other\.inp"):
        gmacspy.load(folder)


MISTAKES = [
    ("MCI.inp", "2023.03.23", "2021.04.10", "2023.03.23"),
    ("MCI.inp", "MOs.inp", "Options.inp", "Options.inp"),
    ("Datasets.inp", "Trawl.inp", "Trowel.inp", "Trowel.inp"),
    ("Pot.inp", "1 2011 0.9724 0.05", "1 2011 O.9724 0.05", "O.9724"),
    ("Pot.inp", "1 2011 0.9724 0.05", "1 2011 0.9724 0", "cv"),
    ("Pot.inp", "THOUSANDS_MT", "TONS", "TONS"),
    ("Growth.inp", "2010 32.7 39.6", "2010 32.7 29.6", "29.6"),
    ("Ogives.inp", "2012 70 2 80 0.1375", "2012 70 2 80 13.75", "13.75"),
    ("MPI.inp", "1 [2001:2007] 1 1", "1 [2001:2007] 3 1", "pLnR"),
    ("MPI.inp", "0 ascnormal shelf", "0 ascending shelf", "ascending"),
    ("MPI.inp", "1 ON 2 50 10 LOG", "1 ON 50 2 10 LOG", "pRa"),
]
REFUSED = [
    ("MOs.inp", "0 # reweighting", "2 # reweighting", "francis"),
    ("MOs.inp", "0 # initial numbers", "2 # initial numbers", "estimated logs"),
    ("MOs.inp", "POT -1", "POT 0.5", "substitute capture rate"),
    ("MPI.inp", "0 constant near_shore", "0 cubic_spline near_shore", "cubic_spline"),
    ("MPI.inp", "1 normal 0.7 0.1 none shelf_q", "1 invgamma 0.7 0.1 none shelf_q", "invgamma"),
    ("MPI.inp", "1 OFF 0 1 0.3 ARITHMETIC", "1 OFF 0 1 0.3 LOGIT", "LOGIT"),
    ("Ogives.inp", "MALE", "FEMALE", "males"),
]


@pytest.mark.parametrize(("name", "old", "new", "named"), MISTAKES + REFUSED)
def test_an_error_names_its_file_its_line_and_what_is_wrong(tmp_path, name, old, new, named):
    error = gmacspy.check(edited_stock(tmp_path, (name, old, new))).errors[0]
    assert f"{name}, line {line_of(name, old)}:" in str(error)
    assert named in f"{error.field}: {error.message}"


def test_the_mistakes_of_several_files_are_listed_together(tmp_path):
    folder = edited_stock(tmp_path, ("Pot.inp", "THOUSANDS_MT", "TONS"), ("MPI.inp", "ascnormal", "ascending"))
    first, second = map(str, gmacspy.check(folder).errors)
    assert "MPI.inp" in first and "Pot.inp" in second


@pytest.mark.parametrize("name", FILES)
def test_a_lost_line_is_never_a_crash_and_never_silent(tmp_path, name):
    path = copy_stock(tmp_path) / name
    lines = path.read_text(encoding="utf-8").splitlines()
    for lost in [number for number, line in enumerate(lines) if line and line[0] != "#"][1::9]:
        path.write_text("\n".join(lines[:lost] + lines[lost + 1 :]), encoding="utf-8")
        checked = gmacspy.check(path.parent / "MCI.inp")
        assert checked.errors or checked.notes, lines[lost]


@pytest.mark.parametrize(
    ("name", "old", "new", "said"),
    [
        ("Pot.inp", "1 2012 1.394 0.05", "1 2012 139.4 0.05", "is 139.4, but the series has"),
        ("Pot.inp", "1 2012 1.394 0.05", "1 2012 1.394 5", "not a percentage"),
        ("Nearshore.inp", "1 2019 9.452", "1 2020 9.452", "no combination of the surveys"),
        ("MPI.inp", "1 [2008:2021] 1 1", "1 [2008:2020] 1 1", "2021"),
    ],
)
def test_a_likely_slip_gets_a_warning(tmp_path, name, old, new, said):
    checked = gmacspy.check(edited_stock(tmp_path, (name, old, new)))
    assert checked.ok and any(said in str(note) and name in str(note) for note in checked.notes)


def test_a_change_that_the_equations_would_not_heed_is_refused():
    assessment = gmacspy.load(STOCK)
    control = replace(assessment.control, catch_emphasis=(9.0,) * len(assessment.control.catch_emphasis))
    assert "with_inputs" in str(gmacspy.check(replace(assessment, control=control)).errors[0])


def test_it_is_never_written_as_files_of_gmacs():
    with pytest.raises(InputError, match="TCSAM02"):
        formats.write(gmacspy.load(STOCK))


def test_a_row_that_two_combinations_share_gets_one_error():
    assessment = gmacspy.load(STOCK)
    [error] = gmacspy.check(replace(assessment, settings=replace(assessment.settings, peel=9))).errors
    assert "years with some effort" in error.message
