"""Selectivity and retention from 2019 to 2.10. The shapes are today's, but they are put together in another way."""

from collections.abc import Sequence

import numpy as np

from gmacspy.arrays import Ints
from gmacspy.config import Curve, CurveKind, FleetCurves
from gmacspy.config.corrections import Correction
from gmacspy.config.older import CurveWalk, OlderOptions
from gmacspy.formulas import Formula, differences, dot, log, stack
from gmacspy.formulas.algebra import normal
from gmacspy.model.catalogue import PlacedVariation
from gmacspy.model.inputs import Inputs
from gmacspy.model.processes.gear import SMALLEST_DISCARD, Gear, estimated_curve, fixed_curve
from gmacspy.model.stock import Stock


def _years_and_sources(stock: Stock, curve: Curve) -> tuple[Ints, Ints]:
    """The years in which a curve is not left at 1, and for each the year whose curve it has. Both count from 0."""
    covered = np.flatnonzero(~stock.flat_years(curve))
    if not (len(covered) and stock.corrects(Correction.CURVE_GAPS)):
        return covered, covered
    years = np.arange(stock.n_years + 1)
    return years, covered[np.maximum(np.searchsorted(covered, years, side="right") - 1, 0)]


def _offsets(inputs: Inputs, curve: Curve, variations: list[PlacedVariation]) -> Formula | None:
    """By year + 1 and parameter: what links and walks add to the logs of a curve's parameters. None if nothing."""
    stock, offsets = inputs.stock, inputs.zeros(inputs.stock.n_years + 1, len(curve.parameters))
    years = np.array([*stock.years, stock.years.stop])[:, None]
    for _, variation, link, deviations in variations:
        effect, own_years = inputs.zeros(len(years)), np.array(variation.deviation_years)
        if deviations:
            acts = years >= own_years if variation.walk is CurveWalk.SUMMED else years == own_years
            effect += variation.sigma * dot(inputs[deviations], acts)
        if link:
            series = {row.year: row.value for row in stock.data.environment if row.series == variation.series}
            effect += inputs[link[0]] * np.array([series.get(year, 0.0) for year in years[:, 0].tolist()])
        within = np.flatnonzero(stock.within(range(variation.years.first, variation.years.last + 1)))
        offsets = offsets.replace((within, variation.parameter - 1), effect[within])
    return offsets if variations else None


def _own_curves(inputs: Inputs, is_retention: bool) -> Formula:
    """The curves that are no mirrors, by fleet, sex, year + 1 and size. They are 1 wherever no period covers them."""
    stock, catalogue = inputs.stock, inputs.catalogue
    fleets = stock.control.retention if is_retention else stock.control.selectivity
    placed = catalogue.retention if is_retention else catalogue.selectivity
    table = inputs.constant(1.0).broadcast(stock.n_fleets, stock.n_sexes, stock.n_years + 1, stock.n_classes)
    for fleet, curves in enumerate(fleets):
        for sex, curve in enumerate(curves.curves):
            if curve.kind.form.shape and not curve.parameters:
                table = table.replace((fleet, sex), table[fleet, 0])
            elif curve.kind != CurveKind.MIRROR:
                owner = is_retention, fleet + 1, sex + 1
                varying = [each for each in catalogue.curve_variations if each.period.owner == owner]
                shape = placed[sex][fleet], stock.data.top_class[sex], _offsets(inputs, curve, varying)
                own = estimated_curve(inputs, curve, *shape) if curve.parameters else fixed_curve(inputs, curve)
                years, sources = _years_and_sources(stock, curve)
                table = table.replace((fleet, sex, years), own.values[own.period[sources]])
    return table


def _with_mirrors(stock: Stock, fleets: Sequence[FleetCurves], table: Formula) -> Formula:
    """Mirrors are filled last, so they may point at later fleets. They leave out the year after the last."""
    for fleet, curves in enumerate(fleets):
        for sex, curve in enumerate(curves.curves):
            if curve.kind == CurveKind.MIRROR:
                years, _ = _years_and_sources(stock, curve)
                table = table.replace((fleet, sex, years), table[curve.mirror - 1, sex][years])
    return table


def _embedded(stock: Stock, selectivity: Formula) -> Formula:
    for fleet, curves in enumerate(stock.control.selectivity):
        for sex, curve in enumerate(curves.curves if curves.within > 0 else ()):
            at = sex, _years_and_sources(stock, curve)[0]
            selectivity = selectivity.replace((fleet, *at), selectivity[fleet][at] * selectivity[curves.within - 1][at])
    return selectivity


def _high_graded(inputs: Inputs, older: OlderOptions, retention: Formula) -> Formula:
    stock = inputs.stock
    times = [(each.fleet - 1, each.sex - 1, each.year - stock.years.start) for each in older.high_grading]
    for (fleet, sex, year), position in dict(zip(times, inputs.catalogue.high_grading, strict=True)).items():
        if 0 <= year <= stock.n_years and not stock.flat_years(stock.control.retention[fleet].curves[sex])[year]:
            retention = retention.replace((fleet, sex, year), retention[fleet, sex, year] * (1.0 - inputs[position]))
    return retention


def _older_roughness(inputs: Inputs, older: OlderOptions, selectivity: Formula) -> Formula:
    """For each period of each curve by class, the roughness of its fleet's first selectivity, in both sexes."""
    control, terms = inputs.stock.control, [inputs.constant(0.0)]
    for period in older.curve_periods:
        fleets = control.retention if period.is_retention else control.selectivity
        if fleets[period.fleet - 1].curves[period.sex - 1].kind == CurveKind.BY_CLASS:
            terms.append(normal(differences(log(selectivity[period.fleet - 1, :, 0])), 1.0).sum())
    return stack(terms).sum()


def older_gear(inputs: Inputs, older: OlderOptions) -> Gear:
    stock, control = inputs.stock, inputs.stock.control
    selectivity = _own_curves(inputs, is_retention=False)
    if stock.arithmetic.mirrors_follow_embedding:
        selectivity = _with_mirrors(stock, control.selectivity, _embedded(stock, selectivity))
    else:
        selectivity = _embedded(stock, _with_mirrors(stock, control.selectivity, selectivity))
    retention = _high_graded(inputs, older, _own_curves(inputs, is_retention=True))
    retention = _with_mirrors(stock, control.retention, retention)
    is_flat = np.array([[stock.flat_years(curve) for curve in fleet.curves] for fleet in control.retention])
    is_flat &= not stock.corrects(Correction.CURVE_GAPS)
    discarding = (1.0 - retention + SMALLEST_DISCARD).replace(is_flat, 1.0)  # In a gap, both are 1.
    return Gear(selectivity, retention, discarding, _older_roughness(inputs, older, selectivity))
