"""The years of one projection: each gets its recruits, its OFL and its catch limit, and is then fished."""

from typing import NamedTuple

import numpy as np

from gmacspy.arrays import Floats, Records
from gmacspy.management.state_rule import StateRule, total_allowable_catch
from gmacspy.management.stock_recruit import Curve, recruits_from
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
from gmacspy.model.kernels.jit import entry, kernel

NO_CURVE = Curve(0, 0.0, 0.0, 0.0)
ADVICE = np.dtype(
    [
        ("recruits", float),
        ("ofl", float),
        ("abc", float),
        ("retained_abc", float),
        ("state_tac", float),
        ("state_binds", float),  # 1 if the limit is the State's, on retained catch; 0 if it is the ABC, on dead catch
        ("limit", float),
        ("cut", float),  # the share of the strategy's directed F that was fished
    ]
)

_HALVINGS = 20
_OVERSHOOT = 1e-5  # a catch may pass its limit by this weight


class Policy(NamedTuple):
    """What is the same in every projection from one fit."""

    rule: Rule
    expected_recruits: Floats
    """By sex: the recruits that are assumed in working out an OFL."""
    abc_buffer: float
    limits_catch: bool
    state_rule: StateRule
    curve: Curve
    lag: int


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
def _set_limit(now: Conditions, policy: Policy, numbers: Floats, work: Work, advice: Records) -> None:
    """Work out the year's OFL, its ABC and the State's TAC, and note which of them limits the catch."""
    fish_at_limit(now, policy.rule, numbers, policy.expected_recruits, work)
    advice.ofl = both_sexes(work.tally, DEAD)
    advice.abc = policy.abc_buffer * advice.ofl
    advice.retained_abc = policy.abc_buffer * both_sexes(work.tally, RETAINED)
    advice.state_tac = total_allowable_catch(policy.state_rule, numbers)
    advice.state_binds = 1.0 if advice.state_tac <= advice.retained_abc else 0.0
    advice.limit = advice.state_tac if advice.state_binds else advice.abc


@entry
def project_years(
    now: Conditions,
    policy: Policy,
    f: Floats,
    future: Floats,
    first: int,
    stop: int,
    numbers: Floats,
    work: Work,
    out: Trajectory,
) -> None:
    """Advance `numbers` through the projected years from `first` to before `stop`, at the strategy's `f` by fleet.

    `future` is by projected year and sex. It holds recruits or, on a stock-recruit curve, multiples of the curve's
    value, which are then replaced by recruits. A catch above its limit is brought down by bisection on directed F.
    """
    n_fitted = len(out.ssb) - len(future)
    for year in range(first, stop):
        recruits, advice = future[year], out.advice[year]
        spawners = out.ssb[max(n_fitted + year - policy.lag, 0)]
        advice.recruits = 0.0
        for sex in range(len(recruits)):
            recruits[sex] *= recruits_from(policy.curve, spawners) if policy.curve.kind else 1.0
            advice.recruits += recruits[sex]
        _set_limit(now, policy, numbers, work, advice)
        advice.cut = 1.0
        _fish(now, policy, f, advice.cut, numbers, recruits, work)
        _record(work, out.planned[year])
        limited = RETAINED if advice.state_binds else DEAD
        if policy.limits_catch and both_sexes(work.tally, limited) - _OVERSHOOT >= advice.limit:
            low, high = 0.0, 1.0
            for _ in range(_HALVINGS):
                advice.cut = 0.5 * (low + high)
                _fish(now, policy, f, advice.cut, numbers, recruits, work)
                low, high = (low, advice.cut) if both_sexes(work.tally, limited) > advice.limit else (advice.cut, high)
        _record(work, out.taken[year])
        out.ssb[n_fitted + year] = out.taken[year, BIOMASS]
        copy(work.numbers, numbers)
