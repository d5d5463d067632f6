"""`gmacspy run`, which is also the `gmacs` command."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click
from click.core import ParameterSource

import gmacspy
from gmacspy.cli.console import Console, finish
from gmacspy.cli.flags import OWN_PIN, AdmbCommand, Flags, admb_options
from gmacspy.cli.numbers import whole_number
from gmacspy.cli.options import FOLDER, Source, assessment_options
from gmacspy.errors import InputError, Location, Note
from gmacspy.version import __version__

if TYPE_CHECKING:
    from gmacspy.arrays import Floats
    from gmacspy.config import Assessment
    from gmacspy.workflow.catch_survey import CatchSurveyResults

_ONLY_FOR_GMACS = ("jitter", "retro", "sim", "mceval", "ind")


@click.command(cls=AdmbCommand)
@assessment_options
@click.option("--out", type=FOLDER, metavar="DIR", help="Write here, and not beside gmacs.dat.")
@click.option("--tables", type=FOLDER, metavar="DIR", help="Also write the results here as long-format CSV files.")
@click.option(
    "--layout",
    metavar="RELEASE",
    envvar="GMACSPY_LAYOUT",
    help="Lay the reports out as this release does, or with 'own' as the folder's does. GMACSPY_LAYOUT sets a default.",
)
@click.option(
    "--gradient",
    type=click.Choice(["adjoint", "complex-step", "finite-difference"]),
    default="adjoint",
    help="How derivatives are found; adjoint is the default and much the fastest.",
)
@click.option("--threads", type=whole_number(1), metavar="N", help="Threads for the Hessian; all cores by default.")
@admb_options
@click.version_option(__version__, "--version", "-version", prog_name="gmacspy")
def command(source: Source, out: Path | None, tables: Path | None, layout: str | None, **flags: Any) -> None:
    """Fit an assessment and write its reports.

    PATH is a control file, a gmacs.dat, a configuration file of TCSAM02 or a folder; the current folder by default.
    ADMB's flags for memory and buffers, and -rs, are accepted and ignored.

    Exit status: 0 done; 1 not converged, or no positive-definite Hessian; 2 bad input; 3 results could not be written.
    """
    if source.is_catch_survey:
        _run_catch_survey(source, Flags(**flags).with_version_3(), out, tables)
    else:
        _run(source, Flags(**flags).with_version_3(), out, tables, layout)


def _run(source: Source, flags: Flags, out: Path | None, tables: Path | None, layout: str | None) -> None:
    from gmacspy.output.run_summary import summary_lines
    from gmacspy.workflow.steps.folders import home_folder

    console, assessment = Console(flags.nox), _load(source, flags)
    flags = _for_program(assessment, flags)
    if assessment.tcsam02 and click.get_current_context().get_parameter_source("layout") is ParameterSource.ENVIRONMENT:
        layout = None
    out = out or (Path.cwd() if flags.ind or flags.config_file else home_folder(assessment))
    pin, is_binary = _pin(flags, assessment, out, console)
    if flags.mceval:
        if flags.projected_years:
            projection = replace(assessment.projection, last_year=assessment.data.last_year + flags.projected_years)
            assessment = replace(assessment, projection=projection)
        click.echo(gmacspy.mceval(assessment, pin=pin, binary_pin=is_binary, out=out, listener=console).summary)
        return
    first_step = _first_step(flags.mcpin, assessment) if flags.mcpin else None
    writes = not (flags.noest and flags.mcmc)  # A chain from the last fit leaves that fit's files as they are.
    results = gmacspy.fit(
        assessment,
        pin=pin,
        binary_pin=is_binary,
        jitter_seed=flags.jitter,
        simulation_seed=flags.sim if writes else None,
        out=out if writes else None,
        tables=tables if writes else None,
        layout=layout,
        listener=console,
        **_fit_arguments(flags),
    )
    if writes:
        click.echo("\n".join([*summary_lines(results), f"Results are in {out}"]))
    _chain(results, flags, first_step, out, console)
    if flags.projected_years:
        seed: dict[str, Any] = {} if flags.projection_seed is None else {"seed": flags.projection_seed}
        click.echo(gmacspy.project(results, years=flags.projected_years, out=out, listener=console, **seed).summary)
    finish(results.fit.convergence.problems(), results.doubts)


def _for_program(assessment: Assessment, flags: Flags) -> Flags:
    """Refuse the flags that the model's program lacks, and restate TCSAM02's seed as that of -jitter."""
    from gmacspy.config.views import refuse

    if not assessment.tcsam02:
        _refuse_given(_of_tcsam02(flags), "applies only to a TCSAM02 model")
        return flags
    if flags.projected_years:
        refuse(assessment, "-doPrjs")
    is_jittered = flags.jitter is not None or assessment.settings.jitter
    return flags._replace(jitter=flags.jitter_seed) if is_jittered and flags.jitter_seed is not None else flags


def _of_tcsam02(flags: Flags) -> dict[str, Any]:
    return {
        "-configFile": flags.config_file,
        "-calcOFL": flags.calc_ofl,
        "-calcDynB0": flags.calc_dynamic_b0,
        "-iSeed": flags.jitter_seed,
    }


def _refuse_given(values: dict[str, Any], reason: str) -> None:
    for flag, value in values.items():
        if value is not None and value is not False:
            raise InputError(reason, field=flag)


def _run_catch_survey(source: Source, flags: Flags, out: Path | None, tables: Path | None) -> None:
    from gmacspy.formats.paths import find
    from gmacspy.output.catch_survey import summary

    given = {f"-{name}": getattr(flags, name) for name in _ONLY_FOR_GMACS}
    given["--correct"] = source.correct or None
    given["-doPrjs"] = flags.projected_years
    given |= {"--prj": source.prj, "--release": source.release, "--tables": tables}
    _refuse_given(given | _of_tcsam02(flags), "does not apply to the catch-survey model")
    console, stem, out = Console(flags.nox), source.path.stem, out or source.path.parent
    binary = flags.binp or (find(out, f"{stem}.bar") if flags.continues_last_fit else None)
    writes = not (flags.noest and flags.mcmc)
    results = gmacspy.fit_catch_survey(
        source.path,
        data=source.data,
        corrected=source.corrected,
        pin=binary or flags.ainp or _named_pin(flags, "gmacs"),
        binary_pin=binary is not None,
        stop_after=max(flags.stop_after or 0, 0) or None,
        out=out if writes else None,
        listener=console,
        **_fit_arguments(flags),
    )
    if writes:
        click.echo("\n".join([*summary(results), f"Results are in {out / stem}.rep"]))
    _chain(results, flags, flags.mcpin, out, console)
    finish(results.fit.convergence.problems())


def _fit_arguments(flags: Flags) -> dict[str, Any]:
    """What ADMB's flags are called in `gmacspy.fit`."""
    return {
        "gradient": flags.gradient,
        "first_phase": flags.phase or 1,
        "last_phase": flags.maxph,
        "max_evaluations": 0 if flags.noest else flags.maxfn,
        "newton_steps": flags.hess_step or 0,
        "hessian": not (flags.nohess or flags.noest),
        "threads": flags.threads,
        # The chain's start has been read by now, and an old .par file must not stay beside the new reports.
        "keep": [flags.mcpin] if flags.mcpin and flags.mcpin.name.lower() not in ("gmacs.par", "tcsam02.par") else [],
        **({"tolerance": flags.crit} if flags.crit else {}),
    }


def _first_step(path: Path, assessment: Assessment) -> Floats:
    from gmacspy.model.table import parameter_table
    from gmacspy.workflow.mcmc import chain_start

    return chain_start(path, parameter_table(assessment))


def _chain(
    results: gmacspy.Results | CatchSurveyResults,
    flags: Flags,
    start: Floats | Path | None,
    out: Path,
    console: Console,
) -> None:
    """Run the Metropolis chain, if -mcmc asks for one."""
    if flags.mcmc:
        chain = gmacspy.mcmc(
            results,
            flags.mcmc,
            save_every=flags.mcsave,
            seed=flags.mcseed,
            scale_steps=flags.mcscale,
            start=start,
            threads=flags.threads,
            out=out,
            listener=console,
        )
        click.echo(chain.summary)


def _load(source: Source, flags: Flags) -> Assessment:
    """The assessment, with the settings of gmacs.dat that flags replace."""
    from gmacspy.workflow.steps.opening import with_settings

    settings = {"peel": flags.retro, "stop_after_calls": flags.stop_after, "verbose": flags.verbose}
    if flags.continues_last_fit:
        settings["jitter"] = 0
    if flags.jitter_pin:
        settings["jitter_from_pin"] = True
    for flag, path in (("-ind", flags.ind), ("-configFile", flags.config_file)):
        if path and source.path != Path():
            raise click.UsageError(f"PATH and {flag} both name the assessment; give one of them.")
        source = source._replace(path=path or source.path)
    return with_settings(source.load(), **{name: value for name, value in settings.items() if value is not None})


def _named_pin(flags: Flags, stem: str) -> Path | None:
    return Path(f"{stem}.pin") if flags.pin == Path(OWN_PIN) else flags.pin


def _pin(flags: Flags, assessment: Assessment, out: Path, console: Console) -> tuple[Path | None, bool]:
    """The file of starting values that the flags name, and whether it is binary."""
    from gmacspy.formats.paths import find
    from gmacspy.workflow.steps.folders import home_folder

    def located(path: Path) -> Path | None:
        return find(Path(), str(path)) or find(home_folder(assessment), str(path))

    optional = _named_pin(flags, assessment.stem)
    # GMACS goes on without a pin that it cannot find. TCSAM02 would take no starting values from anywhere.
    if named := flags.binp or flags.ainp or (optional if assessment.tcsam02 else None):
        if not (pin := located(named)):
            raise InputError("there is no such file of starting values", Location(str(named)))
        return pin, flags.binp is not None
    if optional:
        if pin := located(optional):
            return pin, False
        console.warn(Note("there is no such file, so it is passed over", Location(str(optional))))
    last_fit = find(out, f"{assessment.stem}.bar") if flags.continues_last_fit else None
    return last_fit, last_fit is not None
