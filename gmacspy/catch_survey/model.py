"""The catch-survey model as an objective that can be fitted."""

from typing import NamedTuple

import numpy as np

from gmacspy.arrays import Floats, Numbers
from gmacspy.catch_survey.config import CatchSurvey
from gmacspy.catch_survey.conventions import Conventions
from gmacspy.catch_survey.likelihood import terms
from gmacspy.catch_survey.parameters import parameter_table
from gmacspy.catch_survey.population import Population, Predictions, Values, population, predictions
from gmacspy.estimation.problem import COMPLEX_STEP
from gmacspy.parameters import Phase

MEAN_PENALTY = 10_000.0
"""ADMB's weight on the squared mean of deviations that should sum to zero."""


class State(NamedTuple):
    values: Values
    population: Population
    predictions: Predictions
    terms: dict[str, Numbers]
    total: Numbers


class CatchSurveyModel:
    def __init__(self, assessment: CatchSurvey) -> None:
        self.assessment = assessment
        self.conventions = Conventions.of(assessment)
        self.parameters = parameter_table(assessment)

    def state(self, vectors: Numbers, phase: Phase) -> State:
        """Run the model at many parameter vectors at once. `vectors` is (parameter, vector)."""
        estimated = self.parameters.estimated(phase.number)
        values, penalty = {}, 0.0
        for block in self.parameters.blocks:
            values[block.name] = vectors[block.span]
            if block.sums_to_zero and estimated[block.first]:
                mean = vectors[block.span].mean(axis=0)
                values[block.name] = vectors[block.span] - mean
                penalty = penalty + MEAN_PENALTY * mean * mean
        crab = population(self.assessment, self.conventions, values)
        seen = predictions(self.assessment, self.conventions, values, crab)
        robust = not self.conventions.is_multinomial and phase.is_last
        named = terms(self.assessment, self.conventions, values, crab, seen, robust)
        return State(values, crab, seen, named, np.sum(list(named.values()), axis=0) + penalty)

    def value(self, x: Numbers, phase: Phase) -> complex:
        return self.state(x[:, None], phase).total.item()

    def value_and_gradient(self, x: Floats, phase: Phase) -> tuple[float, Floats]:
        """The objective and its gradient by complex-step differentiation, with all the steps taken in one pass."""
        estimated = np.flatnonzero(self.parameters.estimated(phase.number))
        vectors = np.tile(x[:, None].astype(np.complex128), max(len(estimated), 1))
        vectors[estimated, np.arange(len(estimated))] += COMPLEX_STEP * 1j
        totals = self.state(vectors, phase).total
        gradient = np.zeros(len(x))
        gradient[estimated] = totals.imag / COMPLEX_STEP
        return float(totals[0].real), gradient
