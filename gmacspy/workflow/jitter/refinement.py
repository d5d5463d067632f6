"""Going on from the random starts to optima that none of them reached."""

from dataclasses import dataclass

import numpy as np

from gmacspy.arrays import Floats
from gmacspy.estimation import Fit, FitOptions, fit
from gmacspy.estimation.recombination import WORTHWHILE, recombined
from gmacspy.estimation.rivals import find_rivals
from gmacspy.model.engine import Model
from gmacspy.workflow.jitter.runs import Run, distinct_optima, same_optimum
from gmacspy.workflow.parallel.tasks import FitAll, Refit, Values
from gmacspy.workflow.steps.other_optimum import Advice, other_optimum

REFINED_AT_FIRST = 4
"""How many of the lowest optima are refined in the first round. Later rounds refine only the lowest."""
MOST_DONORS = 30
"""Groups of parameters are taken from this many of the lowest optima."""
MOST_ROUNDS = 5
MOST_PASSES = 10
"""How often one refinement goes through its donors."""


@dataclass(frozen=True)
class Refinement(Refit):
    """The fit `near` an optimum, improved until neither the `donors` nor its own profiles lead any lower."""

    donors: tuple[Values, ...] = ()
    """The estimates at other optima."""

    def minimum(self, model: Model, threads: int) -> Fit:
        best = super().minimum(model, threads)
        for _ in range(MOST_PASSES):
            if (lower := self._lower(model, best)) is None:
                break
            refit = _carried_on(model, lower, threads)
            if not (refit.convergence.converged and refit.objective < best.objective):
                break
            best = refit
        return best

    def _lower(self, model: Model, best: Fit) -> Floats | None:
        if (mixed := recombined(model, best, [np.array(donor) for donor in self.donors])) is not None:
            return mixed
        rivals = find_rivals(model, best, Advice(model, best.values))
        lowest = min(rivals, key=lambda rival: rival.objective, default=None)
        return lowest.values if lowest and lowest.objective < best.objective - WORTHWHILE else None


@dataclass(frozen=True)
class OtherOptimum(Refit):
    """The other optimum that a plain run finds `near` these estimates; or, if there is none, that run's own."""

    def minimum(self, model: Model, threads: int) -> Fit:
        own = super().minimum(model, threads)
        rival = other_optimum(model, own, Advice(model, own.values))
        return _carried_on(model, rival.values, threads) if rival else own


def _carried_on(model: Model, values: Floats, threads: int) -> Fit:
    return fit(model, values, FitOptions(first_phase=model.parameters.last_phase, hessian=False, threads=threads))


def refined(runs: list[Run], fit_all: FitAll) -> list[Run]:
    """The runs, and then each further fit that ended somewhere else than it began.

    Rounds go on for as long as they find new optima, since those can lend their parameters in turn.
    """
    runs = list(runs)
    for number in range(1, MOST_ROUNDS + 1):
        lowest_runs = _lowest_runs(runs)
        chosen = lowest_runs[: REFINED_AT_FIRST if number == 1 else 1]
        work: list[tuple[int, Refit]] = [(run, _refinement(runs, run, lowest_runs, number)) for run in chosen]
        if number == 1 and runs[0].outcome.converged:
            task, near = runs[0].task, tuple(runs[0].outcome.values)
            work.append((0, OtherOptimum("beside run 0", task.assessment, task.pin, near)))
        for (run, task), outcome in zip(work, fit_all([task for _, task in work]), strict=True):
            if outcome.error or not same_optimum(outcome, runs[run].outcome):
                runs.append(Run(task, outcome))
        if len(_lowest_runs(runs)) == len(lowest_runs):
            break
    return runs


def _lowest_runs(runs: list[Run]) -> list[int]:
    """The lowest run at each optimum, lowest first."""
    return [at_optimum[0] for at_optimum in distinct_optima([run.outcome for run in runs])]


def _refinement(runs: list[Run], run: int, lowest_runs: list[int], round_number: int) -> Refinement:
    donors = tuple(tuple(runs[other].outcome.values) for other in lowest_runs[:MOST_DONORS] if other != run)
    task, label = runs[run].task, f"run {run} refined in round {round_number}"
    return Refinement(label, task.assessment, task.pin, tuple(runs[run].outcome.values), donors=donors)
