"""Size compositions: pooling their tails, and their likelihoods."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from gmacspy.arrays import Floats
from gmacspy.config import Shell
from gmacspy.config.corrections import Correction
from gmacspy.config.likelihoods import Likelihood as Density
from gmacspy.config.likelihoods import Sample, dirichlet_multinomial, ignored, tcsam02_multinomial
from gmacspy.config.release import Arithmetic
from gmacspy.config.tcsam02 import Likelihood
from gmacspy.config.tcsam02.series import Crab, SizeSample, SizesFit
from gmacspy.formulas import Formula, exp
from gmacspy.model.kernels.evaluation import COMPOSITIONS
from gmacspy.model.sampling import View
from gmacspy.model.tcsam02.catches import Catcher
from gmacspy.model.tcsam02_stock import Tcsam02Stock, pooled_tails
from gmacspy.model.terms.compositions import Group, Scorer

_NO_FLOOR = 1e-300  # adds nothing to a proportion, but keeps 0 ln 0 at 0

_DENSITIES: dict[Likelihood, Density] = {
    Likelihood.NONE: ignored,
    Likelihood.MULTINOMIAL: tcsam02_multinomial,
    Likelihood.MULTINOMIALP: tcsam02_multinomial,
    Likelihood.DIRICHLET: dirichlet_multinomial,
    Likelihood.DIRICHLETP: dirichlet_multinomial,
}


class Sizes(NamedTuple):
    fit: SizesFit
    group: Group
    """Its rows are those of `fit.samples` that are in the model's years, and in which the fleet can catch crab."""
    theta: Formula
    """The Dirichlet-multinomial's parameter; 1 under any other likelihood."""


def _arithmetic(stock: Tcsam02Stock, likelihood: Likelihood) -> Arithmetic:
    """The likelihoods whose names end in P add nothing to the proportions."""
    if likelihood in (Likelihood.MULTINOMIALP, Likelihood.DIRICHLETP):
        return replace(stock.arithmetic, tcsam02_multinomial_floor=_NO_FLOOR, dirichlet_multinomial_floor=0.0)
    return stock.arithmetic


def _with_shells_joined(counted: tuple[Crab, ...]) -> list[Crab]:
    """The same crab, with each pair of new and old shell as one, which halves the work."""
    crab = list(counted)
    for new in (each for each in counted if each.shell == Shell.NEW):
        if (old := new._replace(shell=Shell.OLD)) in crab:
            crab[crab.index(new)] = new._replace(shell=Shell.BOTH)
            crab.remove(old)
    return crab


class SizeCompositions(Scorer):
    """The fit to every series of compositions. `groups` has those that have a weight, as `Data` lists them."""

    def __init__(self, catcher: Catcher, fits: list[SizesFit]):
        super().__init__(catcher.values)
        self._catcher, self._stock = catcher, catcher.values.stock
        self.all: list[Sizes] = []
        first_series = 0
        for fit in fits:
            series = tuple(range(first_series, first_series + len(fit.crab) * fit.is_fitted))
            self.all.append(self._sizes(fit, series))
            first_series += len(series)
        self.fitted = [sizes for sizes in self.all if sizes.fit.is_fitted]
        self.groups = [sizes.group for sizes in self.fitted]

    def _views(self, fit: SizesFit, sample: SizeSample) -> list[View]:
        if not self._catcher.has_year(fit.source, sample.year):
            return []
        counted = _with_shells_joined(sample.counted)
        return [view for crab in counted for view in self._catcher.views(fit.source, sample.year, crab)]

    def _observe(self, fit: SizesFit, crab: Crab, sample: SizeSample, views: list[View], origin: int) -> Floats:
        """Have one part's crab added to the slots from `origin` on, and give the observed numbers that match them."""
        sampler = self._catcher.sampler
        observed, lowest, highest = pooled_tails(self._stock, crab.sex, sample.numbers, fit.tails)
        sampler.by_size(views, origin, origin + lowest, origin + highest)
        if lowest == highest and not self._stock.corrects(Correction.TCSAM02_ONE_CLASS):
            again = int(sampler.weights.add(np.eye(len(observed))[lowest]))
            sampler.by_size([view._replace(weights=again) for view in views], origin, origin + lowest, origin + lowest)
        return observed

    def _sizes(self, fit: SizesFit, series: tuple[int, ...]) -> Sizes:
        values, n_classes = self._catcher.values, self._stock.n_classes
        views = [[self._views(fit, sample) for sample in parts] for parts in fit.samples]
        rows = np.flatnonzero([any(of_parts) for of_parts in views])
        predicted = values.sheet.inputs((len(rows), len(fit.crab) * n_classes), COMPOSITIONS)
        numbers = np.zeros(predicted.shape)
        for place, row in enumerate(rows.tolist()):
            parts = zip(
                fit.crab, fit.samples[row], views[row], predicted.slots[place, ::n_classes].tolist(), strict=True
            )
            numbers[place] = np.concatenate([self._observe(fit, *part) for part in parts])
        totals = numbers.sum(axis=1, keepdims=True)
        observed = numbers / np.where(totals > 0, totals, 1.0)

        sample_sizes = np.array([sum(sample.sample_size for sample in fit.samples[row]) for row in rows.tolist()])
        density = _DENSITIES[fit.likelihood]
        has_theta = density is dirichlet_multinomial
        theta = exp(values.row("pLnDirMul", min(fit.dirichlet))[0]) if has_theta else values.constant(1.0)
        sample = Sample(observed, predicted, np.ones(observed.shape, bool), sample_sizes, theta * sample_sizes)
        likelihood, cells = self.score(density, sample, _arithmetic(self._stock, fit.likelihood))
        group = Group(series, rows, observed, cells, sample_sizes, sample.effective_size, likelihood, fit.weight)
        return Sizes(fit, group, theta)
