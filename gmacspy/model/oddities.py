"""Warnings for options in use that do not do what they say, or that gmacspy treats differently."""

from gmacspy.config import Assessment
from gmacspy.errors import Note


def oddities(assessment: Assessment) -> tuple[Note, ...]:
    return ()
