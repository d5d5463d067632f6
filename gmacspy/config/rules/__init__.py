"""The rules that make an assessment valid, whether it was read from files or changed in Python.

What the original stops on, crashes on or cannot make a number of is an error. What it runs on with is a warning, so
that existing folders keep working.
"""

from weakref import WeakValueDictionary

from gmacspy.config import Assessment, Control, Data, Projection, Release, Settings
from gmacspy.config.rules.combinations import check_combinations
from gmacspy.config.rules.control import check_control
from gmacspy.config.rules.data import check_data
from gmacspy.config.rules.declared_types import check_types
from gmacspy.config.rules.findings import Findings
from gmacspy.config.rules.projection import check_projection, check_settings
from gmacspy.config.rules.shapes import check_control_shapes, check_data_shapes, check_projection_shapes
from gmacspy.config.rules.tcsam02 import check_inputs
from gmacspy.config.rules.tcsam02.support import check_support
from gmacspy.config.tcsam02 import Tcsam02
from gmacspy.config.views import view_errors
from gmacspy.errors import InputError, Note

_VALID: WeakValueDictionary[int, Assessment] = WeakValueDictionary()
"""The assessments that have passed, by identity. They are frozen, so none needs a second look."""


def validate(assessment: Assessment) -> None:
    """Raise InputError, with every problem found, unless the assessment can be run."""
    if _VALID.get(id(assessment)) is assessment:
        return
    if errors := _errors(assessment):
        # The lines are not quoted, since they show the files as they were before the assessment was changed.
        raise InputError.of(note._replace(where=note.where and note.where._replace(text="")) for note in errors)
    mark_valid(assessment)


def _errors(assessment: Assessment) -> list[Note]:
    """Each kind of rule relies on those before it: the types first, then the lengths, and then the values."""
    found = Findings()
    check_types(found, assessment)
    if assessment.tcsam02 and not found.errors:
        peel = check_settings(found, assessment.settings, assessment.data)
        return found.errors or check_tcsam02(assessment.tcsam02, peel).errors or view_errors(assessment)
    if not found.errors:
        check_data_shapes(found, assessment.data)
    if not found.errors:
        check_control_shapes(found, assessment.control, assessment.data)
        check_projection_shapes(found, assessment.projection, assessment.data)
    if not found.errors:
        parts = assessment.settings, assessment.data, assessment.control, assessment.projection
        found = check_parts(*parts, assessment.release)
    return found.errors


def check_tcsam02(inputs: Tcsam02, peel: int = 0) -> Findings:
    """The errors and warnings in the files of a TCSAM02 model, and then any options that its equations lack."""
    found = Findings()
    check_inputs(found, inputs)
    if not found.errors:
        check_support(found, inputs, peel)
    return found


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
    peel = check_settings(found, settings, data) if settings else 0
    check_data(found, data, release.layout.data)
    if control:
        check_control(found, control, data, release.arithmetic)
        check_combinations(found, control, data, peel)
    if projection:
        check_projection(found, projection, data, is_used=not settings or settings.reference_points)
    return found
