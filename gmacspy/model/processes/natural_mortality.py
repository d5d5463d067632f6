"""Natural mortality by sex, maturity, year and size."""

import numpy as np

from gmacspy.config import Mortality
from gmacspy.formulas import Formula, dot, exp, stack
from gmacspy.formulas.algebra import spline
from gmacspy.model.catalogue import PlacedMortality
from gmacspy.model.inputs import Inputs
from gmacspy.model.processes.older_mortality import changed_mortality
from gmacspy.model.variation import varying_rate


def _by_size(inputs: Inputs, rates: Mortality, placed: PlacedMortality, reference: Formula | None) -> Formula:
    """M by size, before any change over time. With a `reference`, each parameter is the log of a multiplier of it."""
    base = inputs[placed.rate.base]
    rate = base.broadcast(inputs.stock.n_classes) if reference is None else reference * exp(base)
    for first_class, value in zip(rates.size_breaks, inputs[placed.by_size], strict=True):
        larger = np.s_[first_class - 1 :]
        rate = rate.replace(larger, value if reference is None else rate[larger] * exp(value))
    return rate


def _by_year(inputs: Inputs, rates: Mortality, placed: PlacedMortality, by_size: Formula) -> Formula:
    """M by year and size: after any spline or steps, and then any blocks, link and walk."""
    stock = inputs.stock
    rate = by_size.broadcast(stock.n_years + 1, stock.n_classes)
    if rates.spline_knots:
        knots = inputs.constant([knot.start for knot in rates.spline_knots])
        trend = exp(spline(knots, inputs[placed.spline_values], np.array(stock.years, float)))
        rate = rate.replace(np.s_[:-1], by_size * trend[:, None])
    if rates.steps and placed.steps:
        reached = np.array(stock.years)[:, None] >= [year for year in rates.steps.years if year in stock.years]
        rate = rate.replace(np.s_[:-1], by_size * exp(dot(inputs[placed.steps], reached))[:, None])
    return varying_rate(inputs, placed.rate, rate)[:-1]


def natural_mortality(inputs: Inputs) -> Formula:
    stock = inputs.stock
    bases: list[Formula] = []
    yearly: list[Formula] = []
    for rates, placed in zip(stock.control.mortality, inputs.catalogue.mortality, strict=True):
        if placed is None:
            source = stock.m_group(rates.mirror)
            base, rate = bases[source], yearly[source]
        else:
            reference = bases[stock.m_group(rates.relative_to)] if rates.relative_to else None
            base = _by_size(inputs, rates, placed, reference)
            if rates.pattern_from:
                source = stock.m_group(rates.pattern_from)
                rate = yearly[source] * (base / bases[source])
            else:
                rate = _by_year(inputs, rates, placed, base)
        bases.append(base)
        yearly.append(rate)
    table = stack(yearly).reshape(stock.n_sexes, stock.n_maturities, stock.n_years, stock.n_classes)
    older = stock.control.older
    return changed_mortality(inputs, older.mortality_changes, table) if older and older.changes_apply else table
