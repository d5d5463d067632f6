"""What a fishery or a survey sees of the population.

Every catch, index, biomass and size composition is a sum of samples, each by size:

    scale * numbers * curve * weight * availability

where availability is 1, the exposure to a season's fishing, or the share alive part of the way through it.
"""

from enum import IntEnum
from typing import NamedTuple

from gmacspy.arrays import Floats, Numbers, Position, Records
from gmacspy.compiling.jit import kernel
from gmacspy.compiling.lanes import Group, Lanes, across, add_up
from gmacspy.model.kernels.exponential import decay
from gmacspy.model.kernels.quantities import Arrays, fill_row


class Availability(IntEnum):
    PRESENT = 0
    EXPOSED = 1
    SURVIVING = 2


class Sample(NamedTuple):
    """The crab of one sex and maturity state at one tally, and the slots to which they are added."""

    sex: Position
    tally: Position
    maturity: Position
    first_shell: Position
    last_shell: Position
    """One past the last shell condition that is counted."""
    curve: Position
    weights: Position
    """A row of the table of constant weights."""
    scale: Position
    """The slot of a multiplier, such as q."""
    availability: int
    episode: Position
    episode_maturity: Position
    timing: float
    origin: int
    """Size class k is added to slot origin + k, or to the nearest of the slots from `lowest` to `highest`."""
    lowest: int
    highest: int


class _Factors(NamedTuple):
    """The factors of a sample, for one shell condition. A second one holds the adjoints of the first three."""

    crab: Numbers
    """By size, as are `curve`, `rate` and `weight`."""
    curve: Numbers
    rate: Numbers
    """Z' if the crab have to survive until the sample, and otherwise exposure."""
    weight: Floats
    availability: int
    timing: float


@kernel
def _factors(sample: Sample, shell: int, weights: Floats, arrays: Arrays) -> _Factors:
    _, curves, rates, population = arrays
    crab = population.numbers[sample.sex, sample.tally, sample.maturity, shell]
    at = sample.episode, sample.episode_maturity
    rate = rates.pressure[at] if sample.availability == Availability.SURVIVING else rates.exposure[at]
    return _Factors(crab, curves[sample.curve], rate, weights[sample.weights], sample.availability, sample.timing)


@kernel
def _available(factors: _Factors, sizes: Group) -> Lanes:
    share: Lanes = 1.0
    if factors.availability == Availability.EXPOSED:
        share = factors.rate[sizes]
    elif factors.availability == Availability.SURVIVING:
        share = decay(factors.timing * factors.rate[sizes])
    return share


@kernel
def _seen(factors: _Factors, sizes: Group) -> Lanes:
    """numbers * curve * weight * availability"""
    return factors.crab[sizes] * factors.curve[sizes] * factors.weight[sizes] * _available(factors, sizes)


@kernel
def _seen_reverse(factors: _Factors, d_factors: _Factors, sizes: Group, scale: float, d_sample: Lanes) -> Lanes:
    """Carry back the adjoint of scale * `_seen`. Returns the part that falls to the scale."""
    crab, curve, available = factors.crab[sizes], factors.curve[sizes], _available(factors, sizes)
    weighted = d_sample * factors.weight[sizes]
    d_product = weighted * scale * available  # the adjoint of numbers * curve
    d_factors.crab[sizes] += d_product * curve
    d_factors.curve[sizes] += d_product * crab
    if factors.availability == Availability.EXPOSED:
        d_factors.rate[sizes] += weighted * scale * crab * curve
    elif factors.availability == Availability.SURVIVING:
        d_factors.rate[sizes] -= factors.timing * d_product * crab * curve
    return weighted * available * crab * curve


@kernel
def take_totals(samples: Records, weights: Floats, arrays: Arrays) -> None:
    """Take the samples whose sizes all go to one slot, `origin`."""
    values = arrays.values
    for sample in samples:
        values[sample.origin] = 0.0
    for sample in samples:
        total = 0.0
        for shell in range(sample.first_shell, sample.last_shell):
            factors = _factors(sample, shell, weights, arrays)
            for sizes in across(factors.crab):
                total += _seen(factors, sizes)
        values[sample.origin] += values[sample.scale] * add_up(total)


@kernel
def take_totals_reverse(samples: Records, weights: Floats, arrays: Arrays, adjoints: Arrays) -> None:
    for sample in samples:
        scale, d_total, d_scale = arrays.values[sample.scale], adjoints.values[sample.origin], 0.0
        for shell in range(sample.first_shell, sample.last_shell):
            factors, d_factors = _factors(sample, shell, weights, arrays), _factors(sample, shell, weights, adjoints)
            for sizes in across(factors.crab):
                d_scale += _seen_reverse(factors, d_factors, sizes, scale, d_total)
        adjoints.values[sample.scale] += add_up(d_scale)


@kernel
def _unpooled(sample: Sample, n_sizes: int) -> tuple[int, int]:
    """The first size class that has a slot of its own, and one past the last."""
    first = min(max(sample.lowest - sample.origin, 0), n_sizes)
    return first, min(max(sample.highest + 1 - sample.origin, first), n_sizes)


@kernel
def _add_to_slots(sample: Sample, seen: Numbers, values: Numbers) -> None:
    first, last = _unpooled(sample, len(seen))
    own, slots = seen[first:last], values[sample.origin + first :]
    for sizes in across(own):
        slots[sizes] += own[sizes]
    if first > 0:
        values[sample.lowest] += _sum(seen[:first])
    if last < len(seen):
        values[sample.highest] += _sum(seen[last:])


@kernel
def _sum(by_size: Numbers) -> Lanes:
    total = 0.0
    for sizes in across(by_size):
        total += by_size[sizes]
    return add_up(total)


@kernel
def _add_to_slots_reverse(sample: Sample, d_seen: Floats, d_values: Floats) -> None:
    first, last = _unpooled(sample, len(d_seen))
    fill_row(d_seen[:first], d_values[sample.lowest])
    fill_row(d_seen[last:], d_values[sample.highest])
    d_own, d_slots = d_seen[first:last], d_values[sample.origin + first :]
    for sizes in across(d_own):
        d_own[sizes] = d_slots[sizes]


@kernel
def take_sizes(samples: Records, weights: Floats, arrays: Arrays) -> None:
    """Add each size class of every sample to its slot, after setting those to zero."""
    values, pool = arrays.values, arrays.population.scratch[0]
    for sample in samples:
        fill_row(values[sample.lowest : sample.highest + 1], 0.0)
    for sample in samples:
        scale, is_pooled = values[sample.scale], _unpooled(sample, len(pool)) != (0, len(pool))
        seen = pool if is_pooled else values[sample.origin :]
        if is_pooled:
            fill_row(pool, 0.0)
        for shell in range(sample.first_shell, sample.last_shell):
            factors = _factors(sample, shell, weights, arrays)
            for sizes in across(factors.crab):
                seen[sizes] += scale * _seen(factors, sizes)
        if is_pooled:
            _add_to_slots(sample, pool, values)


@kernel
def take_sizes_reverse(samples: Records, weights: Floats, arrays: Arrays, adjoints: Arrays) -> None:
    d_values, d_pool = adjoints.values, adjoints.population.scratch[0]
    for sample in samples:
        scale, is_pooled = arrays.values[sample.scale], _unpooled(sample, len(d_pool)) != (0, len(d_pool))
        d_seen, d_scale = d_pool if is_pooled else d_values[sample.origin :], 0.0
        if is_pooled:
            _add_to_slots_reverse(sample, d_pool, d_values)
        for shell in range(sample.first_shell, sample.last_shell):
            factors, d_factors = _factors(sample, shell, weights, arrays), _factors(sample, shell, weights, adjoints)
            for sizes in across(factors.crab):
                d_scale += _seen_reverse(factors, d_factors, sizes, scale, d_seen[sizes])
        d_values[sample.scale] += add_up(d_scale)
