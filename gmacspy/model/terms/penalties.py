"""The thirteen penalties of the control file, before their emphasis."""

import numpy as np

from gmacspy.arrays import Flags, Floats
from gmacspy.config import ProbabilityKind
from gmacspy.config.corrections import Correction
from gmacspy.formulas import Formula, differences, dot, join, log, square, stack
from gmacspy.formulas.algebra import normal
from gmacspy.model.inputs import Inputs
from gmacspy.model.processes.molting import maturing_by_period, molting_by_period
from gmacspy.model.processes.older_mortality import changes_penalty
from gmacspy.model.schedule import Processes
from gmacspy.model.stock import Stock

_TINY_F = 1e-14


def _f_deviations(inputs: Inputs) -> tuple[Formula, Formula, Formula]:
    """Three penalties: on each fleet's mean F deviation, on its squared deviations, and on the females' squared."""
    catalogue, has_females = inputs.catalogue, inputs.stock.n_sexes == 2
    weights = np.array(inputs.stock.control.deviation_penalties).T * np.array([1, has_females] * 2)[:, None]
    by_fleet = [inputs[positions] for positions in catalogue.f_deviations + catalogue.female_f_deviations]
    means = stack(deviations.sum() for deviations in by_fleet) / [max(len(deviations), 1) for deviations in by_fleet]
    squares = stack(dot(deviations, deviations) for deviations in by_fleet).reshape(2, -1)
    males, females = dot(squares, weights[2:])
    return dot(square(means), weights[:2].ravel()), males, females


def _seasons_with_penalty(stock: Stock) -> Flags:
    """By fleet, sex and season: where the penalty on mean F applies. Before 2.20.13 that was one season."""
    applies = np.any(stock.fishes.T, axis=2)[:, None].repeat(stock.n_sexes, axis=1)
    if only := stock.arithmetic.mean_f_penalty_season:
        n_sexes = stock.n_sexes if stock.arithmetic.mean_f_penalty_season_has_females else 1
        return applies[:, :n_sexes] & (np.arange(stock.n_seasons) == only - 1)
    return applies


def _totals_over_all_years(stock: Stock) -> Floats:
    """The sum of F over the years that the original's penalty pulls towards, by fleet, sex and season.

    It is the starting F in every year, fished or not. For females it is their starting offset, as if that were an F.
    """
    starts = np.array([(fleet.start, fleet.female_start + _TINY_F) for fleet in stock.control.fishing])
    return starts[:, :, None] * np.full(stock.n_seasons, stock.n_years)


def _totals_over_fished_years(stock: Stock) -> Floats:
    """The same sum if each sex has its starting F in the years in which the fleet fishes."""
    starts = np.array([(fleet.start, fleet.start * (fleet.female_start + _TINY_F)) for fleet in stock.control.fishing])
    return np.asarray(starts[:, :, None] * stock.fishes.sum(axis=0).T[:, None])


def _mean_f(inputs: Inputs, f: Formula) -> Formula:
    """A normal penalty on the log of each season's mean F, about its starting value."""
    stock = inputs.stock
    totals = (_totals_over_fished_years if stock.corrects(Correction.MEAN_F_PENALTY) else _totals_over_all_years)(stock)
    applies = _seasons_with_penalty(stock)
    fleet, sex, season = np.nonzero(applies & (totals[:, : applies.shape[1]] > 0))
    residuals = log(f[fleet, sex, :, season].sum(axis=1) / totals[fleet, sex, season])
    early, late = np.array([(each.early_sd, each.late_sd) for each in stock.control.fishing])[fleet].T
    return inputs.by_phase(normal(residuals, early).sum(), normal(residuals, late).sum())


def _sex_ratio(recruits: Formula) -> Formula:
    """The squared log ratio of all female recruits to all male recruits, which is zero with one sex."""
    totals = recruits.sum(axis=1)
    return square(log(totals[-1] / totals[0]))


def _molting_roughness(inputs: Inputs) -> Formula:
    """The penalty on changes in molting from class to class. It is a constant if all classes share one probability."""
    control = inputs.stock.control
    by_sex = list(zip(control.molting, molting_by_period(inputs), strict=True))
    if control.older and control.older.maturing_is_smoothed:
        by_sex += zip(control.maturing, maturing_by_period(inputs), strict=True)
    free = [own.values for config, own in by_sex if config.kind == ProbabilityKind.BY_CLASS]
    return stack([inputs.constant(0.0), *(normal(differences(values), 1.0).sum() for values in free)]).sum()


def _recruitment_roughness(inputs: Inputs, deviations: Formula) -> Formula:
    """The penalty on yearly changes in the recruitment deviations. Before 2.01.J the last phase had none."""
    roughness = normal(differences(deviations), 1.0).sum()
    if not inputs.stock.arithmetic.smooths_recruitment_in_last_phase:
        roughness = inputs.by_phase(roughness, 0.0)
    return inputs.once_estimated(inputs.catalogue.recruitment_deviations[0], roughness)


def _mortality_steps(inputs: Inputs) -> Formula:
    """The third penalty, which the releases from 2.20 on leave unused."""
    if older := inputs.stock.control.older:
        return changes_penalty(inputs, older.mortality_changes)
    by_group = zip(inputs.stock.control.mortality, inputs.catalogue.mortality, strict=True)
    terms = (
        inputs.once_estimated(placed.steps, normal(inputs[placed.steps], rates.steps.sd))
        for rates, placed in by_group
        if rates.steps and placed
    )
    return join([inputs.zeros(1), *terms]).sum()


def _initial_deviations(inputs: Inputs) -> Formula:
    """The fifth penalty, which only the releases from 2019 to 2.10 have, and only with a stock-recruit curve."""
    stock, positions = inputs.stock, inputs.catalogue.initial_deviations
    if not (positions and stock.options.stock_recruit):
        return inputs.constant(0.0)
    penalty = inputs.once_estimated(positions, normal(inputs[positions], 1.0)).sum()
    return penalty if stock.arithmetic.smooths_recruitment_in_last_phase else inputs.by_phase(penalty, 0.0)


def penalties(inputs: Inputs, processes: Processes, gear_roughness: Formula) -> Formula:
    """The value of each penalty, in the order of `config.Penalties`."""
    catalogue, recruitment = inputs.catalogue, processes.recruitment
    mean_deviation, deviations, female_deviations = _f_deviations(inputs)
    walks = [normal(inputs[walk.positions], walk.sigma) for walk in catalogue.walks]
    walks += [square(inputs[each.deviations]) for each in catalogue.curve_variations]
    return stack(
        [
            mean_deviation,
            _mean_f(inputs, processes.fishing.f),
            _mortality_steps(inputs),
            0.0,
            _initial_deviations(inputs),
            _recruitment_roughness(inputs, recruitment.deviations),
            _sex_ratio(recruitment.recruits),
            _molting_roughness(inputs),
            gear_roughness,
            normal(differences(processes.initial.logs), 1.0).sum(),
            deviations,
            female_deviations,
            join([inputs.zeros(1), *walks]).sum(),
        ]
    )
