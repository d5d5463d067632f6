"""The sheet of `gmacspy advance`: what the template offers, and how the filled-in one is read."""

import csv

import pytest
from advance_sheets import advanced, last_year_again, sheet, vector
from example_runs import snapshot
from input_folders import copy_case, edit

import gmacspy


@pytest.fixture
def model(folder):
    return gmacspy.load(folder)


def changes(found):
    table = found.tables["rows"]
    return set(zip(table["series"], table["year"], table["change"], strict=True))


def test_the_template_has_last_years_row_and_a_blank_one_for_each_running_series(model):
    table = gmacspy.advance(model).tables["template"]
    rows = list(zip(table["series"], table["what"], table["year"], table["value"], strict=True))
    catch, survey = "Pot_Fishery: retained males, in numbers", "NMFS_Trawl: males, by weight"
    assert [row[1:] for row in rows if row[0] == "catch 1"] == [(catch, 2014, 69109), (catch, 2015, "")]
    assert [row[1:] for row in rows if row[0] == "index 1"] == [(survey, 2015, 5878), (survey, 2016, "")]


def test_a_template_never_replaces_a_sheet_that_was_filled_in(model, tmp_path):
    path = tmp_path / "next.csv"
    gmacspy.advance(model, template=path)
    gmacspy.advance(model, template=path)
    edit(path, "2015,,", "2015,17,")
    with pytest.raises(gmacspy.InputError, match="already there"):
        gmacspy.advance(model, template=path)
    assert "2015,17," in path.read_text()


def test_a_template_is_not_passed_off_as_a_workbook(model, tmp_path):
    with pytest.raises(gmacspy.InputError, match=r"end it in \.csv"):
        gmacspy.advance(model, template=tmp_path / "next.XLSX")


def test_a_blank_template_adds_only_the_rows_that_a_table_cannot_do_without(model, tmp_path):
    gmacspy.advance(model, template=tmp_path / "next.csv")
    found = advanced(model, tmp_path / "next.csv")
    data = found.assessment.data
    assert (data.catches, data.indices) == (model.data.catches, model.data.indices)
    assert data.m_shares == (*model.data.m_shares, model.data.m_shares[-1])
    assert {("catch 1", 2015, "none"), ("shares of M", 2015, "repeated")} <= changes(found)
    assert "adds no row" in found.notes[0].message and "has been changing" in found.notes[1].message


def test_rows_are_added_revised_and_put_into_gaps(model, tmp_path):
    rows = sheet(
        tmp_path,
        ("Catch  1", 2015, {"value": 24407}),
        ("catch 1", 1980, {"value": 5000, "cv": 0.1}),
        ("catch 2", 1990, {"value": 3}),
        ("index 1", 2010, {"cv": 0.4}),
        ("index 2", 2016, {}),
        ("shares of M", 2014, vector(0.4, "", 0.23)),
    )
    found = advanced(model, rows)
    data = found.assessment.data
    landed = [(row.year, row.value, row.cv, row.multiplier) for row in data.catches[0]]
    assert landed[2] == (1980, 5000, 0.1, 0.001) and landed[-1] == (2015, 24407, 0.03, 0.001)
    assert [row.year for row in data.catches[1][:2]] == [1990, 1991]
    assert [(row.value, row.cv) for row in data.indices if (row.series, row.year) == (1, 2010)] == [(11131, 0.4)]
    assert len(data.indices) == len(model.data.indices)
    assert data.m_shares[-2:] == ((0.4, 0, 0.23, 0.37),) * 2
    assert {("catch 1", 1980, "added"), ("index 1", 2010, "revised"), ("index 2", 2016, "none")} <= changes(found)


def test_a_paused_series_is_listed_apart_and_can_be_brought_back(folder, tmp_path):
    edit(folder / "smbkc.dat", "2  2013    1      5", "2  2011    1      5")
    edit(folder / "smbkc.dat", "2  2015    1      5", "2  2009    1      5")
    model = gmacspy.load(folder)
    table = gmacspy.advance(model).tables["template"]
    assert table["series"].count("index 2") == 1 and "Paused" in table["what"][table["series"].index("index 2") - 1]
    data = advanced(model, sheet(tmp_path, ("index 2", 2016, {"value": 2.4, "cv": 0.2}))).assessment.data
    assert [(row.fleet, row.season, row.value) for row in data.indices if row.year == 2016] == [(5, 1, 2.4)]


def test_a_sheet_is_read_as_excel_saves_it(model, tmp_path):
    plain = last_year_again(model, tmp_path)
    table = [[cell.replace(".", ",") for cell in row] for row in csv.reader(plain.read_text().splitlines())]
    with (tmp_path / "excel.csv").open("w", newline="", encoding="utf-8-sig") as file:
        csv.writer(file, delimiter=";").writerows([["Update for the fall meeting", "", ""], ["", "", ""], *table])
    assert advanced(model, tmp_path / "excel.csv").assessment == advanced(model, plain).assessment


def test_the_columns_may_be_in_any_order(model, tmp_path):
    plain = last_year_again(model, tmp_path)
    with (tmp_path / "reversed.csv").open("w", newline="") as file:
        csv.writer(file).writerows(row[::-1] for row in csv.reader(plain.read_text().splitlines()))
    assert advanced(model, tmp_path / "reversed.csv").assessment == advanced(model, plain).assessment


def test_digits_that_excel_drops_are_no_revision(folder, tmp_path):
    edit(folder / "smbkc.dat", "5878  0.770", "5878  0.770123456789123")
    rows = sheet(tmp_path, ("index 1", 2015, {"value": 5878, "cv": 0.770123457}))
    model = gmacspy.load(folder)
    assert advanced(model, rows).assessment.data.indices == model.data.indices


@pytest.mark.parametrize(
    ("row", "column", "words"),
    [
        (("cach 1", 2015, {"value": 1}), "series", "the nearest are catch 1"),
        (("catch 1", 2051, {"value": 1}), "year", "from 1978 to 2016"),
        (("catch 1", "", {"value": 1}), "year", "needs a number"),
        (("catch 2", 2015, {"value": 2}), "year", "line 2 has catch 2 for 2015 too"),
        (("catch 1", 2015, {"value": "12O"}), "value", "not '12O'"),
        (("catch 1", 2015, {"cv": 0.1}), "value", "partly filled in"),
        (("catch 1", 2015, {"value": 1, "cv": 0}), "cv", "more than 0"),
        (("catch 1", 2015, {"value": 1, "season": 9}), "season", "from 1 to 4"),
        (("catch 1", 2015, {"value": 1, "season": 2.5}), "season", "whole number"),
        (("catch 1", 2015, {"value": 1, "sample_size": 5}), "sample_size", "must be blank"),
        (("index 1", 2016, {"value": 3000}), "cv", "changing from year to year"),
        (("composition 1", 2015, vector(1, 2)), "value_3", "partly filled in"),
        (("composition 1", 2015, vector(1, 2, 3, 4)), "value_4", "value_1 to value_3"),
        (("shares of M", 2015, vector(0.5, 0, 0.3, 0.3)), None, "a sum of 1"),
        (("reference F", "", vector(2009, 2030)), None, "years in order"),
    ],
)
def test_a_mistake_names_its_row_and_column_and_nothing_is_written(model, tmp_path, row, column, words):
    rows = sheet(tmp_path, ("catch 2", 2015, {"value": 1}), row)
    before = snapshot(tmp_path)
    with pytest.raises(gmacspy.InputError, match=words) as refusal:
        advanced(model, rows, tmp_path / "next")
    assert refusal.value.where[:2] == (str(rows), 3)
    assert column is None or refusal.value.field == f"column {column}"
    assert snapshot(tmp_path) == before and not (tmp_path / "next").exists()


def test_a_sheet_whose_series_are_another_models_is_refused(model, tmp_path):
    rows = last_year_again(model, tmp_path)
    rows.write_text(rows.read_text().replace("catch 2", "catch 3"))
    with pytest.raises(gmacspy.InputError, match="the row describes catch 2"):
        advanced(model, rows)


def test_likely_slips_in_the_sheet_are_warned_of(model, tmp_path):
    rows = sheet(tmp_path, ("catch 1", 2014, {"value": 24407}), ("catch 2", 2015, {"value": 1, "cv": 0.3}))
    edit(rows, ",cv,", ",c.v.,")
    unread, wrong_row = advanced(model, rows).notes[:2]
    assert unread.field == "column c.v." and "is it in the right row" in wrong_row.message


def test_joined_compositions_must_gain_a_year_together(tmp_path):
    model = gmacspy.load(copy_case("composition-extended", tmp_path))
    first = next(
        k for k, fit in enumerate(model.control.compositions) if model.control.compositions[k + 1].group == fit.group
    )
    rows = last_year_again(model, tmp_path)
    lines = [line for line in rows.read_text().splitlines() if not line.startswith(f"composition {first + 1},")]
    rows.write_text("\n".join(lines))
    with pytest.raises(gmacspy.InputError, match=f"composition {first + 1} is joined to composition {first + 2}"):
        advanced(model, rows)


def test_a_fleets_series_share_its_handling_mortality(tmp_path):
    model = gmacspy.load(copy_case("catch-types-and-units", tmp_path))
    year, cells = model.data.last_year + 1, {"value": 50, "cv": 0.1}
    rows = sheet(tmp_path, ("catch 2", year, cells), ("catch 1", year, cells | {"handling_mortality": 0.4}))
    assert [series[-1].handling_mortality for series in advanced(model, rows).assessment.data.catches[:2]] == [0.4, 0.4]


def test_growth_observations_are_appended(tmp_path):
    model = gmacspy.load(copy_case("growth-data-gamma", tmp_path))
    rows = sheet(tmp_path, ("increments", "", vector(101, 1, 14.5, 0.1)), ("increments", "", vector(95, 1, 13, 0.1)))
    increments = advanced(model, rows).assessment.data.increments
    assert increments[:-2] == model.data.increments
    assert [(row.size, row.increment) for row in increments[-2:]] == [(101, 14.5), (95, 13)]


def test_an_environmental_series_can_skip_no_year(tmp_path):
    model = gmacspy.load(copy_case("mortality-environment", tmp_path))
    end = model.data.environment_series[0].years.last
    with pytest.raises(gmacspy.InputError, match="can skip no year"):
        advanced(model, sheet(tmp_path, ("environment 1", end + 2, {"value": 1})))
