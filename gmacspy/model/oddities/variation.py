"""Oddities of blocks, environmental links and walks."""

from collections.abc import Iterator

from gmacspy.config import BlockFunction, Variation
from gmacspy.errors import Note
from gmacspy.model.oddities.wording import corrected, reproduced
from gmacspy.model.table import Catalogue, Placed

_VARYING_LEADING = (0, 2)  # log R0 and mean log recruitment


def _gear(catalogue: Catalogue) -> list[Placed]:
    return [placed for sex in catalogue.selectivity + catalogue.retention for curve in sex for placed in curve]


def _curves(catalogue: Catalogue) -> list[Placed]:
    life_history = catalogue.growth + catalogue.molting + catalogue.maturing
    return [placed for process in life_history for placed in process] + _gear(catalogue)


def _covers_first_year(catalogue: Catalogue, group: int) -> bool:
    return any(catalogue.stock.years.start in block for block in catalogue.stock.blocks(group))


def _varies(variation: Variation) -> bool:
    return bool(variation.block_group or variation.link or variation.walk)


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
                yield corrected("gives this walk another walk's deviations, or stops", placed.variation.where, "walk")


def additional_cv_sigma(catalogue: Catalogue) -> Iterator[Note]:
    control = catalogue.stock.control
    for cv, q in zip(control.additional_cv, control.catchability, strict=True):
        if cv.variation.walk and cv.variation.walk_sigma != q.variation.walk_sigma:
            what = f"a walk on an additional CV takes its sigma, {q.variation.walk_sigma:g}, from that index's row of q"
            yield reproduced(what, cv.where, "additional CV walk sigma")


def ignored_variation(catalogue: Catalogue) -> Iterator[Note]:
    for number, placed in enumerate(catalogue.leading):
        if number not in _VARYING_LEADING and _varies(placed.variation):
            what = "blocks, links and walks have no effect on this leading parameter"
            yield reproduced(what, placed.variation.where, catalogue.labels[placed.base])


def logged_rows(catalogue: Catalogue) -> Iterator[Note]:
    leading = [position for placed in catalogue.leading for position in placed.blocks + placed.link]
    links = [position for placed in catalogue.log_additional_cv if placed for position in placed.link]
    for entry in (catalogue.entries[position] for position in leading + links):
        if entry.row and entry.start != entry.row.start:
            what = "this row is logged on reading, so it must hold exp(value), not the value"
            yield reproduced(what, entry.row.where, entry.label)


def ignored_block_settings(catalogue: Catalogue) -> Iterator[Note]:
    for placed in _curves(catalogue):
        variation = placed.variation
        if variation.block_function != BlockFunction.REPLACE and not all(r.relative for r in variation.block_values):
            what = "the block function is ignored here: only a block row's relative flag makes it a multiplier"
            yield reproduced(what, variation.where, catalogue.labels[placed.base])
    for placed in catalogue.leading:
        variation = placed.variation
        if variation.block_function == BlockFunction.REPLACE and any(r.relative for r in variation.block_values):
            what = "the relative flag is ignored here: only the block function makes a block a multiplier"
            yield reproduced(what, variation.where, catalogue.labels[placed.base])


def relative_to_a_logarithm(catalogue: Catalogue) -> Iterator[Note]:
    for row in (row for placed in _gear(catalogue) for row in placed.variation.block_values if row.relative):
        what = "a relative block multiplies the logarithm of the base value, not the value"
        yield reproduced(what, row.where, "selectivity block")


def relative_to_a_block(catalogue: Catalogue) -> Iterator[Note]:
    for placed in _curves(catalogue):
        variation = placed.variation
        if any(row.relative for row in variation.block_values) and _covers_first_year(catalogue, variation.block_group):
            what = "relative blocks multiply the first year's parameter, which here is a block's, not the base"
            yield reproduced(what, variation.where, catalogue.labels[placed.base])


def link_from_first_year(catalogue: Catalogue) -> Iterator[Note]:
    treatments = catalogue.stock.control.treatments
    for placed in _gear(catalogue):
        variation = placed.variation
        is_treated = variation.link and treatments[variation.treatment - 1][0].years
        if is_treated and _covers_first_year(catalogue, variation.year_group):
            fault = "takes a later parameter as the base of a link whose years include the first"
            yield corrected(fault, variation.where, catalogue.labels[placed.base])


def blocks_after_a_spline(catalogue: Catalogue) -> Iterator[Note]:
    for rates in catalogue.stock.control.mortality:
        if rates.spline_knots and len(rates.variation.rows) > 1:
            yield corrected("skips the first parameter after a spline on M", rates.where, "natural mortality")


def links_with_several_coefficients(catalogue: Catalogue) -> Iterator[Note]:
    mortality = [placed and placed.rate for placed in catalogue.mortality]
    for family in (mortality, catalogue.log_additional_cv):
        for placed in [placed for placed in family if placed][:-1]:
            if len(placed.link) > 1:
                fault = "takes this link's second coefficient as the next row's base value"
                yield corrected(fault, placed.variation.where, catalogue.labels[placed.base])


def mortality_pointers(catalogue: Catalogue) -> Iterator[Note]:
    stock = catalogue.stock
    for rates in stock.control.mortality:
        for pointer in filter(None, (rates.relative_to, rates.mirror, rates.pattern_from)):
            if (row := stock.m_group(pointer) + 1) != pointer:
                what = f"pointers count shell conditions too, so {pointer} means row {row} of the table of M"
                yield reproduced(what, rates.where, "natural mortality")


CHECKS = (
    walks_handed_out,
    additional_cv_sigma,
    ignored_variation,
    logged_rows,
    ignored_block_settings,
    relative_to_a_logarithm,
    relative_to_a_block,
    link_from_first_year,
    blocks_after_a_spline,
    links_with_several_coefficients,
    mortality_pointers,
)
