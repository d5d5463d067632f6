"""The arrays that one evaluation of the model fills.

The gradient comes from reverse-mode differentiation, which uses a second set of the same arrays. That set holds the
derivative of the objective with respect to each quantity, its adjoint. The adjoint of `x` is named `d_x`.
"""

from typing import NamedTuple

from gmacspy.arrays import Numbers
from gmacspy.compiling.jit import kernel
from gmacspy.compiling.lanes import across


class Mortality(NamedTuple):
    """The quantities that `mortality.py` defines, each by episode, maturity and size."""

    total: Numbers
    pressure: Numbers
    survival: Numbers
    exposure: Numbers


class Population(NamedTuple):
    numbers: Numbers
    """By sex, tally, maturity, shell and size. There is a tally before each step, and one after the last."""
    growth: Numbers
    """By matrix, size before the molt and size after it."""
    scratch: Numbers
    """Three rows of working space, by size."""


class Arrays(NamedTuple):
    values: Numbers
    """The value of every formula, by slot."""
    curves: Numbers
    """By row and size: everything that varies with size, such as M, selectivity and the probability of molting."""
    rates: Mortality
    population: Population


@kernel
def clear(array: Numbers) -> None:
    """Set an array to zero. Its own method `fill` would make every run import a large part of numba."""
    flat = array.flat
    for i in range(array.size):
        flat[i] = 0.0


@kernel
def fill_row(row: Numbers, value: float) -> None:
    """For a short row this is quicker than `clear`."""
    for group in across(row):
        row[group] = value
