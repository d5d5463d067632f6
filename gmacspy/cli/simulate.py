"""`gmacspy simulate`."""

from typing import Any

import click

import gmacspy
from gmacspy.cli.console import conclude
from gmacspy.cli.options import Source, assessment_options, count_option, many_fits_options, seed_option


@click.command()
@assessment_options
@count_option(100, 1, "Sets of data")
@seed_option
@many_fits_options
def command(source: Source, **arguments: Any) -> None:
    """Draw data from the best fit, refit each set, and report bias and how often intervals hold the truth.

    Writes simulate/*.csv. Exit status 1 if no refit converged, or some never ran.
    """
    conclude(source.ask(gmacspy.simulate, **arguments))
