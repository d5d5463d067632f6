"""Files as people save them give the clean result, or a message that names the cause."""

import re

import pytest
from input_folders import edit, refusal

from gmacspy import formats
from gmacspy.config import limits
from gmacspy.formats import limits as file_limits

NOTE = "# Größe – “measured” in mm\n"  # noqa: RUF001


def wrapped(text):
    return re.sub(r"(?m)^((?:\S+ ){5})(?=[-0-9])", lambda match: match[1] + "\n" * ("#" not in match[1]), text)


FORMS = {
    "Windows line ends": lambda text: text.replace("\n", "\r\n").encode(),
    "old Mac line ends": lambda text: text.replace("\n", "\r").encode(),
    "doubled carriage returns": lambda text: text.replace("\n", "\r\r\n").encode(),
    "tabs": lambda text: text.replace(" ", "\t").replace("\n", "\t\t\n").encode(),
    "UTF-8": lambda text: (NOTE + text).encode(),
    "UTF-8 with a mark": lambda text: text.partition("\n")[2].encode("utf-8-sig"),
    "UTF-16": lambda text: (NOTE + text).encode("utf-16"),
    "UTF-16 big-endian": lambda text: ("\ufeff" + text).encode("utf-16-be"),
    "UTF-16 without a mark": lambda text: ("# " + "\u2014" * 100 + "\n" + text).encode("utf-16-le"),
    "Windows-1252": lambda text: (NOTE + text).encode("cp1252"),
    "no-break spaces": lambda text: text.replace(" ", "\u00a0").encode(),
    "no-break spaces in Windows-1252": lambda text: text.replace(" ", "\u00a0").encode("cp1252"),
    "minus signs": lambda text: text.replace("-", "\u2212").encode(),
    "en dashes in Windows-1252": lambda text: text.replace("-", "\u2013").encode("cp1252"),
    "zero-width spaces": lambda text: text.replace(" ", "\u200b ").encode(),
    "no final newline": lambda text: text.rstrip().encode(),
    "a DOS end mark": lambda text: (text.rstrip() + "\x1a").encode(),
    "notes after the end mark": lambda text: (text + "Checked on 3 May, 1,5 NA\n12 13\n").encode(),
    "comments that Excel has quoted": lambda text: re.sub(r"(#.*)", r'"\1"', text).encode(),
    "comments without a space before them": lambda text: re.sub(r"(?<=[0-9]) +# ", "#note ", text).encode(),
    "wrapped rows": lambda text: wrapped(text).encode(),
    "a value to a line": lambda text: "\n".join(re.sub("#.*", "", text).split()).encode(),
    "all on one line": lambda text: " ".join(re.sub("#.*", "", text).split()).encode(),
}


@pytest.mark.parametrize("form", FORMS)
def test_ordinary_forms_give_the_clean_result(folder, baseline, form):
    for path in folder.iterdir():
        path.write_bytes(FORMS[form](path.read_text("utf-8")))
    assessment = formats.load(folder)
    assert assessment == baseline
    assert assessment.notes == ()


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ("167,3", "decimal comma"),
        ("0,167", "decimal comma"),
        ("1,673", "thousands separator or a decimal comma"),
        ("1,673.5", "thousands separators"),
        ("1.673.000", "thousands separators"),
        ("1'673", "thousands separators"),
        ("1_673", "thousands separators"),
        ("NA", "Missing values"),
        ("NaN", "Missing values"),
        ("Inf", "finite"),
        ("1e999", "finite"),
        ("17%", "percentage"),
        ("1O7.3", "letter inside"),
        ("16l.3t", "letter inside"),
        ("167.O", "letter inside"),
        ("l67.3", "letter inside"),
        ("16r7", "letter inside"),
        ("1.67.3", "two decimal points"),
    ],
)
def test_numbers_in_other_notations_are_named(folder, typed, cause):
    line = edit(folder / "model.dat", "167.3", typed)
    error = refusal(folder)
    assert (len(error.problems), error.where.line, error.field) == (1, line, "catch series 1, value")
    assert cause in error.message
    assert repr(typed) in error.message


def test_commas_between_values_are_named(folder):
    line = edit(folder / "model.dat", "2001 2 1 1 167.3 0.05 1 1 1 0 0.25", "2001,2,1,1,167.3,0.05,1,1,1,0,0.25")
    error = refusal(folder)
    assert error.where.line == line
    assert "not by commas" in str(error)


def test_numbers_after_a_mark_that_touches_a_number_are_read_as_the_original_reads_them(folder, baseline):
    line = edit(folder / "model.prj", "0.35 3  # SPR target, tier", "0.35#target 3")
    assert formats.load(folder) == baseline
    edit(folder / "model.prj", "0.35#target 3", "0.35 3#was 4")
    assert [problem.where.line for problem in refusal(folder).problems if "put a space" in problem.message] == [line]


def test_a_comment_without_its_mark_is_named(folder):
    line = edit(folder / "model.dat", "# Indices", "Indices")
    error = refusal(folder)
    assert error.where.line == line
    assert "start it with #" in error.message


@pytest.mark.parametrize(
    ("old", "new"),
    [
        *(("167.3", f"167.3{end}") for end in ("t", "lb", "km2", ",", "//note2", "updated2024")),
        ("2001 2 1 1 167", "2001.5 2 1 1 167"),
    ],
)
def test_what_the_original_reads_part_of_is_read_alike_with_a_warning(folder, baseline, old, new):
    line = edit(folder / "model.dat", old, new)
    assessment = formats.load(folder)
    assert assessment == baseline
    assert [note.where.line for note in assessment.notes] == [line]


@pytest.mark.parametrize("content", [b"PK\x03\x04 a workbook", b"{\\rtf1 a document}", bytes(range(256))])
def test_files_that_are_not_text_are_named(folder, content):
    (folder / "model.dat").write_bytes(content)
    assert "not plain text" in refusal(folder).message


@pytest.mark.parametrize("name", ["gmacs.dat", "model.dat", "model.ctl", "model.prj"])
def test_an_empty_file_is_named(folder, name):
    (folder / name).write_bytes(b"")
    error = refusal(folder)
    assert error.where.file.endswith(name)
    assert "the file ends here" in error.message


@pytest.mark.parametrize(("limit", "cause"), [("FILE_BYTES", "larger"), ("LINES", "lines"), ("WORDS", "numbers")])
def test_a_file_past_a_limit_is_refused(folder, monkeypatch, limit, cause):
    monkeypatch.setattr(file_limits, limit, 90)
    assert f"{cause} than the limit" in refusal(folder).message


@pytest.mark.parametrize(
    ("old", "new", "limit"),
    [
        ("2001 2012  #", "2001 9012  #", limits.YEARS),
        ("3 3  # seasons", "3 3000000  # seasons", limits.FLEETS),
        ("1 1 1 6", "1 1 1 600", limits.SIZE_CLASSES),
        ("12 12 9", "12 1e12 9", limits.ROWS),
        ("12 12 9", "12 -1 9", limits.ROWS),
    ],
)
def test_absurd_counts_are_refused_where_they_stand(folder, old, new, limit):
    line = edit(folder / "model.dat", old, new)
    error = refusal(folder)
    assert error.where.line == line
    assert str(limit) in error.message
