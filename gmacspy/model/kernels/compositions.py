"""The part of each size composition's likelihood that depends on the predicted proportions.

Each density takes observed proportions o, predicted proportions p and an effective sample size n. It returns its value
and its derivative with respect to n, and writes its derivative with respect to each p into `slopes`.
"""

from typing import NamedTuple

import numpy as np

from gmacspy.arrays import Floats, Numbers, Position, Records
from gmacspy.compiling.jit import kernel
from gmacspy.compiling.lanes import across, add_up, choose, is_within, multiply_up
from gmacspy.config.likelihoods import Density
from gmacspy.model.kernels.exponential import decay
from gmacspy.model.kernels.special import Number, digamma, log_gamma

ROBUST_FLOOR = 0.01
_CELLS_PER_LOGARITHM = 128
"""One logarithm serves the product of this many cells, which the floor keeps from underflowing."""


class Composition(NamedTuple):
    """One row of size compositions, and where its numbers are kept."""

    density: int
    first_slot: Position
    """The first slot of the predicted numbers."""
    first_cell: Position
    """Where the row begins in `Observed` and `Predicted`."""
    n_cells: Position
    sample_size: Position
    """This and `result` are slots."""
    result: Position
    floor: float
    """What the Dirichlet-multinomial adds to each predicted proportion."""


class Observed(NamedTuple):
    """The cells of all compositions, one row after another."""

    proportions: Floats
    constants: Floats
    """A number that the cell's density needs; each says which."""


class Predicted(NamedTuple):
    proportions: Numbers
    """By cell."""
    slopes: Floats
    """By cell: the derivative of the likelihood with respect to the predicted numbers."""
    size_slopes: Floats
    """By composition: the derivative of the likelihood with respect to the effective sample size."""


@kernel
def _multinomial(o: Floats, floor: Floats, p: Numbers, n: Number, slopes: Floats) -> tuple[Number, float]:
    """-n sum o ln(p + floor)"""
    total = 0.0 * n
    for cell in range(len(o)):
        slopes[cell] = -n.real * o[cell] / (p[cell].real + floor[cell])
        if o[cell] > 0.0:
            total -= o[cell] * np.log(p[cell] + floor[cell])
    return n * total, total.real


@kernel
def _robust_normal(o: Floats, precision: Floats, p: Numbers, n: Number, slopes: Floats) -> tuple[Number, float]:
    """-sum ln(exp(-n precision (p - o)^2) + 0.01)"""
    total, by_n = 0.0 * n, 0.0
    for first in range(0, len(o), _CELLS_PER_LOGARITHM):
        part, product = p[first : first + _CELLS_PER_LOGARITHM], 1.0
        for cells in across(part):
            error, weight = part[cells] - o[first:][cells], precision[first:][cells]
            normal = decay(n * weight * (error * error))
            product *= choose(is_within(cells), normal + ROBUST_FLOOR, 1.0)
            pull = weight * error.real * normal.real / (normal.real + ROBUST_FLOOR)
            slopes[first:][cells] = 2.0 * n.real * pull
            by_n += pull * error.real
        total -= np.log(multiply_up(product))
    return total, add_up(by_n)


@kernel
def _dirichlet(o: Floats, log_o: Floats, p: Numbers, n: Number, slopes: Floats) -> tuple[Number, float]:
    """sum (ln Gamma(n p) - (n p - 1) log_o), over the cells that pooling has not emptied"""
    total, by_n = 0.0 * n, 0.0
    for cell in range(len(o)):
        slopes[cell] = 0.0
        if o[cell] > 0.0 or p[cell].real != 0.0:
            expected = n * p[cell]
            total += log_gamma(expected) - (expected - 1.0) * log_o[cell]
            slope = digamma(expected.real) - log_o[cell]
            slopes[cell] = n.real * slope
            by_n += p[cell].real * slope
    return total, by_n


@kernel
def _dirichlet_multinomial(count: Floats, floor: float, p: Numbers, n: Number, slopes: Floats) -> tuple[Number, float]:
    """sum (ln Gamma(n p) - ln Gamma(count + n p)), after `floor` is added to each p and they are rescaled"""
    total, by_n, rescaling = 0.0 * n, 0.0, 1.0 / (1.0 + len(count) * floor)
    for cell in range(len(count)):
        slopes[cell] = 0.0
        if count[cell] > 0.0:
            share = (p[cell] + floor) * rescaling
            expected = n * share
            total += log_gamma(expected) - log_gamma(count[cell] + expected)
            slope = digamma(expected.real) - digamma(count[cell] + expected.real)
            slopes[cell] = n.real * rescaling * slope
            by_n += share.real * slope
    return total, by_n


@kernel
def score_compositions(compositions: Records, observed: Observed, values: Numbers, out: Predicted) -> None:
    """Turn each row's predicted numbers into proportions, and put its likelihood in the row's slot."""
    for number in range(len(compositions)):
        row = compositions[number]
        first, last = row.first_cell, row.first_cell + row.n_cells
        o, constants = observed.proportions[first:last], observed.constants[first:last]
        p, slopes, crab = out.proportions[first:last], out.slopes[first:last], values[row.first_slot :]
        n = values[row.sample_size]
        counted = 0.0
        for cells in across(p):
            counted += crab[cells]
        total = add_up(counted)
        inverse = 1.0 / total if total != 0.0 else total + np.nan
        for cells in across(p):
            p[cells] = crab[cells] * inverse
        if row.density == Density.MULTINOMIAL:
            values[row.result], out.size_slopes[number] = _multinomial(o, constants, p, n, slopes)
        elif row.density == Density.ROBUST_NORMAL:
            values[row.result], out.size_slopes[number] = _robust_normal(o, constants, p, n, slopes)
        elif row.density == Density.DIRICHLET:
            values[row.result], out.size_slopes[number] = _dirichlet(o, constants, p, n, slopes)
        elif row.density == Density.DIRICHLET_MULTINOMIAL:
            values[row.result], out.size_slopes[number] = _dirichlet_multinomial(constants, row.floor, p, n, slopes)
        else:
            continue
        weighted = 0.0
        for cells in across(p):
            weighted += slopes[cells] * p[cells].real
        mean_slope = add_up(weighted)
        for cells in across(p):  # the chain rule, from proportions back to numbers
            slopes[cells] = (slopes[cells] - mean_slope) * inverse.real


@kernel
def score_compositions_reverse(compositions: Records, predicted: Predicted, d_values: Floats) -> None:
    for number in range(len(compositions)):
        row = compositions[number]
        d_result, d_crab = d_values[row.result], d_values[row.first_slot :]
        slopes = predicted.slopes[row.first_cell : row.first_cell + row.n_cells]
        if d_result != 0.0:
            d_values[row.sample_size] += d_result * predicted.size_slopes[number]
            for cells in across(slopes):
                d_crab[cells] += d_result * slopes[cells]
