"""How a sheet records its arithmetic, for `model/kernels/formulas.py` to carry out."""

from enum import IntEnum
from typing import NamedTuple

ZERO_SLOT = 0
"""The slot that always holds zero."""

CONSTANTS = 1
"""Every slot depends on some sources, each of which is one bit of an integer. This bit stands for the constants."""


class Operation(IntEnum):
    ADD = 0
    SUBTRACT = 1
    MULTIPLY = 2
    DIVIDE = 3
    EXP = 4
    LOG = 5
    SUM = 6
    DOT = 7
    """The sum of the products of successive pairs of operands."""
    CHOOSE = 8
    """The third operand if the first is below the second, and otherwise the fourth."""
    LOG_GAMMA = 9
    GAMMA_CDF = 10
    LOGNORMAL_MASS = 11


BY_SLOT = frozenset({Operation.SUM, Operation.DOT, Operation.CHOOSE, Operation.LOGNORMAL_MASS})
"""The operations that are carried out for one slot at a time. The others take their operands by column."""


class Batch(NamedTuple):
    """One operation, applied many times to fill consecutive slots."""

    operation: int
    first_slot: int
    n_slots: int
    first_operand: int
    n_operands: int
    """The number of operands for each slot."""
    sources: int
    """A bit for each group of inputs that the results depend on."""
    is_by_column: int
    """Whether the operands are listed column by column, and not slot by slot. A column is the first operand of every
    slot, or the second, and so on."""
    constant_columns: int = 0
    """If so, a bit for each column that holds only constants."""
    shared_columns: int = 0
    """And a bit for each column that holds one slot throughout."""
