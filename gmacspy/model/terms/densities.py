"""The densities of size compositions. The kernel has the part that depends on the predictions; the rest is here."""

import math
from typing import NamedTuple

import numpy as np

from gmacspy.arrays import Flags, Floats
from gmacspy.config import Arithmetic, CompositionLikelihood
from gmacspy.model.formulas import Formula, exp, log, log_gamma
from gmacspy.model.kernels.compositions import ROBUST_FLOOR, Density

_TINY = 1e-8
_log_gamma = np.vectorize(math.lgamma, otypes=[float])


class Split(NamedTuple):
    kernel: Density
    constants: Floats
    """By row and cell, as the kernel's function describes them."""
    rest: Formula
    """By row: the terms without predictions."""


class Sample(NamedTuple):
    observed: Floats
    """Proportions by row and cell."""
    kept: Flags
    """Likewise: the cells that count."""
    weighted_size: Floats
    """By row: the sample size times lambda."""
    effective_size: Formula
    """That, times the sample-size factor."""


def _robust_normal(sample: Sample, is_early: bool) -> Split:
    o, kept, _, n = sample
    n_cells = kept.sum(axis=1)
    inflation = 1.0 + n_cells[:, None] * _TINY  # the original adds a little to both proportions and scales them back
    lifted = (o + _TINY) / inflation
    variance = 0.1 / n_cells[:1, None] + (2.0 if is_early else 1.0) * lifted * (1.0 - lifted)
    rest = 0.5 * (np.log(variance).sum(axis=1, where=kept) - (0 if is_early else n_cells) * log(n))
    return Split(Density.ROBUST_NORMAL, (1.0 if is_early else 0.5) / (variance * inflation**2), rest)


def split(kind: CompositionLikelihood, sample: Sample, arithmetic: Arithmetic) -> Split:
    o, _, weighted_size, n = sample
    if kind == CompositionLikelihood.MULTINOMIAL:
        # The original's constant has ln Gamma(count), not ln Gamma(count + 1). Empty cells take ln Gamma(1) = 0.
        counts = (n[:, None] * o).replace(o <= 0, 1.0)
        return Split(Density.MULTINOMIAL, np.full_like(o, _TINY), log_gamma(counts).sum(axis=1) - log_gamma(n))
    if kind == CompositionLikelihood.TCSAM02_MULTINOMIAL:  # zero for a perfect fit
        floor = arithmetic.tcsam02_multinomial_floor
        return Split(Density.MULTINOMIAL, np.full_like(o, floor), n * (o * np.log(o + floor)).sum(axis=1))
    if kind == CompositionLikelihood.ROBUST_MULTINOMIAL:
        return _robust_normal(sample, arithmetic.early_robust_normal)
    if kind == CompositionLikelihood.DIRICHLET:
        return Split(Density.DIRICHLET, np.log(o + 1e-10), -log_gamma(n))
    if kind == CompositionLikelihood.DIRICHLET_MULTINOMIAL:
        numbers = weighted_size[:, None] * o
        orderings = _log_gamma(weighted_size + 1.0) - _log_gamma(numbers + 1.0).sum(axis=1)
        return Split(Density.DIRICHLET_MULTINOMIAL, numbers, log_gamma(weighted_size + n) - log_gamma(n) - orderings)
    return Split(Density.NONE, np.zeros_like(o), 0.0 * n)


def score_without_crab(density: Split, sample: Sample, rows: Flags) -> Formula:
    """The kernel's part in rows that predict no crab at all. All but the multinomial then see equal shares."""
    o, constants, n = sample.observed[rows], density.constants[rows], sample.effective_size[rows]
    even = 1.0 / o.shape[1]
    if density.kernel == Density.MULTINOMIAL:
        return -n * (o * np.log(constants)).sum(axis=1)
    if density.kernel == Density.ROBUST_NORMAL:
        return -log(exp(-n[:, None] * (constants * (even - o) ** 2)) + ROBUST_FLOOR).sum(axis=1)
    expected = even * n[:, None]
    if density.kernel == Density.DIRICHLET:
        return (log_gamma(expected) - (expected - 1.0) * constants).sum(axis=1)
    if density.kernel == Density.DIRICHLET_MULTINOMIAL:
        return (log_gamma(expected) - log_gamma(expected + constants)).sum(axis=1)
    return 0.0 * n
