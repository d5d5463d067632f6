"""Francis weights: each size composition's lambda, iterated until the fit asks for the lambda that it was given."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

from gmacspy.config import Assessment, CompositionLikelihood
from gmacspy.model.engine import Model
from gmacspy.results.tables import Frame, frame
from gmacspy.workflow.parallel.outcomes import Outcome, runs_table
from gmacspy.workflow.parallel.tasks import FitAll, Refit

SETTLED = 0.01
"""The largest relative change in a weight at which the iteration ends."""
RUNAWAY = 20.0
"""A weight that grows to this many times its first Francis weight has no limit: the fit can match its mean sizes."""
DIGITS = 4

Weights = Mapping[int, float]
"""Lambda, by the number of a group of joined series."""


@dataclass(frozen=True)
class Reweighting:
    """Lists are by iteration, from 0."""

    weights: list[Weights]
    asked: list[Weights]
    """What each fit's residuals call for. A fit that failed has no entry here or in `weights`."""
    outcomes: list[Outcome]
    runaways: set[int]
    """The groups that were given back the user's weight, because theirs grew without limit."""

    def next_weights(self) -> Weights:
        rounded = {group: float(f"{weight:.{DIGITS}g}") for group, weight in self.asked[-1].items()}
        return rounded | {group: self.weights[0][group] for group in self.runaways}

    @property
    def is_settled(self) -> bool:
        return all(abs(weight / self.weights[-1][g] - 1) <= SETTLED for g, weight in self.next_weights().items())

    def tables(self) -> dict[str, Frame]:
        labels = [label for term, label, _ in self.outcomes[0].components if term == "size"]  # the first is their sum's
        rows = [
            (iteration, group, labels[group], weight, asked[group])
            for iteration, (weights, asked) in enumerate(zip(self.weights, self.asked, strict=True))
            for group, weight in weights.items()
        ]
        return {
            "runs": runs_table({"iteration": range(len(self.outcomes))}, self.outcomes),
            "weights": frame(("iteration", "group", "label", "weight", "francis_weight"), rows),
        }


def left_alone(model: Model) -> dict[int, str]:
    """The groups that keep their lambda, each with the reason."""
    control, reasons = model.stock.control, {}
    groups = model.evaluate(model.parameters.start).compositions
    for group, fit in {fit.group: fit for fit in control.compositions}.items():
        factor = model.catalogue.log_sample_size_factors[group - 1]
        if fit.likelihood == CompositionLikelihood.IGNORED or fit.emphasis <= 0 or fit.sample_size_weight <= 0:
            reasons[group] = "it is not fitted"
        elif fit.likelihood == CompositionLikelihood.DIRICHLET_MULTINOMIAL or model.parameters.phase[factor] > 0:
            reasons[group] = "its effective sample size has a parameter of its own"
        elif (groups[group - 1].input_sizes > 0).sum() < 2:
            reasons[group] = "it has fewer than two years"
    return reasons


def reweight(base: Refit, best: Outcome, most_iterations: int, fit_all: FitAll) -> Reweighting:
    model = base.model()
    kept, factors = left_alone(model), model.catalogue.log_sample_size_factors
    weights = {fit.group: fit.sample_size_weight for fit in model.stock.control.compositions if fit.group not in kept}

    def asked(outcome: Outcome) -> dict[int, float]:
        """A Francis weight is on the sample sizes as written, which a fixed factor may scale already."""
        return {g: outcome.francis_weights[g - 1] / math.exp(outcome.values[factors[g - 1]]) for g in weights}

    history = Reweighting([weights], [asked(best)], [best], set())
    for iteration in range(1, most_iterations + 1):
        runaways = {g for g, weight in history.asked[-1].items() if not 0 < weight < RUNAWAY * history.asked[0][g]}
        start = best if runaways - history.runaways else history.outcomes[-1]
        history.runaways.update(runaways)
        if history.is_settled:
            break
        assessment, near = with_weights(base.assessment, history.next_weights()), tuple(start.values)
        [outcome] = fit_all([Refit(f"iteration {iteration}", assessment, base.pin, near)])
        history.outcomes.append(outcome)
        if outcome.error:
            break
        history.weights.append(history.next_weights())
        history.asked.append(asked(outcome))
    return history


def with_weights(assessment: Assessment, weights: Weights) -> Assessment:
    fits = tuple(
        replace(fit, sample_size_weight=weights.get(fit.group, fit.sample_size_weight))
        for fit in assessment.control.compositions
    )
    return replace(assessment, control=replace(assessment.control, compositions=fits))
