"""Where a self-test's bias comes from, found by control fits that each take one cause away."""

import math
from dataclasses import dataclass, replace
from statistics import median

from gmacspy.config import Assessment, CompositionLikelihood
from gmacspy.results.tables import Frame, frame
from gmacspy.workflow.parallel.outcomes import Outcome

QUANTITIES = ("last_ssb", "bmsy", "status", "ofl")
MOST_PAIRS = 20
"""How many of the sets of data are also fitted with the multinomial. Paired differences need few."""


def has_robust_likelihood(assessment: Assessment) -> bool:
    fits = assessment.control.compositions
    return any(fit.likelihood == CompositionLikelihood.ROBUST_MULTINOMIAL and fit.emphasis > 0 for fit in fits)


def with_multinomial(assessment: Assessment) -> Assessment:
    """The assessment with the multinomial wherever it has the robust likelihood."""
    fits = tuple(
        replace(fit, likelihood=CompositionLikelihood.MULTINOMIAL)
        if fit.likelihood == CompositionLikelihood.ROBUST_MULTINOMIAL
        else fit
        for fit in assessment.control.compositions
    )
    return replace(assessment, control=replace(assessment.control, compositions=fits))


@dataclass(frozen=True)
class BiasSources:
    truth: Outcome
    without_noise: Outcome
    """The fit of data that equal the predictions. Only priors and penalties can move it from the truth."""
    pairs: list[tuple[Outcome, Outcome]]
    """The fits of one set of data with the robust likelihood and with the multinomial."""
    real_multinomial: Outcome | None
    """The fit of the real data with the multinomial."""

    def table(self) -> Frame:
        """The effect of each source on each quantity, as a share of the true value."""
        differences = {
            "priors_and_penalties": [(self.without_noise, self.truth)],
            "robust_likelihood": self.pairs,
            "robust_likelihood_on_real_data": [(self.truth, self.real_multinomial)] if self.real_multinomial else [],
        }
        rows = []
        for source, pairs in differences.items():
            usable = [(one.management, other.management) for one, other in pairs if one.converged and other.converged]
            for quantity in QUANTITIES:
                true = self.truth.management[quantity]
                if usable and true and not math.isnan(true):
                    effect = median((one[quantity] - other[quantity]) / true for one, other in usable)
                    rows.append((source, quantity, effect, len(usable)))
        return frame(("source", "quantity", "effect", "runs"), rows)
