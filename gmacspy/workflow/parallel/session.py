"""One set of fits: the cores or cluster that run them, the folder that remembers them, and their progress."""

import json
import time
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from pathlib import Path

from gmacspy.config import Assessment
from gmacspy.errors import Doubt, InputError
from gmacspy.estimation.workers import available_cores
from gmacspy.output import admb
from gmacspy.output.folder import Files, OutputFolder
from gmacspy.output.tables.csv_text import csv_text
from gmacspy.output.tables.origin import origin
from gmacspy.results.tables import Frame
from gmacspy.workflow.parallel.cluster import Cluster
from gmacspy.workflow.parallel.ledger import Ledger
from gmacspy.workflow.parallel.outcomes import Outcome
from gmacspy.workflow.parallel.processes import Cores, Pool
from gmacspy.workflow.parallel.tasks import Refit, Task, as_values, as_vector
from gmacspy.workflow.steps.arguments import require_at_least
from gmacspy.workflow.steps.assess import EVALUATE, assess
from gmacspy.workflow.steps.best_fit import BestFit
from gmacspy.workflow.steps.folders import optional_folder
from gmacspy.workflow.steps.listener import Log

BEST_PIN = "best.pin"
INPUTS = "inputs.json"
INPUTS_FORMAT_VERSION = 1


class FitFailed(Exception):
    """The model that a diagnostic starts from could not be fitted at all."""

    exit_status = 1


class Session:
    """Without a folder nothing is written, and so nothing can be resumed."""

    def __init__(self, folder: OutputFolder | None, pool: Pool, log: Log) -> None:
        self.folder, self._pool, self._log = folder, pool, log
        self._ledger = Ledger(folder)
        self._has_said_stale = False

    @property
    def path(self) -> Path | None:
        return self.folder.path if self.folder else None

    def expect(self, count: int) -> None:
        """Say that so many fits will follow the base fit."""
        self._pool.prepare(count)

    def fit_all(self, tasks: Sequence[Task]) -> list[Outcome]:
        """The outcomes, in the order of the tasks. Those that are saved already are not done again."""
        saved = {number: outcome for number, task in enumerate(tasks) if (outcome := self._ledger.recall(task))}
        remaining = {number: task for number, task in enumerate(tasks) if number not in saved}
        if saved:
            which = f"{len(saved)} of {len(tasks)} fits" if len(tasks) > 1 else tasks[0].label
            self._log.progress(f"  {which}: already done")
        if not self._has_said_stale and any(map(self._ledger.has_entry, remaining.values())):
            self._has_said_stale = True
            self._log.say("  Saved fits whose inputs or files have changed are done afresh.")
        began = time.monotonic()
        for done, (number, outcome) in enumerate(self._pool.outcomes(remaining), 1):
            saved[number] = self._ledger.keep(tasks[number], outcome)
            minutes, seconds = divmod(round((time.monotonic() - began) * (len(remaining) / done - 1)), 60)
            count = f"[{len(saved)}/{len(tasks)}] " if len(tasks) > 1 else ""
            to_go = f"; about {minutes}:{seconds:02d} to go" if done > 1 and minutes + seconds > 0 else ""
            self._log.progress(f"  {count}{tasks[number].label}: {_verdict(outcome)}{to_go}")
        return [saved[number] for number in range(len(tasks))]

    def base_fit(self, best: BestFit, hessian: bool = False) -> tuple[Refit, Outcome]:
        """The fit that a diagnostic starts from, as a task that can be varied and as its outcome."""
        # One evaluation here refuses bad input, and compiles the model before several processes would each do so.
        assess(best.assessment, EVALUATE, best.start, model=best.model)
        label = "best fit and its Hessian" if hessian else "best fit"
        base = Refit(label, best.assessment, as_values(best.start), as_values(best.values), hessian=hessian)
        [outcome] = self.fit_all([base])
        if outcome.error:
            raise FitFailed(f"the model itself could not be fitted: {outcome.error}")
        self._log.warn(outcome.problems)
        return base, outcome

    def write(self, tables: Mapping[str, Frame], files: Files, remove: Iterable[str] = ()) -> None:
        if self.folder:
            texts = {f"{name}.csv": csv_text(table) for name, table in tables.items()}
            inputs = self.folder.write({**texts, **files}, remove)
            self._log.warn(f"{name} is an input, and so was left as it is" for name in inputs)


@contextmanager
def open_session(
    name: str, inputs: Iterable[Path], out: Path | None, jobs: int | None, scheduler: str | None, log: Log
) -> Iterator[Session]:
    """A session that writes in the subfolder `name` of `out`, and fits on `jobs` cores or at a Dask `scheduler`."""
    require_at_least(1, jobs=jobs)
    if jobs and scheduler:
        raise InputError("is for this machine; with --scheduler the cluster's workers decide", field="--jobs")
    pool: Pool = Cores(jobs or available_cores())
    if scheduler:
        pool = Cluster(scheduler)
        log.say(f"Workers at {scheduler}: {pool.n_workers or 'none yet; the fits will wait for them'}.")
    with closing(pool), optional_folder(out, name, inputs, log) as folder:
        try:
            yield Session(folder, pool, log)
        except KeyboardInterrupt:
            if folder is None:
                raise
            raise KeyboardInterrupt("The finished fits are saved. Give the same command to go on.") from None


def inputs_file(assessment: Assessment, best: Outcome | None) -> dict[str, str]:
    """The record of what the results are of, by which a report can tell when they are out of date."""
    objective = round(best.objective, 5) if best else None
    content = {"format_version": INPUTS_FORMAT_VERSION, "origin": origin(assessment, objective)}
    return {INPUTS: json.dumps(content, indent=1) + "\n"}


def pin_text(assessment: Assessment, outcome: Outcome) -> str:
    """The estimates in the form of gmacs.par."""
    return admb.par_text(assess(assessment, EVALUATE, as_vector(outcome.values)).fit)


def failures(outcomes: Sequence[Outcome]) -> tuple[str, ...]:
    """A sentence if some fits never ran to their end, as when a worker or the scheduler was lost."""
    count = sum(bool(outcome.error) and not outcome.is_refused for outcome in outcomes)
    if not count:
        return ()
    return (
        f"{count} of {len(outcomes)} fits failed to run; runs.csv says why. The others are saved, so the same command "
        "resumes with these.",
    )


def unconverged(outcomes: Sequence[Outcome]) -> tuple[str, ...]:
    """A sentence for each way in which fits that did run fell short."""
    refused = sum(outcome.is_refused for outcome in outcomes)
    counts = {"failed": refused, "did not converge": sum(not (each.converged or each.error) for each in outcomes)}
    return tuple(f"{count} of {len(outcomes)} fits {what}; see runs.csv." for what, count in counts.items() if count)


def doubts_of(outcomes: Mapping[str, Outcome]) -> tuple[Doubt, ...]:
    """The doubts about fits, which are by name. One that several fits share is given once, with all their names."""
    names: dict[str, list[str]] = {}
    for name, outcome in outcomes.items():
        for doubt in outcome.doubts:
            names.setdefault(doubt, []).append(name)
    return tuple(Doubt("refit", f"{', '.join(sharing)}: {doubt}", "") for doubt, sharing in names.items())


def _verdict(outcome: Outcome) -> str:
    if outcome.error:
        return f"FAILED: {outcome.error}"
    trouble = "" if outcome.converged else f", NOT CONVERGED (gradient {outcome.largest_gradient:.1e})"
    return f"objective {outcome.objective:.4f}{trouble}"
