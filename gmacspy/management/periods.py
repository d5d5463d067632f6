"""The projection file's years, as calendar years of the fitted model."""

from dataclasses import replace

from gmacspy.config import Periods, Years
from gmacspy.config.projection import RANGES
from gmacspy.config.release import LimitRule
from gmacspy.errors import InputError
from gmacspy.model.stock import Stock


def reference_periods(stock: Stock, written: Periods) -> Periods:
    """TCSAM02 counts every end back from the last year, so its peel moves them all."""
    periods = written.for_reference_points(Years(stock.data.first_year, stock.data.last_year))
    return _peeled(stock, periods, moves_every_end=stock.arithmetic.limit_rule is LimitRule.TCSAM02)


def projection_periods(stock: Stock, written: Periods) -> Periods:
    """A minus sign asks for the projected years' own values, which `future.py` provides. Here it is dropped."""
    return _peeled(stock, written.for_projections(Years(stock.data.first_year, stock.data.last_year)))


def periods_as_reported(stock: Stock, written: Periods) -> Periods:
    """The years that the original's reports state. Its peel moves every end back, but it computes nothing with them."""
    model_years = Years(stock.data.first_year, stock.data.last_year)
    return _peeled(stock, written.for_reference_points(model_years), moves_every_end=True)


def span(stock: Stock, years: Years) -> slice:
    """The slice of an axis of years that holds those calendar years."""
    return slice(years.first - stock.years.start, years.last - stock.years.start + 1)


def _peeled(stock: Stock, periods: Periods, moves_every_end: bool = False) -> Periods:
    """Keep each period within the years that a peel leaves."""
    all_years = stock.data.years

    def resolve(name: str, years: Years) -> Years:
        first, last = years
        if not all_years[0] <= first <= last <= all_years[-1]:
            message = f"{first} to {last} must run forwards within the model's years, {all_years[0]} to {all_years[-1]}"
            raise InputError(message, periods.place(name), name)
        # A period that ends in the last year or the one before means "until now", so a peel moves its end back. One
        # that ends earlier is a fixed part of history, and is cut only where the peel reaches it.
        is_until_now = moves_every_end or last >= all_years[-1] - 1
        last = max(last - stock.peel, all_years[0]) if is_until_now else min(last, stock.years[-1])
        return Years(min(first, last), last)

    growth_year = resolve("growth_year", Years(periods.growth_year, periods.growth_year)).last
    ranges = {name: resolve(name, getattr(periods, name)) for name in RANGES}
    return replace(periods, growth_year=growth_year, **ranges)  # type: ignore[arg-type]
