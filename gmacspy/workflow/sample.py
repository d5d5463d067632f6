"""Drawing from the posterior with the No-U-Turn sampler, NUTS."""

from gmacspy.estimation import FitOptions, nuts
from gmacspy.estimation.posterior import Posterior
from gmacspy.output.tables.posterior import PosteriorReport
from gmacspy.workflow.mcmc import Chain
from gmacspy.workflow.steps.arguments import AnyPath, optional_path, require_at_least, require_extra
from gmacspy.workflow.steps.assess import assess
from gmacspy.workflow.steps.best_fit import Subject, find_fit
from gmacspy.workflow.steps.draws import draws_files
from gmacspy.workflow.steps.folders import input_paths, optional_folder
from gmacspy.workflow.steps.keeping import keep_earlier_results
from gmacspy.workflow.steps.listener import Listener, Log, Progress


def sample(
    assessment: Subject,
    *,
    draws: int = 1000,
    warmup: int = 200,
    chains: int = 4,
    seed: int = 1,
    threads: int | None = None,
    out: AnyPath | None = None,
    listener: Listener | None = None,
) -> Chain:
    """Keep `draws` from each of several chains that start at the fit, as `gmacspy sample` does.

    The tables are `summary`, `draws` and `chains`. Signs that the chains have not mixed are in `notes`. With `out`,
    gmacs.psv is written too, and Ctrl-C keeps the draws so far.
    """
    require_extra("sample", "nutpie")
    require_at_least(1, draws=draws, chains=chains, threads=threads)
    require_at_least(10, warmup=warmup)
    require_at_least(0, seed=seed)
    log, out = Log(listener), optional_path(out)
    best = find_fit(assessment, out, log)
    psv = f"{best.assessment.stem}.psv"
    with optional_folder(out, "", input_paths(best.assessment), log, [psv, *PosteriorReport.FILES]) as folder:
        start = best.start if best.values is None else best.values
        results = assess(best.assessment, FitOptions(hessian=False, threads=threads), start, model=best.model)
        fit = results.fit
        log.say(f"The objective is {fit.objective:.4f}. Sampling {fit.estimated.sum()} parameters.")
        log.warn(fit.convergence.problems())
        sampled = nuts.sample(
            Posterior(results.model, fit.values, fit.phase),
            draws=draws,
            warmup=warmup,
            chains=chains,
            seed=seed,
            threads=threads,
            on_progress=Progress(chains * (warmup + draws), "iterations", log).show,
        )
        if not sampled.draws:
            raise KeyboardInterrupt("No chain had finished its warm-up, so nothing is written.")

        # The draws are safe before their reference points are worked out, and no earlier summary outlives its own.
        pooled, kept = sampled.pooled(), ""
        if folder:
            keep_earlier_results(folder, log)
            folder.write(draws_files(best.assessment, fit, pooled), remove=PosteriorReport.FILES)
            kept = f"{psv} holds {len(pooled):,} draws."
        try:
            report = PosteriorReport(results, sampled, threads)
        except KeyboardInterrupt:
            raise KeyboardInterrupt(kept) from None
        if folder:
            folder.write(report.files())
    log.warn(report.doubts())
    if not sampled.is_complete:
        raise KeyboardInterrupt(kept)
    summary = "\n".join([*report.summary_lines(), kept]).rstrip()
    return Chain(
        tables=report.tables(), draws=pooled, summary=summary, notes=log.notes, folder=out / "sample" if out else None
    )
