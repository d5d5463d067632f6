"""`gmacspy simulate`."""

import click

from gmacspy.cli.common import Source, assessment_options, warn
from gmacspy.cli.many import Resources, count_option, resource_options, seed_option


@click.command()
@assessment_options
@count_option(100, 1, "Sets of data")
@seed_option
@resource_options
def command(source: Source, resources: Resources, count: int, seed: int) -> None:
    """Draw data from the best fit, refit each set, and report bias and how often intervals hold the truth.

    Writes simulate/*.csv. Exit status 1 if no refit converged.
    """
    from gmacspy.cli import session as many
    from gmacspy.workflow.simulate import self_test

    assessment = many.load(source, jitter=0)
    if assessment.data.increments or assessment.data.tags:
        click.echo("Growth and tagging data are not drawn: every set has the real ones.")
    with many.session_for(assessment, "simulate", resources) as session:
        found = self_test(*session.best_fit(assessment), range(seed, seed + count), session.fit_all)
        tables, converged = found.tables(), [outcome for outcome in found.outcomes if outcome.converged]
        if converged:
            pooled = len(set(tables["summary"]["quantity"]))
            summary = {name: column[:pooled] for name, column in tables["summary"].items()}
            shares = [name for name in summary if name.endswith("_bias") or name.startswith("coverage_")]
            percents = {name: [f"{share:.1%}".replace("nan%", "NA") for share in summary[name]] for name in shares}
            many.show({**summary, **percents}, "quantity", *shares)
        session.write(tables, many.inputs_file(assessment, found.truth))
    many.shortfall(found.outcomes)
    if lacking := sum(not outcome.standard_errors for outcome in converged):
        warn([f"{lacking} of {count} fits have no positive-definite Hessian; they count in bias, not coverage"])
    if not converged:
        raise many.FitFailed("no refit converged")
