"""Reference points and the OFL as early Gmacs worked them out. They are kept so that its assessments can be rerun."""

from typing import NamedTuple

import numpy as np

from gmacspy.arrays import Flags, Floats
from gmacspy.config import Projection
from gmacspy.management.control_rule import share_of_fmsy, solve_share_of_fmsy
from gmacspy.management.equilibrium import ratio
from gmacspy.model.kernels.population import MATURE
from gmacspy.model.state import State
from gmacspy.model.stock import Stock

_HIGHEST_F, _HALVINGS = 2.0, 50


class EarlyLimit(NamedTuple):
    unfished_biomass: float
    """Zero where the rule has no use for it."""
    bmsy: float
    biomass: float
    fmsy: Floats
    """By fleet, as are the next two."""
    fofl: Floats
    ofl_by_fleet: Floats
    ofl_retained: float


def _retained(stock: Stock, state: State, year: int) -> Floats:
    """The crab that are kept per unit of F, by fleet, sex and size."""
    return np.asarray(state.selectivity[:, :, year] * state.retention[:, :, year] * stock.retention_counts[:, :, None])


def _killed(stock: Stock, state: State, year: int) -> Floats:
    """The crab that are killed per unit of F, likewise. A fleet that did not fish has no handling mortality."""
    retained = _retained(stock, state, year)
    return np.asarray(
        retained + (state.selectivity[:, :, year] - retained) * stock.handling_mortality[year, :, None, None]
    )


def _exposure(z: Floats) -> Floats:
    return np.asarray(-np.expm1(-z) / z)


def yearly_spr(stock: Stock, state: State, projection: Projection, recruits: Floats) -> EarlyLimit:
    """2016: the SPR target sets FMSY, in a year without seasons in which only the directed fleet fishes.

    Rates are those of the year before the last. With one shell condition every crab is taken to molt.
    """
    year, directed = stock.n_years - 2, ~np.array(projection.fixed_f)
    m, killed = state.natural_mortality[:, MATURE, year], _killed(stock, state, year)[directed].sum(axis=0)
    weights = stock.weights[:, MATURE, 0] * np.array(stock.control.share_mature)
    molting = state.molting[:, -1, :, None] if stock.n_shells > 1 else np.ones((stock.n_sexes, 1, 1))
    stays = np.eye(stock.n_classes)
    transition = molting * np.array([matrices[0] for matrices in state.growth]) + (1.0 - molting) * stays

    def equilibrium(f: float) -> float:
        yearly = (transition * np.exp(-m - f * killed)[:, None, :]).transpose(0, 2, 1)
        numbers = np.linalg.solve(stays - yearly, (recruits[:, None] * state.recruit_sizes)[:, :, None])[:, :, 0]
        return float(np.sum(numbers * stock.weights[:, MATURE, 0] * stock.spawning[:, MATURE]))

    unfished, low, high = equilibrium(0.0), 0.0, _HIGHEST_F
    for _ in range(_HALVINGS):
        fmsy = (low + high) / 2
        low, high = (fmsy, high) if equilibrium(fmsy) > projection.spr_target * unfished else (low, fmsy)
    bmsy, biomass = equilibrium(fmsy), float(state.ssb[-1])
    fofl = fmsy * share_of_fmsy(ratio(biomass, bmsy), projection.alpha, projection.beta)
    crab = state.numbers[year, stock.data.ssb_season - 1, :, MATURE].sum(axis=1)
    exposed = fofl * crab * weights * _exposure(m + fofl * killed)
    dead, retained = (
        directed * np.sum(rate(stock, state, year) * exposed, axis=(1, 2)) for rate in (_killed, _retained)
    )
    return EarlyLimit(unfished, bmsy, biomass, fmsy * directed, fofl * directed, dead, float(retained.sum()))


class _YearAgain:
    """The projection of 2017, which runs the last year once more from the numbers at the start of its last season."""

    def __init__(self, stock: Stock, state: State, directed: Flags, recruits: Floats, mean_f: Floats):
        self._stock, self._state, self._directed = stock, state, directed
        self._recruits = recruits[0] / stock.n_sexes * state.recruit_sizes
        self.mean_f = mean_f

    def fleet_f(self, f: float) -> Floats:
        return np.where(self._directed, f, self.mean_f)

    def seasonal_f(self, f: float, year: int) -> Floats:
        """F by season, fleet and sex. Fleets fish in the seasons in which they did that year."""
        stock = self._stock
        offsets = stock.fishes_females[year] * self._state.log_female_offsets
        by_sex = np.exp(offsets[:, :, None] * np.arange(stock.n_sexes))
        return np.asarray((stock.fishes[year] * self.fleet_f(f))[:, :, None] * by_sex)

    def numbers(self, f: float) -> list[Floats]:
        """The numbers at the start of each season, by sex, shell and size."""
        stock, state, last = self._stock, self._state, self._stock.n_years - 1
        fishing = np.einsum("tfs,fsl->tsl", self.seasonal_f(f, last), _killed(stock, state, last))
        seasons = [state.numbers[last, -1, :, MATURE]]
        for season in range(1, stock.n_seasons):
            z = stock.m_shares[last, season - 1] * state.natural_mortality[:, MATURE, last] + fishing[season - 1]
            crab = seasons[-1] * np.exp(-z)[:, None]
            if season == stock.data.growth_season:
                pooled, crab = crab.sum(axis=1), np.zeros_like(crab)
                molters = pooled * state.molting[:, last]
                crab[:, 0] = [row @ matrices[0] for row, matrices in zip(molters, state.growth, strict=True)]
                crab[:, -1] += pooled - molters
            if season == stock.data.recruitment_season:
                crab[:, 0] += self._recruits
            seasons.append(crab)
        return seasons

    def biomass(self, f: float) -> float:
        stock = self._stock
        crab = self.numbers(f)[stock.data.ssb_season - 1].sum(axis=1)
        return float(np.sum(crab * stock.weights[:, MATURE, -2] * stock.spawning[:, MATURE]))


def last_season_tier_4(
    stock: Stock, state: State, projection: Projection, recruits: Floats, bmsy: float, m: float, mean_f: Floats
) -> EarlyLimit:
    """2017: FMSY is M. Each fleet's catch is taken alone, against a whole year's M.

    The numbers are picked by sex from a list by sex and shell, so with two shell conditions only new-shell males count
    as males, and old-shell males stand in for females.
    """
    again, fmsy = _YearAgain(stock, state, ~np.array(projection.fixed_f), recruits, mean_f), projection.gamma * m
    rule = projection.alpha, projection.beta
    share = solve_share_of_fmsy(lambda share: ratio(again.biomass(share * fmsy), bmsy), *rule)
    last, fofl = stock.n_years - 1, share * fmsy
    crab = np.array(again.numbers(fofl)).reshape(stock.n_seasons, 1, -1, stock.n_classes)[:, :, : stock.n_sexes]
    f, killed = again.seasonal_f(fofl, last - 1)[..., None], _killed(stock, state, last)
    z = state.natural_mortality[:, MATURE, last - 1] + f * killed
    exposed = np.sum(f * crab * stock.weights[:, MATURE, last] * _exposure(z), axis=0)
    dead, retained = (np.sum(rate * exposed, axis=(1, 2)) for rate in (killed, _retained(stock, state, last)))
    fishes = stock.fishes.any(axis=(0, 1))
    return EarlyLimit(
        0.0,
        bmsy,
        again.biomass(fofl),
        again.fleet_f(fmsy) * fishes,
        again.fleet_f(fofl) * fishes,
        dead,
        float(retained.sum()),
    )
