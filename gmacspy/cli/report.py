"""`gmacspy report`."""

from pathlib import Path
from typing import Any

import click

import gmacspy
from gmacspy.cli.console import conclude
from gmacspy.cli.numbers import whole_number
from gmacspy.cli.options import PATH, Command, Source, assessment_options


def figure_options(function: Command) -> Command:
    """Add --figures and --jobs to a command that writes a page."""
    kinds = click.Choice(["pdf", "svg", "png"], case_sensitive=False)
    figures = click.option("--figures", type=kinds, multiple=True, help="Save the figures in this format too.")
    jobs = click.option("--jobs", type=whole_number(1), metavar="N", help="Cores to draw on, up to 4 (default: all).")
    return figures(jobs(function))


@click.command()
@assessment_options
@click.option("--specifications", type=PATH, metavar="FILE", help="Take earlier years' rows from this CSV file.")
@click.option("--weight-unit", metavar="UNIT", help="What the model's weights are in, such as t, 1000_t or 1000_lb.")
@figure_options
@click.option("--out", type=PATH, metavar="DIR", help="Write report/ here, and look here first for results.")
def command(source: Source, out: Path | None, **options: Any) -> None:
    """Write report/report.html, a page of status, figures and diagnostics that opens offline.

    PATH is a control file, a gmacs.dat or a folder; the current folder by default. The fit is that in gmacs.par. If
    there is none for these inputs, the model is fitted first. The figures are also saved in report/figures/, and
    the chapter's tables in report/tables/. Earlier years come from specifications.csv, if the model's folder has one.
    """
    conclude(source.ask(gmacspy.report, out, **options), names_folder=False)
