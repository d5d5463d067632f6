"""The integer codes of the input files, by name. Where releases disagree, the values are those of the latest.

The codes of curves, likelihoods and priors each have a module of their own, where they stand beside their equations.
"""

from enum import IntEnum

from gmacspy.config.curves import CurveKind as CurveKind
from gmacspy.config.likelihoods import CompositionLikelihood as CompositionLikelihood
from gmacspy.config.priors import PriorKind as PriorKind


class Sex(IntEnum):
    BOTH = 0
    MALE = 1
    FEMALE = 2


class Shell(IntEnum):
    BOTH = 0
    NEW = 1
    OLD = 2


class Maturity(IntEnum):
    BOTH = 0
    MATURE = 1
    IMMATURE = 2


class CatchKind(IntEnum):
    TOTAL = 0
    RETAINED = 1
    DISCARDED = 2


class Units(IntEnum):
    BIOMASS = 1
    NUMBERS = 2


class SeasonKind(IntEnum):
    INSTANT = 0
    CONTINUOUS = 1
    EXPLOITATION_RATE = 2
    TCSAM02 = 3
    """Continuous, but reference points average selectivity and retention separately."""


class EffortExtrapolation(IntEnum):
    STANDARD = 0
    TCSAM02 = 1


class IndexKind(IntEnum):
    SELECTED = 1
    SELECTED_AND_RETAINED = 2


class GrowthDataKind(IntEnum):
    NONE = 0
    INCREMENTS_LOGNORMAL = 1
    TAGS_BY_SIZE = 2
    TAGS_BY_CLASS = 3
    INCREMENTS_GAMMA = 4


class BlockFunction(IntEnum):
    REPLACE = 0
    EXPONENTIAL = 1
    """The base value times exp(block value)."""


class Link(IntEnum):
    """How an environmental effect acts on a parameter."""

    NONE = 0
    ADD = 1
    MULTIPLY = 2
    EXPONENTIAL = 3


class Walk(IntEnum):
    """How yearly deviations act on a parameter: each alone, or summed from the start of their block."""

    NONE = 0
    ADD = 1
    MULTIPLY = 2
    EXPONENTIAL = 3
    SUMMED_ADD = 11
    SUMMED_MULTIPLY = 12
    SUMMED_EXPONENTIAL = 13


class TerminalMolt(IntEnum):
    """Whether maturing ends molting, and which size decides on maturing."""

    NONE = 0
    POSTMOLT_SIZE = 1
    PREMOLT_SIZE = 2


class InitialState(IntEnum):
    UNFISHED = 0
    FISHED = 1
    FREE = 2
    FREE_SCALED = 3
    EMPTY = 4
    """An internal code that the original accepts: exactly no crab."""
    ZERO = 5


class StockRecruit(IntEnum):
    NONE = 0
    BEVERTON_HOLT = 1


class WeightKind(IntEnum):
    POWER = 1
    VECTOR = 2
    BY_YEAR = 3


class GrowthKind(IntEnum):
    GIVEN_GROWTH_MATRIX = 1
    GIVEN_SIZE_MATRIX = 2
    """A given matrix that includes molting."""
    GAMMA_INCREMENT = 3
    GAMMA_SIZE = 4
    VARYING_KAPPA = 5
    VARYING_LINF = 6
    VARYING_KAPPA_AND_LINF = 7
    NORMAL_INCREMENT = 8
    GAMMA_INCREMENT_CUT = 9
    """This and the next three limit a molt to ten classes, by cutting off or by pooling what lies beyond."""
    GAMMA_INCREMENT_POOLED = 10
    GAMMA_SIZE_CUT = 11
    GAMMA_SIZE_POOLED = 12


class IncrementKind(IntEnum):
    NONE = 0
    LINEAR = 1
    BY_CLASS = 2
    BY_CLASS_AGAIN = 3
    """A second code for BY_CLASS."""
    POWER = 4
    POWER_ANCHORED = 5


class ProbabilityKind(IntEnum):
    """The form of the probability of molting, or of maturing."""

    GIVEN = 0
    CONSTANT = 1
    LOGISTIC = 2
    BY_CLASS = 3


class CompositionKind(IntEnum):
    CATCH_LIKE = 1
    SURVEY_LIKE = 2


class ProjectedF(IntEnum):
    FIXED = 1
    SHARE_OF_RECENT = 2
    SHARE_OF_FMSY = 3


class FutureRecruitment(IntEnum):
    RESAMPLED = 1
    RICKER = 2
    BEVERTON_HOLT = 3
    MEAN = 4
