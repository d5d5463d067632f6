"""The options that several commands share."""

from __future__ import annotations

import functools
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import click

import gmacspy
from gmacspy.cli.console import Console
from gmacspy.cli.numbers import whole_number
from gmacspy.errors import InputError, Location

if TYPE_CHECKING:
    from gmacspy.config import Assessment

PATH = click.Path(path_type=Path)
FOLDER = click.Path(file_okay=False, path_type=Path)

Command = Callable[..., None]


class Source(NamedTuple):
    """The assessment that the command line names. The fields are the arguments of `gmacspy.load`."""

    path: Path
    data: Path | None = None
    prj: Path | None = None
    release: str | None = None
    initial_numbers: Path | None = None
    correct: tuple[str, ...] = ()
    corrected: bool = False

    @property
    def is_catch_survey(self) -> bool:
        from gmacspy.catch_survey.files import recognises

        return recognises(self.path)

    def load(self) -> Assessment:
        if self.is_catch_survey:
            message = "is of the catch-survey model, which only `run`, `check`, `diff` and `batch` take"
            raise InputError(message, Location(str(self.path)))
        return gmacspy.load(**self._asdict())

    def ask(self, request: Callable[..., gmacspy.Findings], out: Path | None, **arguments: Any) -> gmacspy.Findings:
        """Make a request of this assessment, on the console. It writes in `out`, or else in the assessment's folder."""
        from gmacspy.workflow.steps.folders import home_folder

        console, assessment = Console(), self.load()
        return request(assessment, out=out or home_folder(assessment), listener=console, **arguments)


def correction_options(function: Command) -> Command:
    """Add --correct and --corrected to a command."""
    one = click.option(
        "--correct", multiple=True, metavar="NAME", help="Correct this defect of GMACS; may be repeated."
    )
    return one(click.option("--corrected", is_flag=True, help="Correct every defect that has a correction.")(function))


def assessment_options(function: Command) -> Command:
    """Add PATH and the options that go with it to a command, which receives them as one argument, `source`."""

    @click.argument("path", type=PATH, default=".")
    @click.option("--data", type=PATH, metavar="FILE", help="Read this data file.")
    @click.option("--prj", type=PATH, metavar="FILE", help="Read this projection file.")
    @click.option("--release", metavar="X", help="Read the files as this release of GMACS, such as 2.20.17.")
    @click.option("--initial-numbers", type=PATH, metavar="FILE", help="For early Gmacs: start from these abundances.")
    @correction_options
    @functools.wraps(function)
    def command(**arguments: Any) -> None:
        function(source=Source(*(arguments.pop(name) for name in Source._fields)), **arguments)

    return command


def many_fits_options(function: Command) -> Command:
    """Add --out, --jobs and --scheduler to a command that runs many fits."""
    for option in (
        click.option("--scheduler", metavar="ADDRESS", help="Fit on a Dask cluster, such as tcp://HOST:8786."),
        click.option("--jobs", type=whole_number(1), metavar="N", help="Cores to use; all by default."),
        click.option("--out", type=PATH, metavar="DIR", help="Put this command's folder in DIR."),
    ):
        function = option(function)
    return function


def count_option(default: int, least: int, text: str) -> Callable[[Command], Command]:
    kind = whole_number(least, 100_000)
    return click.option("-n", "n", type=kind, default=default, metavar="N", help=f"{text} ({default}).")


seed_option = click.option(
    "--seed", type=whole_number(1), default=1, metavar="S", help="The first run's seed; the rest count on (1)."
)
