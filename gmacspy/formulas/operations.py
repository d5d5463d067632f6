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
