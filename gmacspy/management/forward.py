"""The years of one projection: each gets its recruits, its OFL and its catch limit, and is then fished."""

from typing import NamedTuple

import numpy as np

from gmacspy.arrays import Floats, Records
from gmacspy.compiling.jit import entry, kernel
from gmacspy.management.state_rule import StateRule, total_allowable_catch
from gmacspy.management.stock_recruit import Curve, recruits_from
from gmacspy.management.targets import Aim
from gmacspy.management.year import (
    BIOMASS,
    DEAD,
    ONE_YEAR,
    RETAINED,
    WITH_CATCH,
    Conditions,
    Rule,
    Work,
    both_sexes,
    copy,
    fish_at_limit,
    run_years,
    scale_directed,
)

NO_CURVE = Curve(0, 0.0, 0.0, 0.0)
ADVICE = np.dtype(
    [
        ("recruits", float),
        ("ofl", float),
        ("abc", float),
        ("retained_abc", float),
        ("state_tac", float),
        ("state_binds", float),  # 1 if the limit is on retained catch, as the State's is; 0 if it is on dead catch
        ("limit", float),  # under a strategy that names a catch, this is that catch
        ("cut", float),  # the share of the strategy's directed F that was fished
    ]
)

_HALVINGS = 20
_HALVINGS_TO_TARGET = 44
_OVERSHOOT = 1e-5  # a catch may pass its limit by this weight


class Policy(NamedTuple):
    """What is the same in every projection from one fit."""

    rule: Rule
    expected_recruits: Floats
    """By sex: the recruits that are assumed in working out an OFL."""
    abc_buffer: float
    limits_catch: bool
    curve: Curve
    lag: int


class Strategy(NamedTuple):
    """How each year's catch is set."""

    aim: int
    f: Floats
    """Male F by fleet, before any limit. Where the aim is a catch, the directed fleets have the highest F allowed."""
    amounts: Floats
    """By projected year: that catch, or its share of the ABC."""
    state_rule: StateRule


class Trajectory(NamedTuple):
    """One projection. Each array but the first is by projected year."""

    ssb: Floats
    """Spawning biomass by year, from the model's first."""
    advice: Records
    planned: Floats
    """The tally at the strategy's F; `taken` is that at the F that was fished."""
    taken: Floats


@kernel
def _fish(now: Conditions, policy: Policy, f: Floats, cut: float, start: Floats, recruits: Floats, work: Work) -> None:
    """Run one year with the directed fleets' F multiplied by `cut`."""
    scale_directed(f, policy.rule.directed, cut, work.f)
    run_years(now, start, recruits, ONE_YEAR, WITH_CATCH, work)


@kernel
def _record(work: Work, tally: Floats) -> None:
    """Copy the year's tally, summed over the sexes."""
    for column in range(len(tally)):
        tally[column] = both_sexes(work.tally, column)


@kernel
def _set_limit(now: Conditions, policy: Policy, rule: StateRule, numbers: Floats, work: Work, advice: Records) -> None:
    """Work out the State's TAC and the year's OFL and ABC, and note which of them limits the catch."""
    advice.state_tac = total_allowable_catch(rule, numbers, work.spawners)  # before any trial replaces the spawners
    fish_at_limit(now, policy.rule, numbers, policy.expected_recruits, work)
    advice.ofl = both_sexes(work.tally, DEAD)
    advice.abc = policy.abc_buffer * advice.ofl
    advice.retained_abc = policy.abc_buffer * both_sexes(work.tally, RETAINED)
    advice.state_binds = 1.0 if advice.state_tac <= advice.retained_abc else 0.0
    advice.limit = advice.state_tac if advice.state_binds else advice.abc


@kernel
def _set_target(strategy: Strategy, year: int, advice: Records) -> None:
    """Put the strategy's own catch in the place of the limit."""
    aim = strategy.aim
    advice.state_binds = 1.0 if aim == Aim.RETAINED_CATCH or aim == Aim.STATE_TAC else 0.0
    advice.limit = advice.state_tac if aim == Aim.STATE_TAC else strategy.amounts[year]
    if aim == Aim.SHARE_OF_ABC:
        advice.limit *= advice.abc


@kernel
def _excess(work: Work, advice: Records) -> float:
    """How far the catch of the year that was last run is above its limit."""
    return both_sexes(work.tally, RETAINED if advice.state_binds else DEAD) - advice.limit


@kernel
def _cut_to_limit(
    now: Conditions,
    policy: Policy,
    f: Floats,
    halvings: int,
    start: Floats,
    recruits: Floats,
    work: Work,
    advice: Records,
) -> None:
    """Find by bisection the share of directed F at which the catch is at its limit, and run the year at that."""
    low, high = 0.0, 1.0
    for _ in range(halvings):
        advice.cut = 0.5 * (low + high)
        _fish(now, policy, f, advice.cut, start, recruits, work)
        low, high = (low, advice.cut) if _excess(work, advice) > 0.0 else (advice.cut, high)


@entry
def project_years(
    now: Conditions,
    policy: Policy,
    strategy: Strategy,
    future: Floats,
    first: int,
    stop: int,
    numbers: Floats,
    work: Work,
    out: Trajectory,
) -> None:
    """Advance `numbers` through the projected years from `first` to before `stop`.

    `future` is by projected year and sex. It holds recruits or, on a stock-recruit curve, multiples of the curve's
    value, which are then replaced by recruits. `work.spawners` must hold the crab at the last mating.
    """
    n_fitted, f, has_target = len(out.ssb) - len(future), strategy.f, strategy.aim != Aim.F_LEVEL
    halvings, overshoot = (_HALVINGS_TO_TARGET, 0.0) if has_target else (_HALVINGS, _OVERSHOOT)
    for year in range(first, stop):
        recruits, advice = future[year], out.advice[year]
        spawners = out.ssb[max(n_fitted + year - policy.lag, 0)]
        advice.recruits = 0.0
        for sex in range(len(recruits)):
            recruits[sex] *= recruits_from(policy.curve, spawners) if policy.curve.kind else 1.0
            advice.recruits += recruits[sex]
        _set_limit(now, policy, strategy.state_rule, numbers, work, advice)
        if has_target:
            _set_target(strategy, year, advice)
        advice.cut = 1.0
        _fish(now, policy, f, advice.cut, numbers, recruits, work)
        _record(work, out.planned[year])
        if (has_target or policy.limits_catch) and _excess(work, advice) >= overshoot:
            _cut_to_limit(now, policy, f, halvings, numbers, recruits, work, advice)
        if strategy.aim == Aim.STATE_TAC and both_sexes(work.tally, DEAD) > advice.abc:
            advice.state_binds, advice.limit = 0.0, advice.abc
            _cut_to_limit(now, policy, f, halvings, numbers, recruits, work, advice)
        _record(work, out.taken[year])
        out.ssb[n_fitted + year] = out.taken[year, BIOMASS]
        copy(work.numbers, numbers)
