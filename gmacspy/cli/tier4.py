"""`gmacspy tier4`."""

from typing import Any

import click

import gmacspy
from gmacspy.cli.console import conclude
from gmacspy.cli.csv_source import ask_of_table, is_table
from gmacspy.cli.numbers import whole_number
from gmacspy.cli.options import PATH, Source, assessment_options


@click.command()
@assessment_options
@click.option("--index", multiple=True, metavar="NAME", help="A model's index, by number or fleet; may be repeated.")
@click.option("--m", type=float, metavar="M", help="Natural mortality; the model's by default.")
@click.option(
    "--years", type=whole_number(), nargs=2, metavar="FIRST LAST", help="BMSY is their mean; the model's by default."
)
@click.option("--gamma", type=float, metavar="X", help="FMSY as a multiple of M; the model's, or 1.")
@click.option("--buffer", type=float, metavar="X", help="The ABC is this share below the OFL; the model's, or 0.2.")
@click.option("--zeros", metavar="drop|X", help="Leave out a biomass of zero, or put the biomass X in its place.")
@click.option("--out", type=PATH, metavar="DIR", help="Write tier4/ here.")
def command(source: Source, **arguments: Any) -> None:
    """Smooth a survey's biomass as a random walk, apply the Tier 4 control rule, and write tier4/*.csv.

    PATH is a CSV file with the columns year, biomass and cv, which needs --m and --years. Or it is an assessment: a
    control file, a gmacs.dat or a folder; the current folder by default.
    """
    if is_table(source):
        conclude(ask_of_table(gmacspy.tier4, source, **arguments))
    else:
        conclude(source.ask(gmacspy.tier4, **arguments))
