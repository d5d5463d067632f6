"""The self-test: can the model recover its own fit from data drawn about that fit?"""

import math
import textwrap
from collections import defaultdict
from dataclasses import dataclass, replace
from statistics import NormalDist, fmean, median, stdev
from typing import NamedTuple

import numpy as np

from gmacspy.config import Assessment
from gmacspy.config.views import refuse
from gmacspy.estimation.problem import free_parameters
from gmacspy.output.bias_sources import explanation
from gmacspy.output.console import table_text
from gmacspy.parameters import ParameterTable
from gmacspy.results import simulation
from gmacspy.results.tables import Frame, frame
from gmacspy.workflow.parallel.bias_sources import MOST_PAIRS, BiasSources, has_robust_likelihood, with_multinomial
from gmacspy.workflow.parallel.outcomes import SERIES, Outcome, runs_table
from gmacspy.workflow.parallel.session import failures, inputs_file, open_session, unconverged
from gmacspy.workflow.parallel.tasks import FitAll, Refit, Task
from gmacspy.workflow.steps.arguments import AnyPath, optional_path, require_at_least
from gmacspy.workflow.steps.assess import EVALUATE, assess
from gmacspy.workflow.steps.best_fit import Subject, assessment_of, find_fit
from gmacspy.workflow.steps.findings import Findings
from gmacspy.workflow.steps.folders import input_paths
from gmacspy.workflow.steps.listener import Listener, Log

QUANTITIES = (*SERIES, "biomass", "bmsy", "status", "ofl")
HALF_WIDTHS = {percent: NormalDist().inv_cdf(0.5 + percent / 200) for percent in (50, 80, 95)}
"""Of each interval, in standard errors."""


@dataclass(frozen=True)
class Replicate:
    """The fit of data drawn at `truth.near`, which is also where it starts."""

    seed: int
    truth: Refit

    @property
    def label(self) -> str:
        return f"seed {self.seed}"

    def perform(self, threads: int) -> Outcome:
        return replace(self.truth, assessment=_drawn(self.truth, self.seed), hessian=True).perform(threads)


@dataclass(frozen=True)
class Control:
    """A fit that shows where bias comes from: of data without noise, or of one seed's data under the multinomial."""

    seed: int | None
    truth: Refit

    @property
    def label(self) -> str:
        return "without noise" if self.seed is None else f"seed {self.seed}, multinomial"

    def perform(self, threads: int) -> Outcome:
        drawn = _drawn(self.truth, self.seed)
        return replace(self.truth, assessment=drawn if self.seed is None else with_multinomial(drawn)).perform(threads)


def _drawn(truth: Refit, seed: int | None) -> Assessment:
    values, model = np.array(truth.near), truth.model()
    results = assess(truth.assessment, EVALUATE, values, model=model)
    return simulation.simulate(results, None if seed is None else np.random.default_rng(seed))


class Estimate(NamedTuple):
    """Of one quantity in one run."""

    run: int
    quantity: str
    year: int | None
    truth: float
    value: float
    log_sd: float
    """NaN without a positive-definite Hessian."""

    def interval(self, percent: int) -> tuple[float, float]:
        """Symmetric in the logarithm."""
        factor = math.exp(min(HALF_WIDTHS[percent] * self.log_sd, 700.0))
        return self.value / factor, self.value * factor

    def covers(self, percent: int) -> bool:
        lower, upper = self.interval(percent)
        return lower <= self.truth <= upper


@dataclass(frozen=True)
class SelfTest:
    table: ParameterTable
    truth: Outcome
    seeds: range
    outcomes: list[Outcome]
    sources: BiasSources

    def tables(self) -> dict[str, Frame]:
        estimates = self._estimates()
        rows = [(e.run, e.quantity, e.year or math.nan, e.truth, e.value, *e.interval(95)) for e in estimates]
        return {
            "runs": runs_table({"run": range(1, len(self.seeds) + 1), "seed": self.seeds}, self.outcomes),
            "estimates": frame(("run", "quantity", "year", "truth", "estimate", "lower", "upper"), rows),
            "summary": _summary(estimates),
            "parameters": self._parameters(),
            "sources": self.sources.table(),
        }

    def _estimates(self) -> list[Estimate]:
        """From the runs that converged."""
        found = []
        for run, outcome in enumerate(self.outcomes, 1):
            for name in (name for name in QUANTITIES if outcome.converged and name in outcome.quantities):
                years: list[int | None] = [*outcome.years] if name in SERIES else [None]
                sds = outcome.log_sds.get(name, [math.nan] * len(years))
                columns = years, self.truth.quantities[name], outcome.quantities[name], sds
                found += [Estimate(run, name, *row) for row in zip(*columns, strict=True)]
        return found

    def _parameters(self) -> Frame:
        table, converged, rows = self.table, [outcome for outcome in self.outcomes if outcome.converged], []
        for k in np.flatnonzero(free_parameters(table, table.last_phase)):
            truth, values = self.truth.values[k], [outcome.values[k] for outcome in converged]
            pairs = [(o.values[k], o.standard_errors[k]) for o in converged if o.standard_errors]
            covered = [abs(value - truth) <= HALF_WIDTHS[95] * error for value, error in pairs]
            spread, errors = stdev(values) if len(values) > 1 else math.nan, [error for _, error in pairs]
            rows.append((table.names[k], truth, len(values), _mean(values), spread, _mean(errors), _mean(covered)))
        return frame(("parameter", "truth", "runs", "mean", "sd", "mean_standard_error", "coverage_95"), rows)


def simulate(
    assessment: Subject,
    *,
    n: int = 100,
    seed: int = 1,
    out: AnyPath | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    listener: Listener | None = None,
) -> Findings:
    """Draw `n` sets of data from the fit and refit each, as `gmacspy simulate` does.

    The tables are `runs`, `estimates`, `summary`, `parameters` and `sources`.
    """
    require_at_least(1, n=n, seed=seed)
    log, out = Log(listener), optional_path(out)
    refuse(assessment_of(assessment), "simulate")
    best = find_fit(assessment, out, log)
    assessment = best.assessment
    if assessment.data.increments or assessment.data.tags:
        log.say("Growth and tagging data are not drawn: every set has the real ones.")
    with open_session("simulate", input_paths(assessment), out, jobs, scheduler, log) as session:
        found = self_test(*session.base_fit(best), range(seed, seed + n), session.fit_all)
        tables = found.tables()
        session.write(tables, inputs_file(assessment, found.truth))
    converged = [outcome for outcome in found.outcomes if outcome.converged]
    log.warn(unconverged(found.outcomes))
    if lacking := sum(not outcome.standard_errors for outcome in converged):
        log.warn([f"{lacking} of {n} fits have no positive-definite Hessian; they count in bias, not coverage"])
    effects = zip(*(tables["sources"][name] for name in ("source", "quantity", "effect")), strict=True)
    paragraphs = [textwrap.fill(paragraph, 110) for paragraph in explanation(effects)]
    return Findings(
        tables=tables,
        summary="\n".join([_bias_and_coverage(tables["summary"]), *paragraphs]) if converged else "",
        notes=log.notes,
        problems=(*failures(found.outcomes), *(() if converged else ["No refit converged."])),
        folder=session.path,
    )


def _bias_and_coverage(summary: Frame) -> str:
    """The rows of the summary that pool the years, in percent, as a table for the console."""
    count = len(set(summary["quantity"]))
    shares = [name for name in summary if name.endswith("_bias") or name.startswith("coverage_")]
    percents = {name: [f"{share:.1%}".replace("nan%", "NA") for share in summary[name][:count]] for name in shares}
    return table_text({"quantity": summary["quantity"][:count], **percents}, "quantity", *shares)


def self_test(base: Refit, best: Outcome, seeds: range, fit_all: FitAll) -> SelfTest:
    truth = replace(base, near=tuple(best.values))
    outcomes = fit_all([Replicate(seed, truth) for seed in seeds])
    controls: list[Task] = [Control(None, truth)]
    if has_robust_likelihood(base.assessment):
        controls.append(replace(truth, label="real data, multinomial", assessment=with_multinomial(base.assessment)))
        controls += [Control(seed, truth) for seed in seeds[:MOST_PAIRS]]
    without_noise, *multinomial = fit_all(controls)
    pairs = list(zip(outcomes, multinomial[1:], strict=False))
    sources = BiasSources(best, without_noise, pairs, multinomial[0] if multinomial else None)
    return SelfTest(base.model().parameters, best, seeds, outcomes, sources)


def _summary(estimates: list[Estimate]) -> Frame:
    """A row for each quantity, which for a series pools its years; then a row for each of those years."""
    groups: dict[tuple[str, int | None], list[Estimate]] = defaultdict(list)
    for estimate in estimates:
        groups[estimate.quantity, None].append(estimate)
    for estimate in (estimate for estimate in estimates if estimate.year):
        groups[estimate.quantity, estimate.year].append(estimate)
    rows = []
    for (quantity, year), group in groups.items():
        truth = math.nan if quantity in SERIES and not year else group[0].truth
        errors = [estimate.value / estimate.truth - 1 for estimate in group if estimate.truth]
        bias = median(errors) if errors else math.nan, _mean(errors)
        coverage = (_mean([e.covers(percent) for e in group if not math.isnan(e.log_sd)]) for percent in HALF_WIDTHS)
        rows.append((quantity, year or math.nan, truth, len({estimate.run for estimate in group}), *bias, *coverage))
    names = ("quantity", "year", "truth", "runs", "median_bias", "mean_bias")
    return frame((*names, *(f"coverage_{percent}" for percent in HALF_WIDTHS)), rows)


def _mean(values: list[float] | list[bool]) -> float:
    return fmean(values) if values else math.nan
