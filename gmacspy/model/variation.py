"""The one way in which a parameter varies over time: blocks, then an environmental link, then a walk."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from gmacspy.arrays import Floats, Ints
from gmacspy.config import BlockFunction, Link, Walk
from gmacspy.config.corrections import Correction
from gmacspy.config.rules.parameters import is_raw
from gmacspy.formulas import Formula, dot, exp, stack
from gmacspy.model.catalogue import Placed
from gmacspy.model.inputs import Inputs
from gmacspy.model.stock import Stock

_SUMMED = 10  # added to a walk's code; what remains is the code of a link


class Periods(NamedTuple):
    """The parameters of a curve, once for each set of years that share them."""

    values: Formula
    """By period and parameter."""
    period: Ints
    """The period of each year. Periods are numbered in the order in which they first occur."""


def _act(how: int, value: Formula, effect: Formula) -> Formula:
    """Let an effect act on a value in the way of a `Link`. Both are by year, and the value may also be by size."""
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
        if term.years and not is_raw(term, stock.arithmetic):
            reference = [series.get(year, 0.0) for year in range(term.years.first, term.years.last + 1)]
            values = (values - np.mean(reference)) / (np.std(reference) or 1.0)
        columns += [values**power for power in range(1, term.power + 1)]
    return np.array(columns).T


def _with_link(inputs: Inputs, placed: Placed, value: Formula, acts_on: Formula | None = None) -> Formula:
    """Apply an environmental link in its years. It acts on `acts_on` if that is given, and else on the value."""
    stock, variation = inputs.stock, placed.variation
    if variation.link:
        effect = dot(inputs[placed.link], covariates(stock, variation.treatment))
        for years in map(stock.within, stock.blocks(variation.year_group)):
            base = value if acts_on is None else acts_on
            value = value.replace(years, _act(variation.link, base[years], effect[years]))
    return value


Steps = Callable[[Formula], Formula]
"""Turns the deviations of one block of a walk into their effect in each of its years."""


def _each_alone(deviations: Formula) -> Formula:
    return deviations


def _summed(deviations: Formula) -> Formula:
    return dot(deviations, np.tri(len(deviations)))


def _doubled_after_the_first(deviations: Formula) -> Formula:
    return deviations.replace(np.s_[1:], 2.0 * deviations[1:])


def _first_throughout(deviations: Formula) -> Formula:
    return deviations[:1].broadcast(len(deviations))


def _steps(walk: Walk, is_doubled: bool = False) -> Steps:
    """Choose the form of a walk. `is_doubled` asks for the faulty forms of the older releases."""
    if walk > _SUMMED:
        return _first_throughout if is_doubled else _summed
    return _doubled_after_the_first if is_doubled else _each_alone


def _with_walk(inputs: Inputs, placed: Placed, value: Formula, how: int, steps: Steps) -> Formula:
    stock, positions = inputs.stock, iter(placed.walk)
    for block in stock.blocks(placed.variation.year_group) if placed.walk else ():
        effects = steps(inputs[[next(positions) for _ in block]])
        years = stock.within(block)
        in_model = effects[np.flatnonzero(years) + stock.years.start - block.start]
        value = value.replace(years, _act(how, value[years], in_model))
    return value


def varying_rate(inputs: Inputs, placed: Placed, base: Formula | None = None) -> Formula:
    """M, q, an additional CV or mean recruitment, by year + 1.

    `base` takes the place of the base parameter. It is by year + 1 too, and may have a second axis for size.
    """
    stock, variation = inputs.stock, placed.variation
    steps = _steps(variation.walk, stock.arithmetic.walks_double_deviations)
    replaces = variation.block_function == BlockFunction.REPLACE
    value = inputs[placed.base].broadcast(stock.n_years + 1) if base is None else base
    for position, years in zip(placed.blocks, map(stock.within, stock.blocks(variation.block_group)), strict=True):
        value = value.replace(years, inputs[position] if replaces else value[years] * exp(inputs[position]))
    return _with_walk(inputs, placed, _with_link(inputs, placed, value), variation.walk % _SUMMED, steps)


def block_positions(stock: Stock, placed: Placed) -> Ints:
    """By year + 1: the position of the base parameter, or of the block that holds that year."""
    positions = np.full(stock.n_years + 1, placed.base)
    for position, block in zip(placed.blocks, stock.blocks(placed.variation.block_group), strict=True):
        positions[stock.within(block)] = position
    return positions


class _CurveRules(NamedTuple):
    """How blocks and walks act on the parameters of one kind of curve."""

    relative: int = Link.EXPONENTIAL
    """How a relative block acts on the value that it refers to."""
    walk_2: int = Link.EXPONENTIAL
    """How a walk with code 2 acts. Every other walk multiplies by exp(deviation)."""


def _varying_shape(inputs: Inputs, placed: Placed, rules: _CurveRules) -> Formula:
    """One parameter of a curve, by year + 1.

    Its blocks obey their rows' relative flag. Links act on the first year's parameter, and in the original so do
    relative blocks, even where the first year is itself in a block.
    """
    stock, variation = inputs.stock, placed.variation
    positions = block_positions(stock, placed)
    starts_linked = variation.link and stock.starts_in(variation.year_group)
    first = inputs[placed.base if starts_linked else positions[0]]
    reference = inputs[placed.base] if stock.corrects(Correction.RELATIVE_BASE) else first
    value = inputs[positions]
    for position, row in zip(placed.blocks, variation.block_values, strict=True):
        if row.relative:
            value = value.replace(positions == position, _act(rules.relative, reference[None], inputs[[position]]))
    value = _with_link(inputs, placed, value, acts_on=first.broadcast(len(value)))
    how = rules.walk_2 if variation.walk % _SUMMED == Walk.MULTIPLY else Link.EXPONENTIAL
    return _with_walk(inputs, placed, value, how, _steps(variation.walk))


def number_periods(labels: Ints) -> tuple[Ints, Ints]:
    """Group the years that have the same row of labels. Give each period's first year, and each year's period."""
    numbers: dict[bytes, int] = {}
    period = np.array([numbers.setdefault(row.tobytes(), len(numbers)) for row in labels])
    return np.unique(period, return_index=True)[1], period


def block_periods(stock: Stock, group: int) -> Ints:
    """By year + 1: the period of values that the control file gives for each block of a group."""
    labels = np.zeros((stock.n_years + 1, 1), int)
    for number, block in enumerate(stock.blocks(group), 1):
        labels[stock.within(block)] = number
    return number_periods(labels)[1]


def varying_life_history(inputs: Inputs, parameters: list[Placed]) -> Periods:
    """The parameters of growth, molting or maturing, for the model's years."""
    return _varying_curve(inputs, parameters, inputs.stock.n_years, _CurveRules())


def varying_gear(inputs: Inputs, parameters: list[Placed]) -> Periods:
    """The logarithms of the parameters of selectivity or retention, for the model's years and the one after.

    Adding to a logarithm multiplies the value. The original's relative blocks multiply the logarithm instead.
    """
    stock = inputs.stock
    rules = _CurveRules(
        relative=Link.ADD if stock.corrects(Correction.RELATIVE_SELECTIVITY) else Link.EXPONENTIAL,
        walk_2=Link.ADD if stock.arithmetic.curve_walks_can_add else Link.EXPONENTIAL,
    )
    return _varying_curve(inputs, parameters, stock.n_years + 1, rules)


def _varying_curve(inputs: Inputs, parameters: list[Placed], n_years: int, rules: _CurveRules) -> Periods:
    stock = inputs.stock
    if not parameters:
        return Periods(inputs.zeros(1, 0), np.zeros(n_years, int))
    by_year = stack(_varying_shape(inputs, placed, rules) for placed in parameters).transpose(1, 0)[:n_years]
    own_year = np.zeros(stock.n_years + 1, int)  # a linked year is a period of its own, even if its value repeats
    for variation in (placed.variation for placed in parameters if placed.variation.link):
        for years in map(stock.within, stock.blocks(variation.year_group)):
            own_year[years] = np.flatnonzero(years) + 1
    first_years, period = number_periods(np.column_stack([by_year.slots, own_year[:n_years]]))
    return Periods(by_year[first_years], period)
