"""Male maturity ogives: the share of new-shell males that are mature, as a survey sees them, fitted as binomial."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from gmacspy.arrays import Floats
from gmacspy.config import MaturityOgives, OgiveRow
from gmacspy.formulas import Formula, if_below, log, stack
from gmacspy.model.inputs import Inputs
from gmacspy.model.kernels.population import IMMATURE, MATURE, NEW_SHELL
from gmacspy.model.processes.gear import Gear
from gmacspy.model.sampling import Sampler, View

_MALES, _TINY = 0, 1e-10


class Ogives(NamedTuple):
    """The fit to the ogives. Each is by row, and zero in rows outside the model's years."""

    predicted: Formula
    likelihood: Formula


def shares_in_bins(size_breaks: Floats, bin_edges: ArrayLike) -> Floats:
    """By bin and size class: the share of the class that lies in the bin.

    As in the original, a bin that lies wholly within a class takes all of that class above its lower edge. That scales
    its mature and its immature crab alike, and so leaves the share mature as it is.
    """
    edges, lower, upper = np.array(bin_edges)[:, None], size_breaks[:-1], size_breaks[1:]
    top = np.where(edges[:-1] >= lower, upper, np.minimum(edges[1:], upper))
    return np.asarray(np.maximum(top - np.maximum(edges[:-1], lower), 0.0) / (upper - lower))


def ogives(inputs: Inputs, sampler: Sampler, gear: Gear, catchability: Formula, data: MaturityOgives) -> Ogives:
    stock = inputs.stock
    in_model = np.array([stock.is_observed(row.year, row.season) for row in data.rows], bool)
    rows, nothing = [row for row in data.rows if stock.is_observed(row.year, row.season)], inputs.zeros(len(data.rows))
    if not rows:
        return Ogives(nothing, nothing)
    bins = sampler.weights.add(shares_in_bins(stock.size_breaks, data.bin_edges))
    surveys = {row.year: row for row in reversed(rows)}  # a year's first row says which survey saw all its crab

    def view(row: OgiveRow, maturity: int) -> View:
        survey, year = surveys[row.year], row.year - stock.years.start
        curve = int(sampler.curve_numbers(gear.selectivity[survey.fleet - 1, _MALES, year]))
        crab = year, survey.season - 1, _MALES, maturity
        return View(*crab, curve, bins[row.bin - 1], shell=NEW_SHELL + 1, scale=catchability[survey.series - 1, year])

    mature, immature = stack(sampler.totals([view(row, state)] for row in rows) for state in (MATURE, IMMATURE))
    p = mature / (mature + immature + _TINY)
    n, o = np.array([(row.sample_size, row.share_mature) for row in rows]).T
    # The binomial log likelihood of a perfect fit is subtracted, so that such a fit adds nothing.
    best = sum(share * np.log(np.where(share > 0, share, 1.0)) for share in (o, 1.0 - o))
    likelihood = if_below(0.0, p * (1.0 - p), n * (best - o * log(p) - (1.0 - o) * log(1.0 - p)), 0.0)
    return Ogives(nothing.replace(in_model, p), nothing.replace(in_model, likelihood))
