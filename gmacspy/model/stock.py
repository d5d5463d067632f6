"""The dimensions and fixed inputs of an assessment, after any peel, as arrays that count from 0."""

from functools import cached_property

import numpy as np

from gmacspy.arrays import Flags, Floats, Ints
from gmacspy.config import (
    Assessment,
    CatchRow,
    CompositionKind,
    CompositionRow,
    Curve,
    EffortExtrapolation,
    GrowthDataKind,
    IncrementKind,
    IndexRow,
    Maturity,
    Sex,
    Shell,
    WeightKind,
    Years,
)
from gmacspy.config.corrections import Correction
from gmacspy.config.release import IncrementData, RecruitResiduals
from gmacspy.config.shapes import INDIVIDUAL_GROWTH

PARAMETRIC_INCREMENTS = (IncrementKind.LINEAR, IncrementKind.POWER, IncrementKind.POWER_ANCHORED)
MOST_CLASSES_GROWN = 10
"""The limit on one molt under growth kinds 9 to 12."""


class Stock:
    """The fixed inputs of a model.

    Sexes run male, female; maturity states run mature, immature; shell conditions run new, old. "Year + 1" is an axis
    that has the year after the last too.
    """

    def __init__(self, assessment: Assessment):
        self.data = data = assessment.data
        self.control = assessment.control
        self.options = assessment.control.options
        self.arithmetic = assessment.arithmetic
        self._corrections = assessment.corrections
        self.peel = assessment.settings.peel
        self.years = range(data.first_year, data.last_year - self.peel + 1)
        projected = max(assessment.projection.last_year - data.last_year, 0)
        self._open_end = self.years[-1] + projected * self.arithmetic.open_blocks_reach_projections
        self.n_years, self.n_seasons, self.n_fleets = len(self.years), data.n_seasons, data.n_fleets
        self.n_sexes, self.n_maturities, self.n_shells = data.n_sexes, data.n_maturities, data.n_shells
        self.n_classes = data.n_classes
        self.size_breaks: Floats = np.array(data.size_breaks)
        self.mid_points: Floats = self.size_breaks[:-1] + 0.5 * np.diff(self.size_breaks)

    def corrects(self, correction: Correction) -> bool:
        return correction in self._corrections

    def is_observed(self, year: int, season: int) -> bool:
        """Whether the model has numbers at the start of that calendar year and season, counted from 1."""
        return year in self.years or (year == self.years.stop and season == 1)

    def blocks(self, group: int) -> list[range]:
        """The calendar years of each block of a group, counted from 1. They may reach beyond the model's years."""
        blocks: tuple[Years, ...] = self.control.block_groups[group - 1] if group else ()
        return [range(first, (last or self._open_end) + 1) for first, last in blocks]

    def starts_in(self, group: int) -> bool:
        """Whether the model's first year is in a block of that group."""
        return any(self.years.start in block for block in self.blocks(group))

    def within(self, years: range) -> Flags:
        """By year + 1: whether the year is one of those calendar years."""
        calendar = np.arange(self.years.start, self.years.stop + 1)
        return np.asarray((calendar >= years.start) & (calendar < years.stop))

    def sexes(self, sex: Sex) -> range:
        """The sexes, counted from 0, that a code in the data file covers."""
        return range(self.n_sexes) if sex == Sex.BOTH else range(sex - 1, sex)

    def catch_like_rows(self) -> list[CompositionRow]:
        series = zip(self.control.compositions, self.data.compositions, strict=True)
        return [row for fit, rows in series if fit.kind == CompositionKind.CATCH_LIKE for row in rows]

    @property
    def recruits_per_mean(self) -> int:
        """The recruits of all sexes together, as a multiple of mean recruitment, which in most releases is per sex."""
        return self.n_sexes if self.arithmetic.mean_recruitment_is_per_sex else 1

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

    # What some options mean, as the original reads them or as corrected

    @property
    def adds_recruits_twice(self) -> bool:
        has_every_group = self.n_shells == self.n_maturities == 2
        return has_every_group and not self.options.terminal_molt and self.arithmetic.adds_recruits_twice

    @property
    def fits_recruitment(self) -> bool:
        """Whether recruitment is held to a mean or a curve. Before 2.20 it was not if there was a terminal molt."""
        is_switched_on = self.control.older is None or self.control.older.fits_recruitment
        return is_switched_on and self.arithmetic.recruit_residuals is not RecruitResiduals.NONE

    def flat_years(self, curve: Curve) -> Flags:
        """By year + 1: whether no period covers the curve. A peel leaves the year after the last as it was."""
        return np.isin([*self.years, self.data.last_year + 1], curve.flat_years)

    @cached_property
    def m_pointers_can_be_rows(self) -> bool:
        """Whether each pointer in the table of M is the number of an earlier row, as it must be if it means a row."""
        rows = enumerate(self.control.mortality, 1)
        return all(max(rates.relative_to, rates.mirror, rates.pattern_from) < number for number, rates in rows)

    def m_group(self, pointer: int) -> int:
        """The row of the table of M, counted from 0, that a pointer in that table stands for."""
        is_corrected = self.corrects(Correction.M_POINTERS) and self.m_pointers_can_be_rows
        counts_shells = self.arithmetic.m_pointers_count_shells and not is_corrected
        return (pointer - 1) // (self.n_shells if counts_shells else 1)

    def sees_both_as_females(self, row: IndexRow) -> bool:
        """Whether an index of both sexes takes the females' curves. It does wherever the original gives a number."""
        return row.maturity != (Maturity.MATURE if self.n_maturities == 2 else Maturity.IMMATURE)

    @cached_property
    def retention_counts(self) -> Flags:
        """By fleet and sex: whether the control file lets retention count in mortality."""
        return np.array([[curve.retained for curve in fleet.curves] for fleet in self.control.retention], bool)

    def composition_codes(self, row: CompositionRow) -> tuple[Maturity, Shell]:
        """The crab that a composition counts. The original heeds its maturity code or its shell code, never both."""
        by_maturity = self.n_maturities == 2 and row.sex != Sex.BOTH
        if self.n_maturities == 2 and self.corrects(Correction.COMPOSITION_CODES):
            return row.maturity, Shell.BOTH if by_maturity and self.n_shells == 1 else row.shell
        return (row.maturity, Shell.BOTH) if by_maturity else (Maturity.BOTH, row.shell)

    def total_cv(self, row: IndexRow, additional: float) -> float:
        """An index's total CV as the original reports it, which is not the CV that its likelihood uses."""
        weight = self.control.catchability[row.q_index - 1].cv_weight
        if weight == 1:
            return row.cv + additional
        return float(np.sqrt(np.expm1(np.log1p(row.cv**2) / np.float64(weight) ** 2)))

    def own_increment_form(self, sex: int) -> IncrementKind | None:
        """A sex's form of mean increment, if it gives an increment at any size."""
        growth = self.control.growth[sex]
        is_parametric = growth.kind not in INDIVIDUAL_GROWTH and growth.increment in PARAMETRIC_INCREMENTS
        return growth.increment if is_parametric else None

    def increment_form(self, sex: int) -> IncrementKind | None:
        """The form in which a sex's observed increments are fitted, or None if they are not fitted.

        The original uses the males' form for both sexes, and fits lognormal data only if that form is linear.
        """
        own, males = self.own_increment_form(sex), self.own_increment_form(0)
        if self.corrects(Correction.INCREMENT_DATA):
            return own
        is_gamma = self.data.growth_kind == GrowthDataKind.INCREMENTS_GAMMA
        is_fitted = self.arithmetic.increment_data is not IncrementData.NOTHING
        if not (is_fitted and own and males and (is_gamma or males == IncrementKind.LINEAR)):
            return None
        return own if males == IncrementKind.POWER_ANCHORED else males

    # Arrays

    @cached_property
    def deviation_years(self) -> range:
        """The calendar years with recruitment deviations."""
        first, last = self.options.deviation_years
        return range(first or self.years.start, last - self.peel + 1)

    @cached_property
    def m_shares(self) -> Floats:
        """The share of a year's M that falls in each season, by year and season."""
        shares = np.array(self.data.m_shares)
        return np.broadcast_to(shares, (len(self.data.years), self.n_seasons))[: self.n_years]

    @cached_property
    def weights(self) -> Floats:
        """The weight of a crab, by sex, maturity, year + 1 and size."""
        rows = np.array(self.control.weights.rows)
        if self.control.weights.kind == WeightKind.POWER:
            rows = rows[:, :1] * self.mid_points ** rows[:, 1:]
        by_year = rows.reshape(self.n_sexes, self.n_maturities, -1, self.n_classes)[:, :, : self.n_years + 1]
        return np.broadcast_to(by_year, (self.n_sexes, self.n_maturities, self.n_years + 1, self.n_classes))

    @cached_property
    def spawning(self) -> Floats:
        """By sex, maturity and size: how much a crab counts as a spawner. Times its weight, this is its biomass."""
        shares = np.zeros((self.n_sexes, self.n_maturities, self.n_classes))
        by_size = self.n_maturities == 1 or self.control.functional_maturity
        shares[:, 0] = self.control.share_mature if by_size else 1.0
        return shares * self.spawning_by_sex[:, None, None]

    @cached_property
    def spawning_by_sex(self) -> Floats:
        """The weight of each sex in spawning biomass. A negative weight of males asks for both sexes in full."""
        males = self.options.ssb_lambda
        in_full = males < 0 and self.corrects(Correction.NEGATIVE_MALE_WEIGHT)
        return np.array([1.0, 1.0] if in_full else [males, 1.0 - males])[: self.n_sexes]

    @cached_property
    def fishes(self) -> Flags:
        """By year, season and fleet: whether there is an F."""
        return self.times_of(self._fished_rows)

    @cached_property
    def last_fishing_seasons(self) -> Ints:
        """By fleet and year: the last season with an F, or the last of all if there is none."""
        return np.asarray(self.n_seasons - 1 - self.fishes[:, ::-1].argmax(axis=1)).T

    @cached_property
    def fishes_females(self) -> Flags:
        """By year, season and fleet: whether female F has a deviation of its own."""
        return self.times_of([row for row in self._fished_rows if row.sex == Sex.FEMALE])

    @cached_property
    def handling_mortality(self) -> Floats:
        """By year and fleet: the share of discarded crab that die; zero in years without fishing."""
        rates = np.zeros((self.n_years, self.n_fleets))
        for row in self._fished_rows:
            rates[row.year - self.years.start, row.fleet - 1] = row.handling_mortality
        return rates

    def deviation_times(self, fleet: int, females: bool = False) -> tuple[Ints, Ints]:
        """The year and the season of each F deviation that a fleet has in the parameter vector."""
        rows = [row for row in self.catch_rows if row.sex == Sex.FEMALE or not females]
        if self.data.effort_extrapolation == EffortExtrapolation.TCSAM02:  # only where the first row has a catch
            firsts = {(row.year, row.season, row.fleet): row for row in reversed(rows)}
            rows = [row for row in firsts.values() if row.value > 0]
        years, seasons = np.nonzero(self.times_of(rows)[:, :, fleet])
        return years, seasons

    def uses_deviations(self, fleet: int, females: bool = False) -> Flags:
        """For each of those deviations, whether the fleet fishes then. It does unless zero catches are corrected."""
        fishes = self.fishes_females if females else self.fishes
        return fishes[:, :, fleet][self.deviation_times(fleet, females)]

    @cached_property
    def catch_rows(self) -> list[CatchRow]:
        """The catch rows in the model's years."""
        return [row for series in self.data.catches for row in series if row.year in self.years]

    @cached_property
    def _fished_rows(self) -> list[CatchRow]:
        """The catch rows that give their fleet an F. In the original all do, even with neither catch nor effort."""
        if self.corrects(Correction.ZERO_CATCH):
            return [row for row in self.catch_rows if row.value > 0 or row.effort > 0]
        return self.catch_rows

    def times_of(self, rows: list[CatchRow]) -> Flags:
        """By year, season and fleet: whether one of those rows is of that fleet at that time."""
        flags = np.zeros((self.n_years, self.n_seasons, self.n_fleets), bool)
        for row in rows:
            flags[row.year - self.years.start, row.season - 1, row.fleet - 1] = True
        return flags
