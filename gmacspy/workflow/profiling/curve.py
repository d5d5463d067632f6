"""The points of a likelihood profile, and the interval that follows from them."""

import math
from dataclasses import dataclass

import numpy as np

from gmacspy.results.tables import Frame, frame
from gmacspy.workflow.parallel.outcomes import Outcome, runs_table

RISE_95 = 1.920729
"""Half the 95% point of chi-squared with one degree of freedom."""
Z_95 = math.sqrt(2.0 * RISE_95)
_NOISE = 1e-3
_NEAR_ENOUGH = 0.02  # Over a rise so small, the error of interpolating is lost in the noise.


@dataclass(frozen=True)
class Profile:
    name: str
    estimate: float
    """The value in the best fit, whether estimated or fixed."""
    outcomes: dict[float, Outcome]
    """By the value that is held, in rising order."""
    delta_interval: tuple[float, float] = (math.nan, math.nan)
    """The 95% interval that the standard error gives, if there is one."""
    is_multiplicative: bool = False
    """Whether the objective is nearer to a quadratic in the logarithm of the value, than in the value."""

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
            "intervals": frame(
                ("parameter", "estimate", "lower", "upper", "delta_lower", "delta_upper"),
                [(self.name, self.estimate, *self.interval(), *self.delta_interval)],
            ),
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
        delta = " The delta method's: {:.5g} to {:.5g}.".format(*self.delta_interval)
        return "{} Its 95% interval: {} to {}.".format(opening, *ends) + delta * math.isfinite(self.delta_interval[0])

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
            if self.is_multiplicative:
                return math.exp(np.interp(level, roots, np.log(values)))
            return float(np.interp(level, roots, values))

        return crossing(inside[0], inside[0] - 1), crossing(inside[-1], inside[-1] + 1)

    def rough_ends(self) -> list[float]:
        """The ends of the interval that are only interpolated, with no fit beside them that has all but their rise."""
        rises = {value: o.objective - self.lowest.objective for value, o in self.outcomes.items() if not o.error}
        nearest = {end: min(rises, key=lambda value: abs(value - end)) for end in self.interval() if math.isfinite(end)}
        return [end for end, value in nearest.items() if abs(rises[value] - RISE_95) > _NEAR_ENOUGH]

    def gain(self) -> float:
        """How far the lowest point lies below the best fit; 0 if it does not."""
        gain = self.outcomes[self.estimate].objective - self.lowest.objective
        return gain if gain > _NOISE else 0.0
