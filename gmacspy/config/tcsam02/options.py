"""The model options file (MOs): forms of the equations, penalties, effort extrapolation and the OFL's averages."""

from dataclasses import dataclass

from gmacspy.config.codes import Maturity, Sex, Shell
from gmacspy.config.parameters import Located, Section, Vector, Years
from gmacspy.config.tcsam02.codes import Density, GrowthSpread, InitialNumbers, MeanGrowth, MortalityForm, Reweighting


@dataclass(frozen=True)
class FixedCurve(Located):
    """An empirical selectivity function, on size classes of its own. Rows name it by minus its place in the list."""

    size_breaks: Vector
    values: Vector


@dataclass(frozen=True)
class CurvePrior(Located):
    """A prior on the value of a selectivity curve in each size class."""

    curve: int
    """A combination of `Parameters.selectivities`, from 1."""
    weight: float
    density: Density
    size_breaks: Vector
    p1: Vector
    p2: Vector


@dataclass(frozen=True)
class EffortPeriod(Located):
    """The years over which a fishery's effort and capture rate are averaged."""

    fishery: str
    years: tuple[int, ...]


@dataclass(frozen=True)
class Extrapolation(Located):
    """How the capture rate of one group of crab follows from effort. Rows of the fisheries name it by its place."""

    fishery: str
    sex: Sex
    maturity: Maturity
    shell: Shell
    parameter: int
    """A row of pLnEffX, from 1; 0 takes the ratio of the averages instead."""
    period: int
    """One of `Options.effort_periods`, from 1."""
    averaging: int
    """1 averages the fully selected capture rate, and 2 its mean over sizes."""
    weight: float


@dataclass(frozen=True)
class FisheryAverage(Section):
    """How one fishery's recent years stand for it in the OFL."""

    fishery: str
    by_size: bool
    """Whether capture rates are averaged size by size, and not as a rate and a selectivity."""
    n_years: int
    rate: float
    """A capture rate to use instead of the average; none if it is negative."""


@dataclass(frozen=True)
class Projections(Section):
    replicates: int
    n_years: int
    rates: Vector
    multipliers: Vector
    """Multiples of the Fofl."""


@dataclass(frozen=True)
class SimulatedFleet(Located):
    fleet: str
    random: int
    abundance_factor: float
    biomass_factor: float
    composition_factor: float


@dataclass(frozen=True)
class Simulation(Section):
    """How TCSAM02 simulates data. It has no bearing on a fit to the real data."""

    retained: tuple[SimulatedFleet, ...]
    total: tuple[SimulatedFleet, ...]
    discarded: tuple[SimulatedFleet, ...]
    index: tuple[SimulatedFleet, ...]
    growth: Vector
    """Whether it is simulated, whether with noise, and the multiplier of its variance."""
    ogives: Vector
    """Whether they are simulated, whether with noise, and the divisor of their sample sizes."""


@dataclass(frozen=True)
class Strategy(Section):
    """The settings of a management strategy evaluation. They have no bearing on a fit."""

    recruitment_years: Years
    control_rule: int
    settings: tuple[int, ...]


@dataclass(frozen=True)
class Options(Section):
    initial_numbers: InitialNumbers
    initial_start: int
    """Where estimated initial numbers start: 1 as the parameter file or pin says, and 2 at equilibrium."""
    initial_normalizing: int
    """Estimated initial shares are made to sum to 1 by dividing (1) or by a penalty (2)."""
    initial_sum_weight: float
    mortality_form: MortalityForm
    mortality_smoothing: int
    mortality_smoothness: Vector
    """A weight for each vector of pDevsM."""
    mean_growth: MeanGrowth
    growth_spread: GrowthSpread
    growth_reach: int
    """The most size classes that one molt can span."""
    relative_growth_likelihood: bool
    smallest_growth_size: float
    """From this size to the next, an increment that nears 0 is penalized."""
    largest_growth_size: float
    shrinking_weight: float
    shrinking_margin: float
    maturing_smoothing: int
    """0 smooths the logits of maturing, and 1 the probabilities."""
    maturing_smoothness: Vector
    """A weight for each vector of pvLgtPrM2M."""
    maturing_decrease: int
    """The penalty on a fall with size: ADMB's posfun (0, 2) or an exponential (1, 3), of logits (0, 1) or not."""
    maturing_decrease_weights: Vector
    curve_smoothing: int
    """0 smooths the parameters of a nonparametric curve, and 1 its values."""
    curve_smoothness: Vector
    """A weight for each vector of pvNPSel."""
    fixed_curves: tuple[FixedCurve, ...]
    curve_priors: tuple[CurvePrior, ...]
    effort_periods: tuple[EffortPeriod, ...]
    extrapolations: tuple[Extrapolation, ...]
    capture_penalty_cv: float
    """The penalty on deviations of the capture rate, which fades from the first of these phases to the second."""
    capture_penalty_fades: int
    capture_penalty_ends: int
    deviation_sum_weight: float
    deviation_sum_phase: int
    ofl_averages: tuple[FisheryAverage, ...]
    """In the order of the configuration's fisheries."""
    reweighting: Reweighting
    reweighting_phase: int
    reweighting_rounds: int
    strategy: Strategy
    projections: Projections
    mcmc_projections: Projections
    simulation: Simulation
