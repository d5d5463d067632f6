"""Slides: jumps along the valleys of the few parameters that bend the posterior most.

As the middle of a bycatch selectivity moves past the largest crab, fishing mortality must rise steeply to give the same
catch; below the smallest crab, nothing changes at all. If the curve is steep, the valley is also rough, with a ridge at
every size class, and gradients are poor guides. So the floor of the valley is traced once, and a chain jumps along it:
that parameter takes a new value, and every other keeps its distance v from the floor.

    y = the mode + the sum over slides of floor(y[the slide's parameter]) + v

The slides' own parameters have no v. The Jacobian from them and v to y is 1, so a poorly traced floor only makes jumps
fail the test of Metropolis.
"""

import math
from itertools import product
from typing import NamedTuple

import numpy as np

from gmacspy.arrays import Floats
from gmacspy.estimation.posterior import Posterior


class Slide(NamedTuple):
    parameter: int
    values: Floats
    """Rising values of y[parameter]."""
    floor: Floats
    """(value, parameter): the lowest point with each of those values, less the mode."""
    chances: Floats
    """With which a long jump lands between each value and the next."""

    def _interval(self, value: float) -> int:
        return min(max(int(np.searchsorted(self.values, value)) - 1, 0), len(self.chances) - 1)

    def floor_at(self, value: float) -> Floats:
        """Straight between the traced points. Beyond them only the parameter itself moves on."""
        at = self._interval(value)
        within = min(max(value, self.values[at]), self.values[at + 1])
        share = (within - self.values[at]) / (self.values[at + 1] - self.values[at])
        floor = (1 - share) * self.floor[at] + share * self.floor[at + 1]
        floor[self.parameter] += value - within
        return floor

    def long_jump(self, value: float, random: np.random.Generator) -> tuple[float, float]:
        """A value from anywhere on the slide, and the log of how much likelier the jump back would be."""
        at = int(np.searchsorted(self.chances.cumsum()[:-1], random.random()))
        landing = random.uniform(self.values[at], self.values[at + 1])
        if not self.values[0] <= value <= self.values[-1]:
            return landing, -math.inf
        densities = self.chances / np.diff(self.values)
        return landing, math.log(densities[self._interval(value)] / densities[at])

    def short_jump(self, value: float, random: np.random.Generator) -> tuple[float, float]:
        """The same for a normal step of a few intervals. They are short where the valley turns sharply."""
        spread = self._spread(value)
        landing = value + spread * random.standard_normal()
        spread_back, square = self._spread(landing), (landing - value) ** 2
        return landing, math.log(spread / spread_back) + square / 2 * (spread**-2 - spread_back**-2)

    def _spread(self, value: float) -> float:
        at = self._interval(value)
        return 2.0 * float(self.values[at + 1] - self.values[at])


JUMPS = (Slide.long_jump, Slide.short_jump, Slide.long_jump)
"""Short jumps lead out of a far tail, where the floor fits too poorly for long ones to be accepted."""


class Slice:
    """The posterior over v, with each slide's parameter held where the chain's last jump left it."""

    def __init__(self, posterior: Posterior, mode: Floats, slides: list[Slide]) -> None:
        self._posterior, self._slides = posterior, slides
        self._floor = mode
        """The point y at which v is zero."""
        self.free = np.delete(np.arange(len(mode)), [slide.parameter for slide in slides])
        """The places in y of the entries of v."""

    def y(self, v: Floats) -> Floats:
        y = self._floor.copy()
        y[self.free] += v
        return y

    def value_and_gradient(self, v: Floats) -> tuple[float, Floats]:
        value, gradient = self._posterior.value_and_gradient(self.y(v))
        return value, gradient[self.free]

    def jump(self, v: Floats, height: float, random: np.random.Generator) -> bool:
        """Try `JUMPS` on every slide, from v, where the posterior has that height. Says whether any was accepted."""
        y, has_moved = self.y(v), False
        for propose, slide in product(JUMPS, self._slides):
            value = float(self._floor[slide.parameter])
            landing, log_odds = propose(slide, value, random)
            move = slide.floor_at(landing) - slide.floor_at(value)
            new_height = self._posterior.value(y + move)
            if -math.inf < new_height < height + log_odds + random.exponential():
                y, self._floor, height, has_moved = y + move, self._floor + move, new_height, True
        return has_moved
