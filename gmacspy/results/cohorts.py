"""One cohort followed from recruitment, under the rates of the model's first year."""

import numpy as np

from gmacspy.arrays import Floats
from gmacspy.config import Periods, Years
from gmacspy.management.conditions import average_conditions
from gmacspy.management.year import ONE_YEAR, WITH_CATCH, Conditions, Work, run_years
from gmacspy.model.kernels.population import NEW_SHELL
from gmacspy.model.labels import MATURITIES, SEXES, SHELLS
from gmacspy.model.state import State
from gmacspy.results.tables import Grid

YEARS = 20


def cohort_progression(state: State, sizes: Floats, is_fished: bool) -> Grid:
    """The numbers at the start of each season, by year, season, sex, maturity, shell and size.

    `sizes` is by sex and size, and gives the cohort's numbers in its first season. No other recruits join it.
    """
    stock, first = state.stock, state.stock.years[0]
    only = Years(first, first)
    periods = Periods(only, only, only, only, only, first, only)
    year = average_conditions(state, periods, stock.fishes[0], stock.handling_mortality)
    seasons = [_one_season(year, season) for season in range(stock.n_seasons)]
    work, no_recruits = Work.of(seasons[0], stock.n_shells), np.zeros(stock.n_sexes)
    work.f[:] = state.yearly_f[:, 0] * is_fished

    numbers = np.zeros((YEARS * stock.n_seasons + 1, *work.numbers.shape))
    numbers[0, :, -1, NEW_SHELL] = sizes
    for step, season in enumerate(seasons * YEARS):
        run_years(season, numbers[step], no_recruits, ONE_YEAR, WITH_CATCH, work)
        numbers[step + 1] = work.numbers
    axes = {
        "year": range(1, YEARS + 1),
        "season": range(1, stock.n_seasons + 1),
        "sex": SEXES[: stock.n_sexes],
        "maturity": MATURITIES[: stock.n_maturities],
        "shell": SHELLS[: stock.n_shells],
        "size": stock.mid_points.tolist(),
    }
    return Grid(axes, numbers[:-1].reshape(YEARS, stock.n_seasons, *work.numbers.shape))


def _one_season(year: Conditions, season: int) -> Conditions:
    """A year that has that season alone, so that running it takes one step."""
    return year._replace(
        season_kinds=year.season_kinds[[season]],
        growth_season=year.growth_season - season,
        m_shares=year.m_shares[[season]],
        relative_f=np.ascontiguousarray(year.relative_f[:, [season]]),
        vulnerability=np.ascontiguousarray(year.vulnerability[:, [season]]),
    )
