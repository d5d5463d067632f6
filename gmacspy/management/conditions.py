"""A fit's mortality, gear and growth, averaged over the projection file's years."""

from typing import Any

import numpy as np

from gmacspy.arrays import Flags, Floats
from gmacspy.config import Periods, SeasonKind
from gmacspy.management.periods import span
from gmacspy.management.year import Conditions
from gmacspy.model.kernels.mortality import SMALLEST_PRESSURE
from gmacspy.model.schedule import life_history
from gmacspy.model.state import State
from gmacspy.model.stock import Stock


def average_conditions(
    state: State, periods: Periods, seasons: Flags, handling_mortality: Floats, weights_year: int | None = None
) -> Conditions:
    """The conditions of a future year, from a fit's rates averaged over `periods`.

    `seasons` says who fishes, by season and fleet, and `handling_mortality` is by year and fleet. Weights are those of
    the year chosen for growth, unless `weights_year` gives another calendar year.
    """
    stock, data = state.stock, state.stock.data
    year = periods.growth_year - stock.years.start
    weights = stock.weights[:, :, (weights_year or periods.growth_year) - stock.years.start]
    growth = [matrices[period] for matrices, period in zip(state.growth, state.growth_periods[:, year], strict=True)]
    selectivity, retention, vulnerability = _gear(state, span(stock, periods.selectivity), handling_mortality)
    arrays: dict[str, Any] = {
        "natural_mortality": _mean(state.natural_mortality[:, :, span(stock, periods.mortality)], axis=2),
        "m_shares": _mean(stock.m_shares[span(stock, periods.m_shares)], axis=0),
        "relative_f": relative_f(state, seasons),
        "selectivity": selectivity,
        "retention": retention,
        "vulnerability": vulnerability,
        "molting": state.molting[:, year],
        "maturing": state.maturing[:, year],
        "recruit_sizes": state.recruit_sizes,
        "growth": growth,
        "weights": weights,
        "spawning": weights * stock.spawning,
        "prices": np.zeros(stock.n_classes),
    }
    # Every array gets the same layout in memory, so that one compilation serves all.
    arrays = {name: np.array(array, float, order="C") for name, array in arrays.items()}
    return Conditions(
        life=life_history(stock),
        season_kinds=np.array(data.season_kinds, np.int64),
        growth_season=data.growth_season - 1,
        recruitment_season=data.recruitment_season - 1,
        ssb_season=data.ssb_season - 1,
        n_spawning_sexes=stock.n_sexes if stock.spawning[1:].any() else 1,
        swaps_rates=stock.arithmetic.future_catch_swaps_rates,
        **arrays,
    )


def relative_f(state: State, seasons: Flags) -> Floats:
    """F per unit of male F, by sex, season and fleet. Females have their offset, without its yearly deviations."""
    by_sex = np.exp(np.outer(np.arange(state.stock.n_sexes), state.log_female_offsets))
    return np.ascontiguousarray(by_sex[:, None] * seasons)


def male_share(state: State, years: slice) -> float:
    """The mean share of males among recruits."""
    return float(np.mean(1.0 / (1.0 + np.exp(-state.logit_male_share[years])))) if state.stock.n_sexes == 2 else 1.0


def split_by_sex(stock: Stock, male_share: float) -> Floats:
    """The share of each sex, from that of the males."""
    return np.array([male_share, 1.0 - male_share][: stock.n_sexes])


def _gear(state: State, years: slice, handling_mortality: Floats) -> tuple[Floats, Floats, Floats]:
    """The selectivity, retention and vulnerability of `Conditions`."""
    stock = state.stock
    yearly = (
        state.selectivity[:, :, years] + SMALLEST_PRESSURE,
        state.retention[:, :, years] * stock.retention_counts[:, :, None, None],
        handling_mortality[years].T[:, None, :, None],
    )
    selectivity, retention, handling = (_mean(curve, axis=2).swapaxes(0, 1) for curve in yearly)
    mean_product = _mean(_vulnerability(*yearly), axis=2).swapaxes(0, 1)
    product_of_means = _vulnerability(selectivity, retention, handling)
    by_season = [product_of_means if kind == SeasonKind.TCSAM02 else mean_product for kind in stock.data.season_kinds]
    return selectivity, retention, np.array(by_season).swapaxes(0, 1)


def _vulnerability(selectivity: Floats, retention: Floats, handling_mortality: Floats) -> Floats:
    return selectivity * (retention + (1.0 - retention) * handling_mortality)


def _mean(array: Floats, axis: int) -> Floats:
    return np.asarray(array.sum(axis) / array.shape[axis])  # several times quicker than mean() on small arrays
