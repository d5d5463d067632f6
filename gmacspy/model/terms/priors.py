"""Priors, as negative log densities. Each counts from the phase in which its parameter is estimated."""

import numpy as np

from gmacspy.config import PriorKind
from gmacspy.formulas import Formula, exp, where
from gmacspy.model.entries import Scale
from gmacspy.model.inputs import Inputs

_EARLY_Q_WEIGHT = 0.1


def priors(inputs: Inputs) -> Formula:
    """By parameter."""
    table, entries = inputs.table, inputs.catalogue.entries
    densities = inputs.zeros(len(table))
    q = [block.first for block in table.blocks if block.name.startswith("survey_q")]
    always = np.isin(np.arange(len(table)), q) & inputs.stock.arithmetic.fixed_q_has_prior
    counts = always | (table.phase > 0)
    for kind in PriorKind:
        chosen = {i: e.prior for i, e in enumerate(entries) if counts[i] and e.prior and e.prior.kind == kind}
        if not chosen or not kind.form.density:
            continue
        positions, (_, first, second) = list(chosen), np.array(list(chosen.values()), float).T
        scales, x = np.array([entries[position].scale for position in positions]), inputs[positions]
        x = where(scales == Scale.LOG_WITH_NATURAL_PRIOR, exp(x), x)
        if kind.form.is_of_share:  # of the place between the bounds, which may be on another scale
            x = (x - table.lower[positions]) / (table.upper - table.lower)[positions]
        x = where(scales == Scale.LOG_WITH_PRIOR_AT_ZERO, 0.0, x)
        with np.errstate(divide="ignore", invalid="ignore"):
            own = kind.form.density(x, first, second)
        densities = densities.replace(positions, where(always[positions], own, inputs.once_estimated(positions, own)))
    return densities.replace(q, densities[q] * inputs.by_phase(_EARLY_Q_WEIGHT, 1.0))
