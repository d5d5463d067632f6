"""Projecting the stock under the strategies of the projection file."""

from collections.abc import Sequence
from contextlib import closing
from pathlib import Path

from gmacspy.arrays import Floats
from gmacspy.errors import InputError
from gmacspy.management.projection import Projector
from gmacspy.management.recruitment import ORIGINAL_SEED
from gmacspy.model.engine import Model
from gmacspy.output.tables import projections
from gmacspy.results import Results
from gmacspy.results.projections import Summary
from gmacspy.workflow.steps.arguments import AnyPath, optional_path, require_at_least
from gmacspy.workflow.steps.best_fit import Subject, assessment_of, find_fit
from gmacspy.workflow.steps.draws import Draws, projected, take_draws
from gmacspy.workflow.steps.findings import Findings
from gmacspy.workflow.steps.folders import input_paths, optional_folder, results_folders
from gmacspy.workflow.steps.harvest_rules import Given, RuleOptions
from gmacspy.workflow.steps.listener import Listener, Log
from gmacspy.workflow.steps.opening import opened
from gmacspy.workflow.steps.starting_values import choose_start
from gmacspy.workflow.steps.targets import Catches, TargetOptions

_ENOUGH_FOR_QUANTILES = 100


def project(
    assessment: Subject,
    *,
    draws: Draws | None = None,
    seed: int = ORIGINAL_SEED,
    replicates: int | None = None,
    years: int | None = None,
    catch: Catches = (),
    retained: Catches = (),
    abc_share: float | Sequence[float] = (),
    rule: AnyPath | Sequence[AnyPath] = (),
    given: Given = (),
    population: bool = False,
    weight_unit: str | None = None,
    out: AnyPath | None = None,
    listener: Listener | None = None,
) -> Findings:
    """Project from the fit, or from `draws` of the posterior, as `gmacspy project` does.

    `replicates` and `years` replace what the projection file says. The tables are `biomass`, `catch` and
    `probabilities`, and `yield` if the file asks for a yield curve.

    Beside the file's F levels, each of `catch` (dead), `retained`, `abc_share` and `rule` adds a strategy, or a list of
    them. A catch is in the model's weight unit: one number for all years, a dictionary by year, or the path of a CSV
    file. `given`, `population` and `weight_unit` go with `rule`, as in `tac`.
    """
    require_at_least(1, replicates=replicates, years=years)
    require_at_least(0, seed=seed)
    log, out = Log(listener), optional_path(out)
    options = TargetOptions(catch, retained, abc_share, rule, RuleOptions(given, population, weight_unit))
    if draws is None:
        best = find_fit(assessment, out, log)
        model, file = best.model, best.file
        future, replicates = _extent(model, years, replicates, options.is_empty)
        values = best.estimates(log)[None]
        objective = model.evaluate(values[0]).total
    else:
        model, values, file = _from_draws(assessment, draws, out, log)
        future, replicates = _extent(model, years, replicates, options.is_empty)
        objective = None
    projector = Projector(model, future[-1], noisy_mean=True, targets=options.targets(model, values[0], future, log))
    record = projections.Record(file, seed, replicates, len(values) * replicates, objective)
    summary = Summary(projector)

    with optional_folder(out, "project", [*input_paths(model.assessment), *options.files], log) as folder:

        def save() -> str:
            if folder:
                folder.write(projections.files(summary, record), remove=[projections.YIELD])
            holder = folder.path if folder else "This"
            return f"{holder} describes {len(summary):,} of {record.planned:,} projections of each strategy."

        try:
            with closing(projected(projector, values, replicates, seed, log)) as batches:
                for batch in batches:
                    summary.add(batch)
        except KeyboardInterrupt:
            if not (folder and len(summary)):
                raise
            raise KeyboardInterrupt(save()) from None
        lines = [*projections.last_year_lines(summary), save()]
    log.warn(projections.missed_targets(summary))
    if len(summary) < _ENOUGH_FOR_QUANTILES:
        lines.append("That is few for quantiles and probabilities; --replicates asks for more.")
    return Findings(
        tables=summary.tables(), summary="\n".join(lines), notes=log.notes, folder=folder.path if folder else None
    )


def _from_draws(subject: Subject, draws: Draws, out: Path | None, log: Log) -> tuple[Model, Floats, Path | None]:
    """The model, the draws by draw and parameter, and the file that they are from."""
    assessment = opened(assessment_of(subject), log, jitter=0, stop_after_calls=-1)
    start = choose_start(assessment, subject.start if isinstance(subject, Results) else None)
    log.warn(start.notes)
    model = Model(assessment, start.values)
    values, file = take_draws(draws, model, start.values, results_folders(assessment, out), log)
    log.say(f"Projecting from {len(values):,} draws{f' in {file}' if file else ''}.")
    return model, values, file


def _extent(model: Model, years: int | None, replicates: int | None, needs_f_levels: bool) -> tuple[range, int]:
    """The projected years and the number of replicates, if there is anything to project."""
    projection, last = model.assessment.projection, model.stock.years[-1]
    future = Projector(model, last + years if years else None).years  # It refuses what cannot be projected.
    replicates = replicates or projection.replicates
    for is_missing, field, message in (
        (not future, "last_year", f"must be after the model's last year, {last}; or give --years"),
        (needs_f_levels and not projection.f_levels, "n_f_levels", "must be at least 1; or give a catch to project"),
        (replicates < 1, "replicates", "must be at least 1; or give --replicates"),
    ):
        if is_missing:
            raise InputError(message, projection.place(field), field)
    return future, replicates
