"""Selectivity and retention of every fleet, sex and year: shapes, scaling, mirrors and embedding.

The shapes themselves are in `config/curves.py`.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from gmacspy.arrays import Ints
from gmacspy.config import Curve, CurveKind, FleetCurves
from gmacspy.config.corrections import Correction
from gmacspy.config.curves import CurveForm, cubic_spline, level_beyond_knots
from gmacspy.formulas import Formula, differences, exp, if_below, largest, log, stack
from gmacspy.formulas.algebra import normal
from gmacspy.model.catalogue import Placed
from gmacspy.model.inputs import Inputs
from gmacspy.model.stock import Stock
from gmacspy.model.variation import varying_gear

# The original keeps curves as logarithms, and so holds them off zero and one by these amounts.
_ALMOST_NONE, _ALMOST_ALL, _GIVEN_MARGIN, SMALLEST_DISCARD = np.exp(-100.0), 1.0 - 1e-8, 1e-10, 1e-8


class Gear(NamedTuple):
    selectivity: Formula
    """By fleet, sex, year + 1 and size, as are the next two."""
    retention: Formula
    discarding: Formula
    """One minus retention, as size compositions use it."""
    roughness: Formula
    """The penalty on changes from class to class in free values and splines."""


class _Curve(NamedTuple):
    values: Formula
    """By period and size."""
    period: Ints
    """By year + 1."""
    complement: Formula
    """One minus the values."""
    roughness: Formula

    def by_year(self) -> Formula:
        """The values and their complement, stacked, each by year + 1 and size."""
        return stack([self.values, self.complement])[:, self.period]


# One curve


def _with_frozen_peak(inputs: Inputs, placed: list[Placed], logs: Formula, period: Ints) -> Formula:
    """The original's four-parameter double normal takes its left peak as the width, and never moves the peak."""
    start = varying_gear(inputs.at_start(), placed[1:2])
    first_years = np.unique(period, return_index=True)[1]
    starting_peak = start.values[start.period[first_years], 0]
    return logs.replace(np.s_[:, 0], logs[:, 1]).replace(np.s_[:, 1], starting_peak)


def _with_plateau_as_written(stock: Stock, logs: Formula) -> Formula:
    """The original uses some logarithms of the five-parameter double normal as if they were the values themselves.

    So the largest size may be written as its exponential; a logarithm below the smallest class shows that it is not.
    """
    share, size = logs[:, 3], logs[:, 4]
    logs = logs.replace(np.s_[:, 4], if_below(size, stock.size_breaks[0], size, log(size)))
    return logs if stock.arithmetic.plateau_share_is_exponentiated else logs.replace(np.s_[:, 3], log(share))


def _parameters(inputs: Inputs, curve: Curve, placed: list[Placed], offsets: Formula | None) -> tuple[Formula, Ints]:
    """A curve's parameters on their natural scale, by period and parameter; and the period of each year + 1."""
    logs, period = varying_gear(inputs, placed)
    if offsets is not None:
        logs, period = logs[period] + offsets, np.arange(len(period))
    if curve.kind == CurveKind.DECLINING_LOGISTIC and inputs.stock.arithmetic.declining_logistic_has_width:
        logs = logs.replace(np.s_[:, 1], -logs[:, 1])
    elif curve.kind == CurveKind.DOUBLE_NORMAL_4 and not inputs.stock.corrects(Correction.FROZEN_PEAK):
        logs = _with_frozen_peak(inputs, placed, logs, period)
    elif curve.kind == CurveKind.DOUBLE_NORMAL_5:
        logs = _with_plateau_as_written(inputs.stock, logs)
    return exp(logs), period


def _arguments(form: CurveForm, parameters: Formula) -> list[Formula]:
    """Split a table of parameters, by period and parameter, into the arguments of the curve's function."""
    n_single = len(form.names)
    singles = [parameters[:, number, None] for number in range(n_single)]
    columns = np.arange(n_single, parameters.shape[1])
    repeated = np.split(columns, len(form.repeated)) if form.repeated else []
    return singles + [parameters[:, own] for own in repeated]


def _spline_on_even_classes(stock: Stock, kind: CurveKind, top_class: int, knots: Formula, values: Formula) -> Formula:
    """The original's splines, which take the classes as equally wide, and have no floor above the sex's top class."""
    sizes = stock.mid_points
    spline = cubic_spline(np.linspace(sizes[0], sizes[-1], len(sizes)), knots, values)
    if kind == CurveKind.SPLINE:
        return spline
    return level_beyond_knots(spline, sizes, knots, values).replace(np.s_[:, top_class:], spline[:, top_class:])


def _shape(stock: Stock, kind: CurveKind, top_class: int, parameters: Formula) -> Formula:
    """The curve by period and size, before any ceiling or scaling."""
    arguments = _arguments(kind.form, parameters)
    if kind in (CurveKind.SPLINE, CurveKind.SPLINE_WITH_FLOOR) and not stock.corrects(Correction.SPLINE_SIZES):
        return _spline_on_even_classes(stock, kind, top_class, *arguments)
    assert kind.form.shape
    return kind.form.shape(stock.mid_points, *arguments)


def _scaled(stock: Stock, curve: Curve, values: Formula) -> Formula:
    """Scale the curve to one where the control file asks. The original takes the last class for the maximum."""
    if curve.scaled_to_top and curve.kind.form.can_fall and stock.corrects(Correction.SCALED_DOME):
        return values / largest(values)[:, None]
    one_at = stock.n_classes if curve.scaled_to_top else curve.scaled_at_class
    return values / values[:, one_at - 1, None] if one_at else values


def estimated_curve(
    inputs: Inputs, curve: Curve, placed: list[Placed], top_class: int, offsets: Formula | None = None
) -> _Curve:
    """`offsets` are added to the logs of the parameters, by year + 1 and parameter."""
    parameters, period = _parameters(inputs, curve, placed, offsets)
    values = _shape(inputs.stock, curve.kind, top_class, parameters[:, :-1] if curve.has_ceiling else parameters)
    roughness = normal(differences(log(values)), 1.0).sum() if curve.kind.form.is_smoothed else inputs.constant(0.0)
    if curve.has_ceiling:
        values = values * parameters[:, -1:]
    values = _scaled(inputs.stock, curve, values)
    return _Curve(values, period, 1.0 - values + SMALLEST_DISCARD, roughness)


def fixed_curve(inputs: Inputs, curve: Curve) -> _Curve:
    """A curve without parameters: given by year, all ones or all zeros."""
    stock = inputs.stock
    if curve.kind == CurveKind.GIVEN:
        values = np.clip(curve.given[: stock.n_years + 1], _GIVEN_MARGIN, 1.0 - _GIVEN_MARGIN)
        period, complement = np.arange(stock.n_years + 1), 1.0 - values + SMALLEST_DISCARD
    else:
        is_one = curve.kind == CurveKind.ONE
        values = np.full((1, stock.n_classes), _ALMOST_ALL if is_one else _ALMOST_NONE)
        period, complement = np.zeros(stock.n_years + 1, int), np.full_like(values, 1e-8 if is_one else _ALMOST_ALL)
    return _Curve(inputs.constant(values), period, inputs.constant(complement), inputs.constant(0.0))


# All fleets


def _unfilled(inputs: Inputs, estimated: dict[tuple[int, int], _Curve]) -> Formula:
    """What a mirror of a later fleet finds in the original: its curve in the first year of each period, else ones."""
    stock = inputs.stock
    table = inputs.constant(1.0).broadcast(2, stock.n_fleets, stock.n_sexes, stock.n_years + 1, stock.n_classes)
    for (fleet, sex), own in estimated.items():
        first_years = np.unique(own.period, return_index=True)[1]
        for part, values in enumerate((own.values, own.complement)):
            table = table.replace((part, fleet, sex, first_years), values)
    return table


def _order(stock: Stock, fleets: Sequence[FleetCurves], sex: int) -> list[int]:
    """The order in which the fleets get their curves. The original keeps to the file's, whoever mirrors whom."""

    def n_mirrors(fleet: int) -> int:
        count = 0
        while fleets[fleet].curves[sex].kind == CurveKind.MIRROR and count < len(fleets):
            fleet, count = fleets[fleet].curves[sex].mirror - 1, count + 1
        return count

    in_file = range(len(fleets))
    return sorted(in_file, key=n_mirrors) if stock.corrects(Correction.LATER_MIRROR) else list(in_file)


def _curves(inputs: Inputs, fleets: Sequence[FleetCurves], placed: list[list[list[Placed]]]) -> tuple[Formula, Formula]:
    """Values and their complements, stacked, by fleet, sex, year + 1 and size; and the penalty on their roughness."""
    stock = inputs.stock
    estimated = {
        (fleet, sex): estimated_curve(inputs, curves.curves[sex], placed[sex][fleet], stock.data.top_class[sex])
        for fleet, curves in enumerate(fleets)
        for sex in range(stock.n_sexes if curves.by_sex else 1)
        if curves.curves[sex].kind.form.shape
    }
    table = _unfilled(inputs, estimated)
    for sex in range(stock.n_sexes):
        for fleet in _order(stock, fleets, sex):
            curve = fleets[fleet].curves[sex]
            if curve.kind == CurveKind.MIRROR:
                values = table[:, curve.mirror - 1, sex]
            elif not curve.kind.form.shape:
                values = fixed_curve(inputs, curve).by_year()
            elif (fleet, sex) in estimated:
                values = estimated[fleet, sex].by_year()
            else:  # females without parameters of their own take the males' curve
                values = table[:, fleet, 0]
            table = table.replace(np.s_[:, fleet, sex], values)
    return table, stack([inputs.constant(0.0), *(own.roughness for own in estimated.values())]).sum()


def gear(inputs: Inputs) -> Gear:
    control, catalogue = inputs.stock.control, inputs.catalogue
    (selectivity, _), rough_selectivity = _curves(inputs, control.selectivity, catalogue.selectivity)
    (retention, discarding), rough_retention = _curves(inputs, control.retention, catalogue.retention)
    for fleet, curves in enumerate(control.selectivity):
        if curves.within > 0:
            selectivity = selectivity.replace(fleet, selectivity[fleet] * selectivity[curves.within - 1])
    roughness = rough_selectivity + rough_retention if inputs.stock.arithmetic.smooths_curves else inputs.constant(0.0)
    return Gear(selectivity, retention, discarding, roughness)
