"""Oddities of starting values, priors, penalties and labels."""

import math
from collections.abc import Iterator

from gmacspy.config import InitialState, PriorKind
from gmacspy.errors import Note
from gmacspy.model.entries import Entry, Scale
from gmacspy.model.oddities.wording import reproduced
from gmacspy.model.table import Catalogue

_INFORMATIVE = (PriorKind.NORMAL, PriorKind.LOGNORMAL, PriorKind.BETA, PriorKind.GAMMA)


def fixed_at_a_bound(catalogue: Catalogue) -> Iterator[Note]:
    moved = [e for e in catalogue.entries if e.row and e.phase <= 0 and e.first_value != e.start]
    for entry in moved:
        value = entry.first_value if entry.scale == Scale.NATURAL else math.exp(entry.first_value)
        others = f" (and {len(moved) - 1} more likewise)" if len(moved) > 1 else ""
        what = f"its start is not inside its bounds, so without a pin it is fixed mid-way, at {value:g}{others}"
        yield reproduced(what, entry.where, entry.label)


def _with_priors(catalogue: Catalogue, scale: Scale, kinds: tuple[PriorKind, ...] = _INFORMATIVE) -> Iterator[Entry]:
    return (e for e in catalogue.entries if e.phase > 0 and e.scale == scale and e.prior and e.prior.kind in kinds)


def prior_on_additional_cv(catalogue: Catalogue) -> Iterator[Note]:
    for entry in _with_priors(catalogue, Scale.LOG_WITH_PRIOR_AT_ZERO):
        what = "the prior on an additional CV is taken at zero, and so has no effect on the fit"
        yield reproduced(what, entry.where, entry.label)


def beta_prior_on_selectivity(catalogue: Catalogue) -> Iterator[Note]:
    for entry in _with_priors(catalogue, Scale.LOG_WITH_NATURAL_PRIOR, (PriorKind.BETA,)):
        what = "a beta prior scales the value by the logarithms of its bounds, and is zero if that falls outside 0 to 1"
        yield reproduced(what, entry.where, entry.label)


def logged_priors(catalogue: Catalogue) -> Iterator[Note]:
    for entry in _with_priors(catalogue, Scale.LOG):
        what = "both numbers of this prior are logged, so a normal prior has the logarithm of the second as its SD"
        yield reproduced(what, entry.where, entry.label)


def mean_f_penalty(catalogue: Catalogue) -> Iterator[Note]:
    stock = catalogue.stock
    has_gaps = (stock.fishes.any(axis=0) & ~stock.fishes.all(axis=0)).any()
    if (
        stock.control.penalties.mean_f
        and not stock.arithmetic.mean_f_penalty_season
        and (stock.n_sexes == 2 or has_gaps)
    ):
        what = "the penalty on mean F averages over unfished years too, and holds female F to the female offset"
        yield reproduced(what, stock.control.place("penalties"), "penalty on mean F")


def slipped_labels(catalogue: Catalogue) -> Iterator[Note]:
    control = catalogue.stock.control
    places = [rates.where for rates in control.mortality if rates.size_breaks or rates.spline_knots]
    if control.options.initial_state == InitialState.FISHED:
        places.insert(0, control.place("initial_state"))
    for where in places:
        yield Note("GMACS misnames the parameters after these; gmacspy names them rightly", where, "parameter names")


CHECKS = (
    fixed_at_a_bound,
    prior_on_additional_cv,
    beta_prior_on_selectivity,
    logged_priors,
    mean_f_penalty,
    slipped_labels,
)
