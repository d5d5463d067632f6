"""The table of releases. No other module compares release numbers.

Each difference names a field of `Layout` or `Arithmetic`, and the releases in which it is not at its default. The
releases before 2.20.14 have their rows in `older_releases.py`.
"""

import re
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import cache
from typing import Any, NamedTuple

from gmacspy.config import Arithmetic, Assessment, CompositionLikelihood, CurveKind, Layout, PriorKind, Release
from gmacspy.config.release import EarlyLayout, IncrementData, IndexDensity, Join, LimitRule
from gmacspy.errors import InputError
from gmacspy.formats import older_releases, uses
from gmacspy.formats.differences import Difference, applying, changed

DEFAULT = "2.20.34"
_PATCHES = ("21a", "32b", "34b", "34c", "45a")
"""Patch levels that differ from the release before. Any other is the same as the one it follows."""
_NUMBERS = tuple(sorted([*map(str, range(14, 48)), *_PATCHES, "31-june"]))
NAMES = tuple(f"2.20.{number}" for number in _NUMBERS)
"""They run from the oldest to the newest, except that the June build of 2.20.31 comes after its successor."""
OLDER = (*older_releases.SNOW_NAMES, *older_releases.NAMES)
"""The releases between early Gmacs and 2.20.14, which are read but not written."""
OLDER_MAIN_LINE, SNOW_BUILDS = older_releases.NAMES, older_releases.SNOW_NAMES
_IN_ORDER = (*OLDER, *NAMES)
VERSION_3 = "3.00.02"
"""It follows the last of `NAMES`. Its gmacs.dat sets it apart, so it is never one candidate among others."""
SUPPORTED = f"gmacspy reads {older_releases.NAMES[0]} to {NAMES[-1]}, and {VERSION_3}"
DEVELOPMENT_BUILDS = ("2.20.25", "2.20.26", "2.20.27", "2.20.28", "2.20.31-june")
"""Few folders were made for these, and they change every result. They are chosen only on evidence."""


class EarlierBuild(NamedTuple):
    """A program that went by the number of a later one."""

    name: str
    compiled: str
    is_needed: Callable[[Assessment], bool]
    """Whether that assessment uses what this build is known to run, and later programs stop on."""


EARLIER_BUILDS = {"2.20.31": EarlierBuild("2.20.31-june", "2025-06-16", uses.walks_on_curves)}


def _since(kind: CurveKind | CompositionLikelihood | PriorKind) -> str:
    return kind.form.first_release.removeprefix("2.20.")


def _last_codes(field: str, kinds: Iterable[CurveKind | CompositionLikelihood | PriorKind]) -> list[Difference]:
    """The highest code of each release, from the first releases in a table of curves, likelihoods or priors."""
    return [Difference(field, int(kind), since=_since(kind)) for kind in sorted(kinds)]


LAYOUTS = (
    Difference("settings.jitter_from_pin", False, before="34"),
    Difference("data.last_growth_data_kind", 3, before="22"),
    Difference("data.index_series_column", False, before="27"),
    Difference("data.index_end_mark", False, before="29"),
    Difference("data.effort_switch", True, since="35"),
    Difference("data.ogives", True, since="35"),
    Difference("data.last_season_kind", 3, since="38"),
    Difference("data.allows_empty_compositions", True, since="45"),
    Difference("control.tail_share_row", False, before="15"),
    Difference("control.composition_q_row", False, before="15"),
    *_last_codes("control.last_likelihood", CompositionLikelihood),
    *_last_codes("control.last_curve_kind", CurveKind),
    *_last_codes("control.last_prior_kind", PriorKind),
    Difference("control.last_increment_kind", 4, before="22"),
    Difference("control.last_initial_state", 4, before="24"),
    Difference("control.flat_one_comes_first", True, before="29"),
    Difference("control.recruit_size_switch", False, before="29"),
    Difference("control.treatments", False, before="32"),
    Difference("control.long_leading_rows", False, before="32"),
    Difference("control.two_area_switch", False, before="32b"),
    Difference("control.last_terminal_molt", 2, since="35"),
    Difference("control.last_growth_kind", 12, since="35"),
    Difference("control.allows_no_prior", True, since=_since(PriorKind.NONE)),
    Difference("control.allows_unscaled_joins", True, since="37"),
    Difference("control.weights_cover_projections", True, since="39"),
    Difference("projection.allows_negative_years", True, since="39"),
    Difference("projection.economics", True, since="40"),
    Difference("projection.unused_economics", True, since="40", before="41"),
    Difference("projection.last_projected_f", 3, since="45a"),
)


def _has_dirichlet_multinomial(assessment: Assessment) -> bool:
    return any(fit.likelihood is CompositionLikelihood.DIRICHLET_MULTINOMIAL for fit in assessment.control.compositions)


ARITHMETIC: tuple[Difference, ...] = (
    Difference("join", Join.AS_WRITTEN, before="15", matters=uses.joined_compositions),
    Difference("join", Join.SHARES_BY_SAMPLE_SIZE, since="15", before="20", matters=uses.joined_compositions),
    Difference("pools_joined_tails", True, before="15", matters=uses.pooled_tails),
    Difference("increment_data", IncrementData.NOTHING, before="21a", matters=uses.increment_data),
    Difference("increment_data", IncrementData.WITH_TAG_EMPHASIS, "21a", "24", uses.increment_data),
    Difference("recruit_sizes_are_cut_densities", True, "25", "29", uses.several_recruit_classes),
    Difference("recruitment_residuals_count_both_sexes", True, "30", "31", uses.two_sexes),
    Difference("reports_last_phase", True, "31-june", "32", lambda a: False),
    Difference("recruitment_residuals_count_both_sexes", True, "31-june", "32", uses.two_sexes),
    Difference("curve_walks_can_add", False, before="29", matters=uses.walks_on_curves),
    Difference("walks_double_deviations", True, before="32", matters=uses.walks_on_rates),
    Difference("logs_leading_blocks", False, since="34b", matters=uses.blocks_of_recruitment),
    Difference("m_pointers_count_shells", False, since="34c", matters=uses.m_pointers_with_shells),
    Difference("adds_recruits_twice", False, since="35", matters=uses.shells_and_maturity_without_terminal_molt),
    Difference("immature_crab_skip_one_molt", True, since="35", matters=uses.shells_with_terminal_molt),
    Difference("counts_unfitted_catches", False, since="35", matters=uses.unfitted_catches),
    Difference("dirichlet_multinomial_floor", 1e-10, since="35", matters=_has_dirichlet_multinomial),
    Difference("weights_catch_compositions_by_f", True, since="37", matters=uses.catch_like_compositions),
    Difference("open_blocks_reach_projections", True, since="39", matters=uses.open_blocks),
    Difference("one_year_leaves_series_raw", True, since="39", matters=uses.one_year_treatments),
    Difference("tcsam02_multinomial_floor", 1e-3, since="45", matters=uses.tcsam02_multinomial),
    Difference("plateau_share_is_exponentiated", True, since="45a", matters=uses.double_normal_5),
    Difference("estimates_lone_female_deviation", True, before="28", matters=lambda a: False),
    Difference(
        "tier_4_f_is_shared",
        False,
        before="18",
        matters=lambda a: a.projection.tier == 4 and a.projection.fixed_f.count(False) > 1,
    ),
    Difference("past_catch_swaps_rates", True, before="30", matters=lambda a: False),  # no estimate depends on it
    Difference(
        "projects_mean_recruitment",
        True,
        since="39",
        matters=lambda a: bool(a.control.leading.log_r_mean.variation.rows),
    ),
)

_IN_VERSION_3 = (
    Difference("settings.version_3", True),
    Difference("control.terminal_molt_comes_late", True),
    Difference("control.last_growth_kind", 10),
    Difference("future_catch_swaps_rates", False),
)

_EARLY_ARITHMETIC = {
    "mean_recruitment_is_per_sex": False,
    "recruitment_deviations_sum_to_zero": True,
    "recruitment_residuals_are_of_males": True,
    "smooths_recruitment_in_last_phase": False,
    "sex_ratio_sd": 1.0,
    "female_offset_needs_female_catch": True,
    "mean_f_penalty_season": 2,
    "index_of_both_sexes_counts_males_twice": True,
    "early_robust_normal": True,
    "uniform_priors_use_columns": True,
    "fixed_q_has_prior": True,
    "additional_cv_prior_is_at_zero": False,
}
EARLY: dict[str, tuple[EarlyLayout, dict[str, Any]]] = {
    "2016": (
        EarlyLayout(applies=True),
        _EARLY_ARITHMETIC | {"index_density": IndexDensity.NORMAL, "limit_rule": LimitRule.YEARLY_SPR},
    ),
    "2017": (
        EarlyLayout(*[True] * len(EarlyLayout._fields)),
        _EARLY_ARITHMETIC | {"index_density": IndexDensity.BIAS_CORRECTED, "limit_rule": LimitRule.LAST_SEASON_TIER_4},
    ),
}
"""Early Gmacs had no release numbers. Each year has its own files, and these departures from the oldest release."""


def resolve(name: str) -> str | None:
    """The name in the table that a release goes by, such as 2.20.34 for 2.20.34a; None if it has none."""
    if name in _IN_ORDER:
        return name
    match = re.fullmatch(r"(?:v|V)?2\.20\.([0-9]{2})([a-z]?)", name.strip())
    if not match or match[1] not in _NUMBERS:
        return older_releases.resolve(name.strip())
    return "2.20." + max(number for number in _NUMBERS if number.isalnum() and number <= match[1] + match[2])


def named_in(heading: str) -> str | None:
    """The release that the heading of one of the original's outputs names. Some releases misspell "Version"."""
    match = re.search(r"GMACS Ver[is]{2}on +([\w.-]+)( - Snow crab)?", heading)
    return resolve(match[1] + "-snow" * bool(match[2])) if match else None


@cache
def release(name: str = DEFAULT) -> Release:
    if name == VERSION_3:
        return changed(release(NAMES[-1]), name, _IN_VERSION_3)
    if name in EARLY:
        oldest, (early, departures) = release(NAMES[0]), EARLY[name]
        layout = oldest.layout._replace(early=early, data=oldest.layout.data._replace(narrow_compositions=True))
        return Release(name, layout, replace(oldest.arithmetic, **departures))
    known = resolve(name)
    if known is None:
        raise InputError(f"GMACS {name} is not supported; {SUPPORTED}", field="release")
    for branch in older_releases.BRANCHES:
        if known in branch.names:
            return changed(release(branch.base), known, applying(branch.differences, branch.names, known))
    if known in older_releases.NAMES:
        differences = applying(older_releases.LAYOUTS + older_releases.ARITHMETIC, older_releases.NAMES, known)
        return changed(release(NAMES[0]), known, differences)
    differences = applying(LAYOUTS + ARITHMETIC, _NUMBERS, known.removeprefix("2.20."))
    return changed(Release(DEFAULT, Layout(), Arithmetic()), known, differences)


def differences_that_matter(assessment: Assessment, other: Release) -> list[str]:
    """The fields of the arithmetic by which another release can give that assessment other results."""
    ours, theirs = assessment.release.arithmetic, other.arithmetic
    fields = [
        difference.field
        for difference in ARITHMETIC + (older_releases.ALL_ARITHMETIC if assessment.release.name in OLDER else ())
        if getattr(ours, difference.field) != getattr(theirs, difference.field) and difference.matters(assessment)
    ]
    return list(dict.fromkeys(fields))


def alike_groups(assessment: Assessment) -> list[list[Release]]:
    """The assessment's candidate releases, in groups that compute it alike. Its own release leads the first group.

    There are none if its release was named, or has been replaced since it was read.
    """
    if assessment.candidates[:1] != (assessment.release,):
        return []
    groups: list[list[Release]] = []
    for candidate in assessment.candidates:
        under_it = replace(assessment, release=candidate)
        alike = next((group for group in groups if not differences_that_matter(under_it, group[0])), None)
        if alike is None:
            groups.append([candidate])
        else:
            alike.append(candidate)
    return groups


def nearest_first(others: Iterable[Release], own: Release) -> tuple[Release, ...]:
    """`own`, and then the other releases in order of their distance from it in time."""
    position = _IN_ORDER.index(own.name)
    return own, *sorted(
        set(others) - {own}, key=lambda other: (abs(_IN_ORDER.index(other.name) - position), other.name)
    )


def in_ranges(some: Iterable[Release]) -> str:
    """Their names, with each run of neighbours as a range, as in "2.20.15 to 2.20.17 and 2.20.30"."""
    runs: list[list[int]] = []
    for position in sorted(_IN_ORDER.index(each.name) for each in some):
        if runs and position == runs[-1][-1] + 1:
            runs[-1].append(position)
        else:
            runs.append([position])
    ends = (dict.fromkeys((_IN_ORDER[run[0]], _IN_ORDER[run[-1]])) for run in runs)
    return " and ".join(" to ".join(names) for names in ends)
