"""Fitting an assessment, or evaluating it at given values."""

import time
from collections.abc import Iterable
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np

from gmacspy.config import Assessment
from gmacspy.config.views import refuse
from gmacspy.errors import InputError
from gmacspy.estimation import Estimate, FitOptions, GradientMethod
from gmacspy.estimation.starts import drawn_in
from gmacspy.model.engine import Model
from gmacspy.output.console import phase_line
from gmacspy.output.gmacs.layouts import report_layout
from gmacspy.output.run_files import output_names
from gmacspy.results import Results
from gmacspy.results.simulation import simulate, with_drawn_recruitment
from gmacspy.workflow.steps.arguments import AnyPath, optional_path, require_at_least
from gmacspy.workflow.steps.assess import EVALUATE, assess, fitted_results
from gmacspy.workflow.steps.best_fit import Subject, assessment_of
from gmacspy.workflow.steps.doubts import judged
from gmacspy.workflow.steps.folders import output_folder
from gmacspy.workflow.steps.keeping import keep_earlier_results
from gmacspy.workflow.steps.listener import Listener, Log
from gmacspy.workflow.steps.opening import opened
from gmacspy.workflow.steps.saving import SavedRun, protected_files
from gmacspy.workflow.steps.starting_values import Pin, Start, announced, choose_start, seed_or_fresh, without_jitter


def fit(
    assessment: Subject,
    *,
    pin: Pin | None = None,
    binary_pin: bool = False,
    jitter_seed: int | None = None,
    simulation_seed: int | None = None,
    hessian: bool = True,
    gradient: str = "adjoint",
    first_phase: int = 1,
    last_phase: int | None = None,
    max_evaluations: int | None = None,
    tolerance: float = FitOptions.tolerance,
    newton_steps: int = 0,
    threads: int | None = None,
    out: AnyPath | None = None,
    tables: AnyPath | None = None,
    layout: str | None = None,
    keep: Iterable[AnyPath] = (),
    listener: Listener | None = None,
) -> Results:
    """Fit as `gmacspy run` does. Given a fit, carry on from its estimates.

    `pin` is a file of starting values or a whole parameter vector; without it gmacs.pin is read if it is there. The
    usual files are written only if `out` names a folder. `tables` then names a folder for the CSV files, and `keep`
    lists further files that must not be replaced. `layout` is "own" or a release, whose layout the reports then have.
    A fit that fails still returns: see `results.fit.convergence.ok`, `results.doubts` and `results.notes`.
    """
    require_at_least(1, last_phase=last_phase, threads=threads)
    require_at_least(0, max_evaluations=max_evaluations, newton_steps=newton_steps)
    options = FitOptions(
        gradient=gradient_method(gradient),
        first_phase=first_phase,
        last_phase=last_phase,
        max_evaluations=max_evaluations,
        tolerance=tolerance,
        newton_steps=newton_steps,
        hessian=hessian,
        threads=threads,
    )
    log = Log(listener)
    if isinstance(assessment, Results) and pin is None:
        pin = assessment.fit.values
        assessment = opened(assessment.assessment, log, jitter=0)
    else:
        assessment = opened(assessment_of(assessment), log)
    for option, value in (("--layout", None if layout == "own" else layout), ("-sim", simulation_seed)):
        if value is not None:
            refuse(assessment, option)
    reports = None if assessment.tcsam02 else report_layout(assessment.release, layout)
    start = announced(choose_start(assessment, pin, binary_pin, jitter_seed), log)
    if start.jitter_seed is not None and start.values is not None:
        model, centre = (
            Model(assessment, start.values),
            choose_start(without_jitter(assessment), pin, binary_pin).values,
        )
        start = start._replace(values=drawn_in(model, start.values, centre))
    if simulation_seed is not None:
        simulation_seed = seed_or_fresh(simulation_seed)
        log.say(f"Fitting simulated data, drawn with seed {simulation_seed}.")
        assessment = _simulated(assessment, start, simulation_seed)

    if out is None:
        if tables is not None:
            raise InputError(
                "is written with the other files, so it needs `out`; or use results.tables", field="tables"
            )
        results = _run(assessment, options, start, log)
    else:
        inputs = [*protected_files(assessment, start, Path(out)), *map(Path, keep)]
        names = output_names(assessment)
        outputs = [*names.all, *([str(Path(tables).absolute() / "*.csv")] if tables else [])]
        with output_folder(Path(out), inputs, log, outputs) as folder, SavedRun(folder, names, start, options) as saved:
            earlier = keep_earlier_results(folder, log, names.stem)
            results = replace(_run(assessment, options, start, log, saved), earlier=earlier)
            log.warn(saved.finish(results, simulation_seed, optional_path(tables), reports))
    return replace(results, notes=log.notes)


def evaluate(
    assessment: Subject,
    *,
    pin: Pin | None = None,
    hessian: bool = False,
    out: AnyPath | None = None,
    layout: str | None = None,
    listener: Listener | None = None,
) -> Results:
    """The results at the starting values, or at those of `pin`, as `gmacspy run -maxfn 0 -nohess` gives them."""
    return fit(assessment, pin=pin, hessian=hessian, max_evaluations=0, out=out, layout=layout, listener=listener)


def gradient_method(name: str) -> GradientMethod:
    if name not in list(GradientMethod):
        raise InputError(f"expected one of {', '.join(GradientMethod)}, found {name!r}", field="gradient")
    return GradientMethod(name)


def _run(assessment: Assessment, options: FitOptions, start: Start, log: Log, saved: SavedRun | None = None) -> Results:
    """Fit, saving and reporting each phase as it ends. A verbose run also shows the terms of the objective."""
    began, model = time.monotonic(), cache(lambda: Model(assessment, start.values))

    def after_phase(estimate: Estimate) -> None:
        if saved:
            saved.save_phase(estimate)
        line = phase_line(estimate, time.monotonic() - began)
        if assessment.settings.verbose > 0:
            terms = model().evaluate(estimate.values, estimate.phase).weighted
            log.say("\n".join([line, *(f"    {name:<24}{value:14.4f}" for name, value in terms.items())]))
        else:
            log.progress(line)

    results = judged(fitted_results(assessment, options, start.values, after_phase), options.threads)
    log.warn([*results.notes, *results.fit.convergence.cautions()])
    return results


def _simulated(assessment: Assessment, start: Start, seed: int) -> Assessment:
    """The assessment with data drawn from the model at the starting values, with new recruitment deviations."""
    if not start.is_pinned:
        raise InputError("needs the parameters to draw from, in gmacs.pin or a file named with -ainp", field="-sim")
    random = np.random.default_rng(seed % 2**64)
    truth = with_drawn_recruitment(assess(assessment, EVALUATE, start.values), random)
    return simulate(assess(assessment, EVALUATE, truth), random)
