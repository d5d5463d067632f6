"""`gmacspy check`."""

import click

import gmacspy
from gmacspy.cli.console import show_warnings
from gmacspy.cli.options import Source, assessment_options
from gmacspy.errors import InputError, Note


@click.command()
@assessment_options
def command(source: Source) -> None:
    """Report every problem in an assessment's files, and sum up its data and parameters. Nothing is fitted or written.

    PATH is a control file, a gmacs.dat or a folder; the current folder by default. gmacs.pin is checked if it is there.

    Exit status: 0 the files can be run, perhaps with warnings; 2 they cannot.
    """
    options = source._asdict()
    checked = gmacspy.check(options.pop("path"), **options)
    if checked.summary:
        click.echo(checked.summary)
    show_warnings(checked.notes)
    for error in checked.errors:
        click.echo(f"Error: {error}", err=True)
    click.echo(f"{_count(checked.errors, 'error').capitalize()}, {_count(checked.notes, 'warning')}.")
    if checked.errors:
        click.get_current_context().exit(InputError.exit_status)


def _count(notes: tuple[Note, ...], noun: str) -> str:
    return f"{len(notes) or 'no'} {noun}{'' if len(notes) == 1 else 's'}"
