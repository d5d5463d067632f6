"""Recruits by year, sex and size."""

from functools import reduce
from typing import NamedTuple

import numpy as np

from gmacspy.config import InitialState
from gmacspy.formulas import Formula, differences, exp, gamma_cdf, if_below, join, logistic, stack
from gmacspy.model.inputs import Inputs
from gmacspy.model.variation import varying_rate


class Recruitment(NamedTuple):
    log_r0: Formula
    """In the first year."""
    log_r_initial: Formula
    log_mean: Formula
    """By year, as are the next two. It is per sex."""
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


def _sizes(inputs: Inputs, mean: Formula, spread: Formula, n_receiving: int) -> Formula:
    stock = inputs.stock
    is_cut = stock.arithmetic.recruit_sizes_are_cut_densities
    if stock.options.recruit_size_form == 0 and not is_cut:
        shares = differences(gamma_cdf(stock.size_breaks[: n_receiving + 1] / spread, mean / spread))
    else:  # a gamma density of size above the first break, whose upper tail joins the last class that gets recruits
        excess = stock.mid_points - stock.mid_points[0] + (stock.mid_points[1] - stock.mid_points[0]) / 2
        log_density = (mean / spread / spread - 1.0) * np.log(excess) - excess / spread
        peak = reduce(lambda a, b: if_below(a, b, b, a), log_density)
        density = exp(log_density - peak)  # exp levels off at large arguments
        shares = (
            density[:n_receiving] if is_cut else density[:n_receiving].replace(-1, density[n_receiving - 1 :].sum())
        )
    return join([shares / shares.sum(), np.zeros(stock.n_classes - len(shares))])


def _by_year(inputs: Inputs, positions: list[int]) -> Formula:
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
    recruits = (
        (stock.n_sexes if stock.arithmetic.mean_recruitment_is_per_sex else 1) * exp(log_mean + deviations) * shares
    )
    sizes = stack(_sizes(inputs, *shape, n) for shape, n in zip(shapes, stock.control.recruit_classes, strict=True))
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
