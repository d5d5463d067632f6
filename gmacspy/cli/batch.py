"""`gmacspy batch`."""

from pathlib import Path
from typing import Any

import click

import gmacspy
from gmacspy.cli.console import Console, conclude
from gmacspy.cli.options import PATH, correction_options, many_fits_options


@click.command()
@click.argument("file", metavar="FILE.yaml", type=PATH)
@correction_options
@many_fits_options
def command(file: Path, out: Path | None, **arguments: Any) -> None:
    """Fit the folders, or the scenarios of a base model, that FILE.yaml lists.

    Writes batch/*.csv in the current folder, and each fit's inputs and reports in batch/NAME. Exit status 1 if a fit
    failed, did not converge or has no positive-definite Hessian.
    """
    conclude(gmacspy.batch(file, out=(out or Path()).absolute(), listener=Console(), **arguments))
