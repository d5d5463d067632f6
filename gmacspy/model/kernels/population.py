"""The season step: crab survive, then molt, grow and mature, and then recruits join them.

Numbers are by maturity (mature first), shell (new first) and size, for one sex.
"""

from typing import NamedTuple

from gmacspy.arrays import Floats, Ints, Numbers, Records
from gmacspy.model.kernels.jit import kernel
from gmacspy.model.kernels.quantities import Arrays

MATURE, IMMATURE = 0, 1
NEW_SHELL = 0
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
            for size in range(before.shape[2]):
                after[maturity, shell, size] = before[maturity, shell, size] * survival[maturity, size]


@kernel
def _survive_reverse(before: Floats, survival: Floats, d_before: Floats, d_survival: Floats, d_after: Floats) -> None:
    for maturity in range(before.shape[0]):
        for shell in range(before.shape[1]):
            for size in range(before.shape[2]):
                d_before[maturity, shell, size] += d_after[maturity, shell, size] * survival[maturity, size]
                d_survival[maturity, size] += d_after[maturity, shell, size] * before[maturity, shell, size]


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
        for new_size in range(n_sizes):
            after[MATURE, NEW_SHELL, new_size] += matured * growth[size, new_size]
            after[IMMATURE, NEW_SHELL, new_size] += (molters - matured) * growth[size, new_size]


@kernel
def _molt_by_premolt_size_reverse(given: _Molting, d_given: _Molting, d_after: Floats) -> None:
    before, growth, d_before, d_growth = given.before, given.growth, d_given.before, d_given.growth
    _, n_shells, n_sizes = before.shape
    for size in range(n_sizes):
        molting, maturing, new_shell = given.molting[size], given.maturing[size], before[IMMATURE, NEW_SHELL, size]
        molters = new_shell * molting + (before[IMMATURE, n_shells - 1, size] if n_shells > 1 else 0.0)
        d_molters, d_stayed = 0.0, d_after[IMMATURE, n_shells - 1, size]
        for new_size in range(n_sizes):
            d_immature = d_after[IMMATURE, NEW_SHELL, new_size]
            gain = d_after[MATURE, NEW_SHELL, new_size] - d_immature
            d_grown = d_immature + maturing * gain
            d_molters += d_grown * growth[size, new_size]
            d_growth[size, new_size] += d_grown * molters
            d_given.maturing[size] += gain * molters * growth[size, new_size]
        d_given.molting[size] += (d_molters - d_stayed) * new_shell
        for shell in range(n_shells):
            share = molting if shell == NEW_SHELL else 1.0
            d_before[IMMATURE, shell, size] += share * d_molters + (1.0 - share) * d_stayed
            d_before[MATURE, shell, size] += d_after[MATURE, n_shells - 1, size]


@kernel
def _must_molt(life: LifeHistory, maturity: int, shell: int) -> bool:
    return life.skips_once and maturity == IMMATURE and shell != NEW_SHELL


@kernel
def molt(
    life: LifeHistory,
    before: Numbers,
    molting: Numbers,
    maturing: Numbers,
    growth: Numbers,
    grown: Numbers,
    after: Numbers,
) -> None:
    """Crab that molt grow and become new-shell, and may mature at their new size. The rest become old-shell.

    `growth` is by size before and after; `grown` is scratch, by size. `after` must not be `before`.
    """
    n_maturities, n_shells, n_sizes = before.shape
    after.fill(0.0)
    if life.matures_before_growth:
        _molt_by_premolt_size(before, molting, maturing, growth, after)
        return
    for maturity in range(n_maturities):
        can_molt = maturity == IMMATURE or not life.terminal_molt
        grown.fill(0.0)
        for size in range(n_sizes):
            crab = before[maturity, NEW_SHELL, size]
            for shell in range(1, n_shells):
                crab += before[maturity, shell, size]
            if can_molt:
                certain = before[IMMATURE, n_shells - 1, size] if _must_molt(life, maturity, n_shells - 1) else 0.0
                molters = certain + (crab - certain) * molting[size]
                crab -= molters
                for new_size in range(n_sizes):
                    grown[new_size] += molters * growth[size, new_size]
            after[maturity, n_shells - 1, size] += crab
        for size in range(n_sizes):
            matured = grown[size] * (maturing[size] if maturity == IMMATURE else 1.0)
            after[MATURE, NEW_SHELL, size] += matured
            after[maturity, NEW_SHELL, size] += grown[size] - matured


@kernel
def _molt_reverse(life: LifeHistory, given: _Molting, d_given: _Molting, d_after: Floats, d_grown: Floats) -> None:
    if life.matures_before_growth:
        _molt_by_premolt_size_reverse(given, d_given, d_after)
        return
    before, molting, maturing, growth = given
    d_before, d_growth = d_given.before, d_given.growth
    n_maturities, n_shells, n_sizes = before.shape
    d_mature, d_immature = d_after[MATURE, NEW_SHELL], d_after[n_maturities - 1, NEW_SHELL]
    for maturity in range(n_maturities):
        for size in range(n_sizes):
            share = maturing[size] if maturity == IMMATURE else 1.0
            d_grown[size] = share * d_mature[size] + (1.0 - share) * d_immature[size]
        for size in range(n_sizes):
            d_crab = d_after[maturity, n_shells - 1, size]
            if maturity == IMMATURE or not life.terminal_molt:
                crab = 0.0
                for shell in range(n_shells):
                    crab += before[maturity, shell, size]
                certain = before[IMMATURE, n_shells - 1, size] if _must_molt(life, maturity, n_shells - 1) else 0.0
                molters, d_molters = certain + (crab - certain) * molting[size], -d_crab
                for new_size in range(n_sizes):
                    d_molters += d_grown[new_size] * growth[size, new_size]
                    d_growth[size, new_size] += d_grown[new_size] * molters
                if maturity == IMMATURE:
                    for new_size in range(n_sizes):
                        gain = d_mature[new_size] - d_immature[new_size]
                        d_given.maturing[new_size] += molters * growth[size, new_size] * gain
                d_given.molting[size] += d_molters * (crab - certain)
                if _must_molt(life, maturity, n_shells - 1):
                    d_before[IMMATURE, n_shells - 1, size] += d_molters * (1.0 - molting[size])
                d_crab += d_molters * molting[size]
            for shell in range(n_shells):
                d_before[maturity, shell, size] += d_crab


@kernel
def recruit(life: LifeHistory, recruits: complex, sizes: Numbers, numbers: Numbers) -> None:
    """Add recruits as new-shell crab of the last maturity state."""
    n_maturities = len(numbers)
    for maturity in range(0 if life.recruits_twice else n_maturities - 1, n_maturities):
        for size in range(len(sizes)):
            numbers[maturity, NEW_SHELL, size] += recruits * sizes[size]


@kernel
def _recruit_reverse(life: LifeHistory, recruits: float, sizes: Floats, d_sizes: Floats, d_numbers: Floats) -> float:
    n_maturities, d_recruits = len(d_numbers), 0.0
    for maturity in range(0 if life.recruits_twice else n_maturities - 1, n_maturities):
        for size in range(len(sizes)):
            d_recruits += d_numbers[maturity, NEW_SHELL, size] * sizes[size]
            d_sizes[size] += d_numbers[maturity, NEW_SHELL, size] * recruits
    return d_recruits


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
                molt(life, before, curves[step.molting], curves[step.maturing], growth, out.scratch, after)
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
