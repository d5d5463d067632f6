"""`gmacspy jitter`."""

from typing import Any

import click

import gmacspy
from gmacspy.cli.console import conclude
from gmacspy.cli.options import Source, assessment_options, count_option, many_fits_options, seed_option


@click.command()
@assessment_options
@count_option(20, 1, "Restarts")
@seed_option
@click.option("--sd", type=click.FloatRange(0, 100, min_open=True), metavar="X", help="Replaces gmacs.dat's jitter SD.")
@click.option(
    "--refine/--no-refine", default=True, help="Then combine the best parts of the optima found (the default)."
)
@many_fits_options
def command(source: Source, **arguments: Any) -> None:
    """Restart the fit from random values, refine the best optima, and group them by the advice that they give.

    Writes jitter/*.csv, and the best fit as jitter/best.pin. Exit status 1 if no fit converged, or some never ran.
    """
    conclude(source.ask(gmacspy.jitter, **arguments))
