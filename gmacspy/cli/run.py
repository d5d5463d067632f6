"""`gmacspy run`, which is also the `gmacs` command."""

from pathlib import Path
from typing import Any

import click

from gmacspy.cli.common import FOLDER, Source, assessment_options
from gmacspy.cli.flags import AdmbCommand, Flags, admb_options
from gmacspy.version import __version__


@click.command(cls=AdmbCommand)
@assessment_options
@click.option("--out", type=FOLDER, metavar="DIR", help="Write here, and not beside gmacs.dat.")
@click.option("--tables", type=FOLDER, metavar="DIR", help="Also write the results here as long-format CSV files.")
@click.option(
    "--gradient",
    type=click.Choice(["adjoint", "complex-step", "finite-difference"]),
    default="adjoint",
    help="How derivatives are found; adjoint is the default and much the fastest.",
)
@click.option("--threads", type=click.IntRange(1), metavar="N", help="Threads for the Hessian; all cores by default.")
@click.option("--corrected", is_flag=True, help="For the catch-survey model: correct the published slips.")
@admb_options
@click.version_option(__version__, "--version", "-version", prog_name="gmacspy")
def command(source: Source, out: Path | None, tables: Path | None, corrected: bool, **flags: Any) -> None:
    """Fit an assessment and write its reports.

    PATH is a control file, a gmacs.dat or a folder; the current folder by default. ADMB's flags for memory and buffers,
    and -rs, are accepted and ignored.

    Exit status: 0 done; 1 not converged, or no positive-definite Hessian; 2 bad input; 3 results could not be written.
    """
    from gmacspy.catch_survey.files import recognises

    if recognises(source.path):
        from gmacspy.cli.catch_survey import run_catch_survey

        status = run_catch_survey(source, Flags(**flags), out, tables, corrected)
    elif corrected:
        raise click.UsageError("--corrected applies only to the catch-survey model.")
    else:
        from gmacspy.cli.fitting import run_assessment

        status = run_assessment(source, Flags(**flags), out, tables)
    click.get_current_context().exit(status)
