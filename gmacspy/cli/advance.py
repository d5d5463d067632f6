"""`gmacspy advance`."""

from pathlib import Path

import click

from gmacspy.cli.console import Console, conclude
from gmacspy.cli.options import PATH, Source, assessment_options


@click.command()
@assessment_options
@click.option("--template", type=PATH, metavar="FILE", help="Write the sheet for next year's data to this CSV file.")
@click.option("--rows", type=PATH, metavar="FILE", help="Read the filled-in sheet.")
@click.option(
    "--out", type=PATH, metavar="DIR", help="Write next year's folder here; without it, only list the changes."
)
@click.option("--no-fit", is_flag=True, help="Do not carry the best fit forward as starting values.")
def command(source: Source, template: Path | None, rows: Path | None, out: Path | None, no_fit: bool) -> None:
    """Add a year to an assessment: write a sheet for the new data, and then make next year's folder from it.

    \b
        gmacspy advance --template next.csv
        gmacspy advance --rows next.csv --out DIR

    PATH is a control file, a gmacs.dat or a folder; the current folder by default. The new files are the old ones with
    only the update changed, and gmacs.pin holds the best fit. If there is none, the model is fitted first. No file is
    ever replaced.
    """
    from gmacspy.workflow.advance import advance

    assessment = source.load()
    if (template is None) == (rows is None) or (template and out):
        raise click.UsageError("give either --template FILE, or --rows FILE with --out DIR")
    carry_fit = out is not None and not no_fit
    found = advance(assessment, template=template, rows=rows, carry_fit=carry_fit, out=out, listener=Console())
    conclude(found, names_folder=False)
