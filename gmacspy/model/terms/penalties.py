"""The thirteen penalties of the control file, before their emphasis."""

import numpy as np

from gmacspy.config import ProbabilityKind
from gmacspy.formulas import Formula, differences, dot, join, log, square, stack
from gmacspy.formulas.algebra import HALF_LOG_2PI, normal
from gmacspy.model.inputs import Inputs
from gmacspy.model.schedule import Processes
from gmacspy.model.variation import varying_curve


def _f_deviations(inputs: Inputs) -> tuple[Formula, Formula, Formula]:
    """On each fleet's mean deviation, on the squares of its deviations, and on the squares of the females'."""
    catalogue, has_females = inputs.catalogue, inputs.stock.n_sexes == 2
    weights = np.array(inputs.stock.control.deviation_penalties).T * np.array([1, has_females] * 2)[:, None]
    by_fleet = [inputs[positions] for positions in catalogue.f_deviations + catalogue.female_f_deviations]
    means = stack(deviations.sum() for deviations in by_fleet) / [len(deviations) for deviations in by_fleet]
    squares = stack(dot(deviations, deviations) for deviations in by_fleet).reshape(2, -1)
    males, females = dot(squares, weights[2:])
    return dot(square(means), weights[:2].ravel()), males, females


def _mean_f(inputs: Inputs, f: Formula) -> Formula:
    """Each season's mean F, over all years, against its starting value; for females, against their starting offset."""
    stock, fleets = inputs.stock, inputs.stock.control.fishing
    starts = np.array([(fleet.start, fleet.female_start + 1e-14) for fleet in fleets])[:, : stock.n_sexes]
    counts = np.any(stock.fishes.T, axis=2)[:, None] & (starts > 0)[:, :, None]
    if only := stock.arithmetic.mean_f_penalty_season:
        counts = counts[:, :1] & (np.arange(stock.n_seasons) == only - 1)
    fleet, sex, season = np.nonzero(counts)
    residuals = log(f[fleet, sex, :, season].sum(axis=1) / (stock.n_years * starts[fleet, sex]))
    early, late = np.array([(fleet.early_sd, fleet.late_sd) for fleet in fleets])[fleet].T
    return inputs.by_phase(normal(residuals, early).sum(), normal(residuals, late).sum())


def _sex_ratio(recruits: Formula) -> Formula:
    """Zero with one sex."""
    totals = recruits.sum(axis=1)
    return square(log(totals[-1] / totals[0]))


def _molting_roughness(inputs: Inputs) -> float:
    """A constant, since the original gives every class the same probability."""
    stock = inputs.stock
    by_sex = zip(stock.control.molting, inputs.catalogue.molting, strict=True)
    free = [placed for config, placed in by_sex if config.kind == ProbabilityKind.BY_CLASS]
    n_periods = sum(len(varying_curve(inputs, placed, stock.n_years).values) for placed in free)
    return n_periods * (stock.n_classes - 1) * float(HALF_LOG_2PI)


def _mortality_steps(inputs: Inputs) -> Formula:
    """Early Gmacs's third penalty, which later releases leave unused."""
    by_group = zip(inputs.stock.control.mortality, inputs.catalogue.mortality, strict=True)
    terms = (
        inputs.once_estimated(placed.steps, normal(inputs[placed.steps], rates.steps.sd))
        for rates, placed in by_group
        if rates.steps and placed
    )
    return join([inputs.zeros(1), *terms]).sum()


def penalties(inputs: Inputs, processes: Processes, gear_roughness: Formula) -> Formula:
    """In the order of `config.Penalties`."""
    catalogue, recruitment = inputs.catalogue, processes.recruitment
    mean_deviation, deviations, female_deviations = _f_deviations(inputs)
    recruitment_roughness = normal(differences(recruitment.deviations), 1.0).sum()
    if not inputs.stock.arithmetic.smooths_recruitment_in_last_phase:
        recruitment_roughness = inputs.by_phase(recruitment_roughness, 0.0)
    walks = [normal(inputs[walk.positions], walk.sigma) for walk in catalogue.walks]
    return stack(
        [
            mean_deviation,
            _mean_f(inputs, processes.fishing.f),
            _mortality_steps(inputs),
            *[0.0] * 2,
            inputs.once_estimated(catalogue.recruitment_deviations[0], recruitment_roughness),
            _sex_ratio(recruitment.recruits),
            _molting_roughness(inputs),
            gear_roughness,
            normal(differences(processes.initial.logs), 1.0).sum(),
            deviations,
            female_deviations,
            join([inputs.zeros(1), *walks]).sum(),
        ]
    )
