"""The Tier 4 fallback: an OFL from survey biomass alone, smoothed as a random walk in its logarithm."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from gmacspy.arrays import Floats
from gmacspy.config import Years
from gmacspy.estimation.random_walk import Smoothed, smooth
from gmacspy.formats.survey_series import Observation
from gmacspy.management.control_rule import share_of_fmsy


class Choices(NamedTuple):
    """What the advice rests on besides the survey. The defaults are the management plan's, but for the buffer."""

    m: float
    years: Years
    """BMSY is the mean smoothed biomass of these years."""
    gamma: float = 1.0
    alpha: float = 0.1
    beta: float = 0.25
    buffer: float = 0.2
    """The share by which the ABC lies below the OFL."""


class Fallback(NamedTuple):
    """Biomass and catch are in the survey's weight unit."""

    years: range
    observed: Floats
    """By year, as is `cv`; NaN without a survey."""
    cv: Floats
    log_biomass: Smoothed
    choices: Choices

    @classmethod
    def of(cls, series: Sequence[Observation], choices: Choices) -> "Fallback":
        """`series` runs forwards in time."""
        years = range(series[0].year, series[-1].year + 1)
        observed, cv = np.full((2, len(years)), np.nan)
        for row in series:
            observed[row.year - years.start], cv[row.year - years.start] = row.biomass, row.cv
        return cls(years, observed, cv, smooth(np.log(observed), np.sqrt(np.log1p(cv**2))), choices)

    @property
    def biomass(self) -> Floats:
        return np.exp(self.log_biomass.level)

    @property
    def bmsy(self) -> float:
        first, last = self.choices.years
        return float(self.biomass[first - self.years.start : last - self.years.start + 1].mean())

    @property
    def status(self) -> float:
        return float(self.biomass[-1]) / self.bmsy

    @property
    def fofl(self) -> float:
        choices = self.choices
        return choices.gamma * choices.m * share_of_fmsy(self.status, choices.alpha, choices.beta)

    @property
    def ofl(self) -> float:
        """FOFL times the last year's biomass, with no mortality between the survey and the fishery."""
        return self.fofl * float(self.biomass[-1])

    @property
    def abc(self) -> float:
        return (1.0 - self.choices.buffer) * self.ofl
