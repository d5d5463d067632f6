"""The priors: a function for each density, and the table of their codes.

To add a prior, write its function and give it a row in `PriorKind`. A function takes the values of some parameters and
the two numbers of each one's prior, and gives each one's negative log density. Like ADMB's, these densities are zero
outside their support, and for numbers that define no distribution.
"""

from __future__ import annotations

from collections.abc import Callable
from enum import IntEnum
from typing import TYPE_CHECKING, NamedTuple

from gmacspy.formulas import Formula, if_below, log, where
from gmacspy.formulas import lazy_numpy as np
from gmacspy.formulas.algebra import log_gamma_of_constants, normal

if TYPE_CHECKING:
    from gmacspy.arrays import Floats


def uniform_prior(x: Formula, lower: Floats, upper: Floats) -> Formula:
    return x.sheet.formula(np.log(np.where(upper > lower, upper - lower, 1.0)))


def normal_prior(x: Formula, mean: Floats, sd: Floats) -> Formula:
    return normal(x - mean, sd)


def lognormal_prior(x: Formula, median: Floats, sd: Floats) -> Formula:
    density = normal(log(x / median), sd) + log(x)
    return where(sd > 0, if_below(0.0, x, density, 0.0), 0.0)


def beta_prior(x: Formula, a: Floats, b: Floats) -> Formula:
    log_beta = log_gamma_of_constants(a) + log_gamma_of_constants(b) - log_gamma_of_constants(a + b)
    density = log_beta - (a - 1.0) * log(x) - (b - 1.0) * log(1.0 - x)
    return where((a > 0) & (b > 0), if_below(0.0, x * (1.0 - x), density, 0.0), 0.0)


def gamma_prior(x: Formula, shape: Floats, rate: Floats) -> Formula:
    density = log_gamma_of_constants(shape) - shape * np.log(rate) - (shape - 1.0) * log(x) + rate * x
    return where((shape > 0) & (rate > 0), if_below(0.0, x, density, 0.0), 0.0)


class PriorForm(NamedTuple):
    """All that gmacspy knows about one kind of prior."""

    density: Callable[[Formula, Floats, Floats], Formula] | None = None
    positive: tuple[str, ...] = ()
    """Which of the prior's two numbers, "p1" and "p2", must be above zero."""
    is_of_share: bool = False
    """Whether the density is of the share of the way from the lower bound to the upper, not of the value."""
    first_release: str = "2.20.14"

    def allows(self, p1: float, p2: float) -> bool:
        """Whether these two numbers define a distribution."""
        return all({"p1": p1, "p2": p2}[name] > 0 for name in self.positive)


class PriorKind(IntEnum):
    """The kind of a prior. Each row has the control file's code and the prior's `form`."""

    form: PriorForm

    def __new__(cls, code: int, form: PriorForm = PriorForm()) -> PriorKind:  # noqa: B008 (frozen)
        kind = int.__new__(cls, code)
        kind._value_, kind.form = code, form
        return kind

    NONE = -1, PriorForm(first_release="2.20.36")
    UNIFORM = 0, PriorForm(uniform_prior)
    NORMAL = 1, PriorForm(normal_prior, positive=("p2",))
    LOGNORMAL = 2, PriorForm(lognormal_prior, positive=("p1", "p2"))
    BETA = 3, PriorForm(beta_prior, positive=("p1", "p2"), is_of_share=True)
    GAMMA = 4, PriorForm(gamma_prior, positive=("p1", "p2"))
