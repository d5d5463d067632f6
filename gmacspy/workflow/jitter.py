"""Restarts from random values, grouped by the optimum that they reach."""

import math
from dataclasses import dataclass

from gmacspy.arrays import Floats
from gmacspy.config import Assessment
from gmacspy.errors import InputError
from gmacspy.output.console import table_text
from gmacspy.results.tables import Frame, frame
from gmacspy.workflow.parallel.outcomes import MANAGEMENT, Outcome, runs_table, series_table
from gmacspy.workflow.parallel.session import (
    BEST_PIN,
    failures,
    inputs_file,
    open_session,
    pin_text,
    unconverged,
)
from gmacspy.workflow.parallel.tasks import FitAll, Refit, as_values, as_vector
from gmacspy.workflow.steps.arguments import AnyPath, optional_path, require_at_least
from gmacspy.workflow.steps.assess import EVALUATE, assess
from gmacspy.workflow.steps.best_fit import Subject, assessment_of
from gmacspy.workflow.steps.findings import Findings
from gmacspy.workflow.steps.folders import input_paths
from gmacspy.workflow.steps.listener import Listener, Log
from gmacspy.workflow.steps.opening import opened
from gmacspy.workflow.steps.starting_values import choose_start, without_jitter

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


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class JitterFindings(Findings):
    best: Floats | None
    """The whole parameter vector at the lowest optimum, which `fit` takes as `pin`; None if no fit converged."""


def jitter(
    assessment: Subject,
    *,
    n: int = 20,
    seed: int = 1,
    sd: float | None = None,
    out: AnyPath | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    listener: Listener | None = None,
) -> JitterFindings:
    """Restart the fit from `n` sets of random values, as `gmacspy jitter` does. `sd` replaces that of gmacs.dat.

    The tables are `runs`, `optima` and `series`.
    """
    require_at_least(1, n=n, seed=seed)
    log = Log(listener)
    assessment = opened(assessment_of(assessment), log, stop_after_calls=-1, **({"jitter_sd": sd} if sd else {}))
    if not abs(assessment.settings.jitter_sd) > 0:
        where = assessment.settings.place("jitter_sd")
        raise InputError("would move nothing; give --sd, such as 0.1", where, "jitter_sd")
    start = choose_start(without_jitter(assessment))
    log.warn(start.notes)
    if start.file:
        log.say(f"Starting values are from {start.file.path}.")
    # One evaluation here refuses bad input, and compiles the model before several processes would each do so.
    assess(assessment, EVALUATE, start.values)

    with open_session("jitter", input_paths(assessment), optional_path(out), jobs, scheduler, log) as session:
        found = restarts(assessment, range(seed, seed + n), session.fit_all)
        best = found.outcomes[found.optima[0][0]] if found.optima else None
        tables, pin = found.tables(), {BEST_PIN: pin_text(assessment, best)} if best else {}
        session.write(tables, inputs_file(assessment, None) | pin, remove=[BEST_PIN])
    log.warn([*unconverged(found.outcomes), *found.doubts()])
    problems = (*failures(found.outcomes), *(() if best else ["No fit converged."]))
    lines = [table_text(tables["optima"], "optimum", "count", "objective", "above_best", "last_ssb", "status", "ofl")]
    if session.path and not problems:
        lines.append(f"For the reports of the best fit, add to `gmacspy run`: -ainp {session.path / BEST_PIN}")
    return JitterFindings(
        tables=tables,
        best=as_vector(best.values) if best else None,
        summary="\n".join(lines) if best else "",
        notes=log.notes,
        problems=problems,
        folder=session.path,
    )


def restarts(assessment: Assessment, seeds: range, fit_all: FitAll) -> Jitter:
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
