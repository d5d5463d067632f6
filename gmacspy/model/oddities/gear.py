"""The defects of selectivity and retention."""

from collections.abc import Iterator

import numpy as np

from gmacspy.config import CatchKind, CatchRow, CompositionRow, Curve, CurveKind, IndexRow, Varying
from gmacspy.config.corrections import Correction
from gmacspy.config.curves import free_values
from gmacspy.model.oddities.defect import Place, Topic
from gmacspy.model.table import Catalogue

TOPIC = Topic("Selectivity and retention")

_TOO_CLOSE_TO_MATTER = 1e-4  # files fix a value at 0.99999 to keep it inside an upper bound of 1


def _with_parameters(catalogue: Catalogue) -> Iterator[tuple[int, Curve]]:
    """Each curve that has parameters, with its sex."""
    control = catalogue.stock.control
    for fleet in control.selectivity + control.retention:
        yield from ((sex, curve) for sex, curve in enumerate(fleet.curves) if curve.parameters)


def _at(curve: Curve) -> Place:
    return Place(curve.parameters[0].parameter.where, "selectivity")


@TOPIC.defect(
    Correction.FROZEN_PEAK,
    "Curve 7 takes its second parameter as the ascending width, keeps the ascending peak at that parameter's starting "
    "value (the pin's, if there is one), and ignores its first parameter.",
    correction="The first parameter is the ascending width, and the second the peak.",
)
def frozen_peak(catalogue: Catalogue) -> Iterator[Place]:
    return (_at(curve) for _, curve in _with_parameters(catalogue) if curve.kind == CurveKind.DOUBLE_NORMAL_4)


def _reach(row: Varying) -> tuple[float, float]:
    """The lowest and the highest value that a parameter can take in any year."""
    variation = row.variation
    if variation.link or variation.walk or any(block.relative for block in variation.block_values):
        return 0.0, np.inf
    rows = (row.parameter, *variation.block_values)
    values = [value for each in rows for value in ((each.lower, each.upper) if each.phase > 0 else (each.start,))]
    return min(values), max(values)


def _can_pass_its_last_class(curve: Curve) -> bool:
    """Free values cannot if their bounds keep every one of them at or below the last."""
    if curve.kind.form.shape is not free_values:
        return curve.kind.form.can_fall
    *others, (lowest_last, _) = map(_reach, curve.parameters)
    return any(highest > lowest_last * (1 + _TOO_CLOSE_TO_MATTER) for _, highest in others)


@TOPIC.defect(
    Correction.SCALED_DOME,
    "A curve whose maximum is to be one is divided by its last class, so a dome exceeds one.",
    correction="It is divided by its largest value.",
)
def scaled_dome(catalogue: Catalogue) -> Iterator[Place]:
    curves = (curve for _, curve in _with_parameters(catalogue))
    return (_at(curve) for curve in curves if curve.scaled_to_top and _can_pass_its_last_class(curve))


@TOPIC.defect(
    Correction.LATER_MIRROR,
    "A mirror of a later fleet is 1 in all years but the first of each of that fleet's periods.",
    correction="It has that fleet's curve in every year.",
    is_in=lambda arithmetic: not arithmetic.curves_have_periods,
)
def later_mirror(catalogue: Catalogue) -> Iterator[Place]:
    control = catalogue.stock.control
    for fleets in (control.selectivity, control.retention):
        for number, fleet in enumerate(fleets, 1):
            for sex, curve in enumerate(fleet.curves):
                is_later = curve.kind == CurveKind.MIRROR and curve.mirror > number
                if is_later and fleets[curve.mirror - 1].curves[sex].kind != CurveKind.ONE:
                    yield Place(curve.where, "selectivity mirror")


@TOPIC.defect(
    Correction.CURVE_GAPS,
    "Selectivity or retention is 1 at every size in a year that none of its periods covers. Most often that is the "
    "year of the last survey, after a period that ends in the model's last year.",
    correction="Such a year has the curve of the nearest year before it that is covered, or else of the first.",
    is_in=lambda arithmetic: arithmetic.curves_have_periods,
)
def curve_gaps(catalogue: Catalogue) -> Iterator[Place]:
    stock, data = catalogue.stock, catalogue.stock.data
    samples: list[IndexRow | CompositionRow] = [*data.indices, *(row for rows in data.compositions for row in rows)]
    fitted: list[CatchRow | IndexRow | CompositionRow] = [*stock.catch_rows]
    fitted += (row for row in samples if stock.is_observed(row.year, row.season))
    for row in fitted:
        is_fishery = stock.fishes[:, :, row.fleet - 1].any()
        for process in ("selectivity", "retention")[: 1 + is_fishery]:
            curves = getattr(stock.control, process)[row.fleet - 1].curves
            for curve in (curves[sex] for sex in stock.sexes(row.sex)):
                if curve.kind != CurveKind.ONE and stock.flat_years(curve)[row.year - stock.years.start]:
                    yield Place(curve.where, process, f"{data.fleets[row.fleet - 1]} has data in {row.year}.")


@TOPIC.defect(
    Correction.SPLINE_SIZES,
    "A spline treats the size classes as equally wide, and curve 12 is not held level above its sex's top class.",
    correction="A spline is taken at the classes' mid-points, and curve 12 is level everywhere beyond its knots.",
)
def spline_sizes(catalogue: Catalogue) -> Iterator[Place]:
    stock, steps = catalogue.stock, np.diff(catalogue.stock.mid_points)
    for sex, curve in _with_parameters(catalogue):
        is_uneven = curve.kind in (CurveKind.SPLINE, CurveKind.SPLINE_WITH_FLOOR) and not np.allclose(steps, steps[:1])
        if is_uneven or (curve.kind == CurveKind.SPLINE_WITH_FLOOR and stock.data.top_class[sex] < stock.n_classes):
            yield _at(curve)


@TOPIC.defect(
    "retention-flag",
    "Where the retention flag is 0, retention is left out of mortality, but not out of the predicted retained catch.",
    why_unclear="Either the flag or the retained catch may be the mistake.",
)
def retention_flag(catalogue: Catalogue) -> Iterator[Place]:
    stock = catalogue.stock
    landed = {(row.fleet, row.sex) for row in stock.catch_rows if row.kind == CatchKind.RETAINED and row.value > 0}
    for fleet, sexes in sorted(landed):
        for curve in (stock.control.retention[fleet - 1].curves[sex] for sex in stock.sexes(sexes)):
            if not curve.retained and curve.kind != CurveKind.ZERO:
                detail = f"So {stock.data.fleets[fleet - 1]} lands crab that die only as discards do."
                yield Place(curve.where, "retention", detail)
