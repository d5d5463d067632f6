"""Restarts from random values, grouped by the optimum that they reach."""

import math
from dataclasses import dataclass

from gmacspy.config import Assessment
from gmacspy.output import admb
from gmacspy.results.tables import Frame, frame
from gmacspy.workflow.fit import EVALUATE, assess
from gmacspy.workflow.parallel.outcomes import MANAGEMENT, Outcome, runs_table, series_table
from gmacspy.workflow.parallel.tasks import FitAll, Refit, as_values, as_vector
from gmacspy.workflow.starting_values import choose_start, without_jitter

SAME_OBJECTIVE = 1e-3
SAME_ADVICE = 1e-3
"""Relative. Fits with one objective and two OFLs lie on a ridge, which a review must see."""


@dataclass(frozen=True)
class Jitter:
    """Run 0 is the fit without jitter."""

    tasks: list[Refit]
    seeds: range
    outcomes: list[Outcome]
    optima: list[list[int]]
    """The converged runs at each optimum, lowest first."""

    def tables(self) -> dict[str, Frame]:
        optimum_of = {run: number for number, runs in enumerate(self.optima, 1) for run in runs}
        runs = range(len(self.outcomes))
        columns = {"seed": [math.nan, *self.seeds], "optimum": [optimum_of.get(run, math.nan) for run in runs]}
        lowest = {number: self.outcomes[runs[0]] for number, runs in enumerate(self.optima, 1)}
        rows = [
            (number, len(runs), fit.objective - lowest[1].objective, runs[0], fit.objective, *fit.management.values())
            for (number, fit), runs in zip(lowest.items(), self.optima, strict=True)
        ]
        return {
            "runs": runs_table({"run": runs, **columns}, self.outcomes),
            "optima": frame(("optimum", "count", "above_best", "run", "objective", *MANAGEMENT), rows),
            "series": series_table("optimum", lowest),
        }

    def doubts(self) -> list[str]:
        if not self.optima:
            return []
        best = self.outcomes[self.optima[0][0]].objective
        found = [
            f"run {run} has not converged, but is already {best - outcome.objective:.3f} below the best optimum"
            for run, outcome in enumerate(self.outcomes)
            if outcome.objective < best - SAME_OBJECTIVE
        ]
        if self.outcomes[0].objective > best + SAME_OBJECTIVE:
            found.append(f"the fit without jitter is {self.outcomes[0].objective - best:.3f} above the best optimum")
        return found


def jitter(assessment: Assessment, seeds: range, fit_all: FitAll) -> Jitter:
    """Each seed starts where `run -jitter SEED` does."""
    plain = without_jitter(assessment)
    starts = [choose_start(plain), *(choose_start(assessment, jitter_seed=seed) for seed in seeds)]
    labels = ["no jitter", *(f"seed {seed}" for seed in seeds)]
    tasks = [Refit(label, plain, as_values(start.values)) for label, start in zip(labels, starts, strict=True)]
    outcomes = fit_all(tasks)
    return Jitter(tasks, seeds, outcomes, distinct_optima(outcomes))


def distinct_optima(outcomes: list[Outcome]) -> list[list[int]]:
    optima: list[list[int]] = []
    for run in sorted((run for run, o in enumerate(outcomes) if o.converged), key=lambda run: outcomes[run].objective):
        same = next((runs for runs in optima if _agree(outcomes[runs[0]], outcomes[run])), None)
        if same:
            same.append(run)
        else:
            optima.append([run])
    return optima


def _agree(one: Outcome, other: Outcome) -> bool:
    pairs = zip(one.management.values(), other.management.values(), strict=True)
    differs = any(abs(a - b) > SAME_ADVICE * max(abs(a), abs(b)) for a, b in pairs)  # false for NaN
    return abs(one.objective - other.objective) <= SAME_OBJECTIVE and not differs


def pin_text(assessment: Assessment, outcome: Outcome) -> str:
    """The estimates in the form of gmacs.par."""
    return admb.par_text(assess(assessment, EVALUATE, as_vector(outcome.values)).fit)
