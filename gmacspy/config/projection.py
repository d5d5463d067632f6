"""The projection file: reference points, the control rule and projections."""

from dataclasses import dataclass

from gmacspy.config.codes import FutureRecruitment, ProjectedF
from gmacspy.config.parameters import Located, Section, Vector, Years


@dataclass(frozen=True)
class Periods(Section):
    """The years that each quantity is averaged over, as written and unpeeled.

    A last year of 0 stands for the model's last. A first year of 0 stands for the model's first, except that for
    reference points it stands for the model's last in `mortality`, `m_shares` and `selectivity`. For reference points
    a first year of -1 in `recruitment` stands for the model's second. For projections, a negative
    `growth_year`, or first year of `mortality` or `selectivity`, asks for each future year's own values.
    """

    recruitment: Years
    sex_ratio: Years
    fishing: Years
    mortality: Years
    m_shares: Years
    growth_year: int
    selectivity: Years


@dataclass(frozen=True)
class Economics(Located):
    """What the F of maximum economic yield is solved from."""

    prices: Vector
    """By size class."""
    days_per_f: Vector
    """By fleet, as is `cost_per_day`."""
    cost_per_day: Vector
    recruitment: FutureRecruitment


@dataclass(frozen=True)
class Projection(Section):
    solve_msy: bool
    fixed_f: tuple[bool, ...]
    """By fleet: whether its F stays at its average while the others' is solved for."""
    reference_periods: Periods
    spr_target: float
    tier: int
    alpha: float
    beta: float
    gamma: float
    abc_buffer: float
    """ABC as a share of the OFL."""
    yield_curve: bool
    last_year: int
    f_kind: ProjectedF
    f_levels: Vector
    bycatch: bool
    replicates: int
    fixed_bmsy: float
    """Used in place of the estimate where it is positive."""
    projection_periods: Periods
    recruitment: FutureRecruitment
    recruitment_lag: int
    resampled_years: Years
    mean_recruitment: float
    sigma_r: float
    autocorrelation: float
    first_deviation: float
    control_rule: bool
    state_rule: int
    """The State of Alaska's harvest strategy; 0 for none."""
    state_rule_parameters: Vector
    max_draws: int
    diagnostics: bool
    economics: Economics | None = None
    """None unless the F of maximum economic yield is asked for."""
