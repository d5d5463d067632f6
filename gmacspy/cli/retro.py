"""`gmacspy retro`."""

from typing import Any

import click

import gmacspy
from gmacspy.cli.console import conclude
from gmacspy.cli.options import Source, assessment_options, count_option, many_fits_options


@click.command()
@assessment_options
@count_option(5, 1, "Peels")
@many_fits_options
def command(source: Source, **arguments: Any) -> None:
    """Refit without the last 1 to N years, and work out Mohn's rho for biomass and recruitment.

    The files need no editing: blocks and ranges of years are trimmed, and each change is listed. Writes retro/*.csv.
    Exit status 1 if a peel failed or did not converge.
    """
    conclude(source.ask(gmacspy.retro, **arguments))
