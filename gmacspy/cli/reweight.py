"""`gmacspy reweight`."""

from typing import Any

import click

import gmacspy
from gmacspy.cli.console import conclude
from gmacspy.cli.options import Source, assessment_options, count_option, many_fits_options


@click.command()
@assessment_options
@count_option(50, 1, "The most iterations")
@many_fits_options
def command(source: Source, **arguments: Any) -> None:
    """Iterate the Francis weights of the size compositions until none changes by more than 1%.

    Writes reweight/*.csv, a copy of the control file in which only the lambdas differ, and its fit as best.pin.
    Exit status 1 if the weights did not settle, or the last fit did not converge.
    """
    conclude(source.ask(gmacspy.reweight, **arguments))
