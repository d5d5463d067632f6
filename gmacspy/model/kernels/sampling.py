"""What a fishery or a survey sees of the population.

Every catch, index, biomass and size composition is a sum of samples, each by size:

    scale * numbers * curve * weight * availability

where availability is 1, the exposure to a season's fishing, or the share alive part of the way through it.
"""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from gmacspy.arrays import Floats, Numbers, Records
from gmacspy.model.kernels.jit import kernel
from gmacspy.model.kernels.quantities import Arrays, Mortality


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
def _slot(sample: Sample, size: int) -> np.uint64:
    return np.uint64(min(max(sample.origin + size, sample.lowest), sample.highest))


@kernel
def _available(sample: Sample, rates: Mortality, weights: Floats, out: Numbers) -> None:
    """Fill `out` with weight times availability, by size."""
    at = sample.episode, sample.episode_maturity
    weight, exposure, pressure = weights[sample.weights], rates.exposure[at], rates.pressure[at]
    if sample.availability == Availability.SURVIVING:
        for size in range(len(out)):
            out[size] = weight[size] * np.exp(-sample.timing * pressure[size])
    else:
        is_exposed = sample.availability == Availability.EXPOSED
        for size in range(len(out)):
            out[size] = weight[size] * (exposure[size] if is_exposed else 1.0)


@kernel
def take_samples(samples: Records, weights: Floats, arrays: Arrays) -> None:
    """Add every sample to its slots, after setting those to zero."""
    values, curves, rates, population = arrays
    for sample in samples:
        for slot in range(sample.lowest, sample.highest + 1):
            values[slot] = 0.0
    available = population.scratch
    for sample in samples:
        _available(sample, rates, weights, available)
        scale, curve = values[sample.scale], curves[sample.curve]
        for shell in range(sample.first_shell, sample.last_shell):
            crab = population.numbers[sample.sex, sample.tally, sample.maturity, shell]
            if sample.lowest == sample.highest:
                total = 0.0 * scale
                for size in range(len(crab)):
                    total += crab[size] * curve[size] * available[size]
                values[sample.lowest] += scale * total
            else:
                for size in range(len(crab)):
                    values[_slot(sample, size)] += scale * crab[size] * curve[size] * available[size]


@kernel
def take_samples_reverse(samples: Records, weights: Floats, arrays: Arrays, adjoints: Arrays) -> None:
    values, curves, rates, population = arrays
    d_values, d_curves, d_rates, d_population = adjoints
    available, d_seen = population.scratch, d_population.scratch
    for sample in samples:
        _available(sample, rates, weights, available)
        for size in range(len(d_seen)):
            d_seen[size] = d_values[_slot(sample, size)]
        scale, curve, d_curve, d_scale = values[sample.scale], curves[sample.curve], d_curves[sample.curve], 0.0
        episode = sample.episode, sample.episode_maturity
        for shell in range(sample.first_shell, sample.last_shell):
            group = sample.sex, sample.tally, sample.maturity, shell
            crab, d_crab = population.numbers[group], d_population.numbers[group]
            for size in range(len(crab)):
                d_product = d_seen[size] * available[size]
                d_scale += d_product * crab[size] * curve[size]
                d_crab[size] += d_product * scale * curve[size]
                d_curve[size] += d_product * scale * crab[size]
            if sample.availability == Availability.EXPOSED:
                weight, d_exposure = weights[sample.weights], d_rates.exposure[episode]
                for size in range(len(crab)):
                    d_exposure[size] += d_seen[size] * scale * crab[size] * curve[size] * weight[size]
            elif sample.availability == Availability.SURVIVING:
                d_pressure = d_rates.pressure[episode]
                for size in range(len(crab)):
                    d_pressure[size] -= (
                        sample.timing * d_seen[size] * scale * crab[size] * curve[size] * available[size]
                    )
        d_values[sample.scale] += d_scale
