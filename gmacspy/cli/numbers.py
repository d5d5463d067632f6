"""The type of every option that takes a whole number. R writes 100000 as 1e+05, so any spelling is taken."""

import re
from decimal import Decimal
from typing import Any

import click

NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d{1,3})?", re.ASCII)


def _spelt_out(value: Any) -> Any:
    """A whole number such as "1e+05" or "100000.0" as an integer. Anything else is left for click to refuse."""
    if isinstance(value, str) and NUMBER.fullmatch(value.strip()):
        number = Decimal(value)  # exact, where a float would change the last digits of a long seed
        if number == number.to_integral_value():
            return int(number)
    return value


class _WholeNumber(click.types.IntParamType):
    name = "whole number"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        return super().convert(_spelt_out(value), param, ctx)


class _WholeNumberInRange(click.IntRange):
    name = "whole number"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        return super().convert(_spelt_out(value), param, ctx)


def whole_number(least: int | None = None, most: int | None = None) -> click.ParamType:
    return _WholeNumber() if least is None and most is None else _WholeNumberInRange(least, most)
