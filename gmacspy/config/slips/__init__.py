"""Warnings about the slips of hand editing: input that is valid, and that GMACS runs, but that was probably not meant.

Each kind of slip is recognised by comparing a value with those around it. The thresholds are set so that assessors'
own files seldom get a warning unless something in them is wrong.
"""

from collections.abc import Iterable

from gmacspy.config import Assessment
from gmacspy.config.slips import catches, codes, compositions, left_behind, outliers, tcsam02
from gmacspy.errors import Note

_KINDS = (
    codes.odd_codes,
    codes.repeated_years,
    catches.zero_catches,
    catches.twin_catches,
    outliers.odd_values,
    outliers.odd_precision,
    outliers.odd_growth,
    outliers.odd_weights,
    compositions.zero_sample_sizes,
    compositions.odd_sums,
    compositions.odd_cells,
    compositions.implausible_fleets,
    left_behind.recruitment_deviations,
    left_behind.blocks,
    left_behind.environmental_series,
    left_behind.reference_years,
)
_TCSAM02_KINDS = (
    tcsam02.odd_years,
    tcsam02.odd_values,
    tcsam02.odd_sizes,
    outliers.odd_growth,
    tcsam02.data_without_parameters,
    tcsam02.curves_left_behind,
    tcsam02.deviations_left_behind,
)
_LISTED = 8


def find_slips(assessment: Assessment) -> list[Note]:
    """The likely slips in a valid assessment. A line that shows several signs of a slip gets only the first."""
    notes: list[Note] = []
    for kind in _TCSAM02_KINDS if assessment.tcsam02 else _KINDS:
        named = {note.where for note in notes if note.where}
        notes += _shortened(note for note in kind(assessment) if note.where not in named)
    return notes


def _shortened(notes: Iterable[Note]) -> list[Note]:
    listed = list(dict.fromkeys(notes))
    if len(listed) <= _LISTED:
        return listed
    last = listed[_LISTED - 1]
    return [*listed[: _LISTED - 1], last._replace(message=f"{last.message} ({len(listed) - _LISTED} more like this)")]
