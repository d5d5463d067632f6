"""The first step of every request: take the assessment, check it, and give its warnings."""

from dataclasses import replace
from typing import Any

from gmacspy.config import Assessment
from gmacspy.config.rules import validate
from gmacspy.model.oddities import oddities
from gmacspy.workflow.steps.listener import Log


def with_settings(assessment: Assessment, **settings: Any) -> Assessment:
    """The assessment with these settings of gmacs.dat replaced; the same object if none changes."""
    changed = replace(assessment.settings, **settings)
    return assessment if changed == assessment.settings else replace(assessment, settings=changed)


def opened(assessment: Assessment, log: Log, **settings: Any) -> Assessment:
    """Replace `settings`, refuse an assessment that is not valid, and say as which release it was read."""
    if not isinstance(assessment, Assessment):
        raise TypeError(f"expected what gmacspy.load or gmacspy.fit returns, found {type(assessment).__name__}")
    validate(assessment)
    assessment = with_settings(assessment, **settings)
    validate(assessment)
    log.say(release_line(assessment))
    log.warn([*assessment.notes, *oddities(assessment)])
    return assessment


def release_line(assessment: Assessment) -> str:
    basis = f", {assessment.release_basis}" if assessment.release_basis else ""
    return f"{assessment.settings.stock}: read as GMACS {assessment.release.name}{basis}."
