"""From parameters to the population and to the data that it predicts. Arrays end in an axis of parameter vectors."""

from typing import NamedTuple

import numpy as np

from gmacspy.arrays import Numbers
from gmacspy.catch_survey.arithmetic import exp
from gmacspy.catch_survey.config import CatchSurvey, Edition
from gmacspy.catch_survey.conventions import Conventions
from gmacspy.catch_survey.dynamics import Fates, Rates, fates, numbers_at_survey

Values = dict[str, Numbers]
"""The parameters by the name of their block in the .par file. Each array is (value, vector)."""

MORTALITY_EVENT = 1998
FISHERY_SELECTIVITY_CHANGE = 2006
TRANSITIONS = {
    Edition.OF_2011: np.array([[0.0, 1.0, 0.0], [0.0, 0.0, 1.0], [0.0, 0.0, 1.0]]),
    Edition.OF_2015: np.array([[0.2, 0.7, 0.1], [0.0, 0.4, 0.6], [0.0, 0.0, 1.0]]),
}
GROWTH_IF_MOLTING = np.array([[0.11, 0.83, 0.06], [0.0, 0.11, 0.89], [0.0, 0.0, 1.0]])
RELATIVE_MOLT_PROBABILITY = np.array([1.0, 0.69231, 0.0])
"""This and the matrices are from Zheng and Pengilly (2015), after the tagging data of Otto and Cummiskey (1990)."""


class Population(NamedTuple):
    rates: Rates
    fates: Fates
    recruits: Numbers
    """(year, vector): the recruits of every year but the first."""
    numbers: Numbers
    """(stage, year, vector): the numbers at the time of the survey."""


class Predictions(NamedTuple):
    """What the model expects of the data.

    The numbers that a survey or the observers see are (stage, year, vector). The rest are (year, vector) unless they
    say otherwise.
    """

    trawl_survey: Numbers
    pot_survey: Numbers
    observers: Numbers
    retained_numbers: Numbers
    dead_discards: Numbers
    dead_bycatch: Numbers
    """(gear, year, vector)"""
    mature_biomass: Numbers
    """The biomass of stages 2 and 3 at mating."""


def population(assessment: CatchSurvey, conventions: Conventions, values: Values) -> Population:
    rates = _rates(assessment, conventions, values)
    shares = fates(rates)
    recruits = exp(values["mean_log_New"] + values["log_New_dev"])
    initial = exp(np.concatenate([values["logN1o"], values["logN2o"], values["logN3o"]]))
    transition = rates.transition
    if conventions.has_slips:  # crab that grow from stage 1 to stage 3 vanish
        transition = transition.copy()
        transition[0, 2] = 0.0
    return Population(rates, shares, recruits, numbers_at_survey(initial, recruits, shares.at_year_end, transition))


def predictions(assessment: CatchSurvey, conventions: Conventions, values: Values, state: Population) -> Predictions:
    scenario, numbers, shares = assessment.scenario, state.numbers, state.fates
    trawl = _selectivity(assessment, values["s_ts"], values.get("s_ts2"), scenario.trawl_selectivity_change)
    if scenario.trawl_selectivity_walk:
        trawl[:2, 1:] *= exp(values["rw_dev"].cumsum(axis=0))
    pot = _selectivity(assessment, values["s_ps"], values.get("s_ps2"), scenario.pot_selectivity_change)
    return Predictions(
        values["Qts"] * trawl * numbers,
        values["Qps"] * pot * numbers,
        state.rates.selectivity * numbers * (shares.at_fishery - shares.killed_by_fishery / 2),
        *removals(conventions, state.rates, shares, numbers),
    )


def removals(
    conventions: Conventions, rates: Rates, shares: Fates, numbers: Numbers
) -> tuple[Numbers, Numbers, Numbers, Numbers]:
    """Retained numbers, dead discards, dead bycatch by gear, and the mature biomass left at mating."""
    biomass = numbers * conventions.crab_weights
    retained = numbers[2] * shares.killed_by_fishery[2] * retained_share(conventions)
    discards = (biomass * shares.killed_by_fishery).sum(axis=0) - retained * conventions.crab_weights[2]
    all_bycatch = (biomass * shares.killed_as_bycatch).sum(axis=0)
    bycatch = rates.bycatch_f * (all_bycatch / rates.bycatch_f.sum(axis=0))  # the gears share it as they share F
    return retained, discards, bycatch, (biomass[1:] * shares.at_mating[1:]).sum(axis=0)


def retained_share(conventions: Conventions) -> Numbers:
    """(year, 1): the share that is retained, of the legal crab that the fishery kills."""
    return (1 - conventions.legal_discard_rate) / conventions.killed_if_caught[2]


def _rates(assessment: CatchSurvey, conventions: Conventions, values: Values) -> Rates:
    data, scenario = assessment.data, assessment.scenario
    is_event = (_calendar(assessment) == MORTALITY_EVENT) & scenario.mortality_event
    mortality = np.where(is_event, values["M98"], values["M"])
    directed_f = np.zeros_like(mortality)
    directed_f[data.fishery.years] = exp(values["mean_log_Fpf"] + values["log_Fpf_dev"])
    log_bycatch_f = np.stack([values["mean_log_Fgft"], values["mean_log_Fgff"]]).repeat(data.year_count, axis=1)
    log_bycatch_f[:, data.bycatch.years] += np.stack([values["log_Fgft_dev"], values["log_Fgff_dev"]])
    if assessment.edition is Edition.OF_2011:
        selectivity = _selectivity(assessment, values["s_pf"], None, None)
    else:
        change = FISHERY_SELECTIVITY_CHANGE if scenario.discards else None
        selectivity = _selectivity(assessment, values["s_pf1"], values["s_pf2"], change)
    transition = _transition(assessment, values)
    return Rates(
        mortality,
        directed_f,
        selectivity,
        exp(log_bycatch_f),
        transition,
        conventions.timing,
        conventions.killed_if_caught,
    )


def _calendar(assessment: CatchSurvey) -> np.ndarray:
    """(year, 1): the calendar year of each of the model's years."""
    return assessment.data.first_year + np.arange(assessment.data.year_count)[:, None]


def _by_period(assessment: CatchSurvey, early: Numbers, late: Numbers | None, change: int | None) -> Numbers:
    """(value, year, vector): `early` before the year `change` and `late` from then on. Each is (value, vector)."""
    if late is None or change is None:
        return early[:, None].repeat(assessment.data.year_count, axis=1)
    return np.where(_calendar(assessment) < change, early[:, None], late[:, None])


def _selectivity(assessment: CatchSurvey, early: Numbers, late: Numbers | None, change: int | None) -> Numbers:
    """(stage, year, vector): selectivity relative to that of legal crab, which is one."""
    sublegal = _by_period(assessment, early, late, change)
    return np.concatenate([sublegal, np.ones_like(sublegal[:1])])


def _transition(assessment: CatchSurvey, values: Values) -> Numbers:
    """(from stage, to stage, year, vector): the fixed matrix, or that of the scenario's molt probabilities."""
    if assessment.scenario.molting is None:
        return TRANSITIONS[assessment.edition][:, :, None, None].repeat(assessment.data.year_count, axis=2)
    molting = _by_period(assessment, values["m1"], values.get("m2"), assessment.scenario.molting_change)
    change = RELATIVE_MOLT_PROBABILITY[:, None] * (GROWTH_IF_MOLTING - np.eye(3))
    return np.eye(3)[:, :, None, None] + change[:, :, None, None] * molting
