"""The warnings that are not about a reproduced defect.

Most say that gmacspy differs from GMACS: where GMACS takes another parameter's value or name, gmacspy does what the
option means. The last three are about input that both programs read, but that is unlikely to be meant.
"""

from collections.abc import Iterator

from gmacspy.config import CatchKind, Curve, CurveKind, InitialState, WeightKind
from gmacspy.errors import Location, Note
from gmacspy.model.table import Catalogue


def differs(fault: str, where: Location | None, field: str) -> Note:
    return Note(f"gmacspy does as the file says and so DIFFERS from GMACS, which {fault}", where, field)


def _curves(catalogue: Catalogue) -> Iterator[Curve]:
    control = catalogue.stock.control
    return (curve for fleet in control.selectivity + control.retention for curve in fleet.curves if curve.parameters)


def second_area_growth(catalogue: Catalogue) -> Iterator[Note]:
    growth = catalogue.stock.control.growth[-1]
    varies = len(growth.given) > 1 or any(placed.blocks or placed.link for placed in catalogue.growth[-1])
    if catalogue.stock.options.two_areas and catalogue.stock.n_sexes == 2 and varies:
        fault = "loses the second area's molting crab in any period of growth that the first area lacks"
        yield differs(fault, growth.where, "growth")


def yearly_weights_after_a_peel(catalogue: Catalogue) -> Iterator[Note]:
    stock = catalogue.stock
    if stock.peel and stock.control.weights.kind == WeightKind.BY_YEAR and stock.n_sexes * stock.n_maturities > 1:
        fault = "after a peel takes the yearly weights of all but the first group from the wrong rows"
        yield differs(fault, stock.control.weights.where, "weights")


def walks_handed_out(catalogue: Catalogue) -> Iterator[Note]:
    """GMACS finds the right walk only if its number among all walks is that of the last parameter read before it."""
    mortality = [placed and placed.rate for placed in catalogue.mortality]
    m_walks = {group for group, placed in enumerate(mortality) if placed and placed.walk}
    numbers = {walk.positions[0]: number for number, walk in enumerate(catalogue.walks) if walk.positions}
    for family in (mortality, catalogue.catchability, catalogue.log_additional_cv):
        own = [(number, placed) for number, placed in enumerate(family) if placed]
        for number, placed in own:
            last_read = (placed.link[:1] or placed.blocks[-1:] or [placed.base])[0] - own[0][1].base
            finds_m_walk = family is catalogue.log_additional_cv and number in m_walks
            if placed.walk and (finds_m_walk or numbers[placed.walk[0]] != last_read):
                yield differs("gives this walk another walk's deviations, or stops", placed.variation.where, "walk")


def link_from_first_year(catalogue: Catalogue) -> Iterator[Note]:
    treatments = catalogue.stock.control.treatments
    for placed in catalogue.gear:
        variation = placed.variation
        is_treated = variation.link and treatments[variation.treatment - 1][0].years
        if is_treated and catalogue.stock.starts_in(variation.year_group):
            fault = "takes a later parameter as the base of a link whose years include the first"
            yield differs(fault, variation.where, catalogue.labels[placed.base])


def blocks_after_a_spline(catalogue: Catalogue) -> Iterator[Note]:
    for rates in catalogue.stock.control.mortality:
        if rates.spline_knots and len(rates.variation.rows) > 1:
            yield differs("skips the first parameter after a spline on M", rates.where, "natural mortality")


def links_with_several_coefficients(catalogue: Catalogue) -> Iterator[Note]:
    mortality = [placed and placed.rate for placed in catalogue.mortality]
    for family in (mortality, catalogue.log_additional_cv):
        for placed in [placed for placed in family if placed][:-1]:
            if len(placed.link) > 1:
                fault = "takes this link's second coefficient as the next row's base value"
                yield differs(fault, placed.variation.where, catalogue.labels[placed.base])


def estimated_knots(catalogue: Catalogue) -> Iterator[Note]:
    for curve in _curves(catalogue):
        for knot in (row.parameter for row in curve.parameters[: curve.extra] if curve.kind.form.has_knots):
            if knot.phase > 0:
                yield differs("leaves the data out of the gradient of an estimated knot", knot.where, "spline knot")


def ceilings(catalogue: Catalogue) -> Iterator[Note]:
    for curve in _curves(catalogue):
        where = curve.parameters[-1].parameter.where
        if curve.has_ceiling and len(curve.parameters) != 3:
            yield differs("always takes a curve's third parameter as its ceiling", where, "retention ceiling")


def slipped_labels(catalogue: Catalogue) -> Iterator[Note]:
    control = catalogue.stock.control
    places = [rates.where for rates in control.mortality if rates.size_breaks or rates.spline_knots]
    if control.options.initial_state == InitialState.FISHED:
        places.insert(0, control.place("initial_state"))
    for where in places:
        yield Note("GMACS misnames the parameters after these; gmacspy names them rightly", where, "parameter names")


def discards_of_retained_crab(catalogue: Catalogue) -> Iterator[Note]:
    """The two flat curves once swapped codes, and files that were not brought up to date still run."""
    stock = catalogue.stock
    for row in (row for series in stock.data.catches for row in series if row.kind == CatchKind.DISCARDED):
        curves = [stock.control.retention[row.fleet - 1].curves[sex] for sex in stock.sexes(row.sex)]
        if all(curve.kind == CurveKind.ONE for curve in curves):
            fleet = stock.data.fleets[row.fleet - 1]
            message = f"{fleet} has discards, but retains every crab. Codes 5 and 6 changed places in release 2.20.29"
            yield Note(message, curves[0].where, "retention")


def increments_without_a_curve(catalogue: Catalogue) -> Iterator[Note]:
    for row in catalogue.stock.data.increments:
        if catalogue.stock.own_increment_form(row.sex - 1) is None:
            yield Note(
                "these data are not fitted, since the increment is not linear or a power", row.where, "growth data"
            )


def negative_plateau(catalogue: Catalogue) -> Iterator[Note]:
    """Every row of a curve is logged on reading, and these releases take the share of curve 15 without undoing that."""
    if catalogue.stock.arithmetic.plateau_share_is_exponentiated:
        return
    for curve in (curve for curve in _curves(catalogue) if curve.kind == CurveKind.DOUBLE_NORMAL_5):
        share = curve.parameters[3].parameter
        if 0 < share.start < 1:
            message = (
                f"this release takes the logarithm of {share.start:g} as the share, and gmacspy cannot compute the "
                "curve with a negative one. Give a pin that holds the share itself, or write exp(share) as the start "
                "and the bounds"
            )
            yield Note(message, share.where, "plateau of curve 15")


CHECKS = (
    second_area_growth,
    yearly_weights_after_a_peel,
    walks_handed_out,
    link_from_first_year,
    blocks_after_a_spline,
    links_with_several_coefficients,
    estimated_knots,
    ceilings,
    slipped_labels,
    discards_of_retained_crab,
    increments_without_a_curve,
    negative_plateau,
)
