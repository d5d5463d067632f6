"""How M changes over the years and with size in the releases from 2019 to 2.10."""

from itertools import pairwise

import numpy as np

from gmacspy.config.older import MortalityChange, MortalityChanges, n_mortality_values
from gmacspy.formulas import Formula, exp, stack
from gmacspy.formulas.algebra import normal
from gmacspy.model.inputs import Inputs
from gmacspy.model.stock import Stock


def _steps(stock: Stock, rate: Formula, years: tuple[int, ...], values: Formula) -> Formula:
    """Each form takes M by year and size, with one sex's years and values, and gives the changed M."""
    for year, value in dict(zip(years, values, strict=True)).items():
        later = stock.within(range(year, stock.years.stop))[:-1] & (year > stock.years.start)
        rate = rate.replace(later, rate[later] * exp(value))
    return rate


def _replacing_blocks(stock: Stock, rate: Formula, years: tuple[int, ...], values: Formula) -> Formula:
    for first, last, value in zip(years[::2], years[1::2], values, strict=False):
        rate = rate.replace(stock.within(range(first, last + 1))[:-1], exp(value))
    return rate


def _multiplying_blocks(stock: Stock, rate: Formula, years: tuple[int, ...], values: Formula) -> Formula:
    for (first, after), value in zip(pairwise(years), values, strict=False):
        block = stock.within(range(first, after))[:-1]
        rate = rate.replace(block, rate[block] * exp(value))
    return rate


_FORMS = {
    MortalityChange.NONE: lambda stock, rate, years, values: rate,
    MortalityChange.STEPS: _steps,
    MortalityChange.REPLACING_BLOCKS: _replacing_blocks,
    MortalityChange.MULTIPLYING_BLOCKS: _multiplying_blocks,
}


def changed_mortality(inputs: Inputs, changes: MortalityChanges, rates: Formula) -> Formula:
    """Apply the changes to M, which is by sex, maturity, year and size."""
    stock, positions = inputs.stock, inputs.catalogue.mortality_changes
    values = inputs[[positions[other - 1 if other else own] for own, other in enumerate(changes.same_as)]]
    by_group, first = [], 0
    for sex, years in enumerate(changes.years):
        count = n_mortality_values(changes.kind, len(years), stock.n_maturities)
        own, first = values[first : first + count], first + count
        for maturity in range(stock.n_maturities):
            offset = maturity * len(years) if changes.kind is MortalityChange.MULTIPLYING_BLOCKS else 0
            by_group.append(_FORMS[changes.kind](stock, rates[sex, maturity], years, own[offset:]))
    by_size = inputs.constant(np.ones(stock.n_classes))
    for first_class, position in zip(changes.size_breaks, positions[len(changes.values) :], strict=True):
        by_size = by_size.replace(np.s_[first_class - 1 :], inputs[position])
    changed = stack(by_group).reshape(*rates.shape)
    return changed * by_size if changes.size_breaks else changed


def changes_penalty(inputs: Inputs, changes: MortalityChanges) -> Formula:
    """A normal penalty about zero on every row, whether or not it is estimated, and on the size multipliers too."""
    positions = inputs.catalogue.mortality_changes
    return normal(inputs[positions], changes.sd).sum() if positions else inputs.constant(0.0)
