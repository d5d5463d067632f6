"""Looking for the lowest optimum from many starting values, and explaining how the optima differ.

`runs` makes the random starts, `refinement` goes on from the best of them, and `optima` describes what they found.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from gmacspy.arrays import Floats
from gmacspy.errors import Doubt, InputError
from gmacspy.model.engine import Model
from gmacspy.output.console import table_text
from gmacspy.results.doubts.extremes import extreme_estimates
from gmacspy.results.doubts.observations import abandoned_observations
from gmacspy.results.doubts.wording import amount
from gmacspy.workflow.jitter.optima import Optima
from gmacspy.workflow.jitter.refinement import refined
from gmacspy.workflow.jitter.runs import SAME_OBJECTIVE, Run, restarts
from gmacspy.workflow.parallel.session import (
    BEST_PIN,
    Session,
    failures,
    inputs_file,
    open_session,
    pin_text,
    unconverged,
)
from gmacspy.workflow.parallel.tasks import Refit, as_values, as_vector
from gmacspy.workflow.steps.arguments import AnyPath, optional_path, require_at_least
from gmacspy.workflow.steps.assess import EVALUATE, assess
from gmacspy.workflow.steps.best_fit import Subject, assessment_of, still_fitting
from gmacspy.workflow.steps.findings import Findings
from gmacspy.workflow.steps.folders import input_paths
from gmacspy.workflow.steps.listener import Listener, Log
from gmacspy.workflow.steps.opening import opened
from gmacspy.workflow.steps.starting_values import announced, choose_start, without_jitter

PLAUSIBLE_PIN = "best_without_doubts.pin"
_COLUMNS_SHOWN = ("optimum", "count", "objective", "above_best", "last_ssb", "status", "ofl", "group", "doubts")


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class JitterFindings(Findings):
    best: Floats | None
    """The whole parameter vector at the lowest optimum, which `fit` takes as `pin`; None if no fit converged."""
    best_without_doubts: Floats | None = None
    """Likewise at the lowest optimum that has no doubts; None unless the very lowest has some and another has none."""


def jitter(
    assessment: Subject,
    *,
    n: int = 20,
    seed: int = 1,
    sd: float | None = None,
    refine: bool = True,
    out: AnyPath | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    listener: Listener | None = None,
) -> JitterFindings:
    """Restart the fit from `n` sets of random values, as `gmacspy jitter` does. `sd` replaces that of gmacs.dat.

    With `refine` the lowest optima are then improved with parts of the others. The tables are `runs`, `optima`,
    `groups`, `doubts` and `series`.
    """
    require_at_least(1, n=n, seed=seed)
    log = Log(listener)
    assessment = opened(assessment_of(assessment), log, stop_after_calls=-1, **({"jitter_sd": sd} if sd else {}))
    if not abs(assessment.settings.jitter_sd) > 0:
        where = assessment.settings.place("jitter_sd")
        raise InputError("would move nothing; give --sd, such as 0.1", where, "jitter_sd")
    start = announced(choose_start(without_jitter(assessment)), log)
    # One evaluation here refuses bad input, and compiles the model before several processes would each do so.
    model = assess(assessment, EVALUATE, start.values).model

    with open_session("jitter", input_paths(assessment), optional_path(out), jobs, scheduler, log) as session:
        runs = restarts(assessment, model, range(seed, seed + n), session.fit_all, log)
        if refine:
            log.progress("Refining the lowest optima.")
            runs = refined(runs, session.fit_all)
        found = Optima([*runs, *_better_earlier_fits(runs, model, session, log)], model.parameters)
        chosen = {BEST_PIN: 1, PLAUSIBLE_PIN: found.best_without_doubts}
        fits = {name: found.fits[number] for name, number in chosen.items() if number in found.fits}
        tables, pins = found.tables(), {name: pin_text(assessment, fit) for name, fit in fits.items()}
        session.write(tables, inputs_file(assessment, None) | pins, remove=chosen)
    log.warn([*unconverged(found.outcomes), *found.warnings()])
    problems = (*failures(found.outcomes), *(() if fits else ["No fit converged."]))
    lines = [table_text(tables["optima"], *_COLUMNS_SHOWN), *found.group_lines()]
    if session.path and not problems:
        lines.append(f"For the reports of the best fit, add to `gmacspy run`: -ainp {session.path / BEST_PIN}")
    estimates = {name: as_vector(fit.values) for name, fit in fits.items()}
    return JitterFindings(
        tables=tables,
        best=estimates.get(BEST_PIN),
        best_without_doubts=estimates.get(PLAUSIBLE_PIN),
        summary="\n".join(lines) if fits else "",
        notes=log.notes,
        problems=problems,
        doubts=(*_doubts_of_best(found, model, session.path), *found.doubts(_how_to_use(BEST_PIN, session.path))),
        folder=session.path,
    )


def _better_earlier_fits(runs: list[Run], model: Model, session: Session, log: Log) -> list[Run]:
    """The pins of an earlier jitter, as further runs, if they fit these inputs better than this jitter has.

    They then stay in the tables, and so are written again.
    """
    plain, earlier = runs[0].task, list[Run]()
    for name in (BEST_PIN, PLAUSIBLE_PIN):
        if not (session.path and (session.path / name).is_file()):
            continue
        values = still_fitting(model, as_vector(plain.pin), session.path / name, log)
        outcomes = (run.outcome for run in (*runs, *earlier) if run.outcome.converged)
        to_beat = min((each.objective for each in outcomes if name == BEST_PIN or not each.doubts), default=math.inf)
        if values is not None and model.value(values, model.last_phase) < to_beat - SAME_OBJECTIVE:
            task = Refit(f"the earlier {name}", plain.assessment, plain.pin, as_values(values))
            earlier.append(Run(task, session.fit_all([task])[0]))
    return earlier


def _doubts_of_best(found: Optima, model: Model, folder: Path | None) -> Iterator[Doubt]:
    """The lowest optimum's own doubts, and where to find an optimum that has none."""
    if not (found.fits and found.fits[1].doubts):
        return
    results = assess(model.assessment, EVALUATE, as_vector(found.fits[1].values), model=model)
    if number := found.best_without_doubts:
        fit, use_it = found.fits[number], _how_to_use(PLAUSIBLE_PIN, folder)
        remedy = (
            f"Optimum {number} is the lowest without doubts. It is {found.above_best(fit):.2f} higher, and there "
            f"{found.advice_name} is {amount(found.advice(fit))}. For its reports, {use_it}."
        )
    else:
        remedy = "Every optimum found has doubts, so check the data and the model."
    for doubt in (*abandoned_observations(results.state), *extreme_estimates(results.fit, results.state)):
        yield doubt._replace(message=f"At the lowest optimum: {doubt.message}", remedy=remedy)


def _how_to_use(pin: str, folder: Path | None) -> str:
    if folder is None:
        return f"pass `{pin.removesuffix('.pin')}` to `gmacspy.fit` as its `pin`"
    return f"type `gmacspy run -ainp {folder / pin}`"
