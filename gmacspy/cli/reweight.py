"""`gmacspy reweight`."""

import click

from gmacspy.cli.common import Source, assessment_options, warn
from gmacspy.cli.jitter import PIN
from gmacspy.cli.many import Resources, count_option, resource_options
from gmacspy.errors import InputError


@click.command()
@assessment_options
@count_option(50, 1, "The most iterations")
@resource_options
def command(source: Source, resources: Resources, count: int) -> None:
    """Iterate the Francis weights of the size compositions until none changes by more than 1%.

    Writes reweight/*.csv, a copy of the control file in which only the lambdas differ, and its fit as best.pin.
    Exit status 1 if the weights did not settle, or the last fit did not converge.
    """
    from gmacspy.cli import session as many
    from gmacspy.formats.lambda_row import LambdaRow
    from gmacspy.model.engine import Model
    from gmacspy.workflow.jitter import pin_text
    from gmacspy.workflow.reweight import left_alone, reweight, with_weights

    assessment = many.load(source, jitter=0)
    kept = left_alone(Model(assessment))
    for group, reason in kept.items():
        click.echo(f"Size composition {group} keeps its weight: {reason}.")
    if all(fit.group in kept for fit in assessment.control.compositions):
        raise InputError("the model has no size composition to reweight")
    row = LambdaRow(assessment)
    with many.session_for(assessment, "reweight", resources) as session:
        found = reweight(*session.best_fit(assessment), count, session.fit_all)
        iterations, tables = len(found.weights) - 1, found.tables()
        final, last_fit = with_weights(assessment, found.weights[-1]), found.outcomes[iterations]
        weights = {"before": list(found.weights[0].values()), "after": list(found.weights[-1].values())}
        labels = tables["weights"]["label"][: len(found.weights[0])]
        many.show({"composition": labels, **weights}, "composition", *weights)
        control = row.changed_to([fit.sample_size_weight for fit in final.control.compositions])
        inputs = many.inputs_file(assessment, found.outcomes[0])
        session.write(tables, {row.name: control, PIN: pin_text(final, last_fit), **inputs})
    many.shortfall(found.outcomes)
    warn(
        f"size composition {group} keeps its weight. Its Francis weight grows without limit, because the model can "
        "match the mean sizes of its few years exactly"
        for group in sorted(found.runaways)
    )
    if not found.is_settled:
        raise many.FitFailed(f"the weights had not settled by iteration {iterations}; {row.name} has that one's")
    click.echo(f"The weights settled at iteration {iterations}, and are in {session.folder.path / row.name}")
    click.get_current_context().exit(not last_fit.converged)
