"""Size compositions: what each row predicts, and the lists that the kernel scores."""

from typing import NamedTuple

import numpy as np

from gmacspy.arrays import Flags, Floats, Ints
from gmacspy.config import CatchKind, CompositionKind, CompositionLikelihood, Maturity
from gmacspy.model.formulas import Formula, exp
from gmacspy.model.inputs import Inputs
from gmacspy.model.kernels.compositions import Composition, Density, Observed
from gmacspy.model.kernels.evaluation import COMPOSITIONS
from gmacspy.model.kernels.population import MATURE
from gmacspy.model.kernels.sampling import Availability
from gmacspy.model.processes.gear import Gear
from gmacspy.model.sampling import Sampler, View
from gmacspy.model.terms import densities
from gmacspy.model.terms.catch import caught_curve
from gmacspy.model.terms.observed_sizes import Joined, Part, joined, unfished_rows

_LAST_MULTINOMIAL_PHASE = 3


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


class Compositions:
    """Every group, and the lists that the kernel scores."""

    def __init__(self, inputs: Inputs, sampler: Sampler, gear: Gear, catchability: Formula, f: Formula):
        self._inputs, self._sampler, self._gear, self._catchability = inputs, sampler, gear, catchability
        self._f = f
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

    def _scale(self, part: Part, number: int, sex: int) -> Formula | None:
        stock, row = self._inputs.stock, part.rows[number]
        year = row.year - stock.years.start
        q = self._catchability[part.fit.q_index - 1, year] if part.fit.q_index > 0 else None
        if part.fit.kind != CompositionKind.CATCH_LIKE or not stock.arithmetic.weights_catch_compositions_by_f:
            return q
        f = self._f[row.fleet - 1, sex, year, row.season - 1] if year < stock.n_years else self._inputs.constant(0.0)
        return f if q is None else f * q

    def _views(self, part: Part, number: int) -> list[View]:
        stock, row = self._inputs.stock, part.rows[number]
        year, curves = row.year - stock.years.start, self._curve(row.fleet - 1, row.kind)
        by_state = stock.heeds_maturity(row)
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
                scale=self._scale(part, number, sex),
            )
            for sex in stock.sexes(row.sex)
            for state in states
        ]

    def _unused(self) -> Group:
        """A number that the control file skips."""
        no_rows, none = np.zeros(0, int), self._inputs.zeros(0)
        return Group((), no_rows, np.zeros((0, 0)), np.zeros((0, 0), int), np.zeros(0), none, none, 0.0)

    def _group(self, data: Joined, factor: Formula) -> Group:
        inputs, kind = self._inputs, data.fit.likelihood
        predicted = inputs.sheet.inputs(data.proportions.shape, COMPOSITIONS)
        for number, first in enumerate(predicted.slots[:, 0].tolist()):
            for part in data.parts:
                limits = first + part.lowest[number], first + part.highest[number]
                self._sampler.by_size(self._views(part, number), first + part.first_cell, *limits)

        weighted_size = data.sample_sizes * data.fit.sample_size_weight
        sample = densities.Sample(data.proportions, data.kept, weighted_size, factor * weighted_size)
        unfished = unfished_rows(inputs.stock, data)
        likelihood, cells = self._score(kind, sample, predicted, unfished)
        if kind == CompositionLikelihood.ROBUST_MULTINOMIAL and inputs.stock.arithmetic.early_robust_normal:
            multinomial, _ = self._score(CompositionLikelihood.MULTINOMIAL, sample, predicted, unfished)
            is_reached = inputs.table.last_phase > _LAST_MULTINOMIAL_PHASE
            likelihood = inputs.by_phase(multinomial, likelihood) if is_reached else multinomial
        rows = data.series, data.row_numbers, data.proportions, cells, data.sample_sizes
        return Group(*rows, sample.effective_size, likelihood, data.fit.emphasis)

    def _score(
        self, kind: CompositionLikelihood, sample: densities.Sample, predicted: Formula, unfished: Flags
    ) -> tuple[Formula, Ints]:
        """The likelihood by row, and the kernel's cells."""
        observed, density = sample.observed, densities.split(kind, sample, self._inputs.stock.arithmetic)
        scores = self._inputs.sheet.inputs(len(observed), COMPOSITIONS)
        is_fitted = (sample.weighted_size > 0) & observed.any(axis=1)
        cells = sum(block.shape[1] for block in self._cells) + np.arange(observed.size).reshape(observed.shape)
        self._cells.append(np.array([observed.ravel(), density.constants.ravel()]))
        kernels, skipped = np.where(is_fitted, density.kernel, Density.NONE), sample.kept.argmax(axis=1)
        places = predicted.slots[:, 0] + skipped, cells[:, 0] + skipped, sample.kept.sum(axis=1)
        rows = zip(kernels, *places, sample.effective_size.slots, scores.slots, strict=True)
        self.records += [Composition(*row) for row, is_empty in zip(rows, unfished, strict=True) if not is_empty]
        if unfished.any():
            scores = scores.replace(unfished, densities.score_without_crab(density, sample, unfished))
        return (scores + density.rest).replace(~is_fitted, 0.0), cells
