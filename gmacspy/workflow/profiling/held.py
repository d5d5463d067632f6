"""What a profile can hold: a parameter, or a quantity that follows from them all. Each chooses its values and its fits.

Every point starts from the best fit, and not from its neighbour, so that they can all be fitted at once.
"""

import math
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from gmacspy.errors import InputError
from gmacspy.estimation.constraint import slopes_of
from gmacspy.estimation.workers import in_turn
from gmacspy.model.entries import Scale
from gmacspy.workflow.parallel.held_advice import HeldAdvice, log_distance
from gmacspy.workflow.parallel.outcomes import Outcome
from gmacspy.workflow.parallel.tasks import FitAll, Refit
from gmacspy.workflow.profiling.curve import Z_95, Profile
from gmacspy.workflow.steps.best_fit import BestFit
from gmacspy.workflow.steps.listener import Log
from gmacspy.workflow.steps.parameter_names import find_parameter

REACH = 3.0
"""Of the default range, in standard errors."""
_FURTHER = (4.0, 6.0, 9.0)
"""Standard errors at which a quantity is also held, one after another, while its interval has an open end."""
_MOST_REFINEMENTS = 3
"""Rounds of fits at the ends of a quantity's interval. The control rule has kinks, which interpolation would miss."""
_INSET = 1e-6  # of the range between the bounds, at which a prior may have no density
_USUAL_LOG_SD, _WIDEST_LOG_SD = 0.15, 0.7
"""For the range of a quantity that has no standard error, or a vast one."""


class Grid(NamedTuple):
    """The values that were asked for. An end that is None is left to the default."""

    n: int
    first: float | None
    last: float | None

    def ends(self) -> list[tuple[str, float]]:
        """The ends that were given, each with its flag."""
        ends = [(flag, value) for flag, value in (("--from", self.first), ("--to", self.last)) if value is not None]
        for flag, value in ends:
            if not math.isfinite(value):
                raise InputError(f"expected a finite number, found {value}", field=flag)
        return ends

    def within(self, lowest: float, highest: float) -> tuple[float, float]:
        return lowest if self.first is None else self.first, highest if self.last is None else self.last


class HeldParameter:
    def __init__(self, best: BestFit, name: str, grid: Grid, log: Log):
        self._model, self._grid, table = best.model, grid, best.model.parameters
        self._position = position = find_parameter(table, name)
        self._name, self._bounds = table.names[position], (float(table.lower[position]), float(table.upper[position]))
        self._is_logged = best.model.catalogue.entries[position].scale != Scale.NATURAL
        if self._is_logged:
            par, written = f"{best.assessment.stem}.par", "parameter" if best.assessment.tcsam02 else "control"
            log.say(f"As in {par}, the values of {self._name} are logarithms of those in the {written} file.")
        self.is_estimated = bool(table.phase[position] > 0)
        self.needs_hessian = self.is_estimated and None in (grid.first, grid.last)
        lower, upper = self._bounds
        for flag, value in grid.ends():
            if self.is_estimated and not lower <= value <= upper:  # The bounds of a fixed parameter have no effect.
                raise InputError(f"{value:g} is outside the bounds of {self._name}, {lower:g} to {upper:g}", field=flag)

    def profile(self, base: Refit, best: Outcome, fit_all: FitAll) -> Profile:
        position = self._position
        estimate, error = best.values[position], best.standard_errors[position] if best.standard_errors else 0.0

        def task(value: float) -> Refit:
            near = (*best.values[:position], value, *best.values[position + 1 :])
            return replace(base, label=f"{self._name} = {value:.10g}", near=near, held=position, hessian=False)

        values = np.linspace(*self._grid.within(*self._default_range(estimate, error)), self._grid.n)
        reach = Z_95 * error or math.nan
        alone = Profile(self._name, estimate, {estimate: best}, (estimate - reach, estimate + reach))
        return _with_points(alone, values.tolist(), task, fit_all)

    def _default_range(self, value: float, error: float) -> tuple[float, float]:
        """Without a standard error to go by, half the value either way, or 0.5 if it is a logarithm or zero."""
        (lower, upper), is_logged = self._bounds, self._is_logged or self._name.lower().startswith("log")
        inset = _INSET * (upper - lower) if math.isfinite(upper - lower) else 0.0
        is_at_bound = min(value - lower, upper - value) < 100 * inset
        reach = REACH * error if error and not is_at_bound else 0.5 * (1.0 if is_logged else abs(value) or 1.0)
        if not lower <= value <= upper or lower == upper:
            return value - reach, value + reach
        return max(value - reach, lower + inset), min(value + reach, upper - inset)

    def remark(self, best: Outcome, found: Profile) -> str:
        """Whether the parameter's own prior shapes the profile. That depends on its phase, and on the release."""
        x, priors = np.array(best.values), set()
        for value in found.outcomes:
            x[self._position] = value
            priors.add(float(self._model.evaluate(x, compositions=False).terms["priors"][self._position]))
        if len(priors) > 1:
            return "Its prior is counted in the objective."
        if self.is_estimated:
            return "Its prior is flat, and so does not shape the profile."
        return "Its prior is not counted, because the parameter is fixed."


class HeldQuantity:
    is_estimated = needs_hessian = True

    def __init__(self, best: BestFit, name: str, grid: Grid, log: Log):
        self._model, self._name, self._grid = best.model, name.lower(), grid
        settings = best.assessment.settings
        if self._name != "last_ssb" and not settings.reference_points:
            message = f"asks for no reference points, so there is no {self._name} to profile"
            raise InputError(message, settings.place("reference_points"), "reference_points")
        for flag, value in grid.ends():
            if value <= 0.0:
                raise InputError(f"{self._name} must be above 0, and cannot be {value:g}", field=flag)

    def profile(self, base: Refit, best: Outcome, fit_all: FitAll) -> Profile:
        name, estimate = self._name, best.management[self._name]
        if not estimate > 0.0:
            raise InputError(f"is {estimate:g} in the fit, and so cannot be profiled", field=name)
        error = best.log_sds.get(name.removeprefix("last_"), [math.nan])[-1]
        if error == 0.0:
            raise InputError("depends on no estimated parameter, and so cannot be profiled", field=name)
        log_sd = min(error, _WIDEST_LOG_SD) if error > 0.0 else _USUAL_LOG_SD
        distance = log_distance(self._model, name, estimate, log_sd)
        slopes = tuple(slopes_of(distance, self._model.parameters, np.array(best.values), in_turn).tolist())

        def task(value: float) -> Refit:
            shared = base.assessment, base.pin, tuple(best.values)
            return HeldAdvice(
                f"{name} = {value:.10g}", *shared, quantity=name, target=value, log_sd=log_sd, slopes=slopes
            )

        def at(standard_errors: float) -> float:
            return estimate * math.exp(standard_errors * log_sd)

        spaced = np.geomspace if None in (self._grid.first, self._grid.last) else np.linspace
        values = spaced(*self._grid.within(at(-REACH), at(REACH)), self._grid.n).tolist()
        delta = estimate * math.exp(-Z_95 * error), estimate * math.exp(Z_95 * error)
        alone = Profile(name, estimate, {estimate: best}, delta, is_multiplicative=True)
        found = _with_points(alone, values, task, fit_all)
        for reach in _FURTHER:
            sides = zip((-reach, reach), (self._grid.first, self._grid.last), found.interval(), strict=True)
            further = [at(side) for side, given, end in sides if given is None and math.isnan(end)]
            if not further or found.gain() or any(outcome.error for outcome in found.outcomes.values()):
                break
            found = _with_points(found, further, task, fit_all)
        for _ in range(_MOST_REFINEMENTS):
            if ends := found.rough_ends():
                found = _with_points(found, ends, task, fit_all)
        return found

    def remark(self, best: Outcome, found: Profile) -> str:
        if math.isnan(found.delta_interval[0]):
            return "The fit has no standard errors, so there is no interval from the delta method."
        return "The delta method's interval is symmetric in the logarithm. Priors and penalties count in both."


def _with_points(found: Profile, values: Iterable[float], task: Callable[[float], Refit], fit_all: FitAll) -> Profile:
    """The profile with a fit at each of these values, but for one that is all but the estimate."""
    values = list(dict.fromkeys(values))
    spread = max(values) - min(values)
    values = [value for value in values if abs(value - found.estimate) > 1e-6 * spread]
    outcomes = dict(zip(values, fit_all([task(value) for value in values]), strict=True)) | found.outcomes
    return replace(found, outcomes=dict(sorted(outcomes.items())))
