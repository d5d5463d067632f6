"""Every option that does not do what it says in GMACS, and what gmacspy does about it.

Each check warns only if the assessment uses the option in a way that can change its numbers. docs/compatibility.md
lists them all. The arithmetic itself is beside the equation that it changes.
"""

from gmacspy.config import Assessment
from gmacspy.errors import Note
from gmacspy.model.oddities import gear, observations, parameters, population, variation
from gmacspy.model.table import Catalogue

_CHECKS = (*population.CHECKS, *variation.CHECKS, *gear.CHECKS, *observations.CHECKS, *parameters.CHECKS)


def oddities(assessment: Assessment) -> tuple[Note, ...]:
    """One warning for each, at the first row that it concerns."""
    catalogue = Catalogue(assessment)
    return tuple(note for check in _CHECKS if (note := next(check(catalogue), None)))
