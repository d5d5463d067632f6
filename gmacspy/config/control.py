"""The control file: the model's options and parameter rows. Sexes run male, female; maturity runs mature, immature."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

from gmacspy.config.codes import (
    CompositionKind,
    CompositionLikelihood,
    CurveKind,
    GrowthKind,
    IncrementKind,
    InitialState,
    ProbabilityKind,
    StockRecruit,
    TerminalMolt,
    WeightKind,
)
from gmacspy.config.older import OlderOptions
from gmacspy.config.parameters import CONSTANT, Located, Matrix, Parameter, Section, Variation, Varying, Vector, Years


@dataclass(frozen=True)
class TreatmentTerm(Located):
    """An environmental series, standardised over `years`, that enters a link with powers 1 to `power`."""

    series: int
    power: int
    years: Years | None
    """This is None in releases without treatments, whose links take a series as it is. Treatment k is series k."""


@dataclass(frozen=True)
class Options(Located):
    """The general settings at the head of the control file."""

    deviation_years: Years
    """Years with recruitment deviations. A first year of 0 stands for the model's first."""
    terminal_molt: TerminalMolt
    deviation_phase: int
    sex_ratio_phase: int
    male_share: float
    """The starting share of males in recruitment."""
    initial_state: InitialState
    reference_class: int
    """In the free scaled initial state, the class that has no parameter, counted on through all groups of crab."""
    ssb_lambda: float
    """The weight of males in spawning biomass."""
    stock_recruit: StockRecruit
    average_sex_ratio: bool
    """Whether reference points use the mean sex ratio of recruits."""
    equilibrium_years: int
    walk_phase: int
    bias_ramp: tuple[int, int, int, int]
    recruit_size_form: int
    """How the gamma distribution of recruits' sizes is put into classes: 0 by its areas, 1 by its densities."""
    two_areas: bool
    """The second sex stands for a second area."""


@dataclass(frozen=True)
class Leading:
    """The leading parameters: recruitment and the initial state."""

    log_r0: Varying
    log_r_initial: Varying
    log_r_mean: Varying
    recruit_size: tuple[Varying, ...]
    """This and `recruit_spread` have a row for each sex. The females' rows are log offsets from the males'."""
    recruit_spread: tuple[Varying, ...]
    log_sigma_r: Varying
    steepness: Varying
    rho: Varying
    initial: tuple[Varying, ...]
    """The parameters of the initial state, if it has any.

    A fished start has an F for each fleet. A free one has log numbers by sex, maturity, shell condition and size class,
    and a free scaled one has the same without the reference class.
    """

    @property
    def rows(self) -> tuple[Varying, ...]:
        """All the leading parameters, in the order of the control file."""
        sizes = (row for pair in zip(self.recruit_size, self.recruit_spread, strict=True) for row in pair)
        head = (self.log_r0, self.log_r_initial, self.log_r_mean)
        return (*head, *sizes, self.log_sigma_r, self.steepness, self.rho, *self.initial)

    @classmethod
    def from_rows(cls, rows: tuple[Varying, ...], n_sexes: int) -> "Leading":
        end = 3 + 2 * n_sexes
        sigma, steepness, rho = rows[end : end + 3]
        return cls(rows[0], rows[1], rows[2], rows[3:end:2], rows[4:end:2], sigma, steepness, rho, rows[end + 3 :])


@dataclass(frozen=True)
class Weights(Located):
    kind: WeightKind
    rows: Matrix
    """By sex and maturity: (a, b) of a * size ** b, or a weight per class.

    Under BY_YEAR each sex and maturity has a row for every year up to the one after the last, which in some releases
    is the last projected year.
    """

    def for_years(self, n_groups: int, n_years: int) -> "Weights":
        """If the weights are by year, a copy with `n_years` rows for each group. Added years repeat the last row."""
        if self.kind is not WeightKind.BY_YEAR:
            return self
        count = len(self.rows) // n_groups
        rows = (self.rows[group * count + min(year, count - 1)] for group in range(n_groups) for year in range(n_years))
        return replace(self, rows=tuple(rows))


@dataclass(frozen=True)
class Growth(Located):
    """Growth per molt of one sex."""

    kind: GrowthKind
    increment: IncrementKind
    """The form of the mean increment. It has no effect under the three kinds with varying kappa or Linf."""
    block_group: int
    """The block group by which the given matrices change. Each parameter names its own group."""
    parameters: tuple[Varying, ...]
    given: tuple[Matrix, ...] = ()
    """A square matrix up to the sex's top class for each period, in the order in which the periods first occur.

    As in the file, a column is the class before the molt and a row is the class after it.
    """


@dataclass(frozen=True)
class Probability(Located):
    """The probability of molting, or of maturing, of one sex."""

    kind: ProbabilityKind
    block_group: int
    """The block group by which the given values change. Each parameter names its own group."""
    parameters: tuple[Varying, ...]
    given: Matrix = ()
    """A row per period, in the order in which periods first occur, up to the sex's top class."""


class MortalitySteps(NamedTuple):
    """Early Gmacs: from each of these years on, M is multiplied by exp(a deviation). The deviations sum to zero."""

    years: tuple[int, ...]
    phase: int
    sd: float


@dataclass(frozen=True)
class Mortality(Located):
    """Natural mortality of one sex and maturity state. The file lists its rows in the order of `rows`."""

    relative_to: int
    """This, `mirror` and `pattern_from` each name an earlier row of the table of M, from 1, or are 0 for none."""
    mirror: int
    pattern_from: int
    parameter: Parameter | None
    """A group that mirrors another has None here, and no other rows."""
    variation: Variation = CONSTANT
    size_breaks: tuple[int, ...] = ()
    """The first class to which each of `size_values` applies."""
    size_values: tuple[Parameter, ...] = ()
    spline_knots: tuple[Parameter, ...] = ()
    """The knots are calendar years."""
    spline_values: tuple[Parameter, ...] = ()
    steps: MortalitySteps | None = None

    @property
    def rows(self) -> tuple[Parameter, ...]:
        if self.parameter is None:
            return ()
        return (self.parameter, *self.size_values, *self.spline_knots, *self.spline_values, *self.variation.rows)


@dataclass(frozen=True)
class Curve(Located):
    """Selectivity or retention of one fleet and sex."""

    kind: CurveKind
    mirror: int = 0
    """The fleet whose curve it takes, under MIRROR."""
    extra: int = 0
    """The number of free classes, extra values or knots."""
    scaled_to_top: bool = False
    """This and `scaled_at_class` apply only to selectivity."""
    scaled_at_class: int = 0
    retained: bool = False
    """For retention: whether retained crab count in fishing mortality."""
    has_ceiling: bool = False
    """For retention: whether the last of `parameters` is a ceiling on the curve."""
    parameters: tuple[Varying, ...] = ()
    """Empty for females unless the fleet's curves differ by sex."""
    given: Matrix = ()
    """Under GIVEN, a row per year up to the one after the last."""
    flat_years: tuple[int, ...] = ()
    """Before 2.20: the years that none of its periods covers, in which the curve is 1 at every size."""


@dataclass(frozen=True)
class FleetCurves(Located):
    """The selectivity, or the retention, of one fleet. The file lists parameters by sex and then by fleet."""

    by_sex: bool
    curves: tuple[Curve, ...]
    """One for each of the model's sexes, whatever `by_sex` says."""
    within: int = 0
    """For selectivity: the fleet whose curve multiplies this one, or 0 for none."""


@dataclass(frozen=True)
class Catchability(Located):
    """The catchability q of one index series, and the weights of that series in the objective."""

    analytic: bool
    cv_weight: float
    """Lambda, which weights the observations' CVs."""
    emphasis: float
    mirror: int
    parameter: Parameter | None
    """A series that mirrors another has None here, and no other rows."""
    variation: Variation = CONSTANT


@dataclass(frozen=True)
class AdditionalCV(Located):
    """The CV that is added to those of the observations of one index series."""

    mirror: int
    parameter: Parameter | None
    """A series that mirrors another has None here, and no other rows."""
    variation: Variation = CONSTANT


@dataclass(frozen=True)
class Fishing(Located):
    """Fishing mortality of one fleet. The three pairs of bounds are on the log scale."""

    start: float
    female_start: float
    """The female F as a multiple of the male F."""
    early_sd: float
    """The SD of the penalty on mean F before the last phase. `late_sd` applies in the last phase."""
    late_sd: float
    phase: int
    female_phase: int
    mean_bounds: tuple[float, float]
    deviation_bounds: tuple[float, float]
    female_bounds: tuple[float, float]

    @property
    def midway_female_start(self) -> float:
        """The multiple whose log is mid-way between its bounds. The releases before 2.20.11 start there."""
        return math.exp(min(sum(self.female_bounds) / 2, 700.0))


@dataclass(frozen=True)
class CompositionFit(Located):
    """How one series of size compositions is fitted."""

    likelihood: CompositionLikelihood
    pool_tails: bool
    tail_share: float
    group: int
    """Series with the same number are joined side by side; it also picks a row of `Control.sample_size_factors`."""
    kind: CompositionKind
    sample_size_weight: float
    """Lambda, which multiplies the sample sizes."""
    emphasis: float
    q_index: int = 0
    """The index series whose q scales it; 0 for none."""
    joined_unscaled: bool = False
    """Whether the series is joined without scaling by its sample sizes. The file says so by a negative `kind`."""


class DeviationPenalty(NamedTuple):
    """Weights on one fleet's F deviations: on their mean, and on their squares."""

    mean: float
    female_mean: float
    size: float
    female_size: float


class Penalties(NamedTuple):
    """The emphasis on each penalty, in the file's order."""

    f_deviation_mean: float
    mean_f: float
    unused_3: float
    unused_4: float
    unused_5: float
    recruitment_smoothness: float
    sex_ratio: float
    molting_smoothness: float
    selectivity_smoothness: float
    initial_smoothness: float
    f_deviations: float
    female_f_deviations: float
    walks: float


@dataclass(frozen=True)
class Control(Section):
    block_groups: tuple[tuple[Years, ...], ...]
    """Each group's blocks. A last year of 0 stands for the last fitted year, after any peel."""
    treatments: tuple[tuple[TreatmentTerm, ...], ...]
    options: Options
    leading: Leading
    weights: Weights
    share_mature: Matrix
    """This and `share_legal` are by sex and size class."""
    share_legal: Matrix
    recruit_classes: tuple[int, ...]
    """By sex: how many classes receive recruits."""
    functional_maturity: bool
    """Whether `share_mature` applies to the mature state too."""
    growth: tuple[Growth, ...]
    """This, `molting` and `maturing` are by sex."""
    molting: tuple[Probability, ...]
    maturing: tuple[Probability, ...]
    """This is empty if the model has one maturity state."""
    mortality: tuple[Mortality, ...]
    """By sex, and within it by maturity."""
    selectivity: tuple[FleetCurves, ...]
    """This, `retention`, `fishing` and `deviation_penalties` are by fleet."""
    retention: tuple[FleetCurves, ...]
    catchability: tuple[Catchability, ...]
    additional_cv: tuple[AdditionalCV, ...]
    fishing: tuple[Fishing, ...]
    compositions: tuple[CompositionFit, ...]
    sample_size_factors: tuple[Parameter, ...]
    """There is one for each group of joined compositions."""
    tag_emphasis: float
    catch_emphasis: Vector
    deviation_penalties: tuple[DeviationPenalty, ...]
    penalties: Penalties
    initial_numbers: Matrix = ()
    """Only early Gmacs has these. They replace the initial state, with a row for each sex and shell condition."""
    older: OlderOptions | None = None
    """What only the control files from 2019 to 2.10 have."""

    def blocks(self, group: int) -> tuple[Years, ...]:
        """The blocks of a block group, counted from 1. There are none unless the group exists."""
        return self.block_groups[group - 1] if 1 <= group <= len(self.block_groups) else ()
