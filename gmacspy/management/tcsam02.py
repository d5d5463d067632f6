"""TCSAM02's Tier 3 calculation, on the year and the equilibria that GMACS models use.

The first fishery is the directed one, and its F is the highest capture rate of males at any size. The other fisheries
keep their recent mean capture rates. Life history is that of the last year.
"""

from collections.abc import Callable, Collection
from typing import NamedTuple

import numpy as np

from gmacspy.arrays import Floats
from gmacspy.config import Periods, Projection
from gmacspy.config.corrections import Correction
from gmacspy.errors import InputError
from gmacspy.management.conditions import average_conditions
from gmacspy.management.control_rule import slope, solve_share_of_fmsy
from gmacspy.management.equilibrium import Equilibrium, Proxy, SprCurve, ratio
from gmacspy.management.periods import span
from gmacspy.management.year import BIOMASS, FIRST_FLEET, ONE_YEAR, RETAINED, WITH_CATCH, Conditions, Work, run_years
from gmacspy.model.tcsam02.state import Tcsam02State
from gmacspy.model.tcsam02_stock import Tcsam02Stock

_FIRST_F, _NUDGE, _NEWTON_STEPS, _RULE_STEPS = 0.5, 1e-4, 5, 9
_HANDLING_YEARS = 5
_DIRECTED, _MALES = 0, 0


class Limit(NamedTuple):
    """The result of the calculation. Biomass is that of mature males at mating, and catch is dead catch."""

    recruits: Floats
    """Mean recruitment by sex."""
    unfished_biomass: float
    bmsy: float
    proxy: Proxy
    """Its multiple is FMSY itself."""
    fofl: float
    biomass: float
    """In the coming year, at FOFL."""
    other_f: Floats
    """By fleet: the mean fully selected capture rate of males; zero for the directed fishery."""
    retained: Floats
    """By sex: the directed fishery's retained catch in the OFL."""
    catch: Floats
    """By sex and fleet: the OFL."""


class Details(NamedTuple):
    """What TCSAM02 reports of the OFL besides."""

    limit: Limit
    msy: float
    current_biomass: float
    """Mature males on July 1 of the assessment year."""
    conditions: Conditions
    """Its `selectivity` is the capture rate by size, which for the directed fishery alone is per unit of F."""


class Tier3:
    def __init__(self, stock: Tcsam02Stock, projection: Projection, periods: Periods, corrections: Collection[str]):
        self._stock, self._projection, self._periods, self._corrections = stock, projection, periods, corrections
        self._directed = np.arange(stock.n_fleets) == _DIRECTED
        self._fished = stock.fishes[:, stock.fishing_season]  # by year and fleet
        self._averages = stock.tcsam02.options.ofl_averages
        if not (self._averages and self._fished[-self._averages[_DIRECTED].n_years :, _DIRECTED].any()):
            where = self._averages[_DIRECTED].place("n_years") if self._averages else projection.where
            message = f"the directed fishery did not fish in these years up to {stock.years[-1]}, so there is no FMSY"
            raise InputError(message, where, "averaging period")

    def solve(self, state: Tcsam02State, near: Proxy | None = None) -> Limit:
        """For derivatives, `near` can give FMSY at nearly the same parameters."""
        projection, (conditions, other_f) = self._projection, self._conditions(state)
        recruits = state.recruits[:, span(self._stock, self._periods.recruitment)].mean(axis=1)
        equilibrium = Equilibrium(self._stock, conditions, self._directed)
        unfished = equilibrium.biomass(np.zeros(self._stock.n_fleets), recruits)
        proxy = self._fmsy(SprCurve(equilibrium, np.ones(self._stock.n_fleets), recruits, unfished), near)
        bmsy, start = projection.spr_target * unfished, np.array(state.final_numbers, order="C")

        def biomass_after(f: float) -> float:
            return float(self._coming_year(conditions, start, f)[_MALES, BIOMASS])

        fofl, biomass = self._fofl(biomass_after, proxy.multiple, bmsy)
        retained, catch = self._counted(conditions, start, fofl)
        return Limit(recruits, unfished, bmsy, proxy, fofl, biomass, other_f, retained, catch)

    def details(self, state: Tcsam02State) -> Details:
        limit, (conditions, _) = self.solve(state), self._conditions(state)
        work = Work.of(conditions, self._stock.n_shells)
        work.f[:] = np.where(self._directed, limit.proxy.multiple, 1.0)
        run_years(
            conditions, 0.0 * work.numbers, limit.recruits, self._stock.options.equilibrium_years, WITH_CATCH, work
        )
        msy = self._counted(conditions, work.numbers, limit.proxy.multiple)[1].sum()
        current = (state.final_numbers[_MALES, 0] * conditions.weights[_MALES, 0]).sum()
        return Details(limit, float(msy), float(current), conditions)

    # The coming year's fisheries

    def _mean(self, by_year: Floats, fleet: int, n_years: int) -> Floats:
        """The mean over those of the last years in which the fleet fished. Year is the first axis."""
        return np.asarray(by_year[-n_years:].sum(axis=0) / max(self._fished[-n_years:, fleet].sum(), 1))

    def _inflation(self, fleet: int, n_years: int) -> float:
        """TCSAM02 adds up a fleet's capture rates once for each size class, dividing by their number each time."""
        if Correction.TCSAM02_MEAN_F in self._corrections:
            return 1.0
        n_fished = max(int(self._fished[-n_years:, fleet].sum()), 1)
        return float(np.sum(float(n_fished) ** -np.arange(self._stock.n_classes)))

    def _conditions(self, state: Tcsam02State) -> tuple[Conditions, Floats]:
        """The conditions, in which each other fleet's F is 1; and those fleets' mean fully selected rates on males."""
        stock = self._stock
        f = state.f[..., stock.fishing_season].transpose(0, 2, 1)[..., None]  # by fleet, year, sex and one size
        selectivity, retention = (
            curve[:, :, :-1].transpose(0, 2, 1, 3) for curve in (state.selectivity, state.retention)
        )
        handling, other_f = state.handling_mortality, np.zeros(stock.n_fleets)
        captured, kept, killed = np.zeros((3, stock.n_sexes, stock.n_fleets, stock.n_classes))
        for fleet, average in enumerate(self._averages):
            mean_f, rates = self._mean(f[fleet], fleet, average.n_years), f[fleet] * selectivity[fleet]
            if not average.by_size:
                mean_f, rates = mean_f * self._inflation(fleet, average.n_years), selectivity[fleet]
            captured[:, fleet] = self._mean(rates, fleet, average.n_years) * (1.0 if average.by_size else mean_f)
            kept[:, fleet] = self._mean(retention[fleet], fleet, average.n_years)
            dying = self._mean(handling[fleet], fleet, _HANDLING_YEARS)
            killed[:, fleet] = kept[:, fleet] + dying * (1.0 - kept[:, fleet])
            other_f[fleet] = 0.0 if fleet == _DIRECTED else mean_f[_MALES, 0]
        captured[:, _DIRECTED] /= captured[_MALES, _DIRECTED].max()
        fishes = np.zeros((stock.n_sexes, stock.n_seasons, stock.n_fleets))
        fishes[:, stock.fishing_season, : stock.n_fisheries] = 1.0
        conditions = average_conditions(state, self._periods, stock.fishes[-1], stock.handling_mortality)
        vulnerability = fishes[..., None] * (captured * killed)[:, None]
        fishing = {"relative_f": fishes, "selectivity": captured, "retention": kept, "vulnerability": vulnerability}
        return conditions._replace(**fishing), other_f  # type: ignore[arg-type]

    def _coming_year(self, conditions: Conditions, start: Floats, f: float) -> Floats:
        """A year's tally by sex, with the directed fishery at that F."""
        work = Work.of(conditions, self._stock.n_shells)
        work.f[:] = np.where(self._directed, f, 1.0)
        run_years(conditions, start, np.zeros(self._stock.n_sexes), ONE_YEAR, WITH_CATCH, work)
        return work.tally

    def _counted(self, conditions: Conditions, start: Floats, f: float) -> tuple[Floats, Floats]:
        """A year's retained catch by sex, and its dead catch by sex and fleet, as far as they count in the OFL."""
        tally = self._coming_year(conditions, start, f)
        retained, catch = tally[:, RETAINED], tally[:, FIRST_FLEET:]
        if Correction.TCSAM02_OTHER_LANDINGS in self._corrections:
            return retained, catch
        for fleet in np.flatnonzero(conditions.retention.any(axis=(0, 2)) & ~self._directed).tolist():
            alone = conditions.retention * (np.arange(self._stock.n_fleets) == fleet)[:, None]
            landed = self._coming_year(conditions._replace(retention=alone), start, f)[:, RETAINED]
            retained, catch[:, fleet] = retained - landed, catch[:, fleet] - landed
        return retained, catch

    # The two searches

    def _fmsy(self, curve: SprCurve, near: Proxy | None) -> Proxy:
        """The F that leaves the target share of unfished biomass. Where TCSAM02's steps fail, it is solved for."""
        target = self._projection.spr_target
        if near and near.meets(target):
            return curve.solve_near(target, near)
        proxy = _newton_steps(curve, target)
        if proxy and (proxy.meets(target) or Correction.TCSAM02_SEARCHES not in self._corrections):
            return proxy
        return curve.solve_fully(target) or proxy or Proxy(0.0, curve(0.0), 0.0)

    def _fofl(self, biomass_after: Callable[[float], float], fmsy: float, bmsy: float) -> tuple[float, float]:
        """FOFL and the biomass that it leaves. TCSAM02 sets each from the other, and ends with F."""
        alpha, beta = self._projection.alpha, self._projection.beta
        if Correction.TCSAM02_SEARCHES in self._corrections:
            f = fmsy * solve_share_of_fmsy(lambda share: ratio(biomass_after(share * fmsy), bmsy), alpha, beta)
            return f, biomass_after(f)
        f = fmsy
        for _ in range(1 + _RULE_STEPS):
            biomass = biomass_after(f)
            status = ratio(biomass, bmsy)
            before, f = f, fmsy * (0.0 if status < beta else min(slope(status, alpha), 1.0))
            if f == before:
                break
        return f, biomass


def _newton_steps(curve: SprCurve, target: float) -> Proxy | None:
    """TCSAM02's five steps from an F of 0.5; None if one leads to an F that is not positive."""
    f, gradient = _FIRST_F, 0.0
    for _ in range(_NEWTON_STEPS):
        gradient = (curve(f + _NUDGE) - curve(f - _NUDGE)) / (2.0 * _NUDGE)
        f = f + (target - curve(f)) / gradient if gradient < 0.0 else 0.0
        if not f > _NUDGE:
            return None
    return Proxy(f, curve(f), gradient)
