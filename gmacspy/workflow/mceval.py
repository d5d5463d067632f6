"""Reference points and projections for each draw from the posterior, in the original's mcout*.rep files."""

from contextlib import ExitStack, closing

from gmacspy.config.views import refuse
from gmacspy.management.projection import Batch, Projector
from gmacspy.management.recruitment import ORIGINAL_SEED
from gmacspy.model.engine import Model
from gmacspy.output.gmacs import mcout
from gmacspy.results import Results
from gmacspy.results.tables import frame
from gmacspy.workflow.steps.arguments import AnyPath, optional_path
from gmacspy.workflow.steps.best_fit import Subject, assessment_of
from gmacspy.workflow.steps.draws import PSV, Draws, projected, take_draws
from gmacspy.workflow.steps.findings import Findings
from gmacspy.workflow.steps.folders import input_paths, output_folder, results_folders
from gmacspy.workflow.steps.keeping import keep_earlier_results
from gmacspy.workflow.steps.listener import Listener, Log
from gmacspy.workflow.steps.opening import opened
from gmacspy.workflow.steps.starting_values import Pin, announced, choose_start

_ADVICE = ("biomass", "bmsy", "status", "ofl", "abc")


def mceval(
    assessment: Subject,
    draws: Draws = PSV,
    *,
    pin: Pin | None = None,
    binary_pin: bool = False,
    out: AnyPath | None = None,
    listener: Listener | None = None,
) -> Findings:
    """Work out the advice for each draw, as `gmacspy run -mceval` does. `pin` supplies the fixed parameters.

    The table `reference_points` has a row for each draw. With `out`, the mcout*.rep files are written, also after
    Ctrl-C; they hold the projections too.
    """
    log, out = Log(listener), optional_path(out)
    if isinstance(assessment, Results) and pin is None:
        pin = assessment.start
    assessment = opened(assessment_of(assessment), log, jitter=0)
    refuse(assessment, "-mceval")
    start = announced(choose_start(assessment, pin, binary_pin), log)
    projector = Projector(Model(assessment, start.values))
    values, file = take_draws(draws, projector.model, start.values, results_folders(assessment, out), log)
    layout, rows = mcout.Mcout(projector), []
    headers = layout.headers()
    try:
        with ExitStack() as stack:
            append = None
            if out:
                folder = stack.enter_context(output_folder(out, input_paths(assessment), log))
                keep_earlier_results(folder, log)
                append = stack.enter_context(folder.appending(mcout.FILES))
            replicates = assessment.projection.replicates
            for batch in stack.enter_context(closing(projected(projector, values, replicates, ORIGINAL_SEED, log))):
                if append:
                    texts = layout.rows(batch)
                    append({name: headers.pop(name, "") + texts.get(name, "") for name in mcout.FILES})
                if batch.first_replicate == 0:
                    rows.append(_advice(batch))
    except KeyboardInterrupt:
        if not (out and rows):
            raise
        raise KeyboardInterrupt(f"The mcout*.rep files go up to draw {len(rows):,} of {len(values):,}.") from None
    count = f"{len(rows):,} draw{'s' if len(rows) > 1 else ''}" + (f" of {file.name}" if file else "")
    summary = f"Wrote the mcout*.rep files for {count}." if out else f"Worked out the advice for {count}."
    table = frame(("draw", *_ADVICE), rows)
    return Findings(tables={"reference_points": table}, summary=summary, notes=log.notes, folder=out)


def _advice(batch: Batch) -> tuple[float, ...]:
    return batch.draw + 1, *(float(getattr(batch.outlook.points, name)) for name in _ADVICE)
