"""`gmacspy sample`."""

from typing import Any

import click

import gmacspy
from gmacspy.cli.console import conclude
from gmacspy.cli.numbers import whole_number
from gmacspy.cli.options import PATH, Source, assessment_options


def _count(name: str, default: int, least: int, text: str) -> click.Option:
    return click.Option([name], type=whole_number(least), default=default, metavar="N", help=f"{text} ({default}).")


@click.command(
    params=[
        _count("--draws", 1000, 1, "Draws kept from each chain"),
        _count("--warmup", 200, 10, "Iterations of each chain that tune the sampler, and are not kept"),
        _count("--chains", 4, 1, "Chains"),
        _count("--seed", 1, 0, "The same seed gives the same draws"),
    ]
)
@click.option("--until-mixed", is_flag=True, help="Then go on drawing until the chains have mixed, or time is up.")
@click.option(
    "--max-minutes", type=click.FloatRange(0, min_open=True), metavar="X", help="The time limit of --until-mixed (10)."
)
@assessment_options
@click.option("--out", type=PATH, metavar="DIR", help="Write here, and not beside gmacs.dat.")
@click.option("--threads", type=whole_number(1), metavar="N", help="Chains run at once; one per core by default.")
def command(source: Source, **arguments: Any) -> None:
    """Draw from the posterior by Hamiltonian Monte Carlo, and say whether the chains have mixed.

    The chains start from the fit in gmacs.par. If there is none for these inputs, the model is fitted first. Writes
    gmacs.psv, for `run -mceval` and `project`, and sample/*.csv. Ctrl-C keeps the draws so far.
    """
    conclude(source.ask(gmacspy.sample, **arguments))
