"""Oddities of selectivity and retention."""

from collections.abc import Iterator

import numpy as np

from gmacspy.config import CatchKind, Curve, CurveKind
from gmacspy.errors import Note
from gmacspy.model.oddities.wording import corrected, reproduced
from gmacspy.model.table import Catalogue

_SPLINES = tuple(kind for kind in CurveKind if kind.form.has_knots)
_DOMES = (CurveKind.DOUBLE_NORMAL, CurveKind.DOUBLE_NORMAL_4, CurveKind.DECLINING_LOGISTIC, *_SPLINES)


def _with_parameters(catalogue: Catalogue) -> Iterator[Curve]:
    control = catalogue.stock.control
    return (curve for fleet in control.selectivity + control.retention for curve in fleet.curves if curve.parameters)


def double_normal_4(catalogue: Catalogue) -> Iterator[Note]:
    for curve in _with_parameters(catalogue):
        if curve.kind == CurveKind.DOUBLE_NORMAL_4:
            what = (
                "type 7 takes its second parameter as the ascending width, keeps the ascending peak at that "
                "parameter's starting value, and ignores its first parameter"
            )
            yield reproduced(what, curve.parameters[0].parameter.where, "selectivity")


def scaled_domes(catalogue: Catalogue) -> Iterator[Note]:
    for curve in _with_parameters(catalogue):
        if curve.scaled_to_top and curve.kind in _DOMES:
            what = "a curve whose maximum is to be one is divided by its last class, so a dome exceeds one"
            yield reproduced(what, curve.parameters[0].parameter.where, "selectivity")


def mirrors_of_later_fleets(catalogue: Catalogue) -> Iterator[Note]:
    control = catalogue.stock.control
    for fleets in (control.selectivity, control.retention):
        for number, fleet in enumerate(fleets, 1):
            for curve in fleet.curves:
                if curve.kind == CurveKind.MIRROR and curve.mirror > number:
                    what = "a mirror of a later fleet is 1 in all years but the first of each of that fleet's periods"
                    yield reproduced(what, curve.where, "selectivity mirror")


def splines_on_uneven_classes(catalogue: Catalogue) -> Iterator[Note]:
    steps = np.diff(catalogue.stock.mid_points)
    for curve in _with_parameters(catalogue):
        if curve.kind in _SPLINES and not np.allclose(steps, steps[:1]):
            what = "a spline treats the size classes as equally wide"
            yield reproduced(what, curve.parameters[0].parameter.where, "selectivity")


def estimated_knots(catalogue: Catalogue) -> Iterator[Note]:
    for curve in _with_parameters(catalogue):
        for knot in (row.parameter for row in curve.parameters[: curve.extra] if curve.kind in _SPLINES):
            if knot.phase > 0:
                yield corrected("leaves the data out of the gradient of an estimated knot", knot.where, "spline knot")


def ceilings(catalogue: Catalogue) -> Iterator[Note]:
    for curve in _with_parameters(catalogue):
        where = curve.parameters[-1].parameter.where
        if curve.has_ceiling and len(curve.parameters) != 3:
            yield corrected("always takes a curve's third parameter as its ceiling", where, "retention ceiling")


def retention_flag(catalogue: Catalogue) -> Iterator[Note]:
    stock = catalogue.stock
    landed = {(row.fleet, row.sex) for series in stock.data.catches for row in series if row.kind == CatchKind.RETAINED}
    for fleet, sexes in sorted(landed):
        for curve in (stock.control.retention[fleet - 1].curves[sex] for sex in stock.sexes(sexes)):
            if not curve.retained and curve.kind != CurveKind.ZERO:
                what = (
                    f"{stock.data.fleets[fleet - 1]} lands crab that die only as discards, as its retention flag is 0"
                )
                yield reproduced(what, curve.where, "retention")


def discards_of_retained_crab(catalogue: Catalogue) -> Iterator[Note]:
    """The two flat curves once swapped codes, and files that were not brought up to date still run."""
    stock = catalogue.stock
    for row in (row for series in stock.data.catches for row in series if row.kind == CatchKind.DISCARDED):
        curves = [stock.control.retention[row.fleet - 1].curves[sex] for sex in stock.sexes(row.sex)]
        if all(curve.kind == CurveKind.ONE for curve in curves):
            fleet = stock.data.fleets[row.fleet - 1]
            message = f"{fleet} has discards, but retains every crab. Codes 5 and 6 changed places in release 2.20.29"
            yield Note(message, curves[0].where, "retention")


CHECKS = (
    double_normal_4,
    scaled_domes,
    mirrors_of_later_fleets,
    splines_on_uneven_classes,
    estimated_knots,
    ceilings,
    retention_flag,
    discards_of_retained_crab,
)
