"""The probabilities of molting and of maturing, by sex, year and size."""

import numpy as np

from gmacspy.config import Probability, ProbabilityKind
from gmacspy.formulas import Formula, logistic, stack
from gmacspy.model.inputs import Inputs
from gmacspy.model.table import Placed
from gmacspy.model.variation import block_periods, varying_curve


def _probability(inputs: Inputs, config: Probability, placed: list[Placed], constant: float, cv: int) -> Formula:
    """By year and size. `constant` is the value of the constant form, and `cv` picks the logistic's CV."""
    stock = inputs.stock
    values, period = varying_curve(inputs, placed, stock.n_years)
    if config.kind == ProbabilityKind.GIVEN:
        given = np.array(config.given)
        values = inputs.constant(np.pad(given, ((0, 0), (0, stock.n_classes - given.shape[1]))))
        period = block_periods(stock, config.block_group)[:-1]
    elif config.kind == ProbabilityKind.LOGISTIC:
        centre = values[:, :1]
        values = logistic((centre - stock.mid_points) / (centre * values[:, cv, None]))
    elif config.kind == ProbabilityKind.BY_CLASS:
        values = values[:, :1]  # the original gives every class the first one's value
    else:
        values = inputs.constant([[constant]])
    return values[period].broadcast(stock.n_years, stock.n_classes)


def molting(inputs: Inputs) -> Formula:
    stock = inputs.stock
    configs = zip(stock.control.molting, inputs.catalogue.molting, strict=True)
    by_sex = stack(_probability(inputs, config, placed, constant=1.0, cv=1) for config, placed in configs)
    if not stock.options.two_areas:
        return by_sex
    # The original copies the first sex's values, but then resets a constant form in every year but the last.
    years = np.s_[-1:] if stock.control.molting[-1].kind == ProbabilityKind.CONSTANT else np.s_[:]
    return by_sex.replace((-1, years), by_sex[0, years])


def maturing(inputs: Inputs) -> Formula:
    """In the original the constant form is zero, and the logistic takes its centre as its CV."""
    stock = inputs.stock
    if stock.n_maturities == 1:
        return inputs.zeros(stock.n_sexes, stock.n_years, stock.n_classes)
    configs = zip(stock.control.maturing, inputs.catalogue.maturing, strict=True)
    return stack(_probability(inputs, config, placed, constant=0.0, cv=0) for config, placed in configs)
