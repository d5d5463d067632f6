"""The probabilities of molting and of maturing, by sex, year and size."""

from collections.abc import Callable

import numpy as np

from gmacspy.arrays import Floats
from gmacspy.config import Probability, ProbabilityKind
from gmacspy.config.corrections import Correction
from gmacspy.formulas import Formula, logistic, stack
from gmacspy.model.catalogue import Placed
from gmacspy.model.inputs import Inputs
from gmacspy.model.stock import Stock
from gmacspy.model.variation import Periods, block_periods, varying_life_history

Form = Callable[[Formula, Floats], Formula]
"""Takes parameters by period, and the classes' mid-points. Gives the probability by period, for each size or all."""


def _always(parameters: Formula, sizes: Floats) -> Formula:
    return parameters.sheet.formula([[1.0]])


def _never(parameters: Formula, sizes: Floats) -> Formula:
    return parameters.sheet.formula([[0.0]])


def _falling_logistic(parameters: Formula, sizes: Floats) -> Formula:
    centre, cv = parameters[:, :1], parameters[:, 1:]
    return logistic((centre - sizes) / (centre * cv))


def _rising_logistic(parameters: Formula, sizes: Floats) -> Formula:
    return 1.0 - _falling_logistic(parameters, sizes)


def _logistic_with_centre_as_cv(parameters: Formula, sizes: Floats) -> Formula:
    return _falling_logistic(parameters[:, [0, 0]], sizes)


def _each_class(parameters: Formula, sizes: Floats) -> Formula:
    return parameters


def _first_class_for_all(parameters: Formula, sizes: Floats) -> Formula:
    return parameters[:, :1]


def _molting_forms(stock: Stock) -> dict[ProbabilityKind, Form]:
    takes_first = stock.arithmetic.probabilities_take_their_first_row
    by_class = (
        _first_class_for_all if takes_first and not stock.corrects(Correction.PROBABILITY_BY_CLASS) else _each_class
    )
    return {
        ProbabilityKind.CONSTANT: _always,
        ProbabilityKind.LOGISTIC: _falling_logistic,
        ProbabilityKind.BY_CLASS: by_class,
    }


def _maturing_forms(stock: Stock) -> dict[ProbabilityKind, Form]:
    if not stock.arithmetic.probabilities_take_their_first_row:  # the curve for molting, which falls with size
        return _molting_forms(stock) | {ProbabilityKind.CONSTANT: _never}
    is_corrected = stock.corrects(Correction.MATURING_CURVE)
    return _molting_forms(stock) | {
        ProbabilityKind.CONSTANT: _always if is_corrected else _never,
        ProbabilityKind.LOGISTIC: _rising_logistic if is_corrected else _logistic_with_centre_as_cv,
    }


def _by_period(
    inputs: Inputs, config: Probability, placed: list[Placed], forms: dict[ProbabilityKind, Form]
) -> Periods:
    """One sex's probability by period and size, and the period of each year."""
    stock = inputs.stock
    if config.kind == ProbabilityKind.GIVEN:
        given = np.array(config.given)
        padded = np.pad(given, ((0, 0), (0, stock.n_classes - given.shape[1])))  # with zeros above the top class
        return Periods(inputs.constant(padded), block_periods(stock, config.block_group)[:-1])
    parameters, period = varying_life_history(inputs, placed)
    values = forms[config.kind](parameters, stock.mid_points)
    return Periods(values.broadcast(len(values), stock.n_classes), period)


def molting_by_period(inputs: Inputs) -> list[Periods]:
    """For each sex, its own probability of molting by period and size."""
    stock = inputs.stock
    configs, forms = zip(stock.control.molting, inputs.catalogue.molting, strict=True), _molting_forms(stock)
    return [_by_period(inputs, config, placed, forms) for config, placed in configs]


def maturing_by_period(inputs: Inputs) -> list[Periods]:
    stock = inputs.stock
    configs, forms = zip(stock.control.maturing, inputs.catalogue.maturing, strict=True), _maturing_forms(stock)
    return [_by_period(inputs, config, placed, forms) for config, placed in configs]


def _years_of_shared_molting(stock: Stock) -> slice:
    """When a second area molts like the first. The original resets a constant form in all years but the last."""
    is_constant = stock.control.molting[-1].kind == ProbabilityKind.CONSTANT
    return np.s_[-1:] if is_constant and not stock.corrects(Correction.SECOND_AREA_MOLTING) else np.s_[:]


def molting(inputs: Inputs) -> Formula:
    by_sex = stack(values[period] for values, period in molting_by_period(inputs))
    if not inputs.stock.options.two_areas:
        return by_sex
    years = _years_of_shared_molting(inputs.stock)
    return by_sex.replace((-1, years), by_sex[0, years])


def maturing(inputs: Inputs) -> Formula:
    stock = inputs.stock
    if stock.n_maturities == 1:
        return inputs.zeros(stock.n_sexes, stock.n_years, stock.n_classes)
    return stack(values[period] for values, period in maturing_by_period(inputs))
