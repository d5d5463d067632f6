"""The weight of crab that fishing killed in the fitted years."""

import numpy as np

from gmacspy.arrays import Flags, Floats
from gmacspy.config import SeasonKind
from gmacspy.model.kernels.mortality import SMALLEST_PRESSURE
from gmacspy.model.state import State
from gmacspy.model.stock import Stock


def _seasons_that_use_captures(stock: Stock) -> Flags:
    """By season: whether catch follows the Z of captures, and not that of deaths. Older releases have them swapped."""
    is_pulse = np.array(stock.data.season_kinds) == SeasonKind.INSTANT
    return np.asarray(~is_pulse if stock.arithmetic.past_catch_swaps_rates else is_pulse)


def removals(state: State) -> Floats:
    """Weights by year, in rows: retained catch, all dead catch, and then each fleet's dead catch."""
    stock = state.stock
    fished = np.flatnonzero(stock.fishes.any(axis=(0, 2)))  # the seasons in which anyone fishes
    uses_captures = _seasons_that_use_captures(stock)[fished, None]
    z = np.where(uses_captures, state.total_capture[..., fished, :], state.total_mortality[..., fished, :])
    exposure = np.divide(-np.expm1(-z), z, out=np.ones_like(z), where=z != 0.0)  # sex, maturity, year, season, size
    numbers = state.numbers[:, fished].sum(axis=4).transpose(2, 3, 0, 1, 4)  # likewise
    exposed = (numbers * exposure * stock.weights[:, :, :-1, None]).sum(axis=1)  # sex, year, season, size
    f = state.f[..., fished].transpose(1, 2, 0, 3)  # sex, year, fleet, season
    met = (f @ exposed).transpose(2, 0, 1, 3)  # fleet, sex, year, size
    kept = (state.selectivity + SMALLEST_PRESSURE) * state.retention * stock.retention_counts[:, :, None, None]
    by_fleet = (met * state.vulnerability).sum(axis=(1, 3))
    return np.vstack([(met * kept[:, :, :-1]).sum(axis=(0, 1, 3)), by_fleet.sum(axis=0), by_fleet])
