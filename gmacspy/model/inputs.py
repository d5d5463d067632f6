"""Where every formula starts: the parameters, and the stage of the fit."""

import copy

import numpy as np

from gmacspy.arrays import Floats, Ints, Numbers
from gmacspy.formulas import Formula, Operand, Sheet, if_below, square
from gmacspy.model.kernels.evaluation import COMPOSITIONS
from gmacspy.model.table import Catalogue
from gmacspy.parameters import Phase

_CENTRING_WEIGHT = 10_000.0


class Inputs:
    def __init__(self, catalogue: Catalogue, start: Floats):
        self.catalogue, self.stock, self.table = catalogue, catalogue.stock, catalogue.table
        self.sheet = Sheet()
        self._start = start
        phase_bit, fishing_bit, first_free = 2 * COMPOSITIONS, 4 * COMPOSITIONS, 8 * COMPOSITIONS
        self.sources = np.concatenate([self._groups(first_free), [phase_bit, phase_bit, fishing_bit]])
        self.all = self.sheet.inputs(len(self.sources), self.sources)
        """As `vector` lays them out."""
        self.values = self.all[:-3]
        """The parameters, with those that sum to zero centred."""
        self._phase, self._is_last_phase, self.fished = self.all[-3:]
        self.centring_penalty = self.constant(0.0)
        for block in self.table.blocks:
            if block.sums_to_zero and (self.table.phase[block.span] > 0).any():
                self._centre(np.arange(len(self.table))[block.span])

    def _groups(self, first_bit: int) -> Ints:
        """A bit per kind of parameter, and another for its fixed members, so that what has not changed is skipped."""
        bits: dict[tuple[str, bool], int] = {}
        kinds = [block.name.partition("[")[0] for block in self.table.blocks for _ in range(block.size)]
        keys = zip(kinds, self.table.phase > 0, strict=True)
        return np.array([bits.setdefault(key, first_bit << len(bits)) for key in keys], np.int64)

    def _centre(self, positions: Ints) -> None:
        """ADMB subtracts the mean from such a vector while it is estimated, and penalises that mean."""
        mean = self.once_estimated(positions[0], self.values[positions].mean())
        self.values = self.values.replace(positions, self.values[positions] - mean)
        self.centring_penalty += _CENTRING_WEIGHT * square(mean)

    def at_start(self) -> "Inputs":
        """The same, but with every parameter held where the fit begins."""
        held = copy.copy(self)
        held.values = self.constant(self._start)
        return held

    def __getitem__(self, positions: int | list[int] | Ints) -> Formula:
        return self.values[np.asarray(positions, int)]

    def constant(self, values: Operand) -> Formula:
        return self.sheet.formula(values)

    def zeros(self, *shape: int) -> Formula:
        return self.constant(0.0).broadcast(*shape)

    def once_estimated(self, positions: int | list[int] | Ints, term: Operand) -> Formula:
        """The term from the phase in which those parameters are estimated, and zero before it."""
        phases = self.table.phase[positions]
        return if_below(self._phase, np.where(phases > 0, phases, np.inf), 0.0, term)

    def by_phase(self, early: Operand, last: Operand) -> Formula:
        return if_below(self._is_last_phase, 1.0, early, last)

    def vector(self, x: Numbers, phase: Phase, fished: bool = True) -> Numbers:
        return np.concatenate([x, (float(phase.number), phase.is_last, fished)])
