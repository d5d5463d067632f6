"""Every option that does not do what it says in GMACS, and what gmacspy does about it.

Each check warns only if the assessment uses the option in a way that can change its numbers. docs/compatibility.md
lists them all. The arithmetic itself is beside the equation that it changes.
"""

from gmacspy.config import Assessment
from gmacspy.errors import Note
from gmacspy.model.oddities import gear, observations, other_releases, parameters, population, variation
from gmacspy.model.oddities.wording import corrected
from gmacspy.model.table import catalogue_of

_CHECKS = [
    check for part in (population, variation, gear, observations, parameters, other_releases) for check in part.CHECKS
]


def oddities(assessment: Assessment) -> tuple[Note, ...]:
    """One warning for each, at the first row that it concerns."""
    catalogue = catalogue_of(assessment)
    return tuple(note for check in _CHECKS if (note := next(check(catalogue), None)))


def oddities_at_estimate(terms: dict[str, float]) -> tuple[Note, ...]:
    """The one that depends on the parameters, from the weighted terms of the objective."""
    if terms["positive_growth"] > 0:
        return (corrected("adds this penalty up over all its evaluations", None, "penalty on negative growth"),)
    return ()
