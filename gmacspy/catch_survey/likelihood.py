"""The terms of the catch-survey model's objective. Each is an array with one entry per parameter vector."""

import numpy as np

from gmacspy.arrays import Floats, Numbers
from gmacspy.catch_survey.arithmetic import exp, log
from gmacspy.catch_survey.config import CatchSurvey, Edition, Survey, Weights
from gmacspy.catch_survey.conventions import Conventions
from gmacspy.catch_survey.population import Population, Predictions, Values, retained_share

CATCH_OFFSET = 0.001
BYCATCH_OFFSET = 0.01
"""These offsets are added before logarithms are taken, since some years have no catch."""


def terms(
    assessment: CatchSurvey,
    conventions: Conventions,
    values: Values,
    state: Population,
    seen: Predictions,
    robust: bool,
) -> dict[str, Numbers]:
    """Each term of the objective times its weight, by name. `robust` chooses the robust normal for compositions."""
    data = assessment.data
    trawl, pot, observers = data.trawl_survey, data.pot_survey, data.observers
    trawl_size, pot_size, observer_size = conventions.sample_sizes
    robust_normal = _robust_normal_6_29 if conventions.has_slips else _robust_normal
    composition = robust_normal if robust else _multinomial
    dead_discards = observers.discards * data.pot_handling_mortality
    discards = _log_misfit(dead_discards, seen.dead_discards[observers.years], CATCH_OFFSET)
    bycatch = _bycatch(assessment, conventions, state, seen)
    unweighted = {
        "retained_catch": _log_misfit(*retained_catch(assessment, conventions, seen), CATCH_OFFSET).sum(axis=0),
        "trawl_index": _trawl_index(trawl, seen.trawl_survey, conventions.crab_weights),
        "pot_index": _pot_index(pot, seen.pot_survey, values.get("addcv", 0.0), conventions.pot_index_has_log_sigma),
        "trawl_composition": composition(trawl.stage_numbers, seen.trawl_survey[:, trawl.years], trawl_size),
        "pot_composition": composition(pot.stage_numbers, seen.pot_survey[:, pot.years], pot_size),
        "fishery_composition": composition(observers.stage_counts, seen.observers[:, observers.years], observer_size),
        "early_discards": discards[~conventions.is_late].sum(axis=0),
        "late_discards": discards[conventions.is_late].sum(axis=0),
        "trawl_bycatch": bycatch[0],
        "fixed_gear_bycatch": bycatch[1],
        "recruit_penalty": _squares(values["log_New_dev"]) / 2,
        "directed_f_penalty": _squares(values["log_Fpf_dev"]) / 2,
        "trawl_f_penalty": _squares(values["log_Fgft_dev"]) / 2,
        "fixed_gear_f_penalty": _squares(values["log_Fgff_dev"]) / 2,
    }
    weighted = {name: getattr(conventions.weights, name) * unweighted[name] for name in Weights._fields}
    if weight := assessment.scenario.trawl_selectivity_walk:
        weighted["selectivity_walk_penalty"] = weight * _squares(values["rw_dev"])
    return weighted


def retained_catch(assessment: CatchSurvey, conventions: Conventions, seen: Predictions) -> tuple[Floats, Numbers]:
    """The observed (row) and predicted (row, vector) retained catch, in numbers or biomass as it is fitted."""
    fishery = assessment.data.fishery
    numbers = seen.retained_numbers[fishery.years]
    if conventions.has_slips:  # the discard rate is looked up by the data's row, not its year
        share = retained_share(conventions)
        numbers = numbers * (share[: len(fishery.years)] / share[fishery.years])
    if conventions.is_multinomial:
        return fishery.retained_numbers, numbers
    return fishery.retained_biomass, numbers * (fishery.retained_biomass / fishery.retained_numbers)[:, None]


def _squares(values: Numbers) -> Numbers:
    return (values * values).sum(axis=0)


def _log_misfit(observed: Floats, predicted: Numbers, offset: float = 0.0) -> Numbers:
    """Half the squared log residual."""
    residual = np.log(observed + offset)[..., None] - log(predicted + offset)
    return residual * residual / 2


def _trawl_index(survey: Survey, seen: Numbers, crab_weights: Floats) -> Numbers:
    """The lognormal likelihood of the trawl survey: of its biomass if it has one, and otherwise of its abundance."""
    observed, cv = survey.abundance, survey.abundance_cv
    if survey.biomass is not None and survey.biomass_cv is not None:
        observed, cv, seen = survey.biomass, survey.biomass_cv, seen * crab_weights
    return (_log_misfit(observed, seen.sum(axis=0)[survey.years]) / np.log1p(cv**2)[:, None]).sum(axis=0)


def _pot_index(survey: Survey, seen: Numbers, additional_cv: Numbers | float, has_log_sigma: bool) -> Numbers:
    """The lognormal likelihood of the pot survey's abundance, with the additional CV added to each year's CV."""
    variance = log(1 + (survey.abundance_cv[:, None] + additional_cv) ** 2)
    misfit = _log_misfit(survey.abundance, seen[:, survey.years].sum(axis=0)) / variance
    return (misfit + log(variance) / 2 if has_log_sigma else misfit).sum(axis=0)


def _bycatch(assessment: CatchSurvey, conventions: Conventions, state: Population, seen: Predictions) -> Numbers:
    """(gear, vector): half the sum of the squared log residuals of dead bycatch."""
    data = assessment.data
    dead = data.bycatch.biomass * data.bycatch_handling_mortality[:, None]
    misfit = _log_misfit(dead, seen.dead_bycatch[:, data.bycatch.years], BYCATCH_OFFSET).sum(axis=1)
    if conventions.has_slips and assessment.edition is Edition.OF_2011:
        # The published program read one place before each gear's vector, and fitted what lay there to a zero.
        bycatch_f = state.rates.bycatch_f[:, -1]
        legal_crab = state.numbers[2, -1] * state.fates.killed_as_bycatch[2, -1] * bycatch_f[1] / bycatch_f.sum(axis=0)
        misfit = misfit + _log_misfit(np.zeros(2), np.stack([legal_crab, seen.dead_bycatch[0, -1]]), BYCATCH_OFFSET)
    return misfit


def proportions(numbers: Numbers) -> Numbers:
    return numbers * (1 / numbers.sum(axis=0))


def _multinomial(observed: Floats, predicted: Numbers, sample_size: Floats) -> Numbers:
    """The multinomial: the sum of -n p log(P + 0.01), for observed shares p, predicted shares P and sample size n."""
    return -((sample_size * proportions(observed))[..., None] * log(proportions(predicted) + 0.01)).sum(axis=(0, 1))


def _robust_normal(observed: Floats, predicted: Numbers, sample_size: Floats, two_pi: float = 2 * np.pi) -> Numbers:
    """The robust normal likelihood for observed shares p, predicted shares P and sample size n.

    It is the sum of log(2 pi v) / 2 - log(exp(-(p - P)^2 / 2v) + 0.01), where v = (p (1 - p) + 0.1 / 3) / n.
    """
    shares = proportions(observed)
    variance = (shares * (1 - shares) + 0.1 / 3) / sample_size
    residual = shares[..., None] - proportions(predicted)
    closeness = log(exp(residual * residual * (-0.5 / variance[..., None])) + 0.01)
    return np.log(two_pi * variance).sum() / 2 - closeness.sum(axis=(0, 1))


def _robust_normal_6_29(observed: Floats, predicted: Numbers, sample_size: Floats) -> Numbers:
    """The robust normal as the 2015 program has it, with 6.29 in place of 2 pi."""
    return _robust_normal(observed, predicted, sample_size, two_pi=6.29)
