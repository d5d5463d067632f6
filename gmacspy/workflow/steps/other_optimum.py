"""Looking near a fit for another optimum that fits about as well and gives other advice."""

from collections.abc import Iterator

import numpy as np

from gmacspy.arrays import Floats
from gmacspy.errors import Doubt
from gmacspy.estimation import Fit
from gmacspy.estimation.phases import ALREADY_FITTED
from gmacspy.estimation.rivals import Rival, find_rivals
from gmacspy.management.reference import Reference
from gmacspy.model.engine import Model
from gmacspy.results import Results
from gmacspy.results.doubts.observations import abandoned_observations
from gmacspy.results.doubts.wording import amount, difference_in_words

FEW_UNITS = 3.0
"""An optimum no more than this above another fits about as well: its likelihood is at least 5% of the other's."""
OTHER_ADVICE = 0.01
"""Advice differs if it changes by more than this share."""


class Advice:
    """The number by which optima are compared, as a function of a whole parameter vector.

    It is the OFL. A model that gives none, or an OFL of zero, has the biomass of its last year instead.
    """

    def __init__(self, model: Model, values: Floats) -> None:
        """`values` are the estimates near which it will be asked for."""
        self._model = model
        self._reference = Reference(model) if model.assessment.settings.reference_points else None
        points = self._reference.solve(model.evaluate(values, compositions=False)) if self._reference else None
        self._points = points if points and points.ofl > 0 else None
        self.name = "the OFL" if self._points else "the last year's biomass"
        self.at_estimates = self(values)

    def __call__(self, values: Floats) -> float:
        state = self._model.evaluate(values, compositions=False)
        if self._reference and self._points:
            return float(self._reference.solve(state, near=self._points).ofl)
        return float(state.ssb[-1])


def advice_differs(one: float, other: float) -> bool:
    return abs(other - one) > OTHER_ADVICE * abs(one)


def change_in_words(name: str, here: float, there: float) -> str:
    """For example "the OFL is 43.4 and not 38.1 (+14%)"."""
    share = f" ({there / here - 1:+.{0 if abs(there - here) > here / 10 else 1}%})" if here > 0 else ""
    return f"{name} is {amount(there)} and not {amount(here)}{share}"


def other_optimum(model: Model, fit: Fit, advice: Advice) -> Rival | None:
    """The first optimum found that is lower than the fit or nearly as low, and whose advice differs."""

    def matters(rival: Rival) -> bool:
        is_low = rival.objective < fit.objective + FEW_UNITS
        return is_low and advice_differs(advice.at_estimates, advice(rival.values))

    return next(filter(matters, find_rivals(model, fit, advice, is_enough=matters)), None)


def other_optimum_doubts(results: Results) -> Iterator[Doubt]:
    """Nothing is looked for unless a minimum was asked for and found, so an evaluation stays an evaluation."""
    model, fit = results.model, results.fit
    if not (fit.convergence.attempted and fit.largest_gradient < ALREADY_FITTED):
        return
    advice = Advice(model, fit.values)
    if (rival := other_optimum(model, fit, advice)) is None:
        return
    above = rival.objective - fit.objective
    message = (
        f"There is another optimum, with an objective {abs(above):.2f} {'higher' if above > 0 else 'lower'}, at which "
        f"{change_in_words(advice.name, advice.at_estimates, advice(rival.values))}. The two differ most in "
        f"{difference_in_words(fit.table, np.array([fit.values]), np.array([rival.values]))}."
    )
    here = {doubt.where for doubt in abandoned_observations(results.state)}
    there = abandoned_observations(model.evaluate(rival.values, fit.phase))
    if given_up := next((doubt.where for doubt in there if doubt.where not in here), None):
        message += f" The other gives up on an observation ({given_up}), so this fit is the more plausible."
    yield Doubt("other-optimum", message, "To compare them and look for more, type `gmacspy jitter`.")
