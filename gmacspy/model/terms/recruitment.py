"""Recruitment about its mean or about a Beverton-Holt curve, and the sex ratio of recruits about one half."""

from typing import NamedTuple

import numpy as np

from gmacspy.arrays import Floats
from gmacspy.config import StockRecruit
from gmacspy.formulas import Formula, dot, exp, join, log, square, stack
from gmacspy.formulas.algebra import matrix_product, normal, solve
from gmacspy.model.inputs import Inputs
from gmacspy.model.kernels.population import IMMATURE, MATURE
from gmacspy.model.sampling import Sampler, View
from gmacspy.model.schedule import Processes
from gmacspy.model.stock import Stock


class RecruitmentFit(NamedTuple):
    residuals: Formula
    """By year."""
    likelihood: Formula
    """Of the residuals; a zero, as the original has; and of the sex ratios."""


def _steady(transition: Formula, entering: Formula) -> Formula:
    """n in n = entering + n transition."""
    return solve(np.eye(len(entering)) - transition.transpose(1, 0), entering)


def _spawners_per_recruit(stock: Stock, processes: Processes, sex: int) -> Formula:
    """Unfished mature numbers by size, under the first year's rates."""
    growth, recruits = processes.growth[sex].matrices[0], processes.recruitment.sizes[sex]
    survival, molting = exp(-processes.natural_mortality[sex, :, 0])[:, :, None], processes.molting[sex, 0, :, None]
    if stock.n_shells == stock.n_maturities == 1:  # here the original has every crab molt
        return _steady(growth * survival[MATURE, :, 0], recruits)
    stays: Floats = np.eye(stock.n_classes)
    grows, waits = survival * molting * growth, survival * (1.0 - molting) * stays
    if stock.n_maturities == 2:
        maturing = processes.maturing[sex, 0]
        immature = _steady(waits[IMMATURE] + grows[IMMATURE] * (1.0 - maturing), recruits)
        recruits = matrix_product(immature, grows[IMMATURE]) * maturing
    return _steady(survival[MATURE] * stays if stock.options.terminal_molt else grows[MATURE] + waits[MATURE], recruits)


def _beverton_holt(inputs: Inputs, sampler: Sampler, processes: Processes) -> Formula:
    """The log of expected recruitment in each year but the first, from the spawning biomass of the year before."""
    stock, recruitment = inputs.stock, processes.recruitment
    sexes, spawning_weights = range(stock.n_sexes), stock.spawning[:, MATURE, None] * stock.weights[:, MATURE]
    weights, everything = sampler.weights.add(spawning_weights), inputs.constant(np.ones(stock.n_classes))
    curve, season = int(sampler.curve_numbers(everything)), stock.data.ssb_season - 1
    ssb = sampler.totals(
        [View(year, season, sex, MATURE, curve, weights[sex, year]) for sex in sexes]
        for year in range(stock.n_years - 1)
    )
    if stock.options.ssb_lambda < 0:  # both sexes count in full, but only in the unfished biomass
        spawning_weights = np.array(stock.control.share_mature)[:, None] * stock.weights[:, MATURE]
    per_recruit = stack(_spawners_per_recruit(stock, processes, sex) for sex in sexes)
    r0 = exp(recruitment.log_r0)
    depletion = ssb / (r0 * dot(per_recruit, spawning_weights[:, 0]).sum())
    compensation = 4.0 * recruitment.steepness / (1.0 - recruitment.steepness)
    return log(r0 * compensation * depletion / (1.0 + (compensation - 1.0) * depletion))


def recruitment_fit(inputs: Inputs, sampler: Sampler, processes: Processes) -> RecruitmentFit:
    """residual = ln R - (1 - rho) ln expected - rho ln R(year before) + ramp sigma^2 / 2"""
    stock, recruitment = inputs.stock, processes.recruitment
    log_r, rho, sigma = recruitment.log_mean + recruitment.deviations, recruitment.rho, exp(recruitment.log_sigma)
    # The original applies the ramp's second year to all later ones.
    first_bias, later_bias = 0.5 * square(sigma) * [stock.bias_ramp(stock.years.start + year) for year in (0, 1)]
    both_sexes = np.log(stock.n_sexes) if stock.arithmetic.recruitment_residuals_count_both_sexes else 0.0
    log_r += both_sexes
    if stock.arithmetic.recruitment_residuals_are_of_males:
        _, _, log_r_mean, *_ = inputs.catalogue.leading
        log_r, first, expected = log(recruitment.recruits[0]), inputs.constant(0.0), inputs[log_r_mean.base]
    elif stock.options.stock_recruit == StockRecruit.BEVERTON_HOLT:
        first, expected = inputs.constant(0.0), _beverton_holt(inputs, sampler, processes)
    else:
        first, expected = recruitment.deviations[0] + both_sexes + first_bias, recruitment.log_mean[1:]
    residuals = join([first[None], log_r[1:] - (1.0 - rho) * expected - rho * log_r[:-1] + later_bias])
    logits = inputs.catalogue.logit_male_share
    sex_ratios = inputs.once_estimated(logits[0], normal(inputs[logits], stock.arithmetic.sex_ratio_sd).sum())
    likelihood = normal(residuals, sigma).sum()
    if stock.arithmetic.recruitment_residuals_are_of_males:
        likelihood = inputs.once_estimated(inputs.catalogue.recruitment_deviations[0], likelihood)
    return RecruitmentFit(residuals, stack([likelihood, 0.0, sex_ratios]))
