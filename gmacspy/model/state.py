"""The model at one parameter vector, as plain arrays."""

from collections.abc import Sequence
from functools import cached_property
from itertools import compress
from typing import NamedTuple

import numpy as np

from gmacspy.arrays import Floats, Ints, Numbers
from gmacspy.errors import Note
from gmacspy.formulas import Formula
from gmacspy.model.equations import Equations
from gmacspy.model.kernels.evaluation import Workspace
from gmacspy.model.stock import Stock


class CatchFit(NamedTuple):
    """The fit to one catch series. Each array is by row of the data file, with zeros outside the model's years."""

    predicted: Floats
    from_effort: Floats
    """The catch that effort implies, where it stands in for a missing catch."""
    residuals: Floats
    log_q: float
    """The log of F per unit of effort."""


class IndexFit(NamedTuple):
    """The fit to the indices. Each array is by row of the data file, with zeros outside the model's years."""

    predicted: Floats
    residuals: Floats
    sd: Floats
    """The SD of the residual, with the additional CV."""


class CompositionFit(NamedTuple):
    """One group of series that are fitted side by side."""

    series: tuple[int, ...]
    rows: Ints
    """Which rows of each series are in the model's years."""
    observed: Floats
    """This and `predicted` are proportions by row and cell, with tails pooled."""
    predicted: Floats
    input_sizes: Floats
    """By row: the sum of the series' sample sizes, as written."""
    effective_sizes: Floats
    """By row: times lambda and the sample-size factor."""


class State:
    """Everything that one evaluation found.

    Axes count from 0, in the order that `Stock` describes. "Year + 1" is an axis with the year after the last too.
    """

    def __init__(self, equations: Equations, work: Workspace):
        self.stock: Stock = equations.stock
        self._equations = equations
        self._values = work.arrays.values.copy()
        self._numbers = work.arrays.population.numbers[:, equations.schedule.tallies]
        self._proportions = work.predicted.proportions.copy()

    def read(self, formula: Formula) -> Numbers:
        """The values of any of the model's formulas."""
        return np.asarray(self._values[formula.slots])

    # The population

    @property
    def parameters(self) -> Floats:
        """The parameter vector, with deviations that sum to zero centred."""
        return self.read(self._equations.inputs.values)

    @property
    def numbers(self) -> Floats:
        """The numbers at the start of each season, by year, season, sex, maturity, shell and size."""
        stock = self.stock
        by_season = self._numbers[:, :-1].swapaxes(0, 1)
        return by_season.reshape(stock.n_years, stock.n_seasons, *by_season.shape[1:])

    @property
    def final_numbers(self) -> Floats:
        """The numbers at the start of the year after the last, by sex, maturity, shell and size."""
        return self._numbers[:, -1]

    @cached_property
    def ssb(self) -> Floats:
        """Spawning biomass, by year."""
        return np.einsum("yhmol,hml,hmyl->y", self._spawners, self.stock.spawning, self.stock.weights[:, :, :-1])

    @property
    def ssa(self) -> Floats:
        """Spawning abundance, by year."""
        return np.einsum("yhmol,hml->y", self._spawners, self.stock.spawning)

    @property
    def _spawners(self) -> Floats:
        return self.numbers[:, self.stock.data.ssb_season - 1]

    # Recruitment

    @property
    def recruits(self) -> Floats:
        """The numbers of recruits, by sex and year."""
        return self.read(self._equations.processes.recruitment.recruits)

    @property
    def recruit_sizes(self) -> Floats:
        """The proportions of recruits in each class, by sex and size."""
        return self.read(self._equations.processes.recruitment.sizes)

    @property
    def recruitment_deviations(self) -> Floats:
        """By year."""
        return self.read(self._equations.processes.recruitment.deviations)

    @property
    def logit_male_share(self) -> Floats:
        """The logit of the share of males among recruits, by year."""
        return self.read(self._equations.processes.recruitment.logit_male_share)

    @property
    def recruitment_residuals(self) -> Floats:
        """By year."""
        return self.read(self._equations.recruitment_fit.residuals)

    @property
    def sigma_r(self) -> float:
        return float(np.exp(self.read(self._equations.processes.recruitment.log_sigma)))

    # Growth

    @property
    def growth_periods(self) -> Ints:
        """By sex and year: which of `growth` and `increments` applies."""
        return np.array([growth.period for growth in self._equations.processes.growth])

    @property
    def growth(self) -> list[Floats]:
        """For each sex, by period, size before and size after a molt."""
        return [self.read(growth.matrices) for growth in self._equations.processes.growth]

    @property
    def increments(self) -> list[Floats]:
        """For each sex, the mean growth per molt by period and size; zero where growth has another form."""
        return [self.read(growth.increments) for growth in self._equations.processes.growth]

    @property
    def molting(self) -> Floats:
        """The probability of molting, by sex, year and size."""
        return self.read(self._equations.processes.molting)

    @property
    def maturing(self) -> Floats:
        """The probability of maturing, by sex, year and size. It is zero with one maturity state."""
        return self.read(self._equations.processes.maturing)

    # Mortality

    @property
    def natural_mortality(self) -> Floats:
        """M per year, by sex, maturity, year and size."""
        return self.read(self._equations.processes.natural_mortality)

    @property
    def selectivity(self) -> Floats:
        """By fleet, sex, year + 1 and size, as are `retention` and `discarding`."""
        return self.read(self._equations.gear.selectivity)

    @property
    def retention(self) -> Floats:
        return self.read(self._equations.gear.retention)

    @property
    def discarding(self) -> Floats:
        return self.read(self._equations.gear.discarding)

    @property
    def vulnerability(self) -> Floats:
        """By fleet, sex, year and size: mortality per unit of F."""
        return self.read(self._equations.processes.fishing.vulnerability)

    @property
    def f(self) -> Floats:
        """Fully selected F, by fleet, sex, year and season."""
        return self.read(self._equations.processes.fishing.f)

    @property
    def yearly_f(self) -> Floats:
        """By fleet and year: male F in the last season that the fleet fishes."""
        fleet, year = np.arange(self.stock.n_fleets)[:, None], np.arange(self.stock.n_years)
        return self.read(self._equations.processes.fishing.f[fleet, 0, year, self.stock.last_fishing_seasons])

    @property
    def log_female_offsets(self) -> Floats:
        """The log of female F as a multiple of male F, without yearly deviations, by fleet."""
        return self.read(self._equations.processes.fishing.log_female_offsets)

    @cached_property
    def fishing_mortality(self) -> Floats:
        """The mortality from all fleets together, by sex, year, season and size."""
        return self._over_fleets(self.vulnerability)

    @cached_property
    def capture_rate(self) -> Floats:
        """Like `fishing_mortality`, but counting crab that survive being discarded."""
        return self._over_fleets(self.read(self._equations.processes.fishing.encounter)) + 1e-10

    @cached_property
    def total_mortality(self) -> Floats:
        """Z, by sex, maturity, year, season and size."""
        return self._seasonal_m + self.fishing_mortality[:, None]

    @cached_property
    def total_capture(self) -> Floats:
        """Z with `capture_rate` in place of `fishing_mortality`."""
        return self._seasonal_m + self.capture_rate[:, None]

    @property
    def _seasonal_m(self) -> Floats:
        return self.natural_mortality[:, :, :, None, :] * self.stock.m_shares[:, :, None]

    def _over_fleets(self, curves: Floats) -> Floats:
        return np.asarray(self.f.transpose(1, 2, 3, 0) @ curves.transpose(1, 2, 0, 3))

    # Fits to the data

    @property
    def catches(self) -> list[CatchFit]:
        """The fit to each catch series."""
        read = self.read
        return [
            CatchFit(read(fit.predicted), read(fit.from_effort), read(fit.residuals), float(read(fit.log_q)))
            for fit in self._equations.catches
        ]

    @property
    def indices(self) -> IndexFit:
        fit = self._equations.indices
        return IndexFit(self.read(fit.predicted), self.read(fit.residuals), np.sqrt(self.read(fit.variance)))

    @property
    def catchability(self) -> Floats:
        """By index series and year + 1, as is `additional_cv`."""
        return self.read(self._equations.indices.catchability)

    @property
    def additional_cv(self) -> Floats:
        return np.exp(self.read(self._equations.indices.log_additional_cv))

    @property
    def compositions(self) -> list[CompositionFit]:
        """The fit to each group of size compositions."""
        return [
            CompositionFit(
                fit.series,
                fit.rows,
                fit.observed,
                self._proportions[fit.cells],
                fit.input_sizes,
                self.read(fit.effective_sizes),
            )
            for fit in self._equations.compositions.groups
        ]

    @property
    def sample_size_factors(self) -> Floats:
        """By group of size compositions: the multiplier of the sample sizes, or the Dirichlet-multinomial's theta."""
        return np.exp(self.parameters[self._equations.inputs.catalogue.log_sample_size_factors])

    @property
    def predicted_increments(self) -> Floats:
        """By row of growth data; zero where the row is not fitted."""
        return self.read(self._equations.increments.predicted)

    @property
    def increment_likelihoods(self) -> Floats:
        """By row of growth data."""
        return self.read(self._equations.increments.by_row)

    @property
    def ogives(self) -> Floats:
        """The predicted share mature and the likelihood, each by row of maturity ogives."""
        return np.array([self.read(part) for part in self._equations.ogives or ()]).reshape(2, -1)

    # The objective

    @cached_property
    def terms(self) -> dict[str, Floats]:
        """Each term before its emphasis, named and laid out as in `Equations.terms`."""
        return {name: self.read(term.values) for name, term in self._equations.terms.items()}

    @property
    def emphasis(self) -> dict[str, Floats]:
        return {name: term.emphasis for name, term in self._equations.terms.items()}

    @property
    def weighted(self) -> dict[str, float]:
        """What each term adds to the total."""
        return {name: float(np.sum(values * self.emphasis[name])) for name, values in self.terms.items()}

    @property
    def named_terms(self) -> dict[str, float]:
        """The weighted parts of the objective under the names of TCSAM02's report. A GMACS model has none."""
        return {}

    @property
    def total(self) -> float:
        return float(self.read(self._equations.total))

    @property
    def objective(self) -> float:
        """What is minimised: the total, and the penalty on the mean of deviations that should sum to zero."""
        return float(self.read(self._equations.objective))

    def non_finite(self) -> Sequence[Note]:
        """The terms that are not finite, each with its first data or parameter row that is not."""
        notes = []
        for name, term in self._equations.terms.items():
            if not np.isfinite(self.terms[name]).all():
                bad = [row for values, rows in term.rows for row in compress(rows, ~np.isfinite(self.read(values)))]
                where = next((row.where for row in bad if row), None)
                notes.append(Note("this term of the objective is not a finite number", where, name))
        return notes
