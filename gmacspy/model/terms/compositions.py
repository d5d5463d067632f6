"""Size compositions. The kernel has the part of each density that depends on the predictions; the rest is here."""

import math
from typing import NamedTuple

import numpy as np

from gmacspy.arrays import Floats, Ints
from gmacspy.config import CatchKind, CompositionKind, CompositionLikelihood, Maturity, Sex
from gmacspy.model.formulas import Formula, exp, log, log_gamma
from gmacspy.model.inputs import Inputs
from gmacspy.model.kernels.compositions import Composition, Density, Observed
from gmacspy.model.kernels.evaluation import COMPOSITIONS
from gmacspy.model.kernels.population import MATURE
from gmacspy.model.kernels.sampling import Availability
from gmacspy.model.processes.gear import Gear
from gmacspy.model.sampling import Sampler, View
from gmacspy.model.terms.catch import caught_curve
from gmacspy.model.terms.observed_sizes import Joined, Part, joined

_TINY = 1e-8
_log_gamma = np.vectorize(math.lgamma, otypes=[float])


class Group(NamedTuple):
    """Series that are fitted side by side."""

    series: tuple[int, ...]
    rows: Ints
    observed: Floats
    cells: Ints
    """By row and cell: where the kernel keeps the predicted proportions."""
    input_sizes: Floats
    effective_sizes: Formula
    likelihood: Formula
    """By row."""
    emphasis: float


class _Density(NamedTuple):
    kernel: Density
    constants: Floats
    """By row and cell, as the kernel's function describes them."""
    rest: Formula
    """By row: the terms without predictions."""


def _density(kind: CompositionLikelihood, o: Floats, weighted_size: Floats, n: Formula) -> _Density:
    """`o` is observed; `n` is `weighted_size`, the sample size times lambda, times the sample-size factor."""
    if kind == CompositionLikelihood.MULTINOMIAL:
        # The original's constant has ln Gamma(count), not ln Gamma(count + 1). Empty cells take ln Gamma(1) = 0.
        counts = (n[:, None] * o).replace(o <= 0, 1.0)
        return _Density(Density.MULTINOMIAL, np.full_like(o, _TINY), log_gamma(counts).sum(axis=1) - log_gamma(n))
    if kind == CompositionLikelihood.ROBUST_MULTINOMIAL:
        n_cells = o.shape[1]
        inflation = 1.0 + n_cells * _TINY  # the original adds a little to both proportions and scales them back
        lifted = (o + _TINY) / inflation
        variance = 0.1 / n_cells + lifted * (1.0 - lifted)
        rest = 0.5 * (np.log(variance).sum(axis=1) - n_cells * log(n))
        return _Density(Density.ROBUST_NORMAL, 0.5 / (variance * inflation**2), rest)
    if kind == CompositionLikelihood.DIRICHLET:
        return _Density(Density.DIRICHLET, np.log(o + 1e-10), -log_gamma(n))
    if kind == CompositionLikelihood.DIRICHLET_MULTINOMIAL:
        counts = weighted_size[:, None] * o
        orderings = _log_gamma(weighted_size + 1.0) - _log_gamma(counts + 1.0).sum(axis=1)
        return _Density(Density.DIRICHLET_MULTINOMIAL, counts, log_gamma(weighted_size + n) - log_gamma(n) - orderings)
    return _Density(Density.NONE, np.zeros_like(o), 0.0 * n)


class Compositions:
    """Every group, and the lists that the kernel scores."""

    def __init__(self, inputs: Inputs, sampler: Sampler, gear: Gear, catchability: Formula):
        self._inputs, self._sampler, self._gear, self._catchability = inputs, sampler, gear, catchability
        self._curves: dict[tuple[int, CatchKind], Ints] = {}
        self._cells = [np.zeros((2, 0))]
        self.records: list[Composition] = []
        factors = exp(inputs[inputs.catalogue.log_sample_size_factors])
        used = {fit.group - 1 for fit in inputs.stock.control.compositions}
        self.groups = [
            self._group(joined(inputs.stock, group), factor) if group in used else self._unused()
            for group, factor in enumerate(factors)
        ]
        self.observed = Observed(*np.hstack(self._cells))

    def _curve(self, fleet: int, kind: CatchKind) -> Ints:
        if (fleet, kind) not in self._curves:
            gear, is_discard = self._gear, kind == CatchKind.DISCARDED
            curve = gear.selectivity[fleet] * gear.discarding[fleet] if is_discard else caught_curve(gear, fleet, kind)
            self._curves[fleet, kind] = self._sampler.curve_numbers(curve)
        return self._curves[fleet, kind]

    def _views(self, part: Part, number: int) -> list[View]:
        stock, row = self._inputs.stock, part.rows[number]
        year, curves = row.year - stock.years.start, self._curve(row.fleet - 1, row.kind)
        # The original heeds either the maturity code or the shell code, never both.
        by_state = stock.n_maturities == 2 and row.sex != Sex.BOTH
        states = [row.maturity - 1] if by_state and row.maturity != Maturity.BOTH else range(stock.n_maturities)
        is_catch = part.fit.kind == CompositionKind.CATCH_LIKE
        return [
            View(
                year,
                row.season - 1,
                sex,
                state,
                curves[sex, year],
                self._sampler.unweighted,
                Availability.EXPOSED if is_catch else Availability.PRESENT,
                rates_of=(sex, MATURE),
                shell=0 if by_state else row.shell,
                scale=self._catchability[part.fit.q_index - 1, year] if part.fit.q_index else None,
            )
            for sex in stock.sexes(row.sex)
            for state in states
        ]

    def _unused(self) -> Group:
        """A number that the control file skips."""
        no_rows, none = np.zeros(0, int), self._inputs.zeros(0)
        return Group((), no_rows, np.zeros((0, 0)), np.zeros((0, 0), int), np.zeros(0), none, none, 0.0)

    def _group(self, data: Joined, factor: Formula) -> Group:
        sheet, observed = self._inputs.sheet, data.proportions
        n_rows, n_cells = observed.shape
        predicted, scores = sheet.inputs(observed.shape, COMPOSITIONS), sheet.inputs(n_rows, COMPOSITIONS)
        for number, first in enumerate(predicted.slots[:, 0].tolist()):
            for part in data.parts:
                limits = first + part.lowest[number], first + part.highest[number]
                self._sampler.by_size(self._views(part, number), first + part.first_cell, *limits)

        weighted_size = data.sample_sizes * data.fit.sample_size_weight
        effective = factor * weighted_size
        density = _density(data.fit.likelihood, observed, weighted_size, effective)
        is_fitted = (weighted_size > 0) & observed.any(axis=1)
        cells = sum(block.shape[1] for block in self._cells) + np.arange(observed.size).reshape(observed.shape)
        self._cells.append(np.array([observed.ravel(), density.constants.ravel()]))
        kernels = np.where(is_fitted, density.kernel, Density.NONE)
        columns = kernels, predicted.slots[:, 0], cells[:, 0], [n_cells] * n_rows, effective.slots, scores.slots
        self.records += [Composition(*row) for row in zip(*columns, strict=True)]
        likelihood = (scores + density.rest).replace(~is_fitted, 0.0)
        return Group(
            data.series, data.row_numbers, observed, cells, data.sample_sizes, effective, likelihood, data.fit.emphasis
        )
