"""The dimensions and fixed inputs of an assessment, after any peel, as arrays that count from 0."""

from functools import cached_property

import numpy as np

from gmacspy.arrays import Flags, Floats, Ints
from gmacspy.config import (
    Assessment,
    CatchRow,
    CompositionKind,
    CompositionRow,
    EffortExtrapolation,
    GrowthDataKind,
    GrowthKind,
    IncrementKind,
    IndexRow,
    Maturity,
    Sex,
    WeightKind,
    Years,
)
from gmacspy.config.release import IncrementData

PARAMETRIC_INCREMENTS = (IncrementKind.LINEAR, IncrementKind.POWER, IncrementKind.POWER_ANCHORED)
_VON_BERTALANFFY = (GrowthKind.VARYING_KAPPA, GrowthKind.VARYING_LINF, GrowthKind.VARYING_KAPPA_AND_LINF)


class Stock:
    """Sexes run male, female; maturity mature, immature; shell new, old. "Year + 1" adds the year after the last."""

    def __init__(self, assessment: Assessment):
        self.data = data = assessment.data
        self.control = assessment.control
        self.options = assessment.control.options
        self.arithmetic = assessment.release.arithmetic
        self.peel = assessment.settings.peel
        self.years = range(data.first_year, data.last_year - self.peel + 1)
        projected = max(assessment.projection.last_year - data.last_year, 0)
        self._open_end = self.years[-1] + projected * self.arithmetic.open_blocks_reach_projections
        self.n_years, self.n_seasons, self.n_fleets = len(self.years), data.n_seasons, data.n_fleets
        self.n_sexes, self.n_maturities, self.n_shells = data.n_sexes, data.n_maturities, data.n_shells
        self.n_classes = data.n_classes
        self.size_breaks: Floats = np.array(data.size_breaks)
        self.mid_points: Floats = self.size_breaks[:-1] + 0.5 * np.diff(self.size_breaks)

    def is_observed(self, year: int, season: int) -> bool:
        """Whether the model has numbers at the start of that calendar year and season, counted from 1."""
        return year in self.years or (year == self.years.stop and season == 1)

    def blocks(self, group: int) -> list[range]:
        """The calendar years of each block of a group, counted from 1. They may reach beyond the model's years."""
        blocks: tuple[Years, ...] = self.control.block_groups[group - 1] if group else ()
        return [range(first, (last or self._open_end) + 1) for first, last in blocks]

    def within(self, years: range) -> Flags:
        """By year + 1: which fall in those calendar years."""
        calendar = np.arange(self.years.start, self.years.stop + 1)
        return np.asarray((calendar >= years.start) & (calendar < years.stop))

    def sexes(self, sex: Sex) -> range:
        return range(self.n_sexes) if sex == Sex.BOTH else range(sex - 1, sex)

    def catch_like_rows(self) -> list[CompositionRow]:
        series = zip(self.control.compositions, self.data.compositions, strict=True)
        return [row for fit, rows in series if fit.kind == CompositionKind.CATCH_LIKE for row in rows]

    def bias_ramp(self, year: int) -> float:
        """The share of the lognormal bias correction that applies in a calendar year."""
        rises, full, falls, gone = self.options.bias_ramp
        if year <= rises:
            return 0.0
        if year <= full:
            return (year - rises) / (full - rises)
        if year <= falls:
            return 1.0
        return 1.0 - (year - falls) / (gone - falls) if year <= gone else 0.0

    # How the original reads some options; `oddities` warns of each.

    @property
    def adds_recruits_twice(self) -> bool:
        has_every_group = self.n_shells == self.n_maturities == 2
        return has_every_group and not self.options.terminal_molt and self.arithmetic.adds_recruits_twice

    def m_group(self, pointer: int) -> int:
        """The sex and maturity group, from 0, that a pointer in the table of M means."""
        return (pointer - 1) // (self.n_shells if self.arithmetic.m_pointers_count_shells else 1)

    def sees_both_as_females(self, row: IndexRow) -> bool:
        """Whether an index of both sexes takes the females' curves. It does wherever the original gives a number."""
        return row.maturity != (Maturity.MATURE if self.n_maturities == 2 else Maturity.IMMATURE)

    @cached_property
    def retention_counts(self) -> Flags:
        """By fleet and sex: whether the control file lets retention count in mortality."""
        return np.array([[curve.retained for curve in fleet.curves] for fleet in self.control.retention], bool)

    def heeds_maturity(self, row: CompositionRow) -> bool:
        """A composition heeds either its maturity code or its shell code, never both."""
        return self.n_maturities == 2 and row.sex != Sex.BOTH

    def increment_form(self, sex: int) -> IncrementKind | None:
        """The form in which a sex's increment data are fitted, if they are. The original uses the males' for both."""
        if self.arithmetic.increment_data is IncrementData.NOTHING:
            return None
        forms = [IncrementKind.NONE if g.kind in _VON_BERTALANFFY else g.increment for g in self.control.growth]
        is_gamma = self.data.growth_kind == GrowthDataKind.INCREMENTS_GAMMA
        if forms[0] not in PARAMETRIC_INCREMENTS[: None if is_gamma else 1] or forms[sex] not in PARAMETRIC_INCREMENTS:
            return None
        return forms[sex] if forms[0] == IncrementKind.POWER_ANCHORED else forms[0]

    # Arrays

    @cached_property
    def deviation_years(self) -> range:
        """The calendar years with recruitment deviations."""
        first, last = self.options.deviation_years
        return range(first or self.years.start, last - self.peel + 1)

    @cached_property
    def m_shares(self) -> Floats:
        """By year and season."""
        shares = np.array(self.data.m_shares)
        return np.broadcast_to(shares, (len(self.data.years), self.n_seasons))[: self.n_years]

    @cached_property
    def weights(self) -> Floats:
        """By sex, maturity, year + 1 and size."""
        rows = np.array(self.control.weights.rows)
        if self.control.weights.kind == WeightKind.POWER:
            rows = rows[:, :1] * self.mid_points ** rows[:, 1:]
        by_year = rows.reshape(self.n_sexes, self.n_maturities, -1, self.n_classes)[:, :, : self.n_years + 1]
        return np.broadcast_to(by_year, (self.n_sexes, self.n_maturities, self.n_years + 1, self.n_classes))

    @cached_property
    def spawning(self) -> Floats:
        """By sex, maturity and size: how much a crab counts as a spawner. Times its weight, towards biomass."""
        shares = np.zeros((self.n_sexes, self.n_maturities, self.n_classes))
        by_size = self.n_maturities == 1 or self.control.functional_maturity
        shares[:, 0] = self.control.share_mature if by_size else 1.0
        return shares * np.array([self.options.ssb_lambda, 1.0 - self.options.ssb_lambda])[: self.n_sexes, None, None]

    @cached_property
    def fishes(self) -> Flags:
        """By year, season and fleet: whether there is an F."""
        return self._mentioned(self._catch_rows)

    @cached_property
    def fishes_females(self) -> Flags:
        """By year, season and fleet: whether female F has a deviation of its own."""
        return self._mentioned([row for row in self._catch_rows if row.sex == Sex.FEMALE])

    @cached_property
    def handling_mortality(self) -> Floats:
        """By year and fleet: the share of discarded crab that die; zero in years without fishing."""
        rates = np.zeros((self.n_years, self.n_fleets))
        for row in self._catch_rows:
            rates[row.year - self.years.start, row.fleet - 1] = row.handling_mortality
        return rates

    def fishing_times(self, fleet: int, females: bool = False) -> tuple[Ints, Ints]:
        """The year and the season of each of a fleet's F deviations."""
        fishes = self.fishes_females if females else self.fishes
        if self.data.effort_extrapolation == EffortExtrapolation.TCSAM02:  # only where the first row has a catch
            rows = (row for row in reversed(self._catch_rows) if row.sex == Sex.FEMALE or not females)
            firsts = {(row.year, row.season, row.fleet): row for row in rows}.values()
            fishes = self._mentioned([row for row in firsts if row.value > 0])
        years, seasons = np.nonzero(fishes[:, :, fleet])
        return years, seasons

    @cached_property
    def _catch_rows(self) -> list[CatchRow]:
        return [row for series in self.data.catches for row in series if row.year in self.years]

    def _mentioned(self, rows: list[CatchRow]) -> Flags:
        flags = np.zeros((self.n_years, self.n_seasons, self.n_fleets), bool)
        for row in rows:
            flags[row.year - self.years.start, row.season - 1, row.fleet - 1] = True
        return flags
