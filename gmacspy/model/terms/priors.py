"""Priors, as negative log densities. Each counts from the phase in which its parameter is estimated."""

import math
from collections.abc import Callable

import numpy as np

from gmacspy.arrays import Floats
from gmacspy.config import PriorKind
from gmacspy.model.algebra import normal
from gmacspy.model.entries import Scale
from gmacspy.model.formulas import Formula, exp, if_below, log, where
from gmacspy.model.inputs import Inputs

_EARLY_Q_WEIGHT = 0.1
_log_gamma = np.vectorize(lambda x: math.lgamma(x) if x > 0 else 0.0, otypes=[float])

# Like ADMB's, these densities are zero outside their support and for numbers that define no distribution.


def _uniform(x: Formula, lower: Floats, upper: Floats) -> Formula:
    return x.sheet.formula(np.log(np.where(upper > lower, upper - lower, 1.0)))


def _normal(x: Formula, mean: Floats, sd: Floats) -> Formula:
    return normal(x - mean, sd)


def _lognormal(x: Formula, median: Floats, sd: Floats) -> Formula:
    return where(sd > 0, if_below(0.0, x, normal(log(x / median), sd) + log(x), 0.0), 0.0)


def _beta(x: Formula, a: Floats, b: Floats) -> Formula:
    density = _log_gamma(a) + _log_gamma(b) - _log_gamma(a + b) - (a - 1.0) * log(x) - (b - 1.0) * log(1.0 - x)
    return where((a > 0) & (b > 0), if_below(0.0, x * (1.0 - x), density, 0.0), 0.0)


def _gamma(x: Formula, shape: Floats, rate: Floats) -> Formula:
    density = _log_gamma(shape) - shape * np.log(rate) - (shape - 1.0) * log(x) + rate * x
    return where((shape > 0) & (rate > 0), if_below(0.0, x, density, 0.0), 0.0)


_DENSITIES: dict[PriorKind, Callable[[Formula, Floats, Floats], Formula]] = {
    PriorKind.UNIFORM: _uniform,
    PriorKind.NORMAL: _normal,
    PriorKind.LOGNORMAL: _lognormal,
    PriorKind.BETA: _beta,
    PriorKind.GAMMA: _gamma,
}


def priors(inputs: Inputs) -> Formula:
    """By parameter."""
    table, entries = inputs.table, inputs.catalogue.entries
    densities = inputs.zeros(len(table))
    q = [block.first for block in table.blocks if block.name.startswith("survey_q")]
    always = np.isin(np.arange(len(table)), q) & inputs.stock.arithmetic.fixed_q_has_prior
    counts = always | (table.phase > 0)
    for kind, density in _DENSITIES.items():
        chosen = {i: e.prior for i, e in enumerate(entries) if counts[i] and e.prior and e.prior.kind == kind}
        if not chosen:
            continue
        positions, (_, first, second) = list(chosen), np.array(list(chosen.values()), float).T
        scales, x = np.array([entries[position].scale for position in positions]), inputs[positions]
        x = where(scales == Scale.LOG_WITH_NATURAL_PRIOR, exp(x), x)
        if kind == PriorKind.BETA:  # of the place between the bounds, which may be on another scale
            x = (x - table.lower[positions]) / (table.upper - table.lower)[positions]
        x = where(scales == Scale.LOG_WITH_PRIOR_AT_ZERO, 0.0, x)
        with np.errstate(divide="ignore", invalid="ignore"):
            own = density(x, first, second)
        densities = densities.replace(positions, where(always[positions], own, inputs.once_estimated(positions, own)))
    return densities.replace(q, densities[q] * inputs.by_phase(_EARLY_Q_WEIGHT, 1.0))
