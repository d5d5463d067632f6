"""Strategies that name a catch, and leave F to be found."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from gmacspy.arrays import Floats
from gmacspy.management.state_rule import NamedRule

HIGHEST_F = 10.0
"""The most that the directed fleets' Fs may add up to. It leaves next to none of the crab that they select."""
TOLERANCE = 1e-6
"""A catch has been taken if it is missed by less than this share of itself and the year's OFL."""


class Aim(IntEnum):
    F_LEVEL = 0
    DEAD_CATCH = 1
    RETAINED_CATCH = 2
    SHARE_OF_ABC = 3
    STATE_TAC = 4
    """The TAC is retained, unless dead catch would then pass the ABC."""


class Target(NamedTuple):
    aim: Aim
    label: str
    amounts: tuple[float, ...] = (0.0,)
    """By projected year: a catch in the model's weight unit, or a share of the ABC. The last holds from then on."""
    rule: NamedRule | None = None

    def by_year(self, n_years: int) -> Floats:
        return np.array(self.amounts, float)[np.minimum(np.arange(n_years), len(self.amounts) - 1)]
