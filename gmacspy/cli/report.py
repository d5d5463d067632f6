"""`gmacspy report`."""

from pathlib import Path

import click

import gmacspy
from gmacspy.cli.console import conclude
from gmacspy.cli.options import PATH, Source, assessment_options


@click.command()
@assessment_options
@click.option("--out", type=PATH, metavar="DIR", help="Write report/ here, and look here first for results.")
def command(source: Source, out: Path | None) -> None:
    """Write report/report.html, a page of status, figures and diagnostics that opens offline.

    PATH is a control file, a gmacs.dat or a folder; the current folder by default. The fit is that in gmacs.par. If
    there is none for these inputs, the model is fitted first. The figures are also saved in report/figures/.
    """
    conclude(source.ask(gmacspy.report, out), names_folder=False)
