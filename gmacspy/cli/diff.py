"""`gmacspy diff`."""

import traceback
from pathlib import Path
from typing import Any

import click

import gmacspy
from gmacspy.cli.console import show_warnings
from gmacspy.cli.options import PATH, Command, Source, correction_options

_CRASHED = 4
"""Python's own status for a crash is 1, which here would mean that the assessments differ."""


def pair_options(function: Command) -> Command:
    """Add A and B, and the options that say how to read them, to a command."""
    for option in (
        correction_options,
        click.option("--release-b", metavar="X", help="Read B as this release of GMACS."),
        click.option("--release-a", metavar="X", help="Read A as this release of GMACS, such as 2.20.17."),
        click.argument("b", type=PATH),
        click.argument("a", type=PATH),
    ):
        function = option(function)
    return function


def sources(a: Path, b: Path, release_a: str | None, release_b: str | None, **options: Any) -> list[Source]:
    return [Source(a, release=release_a, **options), Source(b, release=release_b, **options)]


@click.command()
@pair_options
def command(**arguments: Any) -> None:
    """Say what differs in meaning between A and B, whatever their layouts and comments. Nothing is fitted or written.

    Each of A and B is a control file, a gmacs.dat or a folder.

    Exit status: 0 nothing differs; 1 something does; 2 or more they could not be compared.
    """
    try:
        found = gmacspy.diff(*(each.path if each.is_catch_survey else each.load() for each in sources(**arguments)))
    except Exception as error:
        if hasattr(error, "exit_status"):
            raise
        traceback.print_exc()
        click.get_current_context().exit(_CRASHED)
    show_warnings(found.notes)
    click.echo(found.summary)
    click.get_current_context().exit(0 if found.ok else 1)
