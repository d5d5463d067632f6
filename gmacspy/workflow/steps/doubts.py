"""Asking of a finished fit whether its advice may be wrong."""

from gmacspy.errors import Doubt
from gmacspy.results import Results
from gmacspy.results.doubts import evident_doubts
from gmacspy.results.left_out import left_out_doubts
from gmacspy.workflow.steps.other_optimum import other_optimum_doubts
from gmacspy.workflow.steps.release_choice import release_doubts


def find_doubts(results: Results, threads: int | None = None) -> tuple[Doubt, ...]:
    """Every doubt about a fit that a user will see."""
    return (
        *left_out_doubts(results),
        *release_doubts(results),
        *evident_doubts(results.fit, results.state),
        *other_optimum_doubts(results),
    )
