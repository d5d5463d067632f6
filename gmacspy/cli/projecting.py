"""What `gmacspy project` does with its options, and what it shows."""

from contextlib import closing
from pathlib import Path
from typing import NamedTuple

import click

from gmacspy.arrays import Floats
from gmacspy.cli.best_fit import best_fit
from gmacspy.cli.common import Source, announce_compilation, output_folder, warn
from gmacspy.cli.mceval import followed, read_draws
from gmacspy.errors import InputError
from gmacspy.formats.paths import find
from gmacspy.management.projection import Projector
from gmacspy.model.engine import Model
from gmacspy.output.tables import projections
from gmacspy.results.projections import Summary
from gmacspy.workflow.starting_values import choose_start, home_folder

_ENOUGH_FOR_QUANTILES = 100


class Request(NamedTuple):
    """None stands for the best fit, or for what the projection file says."""

    draws: Path | None
    seed: int
    replicates: int | None
    years: int | None


def run_projections(source: Source, request: Request, out: Path | None) -> None:
    announce_compilation()
    assessment = source.load(jitter=0, stop_after_calls=-1)
    start = choose_start(assessment)
    warn(start.notes)
    model = Model(assessment, start.values)
    projector = Projector(model, request.years and model.stock.years[-1] + request.years, noisy_mean=True)
    replicates = request.replicates or assessment.projection.replicates
    _require_something_to_do(projector, replicates)
    folders = [*([out] if out else []), home_folder(assessment)]
    draws, file = _parameters(model, start.values, request.draws, folders)
    objective = None if request.draws else model.evaluate(draws[0]).total
    record = projections.Record(file, request.seed, replicates, len(draws) * replicates, objective)
    summary = Summary(projector)

    with output_folder(assessment, out, "project") as folder:

        def save() -> str:
            folder.write(projections.files(summary, record), remove=[projections.YIELD])
            return f"{folder.path} describes {len(summary):,} of {record.planned:,} projections of each strategy."

        try:
            with closing(followed(projector, draws, replicates, request.seed, quiet=False)) as batches:
                for batch in batches:
                    summary.add(batch)
        except KeyboardInterrupt:
            if not len(summary):
                raise
            raise KeyboardInterrupt(save()) from None
        click.echo("\n".join([*projections.last_year_lines(summary), save()]))
    if len(summary) < _ENOUGH_FOR_QUANTILES:
        click.echo("That is few for quantiles and probabilities; --replicates asks for more.")


def _require_something_to_do(projector: Projector, replicates: int) -> None:
    projection, last = projector.projection, projector.stock.years[-1]
    for is_missing, field, message in (
        (not projector.years, "last_year", f"must be after the model's last year, {last}; or give --years"),
        (not projection.f_levels, "n_f_levels", "there must be at least one F level to project"),
        (replicates < 1, "replicates", "must be at least 1; or give --replicates"),
    ):
        if is_missing:
            raise InputError(message, projection.place(field), field)


def _parameters(
    model: Model, start: Floats | None, psv: Path | None, folders: list[Path]
) -> tuple[Floats, Path | None]:
    """By draw and parameter, with the file that they are from."""
    if psv is None:
        values, par = best_fit(model, start, folders)
        click.echo(f"Projecting from the best fit{f' in {par}' if par else ''}.")
        return values[None], par
    places = [*folders, Path()] if psv == Path(psv.name) else [Path(), *folders]
    psv = next(filter(None, (find(folder, str(psv)) for folder in places)), psv)
    draws = read_draws(model, model.parameters.start if start is None else start, psv)
    click.echo(f"Projecting from {len(draws):,} draws in {psv}.")
    return draws, psv
