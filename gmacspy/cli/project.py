"""`gmacspy project`."""

from pathlib import Path

import click

from gmacspy.cli.common import PATH, Source, assessment_options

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
@click.option("--seed", type=click.IntRange(0, 2**32 - 1), default=666, help="For recruitment; GMACS's 666 by default.")
@click.option("--replicates", type=click.IntRange(1), metavar="N", help="Projections per draw, in place of the file's.")
@click.option(
    "--years", type=click.IntRange(1, _MOST_YEARS), metavar="N", help="Years, in place of the file's last year."
)
@click.option("--out", type=PATH, metavar="DIR", help="Write project/ here, and not beside gmacs.dat.")
def command(
    source: Source, draws: Path | None, seed: int, replicates: int | None, years: int | None, out: Path | None
) -> None:
    """Project the stock under the projection file's strategies, and write project/*.csv.

    PATH is a control file, a gmacs.dat or a folder; the current folder by default. The best fit is that in gmacs.par.
    If there is none for these inputs, the model is fitted first.
    """
    from gmacspy.cli.projecting import Request, run_projections

    run_projections(source, Request(draws, seed, replicates, years), out)
