"""The projection file's years, as calendar years of the fitted model."""

from dataclasses import replace

from gmacspy.config import Periods, Years
from gmacspy.errors import InputError
from gmacspy.model.stock import Stock

_RANGES = ("recruitment", "sex_ratio", "fishing", "mortality", "m_shares", "selectivity")
_START_AT_THE_END = ("mortality", "m_shares", "selectivity")


def reference_periods(stock: Stock, written: Periods) -> Periods:
    first, last = stock.data.first_year, stock.data.last_year
    if written.recruitment.first == -1:
        written = replace(written, recruitment=Years(first + 1, written.recruitment.last))
    return _resolve(stock, written, dict.fromkeys(_START_AT_THE_END, last))


def projection_periods(stock: Stock, written: Periods) -> Periods:
    """A minus sign asks for the projected years' own values, which `future.py` provides. Here it is dropped."""
    unsigned = {name: Years(*map(abs, getattr(written, name))) for name in ("mortality", "selectivity")}
    return _resolve(stock, replace(written, growth_year=abs(written.growth_year), **unsigned), {})  # type: ignore[arg-type]


def span(stock: Stock, years: Years) -> slice:
    """Where calendar years lie on an axis of years."""
    return slice(years.first - stock.years.start, years.last - stock.years.start + 1)


def _resolve(stock: Stock, written: Periods, starts: dict[str, int]) -> Periods:
    """Fill in the zeros, and keep each period within the years that a peel leaves."""
    all_years = stock.data.years

    def resolve(name: str, years: Years) -> Years:
        first, last = years.first or starts.get(name, all_years[0]), years.last or all_years[-1]
        if not all_years[0] <= first <= last <= all_years[-1]:
            message = f"{first} to {last} must run forwards within the model's years, {all_years[0]} to {all_years[-1]}"
            raise InputError(message, written.place(name), name)
        # A period that ends in the last year or the one before means "until now", so a peel moves its end back. One
        # that ends earlier is a fixed part of history, and is cut only where the peel reaches it.
        is_until_now = last >= all_years[-1] - 1
        last = max(last - stock.peel, all_years[0]) if is_until_now else min(last, stock.years[-1])
        return Years(min(first, last), last)

    growth_year = resolve("growth_year", Years(written.growth_year or all_years[-1], written.growth_year)).last
    ranges = {name: resolve(name, getattr(written, name)) for name in _RANGES}
    return replace(written, growth_year=growth_year, **ranges)  # type: ignore[arg-type]
