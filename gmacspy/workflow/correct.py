"""Asking for defects of GMACS to be corrected, and not reproduced."""

from collections.abc import Iterable

from gmacspy import defects
from gmacspy.config import Assessment

Names = Iterable[str] | str
"""One name from the table of defects, or several."""


def correct(assessment: Assessment, names: Names | None = None) -> Assessment:
    """The assessment with those defects corrected, as by `--correct`; or without names all, as by `--corrected`.

    An unknown name raises InputError, which lists the known ones.
    """
    return defects.all_corrected(assessment) if names is None else defects.corrected(assessment, names)


def as_asked(assessment: Assessment, names: Names, everything: bool) -> Assessment:
    """Apply the two arguments `correct` and `corrected` of the functions that read files."""
    if names:
        assessment = correct(assessment, names)
    return correct(assessment) if everything else assessment
