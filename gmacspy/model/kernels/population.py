"""The season step: crab survive, then molt, grow and mature, and then recruits join them.

Numbers are by maturity (mature first), shell (new first) and size, for one sex.
"""

from typing import NamedTuple

from gmacspy.arrays import Floats, Ints, Numbers, Records
from gmacspy.compiling.jit import kernel
from gmacspy.compiling.lanes import Group, Lanes, across, add_up
from gmacspy.model.kernels.quantities import Arrays, clear

MATURE, IMMATURE = 0, 1
NEW_SHELL, OLD_SHELL = 0, 1
NOTHING = -1


class LifeHistory(NamedTuple):
    terminal_molt: bool
    """Mature crab do not molt."""
    recruits_twice: bool
    """Recruits join the mature state as well as the immature one."""
    matures_before_growth: bool = False
    """The size before the molt decides whether it is terminal, and all old-shell immature crab molt."""
    skips_once: bool = False
    """An immature crab skips no more than one molt in a row, so all old-shell immature crab molt."""


class Step(NamedTuple):
    """What happens to one sex between two tallies of its numbers: either an episode of mortality, or the molt."""

    episode: int = NOTHING
    growth: int = NOTHING
    """The number of a growth matrix."""
    molting: int = NOTHING
    """This, `maturing` and `recruit_sizes` are rows of the table of curves."""
    maturing: int = NOTHING
    recruits: int = NOTHING
    """The slot of the number of recruits."""
    recruit_sizes: int = NOTHING


class _Molting(NamedTuple):
    """What a molt depends on. A second one holds the adjoints of these."""

    before: Floats
    """The numbers before the molt."""
    molting: Floats
    """By size, as is `maturing`."""
    maturing: Floats
    growth: Floats
    """By size before the molt and size after it."""


@kernel
def survive(before: Numbers, survival: Numbers, after: Numbers) -> None:
    """Multiply the numbers by `survival`, which is by maturity and size. `after` may be the same array as `before`."""
    for maturity in range(before.shape[0]):
        for shell in range(before.shape[1]):
            crab, share, survivors = before[maturity, shell], survival[maturity], after[maturity, shell]
            for sizes in across(crab):
                survivors[sizes] = crab[sizes] * share[sizes]


@kernel
def _survive_reverse(before: Floats, survival: Floats, d_before: Floats, d_survival: Floats, d_after: Floats) -> None:
    for maturity in range(before.shape[0]):
        share, d_share = survival[maturity], d_survival[maturity]
        for shell in range(before.shape[1]):
            crab, d_crab, d_survivors = before[maturity, shell], d_before[maturity, shell], d_after[maturity, shell]
            for sizes in across(crab):
                d_crab[sizes] += d_survivors[sizes] * share[sizes]
                d_share[sizes] += d_survivors[sizes] * crab[sizes]


@kernel
def _molt_by_premolt_size(
    before: Numbers, molting: Numbers, maturing: Numbers, growth: Numbers, after: Numbers
) -> None:
    """The molt of Tanner crab, in which the size before the molt decides whether a crab matures."""
    _, n_shells, n_sizes = before.shape
    for size in range(n_sizes):
        molters = before[IMMATURE, NEW_SHELL, size] * molting[size]
        after[IMMATURE, n_shells - 1, size] += before[IMMATURE, NEW_SHELL, size] - molters
        for shell in range(n_shells):
            after[MATURE, n_shells - 1, size] += before[MATURE, shell, size]
            if shell != NEW_SHELL:
                molters += before[IMMATURE, shell, size]
        matured = molters * maturing[size]
        for new_sizes in across(after):
            after[MATURE, NEW_SHELL][new_sizes] += matured * growth[size][new_sizes]
            after[IMMATURE, NEW_SHELL][new_sizes] += (molters - matured) * growth[size][new_sizes]


@kernel
def _molt_by_premolt_size_reverse(given: _Molting, d_given: _Molting, d_after: Floats) -> None:
    before, growth, d_before, d_growth = given.before, given.growth, d_given.before, d_given.growth
    _, n_shells, n_sizes = before.shape
    for size in range(n_sizes):
        molting, maturing, new_shell = given.molting[size], given.maturing[size], before[IMMATURE, NEW_SHELL, size]
        molters = new_shell * molting + (before[IMMATURE, n_shells - 1, size] if n_shells > 1 else 0.0)
        by_molters = by_maturing = 0.0
        for new_sizes in across(growth):
            d_immature = d_after[IMMATURE, NEW_SHELL][new_sizes]
            gain = d_after[MATURE, NEW_SHELL][new_sizes] - d_immature
            d_grown = d_immature + maturing * gain
            by_molters += d_grown * growth[size][new_sizes]
            by_maturing += gain * growth[size][new_sizes]
            d_growth[size][new_sizes] += d_grown * molters
        d_molters, d_stayed = add_up(by_molters), d_after[IMMATURE, n_shells - 1, size]
        d_given.maturing[size] += add_up(by_maturing) * molters
        d_given.molting[size] += (d_molters - d_stayed) * new_shell
        for shell in range(n_shells):
            share = molting if shell == NEW_SHELL else 1.0
            d_before[IMMATURE, shell, size] += share * d_molters + (1.0 - share) * d_stayed
            d_before[MATURE, shell, size] += d_after[MATURE, n_shells - 1, size]


@kernel
def _crab_before_molt(life: LifeHistory, before: Numbers, maturity: int, sizes: Group) -> tuple[Lanes, Lanes]:
    """The crab of one maturity state that may molt, and those that must: old-shell ones that have skipped once."""
    new_shell = before[maturity, NEW_SHELL][sizes]
    old_shell = before[maturity, OLD_SHELL][sizes] if before.shape[1] > 1 else 0.0
    certain = old_shell if _must_molt(life, maturity, OLD_SHELL) else 0.0
    return new_shell + old_shell - certain, certain


@kernel
def _must_molt(life: LifeHistory, maturity: int, shell: int) -> bool:
    return life.skips_once and maturity == IMMATURE and shell != NEW_SHELL


@kernel
def _grown(molters: Numbers, growth: Numbers, new_sizes: Group) -> Lanes:
    """How many of the molters, which are by size before the molt, arrive at the new sizes."""
    arrivals = 0.0
    for size in range(len(molters)):
        arrivals += molters[size] * growth[size][new_sizes]
    return arrivals


@kernel
def molt(
    life: LifeHistory,
    before: Numbers,
    molting: Numbers,
    maturing: Numbers,
    growth: Numbers,
    molters: Numbers,
    after: Numbers,
) -> None:
    """Crab that molt grow and become new-shell, and may mature at their new size. The rest become old-shell.

    `growth` is by size before and after; `molters` is scratch, by size. `after` must not be `before`.
    """
    n_maturities, n_shells, _ = before.shape
    clear(after)
    if life.matures_before_growth:
        _molt_by_premolt_size(before, molting, maturing, growth, after)
        return
    for maturity in range(n_maturities):
        can_molt = maturity == IMMATURE or not life.terminal_molt
        stayers = after[maturity, n_shells - 1]
        for sizes in across(stayers):
            free, certain = _crab_before_molt(life, before, maturity, sizes)
            chosen = free * molting[sizes] if can_molt else 0.0
            molters[sizes] = certain + chosen
            stayers[sizes] += free - chosen
        if can_molt:
            for sizes in across(stayers):
                grown = _grown(molters, growth, sizes)
                matured = grown * maturing[sizes] if maturity == IMMATURE else grown
                after[MATURE, NEW_SHELL][sizes] += matured
                after[maturity, NEW_SHELL][sizes] += grown - matured


@kernel
def _grown_reverse(molters: Floats, growth: Floats, d_grown: Floats, d_molters: Floats, d_growth: Floats) -> None:
    for size in range(len(molters)):
        leaving, to_sizes, d_to_sizes, d_leaving = molters[size], growth[size], d_growth[size], 0.0
        for new_sizes in across(d_grown):
            d_arrivals = d_grown[new_sizes]
            d_leaving += d_arrivals * to_sizes[new_sizes]
            d_to_sizes[new_sizes] += d_arrivals * leaving
        d_molters[size] = add_up(d_leaving)


@kernel
def _molt_reverse(life: LifeHistory, given: _Molting, d_given: _Molting, d_after: Floats, scratch: Floats) -> None:
    if life.matures_before_growth:
        _molt_by_premolt_size_reverse(given, d_given, d_after)
        return
    before, molting, maturing, growth = given
    molters, d_molters, d_grown = scratch[0], scratch[1], scratch[2]
    n_maturities, n_shells, _ = before.shape
    for maturity in range(n_maturities):
        d_stayers, d_before = d_after[maturity, n_shells - 1], d_given.before[maturity]
        if life.terminal_molt and maturity != IMMATURE:
            for shell in range(n_shells):
                for sizes in across(d_stayers):
                    d_before[shell][sizes] += d_stayers[sizes]
            continue
        for sizes in across(molters):
            free, certain = _crab_before_molt(life, before, maturity, sizes)
            molters[sizes] = certain + free * molting[sizes]
        for sizes in across(molters):
            d_arrivals = d_after[maturity, NEW_SHELL][sizes]
            if maturity == IMMATURE:
                gain = d_after[MATURE, NEW_SHELL][sizes] - d_arrivals
                d_given.maturing[sizes] += gain * _grown(molters, growth, sizes)
                d_arrivals += gain * maturing[sizes]
            d_grown[sizes] = d_arrivals
        _grown_reverse(molters, growth, d_grown, d_molters, d_given.growth)
        for sizes in across(molters):
            gain = d_molters[sizes] - d_stayers[sizes]
            d_given.molting[sizes] += gain * _crab_before_molt(life, before, maturity, sizes)[0]
            for shell in range(n_shells):
                share = 1.0 if _must_molt(life, maturity, shell) else molting[sizes]
                d_before[shell][sizes] += d_stayers[sizes] + gain * share


@kernel
def recruit(life: LifeHistory, recruits: complex, shares: Numbers, numbers: Numbers) -> None:
    """Add recruits as new-shell crab of the last maturity state. `shares` is by size."""
    n_maturities = len(numbers)
    for maturity in range(0 if life.recruits_twice else n_maturities - 1, n_maturities):
        crab = numbers[maturity, NEW_SHELL]
        for sizes in across(crab):
            crab[sizes] += recruits * shares[sizes]


@kernel
def _recruit_reverse(life: LifeHistory, recruits: float, shares: Floats, d_shares: Floats, d_numbers: Floats) -> float:
    n_maturities, d_recruits = len(d_numbers), 0.0
    for maturity in range(0 if life.recruits_twice else n_maturities - 1, n_maturities):
        d_crab = d_numbers[maturity, NEW_SHELL]
        for sizes in across(d_crab):
            d_recruits += d_crab[sizes] * shares[sizes]
            d_shares[sizes] += d_crab[sizes] * recruits
    return add_up(d_recruits)


@kernel
def project(life: LifeHistory, steps: Records, initial: Ints, arrays: Arrays) -> None:
    """Take each sex through its steps. `initial` gives, by sex, maturity and shell, the row of its first numbers."""
    values, curves, rates, out = arrays
    n_sexes, _, n_maturities, n_shells, n_sizes = out.numbers.shape
    for sex in range(n_sexes):
        for maturity in range(n_maturities):
            for shell in range(n_shells):
                for size in range(n_sizes):
                    out.numbers[sex, 0, maturity, shell, size] = curves[initial[sex, maturity, shell], size]
        for tally in range(steps.shape[1]):
            step, before, after = steps[sex, tally], out.numbers[sex, tally], out.numbers[sex, tally + 1]
            if step.episode != NOTHING:
                survive(before, rates.survival[step.episode], after)
            else:
                growth = out.growth[step.growth]
                molt(life, before, curves[step.molting], curves[step.maturing], growth, out.scratch[0], after)
            if step.recruits != NOTHING:
                recruit(life, values[step.recruits], curves[step.recruit_sizes], after)


@kernel
def project_reverse(life: LifeHistory, steps: Records, initial: Ints, arrays: Arrays, adjoints: Arrays) -> None:
    values, curves, rates, population = arrays
    d_values, d_curves, d_rates, d_population = adjoints
    survival, d_survival = rates.survival, d_rates.survival
    numbers, d_numbers = population.numbers, d_population.numbers
    n_sexes, _, n_maturities, n_shells, n_sizes = numbers.shape
    for sex in range(n_sexes):
        for tally in range(steps.shape[1] - 1, -1, -1):
            step, before = steps[sex, tally], numbers[sex, tally]
            d_before, d_after = d_numbers[sex, tally], d_numbers[sex, tally + 1]
            if step.recruits != NOTHING:
                sizes, d_sizes = curves[step.recruit_sizes], d_curves[step.recruit_sizes]
                d_values[step.recruits] += _recruit_reverse(life, values[step.recruits], sizes, d_sizes, d_after)
            if step.episode != NOTHING:
                _survive_reverse(before, survival[step.episode], d_before, d_survival[step.episode], d_after)
            else:
                growth, d_growth = population.growth[step.growth], d_population.growth[step.growth]
                given = _Molting(before, curves[step.molting], curves[step.maturing], growth)
                d_given = _Molting(d_before, d_curves[step.molting], d_curves[step.maturing], d_growth)
                _molt_reverse(life, given, d_given, d_after, d_population.scratch)
        for maturity in range(n_maturities):
            for shell in range(n_shells):
                for size in range(n_sizes):
                    d_curves[initial[sex, maturity, shell], size] += d_numbers[sex, 0, maturity, shell, size]
