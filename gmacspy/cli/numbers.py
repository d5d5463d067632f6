"""The type of every option that takes a whole number."""

import click


def whole_number(least: int | None = None, most: int | None = None) -> click.ParamType:
    return click.INT if least is None and most is None else click.IntRange(least, most)
