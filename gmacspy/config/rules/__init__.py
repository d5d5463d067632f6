"""The rules that make an assessment valid, whether it was read from files or changed in Python.

What the original stops on, crashes on or cannot make a number of is an error. What it runs on with is a warning, so
that existing folders keep working.
"""

from weakref import WeakValueDictionary

from gmacspy.config import Assessment, Control, Data, Projection, Release, Settings
from gmacspy.config.rules.control import check_control
from gmacspy.config.rules.data import check_data
from gmacspy.config.rules.findings import Findings
from gmacspy.config.rules.projection import check_projection, check_settings
from gmacspy.errors import InputError

_VALID: WeakValueDictionary[int, Assessment] = WeakValueDictionary()
"""The assessments that have passed, by identity. They are frozen, so none needs a second look."""


def validate(assessment: Assessment) -> None:
    """Raise InputError, with every problem found, unless the assessment can be run."""
    if _VALID.get(id(assessment)) is assessment:
        return
    parts = assessment.settings, assessment.data, assessment.control, assessment.projection
    if errors := check_parts(*parts, assessment.release).errors:
        raise InputError.of(errors)
    mark_valid(assessment)


def mark_valid(assessment: Assessment) -> None:
    """Spare an assessment from `validate`, because its parts have just passed the same rules."""
    _VALID[id(assessment)] = assessment


def check_parts(
    settings: Settings | None,
    data: Data | None,
    control: Control | None,
    projection: Projection | None,
    release: Release,
) -> Findings:
    """The errors and warnings in the parts of an assessment. A part that could not be read is None."""
    found = Findings()
    if data is None:
        return found
    if settings:
        check_settings(found, settings, data)
    check_data(found, data, release.layout.data)
    if control:
        check_control(found, control, data, release.arithmetic)
    if projection:
        check_projection(found, projection, data, is_used=not settings or settings.reference_points)
    return found
