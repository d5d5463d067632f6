"""The stock after many years at one F, and the F that leaves a given share of its spawning biomass."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from gmacspy.arrays import Flags, Floats
from gmacspy.management.year import BIOMASS, Conditions, Work, run_years
from gmacspy.model.stock import Stock

_NUDGE = 0.001
_SMALLEST_MULTIPLE = 0.01
_BRACKETS = 10.0 ** np.arange(-8, 9)
_SOLVED = 1e-7  # in the share of unfished biomass


class Equilibrium:
    """The stock after the control file's number of years of constant recruitment into an empty sea.

    It keeps working memory, so threads must not share one.
    """

    def __init__(self, stock: Stock, conditions: Conditions, directed: Flags):
        self.conditions, self.directed = conditions, directed
        self._work = Work.of(conditions, stock.n_shells)
        self._empty, self._one_recruit = np.zeros_like(self._work.numbers), np.ones(stock.n_sexes)
        self._n_years = stock.options.equilibrium_years - 1

    def per_recruit(self, f: Floats, with_catch: bool = True) -> Floats:
        """The last year's tally by sex, if each sex gets one recruit a year. `f` is by fleet."""
        self._work.f[:] = f
        run_years(self.conditions, self._empty, self._one_recruit, self._n_years, with_catch, self._work)
        return self._work.tally.copy()

    def biomass(self, f: Floats, recruits: Floats) -> float:
        return float(recruits @ self.per_recruit(f, with_catch=False)[:, BIOMASS])

    def scaled(self, f: Floats, multiple: float) -> Floats:
        """`f` by fleet, with the F of the directed fleets multiplied."""
        return np.where(self.directed, f * multiple, f)


class Proxy(NamedTuple):
    """The multiple of recent directed F that stands for FMSY in Tier 3."""

    multiple: float
    spr: float
    """The share of unfished spawning biomass that it leaves."""
    slope: float
    """The derivative of `spr` with respect to `multiple`."""

    def meets(self, target: float) -> bool:
        return abs(self.spr - target) < _SOLVED and self.slope < 0.0


class SprCurve:
    """Equilibrium spawning biomass, as a share of the unfished one, against a multiple of the directed fleets' F."""

    def __init__(self, equilibrium: Equilibrium, f: Floats, recruits: Floats, unfished: float):
        self._equilibrium, self._f, self._recruits, self._unfished = equilibrium, f, recruits, unfished

    def __call__(self, multiple: float) -> float:
        biomass = self._equilibrium.biomass(self._equilibrium.scaled(self._f, multiple), self._recruits)
        return ratio(biomass, self._unfished)

    def solve(self, target: float, max_steps: int) -> Proxy:
        """Newton's method from a multiple of 1, with the original's limits on a step. It may stop short."""
        multiple, spr, slope = 1.0, self(1.0), 0.0
        for _ in range(max_steps):
            slope = (self(multiple + _NUDGE) - self(multiple - _NUDGE)) / (2.0 * _NUDGE)
            if not slope < 0.0:  # more fishing takes no more spawners
                break
            multiple = max(multiple - (spr - target) / slope, 0.1 * multiple, _SMALLEST_MULTIPLE)
            spr = self(multiple)
            if abs(spr - target) < 1e-13:
                break
        return Proxy(multiple, spr, slope)

    def solve_fully(self, target: float) -> Proxy | None:
        """Brent's method, between the first two powers of ten that bracket the target. None if no two do."""
        from scipy.optimize import brentq

        for low, high in pairwise(_BRACKETS):
            if self(low) >= target > self(high):
                multiple = float(brentq(lambda multiple: self(multiple) - target, low, high, xtol=1e-300, rtol=1e-14))
                nudge = _NUDGE * multiple
                return Proxy(
                    multiple, self(multiple), (self(multiple + nudge) - self(multiple - nudge)) / (2.0 * nudge)
                )
        return None

    def solve_near(self, target: float, known: Proxy) -> Proxy:
        """Take one Newton step from the solution for nearly the same stock, which gives exact first derivatives."""
        return Proxy(known.multiple - (self(known.multiple) - target) / known.slope, target, known.slope)


def ratio(part: float, whole: float) -> float:
    """part / whole, or NaN if the whole is zero."""
    return part / whole if whole else float("nan")
