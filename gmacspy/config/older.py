"""What the control files of GMACS from 2019 to 2.10 can say and later ones cannot.

All else in those files is read into the same fields as today's. `gmacspy upgrade` restates these parts too.
"""

from dataclasses import dataclass
from enum import IntEnum

from gmacspy.config.parameters import Located, Parameter, Years


class MortalityChange(IntEnum):
    """How M changes over the years. The codes that are left out stand for forms that never ran."""

    NONE = 0
    STEPS = 3
    """From each of the years on, M is multiplied by exp(value)."""
    REPLACING_BLOCKS = 4
    """The years come in pairs. From the first of a pair to the second, M is exp(value)."""
    MULTIPLYING_BLOCKS = 6
    """From each of the years to the one before the next, M is multiplied by exp(value). The last value is not used."""


@dataclass(frozen=True)
class MortalityChanges(Located):
    """The changes of M over the years and with size, on top of the rates in `Control.mortality`."""

    kind: MortalityChange
    years: tuple[tuple[int, ...], ...]
    """By sex."""
    values: tuple[Parameter, ...]
    """By sex and then by year. Under MULTIPLYING_BLOCKS each sex has one set for each maturity state."""
    same_as: tuple[int, ...]
    """For each of `values`: the one whose estimate it takes, counted from 1, or 0 for its own."""
    size_breaks: tuple[int, ...]
    """The first size class to which each of `size_multipliers` applies."""
    size_multipliers: tuple[Parameter, ...]
    sd: float
    """The SD of the normal penalty on all the values and multipliers."""

    @property
    def rows(self) -> tuple[Parameter, ...]:
        return self.values + self.size_multipliers


def n_mortality_values(kind: MortalityChange, n_years: int, n_maturities: int) -> int:
    """How many values one sex has, given how many years it names."""
    counts = {
        MortalityChange.STEPS: n_years,
        MortalityChange.REPLACING_BLOCKS: n_years // 2,
        MortalityChange.MULTIPLYING_BLOCKS: n_years * n_maturities,
    }
    return counts.get(kind, 0)


@dataclass(frozen=True)
class HighGrading(Located):
    """The share of the crab that a fleet would retain in one year, but throws back."""

    fleet: int
    sex: int
    year: int
    share: Parameter


class CurveWalk(IntEnum):
    NONE = 0
    SUMMED = 1
    """The deviations start in the second of the years, and add up."""
    EACH_ALONE = 2


@dataclass(frozen=True)
class CurveVariation(Located):
    """What is added in some years to the log of one parameter of one period of a curve."""

    parameter: int
    """Counted from 1."""
    years: Years
    walk: CurveWalk
    sigma: float
    """It multiplies the deviations, whose penalty is the sum of their squares."""
    series: int = 0
    link: Parameter | None = None
    """The coefficient of the environmental series, which is taken as it is."""

    @property
    def deviation_years(self) -> range:
        return range(self.years.first + (self.walk is CurveWalk.SUMMED), self.years.last + 1) if self.walk else range(0)


@dataclass(frozen=True)
class CurvePeriod:
    """One period of one curve. The parameter vector has the periods in the order in which the file lists them."""

    is_retention: bool
    fleet: int
    sex: int
    """This and `fleet` count from 1."""
    block: int
    """The block of the curve's parameters that holds the period, counted from 1; 0 for their base values."""
    placeholder: Parameter | None = None
    """A mirror or a flat curve has one row, which has no effect."""
    variations: tuple[CurveVariation, ...] = ()

    @property
    def owner(self) -> tuple[bool, int, int]:
        """The curve that the period belongs to."""
        return self.is_retention, self.fleet, self.sex


@dataclass(frozen=True)
class OlderOptions:
    mortality_changes: MortalityChanges
    curve_periods: tuple[CurvePeriod, ...]
    high_grading: tuple[HighGrading, ...]
    additional_cv_from: tuple[int, ...]
    """For each index series: the series whose additional CV it takes, counted from 1, or 0 for no additional CV."""
    unused_immature_m: tuple[Parameter, ...]
    """By sex: the rows for the M of immature crab, where the file has them and the model does not use them."""
    initial_deviation_phase: int
    """The phase of one deviation for each size class. They are penalised, but do not change the population."""
    fits_recruitment: bool
    """If not, the residuals of recruitment are zero. Before 2.10 the switch for a terminal molt did no more."""
    maturing_is_smoothed: bool
    """Before 2.10 the rows for molting could stand for maturing, which then has the penalty on molting."""
    unused_leading_m: tuple[Parameter, ...] = ()
    """By sex: the leading rows for M, if today's table of M has replaced them and `mortality_changes`."""

    @property
    def changes_apply(self) -> bool:
        """If not, the changes of M are still penalised."""
        return not self.unused_leading_m

    @property
    def rows(self) -> tuple[Parameter, ...]:
        """The parameter rows that can be estimated and that no other part of the control file holds."""
        shares = tuple(each.share for each in self.high_grading)
        links = tuple(each.link for period in self.curve_periods for each in period.variations if each.link)
        return self.mortality_changes.rows + shares + links + self.unused_immature_m + self.unused_leading_m
