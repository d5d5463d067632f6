"""The best fit, for commands that carry on from it: the last run's if the inputs still give it, or else a new one."""

import re
from pathlib import Path

import click
import numpy as np

from gmacspy.arrays import Floats
from gmacspy.cli.common import warn
from gmacspy.errors import Location, Note
from gmacspy.estimation import FitOptions, fit
from gmacspy.estimation.phases import ALREADY_FITTED
from gmacspy.formats.paths import find
from gmacspy.formats.pin import read_pin
from gmacspy.formats.text import decode, read_bytes
from gmacspy.model.engine import Model
from gmacspy.workflow.fit import EVALUATE, assess
from gmacspy.workflow.starting_values import choose_start, without_jitter

_HEADER = re.compile(r"value *= *([-+.\deE]+)\s+Maximum gradient component *= *([-+.\deE]+)")
_ROUNDING = 1e-6  # of the objective, from the digits that gmacs.par keeps
_SAME_OBJECTIVE = 0.002
_SMALL_GRADIENT = 0.01  # GMACS's own fits often end near 0.001


def best_fit(model: Model, start: Floats | None, folders: list[Path]) -> tuple[Floats, Path | None]:
    """The parameters, and the gmacs.par that they are from, if any. A new fit begins at `start`, and is not saved."""
    values, par = last_fit(model, folders)
    if values is not None:
        return values, par
    click.echo(f"{par} is not a fit to these inputs. " * bool(par) + "The model is fitted first.")
    fitted = assess(model.assessment, FitOptions(hessian=False), start).fit
    warn(fitted.convergence.problems())
    return fitted.values, None


def last_fit(model: Model, folders: list[Path]) -> tuple[Floats | None, Path | None]:
    """The parameters in the first gmacs.par of these folders, if the inputs still give that fit; and the file."""
    par = next(filter(None, (find(folder, "gmacs.par") for folder in folders)), None)
    return _still_fitting(model, par) if par else None, par


def _still_fitting(model: Model, par: Path) -> Floats | None:
    """The file's estimates, if they give the objective that its header states, and are at a minimum if it says so.

    The file holds the fixed parameters too. Those come from the inputs instead, where they may since have been changed.
    """
    content, table, assessment = read_bytes(par), model.parameters, model.assessment
    pin = choose_start(without_jitter(assessment)).values
    try:
        saved, given = read_pin(content, table, par), table.start if pin is None else pin
        header = _HEADER.search(decode(content, str(par)))
        objective, gradient = map(float, header.groups() if header else ())
        now = fit(model, np.where(table.estimated(table.last_phase), saved, given), EVALUATE)
    except ValueError:  # also InputError, and an objective that is not finite
        return None
    if not abs(now.objective - objective) <= _SAME_OBJECTIVE + _ROUNDING * abs(objective):
        return None
    if abs(gradient) > _SMALL_GRADIENT:
        warn([Note(f"this fit had not converged: its largest gradient is {gradient:.1e}", Location(str(par)))])
    elif now.largest_gradient >= ALREADY_FITTED:  # as when a fixed parameter has since been freed
        return None
    return now.values
