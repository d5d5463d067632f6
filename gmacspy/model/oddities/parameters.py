"""The defects of starting values, priors and penalties."""

import math
from collections.abc import Iterator

from gmacspy.config import PriorKind
from gmacspy.config.corrections import Correction
from gmacspy.model.entries import Scale
from gmacspy.model.oddities.defect import Place, Topic
from gmacspy.model.table import Catalogue

TOPIC = Topic("Starting values, priors and penalties")


@TOPIC.defect(
    Correction.FIXED_ON_A_BOUND,
    "A fixed parameter whose start is not strictly inside its bounds is fixed mid-way between them, unless a pin sets "
    "it.",
    correction="It is fixed at its start.",
)
def fixed_on_a_bound(catalogue: Catalogue) -> Iterator[Place]:
    moved = [entry for entry in catalogue.entries if entry.is_fixed_elsewhere]
    for entry in moved:
        value = entry.first_value if entry.scale == Scale.NATURAL else math.exp(entry.first_value)
        others = f", and {len(moved) - 1} more are moved likewise" if len(moved) > 1 else ""
        yield Place(entry.where, entry.label, f"This one is at {value:g}{others}.")


def _priors_on(catalogue: Catalogue, scale: Scale, kind: PriorKind | None = None) -> Iterator[Place]:
    """The estimated parameters on that scale that have a prior of that kind, or else any that is not flat."""
    for entry in catalogue.entries:
        is_informative = entry.prior and entry.prior.kind > PriorKind.UNIFORM and kind in (None, entry.prior.kind)
        if entry.phase > 0 and entry.scale == scale and is_informative:
            yield Place(entry.where, entry.label)


@TOPIC.defect(
    Correction.CV_PRIOR,
    "The prior on an additional CV is taken at zero, and so has no effect on the fit.",
    correction="It is a density of the additional CV.",
    is_in=lambda arithmetic: arithmetic.additional_cv_prior_is_at_zero,
)
def cv_prior(catalogue: Catalogue) -> Iterator[Place]:
    return _priors_on(catalogue, Scale.LOG_WITH_PRIOR_AT_ZERO)


@TOPIC.defect(
    Correction.BETA_PRIOR,
    "A beta prior on selectivity or retention scales the value by the logarithms of its bounds, and is zero if that "
    "falls outside 0 to 1.",
    correction="It scales the value by its bounds.",
    is_in=lambda arithmetic: not arithmetic.curves_have_periods,
)
def beta_prior(catalogue: Catalogue) -> Iterator[Place]:
    return _priors_on(catalogue, Scale.LOG_WITH_NATURAL_PRIOR, PriorKind.BETA)


@TOPIC.defect(
    "logged-prior",
    "Both numbers of the prior on a sample-size factor or a logged row are logged, so a normal prior has the logarithm "
    "of the second as its SD.",
    why_unclear="The prior may be meant for the value or for its logarithm.",
)
def logged_prior(catalogue: Catalogue) -> Iterator[Place]:
    return _priors_on(catalogue, Scale.LOG)


@TOPIC.defect(
    Correction.MEAN_F_PENALTY,
    "The penalty on mean F averages over unfished years too, and pulls female F towards the female offset as if that "
    "were an F.",
    correction="It averages over the fished years, and pulls female F towards the starting F times the offset.",
)
def mean_f_penalty(catalogue: Catalogue) -> Iterator[Place]:
    stock = catalogue.stock
    has_gaps = (stock.fishes.any(axis=0) & ~stock.fishes.all(axis=0)).any()
    has_females = stock.n_sexes == 2 and not stock.arithmetic.mean_f_penalty_season
    if stock.control.penalties.mean_f and (has_gaps or has_females):
        yield Place(stock.control.place("penalties"), "penalty on mean F")
