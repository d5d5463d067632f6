"""The defects of the reference points and of the projections: their rows in the table of `gmacspy.defects`."""

from collections.abc import Callable, Iterator
from functools import wraps

import numpy as np

from gmacspy.arrays import Flags
from gmacspy.config import Arithmetic, CurveKind, FutureRecruitment, Periods, ProjectedF, SeasonKind
from gmacspy.config.corrections import Correction
from gmacspy.config.release import LimitRule
from gmacspy.errors import InputError
from gmacspy.management.fleets import Fleets
from gmacspy.management.periods import projection_periods, reference_periods, span
from gmacspy.model.oddities.defect import Finder, Place, Stage, Topic
from gmacspy.model.table import Catalogue

REFERENCE_POINTS = Topic("Reference points", Stage.REFERENCE_POINTS)
PROJECTIONS = Topic("Projections", Stage.PROJECTIONS)


class _Setting:
    """What the reference points of an assessment rest on, as far as it is known without a fit."""

    def __init__(self, catalogue: Catalogue):
        self.stock, self.projection = stock, projection = catalogue.stock, catalogue.assessment.projection
        self.periods: Periods = reference_periods(stock, projection.reference_periods)
        self.projection_periods: Periods = projection_periods(stock, projection.projection_periods)
        self.fleets = Fleets(stock, projection, self.periods, catalogue.assessment.corrections)
        fished_lately = stock.fishes[span(stock, self.periods.fishing)].any(axis=(0, 1))
        self.has_f: Flags = (fished_lately | self.fleets.directed) & stock.fishes.any(axis=(0, 1))
        """By fleet: whether it can have an F in future years."""

    def fleets_at(self, name: str, chosen: Flags) -> Iterator[Place]:
        """The place of one of the periods, if any of the chosen fleets has an F."""
        if names := [fleet for fleet, flag in zip(self.stock.data.fleets, chosen & self.has_f, strict=True) if flag]:
            yield Place(self.periods.place(name), name, f"This concerns {', '.join(names)}.")


def _in_setting(find: Callable[[_Setting], Iterator[Place]]) -> Finder:
    @wraps(find)
    def finder(catalogue: Catalogue) -> Iterator[Place]:
        try:
            setting = _Setting(catalogue)
        except InputError:  # the years are not valid, which a fit without reference points lets pass
            return iter(())
        return find(setting)

    return finder


def _has_tiers(arithmetic: Arithmetic) -> bool:
    return arithmetic.limit_rule is LimitRule.BY_TIER


@REFERENCE_POINTS.defect(
    Correction.FUTURE_CATCH,
    "Future catch, and so the OFL, takes the two total mortalities the wrong way round: that of deaths in a pulse "
    "season, and that of captures in a continuous season.",
    correction="Future catch follows the equation of the fitted years, so the OFL is the crab that die of fishing.",
    is_in=lambda arithmetic: _has_tiers(arithmetic) and arithmetic.future_catch_swaps_rates,
)
@_in_setting
def future_catch(setting: _Setting) -> Iterator[Place]:
    stock, fleets = setting.stock, setting.fleets
    swaps = np.array(stock.data.season_kinds) != SeasonKind.TCSAM02
    keeps_all = [all(c.retained and c.kind == CurveKind.ONE for c in each.curves) for each in stock.control.retention]
    kills_all = (fleets.handling_mortality[span(stock, setting.periods.selectivity)] == 1).all(axis=0)
    releases_crab = ~(np.array(keeps_all) | kills_all)  # otherwise the two mortalities are the same
    if (releases_crab & setting.has_f & fleets.future_seasons[swaps].any(axis=0)).any():
        yield Place(stock.data.place("season_kinds"), "season type")


@REFERENCE_POINTS.defect(
    Correction.RULE_STEPS,
    "Below BMSY, FOFL and the biomass that it leaves are set from each other ten times, which can stop short of the "
    "control rule.",
    correction="The rule is solved by bisection.",
    is_in=_has_tiers,
)
@_in_setting
def rule_steps(setting: _Setting) -> Iterator[Place]:
    stock, fleets = setting.stock, setting.fleets
    if fleets.future_seasons[: stock.data.ssb_season - 1, fleets.directed].any():  # else B does not depend on FOFL
        yield Place(setting.projection.place("alpha"), "alpha")


@REFERENCE_POINTS.defect(
    Correction.FMSY_SEARCH,
    "In Tier 3 the search for FMSY stops after ten Newton steps, and does not go below 1% of recent F.",
    correction="Where that misses the target, Brent's method goes on until it is met.",
    is_in=_has_tiers,
)
@_in_setting
def fmsy_search(setting: _Setting) -> Iterator[Place]:
    if setting.projection.tier == 3:
        yield Place(setting.projection.place("spr_target"), "spr_target")


@REFERENCE_POINTS.defect(
    Correction.ABSENT_FLEETS,
    "The equilibria behind FMSY leave out any fleet that did not fish in the year for growth, though the OFL has it.",
    correction="Such a fleet fishes in the equilibria too, in the seasons of its nearest year of fishing.",
    is_in=_has_tiers,
)
@_in_setting
def absent_fleets(setting: _Setting) -> Iterator[Place]:
    if setting.projection.tier == 3:
        yield from setting.fleets_at("growth_year", np.asarray(~setting.fleets.equilibrium_seasons.any(axis=0)))


@REFERENCE_POINTS.defect(
    Correction.EVERY_SEASON,
    "In the OFL and in projections a fleet fishes at its full F in every season in which it has ever fished, so one "
    "that changed its season fishes twice.",
    correction="It fishes in the seasons of the year for growth, or of its nearest year of fishing.",
    is_in=_has_tiers,
)
@_in_setting
def every_season(setting: _Setting) -> Iterator[Place]:
    fleets = setting.fleets
    return setting.fleets_at("growth_year", (fleets.future_seasons != fleets.nearest_seasons).any(axis=0))


@REFERENCE_POINTS.defect(
    Correction.IDLE_HANDLING,
    "In the mean over the years for selectivity, a fleet's handling mortality counts as 0 in any year in which it did "
    "not fish.",
    correction="Such a year takes the handling mortality of the fleet's nearest year of fishing.",
    assumes="the handling mortality of the nearest year of fishing",
    is_in=_has_tiers,
)
@_in_setting
def idle_handling(setting: _Setting) -> Iterator[Place]:
    stock, fleets = setting.stock, setting.fleets
    differs = fleets.handling_mortality != fleets.nearest_handling_mortality
    in_means = (differs[span(stock, periods.selectivity)] for periods in (setting.periods, setting.projection_periods))
    return setting.fleets_at("selectivity", np.asarray(np.vstack(list(in_means)).any(axis=0)))


@REFERENCE_POINTS.defect(
    "last-season-f",
    "The recent F of a fleet that fishes in several seasons of a year is that of the last, and applies in each.",
    why_unclear="Reference points have one F for a fleet, and the files do not say how to share it among seasons.",
    is_in=_has_tiers,
)
@_in_setting
def last_season_f(setting: _Setting) -> Iterator[Place]:
    seasons_fished = setting.stock.fishes[span(setting.stock, setting.periods.fishing)].sum(axis=1)
    return setting.fleets_at("fishing", (seasons_fished > 1).any(axis=0))


@REFERENCE_POINTS.defect(
    Correction.TIER_4_M,
    "Tier 4 takes the first parameter of M, whatever blocks, links, walks or spline apply in the years for M.",
    correction="It takes the mean M of mature males in the first size class over those years.",
    is_in=_has_tiers,
)
@_in_setting
def tier_4_m(setting: _Setting) -> Iterator[Place]:
    stock, rates = setting.stock, setting.stock.control.mortality[0]
    variation, (first, last) = rates.variation, setting.periods.mortality
    blocks = stock.blocks(variation.block_group) + stock.blocks(
        variation.year_group if variation.link or variation.walk else 0
    )
    varies = any(year in block for block in blocks for year in range(first, last + 1))
    if setting.projection.tier == 4 and (varies or rates.spline_knots or 1 in rates.size_breaks):
        yield Place(setting.projection.place("gamma"), "gamma")


@REFERENCE_POINTS.defect(
    Correction.TIER_4_SHARES,
    "In Tier 4 each directed fleet gets the whole of gamma M as its FMSY.",
    correction="The directed fleets share it in proportion to their recent F.",
    is_in=lambda arithmetic: _has_tiers(arithmetic) and not arithmetic.tier_4_f_is_shared,
)
@_in_setting
def tier_4_shares(setting: _Setting) -> Iterator[Place]:
    if setting.projection.tier == 4 and (setting.fleets.directed & setting.has_f).sum() > 1:
        yield Place(setting.projection.place("fixed_f"), "fixed_f")


@REFERENCE_POINTS.defect(
    Correction.MEY_RECRUITS,
    "The stock-recruit curve behind MEY gives both sexes together the males' mean recruitment.",
    correction="It gives them the mean recruitment of both.",
    is_in=_has_tiers,
)
@_in_setting
def mey_recruits(setting: _Setting) -> Iterator[Place]:
    economics = setting.projection.economics
    has_curve = economics and economics.recruitment in (FutureRecruitment.RICKER, FutureRecruitment.BEVERTON_HOLT)
    if economics and has_curve and setting.stock.n_sexes == 2:
        yield Place(economics.where, "recruitment")


@PROJECTIONS.defect(
    Correction.PROJECTED_F_YEARS,
    "Projections take recent F from the reference points' years, not from their own.",
    correction="They take it from their own years.",
)
@_in_setting
def projected_f_years(setting: _Setting) -> Iterator[Place]:
    projection, own, used = setting.projection, setting.projection_periods, setting.periods.fishing
    has_bycatch = projection.bycatch and (setting.stock.fishes.any(axis=(0, 1)) & ~setting.fleets.directed).any()
    if own.fishing != used and (has_bycatch or projection.f_kind == ProjectedF.SHARE_OF_RECENT):
        yield Place(own.place("fishing"), "fishing", f"Those are {used.first} to {used.last}.")


@PROJECTIONS.defect(
    Correction.PROJECTED_OFL_RECRUITS,
    "A projected year's OFL assumes the projections' mean recruitment at FMSY, but the reference points' at a lower F.",
    correction="It assumes the projections' mean recruitment at any F.",
)
@_in_setting
def projected_ofl_recruits(setting: _Setting) -> Iterator[Place]:
    data, own = setting.stock.data, setting.projection_periods
    is_fished_after = setting.fleets.future_seasons[data.recruitment_season :].any()
    if own.recruitment != setting.periods.recruitment and (
        is_fished_after or data.recruitment_season < data.ssb_season
    ):
        yield Place(own.place("recruitment"), "recruitment")


@PROJECTIONS.defect(
    Correction.PROJECTED_NOISE,
    "Mean recruitment gets no noise under -mceval, whatever its SD.",
    correction="It gets its noise, as it always does in `gmacspy project`.",
)
@_in_setting
def projected_noise(setting: _Setting) -> Iterator[Place]:
    projection = setting.projection
    if projection.recruitment == FutureRecruitment.MEAN and projection.sigma_r:
        yield Place(projection.place("sigma_r"), "sigma_r")


@PROJECTIONS.defect(
    Correction.PROJECTED_RULE,
    "The control rule limits catch only under fixed F levels. Under projection types 2 and 3 it is not applied.",
    correction="It limits catch under every type.",
)
@_in_setting
def projected_rule(setting: _Setting) -> Iterator[Place]:
    projection = setting.projection
    if projection.control_rule and projection.f_kind != ProjectedF.FIXED:
        yield Place(projection.place("control_rule"), "control_rule")
