"""What can differ between releases of GMACS. The table of releases itself is in `gmacspy.formats.releases`."""

from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple


class SettingsLayout(NamedTuple):
    jitter_from_pin: bool = True


class DataLayout(NamedTuple):
    index_series_column: bool = True
    """Without it the first column gives the series too."""
    index_end_mark: bool = True
    effort_switch: bool = False
    """With it, labelled catch rows have a column for the effort average."""
    ogives: bool = False
    allows_empty_compositions: bool = False
    """A row may hold no crab, as one part of a joined composition."""
    narrow_compositions: bool = False
    """A row may stop short of its sex's top class; its last cell then holds all larger crab."""
    last_season_kind: int = 2
    last_growth_data_kind: int = 4


class ControlLayout(NamedTuple):
    treatments: bool = True
    long_leading_rows: bool = True
    """Short ones have the phase before the prior."""
    recruit_size_switch: bool = True
    two_area_switch: bool = True
    tail_share_row: bool = True
    composition_q_row: bool = True
    weights_cover_projections: bool = False
    """Weights by year run to the year after the last projected one."""
    flat_one_comes_first: bool = False
    """Code 5 is the curve of ones and 6 the curve of zeros."""
    allows_no_prior: bool = False
    allows_unscaled_joins: bool = False
    last_terminal_molt: int = 1
    last_initial_state: int = 5
    last_growth_kind: int = 8
    last_increment_kind: int = 5
    last_curve_kind: int = 14
    last_likelihood: int = 6
    last_prior_kind: int = 4


class ProjectionLayout(NamedTuple):
    economics: bool = False
    unused_economics: bool = False
    """The economic data are there even when they are not asked for."""
    allows_negative_years: bool = False
    last_projected_f: int = 2


class EarlyLayout(NamedTuple):
    """Early Gmacs has files of its own. These are what 2017 added to those of 2016."""

    applies: bool = False
    projection_year: bool = False
    given_tables: bool = False
    """Growth matrices, and M by year."""
    molt_periods: bool = False
    mortality_by_sex: bool = False
    initial_deviation_phase: bool = False
    initial_numbers_in_program: bool = False


class Layout(NamedTuple):
    """Differences in the input files: the fields that they have, and their highest codes. Defaults are 2.20.34's."""

    settings: SettingsLayout = SettingsLayout()
    data: DataLayout = DataLayout()
    control: ControlLayout = ControlLayout()
    projection: ProjectionLayout = ProjectionLayout()
    early: EarlyLayout = EarlyLayout()


class Join(Enum):
    """How the observations of series are weighted before they are set side by side."""

    AS_WRITTEN = auto()
    BY_SAMPLE_SIZE = auto()
    SHARES_BY_SAMPLE_SIZE = auto()
    """Each is first scaled to sum to one."""


class IncrementData(Enum):
    """What observed molt increments add to the objective."""

    NOTHING = auto()
    WITH_TAG_EMPHASIS = auto()
    OWN_TERM = auto()


class IndexDensity(Enum):
    """The likelihood of an index. The last two are early Gmacs's, which adds an additional CV to the CV itself."""

    ADDED_VARIANCES = auto()
    NORMAL = auto()
    """With its constant, and times lambda."""
    BIAS_CORRECTED = auto()
    """Lambda divides the SD."""


class LimitRule(Enum):
    """How reference points and the OFL are worked out. The last two are early Gmacs's."""

    BY_TIER = auto()
    YEARLY_SPR = auto()
    LAST_SEASON_TIER_4 = auto()


@dataclass(frozen=True)
class Arithmetic:
    """Differences in the numbers computed from the same input. The defaults are those of 2.20.34.

    A switch that changes an equation is read before that equation, to choose among small named functions.
    """

    adds_recruits_twice: bool = True
    """With two shell conditions, two maturity states and no terminal molt, recruits join both states."""
    immature_crab_skip_one_molt: bool = False
    """With a terminal molt, all old-shell immature crab molt, whatever the probability of molting."""
    m_pointers_count_shells: bool = True
    """The table of M points at groups of sex, maturity and shell, not just of sex and maturity."""
    estimates_lone_female_deviation: bool = False
    """A fleet's female F deviations are estimated even if it has fewer than two."""
    tier_4_f_is_shared: bool = True
    """Directed fleets share gamma M in proportion to their recent F. Otherwise each gets it all."""
    reports_last_phase: bool = False
    """Gmacsall.out opens with one more comment line, which names the phase that the fit ended in."""
    past_catch_swaps_rates: bool = False
    """The reported weight of crab killed in fitted years takes the Z of the other kind of season, as the OFL does."""
    projects_mean_recruitment: bool = False
    """Resampled recruits are scaled by the change in mean recruitment from their own year to the projected one."""

    # Size compositions
    join: Join = Join.BY_SAMPLE_SIZE
    pools_joined_tails: bool = False
    """Tails are pooled after joining, at least the first two cells are, and the emptied cells are left out."""
    weights_catch_compositions_by_f: bool = False
    """The parts of a catch-like composition are each multiplied by their F before they are joined."""
    tcsam02_multinomial_floor: float = 1e-5
    """What TCSAM02's multinomial adds to each proportion inside its logarithms."""
    dirichlet_multinomial_floor: float = 0.0
    """What the Dirichlet-multinomial adds to each observed and predicted proportion, before it rescales them."""

    # Other data and processes
    increment_data: IncrementData = IncrementData.OWN_TERM
    recruitment_residuals_count_both_sexes: bool = False
    """Recruits of both sexes are compared with the mean for one, which adds ln 2 to the residuals."""
    counts_unfitted_catches: bool = True
    """Rows outside the years, or with neither catch nor effort, add the constant of their density."""
    recruit_sizes_are_cut_densities: bool = False
    """The Tanner crab form applies whatever the files say, and its upper tail is dropped."""
    plateau_share_is_exponentiated: bool = False
    """Otherwise the five-parameter double normal takes the logarithm of its fourth row as the share."""

    # Change over time
    walks_double_deviations: bool = False
    """After a block's first year, a walk on M, q or a CV takes twice its deviation; a summed walk keeps the first."""
    curve_walks_can_add: bool = True
    logs_leading_blocks: bool = True
    """The block rows of leading parameters are logged on reading."""
    open_blocks_reach_projections: bool = False
    """A block that ends in year 0 runs to the last projected year, not the last fitted one."""
    one_year_leaves_series_raw: bool = False
    """An environmental series that is to be standardised over a single year is used as it is."""

    # Early Gmacs
    mean_recruitment_is_per_sex: bool = True
    recruitment_deviations_sum_to_zero: bool = False
    recruitment_residuals_are_of_males: bool = False
    """They are about log mean R whatever the initial state, and the first year's is zero."""
    smooths_recruitment_in_last_phase: bool = True
    sex_ratio_sd: float = 2.0
    female_offset_needs_female_catch: bool = False
    """In a season without a female catch row, females have the males' F."""
    mean_f_penalty_season: int = 0
    """The one season in which the penalty acts, on males alone; 0 for every season and both sexes."""
    index_density: IndexDensity = IndexDensity.ADDED_VARIANCES
    index_of_both_sexes_counts_males_twice: bool = False
    early_robust_normal: bool = False
    """Its variance has another form, and the multinomial stands in for it until a last phase beyond the third."""
    uniform_priors_use_columns: bool = False
    """For leading, growth and molting rows, p1 and p2 are the limits, not the bounds."""
    fixed_q_has_prior: bool = False
    additional_cv_prior_is_at_zero: bool = True
    limit_rule: LimitRule = LimitRule.BY_TIER


@dataclass(frozen=True)
class Release:
    name: str
    layout: Layout
    arithmetic: Arithmetic
