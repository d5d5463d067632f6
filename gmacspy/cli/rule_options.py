"""The options that go with a harvest rule, in `tac` and in `project`."""

import click

from gmacspy.cli.options import Command


def rule_options(function: Command) -> Command:
    for option in (
        click.option(
            "--weight-unit", metavar="UNIT", help="The model's weight unit, if gmacs.dat does not name it rightly."
        ),
        click.option(
            "--population", is_flag=True, help="Count all the model's crab, and not those that the survey sees."
        ),
        click.option(
            "--given",
            multiple=True,
            metavar="NAME=VALUE|FILE",
            help='A value for the rule, such as "legal_weight=6.5 lb", or a CSV file of them; may be repeated.',
        ),
    ):
        function = option(function)
    return function
