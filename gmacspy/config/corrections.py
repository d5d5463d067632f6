"""The names of the corrections that an assessment can ask for. `gmacspy.defects` says what each one puts right."""

from collections.abc import Iterable
from dataclasses import replace
from enum import StrEnum
from typing import Any

from gmacspy.config.release import Arithmetic
from gmacspy.errors import InputError


class Correction(StrEnum):
    # The fit: the population
    DOUBLE_RECRUITS = "double-recruits"
    HALF_START = "half-start"
    TOP_CLASS = "top-class"
    GROWTH_LIMIT = "growth-limit"
    PROBABILITY_BY_CLASS = "probability-by-class"
    MATURING_CURVE = "maturing-curve"
    SECOND_AREA_MOLTING = "second-area-molting"
    RECRUIT_SIZES = "recruit-sizes"
    RECRUIT_RESIDUALS = "recruit-residuals"
    BIAS_RAMP = "bias-ramp"
    PER_RECRUIT_MOLTING = "per-recruit-molting"
    NEGATIVE_MALE_WEIGHT = "negative-male-weight"
    # The fit: change over time
    CV_WALK_SIGMA = "cv-walk-sigma"
    DOUBLED_WALK = "doubled-walk"
    RELATIVE_SELECTIVITY = "relative-selectivity"
    RELATIVE_BASE = "relative-base"
    M_POINTERS = "m-pointers"
    # The fit: selectivity and retention
    FROZEN_PEAK = "frozen-peak"
    SCALED_DOME = "scaled-dome"
    LATER_MIRROR = "later-mirror"
    CURVE_GAPS = "curve-gaps"
    SPLINE_SIZES = "spline-sizes"
    # The fit: observations
    ZERO_CATCH = "zero-catch"
    EFFORT_OF_ONE_SEX = "effort-of-one-sex"
    INDEX_OF_BOTH_SEXES = "index-of-both-sexes"
    IMMATURE_MORTALITY = "immature-mortality"
    COMPOSITION_CODES = "composition-codes"
    UNFISHED_COMPOSITION = "unfished-composition"
    POOLED_FIRST_CELLS = "pooled-first-cells"
    MULTINOMIAL_CONSTANT = "multinomial-constant"
    INCREMENT_DATA = "increment-data"
    # The fit: starting values, priors and penalties
    FIXED_ON_A_BOUND = "fixed-on-a-bound"
    CV_PRIOR = "cv-prior"
    BETA_PRIOR = "beta-prior"
    MEAN_F_PENALTY = "mean-f-penalty"
    # Reference points
    FUTURE_CATCH = "future-catch"
    RULE_STEPS = "rule-steps"
    FMSY_SEARCH = "fmsy-search"
    ABSENT_FLEETS = "absent-fleets"
    EVERY_SEASON = "every-season"
    IDLE_HANDLING = "idle-handling"
    TIER_4_M = "tier-4-m"
    TIER_4_SHARES = "tier-4-shares"
    MEY_RECRUITS = "mey-recruits"
    # Projections
    PROJECTED_F_YEARS = "projected-f-years"
    PROJECTED_OFL_RECRUITS = "projected-ofl-recruits"
    PROJECTED_NOISE = "projected-noise"
    PROJECTED_RULE = "projected-rule"
    # TCSAM02
    TCSAM02_AVAILABILITY = "tcsam02-availability"
    TCSAM02_OVERSIZE = "tcsam02-oversize"
    TCSAM02_ONE_CLASS = "tcsam02-one-class"
    TCSAM02_MEAN_F = "tcsam02-mean-f"
    TCSAM02_SEARCHES = "tcsam02-searches"
    TCSAM02_OTHER_LANDINGS = "tcsam02-other-landings"


_AS_OTHER_RELEASES: dict[Correction, dict[str, Any]] = {
    Correction.DOUBLE_RECRUITS: {"adds_recruits_twice": False},
    Correction.RECRUIT_SIZES: {"recruit_sizes_are_cut_densities": False},
    Correction.RECRUIT_RESIDUALS: {"recruitment_residuals_count_both_sexes": False},
    Correction.DOUBLED_WALK: {"walks_double_deviations": False},
    Correction.CV_PRIOR: {"additional_cv_prior_is_at_zero": False},
    Correction.FUTURE_CATCH: {"future_catch_swaps_rates": False},
    Correction.TIER_4_SHARES: {"tier_4_f_is_shared": True},
}
"""Where some release of GMACS gets it right, the correction is to compute as that release does."""


def correction_names(names: Iterable[str] | str) -> tuple[str, ...]:
    """The names in alphabetical order, each once. Raises InputError if one of them is not that of a correction."""
    names = {str(name) for name in ([names] if isinstance(names, str) else names)}
    if unknown := sorted(names.difference(Correction)):
        message = f"there is no correction named {unknown[0]!r}; the names are {', '.join(sorted(Correction))}"
        raise InputError(message, field="corrections")
    return tuple(sorted(names))


def corrected_arithmetic(arithmetic: Arithmetic, corrections: Iterable[str]) -> Arithmetic:
    for name in corrections:
        arithmetic = replace(arithmetic, **_AS_OTHER_RELEASES.get(Correction(name), {}))
    return arithmetic
