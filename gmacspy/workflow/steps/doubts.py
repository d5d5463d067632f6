"""Asking of a finished fit whether its advice may be wrong."""

from dataclasses import replace

from gmacspy.errors import Doubt
from gmacspy.results import Results
from gmacspy.results.doubts import evident_doubts
from gmacspy.results.left_out import left_out_doubts
from gmacspy.workflow.steps.defect_costs import defect_costs
from gmacspy.workflow.steps.other_optimum import other_optimum_doubts
from gmacspy.workflow.steps.release_choice import release_doubts


def judged(results: Results) -> Results:
    """The results as a user is to see them: with their doubts, and with warnings of what defects cost the OFL."""
    notes, doubts = defect_costs(results)
    return replace(results, notes=(*results.notes, *notes), doubts=(*find_doubts(results), *doubts))


def find_doubts(results: Results) -> tuple[Doubt, ...]:
    """Every doubt about the fit itself."""
    return (
        *left_out_doubts(results),
        *release_doubts(results),
        *evident_doubts(results.fit, results.state),
        *other_optimum_doubts(results),
    )
