"""The parameters whose posterior is flat or has two peaks, and a prior that would mend each. No model is changed."""

import math
from typing import NamedTuple

import numpy as np

from gmacspy.arrays import Floats
from gmacspy.config import Prior, PriorKind
from gmacspy.errors import Location, Note
from gmacspy.estimation.shapes import OUTER_QUANTILES, is_flat, two_peaks
from gmacspy.model.entries import Entry, Scale
from gmacspy.results.tables import Frame

REACH = 4.0
"""The suggested prior puts the other peak, or the far end of the flat stretch, this many standard deviations away."""


class WeakParameter(NamedTuple):
    """Its numbers are in the units of its row in the control file, which are not always those of the estimate."""

    name: str
    shape: str
    """Either "flat" or "two peaks"."""
    low: float
    high: float
    """The ends of the flat stretch, or the two peaks."""
    prior: Prior | None
    """What to write in its row; None if it has no row whose prior would act on it."""
    where: Location | None

    def note(self) -> Note:
        """The warning for a parameter that keeps the chains from mixing."""
        if self.shape == "flat":
            seen = f"the data hardly tell its values from {self.low:.3g} to {self.high:.3g} apart"
        else:
            seen = f"its draws have two peaks, at {self.low:.3g} and {self.high:.3g}"
        if self.prior:
            remedy = (
                f"A normal prior (type {self.prior.kind.value}) with p1 = {self.prior.p1:g} and p2 = {self.prior.p2:g} "
                "would mend that, if what is known of the stock supports it"
            )
        else:
            remedy = "A firmer penalty or prior on it would help, as would fixing it"
        return Note(f"{seen}, which slows the chains. {remedy}. The model was not changed", self.where, self.name)


def weak_parameter(name: str, entry: Entry, draws: Floats) -> WeakParameter | None:
    """What is amiss with one parameter, if anything, from its draws on the scale on which it is estimated."""
    if peaks := two_peaks(draws):
        shape, centre, ends = "two peaks", peaks[0], sorted(peaks)
    elif is_flat(draws, entry.lower, entry.upper):
        shape, centre, ends = "flat", float(np.median(draws)), np.quantile(draws, OUTER_QUANTILES).tolist()
    else:
        return None
    low, high = ends if entry.scale is Scale.NATURAL else map(math.exp, ends)
    return WeakParameter(name, shape, low, high, _mending_prior(entry, centre, ends), entry.where)


def _mending_prior(entry: Entry, centre: float, ends: list[float]) -> Prior | None:
    """A normal prior about `centre` under which the farther end is unlikely, as the parameter's row would state it."""
    if entry.row is None or entry.prior is None or entry.scale is Scale.LOG_WITH_PRIOR_AT_ZERO:
        return None
    points = np.array([centre, *ends])
    if entry.scale is Scale.LOG_WITH_NATURAL_PRIOR:
        points = np.exp(points)
    elif entry.scale is Scale.LOG_WITH_PRIOR_OF_SHARE:
        points = 1 / (1 + np.exp(-points))
    mean, sd = points[0], np.abs(points - points[0]).max() / REACH
    if entry.scale is Scale.LOG:  # The model takes the logarithm of both numbers.
        mean, sd = np.exp([mean, sd])
    return Prior(PriorKind.NORMAL, float(f"{mean:.4g}"), float(f"{sd:.4g}"))


def weak_parameter_table(found: list[WeakParameter]) -> Frame:
    return {
        "parameter": [each.name for each in found],
        "shape": [each.shape for each in found],
        "low": [each.low for each in found],
        "high": [each.high for each in found],
        "line": [each.where.line if each.where else math.nan for each in found],
        "normal_p1": [each.prior.p1 if each.prior else math.nan for each in found],
        "normal_p2": [each.prior.p2 if each.prior else math.nan for each in found],
    }
