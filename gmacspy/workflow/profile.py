"""A likelihood profile: the fit with one parameter held at each of several values."""

import csv
import io
import math
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from gmacspy.errors import InputError
from gmacspy.model.engine import Model
from gmacspy.model.entries import Scale
from gmacspy.output.console import table_text
from gmacspy.output.tables.csv_text import csv_text
from gmacspy.parameters import ParameterTable
from gmacspy.results.tables import Frame, frame
from gmacspy.workflow.parallel.outcomes import Outcome, runs_table
from gmacspy.workflow.parallel.session import INPUTS, failures, inputs_file, open_session, unconverged
from gmacspy.workflow.parallel.tasks import FitAll, Refit
from gmacspy.workflow.steps.arguments import AnyPath, optional_path, require_at_least
from gmacspy.workflow.steps.best_fit import Subject, find_fit
from gmacspy.workflow.steps.findings import Findings
from gmacspy.workflow.steps.folders import input_paths
from gmacspy.workflow.steps.listener import Listener, Log
from gmacspy.workflow.steps.parameter_names import find_parameter

REACH = 3.0
"""Of the default range, in standard errors."""
RISE_95 = 1.920729
"""Half the 95% point of chi-squared with one degree of freedom."""
_INSET = 1e-6  # of the range between the bounds, at which a prior may have no density
_NOISE = 1e-3


@dataclass(frozen=True)
class Profile:
    name: str
    estimate: float
    """The value in the best fit, whether estimated or fixed."""
    outcomes: dict[float, Outcome]
    """By the parameter's value, in rising order."""

    @property
    def lowest(self) -> Outcome:
        return min((o for o in self.outcomes.values() if not o.error), key=lambda outcome: outcome.objective)

    def tables(self) -> dict[str, Frame]:
        values, outcomes = list(self.outcomes), list(self.outcomes.values())
        columns: dict[str, list] = {"parameter": [self.name] * len(values), "value": values}
        at_lowest = {(term, label): amount for term, label, amount in self.lowest.components}
        used = {(term, label) for outcome in outcomes for term, label, amount in outcome.components if amount}
        rows = [
            (self.name, value, term, label, amount, amount - at_lowest[term, label])
            for value, outcome in self.outcomes.items()
            for term, label, amount in outcome.components
            if (term, label) in used
        ]
        return {
            "runs": runs_table({**columns, "is_estimate": [value == self.estimate for value in values]}, outcomes),
            "components": frame(("parameter", "value", "component", "label", "likelihood", "change"), rows),
        }

    @property
    def is_flat(self) -> bool:
        objectives = [outcome.objective for outcome in self.outcomes.values() if not outcome.error]
        return len(objectives) > 1 and max(objectives) - min(objectives) < _NOISE

    def falling_end(self) -> float | None:
        """The end of the grid at which the objective is lowest, if it is at one: the minimum may then lie beyond."""
        fitted = [(value, outcome) for value, outcome in self.outcomes.items() if not outcome.error]
        return next((value for value, outcome in (fitted[0], fitted[-1]) if outcome is self.lowest), None)

    def verdict(self) -> str:
        """What the profile says of the parameter, in words."""
        opening, values = f"{self.name} is {self.estimate:.5g} in the fit.", list(self.outcomes)
        if self.is_flat:
            return f"{opening} It has no effect on the objective from {values[0]:.5g} to {values[-1]:.5g}."
        if (end := self.falling_end()) is not None:
            flag = "--from" if end < values[-1] else "--to"
            return (
                f"{opening} The minimum is not bracketed: the objective is lowest at {end:.5g}, where the profile "
                f"ends, so there is no interval. Unless that is a bound, go further with {flag}."
            )
        ends = ("beyond the profile" if math.isnan(end) else f"{end:.5g}" for end in self.interval())
        return "{} Its 95% interval: {} to {}.".format(opening, *ends)

    def interval(self) -> tuple[float, float]:
        """Where the objective has risen by `RISE_95` from its minimum.

        An end is NaN if the profile does not reach it, and both are if the profile does not bracket a minimum.
        """
        if self.is_flat or self.falling_end() is not None:
            return math.nan, math.nan
        least = self.lowest.objective
        # On this scale a quadratic is a straight line, so that interpolation holds between few points.
        points = [(value, math.sqrt(o.objective - least)) for value, o in self.outcomes.items() if not o.error]
        level = math.sqrt(RISE_95)
        inside = [place for place, (_, root) in enumerate(points) if root <= level]

        def crossing(within: int, beyond: int) -> float:
            if not 0 <= beyond < len(points):
                return math.nan
            values, roots = zip(points[within], points[beyond], strict=True)
            return float(np.interp(level, roots, values))

        return crossing(inside[0], inside[0] - 1), crossing(inside[-1], inside[-1] + 1)

    def gain(self) -> float:
        """How far the lowest point lies below the best fit; 0 if it does not."""
        gain = self.outcomes[self.estimate].objective - self.lowest.objective
        return gain if gain > _NOISE else 0.0


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class ProfileFindings(Findings):
    estimate: float
    """The parameter's value in the fit."""
    interval: tuple[float, float]
    """The 95% interval; NaN for an end that the profile does not reach."""


def profile(
    assessment: Subject,
    parameter: str,
    *,
    n: int = 11,
    first: float | None = None,
    last: float | None = None,
    out: AnyPath | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    listener: Listener | None = None,
) -> ProfileFindings:
    """Refit with a parameter held at `n` values from `first` to `last`, as `gmacspy profile` does.

    The values are on the scale of gmacs.par. The tables are `runs` and `components`.
    """
    require_at_least(2, n=n)
    log, out = Log(listener), optional_path(out)
    best = find_fit(assessment, out, log)
    table = best.model.parameters
    position = find_parameter(table, parameter)
    name, is_logged = table.names[position], best.model.catalogue.entries[position].scale != Scale.NATURAL
    if is_logged:
        log.say(f"As in gmacs.par, the values of {name} are logarithms of those in the control file.")
    check_range(table, position, first, last)
    is_estimated = bool(table.phase[position] > 0)
    with open_session("profile", input_paths(best.assessment), out, jobs, scheduler, log) as session:
        base, fitted = session.base_fit(best, hessian=is_estimated and None in (first, last))
        lowest, highest = default_range(table, position, fitted, is_logged or name.lower().startswith("log"))
        values = np.linspace(lowest if first is None else first, highest if last is None else last, n).tolist()
        found = held_fits(base, fitted, name, position, values, session.fit_all)
        tables, inputs = found.tables(), inputs_file(best.assessment, fitted)
        if session.path:
            session.write({}, _with_earlier_profiles(tables, name, session.path, inputs[INPUTS]) | inputs)
    if is_estimated and found.gain():
        log.warn([f"the profile falls {found.gain():.3f} below the best fit, so that is not the lowest optimum"])
    lines = [
        table_text(tables["runs"], "value", "objective", "last_ssb", "bmsy", "status", "ofl"),
        found.verdict(),
        _about_prior(best.model, position, fitted, values),
    ]
    outcomes = list(found.outcomes.values())
    return ProfileFindings(
        tables=tables,
        estimate=found.estimate,
        interval=found.interval(),
        summary="\n".join(lines),
        notes=log.notes,
        problems=(*failures(outcomes), *unconverged(outcomes)),
        folder=session.path,
    )


def _about_prior(model: Model, position: int, best: Outcome, values: list[float]) -> str:
    """Whether the parameter's own prior shapes the profile. That depends on its phase, and on the release."""
    x, priors = np.array(best.values), set()
    for value in (best.values[position], *values):
        x[position] = value
        priors.add(float(model.evaluate(x, compositions=False).terms["priors"][position]))
    if len(priors) > 1:
        return "Its prior is counted in the objective."
    if model.parameters.phase[position] > 0:
        return "Its prior is flat, and so does not shape the profile."
    return "Its prior is not counted, because the parameter is fixed."


def check_range(table: ParameterTable, position: int, first: float | None, last: float | None) -> None:
    """The bounds of a fixed parameter have no effect on a fit, and have none here."""
    lower, upper = table.lower[position], table.upper[position]
    for flag, value in (("--from", first), ("--to", last)):
        if value is not None and not math.isfinite(value):
            raise InputError(f"expected a finite number, found {value}", field=flag)
        if value is not None and table.phase[position] > 0 and not lower <= value <= upper:
            message = f"{value:g} is outside the bounds of {table.names[position]}, {lower:g} to {upper:g}"
            raise InputError(message, field=flag)


def default_range(table: ParameterTable, position: int, best: Outcome, is_logged: bool) -> tuple[float, float]:
    """Without a standard error to go by, half the value either way, or 0.5 if it is a logarithm or zero."""
    value, lower, upper = best.values[position], float(table.lower[position]), float(table.upper[position])
    inset = _INSET * (upper - lower) if math.isfinite(upper - lower) else 0.0
    error = best.standard_errors[position] if best.standard_errors else 0.0
    is_at_bound = min(value - lower, upper - value) < 100 * inset
    reach = REACH * error if error and not is_at_bound else 0.5 * (1.0 if is_logged else abs(value) or 1.0)
    if not lower <= value <= upper or lower == upper:
        return value - reach, value + reach
    return max(value - reach, lower + inset), min(value + reach, upper - inset)


def held_fits(base: Refit, best: Outcome, name: str, position: int, values: list[float], fit_all: FitAll) -> Profile:
    """Every point starts from the best fit, and not from its neighbour, so that they can all be fitted at once."""
    estimate, spread = best.values[position], max(values) - min(values)
    values = [value for value in dict.fromkeys(values) if abs(value - estimate) > 1e-6 * spread]

    def task(value: float) -> Refit:
        near = (*best.values[:position], value, *best.values[position + 1 :])
        return replace(base, label=f"{name} = {value:.10g}", near=near, held=position, hessian=False)

    outcomes = dict(zip(values, fit_all([task(value) for value in values]), strict=True)) | {estimate: best}
    return Profile(name, estimate, dict(sorted(outcomes.items())))


def _with_earlier_profiles(tables: dict[str, Frame], name: str, folder: Path, inputs: str) -> dict[str, str]:
    """The CSV files of this profile, followed by the folder's profiles of other parameters if they are of this fit."""
    texts = {f"{key}.csv": csv_text(table) for key, table in tables.items()}
    if _text(folder / INPUTS) != inputs:
        return texts
    return {file: text + _other_rows(folder / file, text, name) for file, text in texts.items()}


def _text(path: Path) -> str:
    with suppress(OSError, ValueError):
        return path.read_text("utf-8")
    return ""


def _other_rows(path: Path, new_text: str, name: str) -> str:
    """What the file holds on other parameters, if it still has the same columns."""
    header, _, body = _text(path).partition("\n")
    kept = io.StringIO()
    if header == new_text.partition("\n")[0]:
        rows = csv.reader(io.StringIO(body))
        csv.writer(kept, lineterminator="\n").writerows(row for row in rows if row and row[0] != name)
    return kept.getvalue()
