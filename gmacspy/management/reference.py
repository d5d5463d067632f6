"""Reference points and the overfishing limit of a fit."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from gmacspy.arrays import Floats
from gmacspy.config import FutureRecruitment, Periods
from gmacspy.config.corrections import Correction, corrected_arithmetic
from gmacspy.config.release import LimitRule
from gmacspy.management import early
from gmacspy.management.conditions import average_conditions, male_share, relative_f, split_by_sex
from gmacspy.management.economics import EconomicYield, maximum_economic_yield
from gmacspy.management.equilibrium import Equilibrium, Proxy, SprCurve, ratio
from gmacspy.management.fleets import Fleets
from gmacspy.management.periods import projection_periods, reference_periods, span
from gmacspy.management.stock_recruit import CURVES, Curve, Sustained
from gmacspy.management.tcsam02 import Details, Limit, Tier3
from gmacspy.management.year import BIOMASS, DEAD, FIRST_FLEET, RETAINED, Conditions, Rule, Work, fish_at_limit
from gmacspy.model.engine import Model
from gmacspy.model.state import State
from gmacspy.model.tcsam02.state import Tcsam02State
from gmacspy.model.tcsam02_stock import Tcsam02Stock

_ORIGINAL_STEPS, _ENOUGH_STEPS = 10, 100
YIELD_MULTIPLES = np.arange(101) / 20


@dataclass(frozen=True)
class ReferencePoints:
    """The reference points and the catch limits at one parameter vector.

    Biomass is spawning biomass, and catch is dead catch unless it says retained. Both are in the model's weight unit.
    """

    recruits: Floats
    """Mean recruitment by sex, as is `projection_recruits`."""
    projection_recruits: Floats
    male_share: float
    unfished_biomass: float
    bmsy: float
    biomass: float
    """The biomass in the year after the last, if that is fished at FOFL."""
    fmsy: Floats
    """By fleet, as are `fofl` and `ofl_by_fleet`."""
    fofl: Floats
    share_of_fmsy: float
    ofl: float
    ofl_retained: float
    ofl_by_fleet: Floats
    abc: float
    proxy: Proxy | None = None
    """How FMSY was found, in Tier 3."""
    curve: Curve | None = None
    """The stock-recruit curve, if the projection file has MSY or MEY worked out on one."""

    @property
    def status(self) -> float:
        return ratio(self.biomass, self.bmsy)

    @property
    def has_abc(self) -> bool:
        """TCSAM02 sets none."""
        return not np.isnan(self.abc)

    @property
    def recruits_of_two_sexes(self) -> Floats:
        return np.append(self.recruits, 0.0)[:2]

    def vector(self) -> Floats:
        """The quantities that get standard errors, in the original's order."""
        totals = self.unfished_biomass, self.bmsy, self.status, self.ofl
        return np.concatenate([self.recruits_of_two_sexes, totals, self.fmsy, self.fofl, self.ofl_by_fleet])


class Reference:
    """Works out the reference points of one model, at any parameters. Threads may share it."""

    def __init__(self, model: Model, corrections: Iterable[str] = ()):
        """`corrections` apply as well as the assessment's own. They must not be ones that change the fit."""
        self.assessment = model.assessment
        self.stock = stock = model.stock
        self.corrections = {*model.assessment.corrections, *corrections}
        self._arithmetic = corrected_arithmetic(stock.arithmetic, self.corrections)
        self.projection = projection = model.assessment.projection
        self.periods = reference_periods(stock, projection.reference_periods)
        self.projection_periods = projection_periods(stock, projection.projection_periods)
        self.fleets = Fleets(stock, projection, self.periods, self.corrections)
        self._catalogue = model.catalogue
        self._tier_3 = (
            Tier3(stock, projection, self.periods, self.corrections) if isinstance(stock, Tcsam02Stock) else None
        )

    @property
    def _first_m(self) -> int:
        return next(placed.rate.base for placed in self._catalogue.mortality if placed)

    @property
    def _steepness(self) -> int:
        leading = self.stock.control.leading
        pairs = zip(self._catalogue.leading, leading.rows, strict=True)
        return next(each.base for each, row in pairs if row is leading.steepness)

    def solve(self, state: State, near: ReferencePoints | None = None) -> ReferencePoints:
        """Work out the reference points at a state of the model.

        For derivatives, `near` can give the solution at nearly the same parameters. FMSY then takes one Newton step
        from it, and its stock-recruit curve is kept.
        """
        if self._arithmetic.limit_rule is LimitRule.BY_TIER:
            return self._by_tier(state, near)
        if self._tier_3 and isinstance(state, Tcsam02State):
            return self._as_tcsam02(self._tier_3.solve(state, near.proxy if near else None))
        return self._as_early_gmacs(state, self._mean_recruits(state, self.periods))

    def details(self, state: State) -> Details:
        """What TCSAM02 reports of its OFL. This is only for its models."""
        assert self._tier_3 and isinstance(state, Tcsam02State)
        return self._tier_3.details(state)

    def _by_tier(self, state: State, near: ReferencePoints | None) -> ReferencePoints:
        stock, projection = self.stock, self.projection
        conditions, (recruits, coming_recruits) = self._conditions(state), self._recruits(state)
        equilibrium = self._equilibrium(conditions)
        unfished = equilibrium.biomass(np.zeros(stock.n_fleets), recruits)
        f, proxy = self.fleets.f_to_scale(state), None
        if projection.tier == 3:
            proxy = self._proxy(SprCurve(equilibrium, f, recruits, unfished), near.proxy if near else None)
            fmsy, bmsy = equilibrium.scaled(f, proxy.multiple), proxy.spr * unfished
        else:
            fmsy, bmsy = self._tier_4_fmsy(state, f), self._mean_biomass(state)
        coming_year = conditions._replace(relative_f=relative_f(state, self.fleets.future_seasons))
        share, work = self._fish_at_limit(state, coming_year, self.rule(bmsy, fmsy, coming_recruits))
        tally = work.tally.sum(axis=0)
        points = ReferencePoints(
            recruits=recruits,
            projection_recruits=self._mean_recruits(state, self.projection_periods),
            male_share=male_share(state, span(stock, self.periods.sex_ratio)),
            unfished_biomass=unfished,
            bmsy=bmsy,
            biomass=float(tally[BIOMASS]),
            fmsy=fmsy,
            fofl=work.f,
            share_of_fmsy=share,
            ofl=float(tally[DEAD]),
            ofl_retained=float(tally[RETAINED]),
            ofl_by_fleet=tally[FIRST_FLEET:],
            abc=float(tally[DEAD]) * projection.abc_buffer,
            proxy=proxy,
        )
        return replace(points, curve=near.curve if near else self._curve(state, points))

    def rule(self, bmsy: float, fmsy: Floats, recruits: Floats) -> Rule:
        alpha, beta = float(self.projection.alpha), float(self.projection.beta)
        is_solved = Correction.RULE_STEPS in self.corrections
        return Rule(
            bmsy,
            alpha,
            beta,
            fmsy,
            self.fleets.directed.astype(float),
            recruits,
            is_solved,
            self._arithmetic.rule_starts_at_fmsy and not is_solved,
        )

    def sustained(self, state: State, points: ReferencePoints, curve: Curve | None = None) -> Sustained:
        """Equilibria under the conditions behind the reference points."""
        year = self.periods.growth_year - self.stock.years.start
        share = points.male_share if self.stock.options.average_sex_ratio else male_share(state, slice(year, year + 1))
        return Sustained(
            self._equilibrium(self._conditions(state)), points.recruits, split_by_sex(self.stock, share), curve
        )

    def msy_curve(self, state: State, points: ReferencePoints, kind: FutureRecruitment) -> Curve:
        return self.sustained(state, points).curve_with_msy_at(kind, points.fmsy, points.bmsy)

    def yield_curve(self, state: State, points: ReferencePoints, curve: Curve | None = None) -> Floats:
        """Equilibria from no directed fishing to 5 FMSY: B / B0, B / BMSY, the first fleet's F and retained catch."""
        sustained = self.sustained(state, points, curve or points.curve)
        f = np.array([sustained.equilibrium.scaled(points.fmsy, multiple) for multiple in YIELD_MULTIPLES])
        tallies = np.array([sustained.tally(row) for row in f])
        biomass, unfished = tallies[:, BIOMASS], sustained.tally(0.0 * points.fmsy)[BIOMASS]
        return np.column_stack([biomass / unfished, biomass / points.bmsy, f[:, 0], tallies[:, RETAINED]])

    def economic_yield(self, state: State, points: ReferencePoints) -> EconomicYield | None:
        """The F of maximum economic yield, or None unless the projection file asks for it."""
        economics = self.projection.economics
        if economics is None or not points.bmsy > 0.0:
            return None
        sustained = self.sustained(state, points, self._economic_curve(state, points))
        cost_per_f = np.multiply(economics.days_per_f, economics.cost_per_day)
        return maximum_economic_yield(sustained, self.fleets.f_to_scale(state), cost_per_f)

    def _as_early_gmacs(self, state: State, recruits: Floats) -> ReferencePoints:
        stock, projection = self.stock, self.projection
        if self._arithmetic.limit_rule is LimitRule.YEARLY_SPR:
            limit = early.yearly_spr(stock, state, projection, recruits)
        else:
            bmsy = self._mean_biomass(state)
            rates = state.parameters[self._first_m], np.exp(state.parameters[self._catalogue.log_mean_f])
            limit = early.last_season_tier_4(stock, state, projection, recruits, bmsy, *rates)
        ofl, directed = float(limit.ofl_by_fleet.sum()), projection.fixed_f.index(False)
        return ReferencePoints(
            **limit._asdict(),
            recruits=recruits,
            projection_recruits=recruits,
            male_share=male_share(state, span(stock, self.periods.sex_ratio)),
            share_of_fmsy=ratio(limit.fofl[directed], limit.fmsy[directed]),
            ofl=ofl,
            abc=ofl * projection.abc_buffer,
        )

    def _as_tcsam02(self, limit: Limit) -> ReferencePoints:
        """TCSAM02 sets no ABC, so there is none unless the assessment has been given a buffer."""
        directed, ofl = self.fleets.directed, float(limit.catch.sum())
        return ReferencePoints(
            recruits=limit.recruits,
            projection_recruits=limit.recruits,
            male_share=ratio(limit.recruits[0], limit.recruits.sum()),
            unfished_biomass=limit.unfished_biomass,
            bmsy=limit.bmsy,
            biomass=limit.biomass,
            fmsy=np.where(directed, limit.proxy.multiple, limit.other_f),
            fofl=np.where(directed, limit.fofl, limit.other_f),
            share_of_fmsy=ratio(limit.fofl, limit.proxy.multiple),
            ofl=ofl,
            ofl_retained=float(limit.retained.sum()),
            ofl_by_fleet=limit.catch.sum(axis=0),
            abc=ofl * (self.projection.abc_buffer or np.nan),
            proxy=limit.proxy,
        )

    def _mean_recruits(self, state: State, periods: Periods) -> Floats:
        return np.asarray(state.recruits[:, span(self.stock, periods.recruitment)].mean(axis=1))

    def _mean_biomass(self, state: State) -> float:
        return float(state.ssb[span(self.stock, self.periods.recruitment)].mean())

    def _conditions(self, state: State) -> Conditions:
        fleets = self.fleets
        conditions = average_conditions(state, self.periods, fleets.equilibrium_seasons, fleets.handling_mortality)
        conditions = conditions._replace(swaps_rates=self._arithmetic.future_catch_swaps_rates)
        if self.projection.economics:
            conditions = conditions._replace(prices=np.array(self.projection.economics.prices, float))
        return conditions

    def _equilibrium(self, conditions: Conditions) -> Equilibrium:
        if self._arithmetic.equilibria_divide_m_shares_by_m_years:
            own, of_m = (years.last - years.first + 1 for years in (self.periods.m_shares, self.periods.mortality))
            conditions = conditions._replace(m_shares=conditions.m_shares * own / of_m)
        return Equilibrium(self.stock, conditions, self.fleets.directed)

    def _recruits(self, state: State) -> tuple[Floats, Floats]:
        """By sex: the recruits of the equilibria, and those of the coming year."""
        recruits = self._mean_recruits(state, self.periods)
        if not self._arithmetic.splits_mean_recruits_by_sex_ratio:
            return recruits, recruits
        shares = split_by_sex(self.stock, male_share(state, span(self.stock, self.periods.sex_ratio)))
        return recruits.sum() * shares, np.full(len(recruits), recruits.mean())

    def _proxy(self, curve: SprCurve, near: Proxy | None) -> Proxy:
        target = self.projection.spr_target
        if near and near.meets(target):
            return curve.solve_near(target, near)
        # After a closure there is no number of the original's to match, so nothing is gained by stopping where it does.
        was_closed = self.fleets.borrows_f or self.fleets.borrows_seasons
        proxy = curve.solve(target, _ENOUGH_STEPS if was_closed else _ORIGINAL_STEPS)
        if Correction.FMSY_SEARCH in self.corrections and not proxy.meets(target):
            return curve.solve_fully(target) or proxy
        return proxy

    def _tier_4_fmsy(self, state: State, recent_f: Floats) -> Floats:
        directed = self.fleets.directed
        is_shared = self._arithmetic.tier_4_f_is_shared and directed.any()
        shares = recent_f / recent_f[directed].sum() if is_shared else 1.0
        return np.where(directed, self.projection.gamma * self.tier_4_m(state) * shares, recent_f)

    def tier_4_m(self, state: State) -> float:
        """The M of Tier 4. The original takes the first parameter of M, whatever applies in the years for M."""
        if Correction.TIER_4_M in self.corrections or isinstance(state, Tcsam02State):
            return float(state.natural_mortality[0, 0, span(self.stock, self.periods.mortality), 0].mean())
        return float(state.parameters[self._first_m])

    def _fish_at_limit(self, state: State, conditions: Conditions, rule: Rule) -> tuple[float, Work]:
        work = Work.of(conditions, self.stock.n_shells)
        return fish_at_limit(conditions, rule, np.array(state.final_numbers, order="C"), rule.recruits, work), work

    def _curve(self, state: State, points: ReferencePoints) -> Curve | None:
        economics = self.projection.economics
        kind = economics.recruitment if economics else self.projection.recruitment
        if kind not in CURVES or not points.bmsy > 0.0:
            return None
        return self.msy_curve(state, points, kind) if self.projection.solve_msy else self._economic_curve(state, points)

    def _economic_curve(self, state: State, points: ReferencePoints) -> Curve | None:
        """The curve behind MEY, with the control file's steepness. The original anchors it on male recruits alone."""
        economics = self.projection.economics
        if not (economics and economics.recruitment in CURVES):
            return None
        steepness = state.parameters[self._steepness]
        recruits = points.recruits.sum() if Correction.MEY_RECRUITS in self.corrections else points.recruits[0]
        return Curve.through(economics.recruitment, steepness, recruits, points.unfished_biomass)
