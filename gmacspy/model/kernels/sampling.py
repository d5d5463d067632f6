"""What a fishery or a survey sees of the population.

Every catch, index, biomass and size composition is a sum of samples, each by size:

    scale * numbers * curve * weight * availability

where availability is 1, the exposure to a season's fishing, or the share alive part of the way through it.
"""

from enum import IntEnum
from typing import NamedTuple

from gmacspy.arrays import Floats, Numbers, Records
from gmacspy.model.kernels.exponential import decay
from gmacspy.model.kernels.jit import kernel
from gmacspy.model.kernels.quantities import Arrays, Mortality
from gmacspy.model.kernels.special import Number


class Availability(IntEnum):
    PRESENT = 0
    EXPOSED = 1
    SURVIVING = 2


class Sample(NamedTuple):
    """The crab of one sex and maturity state at one tally, and the slots to which they are added."""

    sex: int
    tally: int
    maturity: int
    first_shell: int
    last_shell: int
    """One past the last shell condition that is counted."""
    curve: int
    weights: int
    """A row of the table of constant weights."""
    scale: int
    """The slot of a multiplier, such as q."""
    availability: int
    episode: int
    episode_maturity: int
    timing: float
    origin: int
    """Size class k is added to slot origin + k, or to the nearest of the slots from `lowest` to `highest`."""
    lowest: int
    highest: int


@kernel
def _unpooled(sample: Sample, n_sizes: int) -> tuple[int, int]:
    """The first size class that has a slot of its own, and one past the last."""
    first = min(max(sample.lowest - sample.origin, 0), n_sizes)
    return first, min(max(sample.highest + 1 - sample.origin, first), n_sizes)


@kernel
def _add_to_slots(sample: Sample, seen: Numbers, values: Numbers) -> None:
    first, last = _unpooled(sample, len(seen))
    own, slots = seen[first:last], values[sample.origin + first :]
    for size in range(len(own)):
        slots[size] += own[size]
    values[sample.lowest] += _sum(seen[:first])
    values[sample.highest] += _sum(seen[last:])


@kernel
def _sum(by_size: Numbers) -> Number:
    total = 0.0
    for size in range(len(by_size)):
        total += by_size[size]
    return total


@kernel
def _add_to_slots_reverse(sample: Sample, d_seen: Floats, d_values: Floats) -> None:
    first, last = _unpooled(sample, len(d_seen))
    d_seen[:first].fill(d_values[sample.lowest])
    d_seen[last:].fill(d_values[sample.highest])
    d_own, d_slots = d_seen[first:last], d_values[sample.origin + first :]
    for size in range(len(d_own)):
        d_own[size] = d_slots[size]


@kernel
def _weigh(sample: Sample, rates: Mortality, weights: Floats, by_size: Numbers) -> None:
    """Multiply `by_size` by weight and availability."""
    at = sample.episode, sample.episode_maturity
    weight, exposure, pressure = weights[sample.weights], rates.exposure[at], rates.pressure[at]
    if sample.availability == Availability.SURVIVING:
        for size in range(len(by_size)):
            by_size[size] *= weight[size] * decay(sample.timing * pressure[size])
    else:
        is_exposed = sample.availability == Availability.EXPOSED
        for size in range(len(by_size)):
            by_size[size] *= weight[size] * (exposure[size] if is_exposed else 1.0)


@kernel
def take_samples(samples: Records, weights: Floats, arrays: Arrays) -> None:
    """Add every sample to its slots, after setting those to zero."""
    values, curves, rates, population = arrays
    for sample in samples:
        values[sample.lowest : sample.highest + 1].fill(0.0)
    seen = population.scratch
    for sample in samples:
        scale, curve = values[sample.scale], curves[sample.curve]
        for shell in range(sample.first_shell, sample.last_shell):
            crab = population.numbers[sample.sex, sample.tally, sample.maturity, shell]
            for size in range(len(crab)):
                seen[size] = scale * crab[size] * curve[size]
            _weigh(sample, rates, weights, seen)
            _add_to_slots(sample, seen, values)


@kernel
def take_samples_reverse(samples: Records, weights: Floats, arrays: Arrays, adjoints: Arrays) -> None:
    values, curves, rates, population = arrays
    d_values, d_curves, d_rates, d_population = adjoints
    d_seen = d_population.scratch
    for sample in samples:
        scale, curve, d_curve, d_scale = values[sample.scale], curves[sample.curve], d_curves[sample.curve], 0.0
        episode = sample.episode, sample.episode_maturity
        for shell in range(sample.first_shell, sample.last_shell):
            group = sample.sex, sample.tally, sample.maturity, shell
            crab, d_crab = population.numbers[group], d_population.numbers[group]
            _add_to_slots_reverse(sample, d_seen, d_values)
            if sample.availability == Availability.EXPOSED:
                weight, d_exposure = weights[sample.weights], d_rates.exposure[episode]
                for size in range(len(crab)):
                    d_exposure[size] += d_seen[size] * scale * crab[size] * curve[size] * weight[size]
            _weigh(sample, rates, weights, d_seen)  # It is now the adjoint of scale * numbers * curve.
            for size in range(len(crab)):
                d_scale += d_seen[size] * crab[size] * curve[size]
                d_crab[size] += d_seen[size] * scale * curve[size]
            for size in range(len(crab)):
                d_curve[size] += d_seen[size] * scale * crab[size]
            if sample.availability == Availability.SURVIVING:
                d_pressure = d_rates.pressure[episode]
                for size in range(len(crab)):
                    d_pressure[size] -= sample.timing * d_seen[size] * scale * crab[size] * curve[size]
        d_values[sample.scale] += d_scale
