"""`gmacspy bridge`."""

from pathlib import Path
from typing import Any

import click

import gmacspy
from gmacspy.cli.console import Console, conclude
from gmacspy.cli.diff import pair_options, sources
from gmacspy.cli.numbers import whole_number
from gmacspy.cli.options import PATH
from gmacspy.output.html.pictures import FORMATS


@click.command()
@pair_options
@click.option("--template", type=PATH, metavar="FILE", help="Only write the steps to this YAML file, to be edited.")
@click.option("--steps", type=PATH, metavar="FILE", help="Take the steps as this YAML file orders and merges them.")
@click.option(
    "--figures",
    type=click.Choice(FORMATS, case_sensitive=False),
    multiple=True,
    help="Save the figures in this format too.",
)
@click.option("--jobs", type=whole_number(1), metavar="N", help="Cores to use; all by default.")
@click.option("--out", type=PATH, metavar="DIR", help="Write bridge/ here, and not in the current folder.")
def command(
    template: Path | None, steps: Path | None, figures: tuple[str, ...], jobs: int | None, out: Path | None, **pair: Any
) -> None:
    """Go from A to B in cumulative steps, refitting each from the last, to show which change moved the advice.

    Each of A and B is a control file, a gmacs.dat or a folder. The steps are the release, revised data, each kind of
    new data, and then each group of changed settings. Writes bridge/steps.csv, bridge/bridge.html, and a folder that
    can be run for each step. Exit status 1 if a fit did not converge.
    """
    if template and steps:
        raise click.UsageError("give either --template FILE or --steps FILE")
    a, b = (source.load() for source in sources(**pair))
    how: dict[str, Any] = {"steps": steps, "template": template, "figures": figures, "jobs": jobs}
    conclude(gmacspy.bridge(a, b, **how, out=out or Path.cwd(), listener=Console()), names_folder=not template)
