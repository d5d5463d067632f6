"""The inputs from which every formula starts: the parameters, the phase of the fit, and whether there is fishing."""

import copy

import numpy as np

from gmacspy.arrays import Floats, Ints, Numbers
from gmacspy.formulas import Formula, Operand, Sheet, if_below, square
from gmacspy.model.kernels.evaluation import COMPOSITIONS
from gmacspy.model.table import Catalogue
from gmacspy.parameters import Phase

_CENTRING_WEIGHT = 10_000.0
_N_BITS = 58  # what an integer has left for the families of parameters


class Inputs:
    """The inputs as formulas. `inputs[positions]` gives the parameters at those positions of the vector."""

    def __init__(self, catalogue: Catalogue, start: Floats):
        self.catalogue, self.stock, self.table = catalogue, catalogue.stock, catalogue.table
        self.sheet = Sheet()
        self._start = start
        self.uses_start = False
        """Whether any formula depends on where the fit begins."""
        phase_bit, fishing_bit, first_free = 2 * COMPOSITIONS, 4 * COMPOSITIONS, 8 * COMPOSITIONS
        self.sources = np.concatenate([self._groups(first_free), [phase_bit, phase_bit, fishing_bit]])
        self.all = self.sheet.inputs(len(self.sources), self.sources)
        """Every input, in the order of `vector`."""
        self.values = self.all[:-3]
        """The parameters, with those that sum to zero centred."""
        self.phase, self._is_last_phase, self.fished = self.all[-3:]
        self.centring_penalty = self.constant(0.0)
        for block in self.table.blocks:
            if block.sums_to_zero and (self.table.phase[block.span] > 0).any():
                self._centre(np.arange(len(self.table))[block.span])

    def _groups(self, first_bit: int) -> Ints:
        """For each parameter, the bit of its source.

        Each family of parameters has one bit for its estimated members and one for its fixed members. An evaluation
        skips the formulas whose sources have not changed. Families share bits if there are too few.
        """
        bits: dict[tuple[str, bool], int] = {}
        kinds = [block.name.partition("[")[0] for block in self.table.blocks for _ in range(block.size)]
        keys = zip(kinds, self.table.phase > 0, strict=True)
        return np.array([bits.setdefault(key, first_bit << len(bits) % _N_BITS) for key in keys], np.int64)

    def _centre(self, positions: Ints) -> None:
        """Make deviations sum to zero as ADMB does: subtract their mean while they are estimated, and penalise it."""
        mean = self.once_estimated(positions[0], self.values[positions].mean())
        self.values = self.values.replace(positions, self.values[positions] - mean)
        self.centring_penalty += _CENTRING_WEIGHT * square(mean)

    def at_start(self) -> "Inputs":
        """A copy in which every parameter is held at the value where the fit begins."""
        self.uses_start = True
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
        return if_below(self.phase, np.where(phases > 0, phases, np.inf), 0.0, term)

    def from_phase(self, phase: int, term: Operand, before: Operand = 0.0) -> Formula:
        return if_below(self.phase, float(phase), before, term)

    def by_phase(self, early: Operand, last: Operand) -> Formula:
        """Take `last` in the last phase of the fit, and `early` before it."""
        return if_below(self._is_last_phase, 1.0, early, last)

    def vector(self, x: Numbers, phase: Phase, fished: bool = True) -> Numbers:
        """The numbers that the kernels take as inputs, for one evaluation."""
        return np.concatenate([x, (float(phase.number), phase.is_last, fished)])
