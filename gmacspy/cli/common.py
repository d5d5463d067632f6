"""What the commands share: naming an assessment, its output folder, and warnings."""

from __future__ import annotations

import functools
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import click

from gmacspy.errors import InputError, Note
from gmacspy.output.folder import OutputFolder

if TYPE_CHECKING:
    from gmacspy.config import Assessment

PATH = click.Path(path_type=Path)
FOLDER = click.Path(file_okay=False, path_type=Path)


class Source(NamedTuple):
    """The assessment that the command line names."""

    path: Path
    data: Path | None = None
    prj: Path | None = None
    release: str | None = None
    initial_numbers: Path | None = None

    def load(self, **settings: Any) -> Assessment:
        """Read it, say as which release, and show the warnings. `settings` replace those of gmacs.dat."""
        from dataclasses import replace

        from gmacspy import formats
        from gmacspy.model.oddities import oddities

        assessment = formats.load(*self)
        assessment = replace(assessment, settings=replace(assessment.settings, **settings))
        if assessment.settings.peel > len(assessment.data.years) - 2:
            message = f"{assessment.settings.peel} leaves fewer than two of the {len(assessment.data.years)} years"
            raise InputError(message, field="peel")
        click.echo(f"{assessment.settings.stock}: read as GMACS {assessment.release.name}, {assessment.release_basis}.")
        warn([*assessment.notes, *oddities(assessment)])
        return assessment


def assessment_options(function: Callable[..., None]) -> Callable[..., None]:
    """Add PATH and the options that go with it to a command, which receives them as one argument, `source`."""

    @click.argument("path", type=PATH, default=".")
    @click.option("--data", type=PATH, metavar="FILE", help="Read this data file.")
    @click.option("--prj", type=PATH, metavar="FILE", help="Read this projection file.")
    @click.option("--release", metavar="X", help="Read the files as this release of GMACS, such as 2.20.17.")
    @click.option("--initial-numbers", type=PATH, metavar="FILE", help="For early Gmacs: start from these abundances.")
    @functools.wraps(function)
    def command(**arguments: Any) -> None:
        function(source=Source(*(arguments.pop(name) for name in Source._fields)), **arguments)

    return command


def output_folder(
    assessment: Assessment, out: Path | None = None, subfolder: str = "", inputs: Iterable[Path] = ()
) -> OutputFolder:
    """`out`, or else the assessment's own folder; then `subfolder`. Its files and `inputs` are never overwritten."""
    from gmacspy.workflow.starting_values import home_folder

    path = (out or home_folder(assessment)) / subfolder
    own = [file.path for file in assessment.files or () if file]
    waiting = functools.partial(click.echo, f"Waiting for another run in {path} to end.", err=True)
    return OutputFolder(path, [*own, *inputs], waiting)


def warn(notes: Iterable[Note | str]) -> None:
    for note in notes:
        click.echo(f"Warning: {note}", err=True)


def announce_compilation() -> None:
    from gmacspy.model.kernels.jit import on_compile

    on_compile(lambda: click.echo("Compiling the model. This takes a minute or so, and happens once.", err=True))
