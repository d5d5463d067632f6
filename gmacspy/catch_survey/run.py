"""A whole catch-survey assessment: the fit, the advice and the standard errors."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from gmacspy import estimation
from gmacspy.arrays import Floats
from gmacspy.catch_survey.advice import Advice, advise
from gmacspy.catch_survey.config import Edition
from gmacspy.catch_survey.model import CatchSurveyModel, State
from gmacspy.estimation import Derived, Estimate, Fit, FitOptions

STANDARD_ERROR_LABELS = ("logOFL", "LMA", "LMB", "MMA", "MMB", "S2A")
"""The rows that follow the parameters in the 2015 .std file.

They are the log of the OFL and then, at the last survey, legal male abundance and biomass, mature male abundance and
biomass, and the abundance of stage 2.
"""


@dataclass(frozen=True, eq=False)
class Outcome:
    model: CatchSurveyModel
    fit: Fit
    state: State
    advice: Advice
    derived: Derived | None
    """The quantities of `STANDARD_ERROR_LABELS`, for a 2015 fit that has standard errors."""


def run(
    model: CatchSurveyModel,
    start: Floats | None = None,
    options: FitOptions = FitOptions(),  # noqa: B008 (frozen)
    on_phase: Callable[[Estimate], None] | None = None,
) -> Outcome:
    """Fit the model and work out its advice. `on_phase` is called with the estimates as each phase ends."""
    fit = estimation.fit(model, start, options, on_phase)

    def quantities(values: Floats) -> Floats:
        state = model.state(values[:, None], fit.phase)
        numbers = state.population.numbers[:, -1, 0]
        biomass = numbers * model.conventions.crab_weights[:, -1, 0]
        log_ofl = np.log(advise(model, state, with_f35=False).ofl)
        return np.array([log_ofl, numbers[2], biomass[2], numbers[1:].sum(), biomass[1:].sum(), numbers[1]])

    derived = None
    if fit.covariance_root is not None and model.assessment.edition is Edition.OF_2015:
        derived = estimation.delta_method(quantities, fit, options.threads)
    state = model.state(fit.values[:, None], fit.phase)
    return Outcome(model, fit, state, advise(model, state), derived)
