import pytest

from gmacspy.errors import InputError
from gmacspy.formats.sheet import read_sheet


def read(tmp_path, content, encoding="utf-8"):
    path = tmp_path / "survey.csv"
    path.write_bytes(content.encode(encoding))
    rows = read_sheet(path, ["year", "biomass"]).rows
    return [(row.integer("year"), row.optional_number("biomass")) for row in rows]


@pytest.mark.parametrize(
    ("content", "encoding"),
    [
        ("year,biomass\n2001,1234.5\n2002,\n", "utf-8"),
        ("Year;Biomass\r\n2001;1234,5\r\n2002;\r\n", "utf-8-sig"),
        ("sep=;\nyear;biomass\n2001;1.234,5\n2002;#N/A\n", "cp1252"),
        ('Survey, by year\n,\nyear,biomass,\n\n2001,"1,234.5",\n,,\n# none\n2002\n', "utf-8"),
        ("biomass\t year\n1 234,5\t2001\nNA\t2002,0", "utf-16"),
        ('"","year","biomass"\n"1",2001,1.2345e+03\n"2",2002,NA\n', "utf-8"),
    ],
)
def test_a_table_reads_the_same_however_it_was_saved(tmp_path, content, encoding):
    assert read(tmp_path, content, encoding) == [(2001, 1234.5), (2002, None)]


@pytest.mark.parametrize(
    ("rows", "value"),
    [("2001;1.234\n2002;0,5", 1234), ("2001;1.234\n2002;0.5", 1.234), ("2001;1,234\n2002;12,5%", 1.234)],
)
def test_the_other_numbers_show_which_mark_is_the_decimal_one(tmp_path, rows, value):
    assert read(tmp_path, "year;biomass\n" + rows)[0] == (2001, value)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("year;biomass\n2001;1.234", "line 2: column biomass: 1.234 could be 1.234 or 1234"),
        ("year;biomass\n2001;0.5\n2002;0.5\n2003;0,5", "line 4: column biomass: 0,5 has another decimal mark"),
        ("Title\nyear,biomass\n\n2001,lots", "line 4: column biomass: needs a number, not 'lots'"),
        ("year,biomass\n2001.5,1", "line 2: column year: needs a whole number"),
        ("year,biomass\n2001,1,234", "line 2: has more cells than the header's 2"),
        ("Title\nyear,weight\n2001,1", "line 2: column biomass: is missing"),
        ("year,biomass,Biomass\n2001,1,2", "line 1: column biomass: appears twice"),
        ("\n", "is empty"),
    ],
)
def test_errors_name_the_row_and_the_column(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, content)
