"""Slips that only catches can have: a zero, which GMACS takes as unknown, and a series that is there twice."""

from collections.abc import Iterator

from gmacspy.config import Assessment, CatchRow, Sex
from gmacspy.config.slips.series import twins
from gmacspy.errors import Note


def zero_catches(assessment: Assessment) -> Iterator[Note]:
    """A row with neither a catch nor an effort is not fitted, but it still gives its fleet an F."""
    data = assessment.data
    observed = {_event(row) for rows in data.catches for row in rows if row.value > 0 or row.effort > 0}
    advice = ". Delete the row, and if the fishery was closed, delete the fleet's other rows for that year too"
    for number, rows in enumerate(data.catches, 1):
        for row in (row for row in rows if row.year in data.years and row.value == row.effort == 0):
            is_free = _event(row) not in observed and _event(row, Sex.BOTH) not in observed
            held = "no catch data constrain" if is_free else "only its other catch series constrain"
            message = (
                f"a catch of 0 with no effort is taken as unknown, not as zero. In {row.year} "
                f"{data.fleets[row.fleet - 1]} still gets an F, which {held}, so the model may catch many crab{advice}"
            )
            yield Note(message, row.where, f"catch series {number}, value")
            advice = ""


def twin_catches(assessment: Assessment) -> Iterator[Note]:
    """Two series of the same catch, as after a wrong word in the labels of one. Both are fitted, by the same F."""
    data = assessment.data
    for number, first, twin in twins(data.catches, by_season=True):
        message = f"{data.fleets[first.fleet - 1]} already has catches of this sex and kind in these years, from {twin}"
        yield Note(message, first.where, f"catch series {number}")


def _event(row: CatchRow, sex: Sex | None = None) -> tuple[int, ...]:
    return row.fleet, row.year, row.season, row.sex if sex is None else sex
