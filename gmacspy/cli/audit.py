"""`gmacspy audit`."""

from typing import Any

import click

import gmacspy
from gmacspy.cli.console import conclude
from gmacspy.cli.options import Source, assessment_options, many_fits_options


@click.command()
@assessment_options
@many_fits_options
def command(source: Source, **arguments: Any) -> None:
    """Refit with each defect of GMACS that affects the model corrected, and then with all, and say what they cost.

    Writes audit/*.csv. Exit status 1 if a fit failed or did not converge.
    """
    conclude(source.ask(gmacspy.audit, **arguments))
