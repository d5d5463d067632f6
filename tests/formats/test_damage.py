"""Damaged files: the message points at the damage, and nothing else ever happens."""

import pickle
import random

import pytest
from input_folders import copy_case, edit, refusal

from gmacspy import formats
from gmacspy.errors import InputError

JUNK = ["-1", "0", "0.5", "7", "99", "2050", "1e9", "-1e300", "NA", "x", "9999", "male"]


def test_a_short_row_is_named_with_its_text_and_fields(folder):
    line = edit(folder / "model.dat", "165.4 0.06 1", "165.4 1")
    (problem,) = refusal(folder).problems
    assert (problem.where.line, problem.field) == (line, "catch series 1")
    assert "expected 11 values (year, season, fleet, sex, value, cv," in problem.message
    assert str(problem).endswith("found 10\n    2002 2 1 1 165.4 1 1 1 0 0.25")


def test_damaged_rows_of_several_files_are_named_at_once(folder):
    lines = [
        edit(folder / "model.dat", "165.4 0.06 1", "165.4 1"),
        edit(folder / "model.dat", "2333 0.22", "2333 0.22 0.22"),
        edit(folder / "model.ctl", "0.8 0.01 3", "0.8 3"),
    ]
    assert [problem.where.line for problem in refusal(folder).problems] == lines


def test_a_short_row_is_not_taken_for_an_older_layout(folder):
    """Without its last value, the first index row is as long as those of releases before 2.20.27."""
    line = edit(folder / "model.dat", "1627 0.2 1 0 1", "1627 0.2 1 0")
    assert [problem.where.line for problem in refusal(folder).problems] == [line]


@pytest.mark.parametrize(
    ("old", "new", "field", "rows"),
    [
        ("12 12 9", "13 12 9", "catch series 1", 12),
        ("12 12 9", "12 11 9", "catch series 2", 12),
        ("12 12 9", "12 12 10", "catch series 3", 9),
        ("12  # rows", "11  # rows", "indices", 12),
        ("6 6 3", "6 5 3", "composition series 2", 6),
    ],
)
def test_a_count_that_disagrees_with_its_table_is_named(folder, old, new, field, rows):
    line = edit(folder / "model.dat", old, new)
    error = refusal(folder)
    assert (error.where.line, error.field) == (line, field)
    assert error.message.endswith(f"has {rows} rows")


def test_a_parameter_row_too_many_is_named(folder):
    line = edit(folder / "model.ctl", "# initial_n.6", "\n5 -5 14 0 1 99 2 0 0 0 0 0 0 0")
    assert refusal(folder).where.line == line + 1


def test_a_missing_value_before_the_end_mark_is_named(folder):
    line = edit(folder / "model.ctl", "0.5 0.5 0 0 0 1", "0.5 0 0 0 1")
    assert refusal(folder).where.line == line


def test_an_unknown_code_that_leads_reading_astray_is_named_first(folder):
    line = edit(folder / "model.dat", "0 3  # layout", "-3 3  # layout")
    error = refusal(folder)
    assert (error.where.line, error.field) == (line, "labelled")


@pytest.mark.parametrize(
    ("name", "old", "new"), [("model.ctl", "0 2012  #", "0\n2021  #"), ("model.prj", "2002 2011", "2002\n2101")]
)
def test_a_last_year_out_of_range_is_named_on_its_own_line(folder, name, old, new):
    line = edit(folder / name, old, new)
    assert refusal(folder).where.line == line + 1


def test_slips_that_cancel_are_read_as_the_original_reads_them_with_a_warning(folder):
    line = edit(folder / "model.ctl", "0.001 1 0.5 3 -1 -1 -12 3 -8 8 -9 9", "0.001 1 0.5 3 -1 -1 -12 3 -8 8 -9")
    edit(folder / "model.ctl", "0.03 1 0.5", "9 0.03 1 0.5")
    (note,) = formats.load(folder).notes
    assert note.where.line == line
    assert "out of step" in note.message


def test_errors_survive_the_trip_between_processes(folder):
    edit(folder / "model.dat", "167.3", "NA")
    edit(folder / "model.dat", "165.4", "NA")
    error = refusal(folder)
    assert pickle.loads(pickle.dumps(error)).problems == error.problems


def damaged(folder, change, count, shortest=1):
    """Changes one value in each of `count` lines in turn, and yields the file and the line."""
    rng = random.Random(7)
    texts = {path: path.read_text("utf-8").split("\n") for path in sorted(folder.iterdir())}
    places = [
        (path, k)
        for path, lines in texts.items()
        for k, line in enumerate(lines)
        if len(line.partition("#")[0].split()) >= shortest
    ]
    for path, k in rng.sample(places, count):
        lines, words = texts[path], texts[path][k].partition("#")[0].split()
        at = rng.randrange(len(words))
        line = " ".join([*words[:at], *change(words[at], rng), *words[at + 1 :]])
        path.write_text("\n".join([*lines[:k], line, *lines[k + 1 :]]), "utf-8")
        yield str(path), k + 1
        path.write_text("\n".join(lines), "utf-8")


def named_place(folder):
    try:
        formats.load(folder)
    except InputError as error:
        return error.where[:2]
    return None


@pytest.mark.parametrize("case", ["baseline", "format-labelled"])
@pytest.mark.parametrize("change", [lambda word, rng: [], lambda word, rng: [word, word]], ids=["deleted", "doubled"])
def test_the_damaged_row_of_a_table_is_the_one_named(tmp_path, case, change):
    folder = copy_case(case, tmp_path)
    verdicts = [named_place(folder) == place for place in damaged(folder, change, 40, shortest=5)]
    assert sum(verdicts) >= 0.9 * len(verdicts)


@pytest.mark.parametrize("case", ["baseline", "format-labelled"])
def test_a_corrupt_value_is_read_or_refused_with_its_file(tmp_path, case):
    folder = copy_case(case, tmp_path)
    places = [named_place(folder) for _ in damaged(folder, lambda word, rng: [rng.choice(JUNK)], 50)]
    assert 10 < len(list(filter(None, places))) < 50
    assert all(file.startswith(str(folder)) and line > 0 for file, line in filter(None, places))
