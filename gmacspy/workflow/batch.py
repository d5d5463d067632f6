"""Fitting the folders and scenarios that a batch file lists."""

from pathlib import Path

from gmacspy.output.console import table_text
from gmacspy.workflow.correct import Names
from gmacspy.workflow.parallel.session import doubts_of, failures, open_session, unconverged
from gmacspy.workflow.scenarios import runs
from gmacspy.workflow.scenarios.batch_file import read_batch
from gmacspy.workflow.steps.arguments import AnyPath, optional_path
from gmacspy.workflow.steps.findings import Findings
from gmacspy.workflow.steps.listener import Listener, Log


def batch(
    file: AnyPath,
    *,
    correct: Names = (),
    corrected: bool = False,
    out: AnyPath | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    listener: Listener | None = None,
) -> Findings:
    """Fit all that a YAML file lists, as `gmacspy batch` does. The tables are `runs`, `series` and `components`."""
    log, listed = Log(listener), read_batch(Path(file), correct, corrected)
    log.warn(listed.notes)
    runs.compile_for(listed.tasks.values())
    with open_session("batch", listed.inputs, optional_path(out), jobs, scheduler, log) as session:
        fits = session.fit_all(list(listed.tasks.values()))
        outcomes = dict(zip(listed.tasks, fits, strict=True))
        tables = runs.tables(listed.tasks, outcomes)
        session.write(tables, {})
    log.warn(f"{name}: {note}" for name, outcome in outcomes.items() for note in outcome.notes)
    of_each_fit = [f"{name}: {problem}" for name, outcome in outcomes.items() for problem in outcome.problems]
    return Findings(
        tables=tables,
        summary=table_text(tables["runs"], "name", "parameters", "objective", "last_ssb", "bmsy", "status", "ofl"),
        notes=log.notes,
        problems=(*of_each_fit, *failures(fits), *unconverged(fits)),
        doubts=doubts_of(outcomes),
        folder=session.path,
    )
