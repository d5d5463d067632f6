"""Oddities of the predicted data."""

from collections.abc import Iterator

from gmacspy.config import CompositionRow, GrowthDataKind, IncrementKind, IndexRow, Maturity, Sex
from gmacspy.errors import Note
from gmacspy.model.oddities.wording import reproduced
from gmacspy.model.table import Catalogue


def index_of_both_sexes(catalogue: Catalogue) -> Iterator[Note]:
    stock = catalogue.stock
    if stock.n_sexes == 1 or stock.arithmetic.index_of_both_sexes_counts_males_twice:
        return
    for row in stock.data.indices:
        if row.sex == Sex.BOTH and stock.sees_both_as_females(row) and stock.control.selectivity[row.fleet - 1].by_sex:
            yield reproduced("an index of both sexes applies the females' selectivity to both", row.where, "index")


def mature_mortality(catalogue: Catalogue) -> Iterator[Note]:
    stock = catalogue.stock
    if stock.n_maturities == 1:
        return
    catch_like = stock.catch_like_rows()
    rows: list[CompositionRow | IndexRow] = [*catch_like, *(row for row in stock.data.indices if row.timing > 0)]
    for row in rows:
        if row.maturity != Maturity.MATURE and stock.m_shares[:, row.season - 1].any():
            what = "timed indices and catch-like compositions apply the mature crab's mortality to immature crab too"
            yield reproduced(what, row.where, "maturity")


def ignored_codes(catalogue: Catalogue) -> Iterator[Note]:
    stock = catalogue.stock
    for row in (row for series in stock.data.compositions for row in series):
        by_state = stock.n_maturities == 2 and row.sex != Sex.BOTH
        if by_state and row.shell and stock.n_shells == 2:
            what = "with two maturity states a composition of one sex ignores its shell code"
            yield reproduced(what, row.where, "shell condition")
        elif not by_state and row.maturity:
            what = "a composition ignores its maturity code unless it is of one sex, with two maturity states"
            yield reproduced(what, row.where, "maturity")


def first_column_of_indices(catalogue: Catalogue) -> Iterator[Note]:
    for row in catalogue.stock.data.indices:
        if row.q_index != row.series:
            what = f"the first column picks the additional CV ({row.q_index}), and the series ({row.series}) picks q"
            yield reproduced(what, row.where, "index")


def increment_data(catalogue: Catalogue) -> Iterator[Note]:
    stock = catalogue.stock
    for row in stock.data.increments:
        form, own = stock.increment_form(row.sex - 1), stock.control.growth[row.sex - 1].increment
        if form is None:
            needed = "linear" if stock.data.growth_kind == GrowthDataKind.INCREMENTS_LOGNORMAL else "linear or a power"
            what = f"these growth data are not fitted, since the increment is not {needed}"
            yield reproduced(what, row.where, "growth data")
        elif form != own != IncrementKind.NONE:
            yield reproduced(
                "female growth data are fitted with the males' form of increment", row.where, "growth data"
            )


def molting_of_tagged_crab(catalogue: Catalogue) -> Iterator[Note]:
    stock = catalogue.stock
    for sex in {row.sex - 1 for row in stock.data.tags}:
        molting = stock.control.molting[sex]
        if len(molting.given) > 1 or any(
            placed.blocks or placed.link or placed.walk for placed in catalogue.molting[sex]
        ):
            yield reproduced("tagged crab always molt as in the first year", molting.where, "molting")


CHECKS = (
    index_of_both_sexes,
    mature_mortality,
    ignored_codes,
    first_column_of_indices,
    increment_data,
    molting_of_tagged_crab,
)
