"""Input that is valid but was probably not meant gets a warning on its own line."""

from dataclasses import replace

import pytest
from input_folders import CASES, copy_case, edit

import gmacspy
from gmacspy import formats
from gmacspy.config.slips import find_slips
from gmacspy.formats import releases
from gmacspy.formats.conversion import convert


def new_notes(tmp_path, case, name, *edits):
    """The warnings that the edits add to a case, and the line of the last edit."""
    folder = copy_case(case, tmp_path)
    before = {note.message for note in formats.load(folder).notes}
    for old, new in zip(edits[::2], edits[1::2], strict=True):
        line = edit(folder / name, old, new)
    return [note for note in formats.load(folder).notes if note.message not in before], line


@pytest.mark.parametrize(
    ("old", "new", "field", "words"),
    [
        ("551.2 0.07 1 1", "551.2 0.07 1 2", "catch series 1, units", "2 (numbers), but the rows around it have 1"),
        ("167.3 0.05 1", "167.3 0.05 0", "catch series 1, kind", "0 (total)"),
        ("327.1 0.07 1 1 1", "327.1 0.07 1 1 1000", "catch series 1, multiplier", "is 1000"),
        ("2006 3 3 1 56", "2006 1 3 1 56", "catch series 3, season", "have 3"),
        ("2006 3 3 1 56", "2006 3 3 0 56", "catch series 3, sex", "0 (both)"),
        ("56.42 0.35 2 1 1 0 0.8", "56.42 0.35 2 1 1 0 0.08", "catch series 3, handling mortality", "have 0.8"),
        ("1 2005 1 2", "1 2005 1 3", "index series 1, fleet", "3 (Shrimp_trawl), but the rows around it have 2"),
        ("2008 3 3 1 2", "2008 3 1 1 2", "composition series 3, fleet", "1 (Pots)"),
        ("2006 2 1 1 551", "2005 2 1 1 551", "catch series 1, year", "2005 comes twice"),
        ("1 2003 1 2", "1 2009 1 2", "index series 1, year", "2009 comes twice"),
        ("2005 1 2 1 0 0 0", "2003 1 2 1 0 0 0", "composition series 2, year", "2003 comes twice"),
        ("2005 1 2 1 0 0 0", "2010 1 2 1 0 0 0", "composition series 2, year", "have 2003 and 2007"),
        ("551.2", "0", "catch series 1, value", "only its other catch series constrain"),
        ("56.42", "0", "catch series 3, value", "no catch data constrain, so the model may catch many crab. Delete"),
        ("551.2", "5512", "catch series 1, value", "262.2 in 2005 and 260.4 in 2007"),
        ("327.1", "0.3271", "catch series 1, value", "run from 165.4 to 551.2"),
        ("1627", "162700", "index series 1, value", "2333 in 2002"),
        ("2815 0.2", "2815 20", "index series 1, cv", "not a percentage"),
        ("260.4 0.05", "260.4 0.005", "catch series 1, cv", "run from 0.05 to 0.07"),
        ("0 0 52.9", "0 0 529", "composition series 2, sample size", "run from 45.5 to 89.4"),
        ("0.1917 0.1167", "1.917 0.1167", "composition series 2", "sums to 2.725"),
        ("0.1917 0.1167", "0.01917 0.1167", "composition series 2", "sums to 0.827"),
    ],
)
def test_a_slip_in_the_data_is_named(tmp_path, old, new, field, words):
    (note,), line = new_notes(tmp_path, "baseline", "model.dat", old, new)
    assert (note.where.line, note.field) == (line, field)
    assert words in note.message


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("551.2", "0.1"),  # a token catch, for a closed year
        ("551.2", "900"),
        ("56.42 0.35 2 1 1 0 0.8", "56.42 0.35 2 1 1 0 0.7"),
        ("0.1917 0.1167", "0.19 0.12"),
        ("551.2 0.07 1 1 1 0", "0 0.07 1 1 1 12"),  # effort stands in for the catch
    ],
)
def test_what_assessors_do_on_purpose_passes(tmp_path, old, new):
    assert new_notes(tmp_path, "baseline", "model.dat", old, new)[0] == []


def with_data(assessment, **changes):
    return replace(assessment, data=replace(assessment.data, **changes))


def with_row(rows, position, **changes):
    return tuple(replace(row, **changes) if k == position else row for k, row in enumerate(rows))


@pytest.fixture(scope="module")
def baseline():
    return formats.load(CASES / "baseline")


def test_a_series_may_hold_one_sex_and_then_another(baseline):
    males = baseline.data.indices
    both = males + tuple(replace(row, sex=type(row.sex).BOTH) for row in males)
    assert find_slips(with_data(baseline, indices=both)) == []
    (note,) = find_slips(with_data(baseline, indices=with_row(both, 5, sex=both[-1].sex, year=2013)))[:1]
    assert (note.where, note.field) == (males[5].where, "index series 1, sex")


def test_a_whole_series_of_percentages_gets_one_warning(baseline):
    rows = tuple(replace(row, cv=100 * row.cv) for row in baseline.data.indices)
    (note,) = find_slips(with_data(baseline, indices=rows))
    assert "not a percentage" in note.message


def test_a_slipped_cell_is_found_among_numbers_of_crab(baseline):
    first, *others = baseline.data.compositions
    counts = tuple(replace(row, values=tuple(v * (k + 5) for v in row.values)) for k, row in enumerate(first))
    assert find_slips(with_data(baseline, compositions=(counts, *others))) == []
    slipped = with_row(counts, 2, values=(*counts[2].values[:-1], 10 * counts[2].values[-1]))
    (note,) = find_slips(with_data(baseline, compositions=(slipped, *others)))
    assert note.where == first[2].where
    assert "size class 6 has 4200" in note.message


def test_joined_compositions_are_summed_together(baseline):
    survey = baseline.data.compositions[1]
    shares = (0.3, 0.5, 0.7, 0.4, 0.6, 0.2)
    parts = [
        tuple(
            replace(row, shell=shell, values=tuple(v * s for v in row.values))
            for row, s in zip(survey, own, strict=True)
        )
        for shell, own in ((1, shares), (2, [1 - share for share in shares]))
    ]
    fits = (baseline.control.compositions[0],) * 2
    joined = replace(baseline, control=replace(baseline.control, compositions=fits))
    assert find_slips(with_data(joined, compositions=tuple(parts))) == []
    parts[1] = with_row(parts[1], 3, values=(2.0, *parts[1][3].values[1:]))
    (note,) = find_slips(with_data(joined, compositions=tuple(parts)))
    assert (note.field, "together with" in note.message) == ("composition series 2", True)


def test_a_joined_series_whose_sample_sizes_are_all_zero_is_named_where_the_release_weights_by_them(baseline):
    survey = baseline.data.compositions[1]
    parts = (
        tuple(replace(row, shell=type(row.shell)(1)) for row in survey),
        tuple(replace(row, shell=type(row.shell)(2), sample_size=0.0) for row in survey),
    )
    fits = (baseline.control.compositions[1],) * 2
    control = replace(baseline.control, compositions=tuple(replace(fit, group=1) for fit in fits))
    control = replace(control, sample_size_factors=control.sample_size_factors[:1])
    muted = with_data(replace(baseline, control=control), compositions=parts)
    (note,) = find_slips(muted)
    assert (note.where, note.field) == (survey[0].where, "composition series 2, sample size")
    assert "crab-left-out" in [doubt.kind for doubt in gmacspy.fit(muted, max_evaluations=3, hessian=False).doubts]

    earlier = replace(muted, release=releases.release("2.20.14"))
    assert find_slips(earlier) == []
    assert note in convert(earlier, muted.release).notes


def test_compositions_under_the_wrong_fleet_name_the_fleet_that_lacks_them(baseline):
    retained, survey, bycatch = baseline.data.compositions
    wrong = tuple(replace(row, fleet=1, kind=retained[0].kind) for row in bycatch)
    selectivity = (*baseline.control.selectivity[:2], baseline.control.selectivity[0])
    estimated = replace(baseline, control=replace(baseline.control, selectivity=selectivity))
    (note,) = find_slips(with_data(estimated, compositions=(retained, survey, wrong)))
    assert (note.where, note.field) == (bycatch[0].where, "composition series 3, fleet")
    assert "Shrimp_trawl has an estimated selectivity and no compositions" in note.message
    assert str(retained[0].where) in note.message


def test_a_catch_series_that_doubles_another_is_named(baseline):
    retained, discarded, bycatch = baseline.data.catches
    doubled = tuple(replace(row, kind=retained[0].kind) for row in discarded)
    (note,) = find_slips(with_data(baseline, catches=(retained, doubled, bycatch)))
    assert (note.where, note.field) == (discarded[0].where, "catch series 2")


@pytest.mark.parametrize(("column", "factor"), [("increment", 10), ("increment", 0.1), ("size", 10), ("cv", 100)])
def test_a_slip_in_growth_data_is_named(column, factor):
    clean = formats.load(CASES / "growth-data-lognormal")
    rows = clean.data.increments
    slipped = with_data(clean, increments=with_row(rows, 3, **{column: getattr(rows[3], column) * factor}))
    assert [note.where for note in find_slips(slipped) if note not in find_slips(clean)] == [rows[3].where]


def test_a_weight_that_falls_with_size_is_named():
    clean = formats.load(CASES / "weight-vector")
    first, *others = clean.control.weights.rows
    weights = replace(clean.control.weights, rows=((*first[:2], first[2] * 10, *first[3:]), *others))
    notes = find_slips(replace(clean, control=replace(clean.control, weights=weights)))
    assert [note.where for note in notes if note.field == "weights"] == [clean.control.place("weights[0]")]


def test_the_last_recruitment_deviation_left_behind_is_named_on_its_own_line(tmp_path):
    (note,), line = new_notes(tmp_path, "baseline", "model.ctl", "0 2012  #", "0\n2011  #")
    assert (note.where.line, note.field) == (line + 1, "deviation years")
    assert "recruitment in 2012 is held at its mean" in note.message


def survey_block(first, last):
    """The edits that give the survey's selectivity a block of those years."""
    rows = "0 0 0 0 0 0 0  # sel.survey.m.2", "1 0 0 0 0 0 0\n9 1 90 0 0 0 3 0"
    return *rows, "0  # block groups", f"1 1 {first} {last}"


@pytest.mark.parametrize(
    ("first", "last", "is_named"),
    [(2005, 2011, True), (2005, 2012, False), (2005, 0, False), (2005, 2008, False), (2010, 2011, False)],
)
def test_a_long_block_that_stops_just_short_is_named(tmp_path, first, last, is_named):
    notes, line = new_notes(tmp_path, "baseline", "model.ctl", *survey_block(first, last))
    assert [(note.where.line, note.field) for note in notes] == [(line, "block group 1")] * is_named


def test_a_survey_in_the_year_after_the_last_needs_its_block_to_reach_that_far(tmp_path):
    folder = copy_case("baseline", tmp_path)
    edits = survey_block(2005, 2012)
    edit(folder / "model.ctl", *edits[:2])
    edit(folder / "model.ctl", *edits[2:])
    edit(folder / "model.dat", "1 2012 1 2", "1 2013 1 2")
    (note,) = formats.load(folder).notes
    assert "in 2013 the selectivity of Sled_survey goes back to its base value" in note.message


def test_an_environmental_series_left_behind_is_named():
    clean = formats.load(CASES / "mortality-environment")
    last = clean.data.last_year
    series = tuple(replace(each, years=each.years._replace(last=last - 1)) for each in clean.data.environment_series)
    groups = tuple((blocks[0]._replace(last=last),) for blocks in clean.control.block_groups)
    linked = replace(clean, control=replace(clean.control, block_groups=groups))
    assert not [note for note in find_slips(linked) if "environmental" in note.field]
    notes = find_slips(with_data(linked, environment_series=series))
    assert any(f"takes its value in {last} as 0" in note.message for note in notes)


@pytest.mark.parametrize(
    ("old", "new", "fields"),
    [
        ("2008 0", "2008 2011", ["years of fishing for reference points"]),
        ("2008 0", "2003 2007", []),
        ("0.35 3", "0.35 4", ["years of recruitment for reference points"]),
        ("0 0  # years for M", "2001 2011", []),  # M is the same in every year
    ],
)
def test_reference_years_left_behind_are_named_where_they_matter(tmp_path, old, new, fields):
    assert [note.field for note in new_notes(tmp_path, "baseline", "model.prj", old, new)[0]] == fields


def test_one_kind_of_slip_is_not_listed_without_end(baseline):
    first, *others = baseline.data.catches
    notes = find_slips(with_data(baseline, catches=(tuple(replace(row, value=0.0) for row in first), *others)))
    assert len(notes) == 8
    assert notes[-1].message.endswith("(4 more like this)")
