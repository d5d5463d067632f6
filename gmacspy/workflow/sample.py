"""Drawing from the posterior by Hamiltonian Monte Carlo."""

import math
import time
from collections.abc import Callable
from contextlib import suppress
from numbers import Real

from gmacspy.errors import InputError
from gmacspy.estimation import FitOptions
from gmacspy.estimation.chains import Sampler, pooled
from gmacspy.estimation.posterior import Posterior
from gmacspy.output.folder import OutputFolder
from gmacspy.output.tables.posterior import PosteriorReport
from gmacspy.results import Results
from gmacspy.workflow.mcmc import Chain
from gmacspy.workflow.steps.arguments import AnyPath, optional_path, require_at_least, require_extra
from gmacspy.workflow.steps.assess import assess
from gmacspy.workflow.steps.best_fit import Subject, find_fit
from gmacspy.workflow.steps.draws import draws_files
from gmacspy.workflow.steps.folders import input_paths, optional_folder
from gmacspy.workflow.steps.keeping import keep_earlier_results
from gmacspy.workflow.steps.listener import Listener, Log, Progress

DEFAULT_MINUTES = 10.0
GROWTH = 0.5
"""Chains that have not mixed grow by this share of their length before they are checked again."""
LEAST_GROWTH = 100


def sample(
    assessment: Subject,
    *,
    draws: int = 1000,
    warmup: int = 200,
    chains: int = 4,
    seed: int = 1,
    until_mixed: bool = False,
    max_minutes: float | None = None,
    threads: int | None = None,
    out: AnyPath | None = None,
    listener: Listener | None = None,
) -> Chain:
    """Keep `draws` from each of several chains that start at the fit, as `gmacspy sample` does.

    With `until_mixed` the chains then go on until they have mixed, or until sampling has taken `max_minutes` (10).

    The tables are `summary`, `draws`, `chains`, `traces` and `weak_parameters`. Signs that the chains have not mixed
    are in `notes`. With `out`, gmacs.psv is written too, and Ctrl-C keeps the draws so far.
    """
    require_extra("sample", "arviz")
    require_at_least(1, draws=draws, chains=chains, threads=threads)
    require_at_least(10, warmup=warmup)
    require_at_least(0, seed=seed)
    minutes = _time_limit(until_mixed, max_minutes, chains)
    log, out = Log(listener), optional_path(out)
    best = find_fit(assessment, out, log)
    psv = f"{best.assessment.stem}.psv"
    with optional_folder(out, "", input_paths(best.assessment), log, [psv, *PosteriorReport.FILES]) as folder:
        start = best.start if best.values is None else best.values
        results = assess(best.assessment, FitOptions(hessian=False, threads=threads), start, model=best.model)
        fit = results.fit
        if not fit.estimated.any():
            raise InputError("no parameter is estimated, so there is no posterior to draw from")
        log.say(f"The objective is {fit.objective:.4f}. Sampling {fit.estimated.sum()} parameters.")
        log.warn(fit.convergence.problems())
        deadline = time.monotonic() + 60 * minutes
        sampler = Sampler(Posterior(results.model, fit.values, fit.phase), chains, seed, threads)
        record = _Record(results, sampler, folder, log, threads)
        try:
            show = _progress(chains * (warmup + draws), log)
            sampler.warm_up(warmup, show)
            sampler.draw(draws, show)
            report = record.update()
            while until_mixed and not report.has_mixed and time.monotonic() < deadline:
                more = max(math.ceil(GROWTH * sampler.length), LEAST_GROWTH)
                log.say(f"Not yet mixed after {sampler.length:,} draws a chain. {report.worst_mixing()}")
                sampler.draw(more, _progress(chains * more, log), should_stop=lambda: time.monotonic() >= deadline)
                report = record.update()
        except KeyboardInterrupt:
            raise KeyboardInterrupt(record.rescue()) from None
    if until_mixed and not report.has_mixed:
        log.warn([f"The time limit was reached before the chains had mixed: --max-minutes is {minutes:g}."])
    log.warn(report.doubts())
    return Chain(
        tables=report.tables(),
        draws=pooled(sampler.chains().draws),
        summary="\n".join([*report.summary_lines(), record.kept]).rstrip(),
        notes=log.notes,
        folder=out / "sample" if out else None,
    )


def _time_limit(until_mixed: bool, max_minutes: float | None, chains: int) -> float:
    if until_mixed and chains < 2:
        raise InputError("it takes at least 2 chains to tell whether they have mixed", field="chains")
    if max_minutes is None:
        return DEFAULT_MINUTES
    if not until_mixed:
        raise InputError("this is the time limit of --until-mixed, which was not asked for", field="max_minutes")
    if not (isinstance(max_minutes, Real) and max_minutes > 0):
        raise InputError(f"expected a number above 0, found {max_minutes!r}", field="max_minutes")
    return max_minutes


def _progress(total: int, log: Log) -> Callable[[int], None]:
    """A function that adds some iterations to those that are done, and from time to time shows the sum."""
    progress, done = Progress(total, "iterations", log), 0

    def add(iterations: int) -> None:
        nonlocal done
        done += iterations
        progress.show(done)

    return add


class _Record:
    """The draws and the report on them, as they are in the folder."""

    def __init__(
        self, results: Results, sampler: Sampler, folder: OutputFolder | None, log: Log, threads: int | None
    ) -> None:
        self._results, self._sampler, self._folder, self._log, self._threads = results, sampler, folder, log, threads
        self._report: PosteriorReport | None = None
        self._length = 0
        self.kept = ""
        """A sentence on what gmacs.psv holds, once it is written."""

    def update(self) -> PosteriorReport:
        """The draws are safe before their reference points are worked out, and no summary outlives its draws."""
        chains, results = self._sampler.chains(), self._results
        if self._folder:
            if not self.kept:
                keep_earlier_results(self._folder, self._log)
            draws = pooled(chains.draws)
            self._folder.write(draws_files(results.assessment, results.fit, draws), remove=PosteriorReport.FILES)
            self.kept = f"{results.assessment.stem}.psv holds {len(draws):,} draws."
        self._length = self._sampler.length
        self._report = PosteriorReport(results, chains, self._threads, self._report)
        if self._folder:
            self._folder.write(self._report.files())
        return self._report

    def rescue(self) -> str:
        """After Ctrl-C, save any draws that are not yet saved, and say what is kept. A second Ctrl-C stops this too."""
        if not self._sampler.length:
            return "No chain had finished its warm-up, so nothing is written."
        if self._folder and self._sampler.length > self._length:
            with suppress(KeyboardInterrupt):
                self._log.warn(self.update().doubts())
        return self.kept
