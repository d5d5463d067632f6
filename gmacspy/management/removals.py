"""The weight of crab that fishing killed in the fitted years."""

import numpy as np

from gmacspy.arrays import Floats
from gmacspy.config import SeasonKind
from gmacspy.model.kernels.mortality import SMALLEST_PRESSURE
from gmacspy.model.state import State


def removals(state: State) -> Floats:
    """Rows by year of retained catch, of all dead catch, and of each fleet's dead catch."""
    stock = state.stock
    fished = np.flatnonzero(stock.fishes.any(axis=(0, 2)))
    uses_capture = np.array(stock.data.season_kinds)[fished] == SeasonKind.INSTANT
    if stock.arithmetic.past_catch_swaps_rates:
        uses_capture = ~uses_capture
    z = np.where(uses_capture[:, None], state.total_capture[..., fished, :], state.total_mortality[..., fished, :])
    exposure = np.divide(-np.expm1(-z), z, out=np.ones_like(z), where=z != 0.0)
    numbers = state.numbers[:, fished].sum(axis=4).transpose(2, 3, 0, 1, 4)
    exposed = (numbers * exposure * stock.weights[:, :, :-1, None]).sum(axis=1)  # sex, year, season, size
    met = (state.f[..., fished].transpose(1, 2, 0, 3) @ exposed).transpose(2, 0, 1, 3)  # fleet, sex, year, size
    kept = (state.selectivity + SMALLEST_PRESSURE) * state.retention * stock.retention_counts[:, :, None, None]
    by_fleet = (met * state.vulnerability).sum(axis=(1, 3))
    return np.vstack([(met * kept[:, :, :-1]).sum(axis=(0, 1, 3)), by_fleet.sum(axis=0), by_fleet])
