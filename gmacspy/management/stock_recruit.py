"""Ricker and Beverton-Holt recruitment: equilibria on a curve, and the curve on which a given F is FMSY."""

from typing import NamedTuple

import numpy as np

from gmacspy.arrays import Floats
from gmacspy.compiling.jit import kernel
from gmacspy.config import FutureRecruitment
from gmacspy.management.equilibrium import Equilibrium, ratio
from gmacspy.management.year import BIOMASS, RETAINED

CURVES = (FutureRecruitment.RICKER, FutureRecruitment.BEVERTON_HOLT)
STEEPEST = {FutureRecruitment.RICKER: 5.0, FutureRecruitment.BEVERTON_HOLT: 1.0}
_NUDGE = 0.001


class Curve(NamedTuple):
    """Recruits of both sexes from spawning biomass B: alpha B exp(-beta B) for Ricker, else alpha B / (beta + B)."""

    kind: int
    alpha: float
    beta: float
    steepness: float

    @classmethod
    def through(cls, kind: int, steepness: float, recruits: float, biomass: float) -> "Curve":
        """The curve of that steepness that gives `recruits` at the unfished `biomass`."""
        if kind == FutureRecruitment.RICKER:
            log_compensation = float(np.log(5.0 * steepness)) / 0.8
            alpha, beta = recruits / biomass * float(np.exp(log_compensation)), log_compensation / biomass
        else:
            alpha, beta = (n / (5.0 * steepness - 1.0) for n in (4.0 * steepness * recruits, (1 - steepness) * biomass))
        return cls(int(kind), float(alpha), float(beta), float(steepness))

    def settles_at(self, biomass_per_recruit: float) -> float:
        """The recruitment that replaces itself; zero if none does."""
        if biomass_per_recruit <= 0.0:
            return 0.0
        if self.kind == FutureRecruitment.RICKER:
            return max(0.0, float(np.log(self.alpha * biomass_per_recruit)) / (self.beta * biomass_per_recruit))
        return max(0.0, self.alpha - self.beta / biomass_per_recruit)


@kernel
def recruits_from(curve: Curve, biomass: float) -> float:
    if curve.kind == FutureRecruitment.RICKER:
        return curve.alpha * biomass * np.exp(-curve.beta * biomass)
    return curve.alpha * biomass / (curve.beta + biomass) if biomass > 0.0 else 0.0


class Sustained:
    """Equilibria in which recruitment follows a curve or, without one, stays at `recruits`.

    `shares` divides the curve's recruits between the sexes.
    """

    def __init__(self, equilibrium: Equilibrium, recruits: Floats, shares: Floats, curve: Curve | None = None):
        self.equilibrium, self.recruits, self.shares, self.curve = equilibrium, recruits, shares, curve

    def tally(self, f: Floats) -> Floats:
        """A year's tally, summed over the sexes."""
        by_sex = self.equilibrium.per_recruit(f)
        if self.curve is None:
            return np.asarray(self.recruits @ by_sex)
        per_recruit = self.shares @ by_sex
        return np.asarray(self.curve.settles_at(per_recruit[BIOMASS]) * per_recruit)

    def curve_with_msy_at(self, kind: FutureRecruitment, fmsy: Floats, bmsy: float) -> Curve:
        """The curve on which retained catch peaks at `fmsy`, and biomass is then `bmsy`.

        At the peak recruitment falls with F as fast as catch per recruit rises. If that needs more than the steepest
        curve of its kind, it is the steepest.
        """
        equilibrium = self.equilibrium
        unfished = equilibrium.biomass(0.0 * fmsy, self.shares)
        below, at, above = (
            self.shares @ equilibrium.per_recruit(equilibrium.scaled(fmsy, 1.0 + step)) for step in (-_NUDGE, 0, _NUDGE)
        )
        spr = ratio(at[BIOMASS], unfished)
        catch_change, biomass_change = (ratio(above[i] - below[i], at[i]) for i in (RETAINED, BIOMASS))
        steepness = min(STEEPEST[kind], _steepness(kind, spr, -ratio(catch_change, biomass_change)))
        per_unfished_recruit = Curve.through(kind, steepness, 1.0, unfished).settles_at(at[BIOMASS]) * at[BIOMASS]
        recruits = ratio(bmsy, per_unfished_recruit)
        return Curve.through(kind, steepness, recruits, recruits * unfished)


def _steepness(kind: FutureRecruitment, spr: float, elasticity: float) -> float:
    """The steepness at which d ln(equilibrium recruits) / d ln(spr) equals `elasticity`; infinite if there is none.

    With compensation k that derivative is 1 / ln(k spr) - 1 for Ricker, and 1 / (k spr - 1) for Beverton-Holt.
    """
    if kind == FutureRecruitment.RICKER:
        return float(np.exp(0.8 / (1.0 + elasticity)) / spr**0.8 / 5.0) if elasticity > -0.99 else np.inf
    if not elasticity > 0.0:
        return np.inf
    compensation = (1.0 + 1.0 / elasticity) / spr
    return compensation / (4.0 + compensation)
