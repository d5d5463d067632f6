"""Reference points and the OFL of the catch-survey model, in 1000 lb."""

from typing import NamedTuple

import numpy as np

from gmacspy.arrays import Floats
from gmacspy.catch_survey.config import Edition
from gmacspy.catch_survey.dynamics import Fates, Rates, fates
from gmacspy.catch_survey.model import CatchSurveyModel, State
from gmacspy.catch_survey.population import removals
from gmacspy.management.control_rule import solve_share_of_fmsy

ALPHA, BETA = 0.10, 0.25
"""The control rule's constants: where its slope would reach zero, and the B/BMSY below which the fishery closes."""
SPAWNING_TARGET = 0.35
HIGHEST_F = 50.0


class Advice(NamedTuple):
    f35: float
    """The F that leaves 35% of unfished mature biomass per recruit. It is NaN if no F does."""
    b35: float
    fmsy: float
    """F35% in 2011; natural mortality in 2015, under Tier 4."""
    bmsy: float
    """B35% in 2011; in 2015 the mean biomass of every year but the last."""
    fofl: float
    biomass: float
    """Mature male biomass at mating in the last year, if the OFL is taken."""
    retained: float
    dead_discards: float
    trawl_bycatch: float
    fixed_gear_bycatch: float

    @property
    def ofl(self) -> float:
        return self.retained + self.dead_discards + self.trawl_bycatch + self.fixed_gear_bycatch


def advise(model: CatchSurveyModel, state: State, with_f35: bool = True) -> Advice:
    """Apply the control rule to the model at one real parameter vector.

    Tier 4 does not use F35%, which is then only reported; `with_f35=False` saves the time of finding it.
    """
    is_tier_3 = model.assessment.edition is Edition.OF_2011
    f35, b35 = _tier_3(state, model.conventions.crab_weights[:, -1, 0]) if with_f35 or is_tier_3 else (np.nan, np.nan)
    if is_tier_3:
        fmsy, bmsy = f35, b35
    else:
        fmsy, bmsy = state.values["M"].item(), state.predictions.mature_biomass[:-1].mean()

    def outcome(f: float) -> tuple[float, float, float, float, float]:
        """The last year's mature biomass at this directed F, and then the four parts of the dead catch."""
        rates, shares = _fished_at(state, f)
        retained, discards, bycatch, biomass = removals(model.conventions, rates, shares, state.population.numbers)
        retained_weight = model.conventions.crab_weights[2, -1, 0] * model.conventions.retained_to_legal_weight
        return biomass[-1, 0], retained[-1, 0] * retained_weight, discards[-1, 0], bycatch[0, -1, 0], bycatch[1, -1, 0]

    fofl = np.nan
    if np.isfinite(outcome(fmsy)[0] / bmsy):
        fofl = fmsy * solve_share_of_fmsy(lambda share: outcome(share * fmsy)[0] / bmsy, ALPHA, BETA)
    return Advice(*map(float, (f35, b35, fmsy, bmsy, fofl, *outcome(fofl))))


def _fished_at(state: State, f: float) -> tuple[Rates, Fates]:
    """The rates and fates with this directed F and with bycatch F at its geometric mean. Callers use the last year."""
    rates = state.population.rates
    mean_bycatch_f = np.exp([state.values["mean_log_Fgft"], state.values["mean_log_Fgff"]])
    rates = rates._replace(directed_f=np.full_like(rates.directed_f, f), bycatch_f=mean_bycatch_f)
    return rates, fates(rates)


def _tier_3(state: State, crab_weights: Floats) -> tuple[float, float]:
    """F35% and B35% under the last year's rates, found by Brent's method. `crab_weights` is (stage), in lb."""
    from scipy.optimize import brentq

    def biomass_per_recruit(f: float) -> float:
        rates, shares = _fished_at(state, f)
        step = shares.at_year_end[:, -1] * rates.transition[:, :, -1, 0]
        numbers = np.linalg.solve(np.eye(3) - step.T, [1.0, 0.0, 0.0])  # the equilibrium with one recruit a year
        return float((numbers * shares.at_mating[:, -1, 0] * crab_weights)[1:].sum())

    target = SPAWNING_TARGET * biomass_per_recruit(0.0)
    if not biomass_per_recruit(HIGHEST_F) < target:
        return np.nan, np.nan
    f35 = brentq(lambda f: biomass_per_recruit(f) - target, 0.0, HIGHEST_F, xtol=1e-14)
    return f35, target * state.population.recruits.mean()
