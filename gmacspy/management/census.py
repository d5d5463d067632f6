"""The inputs of a harvest rule, counted among a fitted model's crab."""

from fnmatch import fnmatchcase
from functools import cached_property
from typing import NamedTuple

import numpy as np

from gmacspy.arrays import Floats
from gmacspy.config import Maturity, Sex
from gmacspy.config.harvest_rule import Count, HarvestRule, Mean, Measure
from gmacspy.model.state import State
from gmacspy.model.tcsam02_stock import Tcsam02Stock

_MATURE, _OLD_SHELL = 0, 1


class Lacking(Exception):
    """The model does not have an input. The message is a clause that says why."""


class Scale(NamedTuple):
    """The model's units in those of a rule."""

    million_crab: float = 1.0
    million_pounds: float = 1.0


class Census:
    """A model's crab in each year as a rule counts them. The last year of a count is the one that sets the catch.

    `males` says, by sex, how far a crab counts where the rule asks for males.
    """

    def __init__(self, state: State, rule: HarvestRule, scale: Scale, males: Floats | None = None):
        self._state, self._stock, self._rule, self._scale = state, state.stock, rule, scale
        stock = state.stock
        self._males = np.array([1.0, 0.0])[: stock.n_sexes] if males is None else males
        self.fishery_year = stock.years[-1] + stock.arithmetic.limit_rule.looks_ahead
        """The year that the catch is for. Early Gmacs advises on its last year."""

    def years(self, count: Count) -> range:
        """The years of a count. The last mating before the fishery is in the year before."""
        return range(self._stock.years.start, self.fishery_year + (not count.at_mating))

    def numbers(self, count: Count) -> Floats:
        """All crab at the time of a count, by year, sex, maturity, shell and size."""
        state = self._state
        if count.at_mating:
            return state.numbers[: len(self.years(count)), self._stock.data.ssb_season - 1]
        return np.concatenate([state.numbers[:, 0], state.final_numbers[None]])[: len(self.years(count))]

    def weights(self, count: Count, measure: Measure) -> Floats:
        """What one of the model's crab adds to a count, in the rule's units. It has the shape of `numbers`.

        The measure is numbers or biomass, or else OLD_SHELL_SHARE for the numbers of old-shell crab alone.
        """
        stock, n_years = self._stock, len(self.years(count))
        weights = np.broadcast_to(self._chosen(count)[:, :, None], self.numbers(count).shape).copy()
        if self.is_surveyed(count):
            weights *= self._survey.efficiency[:n_years, :, None, None]
        if measure is Measure.BIOMASS:
            by_year = stock.weights[:, :, :n_years].transpose(2, 0, 1, 3)
            return np.asarray(weights * by_year[:, :, :, None] * self._scale.million_pounds)
        if measure is Measure.OLD_SHELL_SHARE:
            if stock.n_shells == 1:
                raise Lacking("the model has only one shell condition")
            weights[:, :, :, :_OLD_SHELL] = 0.0
        return weights * self._scale.million_crab

    def mean(self, mean: Mean, count: Count) -> float:
        """The mean of a count. As the survey sees it, that leaves out the years without a survey."""
        (first, last), own = self.years_of(mean, count), self.years(count)
        if not own[0] <= first <= last <= own[-1]:
            raise Lacking(f"its years are {first} to {last}, and the model's {own[0]} to {own[-1]}")
        years = [year for year in range(first, last + 1) if not self.is_surveyed(count) or year in self._survey.years]
        if not years:
            raise Lacking(f"the survey has no year from {first} to {last}")
        by_year = (self.numbers(count) * self.weights(count, count.measure)).sum(axis=(1, 2, 3, 4))
        return float(by_year[np.subtract(years, own.start)].mean())

    def years_of(self, mean: Mean, count: Count) -> tuple[int, int]:
        return mean.first_year, self.years(count)[-2] if mean.last_year is None else mean.last_year

    def is_surveyed(self, count: Count) -> bool:
        return bool(self._rule.survey) and count.in_survey

    def described(self, count: Count) -> str:
        """In words, which crab a count takes, with the edge of the size class at which it begins."""
        stock = self._stock
        words = ["mature"] * count.is_mature + ["legal"] * count.is_legal
        words.append({Sex.MALE: "males", Sex.FEMALE: "females"}.get(count.sex or Sex.BOTH, "crab of both sexes"))
        if count.from_size is not None or count.factors:
            words.append(f"from {stock.size_breaks[self._by_size(count).nonzero()[0][0]]:g} mm")
        words += ["times their factors"] * bool(count.factors)
        if self.is_surveyed(count):
            seen_by = dict.fromkeys(self._survey.latest_fleets[sex] for sex in stock.sexes(count.sex or Sex.BOTH))
            words.append(f"as seen by {' and '.join(seen_by)}")
        return " ".join(words)

    def _chosen(self, count: Count) -> Floats:
        """By sex, maturity and size: how far a crab counts."""
        stock = self._stock
        if count.sex is None:
            raise Lacking("the rule does not say which crab it counts")
        if count.sex != Sex.MALE and stock.n_sexes == 1:
            raise Lacking("the model has no females")
        if count.is_legal and isinstance(stock, Tcsam02Stock):
            raise Lacking("the files of TCSAM02 do not say which crab are legal")
        sexes = self._males if count.sex == Sex.MALE else np.array([count.sex == Sex.BOTH, 1.0])
        chosen = np.tile(np.outer(sexes, self._by_size(count))[:, None], (1, stock.n_maturities, 1))
        if count.is_mature:
            chosen[:, _MATURE + 1 :] = 0.0
            chosen[:, _MATURE] *= stock.control.share_mature if stock.n_maturities == 1 else 1.0
        return chosen * np.array(stock.control.share_legal)[:, None] if count.is_legal else chosen

    def _by_size(self, count: Count) -> Floats:
        mid_points, edges = self._stock.mid_points, self._stock.size_breaks
        steps = count.factors or ((-np.inf, 1.0),)
        sizes, factors = np.transpose(steps)
        by_size = np.append(0.0, factors)[np.searchsorted(sizes, mid_points, side="right")]
        smallest = max(sizes[0], -np.inf if count.from_size is None else count.from_size)
        by_size = by_size * (mid_points >= smallest)
        if not by_size.any() or -np.inf < smallest < 2 * edges[0] - mid_points[0]:
            raise Lacking(f"it counts from {smallest:g} mm, and the model's sizes are {edges[0]:g} to {edges[-1]:g}")
        return np.asarray(by_size)

    @cached_property
    def _survey(self) -> "_Survey":
        """Each year and sex takes the fleet and the catchability of the survey's nearest index of such crab."""
        state, fleets, pattern = self._state, self._stock.data.fleets, self._rule.survey.lower()
        rows = [row for row in self._stock.data.indices if fnmatchcase(fleets[row.fleet - 1].lower(), pattern)]
        if not rows:
            raise Lacking(f"no index is of a fleet named {self._rule.survey}; --population counts without a survey")
        years = range(self._stock.years.start, self.fishery_year + 1)
        efficiency = np.zeros((len(years), self._stock.n_sexes, self._stock.n_classes))
        catchability, selectivity, latest_fleets = state.catchability, state.selectivity, []
        for sex in range(self._stock.n_sexes):
            own = [row for row in rows if sex in self._stock.sexes(row.sex)] or rows
            for place, year in enumerate(years):
                row = min(own, key=lambda row: (abs(row.year - year), row.maturity == Maturity.IMMATURE))
                efficiency[place, sex] = catchability[row.series - 1, place] * selectivity[row.fleet - 1, sex, place]
            latest_fleets.append(fleets[row.fleet - 1])
        return _Survey(efficiency, {row.year for row in rows}, latest_fleets)


class _Survey(NamedTuple):
    efficiency: Floats
    """Catchability times selectivity, by year, sex and size."""
    years: set[int]
    latest_fleets: list[str]
    """By sex."""
