"""One parameter on the scale on which it is estimated, and how a row of the control file becomes one."""

import math
from enum import Enum, auto
from typing import NamedTuple

from gmacspy.config import Parameter, Prior, PriorKind
from gmacspy.errors import Location

_MARGIN = 0.001  # of the distance between the bounds


class Scale(Enum):
    """How a row's numbers relate to the estimated value, and what its prior is a density of."""

    NATURAL = auto()
    LOG = auto()
    """Start, bounds and both numbers of the prior are logged; the prior is of the logarithm."""
    LOG_WITH_NATURAL_PRIOR = auto()
    """Start and bounds are logged, but the prior is a density of the value itself."""
    LOG_WITH_PRIOR_OF_SHARE = auto()
    """The prior is a density of v / (1 + v), where v is the value itself."""
    LOG_WITH_PRIOR_AT_ZERO = auto()
    """The prior is a constant: its density at zero."""


class Entry(NamedTuple):
    label: str
    start: float
    """The start that the control file asks for. The fit begins at `first_value`."""
    lower: float
    upper: float
    phase: int
    row: Parameter | None = None
    """Its row in the control file, if it has one of its own."""
    scale: Scale = Scale.NATURAL
    prior: Prior | None = None
    """The prior, on the scale that `scale` says. The two numbers of a uniform one are its limits."""
    prior_spans_bounds: bool = True
    """Whether a beta prior is of the share of the way from the lower bound to the upper, and not of the value."""

    @property
    def where(self) -> Location | None:
        return self.row.where if self.row else None

    @property
    def first_value(self) -> float:
        """Where the fit begins. ADMB moves a start that is not strictly inside its bounds mid-way, even a fixed one."""
        middle = (self.lower + self.upper) / 2
        return self.start if self.lower < self.start < self.upper or not math.isfinite(middle) else middle

    @property
    def is_fixed_elsewhere(self) -> bool:
        """Whether a row of the control file asks for a fixed value that ADMB replaces by the middle of its bounds."""
        return self.row is not None and self.phase <= 0 and math.isfinite(self.start) and self.first_value != self.start


def _log(value: float) -> float:
    return math.log(value) if value > 0 else -math.inf if value == 0 else math.nan


def entry_of(label: str, row: Parameter, scale: Scale = Scale.NATURAL) -> Entry:
    """Put a row of the control file on the scale on which it is estimated."""
    start, lower, upper, prior = row.start, row.lower, row.upper, row.prior
    if prior.kind == PriorKind.UNIFORM:
        prior = Prior(prior.kind, lower, upper)
    if scale != Scale.NATURAL:
        start, lower, upper = _log(start), _log(lower), _log(upper)
    if scale == Scale.LOG:
        prior = Prior(prior.kind, _log(prior.p1), _log(prior.p2))
    return Entry(label, start, lower, upper, row.phase, row, scale, prior)


def keeping_its_start(entry: Entry) -> Entry:
    """A start that is not inside its bounds stays if it is fixed, and otherwise moves just inside the nearer one."""
    if entry.lower < entry.start < entry.upper or not math.isfinite(entry.start):
        return entry
    if entry.phase <= 0:
        return entry._replace(lower=min(entry.start - 1.0, entry.lower), upper=max(entry.start + 1.0, entry.upper))
    margin = _MARGIN * (entry.upper - entry.lower)
    return entry._replace(start=min(max(entry.start, entry.lower + margin), entry.upper - margin))
