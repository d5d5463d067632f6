"""One set of fits: its folder, its cores or cluster, what is saved already, and what the user sees meanwhile."""

import json
import math
import time
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, closing, contextmanager
from dataclasses import replace

import click

from gmacspy.cli.best_fit import last_fit
from gmacspy.cli.common import Source, announce_compilation, output_folder, warn
from gmacspy.cli.many import Resources
from gmacspy.config import Assessment
from gmacspy.errors import InputError, Location
from gmacspy.estimation.workers import available_cores
from gmacspy.output.folder import Files, OutputFolder
from gmacspy.output.tables.csv_text import csv_text
from gmacspy.output.tables.origin import origin
from gmacspy.results.tables import Frame
from gmacspy.workflow.fit import EVALUATE, assess
from gmacspy.workflow.parallel.cluster import Cluster
from gmacspy.workflow.parallel.ledger import Ledger
from gmacspy.workflow.parallel.outcomes import Outcome
from gmacspy.workflow.parallel.processes import Cores, Pool
from gmacspy.workflow.parallel.tasks import Refit, Task, as_values
from gmacspy.workflow.starting_values import choose_start, home_folder, without_jitter

INPUTS = "inputs.json"
INPUTS_FORMAT_VERSION = 1


class FitFailed(Exception):
    exit_status = 1


class Session:
    def __init__(self, folder: OutputFolder, pool: Pool) -> None:
        self.folder, self._pool, self._ledger = folder, pool, Ledger(folder)
        self._has_said_stale = False

    def fit_all(self, tasks: Sequence[Task]) -> list[Outcome]:
        saved = {number: outcome for number, task in enumerate(tasks) if (outcome := self._ledger.recall(task))}
        remaining = {number: task for number, task in enumerate(tasks) if number not in saved}
        if saved:
            which = f"{len(saved)} of {len(tasks)} fits" if len(tasks) > 1 else tasks[0].label
            click.echo(f"  {which}: already done")
        if not self._has_said_stale and any(map(self._ledger.has_entry, remaining.values())):
            self._has_said_stale = True
            click.echo("  Saved fits whose inputs or files have changed are done afresh.")
        began = time.monotonic()
        for done, (number, outcome) in enumerate(self._pool.outcomes(remaining), 1):
            saved[number] = self._ledger.keep(tasks[number], outcome)
            minutes, seconds = divmod(round((time.monotonic() - began) * (len(remaining) / done - 1)), 60)
            count = f"[{len(saved)}/{len(tasks)}] " * (len(tasks) > 1)
            to_go = f"; about {minutes}:{seconds:02d} to go" * (done > 1 and minutes + seconds > 0)
            click.echo(f"  {count}{tasks[number].label}: {_verdict(outcome)}{to_go}")
        return [saved[number] for number in range(len(tasks))]

    def best_fit(self, assessment: Assessment, hessian: bool = False) -> tuple[Refit, Outcome]:
        """The last run's if the inputs still give it, since that may have come from a jitter; or else a new one."""
        pin = as_values(choose_start(assessment).values)
        base = Refit("best fit" + " and its Hessian" * hessian, assessment, pin, hessian=hessian)
        values, par = last_fit(base.model(), [self.folder.path.parent, home_folder(assessment)])
        if values is not None:
            click.echo(f"The best fit is that of {par}.")
            base = replace(base, near=as_values(values))
        elif par:
            click.echo(f"{par} is not a fit to these inputs, so the model is fitted first.")
        [best] = self.fit_all([base])
        if best.error:
            raise FitFailed(f"the model itself could not be fitted: {best.error}")
        warn(best.problems)
        return base, best

    def write(self, tables: Mapping[str, Frame], files: Files, remove: Iterable[str] = ()) -> None:
        texts = {f"{name}.csv": csv_text(table) for name, table in tables.items()}
        warn(f"{name} is an input, and so was left as it is" for name in self.folder.write({**texts, **files}, remove))
        click.echo(f"Results are in {self.folder.path}")


@contextmanager
def session(folder: OutputFolder, resources: Resources) -> Iterator[Session]:
    pool: Pool = Cores(resources.jobs or available_cores())
    if resources.scheduler:
        pool = Cluster(resources.scheduler)
        click.echo(f"Workers at {resources.scheduler}: {pool.n_workers or 'none yet; the fits will wait for them'}.")
    with closing(pool), folder:
        try:
            yield Session(folder, pool)
        except KeyboardInterrupt:
            raise KeyboardInterrupt("The finished fits are saved. Give the same command to go on.") from None


def load(source: Source, **settings: float) -> Assessment:
    """Read the assessment and evaluate it once, so that bad input is refused, and the model compiled, only here."""
    from gmacspy.catch_survey.files import recognises

    if recognises(source.path):
        raise InputError("is of the catch-survey model, which only `run` and `batch` take", Location(str(source.path)))
    announce_compilation()
    assessment = source.load(stop_after_calls=-1, **settings)
    start = choose_start(without_jitter(assessment))
    warn(start.notes)
    if start.file:
        click.echo(f"Starting values are from {start.file.path}.")
    assess(assessment, EVALUATE, start.values)
    return assessment


def session_for(assessment: Assessment, name: str, resources: Resources) -> AbstractContextManager[Session]:
    return session(output_folder(assessment, resources.out, name), resources)


def inputs_file(assessment: Assessment, best: Outcome | None) -> dict[str, str]:
    """What the results are of, so that a report can tell when they are out of date."""
    objective = round(best.objective, 5) if best else None
    content = {"format_version": INPUTS_FORMAT_VERSION, "origin": origin(assessment, objective)}
    return {INPUTS: json.dumps(content, indent=1) + "\n"}


def shortfall(outcomes: Sequence[Outcome]) -> bool:
    """Say how many fits failed or did not converge, and whether any did."""
    failed = sum(bool(outcome.error) for outcome in outcomes)
    unconverged = sum(not outcome.converged for outcome in outcomes) - failed
    counts = {"failed": failed, "did not converge": unconverged}
    warn(f"{count} of {len(outcomes)} fits {what}; see runs.csv" for what, count in counts.items() if count)
    return any(counts.values())


def show(table: Frame, *columns: str) -> None:
    """Print those columns, but for any that hold no numbers."""
    cells = [[name, *(_cell(name, value) for value in table[name])] for name in columns]
    cells = [[cell.rjust(max(map(len, column))) for cell in column] for column in cells if set(column[1:]) != {"NA"}]
    click.echo("\n".join(["", *("  ".join(row) for row in zip(*cells, strict=True)), ""]))


def _cell(column: str, value: object) -> str:
    if not isinstance(value, float):
        return str(value)
    if math.isnan(value):
        return "NA"
    return f"{value:.3f}" if column in ("objective", "above_best") else f"{value:.{5 if abs(value) < 1e4 else 7}g}"


def _verdict(outcome: Outcome) -> str:
    if outcome.error:
        return f"FAILED: {outcome.error}"
    trouble = f", NOT CONVERGED (gradient {outcome.largest_gradient:.1e})" * (not outcome.converged)
    return f"objective {outcome.objective:.4f}{trouble}"
