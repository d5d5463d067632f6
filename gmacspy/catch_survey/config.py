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
    """The year of the published assessment whose files and equations are used."""

    OF_2011 = 2011
    OF_2015 = 2015


class Survey(NamedTuple):
    """The trawl or the pot survey. Each array has a row for each year in which there was one."""

    years: Ints
    crab_measured: Floats
    stage_numbers: Floats
    """(stage, row): the numbers from which the stage composition is worked out."""
    abundance: Floats
    abundance_cv: Floats
    biomass: Floats | None = None
    """Only the 2015 trawl survey has a biomass, which is then fitted in place of its abundance."""
    biomass_cv: Floats | None = None


class Fishery(NamedTuple):
    """The directed pot fishery, with a row for each year in which it was open."""

    years: Ints
    retained_numbers: Floats
    timing: Floats
    """The time from the survey to the fishery's midpoint, in years."""
    retained_biomass: Floats


class Observers(NamedTuple):
    """What observers saw aboard the directed fishery, with a row for each year that they sampled."""

    years: Ints
    stage_counts: Floats
    """(stage, row)"""
    discards: Floats
    """The biomass discarded, dead or alive. The 2011 files have neither this nor the next, so both are zero."""
    legal_discard_rate: Floats


class Bycatch(NamedTuple):
    years: Ints
    biomass: Floats
    """(gear, row): the biomass caught by groundfish trawls and by fixed gear, dead or alive."""


@dataclass(frozen=True, eq=False)
class Data:
    first_year: int
    year_count: int
    sublegal_weights: Floats
    """The mean weight of a crab in each of the first two stages."""
    retained_to_legal_weight: float
    pot_handling_mortality: float
    bycatch_handling_mortality: Floats
    """(gear): the share of the bycatch that dies."""
    trawl_survey: Survey
    pot_survey: Survey
    fishery: Fishery
    observers: Observers
    bycatch: Bycatch


class Weights(NamedTuple):
    """The weight of each term of the objective. For catch, discards and bycatch the 2015 control file gives a CV."""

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
    """The largest effective sample size of each source of stage compositions."""

    trawl_survey: float
    pot_survey: float
    early_observers: float
    late_observers: float


@dataclass(frozen=True, eq=False)
class Control:
    phases: dict[str, int]
    """The phase of each parameter, by its name in the .par file. `starts` has the same keys."""
    starts: dict[str, float]
    weights: Weights
    caps: SampleSizeCaps


class Molting(StrEnum):
    TAGGING = "tagging"
    """The molt probability of stage 1 is fixed at 0.91, from Otto and Cummiskey (1990)."""
    ESTIMATED = "estimated"


@dataclass(frozen=True)
class Scenario:
    """What the published assessments changed in their code from one scenario to the next. None means no change."""

    corrected: bool = False
    """Whether to mend the slips of the published program, which `conventions.SLIPS` lists."""
    mortality_event: bool = True
    """Whether 1998 has its own natural mortality."""
    additional_cv: bool = False
    """Whether an additional CV is estimated for the pot survey."""
    molting: Molting | None = None
    """If set, growth is a molt probability times a growth matrix, in place of the fixed transition matrix."""
    molting_change: int | None = None
    """The year from which a second molt probability is estimated."""
    trawl_selectivity_change: int | None = None
    pot_selectivity_change: int | None = None
    trawl_selectivity_walk: float | None = None
    """The weight on the squared yearly steps of a random walk in log selectivity."""
    discards: bool = True
    """Whether the 2015 model fits discards, with the fishery's selectivity and sample size in two periods."""
    bycatch_f_penalty: float | None = None
    """A weight on the deviations of bycatch F, which replaces the control file's weights for both gears."""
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
