"""The warnings about a model, before it is fitted: the defects of GMACS that it meets, and where gmacspy differs.

These modules only find where an assessment is affected. The arithmetic of a defect, and of its correction, stands
beside the equation that it changes.
"""

from gmacspy.config import Assessment
from gmacspy.errors import Note
from gmacspy.model.oddities import differences, gear, observations, parameters, population, tcsam02, variation
from gmacspy.model.oddities.defect import Defect
from gmacspy.model.table import catalogue_of

FIT_DEFECTS = tuple(
    defect for part in (population, variation, gear, observations, parameters) for defect in part.TOPIC.defects
)


def _is_said_already(defect: Defect, assessment: Assessment) -> bool:
    """A catch of zero is also a slip of editing, which gets its warning when the data file is read."""
    place = defect.place(assessment) if defect is observations.zero_catch else None
    return bool(place and place.where and any(note.where == place.where for note in assessment.notes))


def oddities(assessment: Assessment) -> tuple[Note, ...]:
    """One warning for each thing that affects this model, at the first row that it concerns."""
    if assessment.tcsam02:
        return tuple(note for defect in tcsam02.FIT.defects if (note := defect.warning(assessment)))
    catalogue = catalogue_of(assessment)
    reproduced = (defect.warning(assessment) for defect in FIT_DEFECTS if not _is_said_already(defect, assessment))
    others = (next(check(catalogue), None) for check in differences.CHECKS)
    return tuple(note for note in (*reproduced, *others) if note)


def oddities_at_estimate(terms: dict[str, float]) -> tuple[Note, ...]:
    """The one warning that depends on the estimates. `terms` are the weighted terms of the objective."""
    if terms.get("positive_growth", 0.0) > 0:
        fault = "adds this penalty up over all its evaluations"
        return (differences.differs(fault, None, "penalty on negative growth"),)
    return ()
