"""One crab year of the catch-survey model: survey, a pulse fishery, bycatch at mating, then growth.

The last axis of every array runs over parameter vectors, so that all the complex steps of a gradient are taken at once.
"""

from typing import NamedTuple

import numpy as np

from gmacspy.arrays import Floats, Numbers
from gmacspy.catch_survey.arithmetic import exp

MATING = 0.63
"""The time from the survey to mating on 15 February, in years."""


class Rates(NamedTuple):
    """The rates that act on the crab. Each array is (year, vector) unless it says otherwise."""

    natural_mortality: Numbers
    directed_f: Numbers
    selectivity: Numbers
    """(stage, year, vector): the selectivity of the directed fishery."""
    bycatch_f: Numbers
    """(gear, year, vector)"""
    transition: Numbers
    """(from stage, to stage, year, vector): the probability of growing from one stage to another."""
    timing: Floats
    killed_if_caught: Floats
    """(stage, year, 1): the share of captured crab that die, by being retained or from handling."""


class Fates(NamedTuple):
    """What becomes of a crab that is alive at the survey. Each is a share, (stage, year, vector)."""

    at_fishery: Numbers
    killed_by_fishery: Numbers
    killed_as_bycatch: Numbers
    """The share that trawls and fixed gear kill together."""
    at_mating: Numbers
    at_year_end: Numbers


def fates(rates: Rates) -> Fates:
    mortality = rates.natural_mortality
    at_fishery = exp(-rates.timing * mortality)
    killed = at_fishery * (1 - exp(-rates.directed_f)) * rates.selectivity * rates.killed_if_caught
    before_bycatch = (at_fishery - killed) * exp((rates.timing - MATING) * mortality)
    at_mating = before_bycatch * exp(-rates.bycatch_f.sum(axis=0))
    return Fates(at_fishery, killed, before_bycatch - at_mating, at_mating, at_mating * exp((MATING - 1) * mortality))


def numbers_at_survey(initial: Numbers, recruits: Numbers, survival: Numbers, transition: Numbers) -> Numbers:
    """Project the numbers at each survey, as (stage, year, vector).

    N[y + 1] = G' (survival[y] N[y]) + R[y + 1], where G is the transition matrix. All recruits R enter stage 1.
    """
    step = survival[:, None] * transition
    numbers = np.empty(survival.shape, dtype=step.dtype)
    numbers[:, 0] = initial
    for year in range(survival.shape[1] - 1):
        numbers[:, year + 1] = (step[:, :, year] * numbers[:, None, year]).sum(axis=0)
        numbers[0, year + 1] += recruits[year]
    return numbers
