"""The fits of a jitter, and the distinct optima at which they ended."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from gmacspy.config import Assessment
from gmacspy.estimation.phases import hessian_at
from gmacspy.estimation.starts import drawn_in
from gmacspy.model.engine import Model
from gmacspy.workflow.parallel.outcomes import Outcome
from gmacspy.workflow.parallel.tasks import FitAll, Refit, Values, as_values
from gmacspy.workflow.steps.listener import Log
from gmacspy.workflow.steps.starting_values import choose_start, without_jitter

SAME_OBJECTIVE = 1e-3
SAME_ADVICE = 1e-3
"""This one is relative. Fits with one objective and two OFLs lie on a ridge, which a review must see."""
SCOUTS = 21
"""The fits of a default jitter. In a larger one they come first, and show whether the others can borrow a Hessian."""


class Run(NamedTuple):
    """One fit. Runs are numbered from 0, which is the fit without jitter."""

    task: Refit
    outcome: Outcome
    seed: float = math.nan
    """NaN unless the fit started from jittered values."""


@dataclass(frozen=True)
class GuidedRefit(Refit):
    """A fit that borrows the Hessian of an optimum, and so takes few of its own."""

    optimum: Values = ()
    """Where `guide` was taken."""


def restarts(assessment: Assessment, model: Model, seeds: range, fit_all: FitAll, log: Log) -> list[Run]:
    """The fit without jitter, and then a fit for each seed, which starts where `run -jitter SEED` does."""
    plain = without_jitter(assessment)
    centre = choose_start(plain).values
    tasks = [Refit("no jitter", plain, as_values(centre))]
    for seed in seeds:
        start = choose_start(assessment, jitter_seed=seed).values
        assert start is not None
        tasks.append(Refit(f"seed {seed}", plain, as_values(drawn_in(model, start, centre))))
    if len(tasks) <= SCOUTS:
        outcomes = fit_all(tasks)
    else:
        log.progress(f"The first {SCOUTS} of {len(tasks)} fits:")
        outcomes = fit_all(tasks[:SCOUTS])
        log.progress(f"The other {len(tasks) - SCOUTS}:")
        tasks[SCOUTS:] = _guided(tasks[SCOUTS:], model, outcomes)
        outcomes += fit_all(tasks[SCOUTS:])
    return [Run(*parts) for parts in zip(tasks, outcomes, (math.nan, *seeds), strict=True)]


def _guided(tasks: list[Refit], model: Model, scouts: Sequence[Outcome]) -> list[Refit]:
    """The tasks with the lowest optimum's Hessian, if most of the first fits ended there; otherwise as they are.

    Where starts end at many optima, one's Hessian saves no time, and the fits are better left to their own.
    """
    at_lowest = next(iter(distinct_optima(scouts)), [])
    if 2 * len(at_lowest) <= len(scouts):
        return tasks
    optimum = scouts[at_lowest[0]].values
    guide = hessian_at(model, np.array(optimum))
    return [GuidedRefit(task.label, task.assessment, task.pin, optimum=tuple(optimum), guide=guide) for task in tasks]


def distinct_optima(outcomes: Sequence[Outcome]) -> list[list[int]]:
    """The numbers of the converged runs at each optimum. Both the optima and the runs at each go lowest first."""
    optima: list[list[int]] = []
    for run in sorted((run for run, o in enumerate(outcomes) if o.converged), key=lambda run: outcomes[run].objective):
        same = next((runs for runs in optima if same_optimum(outcomes[runs[0]], outcomes[run])), None)
        if same:
            same.append(run)
        else:
            optima.append([run])
    return optima


def same_optimum(one: Outcome, other: Outcome) -> bool:
    pairs = zip(one.management.values(), other.management.values(), strict=True)
    differs = any(abs(a - b) > SAME_ADVICE * max(abs(a), abs(b)) for a, b in pairs)  # This is false for NaN.
    return abs(one.objective - other.objective) <= SAME_OBJECTIVE and not differs
