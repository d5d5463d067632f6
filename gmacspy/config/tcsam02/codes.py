"""The keywords and integer codes of TCSAM02's files. The value of a keyword is its spelling there."""

from enum import Enum, IntEnum

_POUNDS_PER_KG = 2.20462262


class Grouping(Enum):
    """How data are pooled before they are fitted: by sex (X), maturity (M) and shell condition (S).

    An E extends a size composition: the groups named just before it are laid end to end, and sum to 1 together.
    """

    NONE = "NONE"
    BY_TOTAL = "BY_TOTAL"
    BY_X = "BY_X"
    BY_XM = "BY_XM"
    BY_XS = "BY_XS"
    BY_XMS = "BY_XMS"
    BY_XE = "BY_XE"
    BY_X_ME = "BY_X_ME"
    BY_X_SE = "BY_X_SE"
    BY_XME = "BY_XME"
    BY_XM_SE = "BY_XM_SE"
    BY_X_MSE = "BY_X_MSE"
    BY_X_MATONLY = "BY_X_MATONLY"


class Likelihood(Enum):
    NONE = "NONE"
    NORM2 = "NORM2"
    NORMAL = "NORMAL"
    LOGNORMAL = "LOGNORMAL"
    MULTINOMIAL = "MULTINOMIAL"
    MULTINOMIALP = "MULTINOMIALP"
    DIRICHLET = "DIRICHLET"
    DIRICHLETP = "DIRICHLETP"
    BINOMIAL = "BINOMIAL"
    GAMMA = "GAMMA"


class CountUnit(Enum):
    ONES = "ONES"
    THOUSANDS = "THOUSANDS"
    MILLIONS = "MILLIONS"
    BILLIONS = "BILLIONS"

    @property
    def in_millions(self) -> float:
        """TCSAM02's factor. Its factor for billions is the inverse of the true one, and a warning says so."""
        return {"ONES": 1e-6, "THOUSANDS": 1e-3, "MILLIONS": 1.0, "BILLIONS": 1e-3}[self.value]


class WeightUnit(Enum):
    GM = "GM"
    KG = "KG"
    MT = "MT"
    THOUSANDS_MT = "THOUSANDS_MT"
    LBS = "LBS"
    MILLIONS_LBS = "MILLIONS_LBS"

    @property
    def in_kg(self) -> float:
        pound = 1 / _POUNDS_PER_KG
        return {"GM": 1e-3, "KG": 1.0, "MT": 1e3, "THOUSANDS_MT": 1e6, "LBS": pound, "MILLIONS_LBS": 1e6 * pound}[
            self.value
        ]


class Scale(Enum):
    """The scale on which a parameter is estimated. Its start, bounds and prior are always written untransformed."""

    ARITHMETIC = "ARITHMETIC"
    LOG = "LOG"
    LOGIT = "LOGIT"
    """The logit of the parameter's place between its bounds."""


class IndexKind(Enum):
    """What the elements of a vector of parameters stand for."""

    YEAR = "YEAR"
    SIZE = "SIZE"
    SEX = "SEX"
    MATURITY_STATE = "MATURITY_STATE"
    SHELL_CONDITION = "SHELL_CONDITION"
    ARRAY = "ARRAY"


class Density(Enum):
    """The density of a prior."""

    NONE = "none"
    CONSTANT = "constant"
    NORMAL = "normal"
    AR1_NORMAL = "ar1_normal"
    TRUNCATED_NORMAL = "truncated_normal"
    LOGNORMAL = "lognormal"
    LOGSCALE_NORMAL = "logscale_normal"
    EXPNORMAL = "expnormal"
    CAUCHY = "cauchy"
    T = "t"
    EXPONENTIAL = "exponential"
    GAMMA = "gamma"
    INVGAMMA = "invgamma"
    INVGAUSSIAN = "invgaussian"
    CHISQUARE = "chisquare"
    INVCHISQUARE = "invchisquare"
    SCALED_INVCHISQUARE = "scaled_invchisquare"
    SCALEDCV_INVCHISQUARE = "scaledCV_invchisquare"

    @property
    def n_parameters(self) -> int:
        with_one = ("constant", "t", "exponential", "chisquare", "invchisquare")
        return 0 if self is Density.NONE else 1 if self.value in with_one else 2

    @property
    def n_constants(self) -> int:
        """Only the truncated normal has any, which are its two ends."""
        return 2 if self is Density.TRUNCATED_NORMAL else 0


class CurveName(Enum):
    """A curve of selectivity, retention or availability."""

    ASCLOGISTIC = "asclogistic"
    ASCLOGISTICLN50 = "asclogisticln50"
    ASCLOGISTIC5095 = "asclogistic5095"
    ASCLOGISTIC50LN95 = "asclogistic50ln95"
    ASCLOGISTICLN50LN95 = "asclogisticln50ln95"
    ASCLOGISTIC5099 = "asclogistic5099"
    ASCLOGISTIC95LN50 = "asclogistic95ln50"
    DBLLOGISTIC = "dbllogistic"
    DBLLOGISTICLND50 = "dbllogisticlnd50"
    DBLLOGISTIC5095 = "dbllogistic5095"
    DBLLOGISTIC50LN95 = "dbllogistic50ln95"
    DBLLOGISTICLN50LN95 = "dbllogisticln50ln95"
    ASCNORMAL = "ascnormal"
    ASCNORMAL2 = "ascnormal2"
    ASCNORMAL2A = "ascnormal2a"
    ASCNORMAL2B = "ascnormal2b"
    ASCNORMAL3 = "ascnormal3"
    DBLNORMAL4 = "dblnormal4"
    DBLNORMAL4A = "dblnormal4a"
    DBLNORMAL6 = "dblnormal6"
    CONSTANT = "constant"
    NONPARAMETRIC = "nonparametric"
    NONPARAMETRIC1 = "nonparametric1"
    CUBIC_SPLINE = "cubic_spline"


class InitialNumbers(IntEnum):
    EMPTY = 0
    """The stock is built up from its recruits."""
    EQUILIBRIUM = 1
    ESTIMATED_LOGS = 2
    ESTIMATED_SHARES = 3


class MortalityForm(IntEnum):
    LOG_OFFSETS = 0
    MULTIPLIERS = 1


class MeanGrowth(IntEnum):
    LOG_INTERCEPT_AND_SLOPE = 0
    TWO_POINTS = 1
    POINT_AND_SLOPE = 2


class GrowthSpread(IntEnum):
    GAMMA_DENSITY = 0
    CUMULATIVE_GAMMA = 1


class Reweighting(IntEnum):
    NONE = 0
    MCALLISTER_IANELLI = 1
    FRANCIS = 2
