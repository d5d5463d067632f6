"""The penalties, the likelihood of recruitment, and the priors, which unlike GMACS's count in every phase."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from gmacspy.config.tcsam02 import Combination, CurveName
from gmacspy.config.tcsam02.priors import PRIORS, WITHOUT_PRIORS
from gmacspy.formulas import Formula, differences, exp, if_below, log, square
from gmacspy.model.tcsam02.fleets import curve_in, free_curve
from gmacspy.model.tcsam02.population import log_variance_of_recruitment, maturing_curve, mean_increment
from gmacspy.model.tcsam02.values import Values

_POSFUN_WEIGHT = 0.01  # in ADMB's posfun and posfun2
_SMALLEST_RISE, _STEEPNESS_OF_FALL = 0.01, 10.0
_REPORTED_PROCESSES = {
    "initial_numbers": "initNs",
    "natural_mortality": "natural mortality",
    "maturing": "maturity",
    "selectivities": "selectivity functions",
}


class Part(NamedTuple):
    """One part of the objective, under the name that TCSAM02's report gives it."""

    path: str
    value: Formula
    weight: float


def _numbered(path: str, values: Sequence[Formula], weights: Sequence[float]) -> list[Part]:
    pairs = enumerate(zip(values, weights, strict=False), 1)
    return [Part(f"penalties/{path}/{number}", value, weight) for number, (value, weight) in pairs]


def _roughness(x: Formula) -> Formula:
    """Half the sum of the squared second differences."""
    return 0.5 * square(differences(differences(x))).sum()


def smoothness(values: Values) -> list[Part]:
    """The penalties on the roughness of deviations in M, of maturing, and of the curves that have a value by class."""
    options = values.options
    maturing = _maturing_curves(values) if options.maturing_smoothing else values.rows("pvLgtPrM2M")
    curves = _free_curves(values) if options.curve_smoothing else values.rows("pvNPSel")
    return [
        *_numbered("M/smoothness", list(map(_roughness, values.rows("pDevsM"))), options.mortality_smoothness),
        *_numbered("maturity/smoothness", list(map(_roughness, maturing)), options.maturing_smoothness),
        *_numbered("nonParSelFcns/smoothness", list(map(_roughness, curves)), options.curve_smoothness),
    ]


def _maturing_curves(values: Values) -> list[Formula]:
    return [maturing_curve(values, each) for each in values.parameters.maturing.combinations]


def _free_curves(values: Values) -> list[Formula]:
    """By row of pvNPSel: the curve of the last combination that uses it, in the classes that it has values for."""
    curves = [values.zeros(len(row)) for row in values.rows("pvNPSel")]
    for each in values.parameters.selectivities.combinations:
        if each.curve in (CurveName.NONPARAMETRIC, CurveName.NONPARAMETRIC1):
            number = each.row("pvNPSel") - 1
            curves[number] = free_curve(values, each)[: len(curves[number])]
    return curves


def _ninth_power_of_shortfall(rises: Formula) -> Formula:
    """The penalty of ADMB's posfun2."""
    shortfall = 1.0 - rises / _SMALLEST_RISE
    ninth_power = square(square(square(shortfall))) * shortfall
    return _POSFUN_WEIGHT * if_below(rises, _SMALLEST_RISE, ninth_power, 0.0).sum()


def _exponential_of_fall(rises: Formula) -> Formula:
    return exp(-_STEEPNESS_OF_FALL * rises).sum()


def falling_maturity(values: Values) -> list[Part]:
    """The penalty on a probability of maturing, or on its logit, that does not rise with size."""
    of_probabilities, is_exponential = divmod(values.options.maturing_decrease, 2)
    curves = _maturing_curves(values) if of_probabilities else values.rows("pvLgtPrM2M")
    penalty = _exponential_of_fall if is_exponential else _ninth_power_of_shortfall
    penalties = [penalty(differences(curve)) for curve in curves]
    return _numbered("maturity/nondecreasing", penalties, values.options.maturing_decrease_weights)


def shrinking(values: Values) -> list[Part]:
    """ADMB's posfun on mean increments below a margin, in every class and at two further sizes."""
    options, penalties = values.options, []
    sizes = np.append(values.stock.mid_points, [options.smallest_growth_size, options.largest_growth_size])
    for each in values.parameters.growth.combinations:
        excess = mean_increment(values, each, sizes) - options.shrinking_margin
        penalties.append(_POSFUN_WEIGHT * if_below(excess, 0.0, square(excess), 0.0).sum())
    return _numbered("growth/negativeGrowth", penalties, [options.shrinking_weight] * len(penalties))


def deviation_sums(values: Values) -> Iterator[Part]:
    """The square of the sum of each vector of deviations. This alone ties them to their mean."""
    options = values.options
    for family in (family for family in values.parameters.families() if family.is_deviations):
        sums = [values.from_phase(options.deviation_sum_phase, square(row.sum())) for row in values.rows(family.name)]
        yield from _numbered(f"devsSumSq/{family.name}", sums, [options.deviation_sum_weight] * len(sums))


def capture_deviations(values: Values) -> list[Part]:
    """A normal penalty on the deviations of the capture rates, whose weight falls to zero over some phases."""
    options = values.options
    first, last = options.capture_penalty_fades, options.capture_penalty_ends
    share = values.from_phase(max(first, last), 0.0, before=values.constant(1.0))
    for phase in range(last - 1, first - 1, -1):
        share = if_below(values.phase, phase + 1, values.from_phase(phase, (last - phase) / (last - first), 1.0), share)
    penalties = [share * 0.5 * square(row).sum() for row in values.rows("pDevsLnC")]
    weight = 1.0 / math.log1p(options.capture_penalty_cv**2) if options.capture_penalty_cv > 0 else 0.0
    return _numbered("penFDevs", penalties, [weight] * len(penalties))


def recruitment_likelihood(values: Values) -> list[Part]:
    """A normal density of each period's deviations, with the CV pRCV. A peel leaves its later years in."""
    stock, parts = values.stock, []
    for number, each in enumerate(values.parameters.recruitment.combinations, 1):
        years = np.flatnonzero(np.isin(stock.data.years, each.years))
        variance, deviations = log_variance_of_recruitment(values, each), values.deviations(each, "pDevsLnR", years)
        likelihood = 0.5 * (square(deviations).sum() / variance + len(years) * log(variance))
        parts.append(Part(f"recruitment/recDevs/{number}", likelihood, each.weight))
    return parts


def priors(values: Values) -> tuple[Formula, list[Part]]:
    """The weighted priors by parameter, and their sums by row."""
    by_parameter, parts = values.zeros(len(values.table)), []
    for name, process in values.parameters.processes():
        for family in (family for family in process.families if family.name not in WITHOUT_PRIORS):
            for number, row in enumerate(family.rows, 1):
                if row.prior.density in PRIORS and row.prior.weight:
                    numbers = map(np.array, row.prior.parameters)
                    own = PRIORS[row.prior.density].density(values.row(family.name, number), *numbers)
                    places = values.catalogue.places[family.name][number - 1]
                    by_parameter = by_parameter.replace(places, row.prior.weight * own)
                    path = f"priors/{_REPORTED_PROCESSES.get(name, name)}/{family.name}/{number}"
                    parts.append(Part(path, own.sum(), row.prior.weight))
    return by_parameter, parts


def _without_deviations(values: Values, combination: Combination) -> Formula:
    no_year = np.array([-values.stock.years.start])
    return curve_in(values, combination, no_year)[0]


def curve_priors(values: Values) -> list[Part]:
    """The priors on the value of a curve in each size class."""
    combinations, parts = values.parameters.selectivities.combinations, []
    for number, prior in enumerate(values.options.curve_priors, 1):
        if prior.density in PRIORS:
            curve = _without_deviations(values, combinations[prior.curve - 1])
            density = PRIORS[prior.density].density(curve, np.array(prior.p1), np.array(prior.p2))
            parts.append(Part(f"priors/selectivity functions/empirical/{number}", density.sum(), prior.weight))
    return parts
