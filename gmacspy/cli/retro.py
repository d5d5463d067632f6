"""`gmacspy retro`."""

import click

from gmacspy.cli.common import Source, assessment_options, warn
from gmacspy.cli.many import Resources, count_option, resource_options
from gmacspy.errors import InputError


@click.command()
@assessment_options
@count_option(5, 1, "Peels")
@resource_options
def command(source: Source, resources: Resources, count: int) -> None:
    """Refit without the last 1 to N years, and work out Mohn's rho for biomass and recruitment.

    The files need no editing: blocks and ranges of years are trimmed, and each change is listed. Writes retro/*.csv.
    Exit status 1 if a peel failed or did not converge.
    """
    from gmacspy.cli import session as many
    from gmacspy.workflow.retro import retrospective

    assessment = many.load(source, jitter=0, peel=0)
    if count > len(assessment.data.years) - 2:
        raise InputError(f"{count} peels leave fewer than two of the {len(assessment.data.years)} years", field="-n")
    with many.session_for(assessment, "retro", resources) as session:
        found = retrospective(*session.best_fit(assessment), count, session.fit_all)
        click.echo("\n    ".join([f"Trimmed for peel {count} (trimmed.csv has every peel):", *found.changes[-1]]))
        peels_of: dict[str, list[str]] = {}
        for peel, outcome in enumerate(found.outcomes):
            for note in outcome.notes:
                peels_of.setdefault(note, []).append(str(peel))
        warn(f"peel {', '.join(peels)}: {note}" for note, peels in peels_of.items())
        tables = found.tables()
        many.show(tables["runs"], "peel", "last_year", "objective", "last_ssb", "bmsy", "status", "ofl")
        click.echo("Mohn's rho: {:.3f} for biomass, {:.3f} for recruitment.".format(*tables["rho"]["rho"]))
        session.write(tables, many.inputs_file(assessment, found.outcomes[0]))
    click.get_current_context().exit(many.shortfall(found.outcomes))
