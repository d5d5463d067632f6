"""`gmacspy profile`."""

from typing import Any

import click

import gmacspy
from gmacspy.cli.console import conclude
from gmacspy.cli.options import Source, assessment_options, count_option, many_fits_options


@click.command()
@click.argument("parameter")
@assessment_options
@count_option(11, 2, "Values")
@click.option("--from", "first", type=float, metavar="X", help="The lowest value; a parameter's is as in gmacs.par.")
@click.option("--to", "last", type=float, metavar="X", help="The highest. By default, 3 standard errors either way.")
@many_fits_options
def command(source: Source, **arguments: Any) -> None:
    """Refit with PARAMETER held at each of N values, and show what each component of the likelihood prefers.

    PARAMETER, estimated or fixed, is named as in Gmacsall.out or gmacs.par. Or it is ofl, status, bmsy or last_ssb.
    Writes profile/*.csv, which keep other profiles of this fit. Exit status 1 if a fit failed or did not converge.
    """
    conclude(source.ask(gmacspy.profile, **arguments))
