"""Input that can be read but makes no sense."""

import pytest
from input_folders import edit, refusal

from gmacspy import formats

ERRORS = [
    ("gmacs.dat", "0  # years peeled", "11  # years peeled", "peel"),
    ("gmacs.dat", "0  # years peeled", "-3  # years peeled", "peel"),
    ("model.dat", "3 3 3 1", "3 3 4 1", "ssb season"),
    ("model.dat", "60 72 84", "60 84 72", "size breaks"),
    ("model.dat", "0.4 0 0.6", "0.4 0 0.5", "shares of M"),
    ("model.dat", "1 0 1  # season", "1 0 7  # season", "season kinds"),
    ("model.dat", "2001 2 1 1 167.3", "2001 4 1 1 167.3", "catch season"),
    ("model.dat", "2001 2 1 1 167.3", "2001 2 4 1 167.3", "catch fleet"),
    ("model.dat", "2001 2 1 1 167.3", "2001 2 1 2 167.3", "catch sex"),
    ("model.dat", "2001 2 1 1 167.3", "2001 2 1 3 167.3", "catch series 1, sex"),
    ("model.dat", "167.3 0.05", "167.3 0", "catch cv"),
    ("model.dat", "57.35 0.15 2 1 1 0 0.25", "57.35 0.15 2 1 1 0 0.3", "handling mortality"),
    ("model.dat", "1627 0.2", "0 0.2", "index value"),
    ("model.dat", "1627 0.2 1 0 1", "1627 0.2 1 0 2", "index series"),
    ("model.dat", "38.4 0 0 7 16 32 65", "38.4 0 0 0 0 0 0", "composition values"),
    ("model.dat", "38.4 0 0 7", "0 0 0 7", "composition sample size"),
    ("model.dat", "0 0  # kind, rows", "3 1  2 1 7 1 1 1 2005 10", "tag recapture"),
    ("model.dat", "0 0  # kind, rows", "2 1  70 1 90 1 1 1 1990 10", "tag year"),
    ("model.ctl", "0 2012  #", "0 2013  #", "deviation years"),
    ("model.ctl", "0  # terminal molt", "1  # terminal molt", "terminal molt"),
    ("model.ctl", "7.1 2 14 0 1 99 -1", "7.1 2 14 0 1 99 1", "log r0"),
    ("model.ctl", "72 40 110", "72 110 40", "leading parameter"),
    ("model.ctl", "72 40 110 0 1 99", "72 40 110 1 70 0", "leading parameter"),
    ("model.ctl", "3  # classes that", "7  # classes that", "recruit classes"),
    ("model.ctl", "2 0 0 0 0 0 0 0  # growth.m.scale", "2 3 0 0 0 0 0 0", "growth of males, scale"),
    ("model.ctl", "2 0 0 0 0 0 0 0  # growth.m.scale", "2 0 0 1 1 0 0 0", "growth of males, scale"),
    ("model.ctl", "2 0 0 0 0 0 0 0  # growth.m.scale", "2 0 0 0 0 1 1 0.3", "growth year group"),
    ("model.ctl", "0 0 0 0 0 0 0 0 0 0 0 0 0  # M.m", "1 0 0 0 0 0 0 0 0 0 0 0 0", "M relative to"),
    ("model.ctl", "2 5 5  #", "2 5 -4  #", "retention mirror"),
    ("model.ctl", "2 5 5  #", "2 5 12  #", "retention knots"),
    ("model.ctl", "98 20 250", "98 0 250", "selectivity parameter"),
    ("model.ctl", "0 1 1 0 0 0 0 0 0 0  # survey", "0 0 1 0 0 0 0 0 0 0", "cv weight"),
    ("model.ctl", "0.35 1 0.5 3 1 -1 -12 3", "0.35 1 0.5 3 1 -1 3 -12", "F mean bounds"),
    ("model.ctl", "1 2 3  # equal", "1 3 3  # equal", "group"),
    ("model.ctl", "0 0 0  # index whose", "0 2 0  # index whose", "composition q index"),
    ("model.prj", "2002 2011", "2002 2013", "years of recruitment for reference points"),
    ("model.prj", "0.35 3", "0.35 5", "tier"),
    ("model.prj", "2015 1 2", "2011 1 2", "last year"),
]
WARNINGS = [
    ("model.dat", "2001 2 1 1 167.3", "1999 2 1 1 167.3", "catch year"),
    ("model.dat", "167.3 0.05 1 1", "167.3 0.05 1 3", "catch series 1, units"),
    ("model.dat", "1 2001 1 2 1 0 1627", "1 2013 2 2 1 0 1627", "index year"),
    ("model.dat", "1627 0.2", "1627 0", "index cv"),
    ("model.dat", "3 3 3 1", "3 4 3 1", "growth season"),
    ("model.ctl", "72 40 110", "120 40 110", "leading parameter"),
    ("model.ctl", "72 40 110 0", "72 40 110 9", "recruits' mean size, prior"),
    ("model.ctl", "0.953 0.993", "0.953 99.3", "share mature"),
    ("model.ctl", "2031 2032", "2031 0", "bias ramp"),
    ("model.prj", "0.25 1 0.8", "0.25 1 80", "abc buffer"),
]


@pytest.mark.parametrize(("name", "old", "new", "field"), ERRORS, ids=lambda value: value[:24])
def test_errors_name_file_line_and_field(folder, name, old, new, field):
    line = edit(folder / name, old, new)
    error = refusal(folder)
    assert (error.where.file, error.where.line, error.field) == (str(folder / name), line, field)


@pytest.mark.parametrize(("name", "old", "new", "field"), WARNINGS, ids=lambda value: value[:24])
def test_what_the_original_runs_with_is_a_warning(folder, name, old, new, field):
    line = edit(folder / name, old, new)
    notes = [note for note in formats.load(folder).notes if note.where]
    assert [(note.where.file, note.where.line, note.field) for note in notes] == [(str(folder / name), line, field)]


def test_a_catch_in_an_instant_season_with_natural_mortality_is_refused(folder):
    edit(folder / "model.dat", "0.4 0 0.6", "0.4 0.1 0.5")
    problems = refusal(folder).problems
    assert {problem.field for problem in problems} == {"catch season"}
    assert len(problems) == 10
    assert problems[-1].message.endswith("more like this)")


def test_problems_of_every_kind_and_file_come_at_once(folder):
    edit(folder / "model.dat", "167.3", "NA")
    edit(folder / "model.dat", "1627 0.2", "-1 0.2")
    edit(folder / "model.ctl", "72 40 110", "72 110 40")
    edit(folder / "model.prj", "0.35 3", "0.35 5")
    fields = [problem.field for problem in refusal(folder).problems]
    assert fields == ["catch series 1, value", "index value", "leading parameter", "tier"]
