"""The doubts that show in a fit itself, with no further fitting. They are cheap enough to ask of every jitter run."""

from gmacspy.errors import Doubt
from gmacspy.estimation import Fit
from gmacspy.estimation.phases import ALREADY_FITTED
from gmacspy.model.state import State
from gmacspy.results.doubts.extremes import extreme_estimates
from gmacspy.results.doubts.observations import abandoned_observations


def evident_doubts(fit: Fit, state: State) -> tuple[Doubt, ...]:
    """`state` is the model at the fit's estimates.

    Starting values that were only evaluated get no doubts, since nobody expects them to match the data. Evaluating the
    estimates of an earlier fit, which shows in a small gradient, gives the doubts of that fit.
    """
    if not (fit.convergence.attempted or fit.largest_gradient < ALREADY_FITTED):
        return ()
    return (*abandoned_observations(state), *extreme_estimates(fit, state))
