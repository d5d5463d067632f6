"""Recruits by year, sex and size."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from gmacspy.config import InitialState
from gmacspy.formulas import Formula, differences, exp, gamma_cdf, join, largest, logistic, stack
from gmacspy.model.inputs import Inputs
from gmacspy.model.stock import Stock
from gmacspy.model.variation import varying_rate


class Recruitment(NamedTuple):
    log_r0: Formula
    """In the first year."""
    log_r_initial: Formula
    log_mean: Formula
    """The log of mean recruitment per sex. It is by year, as are the next two."""
    deviations: Formula
    logit_male_share: Formula
    sex_shares: Formula
    """By sex and year, as is `recruits`."""
    recruits: Formula
    sizes: Formula
    """Proportions by sex and size."""
    log_sigma: Formula
    steepness: Formula
    rho: Formula


def _gamma_areas(stock: Stock, mean: Formula, spread: Formula, n_receiving: int) -> Formula:
    """The area of a gamma distribution of size over each class that receives recruits."""
    return differences(gamma_cdf(stock.size_breaks[: n_receiving + 1] / spread, mean / spread))


def _gamma_densities(stock: Stock, mean: Formula, spread: Formula) -> Formula:
    """The Tanner crab form, in every class: a gamma density of the size above the first break, up to a factor."""
    excess = stock.mid_points - stock.mid_points[0] + (stock.mid_points[1] - stock.mid_points[0]) / 2
    log_density = (mean / spread / spread - 1.0) * np.log(excess) - excess / spread
    return exp(log_density - largest(log_density))  # exp levels off at large arguments, so they are kept small


def _densities_with_tail(stock: Stock, mean: Formula, spread: Formula, n_receiving: int) -> Formula:
    density = _gamma_densities(stock, mean, spread)
    return density[:n_receiving].replace(-1, density[n_receiving - 1 :].sum())


def _densities_without_tail(stock: Stock, mean: Formula, spread: Formula, n_receiving: int) -> Formula:
    return _gamma_densities(stock, mean, spread)[:n_receiving]


def _size_form(stock: Stock) -> Callable[[Stock, Formula, Formula, int], Formula]:
    if stock.arithmetic.recruit_sizes_are_cut_densities:
        return _densities_without_tail
    return _gamma_areas if stock.options.recruit_size_form == 0 else _densities_with_tail


def _sizes(stock: Stock, mean: Formula, spread: Formula, n_receiving: int) -> Formula:
    """The proportion of one sex's recruits in each size class."""
    shares = _size_form(stock)(stock, mean, spread, n_receiving)
    return join([shares / shares.sum(), np.zeros(stock.n_classes - len(shares))])


def _by_year(inputs: Inputs, positions: list[int]) -> Formula:
    """Spread parameters over the years that have recruitment deviations, with zeros in the other years."""
    stock = inputs.stock
    years = stock.within(stock.deviation_years)[:-1]
    return inputs.zeros(stock.n_years).replace(years, inputs[positions[: years.sum()]])


def recruitment(inputs: Inputs) -> Recruitment:
    """R = exp(mean + deviation) times the number of sexes, split by the male share."""
    stock, catalogue = inputs.stock, inputs.catalogue
    r0, r_initial, r_mean, *constant = catalogue.leading
    mean, spread, *others = inputs[[placed.base for placed in constant]]
    shapes = [(mean, spread)]
    if stock.n_sexes == 2:
        mean_offset, spread_offset, *others = others
        shapes.append((mean * exp(mean_offset), spread * exp(spread_offset)))
    log_sigma, steepness, rho = others[:3]

    log_r0 = varying_rate(inputs, r0)[:-1]
    log_mean = log_r0 if stock.options.initial_state == InitialState.UNFISHED else varying_rate(inputs, r_mean)[:-1]
    deviations = _by_year(inputs, catalogue.recruitment_deviations)
    logit = _by_year(inputs, catalogue.logit_male_share)
    shares = logistic(stack([logit, -logit])) if stock.n_sexes == 2 else inputs.constant(np.ones((1, stock.n_years)))
    recruits = stock.recruits_per_mean * exp(log_mean + deviations) * shares
    if stock.n_sexes == 1 and stock.arithmetic.one_sex_takes_male_share:  # but not in the starting equilibrium
        recruits = recruits * logistic(logit)
    sizes = stack(_sizes(stock, *shape, n) for shape, n in zip(shapes, stock.control.recruit_classes, strict=True))
    return Recruitment(
        log_r0[0],
        inputs[r_initial.base],
        log_mean,
        deviations,
        logit,
        shares,
        recruits,
        sizes,
        log_sigma,
        steepness,
        rho,
    )
