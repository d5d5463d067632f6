"""`gmacspy upgrade`."""

from pathlib import Path

import click

import gmacspy
from gmacspy.cli.console import conclude
from gmacspy.cli.options import PATH, Source, assessment_options


@click.command()
@assessment_options
@click.option("--out", type=PATH, metavar="DIR", required=True, help="Write the new folder here.")
@click.option("--to", metavar="RELEASE", help="The release to write for; 2.20.34 by default.")
def command(source: Source, out: Path, to: str | None) -> None:
    """Write an assessment in another release's format, and show each term of the objective before and after.

    PATH is a control file, a gmacs.dat or a folder; the current folder by default. gmacs.pin is converted too. No file
    that is already in DIR is replaced.
    """
    conclude(source.ask(gmacspy.upgrade, out, to=to), names_folder=False)
