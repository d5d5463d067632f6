"""What can differ between releases of GMACS. The table of releases itself is in `gmacspy.formats.releases`."""

from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple


class SettingsLayout(NamedTuple):
    version_3: bool = False
    """gmacs.dat holds the dimensions, and other parts move with them: see gmacspy.formats.version_3."""
    jitter_from_pin: bool = True
    jitter: bool = True
    may_end_early: bool = False
    """The file may stop after the names of the other three."""
    sd_switches: bool = True
    """With them comes the end mark."""
    peel: bool = True
    run_settings: bool = True
    """The unit of weight, the stock's name, and the five settings at the end."""
    numbers_unit: bool = True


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
    top_class: bool = True
    """Without it, the control file gives each sex's top class."""
    joined_fleet_names: bool = False
    """Two words, one for the fisheries and one for the surveys, hold the names with colons between them."""
    index_rows_by_series: bool = False
    """Each series has a table of its own, without the columns for the series and for maturity."""
    index_kinds_and_timing: bool = True
    tag_recapture_columns: bool = True
    """The fleet and the year of a recapture."""
    environment: bool = True
    catch_label_switch: bool = True
    """This and the next three say whether a kind of table opens with the switch between plain and labelled rows."""
    index_label_switch: bool = True
    composition_label_switch: bool = True
    environment_label_switch: bool = True
    index_kind_label_is_first: bool = False
    """Otherwise a labelled index names its units first."""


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
    terminal_molt_comes_late: bool = False
    """It is the last general setting but one, and not the third."""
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
    reference_class: bool = True
    bias_ramp: bool = True
    """Without it, the whole bias correction applies in every year."""
    composition_kind_row: bool = True
    """Without it, every composition is predicted as a survey's."""
    sample_size_rows: bool = True
    """Without them, the sample-size factors have a start and a phase among the switches, and no bounds or prior."""
    sample_size_row_for_each_series: bool = False
    """Only the first rows are used, one for each group of joined series."""


class ProjectionLayout(NamedTuple):
    economics: bool = False
    unused_economics: bool = False
    """The economic data are there even when they are not asked for."""
    allows_negative_years: bool = False
    last_projected_f: int = 2
    all_periods: bool = True
    """Without them, M, growth and the gear are the last year's, and projections have no periods of their own."""
    sex_ratio_years: bool = True
    range_of_f: bool = False
    """The F levels are evenly spaced, one switch applies both harvest rules, and a first year of 0 is the last."""
    mean_recruitment: bool = True
    autocorrelation: bool = True
    diagnostics_switch: bool = True


class OlderLayout(NamedTuple):
    """The releases from 2019 to 2.10 have a control file of their own. The defaults are those of its last form."""

    is_read_only: bool = False
    """Whether the release is from before 2.20.14, whichever control file it has."""
    applies: bool = False
    is_transitional: bool = False
    """The general settings come first, after today's blocks. M, q and additional CVs have today's tables."""
    given_mortality: bool = False
    top_class: bool = False
    run_settings: bool = False
    """The switches that later moved to gmacs.dat."""
    weights_by_maturity: bool = True
    yearly_weights_by_sex: bool = True
    """Otherwise the females' rows of weights by year are read, but not used."""
    functional_maturity: bool = True
    last_molting_kind: int = 3
    periods_of_linear_growth: bool = True
    two_maturities: bool = True
    maturing_rows: bool = True
    """Without them, the rows for molting may stand for maturing."""
    extra_parameters: bool = True
    """The rows of switches that count a curve's extra parameters. With them came curves that need such a count."""
    scaling_switch: bool = True
    """Without it, selectivity is always scaled to 1 in the last class."""
    curve_walks: bool = True
    """Six more columns in each row of a curve, and a phase after them."""
    additional_cv_sources: bool = True
    f_bounds: bool = True
    first_fleets_f_bound: bool = False
    """Without the columns of bounds: one upper bound, for the first fleet's F deviations."""
    tag_emphasis: bool = True
    fixed_tag_emphasis: float = 0.0
    """The weight of tags and molt increments where the file has no setting for it."""
    fits_tags: bool = True
    """Whether tags have today's likelihood. At first it left out molting, and had the wrong sign."""
    tag_emphasis_is_real: bool = True
    immature_mortality: bool = True
    terminal_molt_switch: bool = True
    sex_ratio_settings: bool = True
    equilibrium_settings: bool = True
    """The years run to reach an equilibrium and, among the run settings, the switch for reference points."""
    average_sex_ratio_switch: bool = True
    deviation_penalties: bool = True
    n_penalties: int = 13
    smoothness_penalties: bool = True
    """The penalties on molting, selectivity and initial numbers. Those on F deviations follow, with or without them."""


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
    older: OlderLayout = OlderLayout()

    @property
    def is_read_only(self) -> bool:
        return self.early.applies or self.older.is_read_only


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
    """The likelihood of an index. All but the first change their form once an additional CV is estimated."""

    ADDED_VARIANCES = auto()
    NORMAL = auto()
    """With its constant, and times lambda. Here and in the next, an additional CV is added to the CV itself."""
    BIAS_CORRECTED = auto()
    """Lambda divides the SD."""
    ADDED_SQUARES = auto()
    """Lambda divides the SD. Here and in the next, the square of an additional CV is added to that of the CV."""
    ADDED_SQUARES_BIAS_CORRECTED = auto()


class RecruitResiduals(Enum):
    """Which recruits are compared with which mean. Before 2.20 it was the males, whatever their share."""

    PER_SEX = auto()
    MALES_ABOUT_MEAN_R = auto()
    """They are about mean R even after an unfished start. Here and in the next, the first year's residual is zero."""
    MALES_ABOUT_THEIR_MEAN = auto()
    MALES_FIRST_ABOUT_R0 = auto()
    """The first year's recruits are compared with R0, whatever the initial state."""
    NONE = auto()
    """Every residual is zero."""


class LimitRule(Enum):
    """How reference points and the OFL are worked out. The second and third are early Gmacs's."""

    BY_TIER = auto()
    YEARLY_SPR = auto()
    LAST_SEASON_TIER_4 = auto()
    TCSAM02 = auto()

    @property
    def looks_ahead(self) -> bool:
        """Whether the OFL is for the year after the model's last, and not for the last."""
        return self in (LimitRule.BY_TIER, LimitRule.TCSAM02)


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

    # Before 2.20.14: parameters and the population
    has_placeholder_deviations: bool = True
    """A fleet without any F deviations has one in the parameter vector all the same."""
    recruitment_deviation_bound: float = 12.0
    curves_have_periods: bool = False
    """Each period names its own years, so some may be left out. Mirrors come last, and beta priors are not scaled."""
    curves_keep_their_starts: bool = False
    """A curve's start that is not inside its bounds is not moved mid-way between them."""
    female_offset_starts_midway: bool = False
    """The control file's starting female F is not used, and its log starts mid-way between its bounds."""
    one_sex_takes_male_share: bool = False
    """Even with one sex, recruitment is multiplied by the share of males, which is usually one half."""
    probabilities_take_their_first_row: bool = True
    """Molting or maturing by class takes the first class's value for all, and logistic maturing its size as its CV."""
    declining_logistic_has_width: bool = False
    """Its second parameter is a width, and not a slope."""
    mirrors_follow_embedding: bool = False
    """A mirror takes a selectivity after that has been multiplied by another, and is not multiplied itself."""

    # Before 2.20.14: the objective
    counts_catches_after_the_end: bool = True
    counts_unfitted_indices: bool = False
    """Rows after the last year add the log of their SD."""
    mature_index_takes_share: bool = True
    """With one maturity state, an index of mature crab counts the share mature. Otherwise it counts all crab."""
    new_shell_compositions_count_twice: bool = False
    recruit_residuals: RecruitResiduals = RecruitResiduals.PER_SEX
    free_curve_priors_are_of_shares: bool = False
    """The prior of a curve's value v in a size class is a density of v / (1 + v)."""
    smooths_curves: bool = True
    mean_f_penalty_season_has_females: bool = False

    # Before 2.20.14: reference points and projections
    splits_mean_recruits_by_sex_ratio: bool = False
    """Equilibria divide the mean recruits of both sexes by the mean sex ratio, and the coming year halves them."""
    equilibria_have_last_years_seasons: bool = False
    """Otherwise fleets fish in the seasons of the year chosen for growth."""
    future_has_last_years_seasons: bool = False
    """Otherwise a fleet fishes in the OFL and in projections in every season in which it ever has."""
    equilibria_divide_m_shares_by_m_years: bool = False
    """The shares of M are summed over their own years, and divided by the number of years in the mean of M."""
    future_catch_swaps_rates: bool = True
    """The catch of a future year takes the Z of the other kind of season."""
    rule_starts_at_fmsy: bool = False
    """FOFL is sought from FMSY, and the fishery is closed if fishing would leave the stock below beta."""
    state_rule_applies_to_any_stock: bool = False

    # Early Gmacs, and some of the releases before 2.20.14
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
