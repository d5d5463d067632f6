"""From an assessment to its results, in memory: no file is opened and nothing is printed."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from gmacspy.arrays import Floats
from gmacspy.config import Assessment
from gmacspy.errors import InputError, Note
from gmacspy.estimation import Derived, Estimate, Fit, FitOptions, NonFiniteObjective, delta_method, fit
from gmacspy.management.notes import reference_notes
from gmacspy.management.reference import Reference, ReferencePoints
from gmacspy.model.engine import Model
from gmacspy.model.oddities import oddities_at_estimate
from gmacspy.output.tcsam02.sd_report import reported_quantities
from gmacspy.results import Results
from gmacspy.results.headline import Headline

EVALUATE = FitOptions(max_evaluations=0, hessian=False)
"""The options for results at the starting values."""


def assess(
    assessment: Assessment,
    options: FitOptions = FitOptions(),  # noqa: B008 (frozen)
    start: Floats | None = None,
    on_phase: Callable[[Estimate], None] | None = None,
    model: Model | None = None,
) -> Results:
    """Fit from `start` (a whole vector) or from the control file's values. Pins and jitter are the caller's.

    A caller that has built the assessment's model passes it. A fit that fails to converge still gives results. An
    objective that is not finite raises InputError.
    """
    return with_derived_errors(fitted_results(assessment, options, start, on_phase, model), options.threads)


def fitted_results(
    assessment: Assessment,
    options: FitOptions,
    start: Floats | None = None,
    on_phase: Callable[[Estimate], None] | None = None,
    model: Model | None = None,
) -> Results:
    """What `assess` gives, but without the standard errors of derived quantities."""
    model = model or Model(assessment, start)
    reference = Reference(model) if assessment.settings.reference_points else None  # its refusals precede the fit
    if options.stop_after is None and assessment.settings.stop_after_calls > 0:
        options = replace(options, stop_after=assessment.settings.stop_after_calls)
    try:
        fitted = fit(model, start, options, on_phase)
    except NonFiniteObjective as failure:
        causes = model.evaluate(failure.values, failure.phase).non_finite()
        raise InputError.of([*causes, Note(str(failure))]) from None

    state = model.evaluate(fitted.values, fitted.phase)
    points = reference.solve(state) if reference else None
    notes = *_stopped(assessment, fitted), *oddities_at_estimate(state.weighted)
    if reference and points:
        notes += tuple(reference_notes(reference, points))
    headline = Headline.of(state, model.evaluate(fitted.values, fished=False, compositions=False), points)
    return Results(assessment, model, fitted, state, reference, points, headline, None, notes, start)


def with_derived_errors(results: Results, threads: int | None) -> Results:
    """The results with the standard errors of biomass and the reference points, if the Hessian gives any."""
    if results.fit.covariance_root is None:
        return results
    with_dynamic_b0 = results.assessment.settings.sd_dynamic_b0
    both = _delta(results.model, results.fit, results.reference, results.points, with_dynamic_b0, threads)
    derived, sd_report = _split(both, len(results.headline.flat()))
    return replace(results, derived=derived, sd_report=sd_report)


def _stopped(assessment: Assessment, fitted: Fit) -> tuple[Note, ...]:
    """A limit left in gmacs.dat is easily overlooked, and the reports then look like those of a fit."""
    settings = assessment.settings
    if not 0 < settings.stop_after_calls <= fitted.evaluations:
        return ()
    message = f"is {settings.stop_after_calls}, so the model was NOT fitted; -stopAfterFnCall -1 lifts the limit"
    return (Note(message, settings.place("stop_after_calls"), "maximum function calls"),)


def _delta(
    model: Model,
    fitted: Fit,
    reference: Reference | None,
    points: ReferencePoints | None,
    with_dynamic_b0: bool,
    threads: int | None,
) -> Derived:
    def quantities(x: Floats) -> Floats:
        state = model.evaluate(x, compositions=False)
        unfished = model.evaluate(x, fished=False, compositions=False) if with_dynamic_b0 else None
        nearby = reference.solve(state, near=points) if reference else None
        return np.append(Headline.of(state, unfished, nearby).flat(), reported_quantities(state, reference, nearby))

    return delta_method(quantities, fitted, threads)


def _split(both: Derived, count: int) -> tuple[Derived, Derived | None]:
    """The first `count` quantities, and the rest if there are any."""
    if count == len(both.values):
        return both, None
    of_parameters, first, rest = np.split(both.root, [both.root.shape[1], both.root.shape[1] + count])
    return (
        Derived(both.values[:count], np.vstack([of_parameters, first])),
        Derived(both.values[count:], np.vstack([of_parameters, rest])),
    )
