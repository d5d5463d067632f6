"""What `gmacspy run` does with a control file of the catch-survey model."""

import time
from dataclasses import replace
from pathlib import Path

import click

from gmacspy.arrays import Floats
from gmacspy.catch_survey import files
from gmacspy.catch_survey.model import CatchSurveyModel
from gmacspy.catch_survey.run import run
from gmacspy.cli.common import Source, warn
from gmacspy.cli.fitting import conclude, fit_options, phase_line
from gmacspy.cli.flags import Flags
from gmacspy.errors import InputError, Location, Note
from gmacspy.estimation import Estimate, NonFiniteObjective
from gmacspy.formats.binary import read_bar
from gmacspy.formats.paths import find
from gmacspy.formats.pin import read_pin
from gmacspy.formats.text import read_bytes
from gmacspy.output import catch_survey as report
from gmacspy.output.folder import OutputFolder
from gmacspy.parameters import ParameterTable

ONLY_FOR_GMACS = ("jitter", "retro", "sim", "mceval", "ind")


def run_catch_survey(source: Source, flags: Flags, out: Path | None, tables: Path | None, corrected: bool) -> int:
    """Returns the exit status."""
    _refuse_others(source, flags, tables)
    assessment = files.load(source.path, source.data, {"corrected": corrected})
    click.echo(report.about(assessment))
    model, stem, out = CatchSurveyModel(assessment), source.path.stem, out or source.path.parent
    last_fit = find(out, f"{stem}.bar") if flags.continues_last_fit else None
    binary = flags.binp or last_fit
    pin = binary or flags.ainp or flags.pin or find(source.path.parent, f"{stem}.pin")
    start, chain_start = _values(pin, model.parameters, binary is not None), _values(flags.mcpin, model.parameters)
    options, began = replace(fit_options(flags), stop_after=max(flags.stop_after or 0, 0) or None), time.monotonic()

    def show(estimate: Estimate) -> None:
        if not flags.nox:
            click.echo(phase_line(estimate, time.monotonic() - began))

    # A restart from its own .par or .bar replaces that file, as in ADMB.
    pins = [path for path in (pin, flags.mcpin) if path and path.name not in (f"{stem}.par", f"{stem}.bar")]
    with OutputFolder(out, [assessment.control_file, assessment.data_file, *pins]) as folder:
        try:
            outcome = run(model, start, options, show)
        except NonFiniteObjective as failure:
            terms = model.state(failure.values[:, None], failure.phase).terms
            at_fault = ", ".join(name for name, term in terms.items() if not abs(term.item()) < float("inf"))
            raise InputError(str(failure), Location(str(pin or source.path)), at_fault) from None
        if not (flags.noest and flags.mcmc):
            stale = [f"{stem}.std", f"{stem}.cor", f"{stem}.eva", "admodel.hes", "admodel.cov"]
            folder.write(report.files(outcome), remove=stale)
            click.echo("\n".join([*report.summary(outcome), f"Results are in {folder.path / stem}.rep"]))
        return conclude(model, outcome.fit, folder, flags, chain_start, stem)


def _refuse_others(source: Source, flags: Flags, tables: Path | None) -> None:
    given = {f"-{name}": getattr(flags, name) for name in ONLY_FOR_GMACS}
    given |= {"--prj": source.prj, "--release": source.release, "--tables": tables}
    for flag, value in given.items():
        if value is not None and value is not False:
            raise InputError("does not apply to the catch-survey model", field=flag)


def _values(pin: Path | None, table: ParameterTable, is_binary: bool = False) -> Floats | None:
    if pin is None:
        return None
    notes: list[Note] = []
    values = read_bar(read_bytes(pin), table, pin) if is_binary else read_pin(read_bytes(pin), table, pin, notes)
    warn(notes)
    click.echo(f"Starting values are from {pin}.")
    return values
