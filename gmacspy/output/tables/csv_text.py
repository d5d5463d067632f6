"""Results as long-format CSV files."""

import csv
import io

from gmacspy.results.tables import Frame

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def csv_text(frame: Frame) -> str:
    """A missing number is NA, as R reads it. A name that a spreadsheet would run as a formula gets an apostrophe."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(map(_cell, frame))
    writer.writerows(zip(*(map(_cell, column) for column in frame.values()), strict=True))
    return text.getvalue()


def _cell(value: object) -> object:
    if isinstance(value, str):
        return "'" + value if value.startswith(_FORMULA_STARTS) else value
    if isinstance(value, bool):
        return str(value).upper()
    return "NA" if value != value else value
