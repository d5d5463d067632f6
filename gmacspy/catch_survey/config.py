"""A catch-survey assessment, free of its file format.

Crab are males in three stages: recruits, sublegal mature and legal. Numbers are in thousands, weights in lb and biomass
in 1000 lb. `years` are always positions among the model's years, counted from 0.
"""

from dataclasses import dataclass
from enum import IntEnum, StrEnum
from pathlib import Path
from typing import NamedTuple

from gmacspy.arrays import Floats, Ints


class Edition(IntEnum):
    """The assessment whose files and equations these are."""

    OF_2011 = 2011
    OF_2015 = 2015


class Survey(NamedTuple):
    years: Ints
    crab_measured: Floats
    stage_numbers: Floats
    """(stage, row)"""
    abundance: Floats
    abundance_cv: Floats
    biomass: Floats | None = None
    """Given, and then fitted in place of abundance, for the 2015 trawl survey."""
    biomass_cv: Floats | None = None


class Fishery(NamedTuple):
    years: Ints
    retained_numbers: Floats
    timing: Floats
    """Of the fishery's midpoint, in years since the survey."""
    retained_biomass: Floats


class Observers(NamedTuple):
    years: Ints
    stage_counts: Floats
    """(stage, row)"""
    discards: Floats
    """Biomass, dead or alive. Zero in the 2011 files, as is the next."""
    legal_discard_rate: Floats


class Bycatch(NamedTuple):
    years: Ints
    biomass: Floats
    """(gear, row): groundfish trawl and fixed gear, dead or alive."""


@dataclass(frozen=True, eq=False)
class Data:
    first_year: int
    year_count: int
    sublegal_weights: Floats
    """Of the first two stages."""
    retained_to_legal_weight: float
    pot_handling_mortality: float
    bycatch_handling_mortality: Floats
    """(gear)"""
    trawl_survey: Survey
    pot_survey: Survey
    fishery: Fishery
    observers: Observers
    bycatch: Bycatch


class Weights(NamedTuple):
    """One per term of the objective. The 2015 control file gives a CV for catch, discards and bycatch."""

    retained_catch: float
    trawl_index: float
    pot_index: float
    trawl_composition: float
    pot_composition: float
    fishery_composition: float
    early_discards: float
    late_discards: float
    trawl_bycatch: float
    fixed_gear_bycatch: float
    recruit_penalty: float
    directed_f_penalty: float
    trawl_f_penalty: float
    fixed_gear_f_penalty: float


class SampleSizeCaps(NamedTuple):
    trawl_survey: float
    pot_survey: float
    early_observers: float
    late_observers: float


@dataclass(frozen=True, eq=False)
class Control:
    phases: dict[str, int]
    """By the parameter's name in the .par file."""
    starts: dict[str, float]
    weights: Weights
    caps: SampleSizeCaps


class Molting(StrEnum):
    TAGGING = "tagging"
    """0.91 for stage 1, from Otto and Cummiskey (1990)."""
    ESTIMATED = "estimated"


@dataclass(frozen=True)
class Scenario:
    """What the published assessments changed in their code from one scenario to the next. None means no change."""

    corrected: bool = False
    mortality_event: bool = True
    """Whether 1998 has its own natural mortality."""
    additional_cv: bool = False
    """Estimated, and added to the pot survey's CV."""
    molting: Molting | None = None
    """A molt probability times a growth matrix, in place of the fixed transition matrix."""
    molting_change: int | None = None
    """The year from which a second molt probability is estimated."""
    trawl_selectivity_change: int | None = None
    pot_selectivity_change: int | None = None
    trawl_selectivity_walk: float | None = None
    """The weight on the squared yearly steps of a random walk in log selectivity."""
    discards: bool = True
    """Whether the 2015 model fits discards, with the fishery's selectivity and sample size in two periods."""
    bycatch_f_penalty: float | None = None
    """In place of the control file's two weights."""
    likelihood_of_2014: bool = False
    """Scenario T: multinomial compositions, catch in numbers, and legal crab at the retained weight."""


@dataclass(frozen=True, eq=False)
class CatchSurvey:
    edition: Edition
    data: Data
    control: Control
    scenario: Scenario
    control_file: Path
    data_file: Path
