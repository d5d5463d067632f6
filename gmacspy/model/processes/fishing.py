"""Fishing mortality by fleet, and how it falls on each size."""

from typing import NamedTuple

import numpy as np

from gmacspy.model.formulas import Formula, exp, stack
from gmacspy.model.inputs import Inputs
from gmacspy.model.kernels.mortality import SMALLEST_PRESSURE
from gmacspy.model.processes.gear import Gear


class Fishing(NamedTuple):
    f: Formula
    """Fully selected, by fleet, sex, year and season."""
    log_female_offsets: Formula
    """By fleet."""
    encounter: Formula
    """By fleet, sex, year and size: crab caught per unit of F."""
    vulnerability: Formula
    """Likewise, crab killed: those retained, and the discards that die."""


def _fully_selected(inputs: Inputs, fleet: int) -> Formula:
    """By sex, year and season. ln F = mean + deviation; for females, plus an offset and a deviation of their own."""
    stock, catalogue = inputs.stock, inputs.catalogue
    times, female_times = stock.fishing_times(fleet), stock.fishing_times(fleet, females=True)
    log_f = [inputs[catalogue.log_mean_f[fleet]] + inputs[catalogue.f_deviations[fleet][: len(times[0])]]]
    none = inputs.zeros(stock.n_years, stock.n_seasons)
    if stock.n_sexes == 2:
        deviations = none.replace(female_times, inputs[catalogue.female_f_deviations[fleet][: len(female_times[0])]])
        log_f.append(log_f[0] + inputs[catalogue.log_female_offsets[fleet]] + deviations[times])
    return stack(none.replace(times, f) for f in exp(stack(log_f)))


def fishing(inputs: Inputs, gear: Gear) -> Fishing:
    stock = inputs.stock
    counts = np.array([[curve.retained for curve in fleet.curves] for fleet in stock.control.retention])
    encounter = gear.selectivity[:, :, :-1] + SMALLEST_PRESSURE
    retention = gear.retention[:, :, :-1].replace(~counts, 0.0)
    handling = stock.handling_mortality.T[:, None, :, None]
    return Fishing(
        stack(_fully_selected(inputs, fleet) for fleet in range(stock.n_fleets)),
        inputs[inputs.catalogue.log_female_offsets],
        encounter,
        encounter * (handling + retention * (1.0 - handling)),
    )
