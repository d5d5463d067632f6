"""A year under given conditions and F, built on the fitted years' season step, and the OFL that follows from it."""

from typing import NamedTuple, cast

import numpy as np

from gmacspy.arrays import Floats, Ints
from gmacspy.compiling.jit import entry, kernel
from gmacspy.compiling.lanes import across
from gmacspy.config.codes import SeasonKind
from gmacspy.management import control_rule
from gmacspy.model.kernels.mortality import SMALLEST_PRESSURE, survival_and_exposure
from gmacspy.model.kernels.population import LifeHistory, molt, recruit, survive
from gmacspy.model.kernels.quantities import clear

# These are numpy's scalars because numba compiles a function anew for each Python literal that is passed to it.
ONE_YEAR, _CONTINUOUS = cast(list[int], np.array([1, SeasonKind.CONTINUOUS], np.int64))
WITH_CATCH, _WITHOUT_CATCH = cast(list[bool], np.array([True, False]))
BIOMASS, REVENUE, RETAINED, DEAD, FIRST_FLEET = cast(list[int], np.arange(5, dtype=np.int64))
"""The columns of a year's tally: spawning biomass, the value of retained catch and its weight, dead catch, and then
the dead catch of each fleet."""

CLOSED = 1e-10
"""The multiple of F that stands for no fishing."""

_RULE_STEPS, _HALVINGS = 10, 50
_SMALLEST_OPEN_SHARE = 1e-5
_slope = kernel(control_rule.slope)


class Conditions(NamedTuple):
    """All that a year depends on but F, recruits and the crab at its start. Seasons count from 0."""

    life: LifeHistory
    season_kinds: Ints
    growth_season: int
    recruitment_season: int
    ssb_season: int
    n_spawning_sexes: int
    """It is 1 where females add nothing to spawning biomass, so that they need not be followed."""
    natural_mortality: Floats
    """By sex, maturity and size."""
    m_shares: Floats
    """By season."""
    relative_f: Floats
    """By sex, season and fleet: F per unit of the fleet's male F; zero where it does not fish."""
    selectivity: Floats
    """By sex, fleet and size, as is `retention`."""
    retention: Floats
    vulnerability: Floats
    """By sex, season, fleet and size."""
    molting: Floats
    """By sex and size, as are `maturing` and `recruit_sizes`."""
    maturing: Floats
    recruit_sizes: Floats
    growth: Floats
    """By sex, size before and size after."""
    weights: Floats
    """By sex, maturity and size, as is `spawning`: what one crab adds to spawning biomass."""
    spawning: Floats
    prices: Floats
    """By size."""
    swaps_rates: bool
    """Whether catch takes the total mortality that the fitted years use in the other kind of season, as in GMACS."""


class Work(NamedTuple):
    """The memory that one thread works in."""

    numbers: Floats
    """By sex, maturity, shell and size: at the end of the last year that was run."""
    tally: Floats
    """That year's tally, by sex and column."""
    f: Floats
    """By fleet."""
    survival: Floats
    """By season, maturity and size, as is `exposure`."""
    exposure: Floats
    molted: Floats
    scratch: Floats
    spawners: Floats
    """Like `numbers`, but at mating in the last year that was run with its catch."""

    @classmethod
    def of(cls, conditions: Conditions, n_shells: int) -> "Work":
        n_sexes, n_seasons, n_fleets = conditions.relative_f.shape
        _, n_maturities, n_sizes = conditions.natural_mortality.shape
        groups, rates = (n_maturities, n_shells, n_sizes), (n_seasons, n_maturities, n_sizes)
        shapes = (n_sexes, *groups), (n_sexes, FIRST_FLEET + n_fleets), n_fleets, rates, rates, groups, (3, n_sizes)
        return cls(*map(np.zeros, (*shapes, shapes[0])))


class Rule(NamedTuple):
    """The control rule of one fit."""

    bmsy: float
    alpha: float
    beta: float
    fmsy: Floats
    """By fleet, as is `directed`: 1 where the rule scales F, and 0 where it is held."""
    directed: Floats
    recruits: Floats
    """By sex: the recruits that are assumed at any F below FMSY."""
    is_solved: bool
    """Whether FOFL is found by bisection, and not by the original's ten steps."""
    starts_at_fmsy: bool = False
    """Whether those steps start from the status at FMSY, and the fishery closes if fishing leaves it below beta."""


@kernel
def copy(source: Floats, target: Floats) -> None:
    flat_source, flat_target = source.flat, target.flat
    for i in range(source.size):
        flat_target[i] = flat_source[i]


@kernel
def scale_directed(f: Floats, directed: Floats, multiple: float, out: Floats) -> None:
    for fleet in range(len(f)):
        out[fleet] = f[fleet] * multiple if directed[fleet] else f[fleet]


@kernel
def both_sexes(tally: Floats, column: int) -> float:
    return tally[0, column] + (tally[1, column] if len(tally) > 1 else 0.0)


@kernel
def _fill_rates(kind: int, total: Floats, pressure: Floats, survival: Floats, exposure: Floats) -> None:
    for sizes in across(total):
        survival[sizes], exposure[sizes] = survival_and_exposure(kind, total[sizes], pressure[sizes])


@kernel
def _set_rates(now: Conditions, sex: int, with_catch: bool, work: Work) -> None:
    """Fill in one sex's survival and exposure for every season, at the F in `work.f`."""
    dying, met, unused = work.scratch[0], work.scratch[1], work.scratch[2]
    n_seasons, n_maturities, n_sizes = work.survival.shape
    for season in range(n_seasons):
        kind = now.season_kinds[season]
        for maturity in range(n_maturities):
            for size in range(n_sizes):
                dying[size] = now.m_shares[season] * now.natural_mortality[sex, maturity, size]
                met[size] = dying[size] + SMALLEST_PRESSURE
            is_fished = False
            for fleet in range(len(work.f)):
                f = work.f[fleet] * now.relative_f[sex, season, fleet]
                if f > 0.0:
                    is_fished = True
                    for size in range(n_sizes):
                        dying[size] += f * now.vulnerability[sex, season, fleet, size]
                        met[size] += f * now.selectivity[sex, fleet, size]
            exposure = work.exposure[season, maturity]
            pressure = met if kind == SeasonKind.INSTANT else dying
            _fill_rates(kind, dying, pressure, work.survival[season, maturity], exposure)
            if now.swaps_rates and with_catch and is_fished and kind != SeasonKind.TCSAM02:
                swapped = dying if kind == SeasonKind.INSTANT else met
                _fill_rates(_CONTINUOUS, swapped, swapped, unused, exposure)


@kernel
def _tally_season(now: Conditions, sex: int, season: int, with_catch: bool, work: Work) -> None:
    """Add what one season contributes to a sex's tally: its catches, and spawning biomass if it is counted then."""
    numbers, tally = work.numbers[sex], work.tally[sex]
    n_maturities, n_shells, n_sizes = numbers.shape
    for maturity in range(n_maturities):
        exposed = work.scratch[0]
        for size in range(n_sizes):
            crab = numbers[maturity, 0, size] + (numbers[maturity, 1, size] if n_shells > 1 else 0.0)
            exposed[size] = crab * now.weights[sex, maturity, size] * work.exposure[season, maturity, size]
            if season == now.ssb_season:
                tally[BIOMASS] += crab * now.spawning[sex, maturity, size]
        for fleet in range(len(work.f) if with_catch else 0):
            f = work.f[fleet] * now.relative_f[sex, season, fleet]
            if f > 0.0:
                retained = revenue = dead = 0.0
                for size in range(n_sizes):
                    kept = exposed[size] * now.selectivity[sex, fleet, size] * now.retention[sex, fleet, size]
                    retained += kept
                    revenue += kept * now.prices[size]
                    dead += exposed[size] * now.vulnerability[sex, season, fleet, size]
                tally[RETAINED] += f * retained
                tally[REVENUE] += f * revenue
                tally[DEAD] += f * dead
                tally[FIRST_FLEET + fleet] += f * dead


@entry
def run_years(now: Conditions, start: Floats, recruits: Floats, n_years: int, with_catch: bool, work: Work) -> None:
    """Take the numbers in `start` through that many years at `work.f`, and tally the last.

    Without `with_catch` only spawning biomass is tallied, and only the sexes that count towards it are followed.
    """
    clear(work.tally)
    for sex in range(len(start) if with_catch else now.n_spawning_sexes):
        _set_rates(now, sex, with_catch, work)
        numbers = work.numbers[sex]
        copy(start[sex], numbers)
        for year in range(n_years):
            for season in range(len(now.season_kinds)):
                if year == n_years - 1 and (with_catch or season == now.ssb_season):
                    _tally_season(now, sex, season, with_catch, work)
                    if with_catch and season == now.ssb_season:
                        copy(numbers, work.spawners[sex])
                if season == now.growth_season:
                    survive(numbers, work.survival[season], work.molted)
                    growth, molters = now.growth[sex], work.scratch[0]
                    molt(now.life, work.molted, now.molting[sex], now.maturing[sex], growth, molters, numbers)
                else:
                    survive(numbers, work.survival[season], numbers)
                if season == now.recruitment_season:
                    recruit(now.life, recruits[sex], now.recruit_sizes[sex], numbers)


@kernel
def _status(
    now: Conditions, rule: Rule, share: float, start: Floats, recruits: Floats, catch: bool, work: Work
) -> float:
    """Run a year at that share of FMSY, and give the biomass that it leaves as a share of BMSY."""
    scale_directed(rule.fmsy, rule.directed, share, work.f)
    run_years(now, start, recruits, ONE_YEAR, catch, work)
    return both_sexes(work.tally, BIOMASS) / rule.bmsy


@kernel
def _share_after_ten_steps(now: Conditions, rule: Rule, first_status: float, start: Floats, work: Work) -> float:
    """FOFL / FMSY by the original's fixed-point iteration: F is set from the status, and the status from F."""
    share, status = CLOSED, first_status
    for _ in range(_RULE_STEPS):
        share = max(_slope(status, rule.alpha), 0.1 * share, _SMALLEST_OPEN_SHARE)
        status = _status(now, rule, share, start, rule.recruits, _WITHOUT_CATCH, work)
    return CLOSED if rule.starts_at_fmsy and status < rule.beta else share


@kernel
def _share_by_bisection(now: Conditions, rule: Rule, start: Floats, work: Work) -> float:
    """The FOFL / FMSY that the rule gives at the status which that very F leaves."""
    low, high = CLOSED, 1.0
    for _ in range(_HALVINGS):
        share = 0.5 * (low + high)
        status = _status(now, rule, share, start, rule.recruits, _WITHOUT_CATCH, work)
        low, high = (share, high) if _slope(status, rule.alpha) > share else (low, share)
    return 0.5 * (low + high)


@entry
def fish_at_limit(now: Conditions, rule: Rule, start: Floats, recruits: Floats, work: Work) -> float:
    """Run a year at FOFL, which is left in `work.f`, and return FOFL / FMSY.

    As in the original, `recruits` apply only at FMSY, and the rule's own recruits at any lower F.
    """
    status = _status(now, rule, 1.0, start, recruits, WITH_CATCH, work)
    if status > 1.0:
        return 1.0
    share = CLOSED
    if not rule.starts_at_fmsy:
        status = _status(now, rule, share, start, rule.recruits, _WITHOUT_CATCH, work)
    if status >= rule.beta and rule.is_solved:
        share = _share_by_bisection(now, rule, start, work)
    elif status >= rule.beta:
        share = _share_after_ten_steps(now, rule, status, start, work)
    _status(now, rule, share, start, rule.recruits, WITH_CATCH, work)
    return share
