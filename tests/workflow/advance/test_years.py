"""Which years `gmacspy advance` takes to mean the last. The example ends in 2014."""

import pytest
from advance_sheets import advanced, last_year_again, sheet, vector, years_of
from input_folders import copy_case, edit, write_folder
from made_up_stocks import changed, part
from older_folders import Folder

import gmacspy
from gmacspy.config import Years

_REFERENCE = "projection.reference_periods"
_BLOCK = "control.block_groups.1.0"


@pytest.mark.parametrize(
    ("path", "setting", "old", "new", "needs_a_look"),
    [
        (_BLOCK, "block group 2 block 1", (2009, 2014), (2009, 2015), False),
        (_BLOCK, "block group 2 block 1", (2009, 2015), (2009, 2016), False),
        (_BLOCK, "block group 2 block 1", (2009, 0), (2009, 0), False),
        (_BLOCK, "block group 2 block 1", (2013, 2014), (2013, 2015), True),
        (_BLOCK, "block group 2 block 1", (2014, 2014), (2014, 2014), True),
        (_BLOCK, "block group 2 block 1", (2009, 2013), (2009, 2013), True),
        (_BLOCK, "block group 2 block 1", (1990, 2000), (1990, 2000), False),
        ("control.options.deviation_years", "recruitment deviations", (1978, 2013), (1978, 2014), False),
        ("control.options.bias_ramp", "bias ramp", (1978, 1980, 2011, 2014), (1978, 1980, 2012, 2015), False),
        (f"{_REFERENCE}.recruitment", "reference recruitment", (1983, 2013), (1983, 2014), False),
        (f"{_REFERENCE}.recruitment", "reference recruitment", (1986, 2010), (1986, 2010), True),
        (f"{_REFERENCE}.fishing", "reference F", (2010, 2014), (2011, 2015), False),
        (f"{_REFERENCE}.fishing", "reference F", (2010, 0), (2011, 0), True),
        (f"{_REFERENCE}.fishing", "reference F", (2008, 2014), (2008, 2015), True),
        (f"{_REFERENCE}.fishing", "reference F", (2000, 2013), (2000, 2013), True),
        (f"{_REFERENCE}.mortality", "reference M", (2014, 2014), (2015, 2015), False),
        (f"{_REFERENCE}.growth_year", "reference growth", 2014, 2015, False),
        (f"{_REFERENCE}.growth_year", "reference growth", 1990, 1990, False),
        ("projection.last_year", "last projected year", 2014, 2015, False),
    ],
)
def test_each_rule(folder, tmp_path, path, setting, old, new, needs_a_look):
    old = Years(*old) if isinstance(old, tuple) and len(old) == 2 else old
    model = gmacspy.load(write_folder(changed(gmacspy.load(folder), path, old), tmp_path / "changed"))
    found = advanced(model, sheet(tmp_path))
    assert part(found.assessment, path) == new and years_of(found)[setting][1] == needs_a_look


def test_a_block_that_another_follows_stays(folder, tmp_path):
    model = gmacspy.load(folder)
    model = changed(
        model, "control.block_groups", (*model.control.block_groups, (Years(2000, 2014), Years(2015, 2015)))
    )
    found = advanced(gmacspy.load(write_folder(model, tmp_path / "changed")), sheet(tmp_path))
    assert found.assessment.control.block_groups[2] == ((2000, 2014), (2015, 2015))


def test_the_sheet_overrules_a_rule(folder, tmp_path):
    rows = sheet(tmp_path, ("reference F", "", vector(2010)), ("resampled recruitment", "", vector("", 2014)))
    found = advanced(gmacspy.load(folder), rows)
    assert found.assessment.projection.reference_periods.fishing == (2010, 0)
    assert found.assessment.projection.resampled_years == (1978, 2014)
    assert "the sheet says so" in str(found)


def test_the_last_knot_of_m_moves(tmp_path):
    model = gmacspy.load(copy_case("mortality-spline", tmp_path))
    knots = advanced(model, sheet(tmp_path)).assessment.control.mortality[0].spline_knots
    assert model.data.last_year == 2015 and [knot.start for knot in knots] == [2001, 2006, 2010, 2016]


def test_a_treatment_moves_only_with_its_series(tmp_path):
    model = gmacspy.load(copy_case("mortality-environment", tmp_path))
    path, years = "control.treatments.0.0.years", model.data.environment_series[0].years
    model = gmacspy.load(write_folder(changed(model, path, years), tmp_path / "changed"))
    assert part(advanced(model, sheet(tmp_path)).assessment, path) == years
    assert part(advanced(model, last_year_again(model, tmp_path)).assessment, path) == (years.first, years.last + 1)


def test_a_negative_year_keeps_its_sign(folder, tmp_path):
    gmacspy.upgrade(gmacspy.load(folder), to="2.20.47", out=tmp_path / "new")
    path = "projection.projection_periods.growth_year"
    model = gmacspy.load(write_folder(changed(gmacspy.load(tmp_path / "new"), path, -2014), tmp_path / "changed"))
    assert part(advanced(model, sheet(tmp_path)).assessment, path) == -2015


@pytest.mark.parametrize(
    ("old", "new"), [("2006 2010", "2006 2011"), ("2006 2011", "2006 2012"), ("2006 2012", "2006 2013")]
)
def test_the_last_period_of_an_older_curve_moves_in_every_row(tmp_path, old, new):
    folder = Folder("2.01.K", survey_years=old).write(tmp_path / "old")
    advanced(gmacspy.load(folder), sheet(tmp_path), tmp_path / "next")
    before, after = ((each / "m.ctl").read_text() for each in (folder, tmp_path / "next"))
    assert after.count(new) == before.count(old) > 1 and old not in after


@pytest.mark.parametrize(
    ("form", "old", "new"),
    [(4, "2005 2010", (2005, 2011)), (6, "2005 2011", (2005, 2012)), (6, "2010 2011", (2010, 2011))],
)
def test_an_older_block_of_m_that_runs_to_the_end_moves(tmp_path, form, old, new):
    folder = Folder("2.01.K", m_changes=f"{form}\n3\n0.5\n2\n{old}\n0\n0").write(tmp_path / "old")
    assert advanced(gmacspy.load(folder), sheet(tmp_path)).assessment.control.older.mortality_changes.years == (new,)


def test_a_peel_is_pointed_out(folder, tmp_path):
    edit(folder / "gmacs.dat", "1 1 1 1 1\n0", "1 1 1 1 1\n2")
    assert any("still peels 2" in note.message for note in advanced(gmacspy.load(folder), sheet(tmp_path)).notes)


def with_yearly_blocks(name, tmp_path, end_after_last=1):
    """The case, with a block for each of its last six years in group 1, and given values for each."""
    model = gmacspy.load(copy_case(name, tmp_path))
    end = model.data.last_year + end_after_last
    model = changed(model, "control.block_groups.0", tuple(Years(year, year) for year in range(end - 5, end + 1)))
    for process in ("growth", "maturing"):
        for sex, each in enumerate(getattr(model.control, process)):
            if each.block_group:
                model = changed(model, f"control.{process}.{sex}.given", (each.given * 3)[:7])
            if each.block_group and each.parameters:
                path = f"control.{process}.{sex}.parameters.0.variation.block_values"
                model = changed(model, path, part(model, path) * 3)
    return gmacspy.load(write_folder(model, tmp_path / "yearly")), end


@pytest.mark.parametrize("end_after_last", [0, 1])
def test_a_group_with_a_block_for_each_year_gains_one_with_the_sheets_probabilities(tmp_path, end_after_last):
    model, end = with_yearly_blocks("maturity-one-shell", tmp_path, end_after_last)
    assert "maturing of males" in gmacspy.advance(model).tables["template"]["series"]
    old = model.control.maturing[0].given
    columns = ",".join(vector(*old[0]))
    (tmp_path / "rows.csv").write_text(f"series,year,{columns}\nmaturing of males,{end + 1}{',0.25' * len(old[0])}\n")
    found = advanced(model, tmp_path / "rows.csv")
    control = found.assessment.control
    assert control.block_groups[0] == (*model.control.block_groups[0], (end + 1, end + 1))
    assert control.maturing[0].given == (*old, (0.25,) * len(old[0]))
    assert years_of(found)["block group 1"] == (f"{end - 5} to {end + 1}", False)


def test_a_new_yearly_block_repeats_the_given_growth(tmp_path):
    model, _ = with_yearly_blocks("growth-given-matrices", tmp_path)
    found, old = advanced(model, sheet(tmp_path)), model.control.growth[0].given
    assert found.assessment.control.growth[0].given == (*old, old[-1]) and years_of(found)["block group 1"][1]


@pytest.mark.parametrize(("n_years", "n_blocks"), [(3, 3), (5, 6)])
def test_a_parameter_gains_a_yearly_block_unless_the_years_are_too_few(folder, tmp_path, n_years, n_blocks):
    model, path = gmacspy.load(folder), "control.mortality.0.variation.block_values"
    model = changed(model, "control.block_groups.0", tuple(Years(year, year) for year in range(2015 - n_years, 2015)))
    model = changed(model, path, part(model, path) * n_years)
    found = advanced(gmacspy.load(write_folder(model, tmp_path / "changed")), sheet(tmp_path))
    assert len(found.assessment.control.block_groups[0]) == len(part(found.assessment, path)) == n_blocks
