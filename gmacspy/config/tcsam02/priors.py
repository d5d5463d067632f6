"""TCSAM02's priors: a function for each density, and the table of their names.

A function takes the values of one row of parameters, untransformed, and the prior's two numbers. It gives what each
value adds to the negative log density.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

from gmacspy.config.priors import gamma_prior, lognormal_prior, normal_prior
from gmacspy.config.tcsam02.codes import Density
from gmacspy.formulas import Formula, differences, exp, join, log, square
from gmacspy.formulas import lazy_numpy as np

if TYPE_CHECKING:
    from gmacspy.arrays import Floats


def _random_walk(x: Formula, mean: Floats, sd: Floats) -> Formula:
    """TCSAM02 calls this AR(1), but its correlation is 1: each step from one value to the next is normal."""
    return join([[0.0], normal_prior(differences(x), mean, sd)])


def _lognormal(x: Formula, median: Floats, cv: Floats) -> Formula:
    return lognormal_prior(x, median, np.sqrt(np.log1p(cv**2)))


def _normal_of_log(x: Formula, median: Floats, cv: Floats) -> Formula:
    return normal_prior(log(x), np.log(median), np.sqrt(np.log1p(cv**2)))


def _normal_of_exp(x: Formula, mean: Floats, sd: Floats) -> Formula:
    return normal_prior(exp(x), mean, sd)


def _cauchy(x: Formula, centre: Floats, scale: Floats) -> Formula:
    return np.log(math.pi * scale) + log(1.0 + square((x - centre) / scale))


class PriorForm(NamedTuple):
    density: Callable[[Formula, Floats, Floats], Formula]
    is_of_positive_values: bool = False
    """Whether the values, and the first of the prior's numbers, must be above zero. The second always must."""


PRIORS = {
    Density.NORMAL: PriorForm(normal_prior),
    Density.AR1_NORMAL: PriorForm(_random_walk),
    Density.LOGNORMAL: PriorForm(_lognormal, is_of_positive_values=True),
    Density.LOGSCALE_NORMAL: PriorForm(_normal_of_log, is_of_positive_values=True),
    Density.EXPNORMAL: PriorForm(_normal_of_exp),
    Density.CAUCHY: PriorForm(_cauchy),
    Density.GAMMA: PriorForm(gamma_prior, is_of_positive_values=True),
}

FLAT = (Density.NONE, Density.CONSTANT)
"""The priors that add nothing."""

WITHOUT_PRIORS = ("pDevsM", "pHM", "pLnEffX", "pLgtRet", "pLnDirMul", "pMSE_LnC")
"""The families whose priors TCSAM02 reads but never counts."""
