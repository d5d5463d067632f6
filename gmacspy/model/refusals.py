"""Combinations of options that GMACS stops on, and that mean nothing."""

from collections.abc import Iterator

from gmacspy.config import SeasonKind
from gmacspy.errors import Note
from gmacspy.model.stock import Stock


def refusals(stock: Stock) -> Iterator[Note]:
    data, control = stock.data, stock.control
    catch_like = stock.catch_like_rows()
    for name, rows in (("an index", data.indices), ("a catch-like size composition", catch_like)):
        lethal = [row for row in rows if data.season_kinds[row.season - 1] == SeasonKind.EXPLOITATION_RATE]
        for row in [row for row in lethal if stock.is_observed(row.year, row.season)][:1]:
            message = f"{name} cannot be taken in a season of type 2 (exploitation rate), which no crab survives"
            yield Note(f"{message}; give the season type 0 or 1", row.where, "season")
    for q in control.catchability:
        if q.analytic and (q.variation.link or q.variation.walk):
            yield Note("cannot be combined with an environmental link or a walk", q.where, "analytic catchability")
