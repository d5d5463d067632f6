"""Oddities of the releases before and after 2.20.34, and what gmacspy had to infer about them."""

from collections.abc import Iterator

from gmacspy.config import AdditionalCV, Catchability, EffortExtrapolation, GrowthKind, Mortality, Sex
from gmacspy.config.release import IncrementData
from gmacspy.errors import Note
from gmacspy.model.oddities.wording import reproduced
from gmacspy.model.table import Catalogue
from gmacspy.model.terms.observed_sizes import joined, unfished_rows


def doubled_walks(catalogue: Catalogue) -> Iterator[Note]:
    control = catalogue.stock.control
    rates: list[Mortality | Catchability | AdditionalCV]
    rates = [*control.mortality, *control.catchability, *control.additional_cv]
    for rate in rates:
        if rate.variation.walk and catalogue.stock.arithmetic.walks_double_deviations:
            what = "after a block's first year this walk takes twice its deviation, or if summed keeps the first"
            yield reproduced(what, rate.where, "walk")


def ignored_increments(catalogue: Catalogue) -> Iterator[Note]:
    if catalogue.stock.arithmetic.increment_data is IncrementData.NOTHING:
        for row in catalogue.stock.data.increments:
            yield reproduced("observed molt increments add nothing to the objective", row.where, "growth data")


def males_counted_twice(catalogue: Catalogue) -> Iterator[Note]:
    stock = catalogue.stock
    if stock.n_sexes == 2 and stock.arithmetic.index_of_both_sexes_counts_males_twice:
        for row in (row for row in stock.data.indices if row.sex == Sex.BOTH):
            what = "an index of both sexes counts the males twice, once with each sex's selectivity"
            yield reproduced(what, row.where, "index")


def unlimited_growth(catalogue: Catalogue) -> Iterator[Note]:
    for growth in catalogue.stock.control.growth:
        if growth.kind == GrowthKind.GAMMA_SIZE_POOLED:
            yield reproduced("type 12 is type 4: a molt is not limited to ten classes", growth.where, "growth")


def effort_of_one_sex(catalogue: Catalogue) -> Iterator[Note]:
    data = catalogue.stock.data
    if data.n_sexes == 2 and data.effort_extrapolation == EffortExtrapolation.TCSAM02:
        for row in (row for series in data.catches for row in series):
            if row.sex != Sex.BOTH and row.value == 0 and row.effort > 0:
                yield reproduced("effort in place of one sex's catch sets the other sex's F to 0", row.where, "effort")


def compositions_without_fishing(catalogue: Catalogue) -> Iterator[Note]:
    stock = catalogue.stock
    if not stock.arithmetic.weights_catch_compositions_by_f:
        return
    for group in sorted({fit.group for fit in stock.control.compositions}):
        data = joined(stock, group - 1)
        for row, is_unfished in zip(data.parts[0].rows, unfished_rows(stock, data), strict=True):
            if is_unfished:
                what = "a catch-like composition predicts no crab when its fleet has no catch row, and so is not fitted"
                yield reproduced(what, row.where, "size composition")


CHECKS = (
    doubled_walks,
    ignored_increments,
    males_counted_twice,
    unlimited_growth,
    effort_of_one_sex,
    compositions_without_fishing,
)
