"""The whole of a TCSAM02 model as formulas: processes, then what they predict, then the objective."""

from collections.abc import Iterable

import numpy as np

from gmacspy.arrays import Floats
from gmacspy.config.tcsam02.series import sizes_fits, totals_fits
from gmacspy.config.views import ogives_of
from gmacspy.formulas import Formula, join, log, stack
from gmacspy.model.equations import Equations, Term
from gmacspy.model.sampling import Sampler
from gmacspy.model.schedule import Processes, Schedule
from gmacspy.model.tcsam02 import penalties, population
from gmacspy.model.tcsam02.catches import Catcher, Totals, totals
from gmacspy.model.tcsam02.fleets import fleets
from gmacspy.model.tcsam02.growth_data import molts_fit
from gmacspy.model.tcsam02.penalties import Part
from gmacspy.model.tcsam02.sizes import SizeCompositions
from gmacspy.model.tcsam02.values import Values
from gmacspy.model.tcsam02_catalogue import Tcsam02Catalogue
from gmacspy.model.tcsam02_stock import Tcsam02Stock
from gmacspy.model.terms.catch import Catch
from gmacspy.model.terms.growth_data import Increments
from gmacspy.model.terms.indices import Indices
from gmacspy.model.terms.ogives import Ogives, ogives

_MALES = 0


class Tcsam02Equations(Equations):
    """Every formula of one TCSAM02 model. The fits that it shares with `Equations` are laid out as `Data` has them."""

    stock: Tcsam02Stock
    inputs: Values
    compositions: SizeCompositions

    def __init__(self, catalogue: Tcsam02Catalogue, start: Floats):
        self.stock = stock = catalogue.stock
        self.inputs = values = Values(catalogue, start)
        self.fleets = fleets(values)
        self.gear, recruits = self.fleets.gear, population.recruitment(values)
        self.processes = Processes(
            population.natural_mortality(values),
            self.fleets.fishing,
            population.growth(values),
            values.constant(1.0).broadcast(stock.n_sexes, stock.n_years, stock.n_classes),  # all immature crab molt
            population.maturing(values),
            recruits,
            population.initial(values, recruits),
        )
        combinations = values.parameters.natural_mortality.combinations
        self.base_mortality = stack(population.rate_of_m(values, each) for each in combinations)
        self.schedule = Schedule(values, self.processes)
        self.sampler = Sampler(values, self.schedule)
        self._fit_observations()
        self.parts: list[Part] = []
        """The parts of the objective, by the names of TCSAM02's report. Those with a weight of 0 are left out."""
        self.terms = self._terms()
        self._add_up()

    def _fit_observations(self) -> None:
        values, files, catcher = self.inputs, self.stock.tcsam02, Catcher(self.inputs, self.sampler, self.fleets)
        self.totals = [totals(catcher, fit) for fit in totals_fits(files)]
        """Every series of abundance and biomass, whatever its weight."""
        self._catches = [each for each in self.totals if each.fit.is_fitted and not each.fit.source.is_survey]
        self._indices = [each for each in self.totals if each.fit.is_fitted and each.fit.source.is_survey]
        self.catches = list(map(self._as_catch, self._catches))
        self.indices = self._as_indices()
        self.compositions = SizeCompositions(catcher, sizes_fits(files))
        self.molts = [molts_fit(values, data, molts) for data in files.datasets.growth for molts in data.by_sex]
        by_row = (self._joined(getattr(fit, name) for fit in self.molts) for name in ("predicted", "likelihood"))
        self.increments = Increments(next(by_row), next(by_row), values.constant(0.0))
        self.ogive_fits = [
            ogives(values, self.sampler, self.gear, self.fleets.surveys.catchability[:, _MALES], ogives_of(files, data))
            for data in files.datasets.ogives
        ]
        self.ogives = Ogives(*map(self._joined, zip(*self.ogive_fits, strict=True))) if self.ogive_fits else None

    def _terms(self) -> dict[str, Term]:
        values, datasets = self.inputs, self.stock.tcsam02.datasets
        by_parameter, prior_parts = penalties.priors(values)
        self.parts += prior_parts
        rows = [entry.row for entry in values.catalogue.entries]
        ogive_parts = (
            Part(f"maturityogivedata/{data.name}", fit.likelihood.sum(), max(data.weight, 0.0))
            for data, fit in zip(datasets.ogives, self.ogive_fits, strict=True)
        )
        return {
            "catch": self._of_totals(self._catches),
            "index": self._of_totals(self._indices),
            "size": self._of_sizes(),
            "recruitment": self._as_one(penalties.recruitment_likelihood(values)),
            "growth": self._of_molts(),
            "maturity_ogives": self._term(ogive_parts),
            "smoothness": self._term(penalties.smoothness(values)),
            "falling_maturity": self._term(penalties.falling_maturity(values)),
            "shrinking": self._term(penalties.shrinking(values)),
            "deviation_sums": self._term(penalties.deviation_sums(values)),
            "capture_rate_deviations": self._term(penalties.capture_deviations(values)),
            "curve_priors": self._term(penalties.curve_priors(values)),
            "priors": Term(by_parameter, np.ones(len(rows)), [(by_parameter, rows)]),
        }

    def _term(self, parts: Iterable[Part]) -> Term:
        """A term with a value for each part that has a weight."""
        counted = [part for part in parts if part.weight]
        self.parts += counted
        return Term(self.inputs.stacked([part.value for part in counted]), np.array([part.weight for part in counted]))

    def _as_one(self, parts: Iterable[Part]) -> Term:
        """A term with a single value, which holds the parts' weights."""
        term = self._term(parts)
        return Term((term.values * term.emphasis).sum()[None], np.ones(1))

    def _of_totals(self, series: list[Totals]) -> Term:
        term = self._term(Part(each.fit.path, each.likelihood.sum(), each.fit.weight) for each in series)
        return term._replace(rows=[(each.likelihood, each.fit.rows) for each in series])

    def _of_sizes(self) -> Term:
        fitted, series = self.compositions.fitted, self.stock.data.compositions
        term = self._term(
            Part(f"{fit.source.path}/n.at.z", group.likelihood.sum(), fit.weight) for fit, group, _ in fitted
        )
        groups = self.compositions.groups
        return term._replace(rows=[(g.likelihood, [series[g.series[0]][row] for row in g.rows]) for g in groups])

    def _of_molts(self) -> Term:
        """By sex."""
        by_sex = [
            self._as_one(
                Part(f"growthdata/{data.name}/{molts.sex.name}", likelihood.sum(), max(data.weight, 0.0))
                for data, molts, *_, likelihood in self.molts
                if molts.sex == sex + 1
            ).values
            for sex in range(self.stock.n_sexes)
        ]
        return Term(join(by_sex), np.ones(len(by_sex)), [(fit.likelihood, fit.molts.rows) for fit in self.molts])

    # The fits, by the rows of `Data`

    def _joined(self, parts: Iterable[Formula]) -> Formula:
        return join([self.inputs.zeros(0), *parts])

    def _as_catch(self, series: Totals) -> Catch:
        predicted, residuals, likelihood = (
            x[series.is_used] for x in (series.predicted, series.residuals, series.likelihood)
        )
        return Catch(predicted, self.inputs.zeros(len(predicted)), residuals, likelihood, self.inputs.constant(0.0))

    def _as_indices(self) -> Indices:
        """An index of both sexes reports the males' q."""
        none = self.inputs.zeros(0, self.stock.n_years + 1)
        seen = [(each.fit.source.fleet, max(each.fit.crab.sex - 1, _MALES)) for each in self._indices]
        catchability = join([none, *(self.fleets.surveys.catchability[fleet, sex][None] for fleet, sex in seen)])
        additional_cv = join([none, *(self.fleets.surveys.additional_cv[fleet][None] for fleet, _ in seen)])
        names = ("predicted", "residuals", "variance", "likelihood")
        by_row = (self._joined(getattr(each, name)[each.is_used] for each in self._indices) for name in names)
        return Indices(catchability, log(additional_cv), *by_row)
