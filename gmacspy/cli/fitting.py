"""What `gmacspy run` does with its flags, and what it shows."""

import time
from collections.abc import Callable
from functools import cache
from pathlib import Path

import click

from gmacspy.arrays import Floats
from gmacspy.cli.common import Source, announce_compilation, output_folder, warn
from gmacspy.cli.flags import Flags
from gmacspy.config import Assessment
from gmacspy.errors import InputError, Location, Note
from gmacspy.estimation import Estimate, Fit, FitOptions, GradientMethod
from gmacspy.formats.paths import find
from gmacspy.formats.pin import read_pin
from gmacspy.formats.text import read_bytes
from gmacspy.model.engine import Model
from gmacspy.model.table import parameter_table
from gmacspy.output.folder import OutputFolder
from gmacspy.output.tables.summary import summary_lines
from gmacspy.parameters import Objective
from gmacspy.workflow import saved_run as running
from gmacspy.workflow.fit import assess
from gmacspy.workflow.starting_values import Start, choose_start, home_folder, seed_or_fresh


def run_assessment(source: Source, flags: Flags, out: Path | None, tables: Path | None) -> int:
    """Returns the exit status."""
    announce_compilation()
    assessment = _load(source, flags)
    out = out or (Path.cwd() if flags.ind else home_folder(assessment))
    start = _start(assessment, flags, out)
    inputs = running.protected(assessment, start, out) + [path for path in [flags.mcpin] if path]
    chain_start = None
    if flags.mcpin:
        chain_start = read_pin(read_bytes(flags.mcpin), parameter_table(assessment), flags.mcpin)

    with output_folder(assessment, out, inputs=inputs) as folder:
        if flags.mceval:
            _evaluate_draws(assessment, start, folder, flags)
            return 0
        options, show = fit_options(flags), _progress(assessment, start, flags)
        if flags.noest and flags.mcmc:  # the last fit's files stay as they are
            results = assess(assessment, options, start.values)
        else:
            seed = None if flags.sim is None else seed_or_fresh(flags.sim)
            if seed is not None:
                click.echo(f"Fitting simulated data, drawn with seed {seed}.")
            results = running.run(
                assessment, options, start, folder, simulation_seed=seed, tables=tables, on_phase=show
            )
            warn(results.notes)
            click.echo("\n".join([*summary_lines(results), f"Results are in {folder.path}"]))
        return conclude(results.model, results.fit, folder, flags, chain_start)


def conclude(
    objective: Objective, fit: Fit, folder: OutputFolder, flags: Flags, chain_start: Floats | None, stem: str = "gmacs"
) -> int:
    """Say what is wrong with the fit, run the chain if -mcmc asks for one, and give the exit status."""
    warn(map(Note, fit.convergence.cautions()))
    for problem in fit.convergence.problems():
        click.echo(f"Error: {problem}", err=True)
    if flags.mcmc:
        from gmacspy.cli.mcmc import run_chain

        run_chain(
            objective,
            fit,
            folder,
            steps=flags.mcmc,
            save_every=flags.mcsave,
            seed=flags.mcseed,
            scale_steps=flags.mcscale,
            start=chain_start,
            quiet=flags.nox,
            stem=stem,
            threads=flags.threads,
        )
    return 0 if fit.convergence.ok else 1


def fit_options(flags: Flags) -> FitOptions:
    return FitOptions(
        gradient=GradientMethod(flags.gradient),
        first_phase=flags.phase or 1,
        last_phase=flags.maxph,
        max_evaluations=0 if flags.noest else flags.maxfn,
        tolerance=flags.crit or FitOptions.tolerance,
        newton_steps=flags.hess_step or 0,
        hessian=not (flags.nohess or flags.noest),
        threads=flags.threads,
    )


def _load(source: Source, flags: Flags) -> Assessment:
    settings = {"peel": flags.retro, "stop_after_calls": flags.stop_after, "verbose": flags.verbose}
    if flags.mceval or flags.continues_last_fit:
        settings["jitter"] = 0
    if flags.ind:
        if source.path != Path():
            raise click.UsageError("PATH and -ind both name the assessment; give one of them.")
        source = source._replace(path=flags.ind)
    return source.load(**{name: value for name, value in settings.items() if value is not None})


def _start(assessment: Assessment, flags: Flags, out: Path) -> Start:
    pin = _named(flags.binp or flags.ainp, assessment)
    if pin is None and (flags.binp or flags.ainp):
        raise InputError("there is no such file of starting values", Location(str(flags.binp or flags.ainp)))
    if pin is None and flags.pin:
        pin = _named(flags.pin, assessment)
        warn([] if pin else [Note("there is no such file, so it is passed over", Location(str(flags.pin)))])
    is_binary = flags.binp is not None
    if pin is None and flags.continues_last_fit:
        pin = find(out, "gmacs.bar")
        is_binary = pin is not None

    start = choose_start(assessment, pin, is_binary, flags.jitter)
    warn(start.notes)
    if start.file:
        click.echo(f"Starting values are from {start.file.path}.")
    if start.jitter_seed is not None:
        click.echo(f"Starting values are jittered with seed {start.jitter_seed}.")
    return start


def _named(path: Path | None, assessment: Assessment) -> Path | None:
    """A file named on the command line, from the current folder or else from the assessment's."""
    return (find(Path(), str(path)) or find(home_folder(assessment), str(path))) if path else None


def _progress(assessment: Assessment, start: Start, flags: Flags) -> Callable[[Estimate], None]:
    began, model = time.monotonic(), cache(lambda: Model(assessment, start.values))
    is_verbose = assessment.settings.verbose > 0 and flags.sim is None

    def show(estimate: Estimate) -> None:
        if is_verbose or not flags.nox:
            click.echo(phase_line(estimate, time.monotonic() - began))
        if is_verbose:
            terms = model().evaluate(estimate.values, estimate.phase).weighted
            click.echo("\n".join(f"    {name:<24}{value:14.4f}" for name, value in terms.items()))

    return show


def phase_line(estimate: Estimate, seconds: float) -> str:
    return (
        f"Phase {estimate.phase.number}: {estimate.estimated.sum():4d} parameters, "
        f"objective {estimate.objective:12.4f}, largest gradient {estimate.largest_gradient:.1e}, {seconds:.1f} s"
    )


def _evaluate_draws(assessment: Assessment, start: Start, folder: OutputFolder, flags: Flags) -> None:
    from gmacspy.cli.mceval import evaluate_draws

    model = Model(assessment, start.values)
    psv = find(folder.path, "gmacs.psv") or find(home_folder(assessment), "gmacs.psv") or folder.path / "gmacs.psv"
    evaluate_draws(model, model.parameters.start if start.values is None else start.values, psv, folder, flags.nox)
