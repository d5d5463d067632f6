"""Fitting the three-stage catch-survey model that came before GMACS."""

import time
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from gmacspy.arrays import Floats
from gmacspy.catch_survey import files
from gmacspy.catch_survey.model import CatchSurveyModel
from gmacspy.catch_survey.run import Outcome, run
from gmacspy.errors import InputError, Location, Note
from gmacspy.estimation import Estimate, FitOptions, NonFiniteObjective
from gmacspy.formats.binary import read_bar
from gmacspy.formats.paths import find
from gmacspy.formats.pin import read_pin
from gmacspy.formats.text import read_bytes
from gmacspy.output import catch_survey as report
from gmacspy.output.console import phase_line
from gmacspy.parameters import ParameterTable
from gmacspy.workflow.fit import gradient_method
from gmacspy.workflow.steps.arguments import AnyPath, optional_path
from gmacspy.workflow.steps.folders import optional_folder
from gmacspy.workflow.steps.listener import Listener, Log


@dataclass(frozen=True, eq=False)
class CatchSurveyResults(Outcome):
    estimates: dict[str, float]
    """The biomass, reference points and OFL, under the names that the .rep file gives them."""
    notes: tuple[Note, ...]


def fit_catch_survey(
    path: AnyPath,
    *,
    data: AnyPath | None = None,
    corrected: bool = False,
    pin: AnyPath | None = None,
    binary_pin: bool = False,
    gradient: str = "adjoint",
    out: AnyPath | None = None,
    keep: Iterable[AnyPath] = (),
    listener: Listener | None = None,
    **options: Any,
) -> CatchSurveyResults:
    """Fit the catch-survey model of a control file, as `gmacspy run` does.

    `corrected` leaves out the published model's slips. The other arguments are those of `fit`, with `stop_after` for
    the most evaluations in all phases together.
    """
    log, path = Log(listener), Path(path)
    assessment = files.load(path, optional_path(data), {"corrected": corrected})
    log.say(report.about(assessment))
    model, stem = CatchSurveyModel(assessment), path.stem
    pin = optional_path(pin) or find(path.parent, f"{stem}.pin")
    start, began = _starting_values(pin, model.parameters, binary_pin, log) if pin else None, time.monotonic()

    def show(estimate: Estimate) -> None:
        log.progress(phase_line(estimate, time.monotonic() - began))

    # A restart from its own .par or .bar replaces that file, as in ADMB.
    pins = [Path(file) for file in (pin, *keep) if file and Path(file).name not in (f"{stem}.par", f"{stem}.bar")]
    inputs = [assessment.control_file, assessment.data_file, *pins]
    outputs = [f"{stem}.{ending}" for ending in ("par", "bar", "rep", "std", "cor", "eva")]
    with optional_folder(optional_path(out), "", inputs, log, outputs) as folder:
        try:
            outcome = run(model, start, FitOptions(gradient_method(gradient), **options), show)
        except NonFiniteObjective as failure:
            terms = model.state(failure.values[:, None], failure.phase).terms
            at_fault = ", ".join(name for name, term in terms.items() if not abs(term.item()) < float("inf"))
            raise InputError(str(failure), Location(str(pin or path)), at_fault) from None
        if folder:
            stale = [f"{stem}.std", f"{stem}.cor", f"{stem}.eva", "admodel.hes", "admodel.cov"]
            folder.write(report.files(outcome), remove=stale)
    log.warn(outcome.fit.convergence.cautions())
    return CatchSurveyResults(**vars(outcome), estimates=report.estimates(outcome), notes=log.notes)


def _starting_values(pin: Path, table: ParameterTable, is_binary: bool, log: Log) -> Floats:
    notes: list[Note] = []
    values = read_bar(read_bytes(pin), table, pin) if is_binary else read_pin(read_bytes(pin), table, pin, notes)
    log.warn(notes)
    log.say(f"Starting values are from {pin}.")
    return values
