"""Whether the stock is overfished, which the tier system judges by the last completed year."""

from typing import NamedTuple

import numpy as np

from gmacspy.management.reference import ReferencePoints
from gmacspy.model.state import State

MSST_SHARE = 0.5
"""The minimum stock size threshold, as a share of BMSY."""


class CompletedYear(NamedTuple):
    """The year before that of the OFL. The projected biomass, by contrast, sets the F of the control rule."""

    year: int
    biomass: float
    msst: float

    @classmethod
    def of(cls, state: State, points: ReferencePoints) -> "CompletedYear":
        """The OFL is for the year after the model's last, except in early Gmacs, where it is for the last."""
        place = -1 if state.stock.arithmetic.limit_rule.looks_ahead else -2
        return cls(state.stock.years[place], float(state.ssb[place]), MSST_SHARE * float(points.bmsy))

    @property
    def over_msst(self) -> float:
        """The stock is overfished if this is below 1."""
        with np.errstate(divide="ignore", invalid="ignore"):
            return float(np.divide(self.biomass, self.msst))
