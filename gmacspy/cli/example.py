"""`gmacspy example`."""

from pathlib import Path

import click

import gmacspy
from gmacspy.cli.options import FOLDER


@click.command()
@click.argument("folder", metavar="DIR", type=FOLDER)
def command(folder: Path) -> None:
    """Write the example, St Matthew blue king crab, into DIR as data/ and ctl/."""
    control = gmacspy.example(folder).relative_to(folder).as_posix()
    click.echo(f"Wrote data/ and ctl/ in {folder.absolute()}\nTo fit it, run this there:\n    gmacspy run {control}")
