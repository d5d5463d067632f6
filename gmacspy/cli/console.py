"""Printing what a request says while it works, and what it found."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

import click

from gmacspy.errors import Doubt, Note
from gmacspy.workflow.steps.listener import Listener

if TYPE_CHECKING:
    from gmacspy import Findings


class Console(Listener):
    """Prints it all, or with `quiet` all but progress. It also says when the model has to be compiled."""

    def __init__(self, quiet: bool = False) -> None:
        from gmacspy.compiling.jit import on_compile

        self._quiet = quiet
        on_compile(lambda: click.echo("Compiling the model. This takes a minute or so, and happens once.", err=True))

    def say(self, text: str) -> None:
        click.echo(text)

    def progress(self, text: str) -> None:
        if not self._quiet:
            click.echo(text)

    def warn(self, note: Note) -> None:
        show_warnings([note])


def show_warnings(notes: Iterable[Note]) -> None:
    for note in notes:
        click.echo(f"Warning: {note}", err=True)


def finish(problems: Iterable[str], doubts: Iterable[Doubt] = ()) -> None:
    """Print what went wrong, and then the doubts, which are always last. Exit with status 1 if anything went wrong."""
    problems = list(problems)
    for problem in problems:
        click.echo(f"Error: {problem}", err=True)
    for doubt in doubts:
        click.echo(f"Doubt: {doubt}")
    click.get_current_context().exit(1 if problems else 0)


def conclude(findings: Findings, names_folder: bool = True) -> None:
    """Print the findings and exit. `names_folder` is false where their summary says where they are."""
    if findings.summary:
        click.echo(findings.summary)
    if names_folder:
        click.echo(f"Results are in {findings.folder}")
    finish(findings.problems, findings.doubts)
