"""Size compositions: what each row predicts, and the lists that the kernel scores."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from gmacspy.arrays import Flags, Floats, Ints
from gmacspy.config import CatchKind, CompositionFit, CompositionKind, CompositionLikelihood, Maturity, Shell
from gmacspy.config.corrections import Correction
from gmacspy.config.likelihoods import (
    Density,
    Likelihood,
    Sample,
    Score,
    early_robust_normal,
    multinomial,
    textbook_multinomial,
)
from gmacspy.config.release import Arithmetic
from gmacspy.formulas import Formula, exp, log, log_gamma
from gmacspy.model.inputs import Inputs
from gmacspy.model.kernels.compositions import ROBUST_FLOOR, Composition, Observed
from gmacspy.model.kernels.evaluation import COMPOSITIONS
from gmacspy.model.kernels.sampling import Availability
from gmacspy.model.processes.gear import Gear
from gmacspy.model.sampling import Sampler, View, maturity_of_rates
from gmacspy.model.stock import Stock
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


class Scorer:
    """Collects the lists that the kernel needs to score compositions."""

    def __init__(self, inputs: Inputs):
        self._inputs = inputs
        self._cells = [np.zeros((2, 0))]
        self.records: list[Composition] = []
        self.groups: list[Group] = []

    @property
    def observed(self) -> Observed:
        return Observed(*np.hstack(self._cells))

    def score(
        self, likelihood: Likelihood, sample: Sample, arithmetic: Arithmetic, unfished: Flags | None = None
    ) -> tuple[Formula, Ints]:
        """The likelihood by row, and by row and cell the places where the kernel keeps the predicted proportions."""
        inputs, observed = self._inputs, sample.observed
        unfished = np.zeros(len(observed), bool) if unfished is None else unfished
        if unfished.any():  # these rows predict no crab, and count as predicting equal shares
            sample = replace(sample, numbers=sample.numbers.replace(unfished, 1.0))
        score = likelihood(sample, arithmetic)
        constants = np.broadcast_to(score.constants, observed.shape)
        cells = sum(block.shape[1] for block in self._cells) + np.arange(observed.size).reshape(observed.shape)
        self._cells.append(np.array([observed.ravel(), constants.ravel()]))

        from_loop = inputs.sheet.inputs(len(observed), COMPOSITIONS)
        is_fitted = (sample.weighted_size > 0) & observed.any(axis=1)
        first_kept, n_kept = sample.kept.argmax(axis=1), sample.kept.sum(axis=1)
        self.records += [
            Composition(
                density=score.loop if is_fitted[row] else Density.NONE,
                first_slot=sample.numbers.slots[row, first_kept[row]],
                first_cell=cells[row, first_kept[row]],
                n_cells=n_kept[row],
                sample_size=sample.effective_size.slots[row],
                result=from_loop.slots[row],
                floor=score.floor,
            )
            for row in np.flatnonzero(~unfished).tolist()
        ]
        if unfished.any():
            from_loop = from_loop.replace(unfished, _loop_without_crab(score, sample, unfished))
        return (from_loop + score.formula).replace(~is_fitted, 0.0), cells


class Compositions(Scorer):
    """The fit to every group of compositions."""

    def __init__(self, inputs: Inputs, sampler: Sampler, gear: Gear, catchability: Formula, f: Formula):
        super().__init__(inputs)
        self._sampler, self._gear, self._catchability, self._f = sampler, gear, catchability, f
        self._curves: dict[tuple[int, CatchKind], Ints] = {}
        factors = exp(inputs[inputs.catalogue.log_sample_size_factors])
        used = {fit.group - 1 for fit in inputs.stock.control.compositions}
        self.groups = [
            self._group(joined(inputs.stock, group), factor) if group in used else self._unused()
            for group, factor in enumerate(factors)
        ]

    def _curve(self, fleet: int, kind: CatchKind) -> Ints:
        if (fleet, kind) not in self._curves:
            gear, is_discard = self._gear, kind == CatchKind.DISCARDED
            curve = gear.selectivity[fleet] * gear.discarding[fleet] if is_discard else caught_curve(gear, fleet, kind)
            self._curves[fleet, kind] = self._sampler.curve_numbers(curve)
        return self._curves[fleet, kind]

    def _scale(self, part: Part, number: int, sex: int, by_f: bool) -> Formula | None:
        """The multiplier of one sex's predicted numbers: an index's q, times F if `by_f`. None stands for 1."""
        stock, row = self._inputs.stock, part.rows[number]
        year = row.year - stock.years.start
        q = self._catchability[part.fit.q_index - 1, year] if part.fit.q_index > 0 else None
        if not (by_f and part.fit.kind == CompositionKind.CATCH_LIKE):
            return q
        f = self._f[row.fleet - 1, sex, year, row.season - 1] if year < stock.n_years else self._inputs.constant(0.0)
        return f if q is None else f * q

    def _views(self, part: Part, number: int, by_f: bool) -> list[View]:
        """The crab that one row of one series counts."""
        stock, row = self._inputs.stock, part.rows[number]
        year, curves = row.year - stock.years.start, self._curve(row.fleet - 1, row.kind)
        maturity, shell = stock.composition_codes(row)
        states = range(stock.n_maturities) if maturity == Maturity.BOTH else [maturity - 1]
        is_catch = part.fit.kind == CompositionKind.CATCH_LIKE
        counts_twice = stock.arithmetic.new_shell_compositions_count_twice and (shell, stock.n_shells) == (Shell.NEW, 2)
        return [
            View(
                year,
                row.season - 1,
                sex,
                state,
                curves[sex, year],
                self._sampler.unweighted,
                Availability.EXPOSED if is_catch else Availability.PRESENT,
                rates_of=(sex, maturity_of_rates(stock, state)),
                shell=shell,
                scale=self._scale(part, number, sex, by_f),
            )
            for sex in stock.sexes(row.sex)
            for state in states
        ] * (1 + counts_twice)

    def _unused(self) -> Group:
        """An empty group, for a group number that the control file skips."""
        no_rows, none = np.zeros(0, int), self._inputs.zeros(0)
        return Group((), no_rows, np.zeros((0, 0)), np.zeros((0, 0), int), np.zeros(0), none, none, 0.0)

    def _group(self, data: Joined, factor: Formula) -> Group:
        inputs = self._inputs
        by_f, unfished = _weighting_by_f(inputs.stock, data)
        predicted = inputs.sheet.inputs(data.proportions.shape, COMPOSITIONS)
        for number, first in enumerate(predicted.slots[:, 0].tolist()):
            for part in data.parts:
                limits = first + part.lowest[number], first + part.highest[number]
                self._sampler.by_size(self._views(part, number, by_f[number]), first + part.first_cell, *limits)

        weighted_size = data.sample_sizes * data.fit.sample_size_weight
        sample = Sample(data.proportions, predicted, data.kept, weighted_size, factor * weighted_size)
        early, last = _likelihoods(inputs, data.fit)
        likelihood, cells = self.score(last, sample, inputs.stock.arithmetic, unfished)
        if early is not last:
            likelihood = inputs.by_phase(self.score(early, sample, inputs.stock.arithmetic, unfished)[0], likelihood)
        rows = data.series, data.row_numbers, data.proportions, cells, data.sample_sizes
        return Group(*rows, sample.effective_size, likelihood, data.fit.emphasis)


def _weighting_by_f(stock: Stock, data: Joined) -> tuple[Flags, Flags]:
    """By row: whether its catch-like parts are weighted by F, and whether it then predicts no crab for lack of any."""
    by_f = np.full(len(data.row_numbers), stock.arithmetic.weights_catch_compositions_by_f)
    unfished = unfished_rows(stock, data)
    if stock.corrects(Correction.UNFISHED_COMPOSITION):
        by_f &= ~unfished
    return by_f, by_f & unfished


def _likelihoods(inputs: Inputs, fit: CompositionFit) -> tuple[Likelihood, Likelihood]:
    """The likelihood that a code stands for before the last phase, and the one in the last phase."""
    kind, factor = fit.likelihood, inputs.catalogue.log_sample_size_factors[fit.group - 1]
    if kind is CompositionLikelihood.ROBUST_MULTINOMIAL and inputs.stock.arithmetic.early_robust_normal:
        return multinomial, early_robust_normal if inputs.table.last_phase > _LAST_MULTINOMIAL_PHASE else multinomial
    # With a fixed factor the multinomial's constant moves no estimate, so the objective is left as GMACS has it.
    corrects_constant = inputs.stock.corrects(Correction.MULTINOMIAL_CONSTANT) and inputs.table.phase[factor] > 0
    if kind is CompositionLikelihood.MULTINOMIAL and corrects_constant:
        return textbook_multinomial, textbook_multinomial
    return kind.form.score, kind.form.score


def _loop_without_crab(score: Score, sample: Sample, rows: Flags) -> Formula:
    """What the compiled loop would add for rows that predict no crab. All but the multinomial then see equal shares."""
    o, n = sample.observed[rows], sample.effective_size[rows]
    constants, even = np.broadcast_to(score.constants, sample.observed.shape)[rows], 1.0 / o.shape[1]
    if score.loop == Density.MULTINOMIAL:
        return -n * (o * np.log(constants)).sum(axis=1)
    if score.loop == Density.ROBUST_NORMAL:
        return -log(exp(-n[:, None] * (constants * (even - o) ** 2)) + ROBUST_FLOOR).sum(axis=1)
    expected = even * n[:, None]
    if score.loop == Density.DIRICHLET:
        return (log_gamma(expected) - (expected - 1.0) * constants).sum(axis=1)
    if score.loop == Density.DIRICHLET_MULTINOMIAL:
        return (log_gamma(expected) - log_gamma(expected + constants)).sum(axis=1)
    return 0.0 * n
