"""Which fleets fish when in equilibria and future years, and how hard they have fished of late."""

from collections.abc import Collection
from typing import TYPE_CHECKING

import numpy as np

from gmacspy.arrays import Flags, Floats, Ints
from gmacspy.config import Periods, Projection, Years
from gmacspy.config.corrections import Correction
from gmacspy.management.periods import span
from gmacspy.model.stock import Stock

if TYPE_CHECKING:
    from gmacspy.model.state import State

_NO_FISHING = 1e-10  # the original adds this to a fleet's summed F, so that it has a logarithm


def _nearest_years_of_fishing(stock: Stock) -> Ints:
    """By year and fleet: the last year up to this one in which the fleet fished, or else its first."""
    fished = stock.fishes.any(axis=1)
    own_or_first = np.where(fished, np.arange(stock.n_years)[:, None], fished.argmax(axis=0))
    return np.asarray(np.maximum.accumulate(own_or_first, axis=0))


class Fleets:
    """The seasons and the handling mortality of each fleet after the fitted years.

    Tier 3 scales the directed fleets' recent F, in the seasons that they fished in the year chosen for growth. A
    closure can leave nothing to scale, and the last year in which they fished then stands in.
    """

    def __init__(self, stock: Stock, projection: Projection, periods: Periods, corrections: Collection[str] = ()):
        self._stock, self._recent_years = stock, periods.fishing
        self.directed: Flags = ~np.array(projection.fixed_f, bool)
        self.is_open: Flags = np.asarray(stock.fishes[:, :, self.directed].any(axis=(1, 2)))
        """By year: whether any directed fleet fished."""
        self.last_open = int(np.flatnonzero(self.is_open).max(initial=0))

        growth_year, fleets = periods.growth_year - stock.years.start, np.arange(stock.n_fleets)
        nearest = _nearest_years_of_fishing(stock)
        self.nearest_seasons: Flags = stock.fishes[nearest[growth_year], :, fleets].T
        """By season and fleet, as are the next two: the seasons of the fleet's nearest year of fishing."""
        self.future_seasons: Flags = np.asarray(stock.fishes.any(axis=0))
        """Those in which it fishes in the OFL and in projections."""
        if stock.arithmetic.future_has_last_years_seasons:
            self.future_seasons = stock.fishes[-1].copy()
        takes_last_year = stock.arithmetic.equilibria_have_last_years_seasons
        self.equilibrium_seasons: Flags = stock.fishes[-1 if takes_last_year else growth_year].copy()
        self.nearest_handling_mortality: Floats = stock.handling_mortality[nearest, fleets]
        """By year and fleet, as is `handling_mortality`."""
        self.handling_mortality: Floats = stock.handling_mortality

        can_stand_in = projection.tier == 3 and bool(self.is_open.any())
        self.borrows_f = can_stand_in and not self.is_open[span(stock, periods.fishing)].any()
        self.borrows_seasons = can_stand_in and not self.equilibrium_seasons[:, self.directed].any()
        if self.borrows_seasons:
            self._reopen()
        self._correct(corrections)

    def _reopen(self) -> None:
        """Give a closed directed fishery the seasons and the handling mortality of its last open year."""
        self.equilibrium_seasons[:, self.directed] = self._stock.fishes[self.last_open][:, self.directed]
        closed = np.outer(~self.is_open, self.directed)
        self.handling_mortality = np.where(closed, self.handling_mortality[self.last_open], self.handling_mortality)

    def _correct(self, corrections: Collection[str]) -> None:
        if Correction.ABSENT_FLEETS in corrections:
            is_absent = ~self.equilibrium_seasons.any(axis=0)
            self.equilibrium_seasons[:, is_absent] = self.nearest_seasons[:, is_absent]
        if Correction.EVERY_SEASON in corrections:
            self.future_seasons = self.nearest_seasons
        if Correction.IDLE_HANDLING in corrections:
            self.handling_mortality = self.nearest_handling_mortality

    def recent_f(self, state: "State", years: Years | None = None) -> Floats:
        """By fleet: mean male F over the reference points' years or the given ones, with 0 for a year without any."""
        yearly = state.yearly_f[:, span(self._stock, years or self._recent_years)]
        return np.asarray((yearly.sum(axis=1) + _NO_FISHING) / yearly.shape[1])

    def f_to_scale(self, state: "State") -> Floats:
        """By fleet: the F of which FMSY is a multiple. It is recent F, unless the directed fishery was closed."""
        recent = self.recent_f(state)
        return recent + self.directed * state.yearly_f[:, self.last_open] if self.borrows_f else recent
