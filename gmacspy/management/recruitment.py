"""The random part of future recruitment."""

from typing import NamedTuple

import numpy as np

from gmacspy.arrays import Floats, Ints
from gmacspy.config import FutureRecruitment, Projection
from gmacspy.model.stock import Stock

ORIGINAL_SEED = 666
_RANDOM_START = -998.0  # a first deviation below this is drawn


class Luck(NamedTuple):
    """The random part of one replicate's recruitment, by projected year. Every strategy meets the same."""

    years: Ints
    """The fitted years, counted from 0, whose recruits come again; empty unless they are resampled."""
    factors: Floats
    """Lognormal multipliers of recruitment, with a mean of 1."""


class Lottery:
    """Draws replicates from ADMB's random numbers, in the original's order, so that a seed means the same to both."""

    def __init__(self, stock: Stock, projection: Projection, n_years: int, seed: int):
        self._projection, self._n_years = projection, n_years
        self._first, self._last = np.clip(
            np.subtract(projection.resampled_years, stock.years.start), 0, stock.n_years - 1
        )
        self._twister = np.random.RandomState(seed)
        self._uniform(1)  # ADMB discards its first number

    def draw(self) -> Luck:
        projection, n_years = self._projection, self._n_years
        deviation = self._normal(1)[0] if projection.first_deviation < _RANDOM_START else projection.first_deviation
        if projection.recruitment == FutureRecruitment.RESAMPLED:
            steps = (self._last - self._first + 1) * self._uniform(n_years)
            return Luck(self._first + steps.astype(np.int64), np.ones(n_years))
        rho, sigma, deviations = projection.autocorrelation, projection.sigma_r, [deviation]
        for innovation in np.sqrt(1.0 - rho**2) * self._normal(max(n_years - 1, 0)):
            deviations.append(rho * deviations[-1] + innovation)
        return Luck(np.zeros(0, np.int64), np.exp(sigma * np.array(deviations[:n_years]) - 0.5 * sigma**2))

    def _uniform(self, count: int) -> Floats:
        return np.asarray((self._twister.randint(0, 2**32, count, np.uint32) + 0.5) / 2**32)

    def _normal(self, count: int) -> Floats:
        """Standard normal numbers by the Box-Muller transform, as ADMB makes them."""
        radius, angle = self._uniform(2 * count).reshape(count, 2).T
        return np.asarray(np.sqrt(-2.0 * np.log(radius)) * np.cos(2.0 * np.pi * angle))
