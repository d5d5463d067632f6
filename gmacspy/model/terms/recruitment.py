"""Recruitment about its mean or about a Beverton-Holt curve, and the sex ratio of recruits about one half."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from gmacspy.arrays import Floats
from gmacspy.config import StockRecruit
from gmacspy.config.corrections import Correction
from gmacspy.config.release import RecruitResiduals
from gmacspy.formulas import Formula, dot, exp, join, log, square, stack
from gmacspy.formulas.algebra import matrix_product, normal, solve
from gmacspy.model.inputs import Inputs
from gmacspy.model.kernels.population import IMMATURE, MATURE
from gmacspy.model.processes.recruitment import Recruitment
from gmacspy.model.sampling import Sampler, View
from gmacspy.model.schedule import Processes
from gmacspy.model.stock import Stock


class RecruitmentFit(NamedTuple):
    residuals: Formula
    """By year."""
    likelihood: Formula
    """That of the residuals, that of the initial deviations of the releases before 2.20, and that of the sex ratios."""


def _steady(transition: Formula, entering: Formula) -> Formula:
    """Solve n = entering + n transition for the steady numbers n."""
    return solve(np.eye(len(entering)) - transition.transpose(1, 0), entering)


def _spawners_if_all_molt(stock: Stock, processes: Processes, sex: int) -> Formula:
    """The original's spawners per recruit with one shell condition and one maturity state: every crab molts."""
    survival = exp(-processes.natural_mortality[sex, MATURE, 0])
    return _steady(processes.growth[sex].matrices[0] * survival, processes.recruitment.sizes[sex])


def _spawners_per_recruit(stock: Stock, processes: Processes, sex: int) -> Formula:
    """Unfished mature numbers per recruit by size, under the first year's rates."""
    growth, recruits = processes.growth[sex].matrices[0], processes.recruitment.sizes[sex]
    survival, molting = exp(-processes.natural_mortality[sex, :, 0])[:, :, None], processes.molting[sex, 0, :, None]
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
    all_molt = stock.n_shells == stock.n_maturities == 1 and not stock.corrects(Correction.PER_RECRUIT_MOLTING)
    spawners = _spawners_if_all_molt if all_molt else _spawners_per_recruit
    sexes, spawning_weights = range(stock.n_sexes), stock.spawning[:, MATURE, None] * stock.weights[:, MATURE]
    weights, everything = sampler.weights.add(spawning_weights), inputs.constant(np.ones(stock.n_classes))
    curve, season = int(sampler.curve_numbers(everything)), stock.data.ssb_season - 1
    ssb = sampler.totals(
        [View(year, season, sex, MATURE, curve, weights[sex, year]) for sex in sexes]
        for year in range(stock.n_years - 1)
    )
    if stock.spawning_by_sex[0] < 0:  # the original counts both sexes in full, but only in the unfished biomass
        spawning_weights = np.array(stock.control.share_mature)[:, None] * stock.weights[:, MATURE]
    per_recruit = stack(spawners(stock, processes, sex) for sex in sexes)
    r0 = exp(recruitment.log_r0)
    depletion = ssb / (r0 * dot(per_recruit, spawning_weights[:, 0]).sum())
    compensation = 4.0 * recruitment.steepness / (1.0 - recruitment.steepness)
    return log(r0 * compensation * depletion / (1.0 + (compensation - 1.0) * depletion))


def _bias(stock: Stock, recruitment: Recruitment) -> Formula:
    """By year: ramp sigma^2 / 2. The original applies the ramp's value in the second year to all later years."""
    second_year = stock.years.start + 1
    years = stock.years if stock.corrects(Correction.BIAS_RAMP) else [min(year, second_year) for year in stock.years]
    return 0.5 * square(exp(recruitment.log_sigma)) * [stock.bias_ramp(year) for year in years]


def _later_residuals(log_r: Formula, log_expected: Formula, rho: Formula, bias: Formula) -> Formula:
    """From the second year on: residual = ln R - (1 - rho) ln expected - rho ln R(year before) + bias"""
    return log_r[1:] - (1.0 - rho) * log_expected - rho * log_r[:-1] + bias[1:]


def _log_recruits(stock: Stock, recruitment: Recruitment) -> Formula:
    """By year: ln R per sex. Some releases take R for both sexes, and still compare it with the mean for one."""
    n_counted = stock.n_sexes if stock.arithmetic.recruitment_residuals_count_both_sexes else 1
    return recruitment.log_mean + recruitment.deviations + np.log(n_counted)


def _about_the_mean(inputs: Inputs, sampler: Sampler, processes: Processes) -> tuple[Formula, Formula]:
    """The residuals by year, and their likelihood. The next two functions give the same."""
    recruitment = processes.recruitment
    log_r, bias = _log_recruits(inputs.stock, recruitment), _bias(inputs.stock, recruitment)
    first = log_r[:1] - recruitment.log_mean[:1] + bias[:1]
    residuals = join([first, _later_residuals(log_r, recruitment.log_mean[1:], recruitment.rho, bias)])
    return residuals, normal(residuals, exp(recruitment.log_sigma)).sum()


def _about_the_curve(inputs: Inputs, sampler: Sampler, processes: Processes) -> tuple[Formula, Formula]:
    recruitment, log_expected = processes.recruitment, _beverton_holt(inputs, sampler, processes)
    log_r, bias = _log_recruits(inputs.stock, recruitment), _bias(inputs.stock, recruitment)
    residuals = join([[0.0], _later_residuals(log_r, log_expected, recruitment.rho, bias)])
    return residuals, normal(residuals, exp(recruitment.log_sigma)).sum()


def _males_about_the_mean(inputs: Inputs, sampler: Sampler, processes: Processes) -> tuple[Formula, Formula]:
    """Early Gmacs's form, which counts only once the deviations are estimated."""
    recruitment, catalogue = processes.recruitment, inputs.catalogue
    _, _, log_r_mean, *_ = catalogue.leading
    log_r, bias = log(recruitment.recruits[0]), _bias(inputs.stock, recruitment)
    residuals = join([[0.0], _later_residuals(log_r, inputs[log_r_mean.base], recruitment.rho, bias)])
    likelihood = normal(residuals, exp(recruitment.log_sigma)).sum()
    return residuals, inputs.once_estimated(catalogue.recruitment_deviations[0], likelihood)


def _males_before_2_20(inputs: Inputs, sampler: Sampler, processes: Processes) -> tuple[Formula, Formula]:
    """The males' recruits about a mean for either sex, or about the curve. `RecruitResiduals` has the variants."""
    stock, recruitment, form = inputs.stock, processes.recruitment, inputs.stock.arithmetic.recruit_residuals
    log_r, bias = log(recruitment.recruits[0]), _bias(stock, recruitment)
    first, log_expected = inputs.zeros(1), recruitment.log_mean[1:]
    if stock.options.stock_recruit == StockRecruit.BEVERTON_HOLT:
        log_expected = _beverton_holt(inputs, sampler, processes)
    elif form is RecruitResiduals.MALES_ABOUT_MEAN_R:
        _, _, log_r_mean, *_ = inputs.catalogue.leading
        log_expected = inputs[log_r_mean.base]
    elif form is RecruitResiduals.MALES_FIRST_ABOUT_R0:
        first = log_r[:1] - recruitment.log_r0 + bias[:1]
    residuals = join([first, _later_residuals(log_r, log_expected, recruitment.rho, bias)])
    return residuals, normal(residuals, exp(recruitment.log_sigma)).sum()


def _no_residuals(inputs: Inputs, sampler: Sampler, processes: Processes) -> tuple[Formula, Formula]:
    """With a terminal molt, the releases before 2.20 leave the residuals at zero, and still take their likelihood."""
    residuals = inputs.zeros(inputs.stock.n_years)
    return residuals, normal(residuals, exp(processes.recruitment.log_sigma)).sum()


def _residual_form(stock: Stock) -> Callable[[Inputs, Sampler, Processes], tuple[Formula, Formula]]:
    if stock.arithmetic.recruitment_residuals_are_of_males:
        return _males_about_the_mean
    if not stock.fits_recruitment:
        return _no_residuals
    if stock.arithmetic.recruit_residuals is not RecruitResiduals.PER_SEX:
        return _males_before_2_20
    return _about_the_curve if stock.options.stock_recruit == StockRecruit.BEVERTON_HOLT else _about_the_mean


def recruitment_fit(inputs: Inputs, sampler: Sampler, processes: Processes) -> RecruitmentFit:
    stock, logits = inputs.stock, inputs.catalogue.logit_male_share
    residuals, likelihood = _residual_form(stock)(inputs, sampler, processes)
    sex_ratios = inputs.once_estimated(logits[0], normal(inputs[logits], stock.arithmetic.sex_ratio_sd).sum())
    initial = inputs.catalogue.initial_deviations
    deviations = inputs.once_estimated(initial, normal(inputs[initial], exp(processes.recruitment.log_sigma)))
    return RecruitmentFit(residuals, stack([likelihood, deviations.sum() if initial else 0.0, sex_ratios]))
