"""A likelihood profile: the fit with one parameter held at each of several values."""

import math
from dataclasses import dataclass, replace

import numpy as np

from gmacspy.errors import InputError
from gmacspy.parameters import ParameterTable
from gmacspy.results.tables import Frame, frame
from gmacspy.workflow.parallel.outcomes import Outcome, runs_table
from gmacspy.workflow.parallel.tasks import FitAll, Refit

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

    def interval(self) -> tuple[float, float]:
        """Where the objective has risen by `RISE_95`; NaN on a side where it does not within the profile."""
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


def profile(base: Refit, best: Outcome, name: str, position: int, values: list[float], fit_all: FitAll) -> Profile:
    """Every point starts from the best fit, and not from its neighbour, so that they can all be fitted at once."""
    estimate, spread = best.values[position], max(values) - min(values)
    values = [value for value in dict.fromkeys(values) if abs(value - estimate) > 1e-6 * spread]

    def task(value: float) -> Refit:
        near = (*best.values[:position], value, *best.values[position + 1 :])
        return replace(base, label=f"{name} = {value:.10g}", near=near, held=position, hessian=False)

    outcomes = dict(zip(values, fit_all([task(value) for value in values]), strict=True)) | {estimate: best}
    return Profile(name, estimate, dict(sorted(outcomes.items())))
