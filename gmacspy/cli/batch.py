"""`gmacspy batch`."""

from pathlib import Path

import click

from gmacspy.cli.common import PATH, announce_compilation, warn
from gmacspy.cli.many import Resources, resource_options
from gmacspy.output.folder import OutputFolder


@click.command()
@click.argument("file", metavar="FILE.yaml", type=PATH)
@resource_options
def command(file: Path, resources: Resources) -> None:
    """Fit the folders, or the scenarios of a base model, that FILE.yaml lists.

    Writes batch/*.csv in the current folder, and each fit's inputs and reports in batch/NAME. Exit status 1 if a fit
    failed, did not converge or has no positive-definite Hessian.
    """
    from gmacspy.cli import session as many
    from gmacspy.workflow.scenarios.batch_file import read_batch
    from gmacspy.workflow.scenarios.runs import compile_for, tables

    announce_compilation()
    batch = read_batch(file)
    warn(batch.notes)
    compile_for(batch.tasks.values())
    path = (resources.out or Path()).absolute() / "batch"
    folder = OutputFolder(
        path, batch.inputs, lambda: click.echo(f"Waiting for another run in {path} to end.", err=True)
    )
    with many.session(folder, resources) as session:
        outcomes = dict(zip(batch.tasks, session.fit_all(list(batch.tasks.values())), strict=True))
        found = tables(batch.tasks, outcomes)
        many.show(found["runs"], "name", "parameters", "objective", "last_ssb", "bmsy", "status", "ofl")
        session.write(found, {})
    warn(f"{name}: {text}" for name, outcome in outcomes.items() for text in outcome.notes + outcome.problems)
    fell_short = many.shortfall(list(outcomes.values()))
    click.get_current_context().exit(fell_short or any(outcome.problems for outcome in outcomes.values()))
