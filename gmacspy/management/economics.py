"""Maximum economic yield: the directed F at which equilibrium revenue less cost is greatest."""

from typing import NamedTuple

import numpy as np

from gmacspy.arrays import Floats
from gmacspy.management.stock_recruit import Sustained
from gmacspy.management.year import BIOMASS, REVENUE

_MULTIPLES = np.geomspace(0.01, 1000.0, 31)


class EconomicYield(NamedTuple):
    multiple: float
    """The multiple of the directed fleets' recent F."""
    f: Floats
    """By fleet."""
    biomass: float
    profit: float


def maximum_economic_yield(sustained: Sustained, recent_f: Floats, cost_per_f: Floats) -> EconomicYield:
    """Find the F of greatest profit. A fleet's cost is `cost_per_f` times its male F in each season that it fishes."""
    from scipy.optimize import minimize_scalar

    equilibrium = sustained.equilibrium
    cost_per_f = cost_per_f * equilibrium.conditions.relative_f[0].sum(axis=0)

    def at(multiple: float) -> EconomicYield:
        f = equilibrium.scaled(recent_f, multiple)
        tally = sustained.tally(f)
        return EconomicYield(float(multiple), f, float(tally[BIOMASS]), float(tally[REVENUE] - cost_per_f @ f))

    # Profit is flat once the stock has collapsed, so the peak is bracketed on a grid first.
    best = int(np.argmax([at(multiple).profit for multiple in _MULTIPLES]))
    bounds = _MULTIPLES[max(best - 1, 0)], _MULTIPLES[min(best + 1, len(_MULTIPLES) - 1)]
    return at(minimize_scalar(lambda multiple: -at(multiple).profit, bounds=bounds, options={"xatol": 1e-9}).x)
