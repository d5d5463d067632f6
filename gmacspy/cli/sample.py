"""`gmacspy sample`."""

from importlib.util import find_spec
from pathlib import Path

import click

from gmacspy.cli.common import PATH, Source, announce_compilation, assessment_options, output_folder, warn


def _count(name: str, default: int, least: int, text: str) -> click.Option:
    return click.Option([name], type=click.IntRange(least), default=default, metavar="N", help=f"{text} ({default}).")


@click.command(
    params=[
        _count("--draws", 1000, 1, "Draws kept from each chain"),
        _count("--warmup", 200, 10, "Iterations of each chain that tune the sampler, and are not kept"),
        _count("--chains", 4, 1, "Chains"),
        _count("--seed", 1, 0, "The same seed gives the same draws"),
    ]
)
@assessment_options
@click.option("--out", type=PATH, metavar="DIR", help="Write here, and not beside gmacs.dat.")
@click.option("--threads", type=click.IntRange(1), metavar="N", help="Chains run at once; one per core by default.")
def command(source: Source, out: Path | None, threads: int | None, **settings: int) -> None:
    """Draw from the posterior with NUTS, and say whether the chains have mixed.

    It fits the model first, from gmacs.pin if that is there. Then it writes gmacs.psv, for `run -mceval` and `project`,
    and sample/*.csv. Ctrl-C keeps the draws so far.
    """
    if find_spec("nutpie") is None:
        raise click.UsageError('sample needs the sampler nutpie. Install it with: pip install "gmacspy[sample]"')
    from gmacspy.cli.mcmc import Progress
    from gmacspy.estimation import FitOptions, nuts
    from gmacspy.estimation.posterior import Posterior
    from gmacspy.output import admb
    from gmacspy.output.tables.posterior import PosteriorReport
    from gmacspy.workflow.fit import assess
    from gmacspy.workflow.starting_values import choose_start

    announce_compilation()
    assessment = source.load(jitter=0, stop_after_calls=0)
    start = choose_start(assessment)
    warn(start.notes)
    with output_folder(assessment, out) as folder:
        results = assess(assessment, FitOptions(hessian=False, threads=threads), start.values)
        fit, began = results.fit, f" from {start.file.path}" if start.file else ""
        click.echo(f"Fitted{began}: objective {fit.objective:.4f}. Sampling {fit.estimated.sum()} parameters.")
        warn(fit.convergence.problems())
        progress = Progress(settings["chains"] * (settings["warmup"] + settings["draws"]), "iterations", quiet=False)
        posterior = Posterior(results.model, fit.values, fit.phase)
        chains = nuts.sample(posterior, **settings, threads=threads, on_progress=progress.show)
        if not chains.draws:
            raise KeyboardInterrupt("No chain had finished its warm-up, so nothing is written.")

        # The draws are safe before their reference points are worked out, and no earlier summary outlives its own.
        folder.write({"gmacs.psv": admb.psv_bytes(fit.table, chains.pooled())}, remove=PosteriorReport.FILES)
        kept = f"gmacs.psv holds {sum(map(len, chains.draws)):,} draws."
        try:
            report = PosteriorReport(results, chains, threads)
        except KeyboardInterrupt:
            raise KeyboardInterrupt(kept) from None
        folder.write(report.files())
    click.echo("\n".join([*report.summary_lines(), f"Results are in {folder.path / 'sample'}"]))
    warn(report.doubts())
    if not chains.is_complete:
        raise KeyboardInterrupt(kept)
    click.echo(kept)
