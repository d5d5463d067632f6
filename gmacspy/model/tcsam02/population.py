"""Recruitment, natural mortality, growth and maturing. Where two combinations overlap, the later one holds."""

from collections.abc import Callable

import numpy as np

from gmacspy.arrays import Floats, Ints
from gmacspy.config.tcsam02 import Combination, GrowthSpread, InitialNumbers, MeanGrowth, MortalityForm
from gmacspy.formulas import Formula, exp, gamma_cdf, join, largest, log, logistic, square, stack
from gmacspy.model.processes.growth import Growth
from gmacspy.model.processes.initial import Initial
from gmacspy.model.processes.recruitment import Recruitment
from gmacspy.model.tcsam02.values import Values

_OFFSETS_OF_M = ("pDM1", "pDM2", "pDM3", "pDM4")


def _pooled_from(top: int, shares: Formula) -> Formula:
    """Move all that lies beyond the class `top`, counted from 1, into that class. The last axis is size."""
    pooled = shares.replace(np.s_[..., top - 1], shares[..., top - 1 :].sum(axis=-1))
    return pooled.replace(np.s_[..., top:], 0.0)


def in_year(values: Values, combinations: tuple[Combination, ...], year: int, sex: int = 0) -> Combination:
    """The combination that holds for a sex in a calendar year."""
    sexes = values.stock.sexes
    return next(each for each in reversed(combinations) if year in each.years and sex in sexes(each.sex))


# Recruitment


def log_variance_of_recruitment(values: Values, combination: Combination) -> Formula:
    return log(1.0 + square(values.of(combination, "pRCV")))


def _recruit_sizes(values: Values, combination: Combination) -> Formula:
    """A gamma density of the size above the first break, with the mean pRa and the scale pRb."""
    stock, mean, scale = values.stock, values.of(combination, "pRa"), values.of(combination, "pRb")
    excess = stock.mid_points - stock.size_breaks[0]
    log_density = (mean / scale - 1.0) * np.log(excess) - excess / scale
    density = exp(log_density - largest(log_density))  # exp levels off at large arguments, so they are kept small
    return _pooled_from(stock.control.recruit_classes[0], density / density.sum())


def recruitment(values: Values) -> Recruitment:
    """R = exp(pLnR + deviation), of which the share pRX is male. Without deviations it is the lognormal's mean."""
    stock, combinations = values.stock, values.parameters.recruitment.combinations
    log_mean = deviations = males = values.zeros(stock.n_years)
    for each in combinations:
        years, own = stock.years_of(each), values.of(each, "pLnR")
        log_mean = log_mean.replace(years, own if each.row("pDevsLnR") else _log_of_mean(values, each))
        deviations = deviations.replace(years, values.deviations(each, "pDevsLnR", years))
        males = males.replace(years, values.of(each, "pRX"))
    shares, last = stack([males, 1.0 - males]), in_year(values, combinations, stock.years[-1])
    none = values.constant(0.0)
    return Recruitment(
        log_r0=none,
        log_r_initial=_log_of_mean(values, in_year(values, combinations, stock.years[0])),
        log_mean=log_mean,
        deviations=deviations,
        logit_male_share=log(males / (1.0 - males)),
        sex_shares=shares,
        recruits=exp(log_mean + deviations) * shares,
        sizes=_recruit_sizes(values, last).broadcast(stock.n_sexes, stock.n_classes),
        log_sigma=0.5 * log(log_variance_of_recruitment(values, last)),
        steepness=none,
        rho=none,
    )


def _log_of_mean(values: Values, combination: Combination) -> Formula:
    return values.of(combination, "pLnR") + 0.5 * log_variance_of_recruitment(values, combination)


def initial(values: Values, recruits: Recruitment) -> Initial:
    """The sea is empty, or holds the unfished equilibrium of the first year's mean recruitment."""
    stock = values.stock
    none = values.zeros(stock.n_sexes, stock.n_maturities, stock.n_shells, stock.n_classes)
    is_empty = values.options.initial_numbers is InitialNumbers.EMPTY
    yearly = None if is_empty else exp(recruits.log_r_initial) * recruits.sex_shares[:, 0]
    return Initial(none, none, yearly, values.constant(0.0))


# Natural mortality


def rate_of_m(values: Values, combination: Combination) -> Formula:
    """By size: pM times the multipliers, or times exp of the offsets. From a phase on, it may fall with size."""
    rate = values.of(combination, "pM", otherwise=1.0)
    if values.options.mortality_form is MortalityForm.LOG_OFFSETS:
        rate = rate * exp(values.sum_of(combination, *_OFFSETS_OF_M))
    else:
        for family in _OFFSETS_OF_M:
            rate = rate * values.of(combination, family, otherwise=1.0)
    if not combination.size_scaling:
        return rate.broadcast(values.stock.n_classes)
    by_size = values.parameters.mortality_size / values.stock.mid_points
    return rate * values.from_phase(combination.size_scaling, by_size, before=1.0)


def natural_mortality(values: Values) -> Formula:
    """M by sex, maturity, year and size."""
    stock = values.stock
    rates = values.zeros(stock.n_sexes, stock.n_maturities, stock.n_years, stock.n_classes)
    for each in values.parameters.natural_mortality.combinations:
        years = stock.years_of(each)
        own = rate_of_m(values, each) * exp(values.deviations(each, "pDevsM", years))[:, None]
        states = np.array([each.maturity - 1]) if each.maturity else np.arange(stock.n_maturities)
        rates = rates.replace(np.ix_(stock.sexes_of(each), states, years), own)
    return rates


# Growth


def mean_increment(values: Values, combination: Combination, sizes: Floats) -> Formula:
    """The mean growth in one molt. The size after it is a power of the size before."""
    a, b, form = values.of(combination, "pGrA"), values.of(combination, "pGrB"), values.options.mean_growth
    if form is MeanGrowth.LOG_INTERCEPT_AND_SLOPE:
        return exp(a + b * np.log(sizes)) - sizes
    power = log(b / a) / np.log(combination.size_b / combination.size_a) if form is MeanGrowth.TWO_POINTS else b
    return a * exp(power * np.log(sizes / combination.size_a)) - sizes


def _by_areas(values: Values, mean: Formula, scale: Formula, before: Ints, after: Ints) -> Formula:
    """The area over each class of a gamma distribution of the increment. The last class has no upper break."""
    stock, closed = values.stock, after < values.stock.n_classes - 1
    reach = stock.size_breaks[after[closed] + 1] - stock.mid_points[before[closed]]
    below = values.zeros(len(mean), stock.n_classes + 1).replace(np.s_[:, -1], 1.0)
    below = below.replace((before[closed], after[closed] + 1), gamma_cdf(reach / scale, (mean / scale)[before[closed]]))
    return below[before, after + 1] - below[before, after]


def _by_densities(values: Values, mean: Formula, scale: Formula, before: Ints, after: Ints) -> Formula:
    """A gamma density at each mid-point, up to a factor. Growth is counted from the lower break of the class."""
    stock = values.stock
    grown = stock.mid_points[after] - stock.size_breaks[before]
    from_break = (mean + (stock.mid_points - stock.size_breaks[:-1])[: len(mean)])[before]
    # Dividing by the density at the mean keeps the exponent small.
    return exp((from_break / scale - 1.0) * log(grown / from_break) - (grown - from_break) / scale)


_SPREADS: dict[GrowthSpread, Callable[..., Formula]] = {
    GrowthSpread.CUMULATIVE_GAMMA: _by_areas,
    GrowthSpread.GAMMA_DENSITY: _by_densities,
}


def _growth_matrix(values: Values, combination: Combination, top: int) -> Formula:
    """By size before and after. Growth beyond the reach of one molt is left out, and that beyond `top` ends there."""
    stock, reach = values.stock, values.options.growth_reach
    mean, scale = mean_increment(values, combination, stock.mid_points[:top]), values.of(combination, "pGrBeta")
    before, after = np.triu_indices(top, m=stock.n_classes)
    before, after = before[after < before + reach], after[after < before + reach]
    shares = _SPREADS[values.options.growth_spread](values, mean, scale, before, after)
    rows = values.zeros(top, stock.n_classes).replace((before, after), shares)
    rows = _pooled_from(top, rows * (1.0 / rows.sum(axis=1))[:, None])
    return join([rows, values.zeros(stock.n_classes - top, stock.n_classes)])


def _growth_of_sex(values: Values, sex: int) -> Growth:
    stock, combinations = values.stock, values.parameters.growth.combinations
    by_year = [in_year(values, combinations, year, sex) for year in stock.years]
    used = list(dict.fromkeys(by_year))
    return Growth(
        stack(_growth_matrix(values, each, stock.data.top_class[sex]) for each in used),
        np.array([used.index(each) for each in by_year]),
        stack(mean_increment(values, each, stock.mid_points) for each in used),
        values.stacked([values.of(used[0], family) for family in ("pGrA", "pGrB", "pGrBeta")]),
    )


def growth(values: Values) -> list[Growth]:
    return [_growth_of_sex(values, sex) for sex in range(values.stock.n_sexes)]


# Maturing


def maturing_curve(values: Values, combination: Combination) -> Formula:
    """By size after the molt: 0 below the first class that has a logit, and 1 in any other that has none."""
    number = combination.row("pvLgtPrM2M")
    classes = np.array(values.parameters.family("pvLgtPrM2M").rows[number - 1].indices) - 1
    ends = values.constant(np.arange(values.stock.n_classes) >= classes[0])
    return ends.replace(classes, logistic(values.row("pvLgtPrM2M", number)))


def maturing(values: Values) -> Formula:
    """The probability that a molt is the last, by sex, year and size."""
    stock = values.stock
    chances = values.zeros(stock.n_sexes, stock.n_years, stock.n_classes)
    for each in values.parameters.maturing.combinations:
        chances = chances.replace(np.ix_(stock.sexes_of(each), stock.years_of(each)), maturing_curve(values, each))
    return chances
