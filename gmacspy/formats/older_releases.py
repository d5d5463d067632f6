"""The part of the table of releases that comes before 2.20.14, as differences from that release.

Up to 2021 GMACS had no release numbers, so those programs go by the year and month of their source code. A release is
listed if its files or its numbers differ from those of the one before. The exceptions are the letters of 2.01, which
are all listed because users know them, and 2.20.13, which is 2.20.14 under another name.
"""

import re
from typing import NamedTuple

from gmacspy.config import Assessment, CurveKind, ProbabilityKind
from gmacspy.config.release import IncrementData, IndexDensity, RecruitResiduals
from gmacspy.formats import uses
from gmacspy.formats.differences import Difference

NAMES = (
    *("2019.07", "2019.11", "2019.11a", "2019.11b", "2020.01", "2021.02"),
    *(f"2.01.{letter}" for letter in "ABEFGHIJKLM"),
    *(f"2.01.M.{number}" for number in ("01", "02", "03", "07", "08", "08a", "08b", "09", "10")),
    *("2.10.01", "2.11.05"),
    *(f"2.20.{number}" for number in ("00", "01", "02", "06", "08", "11", "11a", "12", "13")),
)

LAYOUTS = (
    Difference("older.is_read_only", True),
    # gmacs.dat
    Difference("settings.jitter", False, before="2020.01"),
    Difference("settings.may_end_early", True, before="2.01.A"),
    Difference("settings.sd_switches", False, before="2.01.A"),
    Difference("settings.peel", False, before="2.01.A"),
    Difference("settings.run_settings", False, before="2.01.M.07"),
    Difference("settings.numbers_unit", False, before="2.01.M.10"),
    # The data file
    Difference("data.top_class", False, before="2020.01"),
    Difference("data.joined_fleet_names", True, before="2020.01"),
    Difference("data.index_rows_by_series", True, before="2020.01"),
    Difference("data.tag_recapture_columns", False, before="2020.01"),
    Difference("data.index_kinds_and_timing", False, before="2.01.A"),
    Difference("data.last_growth_data_kind", 2, before="2.01.A"),
    Difference("data.environment", False, before="2.01.M"),
    Difference("data.composition_label_switch", False, before="2.01.M.08a"),
    Difference("data.catch_label_switch", False, before="2.01.M.08b"),
    Difference("data.index_label_switch", False, before="2.01.M.09"),
    Difference("data.index_kind_label_is_first", True, before="2.20.02"),
    Difference("data.environment_label_switch", False, before="2.20.11a"),
    # The control file, up to 2.10
    Difference("older.applies", True, before="2.20.00"),
    Difference("older.f_bounds", False, before="2019.11a"),
    Difference("older.first_fleets_f_bound", True, "2019.11", "2019.11a"),
    Difference("older.given_mortality", True, before="2020.01"),
    Difference("older.top_class", True, before="2020.01"),
    Difference("older.extra_parameters", False, before="2020.01"),
    Difference("older.sex_ratio_settings", False, before="2020.01"),
    Difference("control.last_curve_kind", int(CurveKind.SPLINE), before="2.01.A"),
    Difference("older.last_molting_kind", int(ProbabilityKind.LOGISTIC), before="2.01.F"),
    Difference("older.two_maturities", False, before="2.01.F"),
    Difference("older.scaling_switch", False, before="2.01.F"),
    Difference("older.additional_cv_sources", False, before="2.01.A"),
    Difference("control.composition_kind_row", False, before="2.01.A"),
    Difference("older.tag_emphasis", False, before="2.01.A"),
    Difference("older.fits_tags", False, before="2.01.E"),
    Difference("older.immature_mortality", False, before="2.01.F"),
    Difference("older.equilibrium_settings", False, before="2.01.A"),
    Difference("older.deviation_penalties", False, before="2.01.A"),
    Difference("older.n_penalties", 12, before="2.01.M"),
    Difference("older.n_penalties", 9, before="2.01.F"),
    Difference("older.smoothness_penalties", False, before="2.01.F"),
    Difference("older.n_penalties", 7, before="2.01.A"),
    Difference("older.terminal_molt_switch", False, before="2.01.J"),
    Difference("older.average_sex_ratio_switch", False, before="2.01.K"),
    Difference("older.curve_walks", False, before="2.01.M"),
    Difference("older.functional_maturity", False, before="2.01.M.03"),
    Difference("older.yearly_weights_by_sex", False, before="2.01.M.03"),
    Difference("older.weights_by_maturity", False, before="2.01.M.07"),
    Difference("older.tag_emphasis_is_real", False, before="2.01.M.07"),
    Difference("older.run_settings", True, before="2.01.M.07"),
    Difference("older.periods_of_linear_growth", False, before="2.01.M.08"),
    Difference("older.maturing_rows", False, before="2.10.01"),
    Difference("older.is_transitional", True, "2.11.05", "2.20.00"),
    # The control file, from 2.20
    Difference("control.sample_size_rows", False, before="2.20.01"),
    Difference("control.last_curve_kind", int(CurveKind.ONE_PARAMETER_LOGISTIC), "2.01.A", "2.20.06"),
    Difference("control.sample_size_row_for_each_series", True, "2.20.01", "2.20.08"),
    Difference("control.bias_ramp", False, before="2.20.11a"),
    Difference("control.reference_class", False, before="2.20.12"),
    # The projection file
    Difference("projection.sex_ratio_years", False, before="2019.11"),
    Difference("projection.autocorrelation", False, before="2019.11b"),
    Difference("projection.mean_recruitment", False, before="2020.01"),
    Difference("projection.all_periods", False, before="2.01.A"),
    Difference("projection.diagnostics_switch", False, before="2.01.E"),
    Difference("projection.range_of_f", True, before="2.01.M.07"),
)


def _never(assessment: Assessment) -> bool:
    return False


ARITHMETIC = (
    # The parameter vector
    Difference("recruitment_deviations_sum_to_zero", True, before="2020.01"),
    Difference("recruitment_deviation_bound", 8.0, before="2.01.A", matters=_never),
    Difference("has_placeholder_deviations", False, before="2.01.A"),
    Difference("curves_keep_their_starts", True, "2.01.E", "2.20.00", _never),
    Difference("female_offset_starts_midway", True, before="2.20.11", matters=_never),
    # The population
    Difference("one_sex_takes_male_share", True, before="2.01.A", matters=lambda a: not uses.two_sexes(a)),
    Difference("mirrors_follow_embedding", True, before="2.01.J", matters=uses.embedded_mirrors),
    Difference("declining_logistic_has_width", True, before="2.01.A"),
    Difference("curves_have_periods", True, before="2.20.00", matters=_never),
    Difference("m_pointers_count_shells", False, before="2.20.00", matters=_never),
    Difference("probabilities_take_their_first_row", False, before="2.20.00", matters=_never),
    # The observations
    Difference("index_of_both_sexes_counts_males_twice", True, before="2020.01", matters=uses.two_sexes),
    Difference("index_density", IndexDensity.ADDED_SQUARES_BIAS_CORRECTED, before="2019.11"),
    Difference("index_density", IndexDensity.ADDED_SQUARES, "2019.11", "2.01.A"),
    Difference("counts_unfitted_indices", True, before="2.01.A"),
    Difference("mature_index_takes_share", False, before="2.01.A"),
    Difference("counts_catches_after_the_end", False, "2.01.A", "2.01.L", uses.unfitted_catches),
    Difference("new_shell_compositions_count_twice", True, "2.01.A", "2.01.J", uses.new_shell_compositions),
    Difference("increment_data", IncrementData.WITH_TAG_EMPHASIS, before="2.20.06", matters=uses.increment_data),
    # Recruitment, priors and penalties
    Difference("recruit_residuals", RecruitResiduals.MALES_ABOUT_MEAN_R, before="2021.02", matters=uses.unfished_start),
    Difference("recruit_residuals", RecruitResiduals.MALES_ABOUT_THEIR_MEAN, "2021.02", "2.01.A", uses.unfished_start),
    Difference("recruit_residuals", RecruitResiduals.MALES_FIRST_ABOUT_R0, "2.01.A", "2.20.00", _never),
    Difference("smooths_recruitment_in_last_phase", False, before="2.01.J", matters=uses.smooth_recruitment),
    Difference("free_curve_priors_are_of_shares", True, before="2.01.M.02", matters=uses.priors_on_free_curves),
    Difference("uniform_priors_use_columns", True, before="2.20.01", matters=_never),
    Difference("additional_cv_prior_is_at_zero", False, before="2.20.01", matters=_never),
    Difference("smooths_curves", False, "2.20.00", "2.20.06", uses.smooth_curves),
    Difference("mean_f_penalty_season", 2, before="2.20.13", matters=uses.mean_f_penalty),
    Difference("mean_f_penalty_season_has_females", True, "2.20.11", "2.20.13", uses.mean_f_penalty),
    # Reference points and projections
    Difference("splits_mean_recruits_by_sex_ratio", True, before="2.01.A", matters=uses.two_sexes),
    Difference("future_has_last_years_seasons", True, before="2.01.B"),
    Difference("future_catch_swaps_rates", False, "2.01.A", "2.01.L"),
    Difference("rule_starts_at_fmsy", True, before="2.01.H"),
    Difference("equilibria_divide_m_shares_by_m_years", True, "2.01.A", "2.01.I", uses.unequal_periods_of_m),
    Difference("equilibria_have_last_years_seasons", True, before="2.01.M.03", matters=uses.earlier_growth_year),
    Difference("state_rule_applies_to_any_stock", True, before="2.01.M.07", matters=_never),
)


class Branch(NamedTuple):
    """A line of programs beside the main one, as differences from a release of the main line."""

    base: str
    names: tuple[str, ...]
    differences: tuple[Difference, ...]


_SNOW_OF_2020 = Branch(
    "2020.01",
    ("2020.07-snow", "2020.08-snow"),
    (
        Difference("older.last_molting_kind", int(ProbabilityKind.BY_CLASS)),
        Difference("older.two_maturities", True),
        Difference("older.scaling_switch", True),
        Difference("older.immature_mortality", True),
        Difference("older.smoothness_penalties", True),
        Difference("older.n_penalties", 9),
        Difference("older.n_penalties", 10, since="2020.08-snow"),
        Difference("recruit_residuals", RecruitResiduals.NONE),
        Difference("mature_index_takes_share", True),
        Difference("mirrors_follow_embedding", False),
        Difference("older.fixed_tag_emphasis", 1.0),
        Difference("smooths_recruitment_in_last_phase", True, since="2020.08-snow"),
        Difference("splits_mean_recruits_by_sex_ratio", False, since="2020.08-snow", matters=uses.two_sexes),
    ),
)
_SNOW_OF_2022 = Branch(
    "2.01.K",
    tuple(f"2.01.{letter}-snow" for letter in "CDEFGI"),
    (
        Difference("settings.peel", False, before="2.01.D-snow"),
        Difference("older.terminal_molt_switch", False),
        Difference("older.fits_tags", False, before="2.01.F-snow"),
        Difference("older.average_sex_ratio_switch", False),
        Difference("older.equilibrium_settings", False, before="2.01.D-snow"),
        Difference("older.deviation_penalties", False, before="2.01.E-snow"),
        Difference("older.n_penalties", 10, before="2.01.E-snow"),
        Difference("projection.all_periods", False, before="2.01.D-snow"),
        Difference("projection.diagnostics_switch", False, before="2.01.F-snow"),
        Difference("has_placeholder_deviations", False, before="2.01.E-snow"),
        Difference("curves_keep_their_starts", False, before="2.01.F-snow", matters=_never),
        Difference("recruit_residuals", RecruitResiduals.NONE),
        Difference("index_density", IndexDensity.ADDED_SQUARES, before="2.01.D-snow"),
        Difference("counts_unfitted_indices", True, before="2.01.D-snow"),
        Difference("counts_catches_after_the_end", True, before="2.01.D-snow", matters=uses.unfitted_catches),
        Difference("future_has_last_years_seasons", True, before="2.01.G-snow"),
        Difference("future_catch_swaps_rates", True, before="2.01.I-snow"),
        Difference("rule_starts_at_fmsy", True, before="2.01.G-snow"),
    ),
)
BRANCHES = (_SNOW_OF_2020, _SNOW_OF_2022)
"""The builds for snow crab had a terminal molt before the main line did. 2.01.J merged the two."""
SNOW_NAMES = tuple(name for branch in BRANCHES for name in branch.names)
ALL_ARITHMETIC = ARITHMETIC + tuple(each for branch in BRANCHES for each in branch.differences if "." not in each.field)


def resolve(name: str) -> str | None:
    """The listed release that stands for one that is not listed, such as 2.01.L for 2.01.L04; None if none does."""
    if re.fullmatch(r"2\.01\.[A-Z]-snow", name):
        return max((known for known in _SNOW_OF_2022.names if known <= name), default=None)
    if re.fullmatch(r"2\.01\.[A-M](\.?[0-9]{2}|\.WTS)?|2\.20\.(0[0-9]|1[0-3])", name):
        return max(known for known in NAMES if known.startswith(name[:5]) and known <= name)
    return "2.10.01" if name in ("2.10", "2.10.02") else None
