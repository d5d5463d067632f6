"""`gmacspy project`."""

from typing import Any

import click

import gmacspy
from gmacspy.cli.console import conclude
from gmacspy.cli.numbers import whole_number
from gmacspy.cli.options import PATH, Source, assessment_options

_PSV = "gmacs.psv"
_MOST_YEARS = 1000


@click.command()
@assessment_options
@click.option(
    "--draws",
    type=PATH,
    is_flag=False,
    flag_value=_PSV,
    metavar="[FILE]",
    help=f"Project from the draws in this file, {_PSV} by default, and not from the best fit.",
)
@click.option("--seed", type=whole_number(0, 2**32 - 1), default=666, help="For recruitment; GMACS's 666 by default.")
@click.option("--replicates", type=whole_number(1), metavar="N", help="Projections per draw, in place of the file's.")
@click.option(
    "--years", type=whole_number(1, _MOST_YEARS), metavar="N", help="Years, in place of the file's last year."
)
@click.option("--out", type=PATH, metavar="DIR", help="Write project/ here, and not beside gmacs.dat.")
def command(source: Source, **arguments: Any) -> None:
    """Project the stock under the projection file's strategies, and write project/*.csv.

    PATH is a control file, a gmacs.dat or a folder; the current folder by default. The best fit is that in gmacs.par.
    If there is none for these inputs, the model is fitted first.
    """
    conclude(source.ask(gmacspy.project, **arguments), names_folder=False)
