"""The parameter table: all that estimation, pins, jitter and reports know about a model's parameters."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Protocol

import numpy as np

from gmacspy.arrays import Flags, Floats, Ints, Numbers


class Block(NamedTuple):
    """One entry of a .par file: a name line and then its values."""

    name: str
    """As in the .par file, such as `T_pars_est[3]` or `rec_dev_est`."""
    first: int
    """Position of its first value in the parameter vector."""
    size: int
    is_vector: bool = False
    """ADMB lays out a vector differently from a single number, even a vector of one."""
    sums_to_zero: bool = False
    """ADMB's `init_bounded_dev_vector`: the model centres these values, and penalises their mean while estimated."""
    first_index: int = 1
    """ADMB's subscript of a vector's first value, which can be a year."""
    holds_deviations: bool = False
    """True for yearly departures from a mean. Their bounds are a safeguard, which a sound fit never comes near."""
    is_jittered: bool = True
    """False if jitter leaves these values where they start."""
    jitter_bound: float | None = None
    """If given, jitter treats these values as if their bounds were minus and plus this number."""

    @property
    def span(self) -> slice:
        return slice(self.first, self.first + self.size)


class Phase(NamedTuple):
    """A stage of the fit. The objective depends on it: priors count once their parameter is estimated."""

    number: int
    is_last: bool


@dataclass(frozen=True, eq=False)
class ParameterTable:
    """Every parameter, estimated or fixed, in the order of the .par file. Each array has one entry per parameter."""

    names: tuple[str, ...]
    """Unique, without spaces, in an assessor's words."""
    blocks: tuple[Block, ...]
    start: Floats
    lower: Floats
    """Minus infinity where there is no bound."""
    upper: Floats
    phase: Ints
    """The phase from which it is estimated; never, if not positive."""
    splits: tuple[tuple[int, int], ...] = ()
    """The positions of pairs of which one is the log of a total, and the other the logit of a share of it."""

    def __len__(self) -> int:
        return len(self.names)

    @cached_property
    def last_phase(self) -> int:
        return int(self.phase.max(initial=1))

    @cached_property
    def is_deviation(self) -> Flags:
        """Which parameters are in a block that holds deviations."""
        flags = np.zeros(len(self), dtype=bool)
        for block in self.blocks:
            flags[block.span] = block.holds_deviations
        return flags

    def estimated(self, phase: int) -> Flags:
        """Which parameters are estimated in that phase."""
        return np.asarray((self.phase > 0) & (self.phase <= phase))


class Objective(Protocol):
    """A negative log posterior over the whole parameter vector. Its methods may be called from several threads."""

    @property
    def parameters(self) -> ParameterTable: ...

    def value(self, x: Numbers, phase: Phase) -> complex:
        """A float for real `x`; analytic in a complex `x`, so that complex-step differentiation is exact."""
        ...


class AdjointObjective(Objective, Protocol):
    """An objective that can give its own gradient."""

    def value_and_gradient(self, x: Floats, phase: Phase) -> tuple[float, Floats]:
        """The gradient is as long as `x`; only the entries of parameters estimated in `phase` are meaningful."""
        ...
