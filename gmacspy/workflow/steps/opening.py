"""The first step of every request: take the assessment, check it, and give its warnings."""

from dataclasses import replace
from typing import Any

from gmacspy.config import Assessment
from gmacspy.config.rules import validate
from gmacspy.defects import corrections_in_effect
from gmacspy.errors import Location
from gmacspy.model.oddities import oddities
from gmacspy.workflow.steps.listener import Log


def with_settings(assessment: Assessment, **settings: Any) -> Assessment:
    """The assessment with these settings of gmacs.dat replaced; the same object if none changes."""
    new = {name: value for name, value in settings.items() if value != getattr(assessment.settings, name)}
    if not new:
        return assessment
    # The new values are not from the file, so no message may point at the lines that held the old ones.
    places = assessment.settings.places | dict.fromkeys(new, Location("the option given"))
    return replace(assessment, settings=replace(assessment.settings, **new, places=places))


def opened(assessment: Assessment, log: Log, **settings: Any) -> Assessment:
    """Replace `settings`, refuse an assessment that is not valid, and say as which release it was read."""
    if not isinstance(assessment, Assessment):
        raise TypeError(f"expected what gmacspy.load or gmacspy.fit returns, found {type(assessment).__name__}")
    validate(assessment)
    assessment = with_settings(assessment, **settings)
    validate(assessment)
    log.say("\n".join(opening_lines(assessment)))
    log.warn([*assessment.notes, *oddities(assessment)])
    return assessment


def opening_lines(assessment: Assessment) -> list[str]:
    """As which release the assessment was read, and which defects of that release are corrected."""
    basis = f", {assessment.release_basis}" if assessment.release_basis else ""
    lines = [f"{assessment.settings.stock}: read as {assessment.program_and_release}{basis}."]
    if assessment.corrections:
        names = ", ".join(defect.name for defect in corrections_in_effect(assessment))
        idle = "No defect that was named affects this model, so nothing is corrected."
        lines.append(f"Corrected, so that results may differ from {assessment.program}'s: {names}." if names else idle)
    return lines
