"""Next year's folder, as `gmacspy advance` writes it."""

import difflib
from dataclasses import replace

import numpy as np
import pytest
from advance_sheets import advanced, last_year_again, sheet
from early_folders import early_folder
from example_runs import gmacspy as command
from example_runs import snapshot, summary, write_settings
from input_folders import CASES, copy_case, edit
from made_up_stocks import GMACS, changed, load
from older_folders import Folder

import gmacspy
from gmacspy.formats.editing.text_file import TextFile
from gmacspy.model.table import catalogue_of, parameter_table
from gmacspy.workflow.steps.new_folder import pin_text
from validation.round_trip import round_trip


def by_name(assessment, values):
    return dict(zip(parameter_table(assessment).names, values, strict=True))


@pytest.mark.parametrize(
    "name",
    [
        *("two-sexes", "catch-effort-only", "weight-matrix", "selectivity-flat-and-given", "mortality-environment"),
        *("mortality-walk", "mortality-spline", "index-year-after-last", "tagging-classes", "mix-02"),
    ],
)
def test_the_last_year_taken_out_and_put_back_gives_the_same_model(name, tmp_path):
    original = load(name)
    trip = round_trip(original, tmp_path)
    assert trip.n_rows > 1 and trip.assessment == original and gmacspy.diff(original, tmp_path / "next").ok
    pin = GMACS[name]["parameters"]
    assert gmacspy.evaluate(trip.assessment, pin=pin).fit.objective == gmacspy.evaluate(original, pin=pin).fit.objective


@pytest.mark.parametrize("release", ["2019.07", "2020.08-snow", "2.01.K", "2.01.M.10", "2.11.05", "2.20.06"])
def test_older_releases_are_advanced_and_are_still_read_as_themselves(release, tmp_path):
    old = gmacspy.load(Folder(release).write(tmp_path / "old"), release=release)
    advanced(old, last_year_again(old, tmp_path), tmp_path / "next")
    new = gmacspy.load(tmp_path / "next")
    assert new.release == old.release and new.data.last_year == 2011
    assert [row.year for row in new.data.indices][-2:] == [2011, 2012]
    assert len(gmacspy.check(new).notes) == len(gmacspy.check(old).notes)


@pytest.mark.parametrize("release", ["2.20.14", "2.20.31", "2.20.47", "3.00.02"])
def test_later_releases_are_advanced_and_are_still_read_as_themselves(release, tmp_path):
    gmacspy.upgrade(load("weight-matrix"), to=release, out=tmp_path / "old")
    for file in (tmp_path / "old").iterdir():
        edit(file, f"GMACS Version {release}", "")
    old = gmacspy.load(tmp_path / "old", release=release)
    advanced(old, last_year_again(old, tmp_path), tmp_path / "next")
    new = gmacspy.load(tmp_path / "next")
    assert new.release == old.release and new.data.last_year == old.data.last_year + 1
    assert new.projection.last_year == old.projection.last_year + 1
    rows = old.control.weights.rows
    males, females = rows[: len(rows) // 2], rows[len(rows) // 2 :]
    assert new.control.weights.rows == (*males, males[-1], *females, females[-1])


def test_labelled_tables_get_their_rows_and_counts(tmp_path):
    old = gmacspy.load(CASES / "format-labelled")
    new = advanced(old, last_year_again(old, tmp_path)).assessment.data
    assert [len(rows) for rows in new.compositions] == [len(rows) + 1 for rows in old.data.compositions]
    assert len(new.indices) == len(old.data.indices) + old.data.n_indices
    assert new.environment_series[0].years.last == old.data.environment_series[0].years.last + 1


def test_a_text_diff_shows_only_the_update_and_the_old_folder_is_as_it_was(folder, tmp_path):
    data = folder / "smbkc.dat"
    data.write_bytes(("# Größen\n" + data.read_text()).replace("\n", "\r\n").encode("cp1252"))
    before = snapshot(folder)
    advanced(gmacspy.load(folder), sheet(tmp_path, ("catch 1", 2015, {"value": 24407})), tmp_path / "next")
    after = snapshot(tmp_path / "next")
    old, new = (each["smbkc.dat"].decode("cp1252").split("\r\n") for each in (before, after))
    assert [line for line in difflib.unified_diff(old, new, n=0) if line[:2] not in ("--", "++", "@@")] == [
        "-2014   # last year with a fishery; surveys may come from the first season of the year after",
        "+2015   # last year with a fishery; surveys may come from the first season of the year after",
        "+  0.36    0     0.27    0.37   # 2015",
        "-25 24 24   # rows in each series",
        "+26 24 24   # rows in each series",
        "+  2015    2      1     1     24407  0.03   1     2    0.001      0       0.2",
    ]
    assert snapshot(folder) == before and after["gmacs.dat"] == before["gmacs.dat"]


def test_an_edit_that_went_wrong_is_caught_before_anything_is_written(folder, tmp_path, monkeypatch):
    monkeypatch.setattr(TextFile, "spelling", lambda self, position, number: f"{number:.0f}")
    with pytest.raises(gmacspy.InputError, match=r"(?s)did not read back.*data\.catches\[0\]\[25\]\.value"):
        advanced(gmacspy.load(folder), sheet(tmp_path, ("catch 1", 2015, {"value": 244.5})), tmp_path / "next")
    assert not snapshot(tmp_path / "next")


def test_no_file_is_replaced(folder, tmp_path):
    model, rows = gmacspy.load(folder), sheet(tmp_path)
    (tmp_path / "next").mkdir()
    (tmp_path / "next" / "GMACS.PIN").write_text("1 2 3")
    before = snapshot(tmp_path)
    for out, words in ((folder, "one of the inputs"), (tmp_path / "next", "already there")):
        with pytest.raises(gmacspy.InputError, match=words):
            advanced(model, rows, out)
    assert snapshot(tmp_path) == before


def test_a_data_file_that_models_share_is_brought_into_the_new_folder(folder, tmp_path):
    (tmp_path / "shared data").mkdir()
    (folder / "smbkc.dat").rename(tmp_path / "shared data" / "smbkc.dat")
    write_settings(folder, files="..\\shared data\\smbkc.dat # data\nsmbkc.ctl\nsmbkc.prj")
    advanced(gmacspy.load(folder), sheet(tmp_path), tmp_path / "next")
    assert gmacspy.load(tmp_path / "next").files.data.path == tmp_path / "next" / "smbkc.dat"
    assert gmacspy.load(folder).data.last_year == 2014


def test_what_cannot_be_advanced_is_refused_by_name(folder, tmp_path):
    model = gmacspy.load(folder)
    refusals = {
        r"early Gmacs \(2016\)": gmacspy.load(early_folder(tmp_path / "early", 2016)),
        "changed in Python": changed(model, "projection.tier", 3),
        "not read from files": replace(model, files=None),
    }
    for words, assessment in refusals.items():
        with pytest.raises(gmacspy.InputError, match=words):
            gmacspy.advance(assessment)
    edit(folder / "smbkc.dat", "69109", "69110")
    with pytest.raises(gmacspy.InputError, match="changed since it was loaded"):
        gmacspy.advance(model)


def test_the_round_on_the_example_carries_the_fit_to_a_plain_run(tmp_path):
    old, new = tmp_path / "2014", tmp_path / "2015"
    gmacspy.example(old)
    command(old, "run -nohess")
    command(old, "advance --template next.csv")
    edit(old / "next.csv", 'retained males, in numbers",2015,', 'retained males, in numbers",2015,24407')
    printed = command(old, "advance --rows next.csv --out ../2015")
    assert "The fit is that in" in printed and "2015 added; value 24407, cv 0.03" in printed

    fit = gmacspy.evaluate(gmacspy.load(old), pin=old / "gmacs.par")
    start = gmacspy.evaluate(gmacspy.load(new))
    before, after = (by_name(each.assessment, each.fit.values) for each in (fit, start))
    assert {name: after[name] for name in before} == pytest.approx(before, abs=1e-8)
    assert after["Log_fdev_Pot_Fishery_year_2015_season_2"] == after["Log_fdev_Pot_Fishery_year_2014_season_2"]
    assert after["Rec_dev_est_2015"] == 0
    assert "Starting values are from" in command(new, "run -nohess") and summary(new)["objective"] < start.fit.objective


def test_the_command_needs_a_template_or_rows(folder):
    assert "--template FILE" in command(folder, "advance", status=2)


def test_a_fixed_value_that_the_old_pin_set_stays_set(folder, tmp_path):
    model = gmacspy.load(folder)
    table = parameter_table(model)
    (folder / "gmacs.pin").write_text(pin_text(table, np.where(np.array(table.names) == "Steepness", 0.6, table.start)))
    found = advanced(model, sheet(tmp_path))
    assert by_name(found.assessment, found.pin)["Steepness"] == 0.6


def test_a_peak_that_is_frozen_at_its_start_is_not_moved_to_its_estimate(tmp_path):
    name = "selectivity-double-normal4"
    model = gmacspy.load(copy_case(name, tmp_path))
    fit = replace(gmacspy.evaluate(model, pin=GMACS[name]["parameters"]), start=None)
    found = gmacspy.advance(fit, rows=sheet(tmp_path))
    first, peak = (placed.base for placed in catalogue_of(model).selectivity[0][1][:2])
    assert found.pin[first] == fit.fit.values[first]
    assert found.pin[peak] == parameter_table(model).start[peak] != fit.fit.values[peak]
