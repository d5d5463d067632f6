"""The constants of a fit: what follows from the data, the edition and the scenario before any parameter is known."""

from dataclasses import dataclass

import numpy as np

from gmacspy.arrays import Floats
from gmacspy.catch_survey.config import CatchSurvey, Edition, Weights

FULL_OBSERVER_COVERAGE = 2005
"""The year that divides early from late discards and observer samples."""
CV_TERMS = ("retained_catch", "early_discards", "late_discards", "trawl_bycatch", "fixed_gear_bycatch")
"""The terms for which the 2015 control file gives a CV in place of a weight."""

SLIPS = {
    Edition.OF_2011: "its bycatch likelihoods each take one stray term from outside the data",
    Edition.OF_2015: (
        "crab that grow from stage 1 to stage 3 vanish, the two discard CVs are swapped, "
        "retained catch takes the legal discard rate of the wrong year, and 6.29 stands for 2 pi"
    ),
}


@dataclass(frozen=True, eq=False)
class Conventions:
    has_slips: bool
    """Whether the published program's slips are reproduced."""
    is_multinomial: bool
    """Whether compositions are multinomial and retained catch is in numbers, as they were up to 2014.

    Otherwise compositions have the robust normal likelihood, and retained catch is in biomass.
    """
    pot_index_has_log_sigma: bool
    """Whether the pot survey's likelihood has its log(sigma) term.

    The 2015 assessment added that term with the additional CV, and kept it in its scenarios with molting.
    """
    weights: Weights
    crab_weights: Floats
    """(stage, year, 1): the mean weight of a crab, in lb."""
    retained_to_legal_weight: float
    timing: Floats
    """(year, 1): the time from the survey to the fishery, in years. It is zero in a year without a fishery."""
    legal_discard_rate: Floats
    """(year, 1): the share of captured legal crab that are discarded."""
    killed_if_caught: Floats
    """(stage, year, 1): the share of captured crab that die, by being retained or from handling."""
    is_late: np.ndarray
    """(observer row): whether the sample is from the years of full observer coverage."""
    sample_sizes: tuple[Floats, Floats, Floats]
    """The effective sample size of each row of the trawl survey, the pot survey and the observers' data."""

    @classmethod
    def of(cls, assessment: CatchSurvey) -> "Conventions":
        data, scenario = assessment.data, assessment.scenario
        fishery, observers = data.fishery, data.observers
        ratio = 1.0 if scenario.likelihood_of_2014 else data.retained_to_legal_weight
        legal_weights = fishery.retained_biomass / fishery.retained_numbers / ratio
        crab_weights = np.empty((3, data.year_count, 1))
        crab_weights[:] = np.append(data.sublegal_weights, legal_weights.mean())[:, None, None]
        crab_weights[2, fishery.years, 0] = legal_weights
        timing, discard_rate = np.zeros((2, data.year_count, 1))
        timing[fishery.years, 0] = fishery.timing
        if not scenario.likelihood_of_2014:
            discard_rate[observers.years, 0] = observers.legal_discard_rate
        killed = np.full_like(crab_weights, data.pot_handling_mortality)
        killed[2] = 1 - discard_rate * (1 - data.pot_handling_mortality)
        is_late = data.first_year + observers.years >= FULL_OBSERVER_COVERAGE
        return cls(
            has_slips=not scenario.corrected,
            is_multinomial=assessment.edition is Edition.OF_2011 or scenario.likelihood_of_2014,
            pot_index_has_log_sigma=scenario.additional_cv or scenario.molting is not None,
            weights=_weights(assessment),
            crab_weights=crab_weights,
            retained_to_legal_weight=ratio,
            timing=timing,
            legal_discard_rate=discard_rate,
            killed_if_caught=killed,
            is_late=is_late,
            sample_sizes=_sample_sizes(assessment, is_late),
        )


def _weights(assessment: CatchSurvey) -> Weights:
    """The control file's weights as the scenario changes them. A CV becomes the inverse of a lognormal's variance."""
    weights, scenario = assessment.control.weights, assessment.scenario
    if assessment.edition is Edition.OF_2015:
        weights = weights._replace(**{term: 1 / np.log1p(getattr(weights, term) ** 2) for term in CV_TERMS})
    if scenario.corrected:
        weights = weights._replace(early_discards=weights.late_discards, late_discards=weights.early_discards)
    if not scenario.discards:
        weights = weights._replace(early_discards=0.0, late_discards=0.0)
    if scenario.likelihood_of_2014:
        weights = weights._replace(retained_catch=1000.0, trawl_bycatch=1.0, fixed_gear_bycatch=1.0)
    if (penalty := scenario.bycatch_f_penalty) is not None:
        weights = weights._replace(trawl_f_penalty=penalty, fixed_gear_f_penalty=penalty)
    return weights


def _sample_sizes(assessment: CatchSurvey, is_late: np.ndarray) -> tuple[Floats, Floats, Floats]:
    data, caps, scenario = assessment.data, assessment.control.caps, assessment.scenario
    trawl, pot = data.trawl_survey.crab_measured, data.pot_survey.crab_measured
    observed = data.observers.stage_counts.sum(axis=0)
    if assessment.edition is Edition.OF_2011:  # that program reads the caps and does not use them
        return np.sqrt(trawl), np.sqrt(pot), np.sqrt(observed)
    if scenario.likelihood_of_2014:
        return trawl.clip(max=caps.trawl_survey), pot.clip(max=caps.pot_survey), observed.clip(max=caps.pot_survey)
    observer_caps = np.where(is_late | (not scenario.discards), caps.late_observers, caps.early_observers)
    return (
        (trawl / 2).clip(max=caps.trawl_survey),
        (pot / 2).clip(max=caps.pot_survey),
        (observed / 10).clip(max=observer_caps),
    )
