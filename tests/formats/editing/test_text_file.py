"""Editing a file's words and rows, while all else stays."""

import pytest

from gmacspy.formats.editing.text_file import NewRow, TextFile

BEFORE = "# Größen\n2   # rows\n 2001   0.50   7 # 2001, closed\n\n9999"
AFTER = "# Größen\n3   # rows\n 2001   0.50   7 # 2001, closed\n 2002  12.25   7 # 2002\n\n9999"


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "cp1252", "utf-16", "utf-16-be", "utf-32"])
def test_the_encoding_and_the_line_ends_stay(encoding, line_end):
    file = TextFile(BEFORE.replace("\n", line_end).encode(encoding), "a.dat")
    file.replace(0, "3")
    file.add_after(3, NewRow(range(1, 4), {1: "2002", 2: "12.25"}, "2002"))
    assert file.content() == AFTER.replace("\n", line_end).encode(encoding)


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("1 2 3", "1 2 3\n1 9 3"),
        ("1\t2\t3\t\t\n", "1\t2\t3\t\t\n1\t9\t3\n"),
        ("1 2\n# more\n  3\n4\n", "1 2\n# more\n  3\n1 9\n  3\n4\n"),
        ("1 2 3 4 5 6 # two rows\n", "1 2 3 1 9 3 4 5 6 # two rows\n"),
        ("1\u00a0\u22122 3\n", "1\u00a0\u22122 3\n1\u00a09 3\n"),
    ],
)
def test_a_row_is_added_however_its_model_lies_on_the_lines(before, after):
    file = TextFile(before.encode(), "a.dat")
    file.add_after(2, NewRow(range(3), {1: "9"}))
    assert file.content().decode() == after


def test_a_row_can_come_before_the_first():
    file = TextFile(b"# head\n5 1\n", "a.dat")
    file.add_before(0, NewRow(range(2), {0: "4"}))
    assert file.content() == b"# head\n4 1\n5 1\n"


def test_a_number_takes_its_neighbours_decimals_but_loses_none_of_its_own():
    file = TextFile(b"0.200 15 1e-4", "a.dat")
    spelt = [file.spelling(*pair) for pair in ((0, 0.5), (0, 0.12345), (1, 16.0), (1, 2.5), (2, 0.0001))]
    assert spelt == ["0.500", "0.12345", "16", "2.5", "1e-4"]
