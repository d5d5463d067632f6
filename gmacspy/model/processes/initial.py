"""The population at the start of the first year."""

from typing import NamedTuple

import numpy as np

from gmacspy.config import InitialState
from gmacspy.formulas import Formula, exp, join, square
from gmacspy.model.inputs import Inputs
from gmacspy.model.processes.recruitment import Recruitment

_LOG_OF_NONE = -100.0


class Initial(NamedTuple):
    numbers: Formula
    """By sex, maturity, shell and size, as is `logs`. Zero where an equilibrium grows from them."""
    logs: Formula
    """What the penalty on roughness looks at."""
    equilibrium_recruits: Formula | None
    """By sex, if the stock starts from the unfished equilibrium under these."""
    penalty: Formula
    """On the scaled start's departure from equal numbers."""


def initial(inputs: Inputs, recruitment: Recruitment) -> Initial:
    stock, state = inputs.stock, inputs.stock.options.initial_state
    shape = stock.n_sexes, stock.n_maturities, stock.n_shells, stock.n_classes
    leading, n_rows = inputs.catalogue.leading, len(stock.control.leading.initial)
    positions = [placed.base for placed in leading[len(leading) - n_rows :]]
    empty = Initial(inputs.zeros(*shape), inputs.zeros(*shape), None, inputs.constant(0.0))
    if stock.control.initial_numbers:
        return empty._replace(numbers=inputs.constant(np.reshape(stock.control.initial_numbers, shape)))
    if state in (InitialState.UNFISHED, InitialState.FISHED):
        # Unlike later years, the two sexes share R. The original never uses the F of a fished start.
        log_r = recruitment.log_r0 if state == InitialState.UNFISHED else recruitment.log_r_initial
        return empty._replace(equilibrium_recruits=exp(log_r) * recruitment.sex_shares[:, 0])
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
