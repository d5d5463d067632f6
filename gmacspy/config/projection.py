"""The projection file: reference points, the control rule and projections."""

from dataclasses import dataclass, replace
from typing import Any

from gmacspy.config.codes import FutureRecruitment, ProjectedF
from gmacspy.config.parameters import Located, Section, Vector, Years

RANGES = ("recruitment", "sex_ratio", "fishing", "mortality", "m_shares", "selectivity")
"""The fields of `Periods` that hold a first and a last year."""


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

    def for_reference_points(self, model: Years) -> "Periods":
        """With a calendar year in place of each 0 and -1. `model` holds the data file's first and last year."""
        first, last = self.recruitment
        periods = replace(self, recruitment=Years(model.first + 1 if first == -1 else first, last))
        return periods._filled_in(model, start_at_the_end=("mortality", "m_shares", "selectivity"))

    def for_projections(self, model: Years) -> "Periods":
        """With a calendar year in place of each 0, and without the minus signs."""
        mortality, selectivity = (Years(abs(first), abs(last)) for first, last in (self.mortality, self.selectivity))
        periods = replace(self, mortality=mortality, selectivity=selectivity, growth_year=abs(self.growth_year))
        return periods._filled_in(model, start_at_the_end=())

    def _filled_in(self, model: Years, start_at_the_end: tuple[str, ...]) -> "Periods":
        ranges: dict[str, Any] = {}
        for name in RANGES:
            first, last = getattr(self, name)
            ranges[name] = Years(first or (model.last if name in start_at_the_end else model.first), last or model.last)
        return replace(self, growth_year=self.growth_year or model.last, **ranges)


@dataclass(frozen=True)
class Economics(Located):
    """The prices and costs from which the F of maximum economic yield is found."""

    prices: Vector
    """By size class."""
    days_per_f: Vector
    """This and `cost_per_day` are by fleet."""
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
    """If this is positive, projections use it in place of the estimated BMSY."""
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
