"""Finding the fit that a request carries on from. Every request does so here, so that they all take the same one."""

import json
import re
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from gmacspy.arrays import Floats
from gmacspy.config import Assessment
from gmacspy.errors import Location, Note
from gmacspy.estimation import FitOptions, fit
from gmacspy.estimation.phases import ALREADY_FITTED
from gmacspy.formats.paths import find
from gmacspy.formats.pin import read_pin
from gmacspy.formats.text import decode, read_bytes
from gmacspy.model.engine import Model
from gmacspy.results import Results
from gmacspy.workflow.steps.assess import EVALUATE, assess
from gmacspy.workflow.steps.folders import results_folders
from gmacspy.workflow.steps.listener import Log
from gmacspy.workflow.steps.opening import opened
from gmacspy.workflow.steps.starting_values import choose_start

Subject = Assessment | Results
"""What a request is about: an assessment, or a fit of one."""

_HEADER = re.compile(r"value *= *([-+.\deE]+)\s+Maximum gradient component *= *([-+.\deE]+)")
_ROUNDING = 1e-6  # Relative to the objective. It allows for the digits that gmacs.par leaves out.
_SAME_OBJECTIVE = 0.002
_SMALL_GRADIENT = 0.01  # The original's own fits often end with a gradient near 0.001.


class BestFit(NamedTuple):
    model: Model
    start: Floats | None
    """Where a new fit would begin, if not at the control file's values."""
    values: Floats | None
    """The whole parameter vector at the fit; None if there is no fit yet."""
    file: Path | None
    """The .par file that `values` are from, if any."""
    basis: str
    """A sentence that says which fit was taken, and why."""

    @property
    def assessment(self) -> Assessment:
        return self.model.assessment

    def estimates(self, log: Log, threads: int | None = None) -> Floats:
        """The parameter vector at the fit. If there is none yet the model is fitted now, and nothing is saved."""
        if self.values is not None:
            return self.values
        options = FitOptions(hessian=False, threads=threads)
        fitted = assess(self.assessment, options, self.start).fit
        log.warn(fitted.convergence.problems())
        return fitted.values


def assessment_of(subject: Subject) -> Assessment:
    return subject.assessment if isinstance(subject, Results) else subject


def find_fit(subject: Subject, out: Path | None, log: Log, **settings: Any) -> BestFit:
    """The fit that was given; or else the .par file in `out` or the assessment's folder, if the inputs still give it.

    A saved fit is preferred to a new one because it may be a lower optimum, which a jitter found. `settings` replace
    those of gmacs.dat.
    """
    assessment = opened(assessment_of(subject), log, jitter=0, stop_after_calls=-1, **settings)
    if isinstance(subject, Results) and subject.assessment.settings.peel == assessment.settings.peel:
        best = BestFit(Model(assessment, subject.start), subject.start, subject.fit.values, None, "The fit given.")
    else:
        best = _saved_fit(assessment, out, log)
        log.say(best.basis)
    return best


def _saved_fit(assessment: Assessment, out: Path | None, log: Log) -> BestFit:
    start = choose_start(assessment)
    log.warn(start.notes)
    model = Model(assessment, start.values)
    name = f"{assessment.stem}.par"
    par = next(filter(None, (find(folder, name) for folder in results_folders(assessment, out))), None)
    if par:
        log.warn(_other_corrections(assessment, par))
    values = still_fitting(model, start.values, par, log) if par else None
    if values is not None:
        return BestFit(model, start.values, values, par, f"The fit is that in {par}.")
    reason = f"{par} is not a fit to these inputs" if par else f"there is no {name}"
    pin = f", from {start.file.path}" if start.file else ""
    return BestFit(model, start.values, None, None, f"The model is fitted first{pin}: {reason}.")


def _other_corrections(assessment: Assessment, par: Path) -> list[Note]:
    """A warning if the folder's last run corrected defects that this request does not. The flags are easily dropped."""
    summary = par.with_name("gmacspy.json")
    try:
        missing = [
            name for name in json.loads(summary.read_bytes())["corrections"] if name not in assessment.corrections
        ]
    except (OSError, ValueError, LookupError, TypeError):
        return []
    flags = " ".join(f"--correct {name}" for name in missing)
    message = f"that run had {flags}, and this command has not, so their numbers may differ"
    return [Note(message, Location(str(summary)))] if missing else []


def still_fitting(model: Model, start: Floats | None, par: Path, log: Log) -> Floats | None:
    """The file's estimates, if they give the objective that its header states, and are at a minimum if it says so.

    The file holds the fixed parameters too. Those come from the inputs instead, where they may since have been changed.
    """
    content, table = read_bytes(par), model.parameters
    try:
        saved, given = read_pin(content, table, par), table.start if start is None else start
        header = _HEADER.search(decode(content, str(par)))
        objective, gradient = map(float, header.groups() if header else ())
        now = fit(model, np.where(table.estimated(table.last_phase), saved, given), EVALUATE)
    except ValueError:  # This includes InputError, and an objective that is not finite.
        return None
    if not abs(now.objective - objective) <= _SAME_OBJECTIVE + _ROUNDING * abs(objective):
        return None
    if abs(gradient) > _SMALL_GRADIENT:
        log.warn([Note(f"this fit had not converged: its largest gradient is {gradient:.1e}", Location(str(par)))])
    elif now.largest_gradient >= ALREADY_FITTED:  # This happens when a fixed parameter has since been freed.
        return None
    return now.values
