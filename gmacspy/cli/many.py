"""The options of the commands that run many fits. The work is in `session`, which takes longer to import."""

import functools
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import click

from gmacspy.cli.common import PATH

Command = Callable[..., None]


class Resources(NamedTuple):
    """Where the fits run, and where their results go."""

    out: Path | None = None
    jobs: int | None = None
    scheduler: str | None = None


def resource_options(function: Command) -> Command:
    """Add --out, --jobs and --scheduler to a command, which receives them as one argument, `resources`."""

    @click.option("--out", type=PATH, metavar="DIR", help="Put this command's folder in DIR.")
    @click.option("--jobs", type=click.IntRange(1), metavar="N", help="Cores to use; all by default.")
    @click.option("--scheduler", metavar="ADDRESS", help="Fit on a Dask cluster, such as tcp://HOST:8786.")
    @functools.wraps(function)
    def command(**arguments: Any) -> None:
        resources = Resources(*(arguments.pop(name) for name in Resources._fields))
        if resources.jobs and resources.scheduler:
            raise click.UsageError("--jobs is for this machine; with --scheduler the cluster's workers decide.")
        function(resources=resources, **arguments)

    return command


def count_option(default: int, least: int, text: str) -> Callable[[Command], Command]:
    kind = click.IntRange(least, 100_000)
    return click.option("-n", "count", type=kind, default=default, metavar="N", help=f"{text} ({default}).")


seed_option = click.option(
    "--seed", type=click.IntRange(1), default=1, metavar="S", help="The first run's seed; the rest count on (1)."
)
