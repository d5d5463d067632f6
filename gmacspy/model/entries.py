"""One parameter on the scale on which it is estimated, and how a row of the control file becomes one."""

import math
from enum import Enum, auto
from typing import NamedTuple

from gmacspy.config import Parameter, Prior, PriorKind
from gmacspy.errors import InputError, Location


class Scale(Enum):
    """How a row's numbers relate to the estimated value, and what its prior is a density of."""

    NATURAL = auto()
    LOG = auto()
    """Start, bounds and both numbers of the prior are logged; the prior is of the logarithm."""
    LOG_WITH_NATURAL_PRIOR = auto()
    LOG_WITH_PRIOR_AT_ZERO = auto()
    """The prior is a constant: its density at zero."""


class Entry(NamedTuple):
    label: str
    start: float
    """As asked for; `first_value` is where the fit begins."""
    lower: float
    upper: float
    phase: int
    row: Parameter | None = None
    """Its row in the control file, if it has one of its own."""
    scale: Scale = Scale.NATURAL
    prior: Prior | None = None
    """On the scale that `scale` says, and with its limits if it is uniform."""

    @property
    def where(self) -> Location | None:
        return self.row.where if self.row else None

    @property
    def first_value(self) -> float:
        """ADMB starts halfway between the bounds unless the start is strictly inside them, even if it is fixed."""
        middle = (self.lower + self.upper) / 2
        return self.start if self.lower < self.start < self.upper or not math.isfinite(middle) else middle


def _log(value: float) -> float:
    return math.log(value) if value > 0 else -math.inf if value == 0 else math.nan


def entry_of(label: str, row: Parameter, scale: Scale = Scale.NATURAL) -> Entry:
    start, lower, upper, prior = row.start, row.lower, row.upper, row.prior
    if prior.kind == PriorKind.UNIFORM:
        prior = Prior(prior.kind, lower, upper)
    if scale != Scale.NATURAL:
        if row.phase > 0 and lower <= 0:
            raise InputError("is estimated as a logarithm, so its lower bound must be above 0", row.where, label)
        start, lower, upper = _log(start), _log(lower), _log(upper)
    if scale == Scale.LOG:
        prior = Prior(prior.kind, _log(prior.p1), _log(prior.p2))
    entry = Entry(label, start, lower, upper, row.phase, row, scale, prior)
    if math.isnan(entry.first_value):
        raise InputError("is kept as a logarithm, so its start must be above 0", row.where, label)
    return entry
