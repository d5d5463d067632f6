"""The dimensions and fixed inputs of a TCSAM02 model, after any peel."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from gmacspy.arrays import Flags, Floats, Ints
from gmacspy.config import Assessment, IndexRow, Sex, Vector
from gmacspy.config.corrections import Correction
from gmacspy.config.tcsam02 import Combination, Tcsam02
from gmacspy.config.views import fishing_season
from gmacspy.model.stock import Stock


class Tcsam02Stock(Stock):
    """The fleets are the fisheries and then the surveys. `config/views.py` describes the five seasons."""

    def __init__(self, assessment: Assessment):
        super().__init__(assessment)
        assert assessment.tcsam02
        self.tcsam02: Tcsam02 = assessment.tcsam02
        self.n_fisheries = len(self.tcsam02.configuration.fisheries)
        self.fishing_season = fishing_season(self.tcsam02) - 1
        """Counted from 0."""

    def years_of(self, combination: Combination, with_next: bool = False) -> Ints:
        """The combination's years that the model has, counted from 0. `with_next` adds the year after the last."""
        years = np.array(sorted(set(combination.years)), int) - self.years.start
        return years[(years >= 0) & (years < self.n_years + with_next)]

    def sexes_of(self, combination: Combination) -> Ints:
        return np.array(self.sexes(combination.sex))

    def places_of(self, combination: Combination, fleet: int, with_next: bool = False) -> tuple[Ints, ...]:
        """An index to a fleet's combination in an array by fleet, sex and year."""
        return np.ix_(np.array([fleet]), self.sexes_of(combination), self.years_of(combination, with_next))

    def total_cv(self, row: IndexRow, additional: float) -> float:
        return float(np.hypot(row.cv, additional))

    @cached_property
    def fishes(self) -> Flags:
        flags = np.zeros((self.n_years, self.n_seasons, self.n_fleets), bool)
        for each in self.tcsam02.parameters.fisheries.combinations:
            flags[self.years_of(each), self.fishing_season, each.fleet - 1] = True
        return flags

    @cached_property
    def retention_counts(self) -> Flags:
        return np.ones((self.n_fleets, self.n_sexes), bool)

    @cached_property
    def handling_mortality(self) -> Floats:
        """At the starting values. It is a parameter here, so `Tcsam02State.handling_mortality` has that of a fit."""
        parameters, rates = self.tcsam02.parameters, np.zeros((self.n_years, self.n_fleets))
        for each in parameters.fisheries.combinations:
            row = each.row("pHM")
            rates[self.years_of(each), each.fleet - 1] = parameters.family("pHM").rows[row - 1].starts[0] if row else 1
        return rates


class Pooled(NamedTuple):
    numbers: Floats
    lowest: int
    """This and `highest` are the classes, counted from 0, that hold the two tails."""
    highest: int


def pooled_tails(stock: Tcsam02Stock, sex: Sex, numbers: Vector, tails: Vector) -> Pooled:
    """One sex's observed numbers at size, as they are fitted.

    Crab above their sex's largest size are pooled first. Each tail then holds at least its share of all the crab.
    """
    is_corrected = stock.corrects(Correction.TCSAM02_OVERSIZE)
    top = min(stock.data.top_class[sex - 1] - is_corrected, stock.n_classes - 1)
    pooled = np.array(numbers, float)
    pooled[top], pooled[top + 1 :] = pooled[top:].sum(), 0.0
    total = np.cumsum(pooled)[-1]  # in TCSAM02's order, since rounding decides where a tail of exactly its share ends
    if not total > 0:
        return Pooled(pooled, 0, len(pooled) - 1)
    cumulative = np.cumsum(pooled / total)
    lowest = int(np.argmax(cumulative >= tails[0]))
    reaching = np.flatnonzero(cumulative[1:] >= 1.0 - tails[1]) + 1
    highest = int(reaching[0]) if tails[1] and len(reaching) else len(pooled) - 1
    fitted = np.bincount(np.arange(len(pooled)).clip(lowest, highest), pooled, len(pooled))
    if lowest == highest and not stock.corrects(Correction.TCSAM02_ONE_CLASS):
        fitted[highest] = pooled[highest:].sum()
    return Pooled(fitted.astype(float), lowest, highest)
