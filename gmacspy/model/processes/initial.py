"""The population at the start of the first year."""

from typing import NamedTuple

import numpy as np

from gmacspy.config import InitialState
from gmacspy.config.corrections import Correction
from gmacspy.formulas import Formula, exp, join, square
from gmacspy.model.inputs import Inputs
from gmacspy.model.processes.recruitment import Recruitment

_LOG_OF_NONE = -100.0


class Initial(NamedTuple):
    numbers: Formula
    """By sex, maturity, shell and size, as is `logs`. They are zero if the stock starts from an equilibrium."""
    logs: Formula
    """The logarithms to which the penalty on smoothness applies."""
    equilibrium_recruits: Formula | None
    """By sex: the yearly recruits that lead to the starting equilibrium, if there is one."""
    penalty: Formula
    """The penalty on the scaled start's departure from equal numbers."""


def initial(inputs: Inputs, recruitment: Recruitment) -> Initial:
    stock, state = inputs.stock, inputs.stock.options.initial_state
    shape = stock.n_sexes, stock.n_maturities, stock.n_shells, stock.n_classes
    leading, n_rows = inputs.catalogue.leading, len(stock.control.leading.initial)
    positions = [placed.base for placed in leading[len(leading) - n_rows :]]
    empty = Initial(inputs.zeros(*shape), inputs.zeros(*shape), None, inputs.constant(0.0))
    if stock.control.initial_numbers:
        return empty._replace(numbers=inputs.constant(np.reshape(stock.control.initial_numbers, shape)))
    if state in (InitialState.UNFISHED, InitialState.FISHED):
        # The original never uses the F of a fished start. It also has the sexes share R, where later each gets R.
        log_r = recruitment.log_r0 if state == InitialState.UNFISHED else recruitment.log_r_initial
        multiple = stock.recruits_per_mean if stock.corrects(Correction.HALF_START) else 1
        return empty._replace(equilibrium_recruits=multiple * exp(log_r) * recruitment.sex_shares[:, 0])
    if state == InitialState.FREE:
        logs = inputs[positions].reshape(*shape)
        return empty._replace(numbers=exp(logs), logs=logs)
    if state == InitialState.FREE_SCALED:
        free, reference = inputs[positions], stock.options.reference_class - 1
        logs = join([free[:reference], [0.0], free[reference:]]).reshape(*shape)
        shares = exp(logs)
        penalty = inputs.once_estimated(positions, square(free)).sum()
        return Initial(shares * (exp(recruitment.log_r_initial) / shares.sum()), logs, None, penalty)
    if state == InitialState.ZERO:
        return empty._replace(numbers=inputs.constant(np.full(shape, np.exp(_LOG_OF_NONE))))
    return empty
