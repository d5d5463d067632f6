"""Priors, as negative log densities. Each counts from the phase in which its parameter is estimated."""

import numpy as np

from gmacspy.arrays import Flags
from gmacspy.config import Prior, PriorKind
from gmacspy.config.corrections import Correction
from gmacspy.config.priors import PriorForm
from gmacspy.formulas import Formula, exp, logistic, where
from gmacspy.model.entries import Scale
from gmacspy.model.inputs import Inputs

_EARLY_Q_WEIGHT = 0.1


def _share_of_range(inputs: Inputs, positions: list[int], x: Formula, is_natural: Flags) -> Formula:
    """The share of the way from each lower bound to the upper. `is_natural` marks values whose bounds are logged.

    The original sets those values against the logarithms of their bounds.
    """
    bounds = np.array([inputs.table.lower[positions], inputs.table.upper[positions]])
    if inputs.stock.corrects(Correction.BETA_PRIOR):
        bounds[:, is_natural] = np.exp(bounds[:, is_natural])
    lower, upper = bounds
    return (x - lower) / (upper - lower)


def _densities(inputs: Inputs, form: PriorForm, priors: dict[int, Prior]) -> Formula:
    """The negative log densities of priors of one form, which are keyed by the position of their parameter."""
    positions, (_, first, second) = list(priors), np.array(list(priors.values()), float).T
    scales = np.array([inputs.catalogue.entries[position].scale for position in positions])
    is_natural = scales == Scale.LOG_WITH_NATURAL_PRIOR
    x = where(is_natural, exp(inputs[positions]), inputs[positions])
    x = where(scales == Scale.LOG_WITH_PRIOR_OF_SHARE, logistic(x), x)
    if form.is_of_share:
        spans_bounds = np.array([inputs.catalogue.entries[position].prior_spans_bounds for position in positions])
        x = where(spans_bounds, _share_of_range(inputs, positions, x, is_natural), x)
    x = where(scales == Scale.LOG_WITH_PRIOR_AT_ZERO, 0.0, x)
    assert form.density
    with np.errstate(divide="ignore", invalid="ignore"):
        return form.density(x, first, second)


def priors(inputs: Inputs) -> Formula:
    """The negative log prior of each parameter. Those on q count a tenth until the last phase."""
    table, entries = inputs.table, inputs.catalogue.entries
    q = [block.first for block in table.blocks if block.name.startswith("survey_q")]
    even_if_fixed = np.isin(np.arange(len(table)), q) & inputs.stock.arithmetic.fixed_q_has_prior
    counts = even_if_fixed | (table.phase > 0)
    densities = inputs.zeros(len(table))
    for kind in PriorKind:
        chosen = {i: e.prior for i, e in enumerate(entries) if counts[i] and e.prior and e.prior.kind == kind}
        if chosen and kind.form.density:
            positions, own = list(chosen), _densities(inputs, kind.form, chosen)
            counted = where(even_if_fixed[positions], own, inputs.once_estimated(positions, own))
            densities = densities.replace(positions, counted)
    return densities.replace(q, densities[q] * inputs.by_phase(_EARLY_Q_WEIGHT, 1.0))
