"""`gmacspy tac`."""

from pathlib import Path
from typing import Any

import click

import gmacspy
from gmacspy.cli.console import conclude
from gmacspy.cli.csv_source import ask_of_table, is_table
from gmacspy.cli.options import PATH, Source, assessment_options
from gmacspy.cli.rule_options import rule_options
from gmacspy.formats.harvest_rules import SHIPPED


@click.command()
@assessment_options
@click.option("--rule", metavar="NAME|FILE", help=f"{', '.join(SHIPPED)}, or your own file. By default, the stock's.")
@rule_options
@click.option("--copy-rule", type=PATH, metavar="FILE", help="Only write the rule to this new file, for you to change.")
@click.option("--out", type=PATH, metavar="DIR", help="Write tac/ here.")
def command(source: Source, copy_rule: Path | None, **arguments: Any) -> None:
    """Work out the total allowable catch under one of the State of Alaska's harvest rules, and write tac/*.csv.

    This is a calculation, and not the State's decision. PATH is a control file, a gmacs.dat or a folder; the current
    folder by default. Or it is a CSV file of survey numbers, with the columns name, value and unit.
    """
    if copy_rule:
        subject = None if arguments["rule"] else source.load()
        conclude(gmacspy.tac(subject, rule=arguments["rule"], copy_rule=copy_rule), names_folder=False)
    elif is_table(source):
        conclude(ask_of_table(gmacspy.tac, source, **arguments))
    else:
        conclude(source.ask(gmacspy.tac, **arguments))
