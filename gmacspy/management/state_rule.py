"""The State of Alaska's harvest strategy for St Matthew Island blue king crab."""

from typing import NamedTuple

import numpy as np

from gmacspy.arrays import Floats
from gmacspy.config import Assessment, Years
from gmacspy.model.kernels.jit import kernel
from gmacspy.model.state import State

STOCK_NAME = "St_Matthew_Island_blue_king_crab"
NO_LIMIT = 1e20

_REFERENCE_YEARS = Years(1982, 2012)
_THRESHOLD, _MATURE_RATE, _LEGAL_RATE = 0.5, 0.1, 0.25


class StateRule(NamedTuple):
    applies: bool
    mature: Floats
    """By sex, maturity and size: how much a crab counts as a mature male, and in `legal` as a legal one."""
    legal: Floats
    usual_mature: float
    """Mean abundance at the start of the reference years."""
    mature_weight: float
    legal_weight: float


def has_strategy(assessment: Assessment) -> bool:
    """Whether the strategy applies. The original knows the stock by its name in gmacs.dat, if there is that file."""
    is_unnamed = assessment.files is not None and assessment.files.settings is None
    return (
        is_unnamed
        or assessment.release.arithmetic.state_rule_applies_to_any_stock
        or assessment.settings.stock == STOCK_NAME
    )


def state_rule(assessment: Assessment, state: State) -> StateRule:
    stock, projection = state.stock, assessment.projection
    mature, legal = np.zeros((2, stock.n_sexes, stock.n_maturities, stock.n_classes))
    if not (projection.state_rule == 1 and has_strategy(assessment)):
        return StateRule(False, mature, legal, 0.0, 0.0, 0.0)
    sexes = stock.spawning_by_sex[:, None]
    mature[:, 0] = sexes * (np.array(stock.control.share_mature) if stock.n_maturities == 1 else 1.0)
    legal[:] = (sexes * np.array(stock.control.share_legal))[:, None]
    first, last = np.clip(np.subtract(_REFERENCE_YEARS, stock.years.start), 0, stock.n_years - 1)
    usual = float(np.einsum("yhmol,hml->y", state.numbers[first : last + 1, 0], mature).mean())
    return StateRule(True, mature, legal, usual, *map(float, projection.state_rule_parameters[:2]))


@kernel
def total_allowable_catch(rule: StateRule, numbers: Floats) -> float:
    """The weight that may be retained, from numbers at the start of the year by sex, maturity, shell and size."""
    if not rule.applies:
        return NO_LIMIT
    mature = legal = 0.0
    for sex in range(numbers.shape[0]):
        for maturity in range(numbers.shape[1]):
            for shell in range(numbers.shape[2]):
                for size in range(numbers.shape[3]):
                    mature += numbers[sex, maturity, shell, size] * rule.mature[sex, maturity, size]
                    legal += numbers[sex, maturity, shell, size] * rule.legal[sex, maturity, size]
    status = mature / rule.usual_mature
    rate = _MATURE_RATE * min(status, 1.0) if status >= _THRESHOLD else 0.0
    return min(rate * mature * rule.mature_weight, _LEGAL_RATE * legal * rule.legal_weight)
