"""Fishing mortality by fleet, and how it falls on each size."""

from typing import NamedTuple

import numpy as np

from gmacspy.arrays import Flags, Ints
from gmacspy.config import CatchRow, EffortExtrapolation
from gmacspy.config.corrections import Correction
from gmacspy.formulas import Formula, exp, stack, where
from gmacspy.model.inputs import Inputs
from gmacspy.model.kernels.mortality import SMALLEST_PRESSURE
from gmacspy.model.processes.gear import Gear
from gmacspy.model.stock import Stock


class Fishing(NamedTuple):
    f: Formula
    """Fully selected F, by fleet, sex, year and season."""
    log_female_offsets: Formula
    """By fleet."""
    encounter: Formula
    """By fleet, sex, year and size: crab caught per unit of F."""
    vulnerability: Formula
    """By the same axes, crab killed per unit of F: those retained, and the discards that die."""


def _deviations(inputs: Inputs, fleet: int, females: bool) -> Formula:
    """A fleet's deviations of ln F, or its females' own, by year and season. They are zero where it has none."""
    stock, catalogue = inputs.stock, inputs.catalogue
    positions = (catalogue.female_f_deviations if females else catalogue.f_deviations)[fleet]
    years, seasons = (axis[stock.uses_deviations(fleet, females)] for axis in stock.deviation_times(fleet, females))
    return inputs.zeros(stock.n_years, stock.n_seasons).replace((years, seasons), inputs[positions[: len(years)]])


def _times_with_female_offset(stock: Stock, fleet: int) -> Flags:
    """By year and season. Early Gmacs gave females the males' F unless they had a catch row of their own."""
    fishes = stock.fishes_females if stock.arithmetic.female_offset_needs_female_catch else stock.fishes
    return fishes[:, :, fleet]


def _fully_selected(inputs: Inputs, fleet: int) -> Formula:
    """A fleet's F by sex, year and season, which is zero when it does not fish.

    ln F = mean + deviation                                for males
    ln F = mean + deviation + offset + female deviation    for females
    """
    stock, catalogue = inputs.stock, inputs.catalogue
    times = np.nonzero(stock.fishes[:, :, fleet])
    log_f = [inputs[catalogue.log_mean_f[fleet]] + _deviations(inputs, fleet, females=False)[times]]
    if stock.n_sexes == 2:
        offsets = inputs[catalogue.log_female_offsets[fleet]] + _deviations(inputs, fleet, females=True)[times]
        log_f.append(log_f[0] + where(_times_with_female_offset(stock, fleet)[times], offsets, 0.0))
    return stack(inputs.zeros(stock.n_years, stock.n_seasons).replace(times, f) for f in exp(stack(log_f)))


def _rows_set_by_effort(stock: Stock, rows: list[CatchRow], sex: int) -> list[CatchRow]:
    """The rows whose effort sets that sex's F. In the original a row sets both sexes', even if it covers only one."""
    missing = [row for row in rows if row.value == 0 and row.effort > 0]
    if stock.corrects(Correction.EFFORT_OF_ONE_SEX):
        return [row for row in missing if sex in stock.sexes(row.sex)]
    return missing


def _from_effort(inputs: Inputs, f: Formula) -> Formula:
    """As in TCSAM02: where a series has effort but no catch, F is effort times its total F over its total effort."""
    stock, fitted = inputs.stock, f
    for series in stock.data.catches:
        rows = [row for row in series if row.year in stock.years]
        for sex in range(stock.n_sexes):
            averaged = [row for row in rows if row.in_effort_average and sex in stock.sexes(row.sex)]
            effort = sum(row.effort for row in averaged)
            per_effort = fitted[_places(stock, averaged, sex)].sum() / effort if effort > 0 else 0.0
            missing = _rows_set_by_effort(stock, rows, sex)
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
