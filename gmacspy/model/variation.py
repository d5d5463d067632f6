"""The one way in which a parameter varies over time: blocks, then an environmental link, then a walk."""

from typing import NamedTuple

import numpy as np

from gmacspy.arrays import Floats, Ints
from gmacspy.config import BlockFunction, Link, Walk
from gmacspy.formulas import Formula, dot, exp, stack
from gmacspy.model.inputs import Inputs
from gmacspy.model.stock import Stock
from gmacspy.model.table import Placed

_SUMMED = 10  # added to a walk's code; what remains is the code of a link


class Periods(NamedTuple):
    """The parameters of a curve, once for each set of years that share them."""

    values: Formula
    """By period and parameter."""
    period: Ints
    """By year + 1. Periods are numbered in the order in which they first occur."""


def _act(how: int, value: Formula, effect: Formula) -> Formula:
    """`effect` is by year, and `value` by year and possibly by size."""
    effect = effect.reshape(-1, *[1] * (len(value.shape) - 1))
    if how == Link.ADD:
        return value + effect
    return value * (effect if how == Link.MULTIPLY else exp(effect))


def covariates(stock: Stock, treatment: int) -> Floats:
    """By year + 1 and coefficient: the powers of each of a treatment's series, standardised."""
    years, columns = range(stock.years.start, stock.years.stop + 1), []
    for term in stock.control.treatments[treatment - 1]:
        series = {row.year: row.value for row in stock.data.environment if row.series == term.series}
        values = np.array([series.get(year, 0.0) for year in years])
        if term.years and not (stock.arithmetic.one_year_leaves_series_raw and term.years.first == term.years.last):
            reference = [series.get(year, 0.0) for year in range(term.years.first, term.years.last + 1)]
            values = (values - np.mean(reference)) / (np.std(reference) or 1.0)
        columns += [values**power for power in range(1, term.power + 1)]
    return np.array(columns).T


def _with_link(inputs: Inputs, placed: Placed, value: Formula, acts_on: Formula | None = None) -> Formula:
    stock, variation = inputs.stock, placed.variation
    if variation.link:
        effect = dot(inputs[placed.link], covariates(stock, variation.treatment))
        for years in map(stock.within, stock.blocks(variation.year_group)):
            base = value if acts_on is None else acts_on
            value = value.replace(years, _act(variation.link, base[years], effect[years]))
    return value


def _with_walk(inputs: Inputs, placed: Placed, value: Formula, how: int, doubled: bool = False) -> Formula:
    stock, positions = inputs.stock, iter(placed.walk)
    for block in stock.blocks(placed.variation.year_group) if placed.walk else ():
        deviations = inputs[[next(positions) for _ in block]]
        if placed.variation.walk > _SUMMED:
            deviations = deviations[:1].broadcast(len(block)) if doubled else dot(deviations, np.tri(len(block)))
        elif doubled:
            deviations = deviations.replace(np.s_[1:], 2.0 * deviations[1:])
        years = stock.within(block)
        effect = deviations[np.flatnonzero(years) + stock.years.start - block.start]
        value = value.replace(years, _act(how, value[years], effect))
    return value


def varying_rate(inputs: Inputs, placed: Placed, base: Formula | None = None) -> Formula:
    """M, q, an additional CV or mean recruitment, by year + 1. `base` is too, and may add a size axis."""
    stock, variation = inputs.stock, placed.variation
    value = inputs[placed.base].broadcast(stock.n_years + 1) if base is None else base
    for position, years in zip(placed.blocks, map(stock.within, stock.blocks(variation.block_group)), strict=True):
        replaces = variation.block_function == BlockFunction.REPLACE
        value = value.replace(years, inputs[position] if replaces else value[years] * exp(inputs[position]))
    linked = _with_link(inputs, placed, value)
    return _with_walk(inputs, placed, linked, variation.walk % _SUMMED, stock.arithmetic.walks_double_deviations)


def block_positions(stock: Stock, placed: Placed) -> Ints:
    """By year + 1: the position of the base parameter, or of the block that holds that year."""
    positions = np.full(stock.n_years + 1, placed.base)
    for position, block in zip(placed.blocks, stock.blocks(placed.variation.block_group), strict=True):
        positions[stock.within(block)] = position
    return positions


def _varying_shape(inputs: Inputs, placed: Placed, walk_adds: bool) -> Formula:
    """A parameter of a curve. Its blocks obey their rows' relative flag, and like links refer to the first year."""
    stock, variation = inputs.stock, placed.variation
    positions = block_positions(stock, placed)
    value = inputs[positions]
    starts_linked = variation.link and any(stock.years.start in block for block in stock.blocks(variation.year_group))
    reference = inputs[placed.base if starts_linked else positions[0]]
    for position, row in zip(placed.blocks, variation.block_values, strict=True):
        if row.relative:
            value = value.replace(positions == position, reference * exp(inputs[position]))
    value = _with_link(inputs, placed, value, acts_on=reference.broadcast(len(value)))
    how = Link.ADD if walk_adds and variation.walk % _SUMMED == Walk.MULTIPLY else Link.EXPONENTIAL
    return _with_walk(inputs, placed, value, how)


def number_periods(labels: Ints) -> tuple[Ints, Ints]:
    """From a row of labels per year: the first year of each period, and the period of each year."""
    numbers: dict[bytes, int] = {}
    period = np.array([numbers.setdefault(row.tobytes(), len(numbers)) for row in labels])
    return np.unique(period, return_index=True)[1], period


def block_periods(stock: Stock, group: int) -> Ints:
    """By year + 1: the periods of values that are given by block."""
    labels = np.zeros((stock.n_years + 1, 1), int)
    for number, block in enumerate(stock.blocks(group), 1):
        labels[stock.within(block)] = number
    return number_periods(labels)[1]


def varying_curve(inputs: Inputs, parameters: list[Placed], n_years: int, walk_adds: bool = False) -> Periods:
    """A walk multiplies a curve's parameter by exp(deviation); with `walk_adds`, walk code 2 adds the deviation."""
    stock = inputs.stock
    if not parameters:
        return Periods(inputs.zeros(1, 0), np.zeros(n_years, int))
    by_year = stack(_varying_shape(inputs, placed, walk_adds) for placed in parameters).transpose(1, 0)[:n_years]
    own_year = np.zeros(stock.n_years + 1, int)  # a linked year is a period of its own, even if its value repeats
    for variation in (placed.variation for placed in parameters if placed.variation.link):
        for years in map(stock.within, stock.blocks(variation.year_group)):
            own_year[years] = np.flatnonzero(years) + 1
    first_years, period = number_periods(np.column_stack([by_year.slots, own_year[:n_years]]))
    return Periods(by_year[first_years], period)
