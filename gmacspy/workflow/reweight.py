"""Francis weights: each size composition's lambda, iterated until the fit asks for the lambda that it was given."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

from gmacspy.config import Assessment, CompositionLikelihood
from gmacspy.config.views import refuse
from gmacspy.errors import InputError
from gmacspy.formats.lambda_row import LambdaRow
from gmacspy.model.engine import Model
from gmacspy.output.console import table_text
from gmacspy.results.tables import Frame, frame
from gmacspy.workflow.load import load
from gmacspy.workflow.parallel.outcomes import Outcome, runs_table
from gmacspy.workflow.parallel.session import (
    BEST_PIN,
    failures,
    inputs_file,
    open_session,
    pin_text,
    unconverged,
)
from gmacspy.workflow.parallel.tasks import FitAll, Refit
from gmacspy.workflow.steps.arguments import AnyPath, optional_path, require_at_least
from gmacspy.workflow.steps.best_fit import Subject, assessment_of, find_fit
from gmacspy.workflow.steps.findings import Findings
from gmacspy.workflow.steps.folders import input_paths
from gmacspy.workflow.steps.listener import Listener, Log

SETTLED = 0.01
"""The largest relative change in a weight at which the iteration ends."""
RUNAWAY = 20.0
"""A weight that grows to this many times its first Francis weight has no limit: the fit can match its mean sizes."""
DIGITS = 4

Weights = Mapping[int, float]
"""Lambda, by the number of a group of joined series."""


@dataclass(frozen=True)
class Reweighting:
    """Lists are by iteration, from 0."""

    weights: list[Weights]
    asked: list[Weights]
    """What each fit's residuals call for. A fit that failed has no entry here or in `weights`."""
    outcomes: list[Outcome]
    runaways: set[int]
    """The groups that were given back the user's weight, because theirs grew without limit."""

    def next_weights(self) -> Weights:
        rounded = {group: float(f"{weight:.{DIGITS}g}") for group, weight in self.asked[-1].items()}
        return rounded | {group: self.weights[0][group] for group in self.runaways}

    @property
    def is_settled(self) -> bool:
        return all(abs(weight / self.weights[-1][g] - 1) <= SETTLED for g, weight in self.next_weights().items())

    def tables(self) -> dict[str, Frame]:
        labels = [label for term, label, _ in self.outcomes[0].components if term == "size"]  # the first is their sum's
        rows = [
            (iteration, group, labels[group], weight, asked[group])
            for iteration, (weights, asked) in enumerate(zip(self.weights, self.asked, strict=True))
            for group, weight in weights.items()
        ]
        return {
            "runs": runs_table({"iteration": range(len(self.outcomes))}, self.outcomes),
            "weights": frame(("iteration", "group", "label", "weight", "francis_weight"), rows),
        }

    def before_and_after(self) -> str:
        """The first and the last weights, as a table for the console."""
        labels = self.tables()["weights"]["label"][: len(self.weights[0])]
        table = {"composition": labels, "before": [*self.weights[0].values()], "after": [*self.weights[-1].values()]}
        return table_text(table, *table)


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class ReweightFindings(Findings):
    assessment: Assessment
    """The assessment with the last weights."""


def reweight(
    assessment: Subject,
    *,
    n: int = 50,
    out: AnyPath | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    listener: Listener | None = None,
) -> ReweightFindings:
    """Iterate the Francis weights at most `n` times, as `gmacspy reweight` does. The tables are `runs` and `weights`.

    With `out`, a copy of the control file is written in which only the lambdas differ, and its fit as best.pin.
    """
    require_at_least(1, n=n)
    log, out = Log(listener), optional_path(out)
    refuse(assessment_of(assessment), "reweight")
    best = find_fit(assessment, out, log)
    assessment, kept = best.assessment, left_alone(best.model)
    for group, reason in kept.items():
        log.say(f"Size composition {group} keeps its weight: {reason}.")
    if all(fit.group in kept for fit in assessment.control.compositions):
        raise InputError("the model has no size composition to reweight")
    row = _lambda_row(assessment, log) if out else None
    with open_session("reweight", input_paths(assessment), out, jobs, scheduler, log) as session:
        found = iterate_weights(*session.base_fit(best), n, session.fit_all)
        iterations, tables = len(found.weights) - 1, found.tables()
        final, last_fit = with_weights(assessment, found.weights[-1]), found.outcomes[iterations]
        files: dict[str, str | bytes] = {BEST_PIN: pin_text(final, last_fit)}
        if row:
            files[row.name] = row.changed_to([fit.sample_size_weight for fit in final.control.compositions])
        session.write(tables, files | inputs_file(assessment, found.outcomes[0]))
    log.warn(
        f"size composition {group} keeps its weight. Its Francis weight grows without limit, because the model can "
        "match the mean sizes of its few years exactly"
        for group in sorted(found.runaways)
    )
    problems = failures(found.outcomes)
    if last_fit.converged:
        log.warn(unconverged(found.outcomes))
    else:
        problems += unconverged(found.outcomes)
    lines = [found.before_and_after()]
    where = f" They are in {session.path / row.name}" if row and session.path else ""
    if found.is_settled:
        lines.append(f"The weights settled at iteration {iterations}.{where}")
    else:
        problems += (f"The weights had not settled by iteration {iterations}.{where}",)
    return ReweightFindings(
        tables=tables,
        assessment=final,
        summary="\n".join(lines),
        notes=log.notes,
        problems=problems,
        folder=session.path,
    )


def _lambda_row(assessment: Assessment, log: Log) -> LambdaRow | None:
    """The row of lambdas in the control file; None if that file no longer says what the assessment does."""
    files = assessment.files
    if files:
        projection = None if files.projection == files.control else files.projection.path  # Early Gmacs has none.
        on_disk = load(files.control.path, data=files.data.path, prj=projection, release=assessment.release.name)
        if on_disk.control.compositions == assessment.control.compositions:
            return LambdaRow(assessment)
    log.warn(["no control file is written, because the compositions' settings were not read from one as they are"])
    return None


def left_alone(model: Model) -> dict[int, str]:
    """The groups that keep their lambda, each with the reason."""
    control, reasons = model.stock.control, {}
    groups = model.evaluate(model.parameters.start).compositions
    for group, fit in {fit.group: fit for fit in control.compositions}.items():
        factor = model.catalogue.log_sample_size_factors[group - 1]
        if fit.likelihood == CompositionLikelihood.IGNORED or fit.emphasis <= 0 or fit.sample_size_weight <= 0:
            reasons[group] = "it is not fitted"
        elif fit.likelihood == CompositionLikelihood.DIRICHLET_MULTINOMIAL or model.parameters.phase[factor] > 0:
            reasons[group] = "its effective sample size has a parameter of its own"
        elif (groups[group - 1].input_sizes > 0).sum() < 2:
            reasons[group] = "it has fewer than two years"
    return reasons


def iterate_weights(base: Refit, best: Outcome, most_iterations: int, fit_all: FitAll) -> Reweighting:
    model = base.model()
    kept, factors = left_alone(model), model.catalogue.log_sample_size_factors
    weights = {fit.group: fit.sample_size_weight for fit in model.stock.control.compositions if fit.group not in kept}

    def asked(outcome: Outcome) -> dict[int, float]:
        """A Francis weight is on the sample sizes as written, which a fixed factor may scale already."""
        return {g: outcome.francis_weights[g - 1] / math.exp(outcome.values[factors[g - 1]]) for g in weights}

    history = Reweighting([weights], [asked(best)], [best], set())
    for iteration in range(1, most_iterations + 1):
        runaways = {g for g, weight in history.asked[-1].items() if not 0 < weight < RUNAWAY * history.asked[0][g]}
        start = best if runaways - history.runaways else history.outcomes[-1]
        history.runaways.update(runaways)
        if history.is_settled:
            break
        assessment, near = with_weights(base.assessment, history.next_weights()), tuple(start.values)
        [outcome] = fit_all([Refit(f"iteration {iteration}", assessment, base.pin, near)])
        history.outcomes.append(outcome)
        if outcome.error:
            break
        history.weights.append(history.next_weights())
        history.asked.append(asked(outcome))
    return history


def with_weights(assessment: Assessment, weights: Weights) -> Assessment:
    fits = tuple(
        replace(fit, sample_size_weight=weights.get(fit.group, fit.sample_size_weight))
        for fit in assessment.control.compositions
    )
    return replace(assessment, control=replace(assessment.control, compositions=fits))
