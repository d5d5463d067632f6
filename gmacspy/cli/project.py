"""`gmacspy project`."""

from typing import Any

import click

import gmacspy
from gmacspy.cli.console import conclude
from gmacspy.cli.numbers import whole_number
from gmacspy.cli.options import PATH, Source, assessment_options
from gmacspy.cli.rule_options import rule_options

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
@click.option(
    "--catch",
    multiple=True,
    metavar="X[,X...]|FILE",
    help="Also project this dead catch, by year, in the model's weight unit. The last holds from then on.",
)
@click.option("--retained", multiple=True, metavar="X[,X...]|FILE", help="Likewise, a retained catch.")
@click.option("--abc-share", type=float, multiple=True, metavar="X", help="Also project this share of each year's ABC.")
@click.option("--rule", multiple=True, metavar="NAME|FILE", help="Also project the catch of this State harvest rule.")
@rule_options
@click.option("--out", type=PATH, metavar="DIR", help="Write project/ here, and not beside gmacs.dat.")
def command(source: Source, **arguments: Any) -> None:
    """Project the stock under the projection file's strategies, and write project/*.csv.

    PATH is a control file, a gmacs.dat or a folder; the current folder by default. The best fit is that in gmacs.par.
    If there is none for these inputs, the model is fitted first. --catch, --retained, --abc-share and --rule each add a
    strategy, and may be repeated.
    """
    conclude(source.ask(gmacspy.project, **arguments), names_folder=False)
