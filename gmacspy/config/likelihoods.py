"""The likelihoods of size compositions: a function for each, and the table of their codes.

To add a likelihood, write its function and give it a row in `CompositionLikelihood`. A function takes a `Sample` and
the release's arithmetic, and gives the negative log likelihood of each row, for example:

    return Score(sample.effective_size * square(sample.predicted - sample.observed).sum(axis=1))

The likelihoods below leave the part that depends on the predictions to a compiled loop, because compositions take
much of a fit's time. Those loops are in `model/kernels/compositions.py`.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from enum import IntEnum
from typing import TYPE_CHECKING, NamedTuple

from gmacspy.config.release import Arithmetic
from gmacspy.formulas import Formula, log, log_gamma
from gmacspy.formulas import lazy_numpy as np
from gmacspy.formulas.algebra import log_gamma_of_constants

if TYPE_CHECKING:
    from gmacspy.arrays import Flags, Floats

_TINY = 1e-8  # the original adds this to proportions, so that none is zero


class Density(IntEnum):
    """The compiled loops, each with the number that it needs for every cell."""

    NONE = 0
    MULTINOMIAL = 1
    """-n sum o ln(p + constant)"""
    ROBUST_NORMAL = 2
    """-sum ln(exp(-n constant (p - o)^2) + 0.01)"""
    DIRICHLET = 3
    """sum (ln Gamma(n p) - (n p - 1) constant)"""
    DIRICHLET_MULTINOMIAL = 4
    """sum (ln Gamma(n p) - ln Gamma(constant + n p))"""


@dataclass(frozen=True)
class Sample:
    """The compositions of one group of series."""

    observed: Floats
    """The observed proportions o, by row and cell."""
    numbers: Formula
    """The predicted numbers of crab, by row and cell."""
    kept: Flags
    """By row and cell: whether the cell counts."""
    weighted_size: Floats
    """By row: the sample size times lambda."""
    effective_size: Formula
    """By row: n, which is the weighted size times the sample-size factor."""

    @property
    def predicted(self) -> Formula:
        """The predicted proportions p, by row and cell."""
        return self.numbers / self.numbers.sum(axis=1)[:, None]


class Score(NamedTuple):
    """A negative log likelihood by row: the sum of a formula and of what a compiled loop gives."""

    formula: Formula
    loop: Density = Density.NONE
    constants: Floats | float = 0.0
    """By row and cell, or one for all: the numbers that the loop needs."""
    floor: float = 0.0
    """The Dirichlet-multinomial's loop adds this to each predicted proportion, and rescales them to sum to one."""


def ignored(sample: Sample, arithmetic: Arithmetic) -> Score:
    return Score(0.0 * sample.effective_size)


def multinomial(sample: Sample, arithmetic: Arithmetic) -> Score:
    """The original's multinomial, whose constant has ln Gamma(count) where the textbook has ln Gamma(count + 1)."""
    o, n = sample.observed, sample.effective_size
    counts = (n[:, None] * o).replace(o <= 0, 1.0)  # an empty cell adds ln Gamma(1), which is 0
    return Score(log_gamma(counts).sum(axis=1) - log_gamma(n), Density.MULTINOMIAL, _TINY)


def textbook_multinomial(sample: Sample, arithmetic: Arithmetic) -> Score:
    o, n = sample.observed, sample.effective_size
    return Score(log_gamma(n[:, None] * o + 1.0).sum(axis=1) - log_gamma(n + 1.0), Density.MULTINOMIAL, _TINY)


def tcsam02_multinomial(sample: Sample, arithmetic: Arithmetic) -> Score:
    """The multinomial with the constant that makes it zero for a perfect fit."""
    o, floor = sample.observed, arithmetic.tcsam02_multinomial_floor
    return Score(sample.effective_size * (o * np.log(o + floor)).sum(axis=1), Density.MULTINOMIAL, floor)


def _robust_variance(sample: Sample, weight: float) -> tuple[Floats, Floats]:
    """By row and cell: V = 0.1 / K + weight o (1 - o) for K cells, and the factor 1 / V on a squared residual.

    The original adds a little to both proportions and rescales them, which shrinks each residual a little.
    """
    n_cells = sample.kept.sum(axis=1)
    inflation = 1.0 + n_cells[:, None] * _TINY
    lifted = (sample.observed + _TINY) / inflation
    variance = 0.1 / n_cells[:1, None] + weight * lifted * (1.0 - lifted)
    return variance, 1.0 / (variance * inflation**2)


def robust_normal(sample: Sample, arithmetic: Arithmetic) -> Score:
    """The robust normal approximation to the multinomial, with a variance of V / n."""
    variance, precision = _robust_variance(sample, weight=1.0)
    kept, n = sample.kept, sample.effective_size
    log_variances = np.log(variance).sum(axis=1, where=kept) - kept.sum(axis=1) * log(n)
    return Score(0.5 * log_variances, Density.ROBUST_NORMAL, 0.5 * precision)


def early_robust_normal(sample: Sample, arithmetic: Arithmetic) -> Score:
    """Early Gmacs's form, which has the normal's factor of two inside V, and no n in its constant."""
    variance, precision = _robust_variance(sample, weight=2.0)
    constant = 0.5 * np.log(variance).sum(axis=1, where=sample.kept)
    return Score(sample.numbers.sheet.formula(constant), Density.ROBUST_NORMAL, precision)


def dirichlet(sample: Sample, arithmetic: Arithmetic) -> Score:
    """The density of the observed proportions, with parameters n p."""
    return Score(-log_gamma(sample.effective_size), Density.DIRICHLET, np.log(sample.observed + 1e-10))


def dirichlet_multinomial(sample: Sample, arithmetic: Arithmetic) -> Score:
    """The density of the observed counts, with parameters n p. The counts sum to the weighted sample size."""
    size, n, floor = sample.weighted_size, sample.effective_size, arithmetic.dirichlet_multinomial_floor
    counts = size[:, None] * (sample.observed + floor) / (1.0 + floor * sample.observed.shape[1])
    orderings = log_gamma_of_constants(size + 1.0) - log_gamma_of_constants(counts + 1.0).sum(axis=1)
    return Score(log_gamma(size + n) - log_gamma(n) - orderings, Density.DIRICHLET_MULTINOMIAL, counts, floor)


Likelihood = Callable[[Sample, Arithmetic], Score]


class LikelihoodForm(NamedTuple):
    """All that reading and fitting know about one likelihood."""

    score: Likelihood = ignored
    first_release: str = "2.20.14"


class CompositionLikelihood(IntEnum):
    """The likelihood of a size composition. Each row has the control file's code and the likelihood's `form`.

    A release reads every code up to the highest that it has, so a new likelihood takes the next code.
    """

    form: LikelihoodForm

    def __new__(cls, code: int, form: LikelihoodForm = LikelihoodForm()) -> CompositionLikelihood:  # noqa: B008 (frozen)
        kind = int.__new__(cls, code)
        kind._value_, kind.form = code, form
        return kind

    IGNORED = 0
    MULTINOMIAL = 1, LikelihoodForm(multinomial)
    ROBUST_MULTINOMIAL = 2, LikelihoodForm(robust_normal)
    DIRICHLET = 5, LikelihoodForm(dirichlet)
    DIRICHLET_MULTINOMIAL = 6, LikelihoodForm(dirichlet_multinomial, first_release="2.20.16")
    TCSAM02_MULTINOMIAL = 7, LikelihoodForm(tcsam02_multinomial, first_release="2.20.35")
