"""A TCSAM02 model at one parameter vector. It has all that `State` has, and what TCSAM02's own report needs besides."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from gmacspy.arrays import Flags, Floats, Ints
from gmacspy.config.tcsam02.series import SizesFit, TotalsFit
from gmacspy.model.state import State
from gmacspy.model.tcsam02.equations import Tcsam02Equations
from gmacspy.model.tcsam02_stock import Tcsam02Stock


class SurveyRates(NamedTuple):
    selectivity: Floats
    """By survey, sex, year + 1 and size, as is `availability`, which is 1 where there is no function for it."""
    availability: Floats
    catchability: Floats
    """By survey, sex and year + 1, as are the next two, of which it is the product."""
    available_catchability: Floats
    largest_availability: Floats
    additional_cv: Floats
    """By survey and year + 1."""


class AggregateFit(NamedTuple):
    """The fit to one series of abundance or biomass. The arrays are by row of `series.rows`."""

    series: TotalsFit
    in_model: Flags
    """Whether the model has the row's year. The other arrays are zero where it has not."""
    predicted: Floats
    residuals: Floats
    """Observed less predicted, as logarithms if the likelihood is lognormal."""
    sd: Floats
    likelihood: Floats
    """Before its weight; zero in a row that is not used."""


class SizeFit(NamedTuple):
    """The fit to one series of size compositions. The arrays are by year, and the proportions also by cell."""

    series: SizesFit
    years: Ints
    sample_sizes: Floats
    observed: Floats
    """With the tails pooled. The parts in `series.crab` lie end to end."""
    predicted: Floats
    likelihood: Floats
    theta: float
    """The Dirichlet-multinomial's parameter; 1 under any other likelihood."""


class Tcsam02State(State):
    """The fleets are the fisheries and then the surveys. Numbers are in millions, and biomass is in 1000 t."""

    stock: Tcsam02Stock
    _equations: Tcsam02Equations

    @property
    def named_terms(self) -> dict[str, float]:
        terms: dict[str, float] = {}
        for path, value, weight in self._equations.parts:
            terms[path] = terms.get(path, 0.0) + weight * float(self.read(value))
        return terms

    @property
    def term_weights(self) -> dict[str, float]:
        """The weight of each of `named_terms`."""
        return {path: weight for path, _, weight in self._equations.parts}

    @property
    def sample_size_factors(self) -> Floats:
        return np.array([self.read(sizes.theta) for sizes in self._equations.compositions.fitted])

    @property
    def recruitment_residuals(self) -> Floats:
        return self.recruitment_deviations

    @property
    def mature_biomass(self) -> Floats:
        """At mating, by sex and year. That of the males is `ssb`."""
        return np.einsum("yhol,hl->hy", self._spawners[:, :, 0], self.stock.weights[:, 0, 0])

    @property
    def base_mortality(self) -> Floats:
        """M without its deviations, by combination and size."""
        return self.read(self._equations.base_mortality)

    @property
    def curves(self) -> Floats:
        """By combination of the selectivities, year + 1 and size."""
        return self.read(self._equations.fleets.curves)

    @property
    def handling_mortality(self) -> Floats:
        """By fleet and year."""
        return self.read(self._equations.fleets.handling_mortality)

    @property
    def surveys(self) -> SurveyRates:
        return SurveyRates(*(self.read(each)[self.stock.n_fisheries :] for each in self._equations.fleets.surveys))

    @property
    def survey_q(self) -> Floats:
        """By survey, sex, year + 1 and size: catchability times availability times selectivity."""
        return np.asarray(self.surveys.catchability[..., None] * self.selectivity[self.stock.n_fisheries :])

    @property
    def surveyed(self) -> Floats:
        """The numbers that the surveys see, by survey, sex, maturity, shell, year + 1 and size."""
        numbers = np.concatenate([self.numbers[:, 0], self.final_numbers[None]])
        return np.einsum("vhyl,yhmol->vhmoyl", self.survey_q, numbers)

    @property
    def increment_scales(self) -> Floats:
        """By row of growth data: the scale of the increment's gamma distribution, which is pGrBeta."""
        return np.concatenate([np.zeros(0), *(self.read(fit.scale) for fit in self._equations.molts)])

    @cached_property
    def captured(self) -> Floats:
        """The numbers captured, by fishery, sex, maturity, shell, year and size, as are the next two."""
        return self._caught(self.selectivity[:, :, :-1])

    @property
    def retained(self) -> Floats:
        return self._caught((self.selectivity * self.retention)[:, :, :-1])

    @property
    def discard_mortality(self) -> Floats:
        return np.asarray(self._caught(self.vulnerability) - self.retained)

    def _caught(self, curves: Floats) -> Floats:
        """The Baranov equation, in a season without natural mortality."""
        season, fisheries = self.stock.fishing_season, slice(self.stock.n_fisheries)
        deaths = self.fishing_mortality[:, :, season]  # by sex, year and size
        exposure = np.divide(-np.expm1(-deaths), deaths, out=np.ones_like(deaths), where=deaths > 0)
        rates = self.f[fisheries, :, :, season, None] * curves[fisheries] * exposure
        return np.einsum("khyl,yhmol->khmoyl", rates, self.numbers[:, season])

    @property
    def aggregate_fits(self) -> list[AggregateFit]:
        """Every series of abundance and biomass, whatever its weight."""
        read = self.read
        return [
            AggregateFit(fit, in_model, read(predicted), read(residuals), np.sqrt(read(variance)), read(likelihood))
            for fit, in_model, _, predicted, residuals, variance, likelihood in self._equations.totals
        ]

    @property
    def size_fits(self) -> list[SizeFit]:
        """Every series of size compositions, whatever its weight."""
        return [
            SizeFit(
                fit,
                np.array([fit.samples[row][0].year for row in group.rows], int),
                group.input_sizes,
                group.observed,
                self._proportions[group.cells],
                self.read(group.likelihood),
                float(self.read(theta)),
            )
            for fit, group, theta in self._equations.compositions.all
        ]
