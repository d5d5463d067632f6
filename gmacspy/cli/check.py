"""`gmacspy check`."""

from __future__ import annotations

from typing import TYPE_CHECKING

import click

from gmacspy.cli.common import Source, assessment_options, warn
from gmacspy.errors import InputError, Note

if TYPE_CHECKING:
    from gmacspy.config import Assessment
    from gmacspy.parameters import ParameterTable


@click.command()
@assessment_options
def command(source: Source) -> None:
    """Report every problem in an assessment's files, and sum up its data and parameters. Nothing is fitted or written.

    PATH is a control file, a gmacs.dat or a folder; the current folder by default. gmacs.pin is checked if it is there.

    Exit status: 0 the files can be run, perhaps with warnings; 2 they cannot.
    """
    from gmacspy.catch_survey.files import recognises
    from gmacspy.formats.loading import examine

    if recognises(source.path):
        _describe_catch_survey(source)
        errors: list[Note] = []
        warnings: list[Note] = []
    else:
        assessment, errors, warnings = examine(*source)
        if assessment:
            try:
                _describe(assessment, warnings)
            except InputError as error:
                errors += error.problems
    warn(warnings)
    for problem in errors:
        click.echo(f"Error: {problem}", err=True)
    click.echo(f"{_count(errors, 'error').capitalize()}, {_count(warnings, 'warning')}.")
    if errors:
        click.get_current_context().exit(InputError.exit_status)


def _describe(assessment: Assessment, warnings: list[Note]) -> None:
    """Adds the warnings about the model's options and the pin."""
    from gmacspy.formats.summary import data_summary
    from gmacspy.model.oddities import oddities
    from gmacspy.model.table import parameter_table
    from gmacspy.workflow.starting_values import choose_start

    click.echo(f"{assessment.settings.stock}: read as GMACS {assessment.release.name}, {assessment.release_basis}.")
    click.echo("\n".join(data_summary(assessment)))
    warnings += oddities(assessment)
    click.echo("\n".join(_parameter_summary(parameter_table(assessment))))
    start = choose_start(assessment)
    warnings += start.notes
    if start.file:
        click.echo(f"Pin          {start.file.path}, which fits the model")


def _describe_catch_survey(source: Source) -> None:
    from gmacspy.catch_survey import files
    from gmacspy.catch_survey.model import CatchSurveyModel
    from gmacspy.output import catch_survey as report

    assessment = files.load(source.path, source.data)
    click.echo("\n".join([report.about(assessment), *_parameter_summary(CatchSurveyModel(assessment).parameters)]))


def _parameter_summary(table: ParameterTable) -> list[str]:
    """A line for each family of blocks in the .par file."""
    phases: dict[str, list[int]] = {}
    for block in table.blocks:
        phases.setdefault(block.name.partition("[")[0], []).extend(table.phase[block.span].tolist())
    total = int(table.estimated(table.last_phase).sum())
    lines = [f"Parameters   {total} estimated of {len(table)}, in phases up to {table.last_phase}"]
    for name, of_family in phases.items():
        estimated = [phase for phase in of_family if phase > 0]
        when = ", ".join(map(str, sorted(set(estimated))))
        lines.append(
            f"             {name:<20}{len(estimated):>4} of {len(of_family):<4}{when and '  phase ' + when}".rstrip()
        )
    return lines


def _count(notes: list[Note], noun: str) -> str:
    return f"{len(notes) or 'no'} {noun}{'' if len(notes) == 1 else 's'}"
