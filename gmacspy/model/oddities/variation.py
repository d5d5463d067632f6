"""The defects of blocks, environmental links and walks."""

from collections.abc import Iterator

from gmacspy.config import BlockFunction
from gmacspy.config.corrections import Correction
from gmacspy.model.catalogue import Catalogue, Placed
from gmacspy.model.oddities.defect import Place, Topic

TOPIC = Topic("Change over time")

_VARYING_LEADING = (0, 2)  # log R0 and mean log recruitment


def _at(catalogue: Catalogue, placed: Placed) -> Place:
    return Place(placed.variation.where, catalogue.labels[placed.base])


@TOPIC.defect(
    Correction.CV_WALK_SIGMA,
    "A walk on an additional CV takes its sigma from that index's row of q.",
    correction="It takes its own sigma.",
)
def cv_walk_sigma(catalogue: Catalogue) -> Iterator[Place]:
    control = catalogue.stock.control
    for cv, q in zip(control.additional_cv, control.catchability, strict=True):
        if cv.variation.walk and cv.variation.walk_sigma != q.variation.walk_sigma and control.penalties.walks:
            yield Place(cv.where, "additional CV walk sigma", f"That sigma is {q.variation.walk_sigma:g}.")


@TOPIC.defect(
    Correction.DOUBLED_WALK,
    "After the first year of its block, a walk on M, q or an additional CV takes twice its deviation, or if it is "
    "summed keeps the first.",
    correction="Each deviation counts once.",
    is_in=lambda arithmetic: arithmetic.walks_double_deviations,
)
def doubled_walk(catalogue: Catalogue) -> Iterator[Place]:
    rates = [placed and placed.rate for placed in catalogue.mortality]
    for placed in (*rates, *catalogue.catchability, *catalogue.log_additional_cv, *catalogue.leading):
        if placed and placed.walk:
            yield Place(placed.variation.where, "walk")


@TOPIC.defect(
    "constant-leading",
    "Blocks, links and walks have no effect on a leading parameter other than mean log recruitment and log R0.",
    why_unclear="The model has no yearly value of such a parameter for them to act on.",
)
def constant_leading(catalogue: Catalogue) -> Iterator[Place]:
    for number, placed in enumerate(catalogue.leading):
        if number not in _VARYING_LEADING and (placed.blocks or placed.link or placed.walk):
            yield _at(catalogue, placed)


@TOPIC.defect(
    "logged-rows",
    "The link rows of leading parameters and of additional CVs are logged on reading, so they must hold exp(value), "
    "not the value. Before 2.20.34b the block rows of leading parameters are too.",
    why_unclear="A file may have been written to suit this.",
)
def logged_rows(catalogue: Catalogue) -> Iterator[Place]:
    leading = [position for placed in catalogue.leading for position in placed.blocks + placed.link]
    links = [position for placed in catalogue.log_additional_cv if placed for position in placed.link]
    for entry in (catalogue.entries[position] for position in leading + links):
        if entry.row and entry.start != entry.row.start:
            yield Place(entry.where, entry.label)


@TOPIC.defect(
    "block-settings",
    "Only its row's relative flag makes a block of growth, molting, maturing, selectivity or retention a multiplier, "
    "and only the block function makes a block of a leading parameter one.",
    why_unclear="The two settings contradict each other, and either may be the one that is meant.",
)
def block_settings(catalogue: Catalogue) -> Iterator[Place]:
    for placed in catalogue.life_history + catalogue.gear:
        base = catalogue.entries[placed.base].start
        for row, position in zip(placed.variation.block_values, placed.blocks, strict=True):
            # A block that starts nearer to the base than to 0 was written as a value, which is how it is taken.
            start = catalogue.entries[position].start
            looks_relative = abs(start) < abs(start - base)
            if placed.variation.block_function != BlockFunction.REPLACE and not row.relative and looks_relative:
                yield _at(catalogue, placed)
    for placed in catalogue.leading:
        variation = placed.variation
        if variation.block_function == BlockFunction.REPLACE and any(row.relative for row in variation.block_values):
            yield _at(catalogue, placed)


@TOPIC.defect(
    Correction.RELATIVE_SELECTIVITY,
    "A relative block of selectivity or retention multiplies the logarithm of the base value.",
    correction="It multiplies the value itself.",
)
def relative_selectivity(catalogue: Catalogue) -> Iterator[Place]:
    for row in (row for placed in catalogue.gear for row in placed.variation.block_values):
        if row.relative and (row.phase > 0 or row.start != 1):
            yield Place(row.where, "selectivity block")


@TOPIC.defect(
    Correction.RELATIVE_BASE,
    "Relative blocks multiply the first year's parameter, even where that is a block's and not the base.",
    correction="They multiply the base.",
)
def relative_base(catalogue: Catalogue) -> Iterator[Place]:
    for placed in catalogue.life_history + catalogue.gear:
        variation = placed.variation
        if any(row.relative for row in variation.block_values) and catalogue.stock.starts_in(variation.block_group):
            yield _at(catalogue, placed)


@TOPIC.defect(
    Correction.M_POINTERS,
    "With two shell conditions, the pointers in the table of M count shell conditions too.",
    correction="A pointer is the number of a row. A table that cannot be read that way is left as it is.",
    is_in=lambda arithmetic: arithmetic.m_pointers_count_shells,
)
def m_pointers(catalogue: Catalogue) -> Iterator[Place]:
    stock = catalogue.stock
    for rates in stock.control.mortality if stock.m_pointers_can_be_rows else ():
        for pointer in filter(None, (rates.relative_to, rates.mirror, rates.pattern_from)):
            if (row := stock.m_group(pointer) + 1) != pointer:
                yield Place(rates.where, "natural mortality", f"Here {pointer} means row {row}.")
