"""What can differ between releases of GMACS. The table of releases itself is in gmacspy.formats.releases."""

from dataclasses import dataclass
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
    leading_block: str = "T_pars_est"
    """The name of the leading parameters in a .par file."""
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


@dataclass(frozen=True)
class Arithmetic:
    """Differences in the numbers computed from the same input. The defaults are those of 2.20.34."""

    adds_recruits_twice: bool = True
    """With two shell conditions, two maturity states and no terminal molt, recruits join both states."""
    m_pointers_count_shells: bool = True
    """The table of M points at groups of sex, maturity and shell, not just of sex and maturity."""
    estimates_lone_female_deviation: bool = False
    """A fleet's female F deviations are estimated even if it has fewer than two."""
    tier_4_f_is_shared: bool = True
    """Directed fleets share gamma M in proportion to their recent F. Otherwise each gets it all."""
    past_catch_swaps_rates: bool = False
    """The reported weight of crab killed in fitted years takes the Z of the other kind of season, as the OFL does."""
    projects_mean_recruitment: bool = False
    """Resampled recruits are scaled by the change in mean recruitment from their own year to the projected one."""


@dataclass(frozen=True)
class Release:
    name: str
    layout: Layout
    arithmetic: Arithmetic
