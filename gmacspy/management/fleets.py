"""Which fleets fish when in equilibria and future years, and how hard they have fished of late."""

import numpy as np

from gmacspy.arrays import Flags, Floats
from gmacspy.config import Periods, Projection
from gmacspy.management.periods import span
from gmacspy.model.state import State
from gmacspy.model.stock import Stock

_NO_FISHING = 1e-10  # the original adds this to a fleet's summed F, so that it has a logarithm


class Fleets:
    """Tier 3 scales the directed fleets' recent F, in the seasons that they fished in the year chosen for growth.

    A closure can leave nothing to scale. The last year in which they fished then stands in.
    """

    def __init__(self, stock: Stock, projection: Projection, periods: Periods):
        self._stock, self._recent = stock, span(stock, periods.fishing)
        self.directed: Flags = ~np.array(projection.fixed_f, bool)
        self.future_seasons: Flags = np.asarray(stock.fishes.any(axis=0))
        """By season and fleet, as is `equilibrium_seasons`."""
        self.equilibrium_seasons: Flags = stock.fishes[periods.growth_year - stock.years.start].copy()
        self.handling_mortality: Floats = stock.handling_mortality.copy()
        """By year and fleet."""
        self.is_open: Flags = np.asarray(stock.fishes[:, :, self.directed].any(axis=(1, 2)))
        """By year: whether any directed fleet fished."""
        self.last_open = int(np.flatnonzero(self.is_open).max(initial=0))
        can_stand_in = projection.tier == 3 and bool(self.is_open.any())
        self.borrows_f = can_stand_in and not self.is_open[self._recent].any()
        self.borrows_seasons = can_stand_in and not self.equilibrium_seasons[:, self.directed].any()
        if self.borrows_seasons:
            self.equilibrium_seasons[:, self.directed] = stock.fishes[self.last_open][:, self.directed]
            closed = np.outer(~self.is_open, self.directed)
            self.handling_mortality = np.where(closed, self.handling_mortality[self.last_open], self.handling_mortality)

    def recent_f(self, state: State) -> Floats:
        """By fleet: mean male F over the projection file's years, those without fishing included."""
        yearly = state.yearly_f[:, self._recent]
        return np.asarray((yearly.sum(axis=1) + _NO_FISHING) / yearly.shape[1])

    def f_to_scale(self, state: State) -> Floats:
        """By fleet: recent F, but never that of a closed directed fishery."""
        recent = self.recent_f(state)
        return recent + self.directed * state.yearly_f[:, self.last_open] if self.borrows_f else recent
