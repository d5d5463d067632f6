"""Selectivity and retention of every fleet, sex and year: shapes, scaling, mirrors and embedding."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from gmacspy.arrays import Floats, Ints
from gmacspy.config import Curve, CurveKind, FleetCurves
from gmacspy.config.curves import CurveForm, cubic_spline, level_beyond_knots
from gmacspy.formulas import Formula, differences, exp, if_below, log, stack
from gmacspy.formulas.algebra import normal
from gmacspy.model.inputs import Inputs
from gmacspy.model.table import Placed
from gmacspy.model.variation import varying_curve

# The original keeps curves as logarithms, and so holds them off zero and one by these amounts.
_ALMOST_NONE, _ALMOST_ALL, _GIVEN_MARGIN, _SMALLEST_DISCARD = np.exp(-100.0), 1.0 - 1e-8, 1e-10, 1e-8


class Gear(NamedTuple):
    selectivity: Formula
    """By fleet, sex, year + 1 and size, as are the next two."""
    retention: Formula
    discarding: Formula
    """One less retention, as size compositions use it."""
    roughness: Formula
    """The penalty on free values and splines."""


class _Curve(NamedTuple):
    values: Formula
    """By period and size."""
    period: Ints
    """By year + 1."""
    complement: Formula
    roughness: Formula

    def by_year(self) -> Formula:
        """The values and their complement, each by year + 1 and size."""
        return stack([self.values, self.complement])[:, self.period]


def _frozen_peak(inputs: Inputs, placed: list[Placed], logs: Formula, period: Ints) -> Formula:
    """The original's four-parameter double normal takes its left peak as the width, and never moves the peak."""
    start = varying_curve(inputs.at_start(), placed[1:2], len(period), walk_adds=True)
    first_years = np.unique(period, return_index=True)[1]
    return logs.replace(np.s_[:, 0], logs[:, 1]).replace(np.s_[:, 1], start.values[start.period[first_years], 0])


def _plateau_logs(inputs: Inputs, logs: Formula) -> Formula:
    """The original hands some parameters of the five-parameter double normal on as they are kept, as logarithms.

    So the largest size may be written as its exponential; a logarithm below the smallest class shows that it is not.
    """
    largest = logs[:, 4]
    logs = logs.replace(np.s_[:, 4], if_below(largest, inputs.stock.size_breaks[0], largest, log(largest)))
    return (
        logs if inputs.stock.arithmetic.plateau_share_is_exponentiated else logs.replace(np.s_[:, 3], log(logs[:, 3]))
    )


def _sizes(inputs: Inputs, curve: Curve) -> Floats:
    sizes = inputs.stock.mid_points
    return np.linspace(sizes[0], sizes[-1], len(sizes)) if curve.kind.form.has_knots else sizes


def _arguments(form: CurveForm, parameters: Formula) -> list[Formula]:
    """Split a table of parameters, by period and parameter, into the arguments of the curve's function."""
    n_single = len(form.names)
    singles = [parameters[:, number, None] for number in range(n_single)]
    columns = np.arange(n_single, parameters.shape[1])
    return singles + [parameters[:, own] for own in (np.split(columns, len(form.repeated)) if form.repeated else ())]


def _shaped(inputs: Inputs, curve: Curve, placed: list[Placed], top_class: int) -> _Curve:
    stock = inputs.stock
    logs, period = varying_curve(inputs, placed, stock.n_years + 1, stock.arithmetic.curve_walks_can_add)
    own = logs[:, :-1] if curve.has_ceiling else logs
    if curve.kind == CurveKind.DOUBLE_NORMAL_4:
        own = _frozen_peak(inputs, placed, own, period)
    elif curve.kind == CurveKind.DOUBLE_NORMAL_5:
        own = _plateau_logs(inputs, own)
    form, sizes = curve.kind.form, _sizes(inputs, curve)
    assert form.shape
    values = form.shape(sizes, *_arguments(form, exp(own)))
    if curve.kind == CurveKind.SPLINE_WITH_FLOOR:  # no floor above the sex's top class
        spline = cubic_spline(sizes, *_arguments(form, exp(own)))
        values = level_beyond_knots(spline, stock.mid_points, *_arguments(form, exp(own)))
        values = values.replace(np.s_[:, top_class:], spline[:, top_class:])
    roughness = normal(differences(log(values)), 1.0).sum() if form.is_smoothed else inputs.constant(0.0)
    if curve.has_ceiling:
        values = values * exp(logs[:, -1:])
    if one_at := stock.n_classes if curve.scaled_to_top else curve.scaled_at_class:
        values = values / values[:, one_at - 1, None]
    return _Curve(values, period, 1.0 - values + _SMALLEST_DISCARD, roughness)


def _fixed(inputs: Inputs, curve: Curve) -> _Curve:
    stock = inputs.stock
    if curve.kind == CurveKind.GIVEN:
        values = np.clip(curve.given[: stock.n_years + 1], _GIVEN_MARGIN, 1.0 - _GIVEN_MARGIN)
        period, complement = np.arange(stock.n_years + 1), 1.0 - values + _SMALLEST_DISCARD
    else:
        is_one = curve.kind == CurveKind.ONE
        values = np.full((1, stock.n_classes), _ALMOST_ALL if is_one else _ALMOST_NONE)
        period, complement = np.zeros(stock.n_years + 1, int), np.full_like(values, 1e-8 if is_one else _ALMOST_ALL)
    return _Curve(inputs.constant(values), period, inputs.constant(complement), inputs.constant(0.0))


def _curves(inputs: Inputs, fleets: Sequence[FleetCurves], placed: list[list[list[Placed]]]) -> tuple[Formula, Formula]:
    """Values and their complements, each by fleet, sex, year + 1 and size; and the penalty on their roughness."""
    stock = inputs.stock
    shaped = {
        (fleet, sex): _shaped(inputs, curves.curves[sex], placed[sex][fleet], stock.data.top_class[sex])
        for fleet, curves in enumerate(fleets)
        for sex in range(stock.n_sexes if curves.by_sex else 1)
        if curves.curves[sex].kind.form.shape
    }
    # What a mirror of a later fleet finds in the original: that curve in the first year of each period, else ones.
    table = inputs.constant(1.0).broadcast(2, stock.n_fleets, stock.n_sexes, stock.n_years + 1, stock.n_classes)
    for (fleet, sex), own in shaped.items():
        first_years = np.unique(own.period, return_index=True)[1]
        for part, values in enumerate((own.values, own.complement)):
            table = table.replace((part, fleet, sex, first_years), values)
    for sex in range(stock.n_sexes):
        for fleet, curves in enumerate(fleets):
            curve = curves.curves[sex]
            if curve.kind == CurveKind.MIRROR:
                values = table[:, curve.mirror - 1, sex]
            elif not curve.kind.form.shape:
                values = _fixed(inputs, curve).by_year()
            else:
                values = shaped[fleet, sex].by_year() if (fleet, sex) in shaped else table[:, fleet, 0]
            table = table.replace(np.s_[:, fleet, sex], values)
    return table, stack([inputs.constant(0.0), *(own.roughness for own in shaped.values())]).sum()


def gear(inputs: Inputs) -> Gear:
    control, catalogue = inputs.stock.control, inputs.catalogue
    (selectivity, _), rough_selectivity = _curves(inputs, control.selectivity, catalogue.selectivity)
    (retention, discarding), rough_retention = _curves(inputs, control.retention, catalogue.retention)
    for fleet, curves in enumerate(control.selectivity):
        if curves.within > 0:
            selectivity = selectivity.replace(fleet, selectivity[fleet] * selectivity[curves.within - 1])
    return Gear(selectivity, retention, discarding, rough_selectivity + rough_retention)
