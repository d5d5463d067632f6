"""Asking of a finished fit whether its advice may be wrong."""

from dataclasses import replace
from functools import partial
from operator import call

from gmacspy.errors import Doubt
from gmacspy.estimation.workers import available_cores, workers
from gmacspy.results import Results
from gmacspy.results.doubts import evident_doubts
from gmacspy.results.left_out import left_out_doubts
from gmacspy.workflow.steps.assess import with_derived_errors
from gmacspy.workflow.steps.defect_costs import defect_costs
from gmacspy.workflow.steps.other_optimum import other_optimum_doubts
from gmacspy.workflow.steps.release_choice import release_doubts


def judged(results: Results, threads: int | None = None) -> Results:
    """The results of `fitted_results` as a user is to see them.

    They gain their standard errors, their doubts, and warnings of what defects cost the OFL. The first two take about
    as long as each other, and so are worked out side by side.
    """
    others = max((threads or available_cores()) - 1, 1)
    jobs = partial(with_derived_errors, results, others), partial(find_doubts, results)
    with workers(threads) as spread:
        complete, about_the_fit = spread(call, jobs)
    notes, about_defects = defect_costs(results)
    return replace(complete, notes=(*results.notes, *notes), doubts=(*about_the_fit, *about_defects))


def find_doubts(results: Results) -> tuple[Doubt, ...]:
    """Every doubt about the fit itself."""
    return (
        *left_out_doubts(results),
        *release_doubts(results),
        *evident_doubts(results.fit, results.state),
        *other_optimum_doubts(results),
    )
