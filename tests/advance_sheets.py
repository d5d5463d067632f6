"""Sheets for `gmacspy advance`, typed or filled in from a template."""

import csv
from itertools import pairwise

import gmacspy

HEADER = "series,year,value,cv,sample_size,effort,season,handling_mortality,value_1,value_2,value_3,value_4"


def sheet(folder, *rows):
    """Each row is the series, the year and then the filled cells by column."""
    path = folder / "next.csv"
    with path.open("w", newline="") as file:
        writer = csv.DictWriter(file, HEADER.split(","))
        writer.writeheader()
        writer.writerows({"series": series, "year": year} | cells for series, year, cells in rows)
    return path


def vector(*values):
    return {f"value_{k}": value for k, value in enumerate(values, 1)}


def last_year_again(assessment, folder):
    """The template, with each blank row filled in as a copy of the one above it."""
    table, path = gmacspy.advance(assessment).tables["template"], folder / "again.csv"
    rows = [list(table), *map(list, zip(*table.values(), strict=True))]
    for above, row in pairwise(rows):
        if above[0] == row[0] and row[2] and set(row[3:]) == {""}:
            row[3:] = above[3:]
    with path.open("w", newline="") as file:
        csv.writer(file).writerows(rows)
    return path


def advanced(assessment, rows, out=None):
    return gmacspy.advance(assessment, rows=rows, out=out, carry_fit=False)


def years_of(found):
    """By setting: its new years, and whether they are to be checked."""
    table = found.tables["years"]
    return dict(zip(table["setting"], zip(table["new"], table["check"], strict=True), strict=True))
