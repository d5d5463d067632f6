"""Fishing mortality by fleet, and how it falls on each size."""

from typing import NamedTuple

import numpy as np

from gmacspy.arrays import Ints
from gmacspy.config import CatchRow, EffortExtrapolation
from gmacspy.formulas import Formula, exp, stack
from gmacspy.model.inputs import Inputs
from gmacspy.model.kernels.mortality import SMALLEST_PRESSURE
from gmacspy.model.processes.gear import Gear
from gmacspy.model.stock import Stock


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
    times, none = np.nonzero(stock.fishes[:, :, fleet]), inputs.zeros(stock.n_years, stock.n_seasons)

    def deviations(positions: list[int], females: bool = False) -> Formula:
        own_times = stock.fishing_times(fleet, females)
        return none.replace(own_times, inputs[positions[: len(own_times[0])]])[times]

    log_f = [inputs[catalogue.log_mean_f[fleet]] + deviations(catalogue.f_deviations[fleet])]
    if stock.n_sexes == 2:
        offsets = inputs[catalogue.log_female_offsets[fleet]] + deviations(catalogue.female_f_deviations[fleet], True)
        if stock.arithmetic.female_offset_needs_female_catch:
            offsets = offsets.replace(~stock.fishes_females[:, :, fleet][times], 0.0)
        log_f.append(log_f[0] + offsets)
    return stack(none.replace(times, f) for f in exp(stack(log_f)))


def _from_effort(inputs: Inputs, f: Formula) -> Formula:
    """As in TCSAM02: where a series has effort but no catch, F is effort times its total F over its total effort.

    Such a row sets the F of both sexes, and so to zero for a sex that its series does not cover.
    """
    stock, fitted = inputs.stock, f
    for series in stock.data.catches:
        rows = [row for row in series if row.year in stock.years]
        for sex in range(stock.n_sexes):
            averaged = [row for row in rows if row.in_effort_average and sex in stock.sexes(row.sex)]
            effort = sum(row.effort for row in averaged)
            per_effort = fitted[_places(stock, averaged, sex)].sum() / effort if effort > 0 else 0.0
            missing = [row for row in rows if row.value == 0 and row.effort > 0]
            f = f.replace(_places(stock, missing, sex), per_effort * np.array([row.effort for row in missing]))
    return f


def _places(stock: Stock, rows: list[CatchRow], sex: int) -> tuple[Ints, ...]:
    places = [(row.fleet - 1, sex, row.year - stock.years.start, row.season - 1) for row in rows]
    return tuple(np.array(places, int).reshape(-1, 4).T)


def fishing(inputs: Inputs, gear: Gear) -> Fishing:
    stock = inputs.stock
    encounter = gear.selectivity[:, :, :-1] + SMALLEST_PRESSURE
    retention = gear.retention[:, :, :-1].replace(~stock.retention_counts, 0.0)
    handling = stock.handling_mortality.T[:, None, :, None]
    f = stack(_fully_selected(inputs, fleet) for fleet in range(stock.n_fleets))
    return Fishing(
        _from_effort(inputs, f) if stock.data.effort_extrapolation == EffortExtrapolation.TCSAM02 else f,
        inputs[inputs.catalogue.log_female_offsets],
        encounter,
        encounter * (handling + retention * (1.0 - handling)),
    )
