"""The link from the population to the observations: which crab each total and each size composition adds up."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from gmacspy.arrays import Ints
from gmacspy.config.corrections import Correction
from gmacspy.formulas import Formula
from gmacspy.model.inputs import Inputs
from gmacspy.model.kernels.evaluation import TOTALS
from gmacspy.model.kernels.population import MATURE
from gmacspy.model.kernels.sampling import Availability, Sample
from gmacspy.model.rows import Rows
from gmacspy.model.schedule import Schedule
from gmacspy.model.stock import Stock


class View(NamedTuple):
    """The crab of one sex and maturity state, at the start of a season, as some gear sees them."""

    year: int
    season: int
    sex: int
    maturity: int
    curve: int
    """The number of the gear's curve, from `Sampler.curve_numbers`."""
    weights: int
    """The number of a row of `Sampler.weights`."""
    availability: Availability = Availability.PRESENT
    rates_of: tuple[int, int] | None = None
    """The sex and maturity whose mortality sets availability, if not the crab's own."""
    timing: float = 0.0
    shell: int = 0
    """The shell condition, counted from 1; 0 for all."""
    scale: Formula | None = None


def maturity_of_rates(stock: Stock, maturity: int) -> int:
    """The maturity state whose mortality an index or composition applies. The original always takes the mature one."""
    return maturity if stock.corrects(Correction.IMMATURE_MORTALITY) else MATURE


class Sampler:
    """Collects the samples that the kernel is to take, and gives formulas for their results."""

    def __init__(self, inputs: Inputs, schedule: Schedule):
        self._inputs, self._schedule = inputs, schedule
        self.total_samples: list[Sample] = []
        self.size_samples: list[Sample] = []
        self.weights = Rows(inputs.stock.n_classes)
        self.unweighted = int(self.weights.add(np.ones(inputs.stock.n_classes)))
        self._one = inputs.constant(1.0)

    def curve_numbers(self, curves: Formula) -> Ints:
        """Put curves in the kernels' table, and give their numbers. Their last axis is size."""
        return self._schedule.curves.add(curves.slots)

    def totals(self, requests: Iterable[Iterable[View]]) -> Formula:
        """For each request, the sum over its views and all sizes."""
        requests = list(requests)
        totals = self._inputs.sheet.inputs(len(requests), TOTALS)
        for slot, views in zip(totals.slots.tolist(), requests, strict=True):
            self.total_samples += [self._sample(view, slot, slot, slot) for view in views]
        return totals

    def by_size(self, views: Iterable[View], origin: int, lowest: int, highest: int) -> None:
        """Add each size class to the slot `origin` + class, pooling those that fall outside `lowest` to `highest`."""
        self.size_samples += [self._sample(view, origin, lowest, highest) for view in views]

    def _sample(self, view: View, origin: int, lowest: int, highest: int) -> Sample:
        n_shells = self._inputs.stock.n_shells
        shells = (view.shell - 1, min(view.shell, n_shells)) if view.shell else (0, n_shells)
        sex, maturity = view.rates_of or (view.sex, view.maturity)
        episode = self._schedule.episode(sex, view.year, view.season) if view.availability else 0
        crab = view.sex, self._schedule.tally(view.year, view.season), view.maturity, *shells
        scale = int((self._one if view.scale is None else view.scale).slots)
        rates = view.availability, episode, maturity, view.timing
        return Sample(*crab, view.curve, view.weights, scale, *rates, origin, lowest, highest)
