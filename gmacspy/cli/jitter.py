"""`gmacspy jitter`."""

import click

from gmacspy.cli.common import Source, assessment_options, warn
from gmacspy.cli.many import Resources, count_option, resource_options, seed_option
from gmacspy.errors import InputError

PIN = "best.pin"


@click.command()
@assessment_options
@count_option(20, 1, "Restarts")
@seed_option
@click.option("--sd", type=click.FloatRange(0, 100, min_open=True), metavar="X", help="Replaces gmacs.dat's jitter SD.")
@resource_options
def command(source: Source, resources: Resources, count: int, seed: int, sd: float | None) -> None:
    """Restart the fit from random values, and group the results into distinct optima.

    Writes jitter/*.csv, and the best fit as jitter/best.pin. Exit status 1 if no fit converged.
    """
    from gmacspy.cli import session as many
    from gmacspy.workflow.jitter import jitter, pin_text

    assessment = many.load(source, **({"jitter_sd": sd} if sd else {}))
    if not abs(assessment.settings.jitter_sd) > 0:
        raise InputError(
            "would move nothing; give --sd, such as 0.1", assessment.settings.place("jitter_sd"), "jitter_sd"
        )
    with many.session_for(assessment, "jitter", resources) as session:
        found = jitter(assessment, range(seed, seed + count), session.fit_all)
        tables, files = found.tables(), many.inputs_file(assessment, None)
        if found.optima:
            files[PIN] = pin_text(assessment, found.outcomes[found.optima[0][0]])
            many.show(tables["optima"], "optimum", "count", "objective", "above_best", "last_ssb", "status", "ofl")
        session.write(tables, files, remove=[PIN])
    many.shortfall(found.outcomes)
    warn(found.doubts())
    if not found.optima:
        raise many.FitFailed("no fit converged")
    click.echo(f"For the reports of the best fit, add to `gmacspy run`: -ainp {session.folder.path / PIN}")
