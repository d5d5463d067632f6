"""The table of releases, telling them apart, and restating an assessment for another."""

import re
from dataclasses import fields, replace

import pytest
from input_folders import CASES, edit, refusal, write_folder

from gmacspy import formats
from gmacspy.config import Arithmetic, CurveKind, Economics, FutureRecruitment, PriorKind
from gmacspy.errors import InputError
from gmacspy.formats import releases
from gmacspy.formats.conversion import convert


def as_release(assessment, name, folder):
    """A folder in that release's layout that does not say which release it is."""
    write_folder(convert(assessment, releases.release(name)), folder)
    for path in folder.iterdir():
        path.write_text(path.read_text("utf-8").partition("\n")[2], "utf-8")
    return folder


@pytest.fixture
def ambiguous(baseline, tmp_path):
    """Releases 2.20.15 to 2.20.26 share this layout, and those up to 2.20.17 set Tier 4's F differently."""
    tier_4 = replace(baseline.projection, tier=4, fixed_f=(False, True, False))
    return as_release(replace(baseline, projection=tier_4), "2.20.17", tmp_path / "old")


def test_every_switch_of_the_arithmetic_differs_somewhere():
    known = [releases.release(name).arithmetic for name in (*releases.NAMES, *releases.OLDER, *releases.EARLY)]
    assert all(len({getattr(arithmetic, field.name) for arithmetic in known}) > 1 for field in fields(Arithmetic))
    assert releases.release().arithmetic == Arithmetic()


@pytest.mark.parametrize(
    ("given", "known"), [("2.20.34a", "2.20.34"), ("2.20.32c", "2.20.32b"), ("v2.20.17", "2.20.17")]
)
def test_patch_levels_go_by_the_release_that_they_follow(given, known):
    assert releases.release(given).name == known


@pytest.mark.parametrize("name", ["2.02.A", "2.10.04", "3.00.01", "latest"])
def test_an_unknown_release_is_refused(folder, name):
    assert f"{name} is not supported" in str(refusal(folder, release=name))


@pytest.mark.parametrize(
    ("name", "newest"),
    [
        ("2.20.14", "2.20.14"),
        ("2.20.27", "2.20.28"),
        ("2.20.29", "2.20.31"),
        ("2.20.32", "2.20.32"),
        ("2.20.35", "2.20.39"),
        ("2.20.40", "2.20.40"),
    ],
)
def test_the_layout_tells_the_release(baseline, tmp_path, name, newest):
    assessment = formats.load(as_release(baseline, name, tmp_path))
    assert assessment.release.name == newest
    assert assessment.data == baseline.data
    assert assessment.control.retention[1].curves[0].kind is CurveKind.ZERO


def test_older_files_differ_as_the_table_says(baseline):
    old, new = (formats.write(convert(baseline, releases.release(name))) for name in ("2.20.17", "2.20.34"))
    values = [
        [" ".join(line.partition("#")[0].split()) for line in "\n".join(texts).split("\n")] for texts in (old, new)
    ]
    for before, after in [
        ("1 2001 1 2 1 0 1627 0.2 1 0", "1 2001 1 2 1 0 1627 0.2 1 0 1"),
        ("72 40 110 2 0 1 99", "72 40 110 0 1 99 2 0 0 0 0 0 0 0"),
        ("2 6 6", "2 5 5"),
    ]:
        assert before in values[0]
        assert after in values[1]


def test_where_several_fit_the_newest_is_taken_and_the_run_says_so(ambiguous):
    assessment = formats.load(ambiguous)
    assert assessment.release.name == "2.20.24"  # The two after it were development builds.
    assert assessment.release_basis.endswith("whose layout fits (2.20.15 to 2.20.26)")
    groups = [releases.in_ranges(group) for group in releases.alike_groups(assessment)]
    assert groups == ["2.20.18 to 2.20.24", "2.20.25 to 2.20.26", "2.20.15 to 2.20.17"]
    assert releases.alike_groups(replace(assessment, release=releases.release("2.20.17"))) == []


def test_a_named_release_overrides(ambiguous):
    (ambiguous / "Gmacsall.out").write_text("## GMACS Version 2.20.19; ** WTS **\n")
    assessment = formats.load(ambiguous, release="2.20.16")
    assert (assessment.release.name, assessment.release_basis, assessment.candidates) == ("2.20.16", "as asked", ())
    assert "read as GMACS 2.20.34, as asked" in str(refusal(ambiguous, release="2.20.34"))


def test_earlier_output_counts_for_more_than_comments_unless_it_is_stale(ambiguous):
    edit(ambiguous / "model.ctl", "# Number of block groups", "# for GMACS v2.20.18\n# new as of 2.20.22")
    assert formats.load(ambiguous).release.name == "2.20.18"
    (ambiguous / "Gmacsall.out").write_text("## GMACS Version 2.20.14; ** AEP **\n")
    assert formats.load(ambiguous).release.name == "2.20.18"
    (ambiguous / "Gmacsall.out").write_text("## GMACS Version 2.20.17; ** WTS **\n")
    assessment = formats.load(ambiguous)
    assert (assessment.release.name, assessment.release_basis) == ("2.20.17", "as Gmacsall.out says")


def test_a_code_rules_out_the_releases_before_it(ambiguous):
    edit(ambiguous / "model.ctl", "1 1 1  # Likelihood", "1 6 1  # Likelihood")
    assert "2.20.16 to 2.20.26" in formats.load(ambiguous).release_basis


def test_a_missing_setting_that_mimics_an_older_layout_is_pointed_out(baseline, tmp_path):
    folder = write_folder(convert(baseline, releases.release("2.20.34")), tmp_path)
    control = folder / "model.ctl"
    control.write_text(re.sub(r".*# The second sex.*\n", "", control.read_text("utf-8")), "utf-8")
    assessment = formats.load(folder)
    assert assessment.release.name == "2.20.32"
    assert ["no setting is missing" in note.message for note in assessment.notes] == [True, True]


def test_links_on_raw_series_become_treatments(labelled):
    old = releases.release("2.20.31")
    with pytest.raises(InputError, match="cannot standardise"):
        convert(labelled, old)
    raw = tuple((replace(terms[0], series=k + 1, years=None),) for k, terms in enumerate(labelled.control.treatments))
    converted = convert(
        replace(labelled, control=replace(labelled.control, treatments=raw), release=old), releases.release()
    )
    assert [terms[0].years for terms in converted.control.treatments] == [
        s.years for s in labelled.data.environment_series
    ]
    assert [note.field for note in converted.notes] == ["link"]


def test_a_release_that_can_leave_a_series_raw_does(labelled):
    raw = tuple((replace(terms[0], series=k + 1, years=None),) for k, terms in enumerate(labelled.control.treatments))
    old = replace(labelled, control=replace(labelled.control, treatments=raw), release=releases.release("2.20.31"))
    late = convert(old, releases.release("2.20.40"))
    assert ({terms[0].years for terms in late.control.treatments}, late.notes) == ({(2001, 2001)}, ())
    assert convert(late, releases.release()).control == convert(old, releases.release()).control


def test_what_has_no_bearing_on_the_fit_is_dropped_with_a_note(baseline, tmp_path):
    periods = replace(baseline.projection.projection_periods, growth_year=-2012)
    economics = Economics((1.0,) * 6, (1.0,) * 3, (9.0,) * 3, FutureRecruitment.RICKER)
    (factor, *others) = baseline.control.sample_size_factors
    unbound = replace(factor, prior=factor.prior._replace(kind=PriorKind.NONE))
    late = replace(
        convert(baseline, releases.release("2.20.41")),
        control=replace(baseline.control, sample_size_factors=(unbound, *others)),
        projection=replace(baseline.projection, economics=economics, projection_periods=periods),
    )
    assert formats.load(write_folder(late, tmp_path / "late")) == late
    converted = convert(late, releases.release())
    assert len(converted.notes) == 3
    assert converted.control == baseline.control
    assert converted.projection.economics is None
    assert converted.projection.projection_periods.growth_year == 2012
    assert formats.load(write_folder(converted, tmp_path / "default")) == converted


def test_from_2_20_39_weights_by_year_run_through_the_projections(tmp_path):
    old = formats.load(CASES / "weight-matrix")
    new = formats.load(as_release(old, "2.20.41", tmp_path))
    n_groups, extra = old.data.n_sexes * old.data.n_maturities, old.projection.last_year - old.data.last_year
    assert len(new.control.weights.rows) == len(old.control.weights.rows) + n_groups * extra > 0
    assert new.control.weights.rows[-1] == old.control.weights.rows[-1]
    assert convert(new, old.release).control.weights == old.control.weights


def test_the_june_build_of_2_20_31_is_known_by_its_date(baseline, tmp_path):
    assert formats.load(as_release(baseline, "2.20.31", tmp_path)).release.name == "2.20.31"
    (tmp_path / "Gmacsall.out").write_text("## GMACS Version 2.20.31; ** WTS **; Compiled 2025-06-16\n")
    assessment = formats.load(tmp_path)
    assert assessment.release.name == "2.20.31-june"
    assert assessment.release_basis == "the build of 2025-06-16, as Gmacsall.out says"
