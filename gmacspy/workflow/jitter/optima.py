"""What a jitter found: its optima, the groups of them that give the same advice, and what separates the groups."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from gmacspy.errors import Doubt
from gmacspy.parameters import ParameterTable
from gmacspy.results.doubts.wording import amount, difference_in_words
from gmacspy.results.tables import Frame, frame
from gmacspy.workflow.jitter.runs import SAME_OBJECTIVE, Run, distinct_optima
from gmacspy.workflow.parallel.outcomes import MANAGEMENT, Outcome, runs_table, series_table
from gmacspy.workflow.steps.other_optimum import FEW_UNITS, advice_differs, change_in_words

SAME_GROUP = 0.05
"""An optimum joins a group if its advice is within this share of that at the group's lowest optimum."""
MOST_GROUPS_SAID = 6


class Group(NamedTuple):
    """Optima that give much the same advice."""

    optima: list[int]
    """Their numbers, lowest first."""
    separated_by: str
    """What most clearly separates it from the first group, in words; empty for the first group."""


class Optima:
    """Optima and groups are numbered from 1, lowest first."""

    def __init__(self, runs: list[Run], table: ParameterTable) -> None:
        self.runs, self.outcomes = runs, [run.outcome for run in runs]
        self.runs_at = dict(enumerate(distinct_optima(self.outcomes), 1))
        self.fits = {number: self.outcomes[runs[0]] for number, runs in self.runs_at.items()}
        """The lowest fit at each optimum."""
        has_ofl = bool(self.fits) and self.fits[1].management["ofl"] > 0
        self.quantity = "ofl" if has_ofl else "last_ssb"
        self.advice_name = "the OFL" if has_ofl else "the last year's biomass"
        self.groups = dict(enumerate(self._grouped(table), 1))

    def advice(self, outcome: Outcome) -> float:
        return outcome.management[self.quantity]

    def above_best(self, outcome: Outcome) -> float:
        return outcome.objective - self.fits[1].objective

    @property
    def best_without_doubts(self) -> int | None:
        """The lowest optimum that has no doubts, if the very lowest has some."""
        number = next((number for number, fit in self.fits.items() if not fit.doubts), None)
        return None if number == 1 else number

    def _grouped(self, table: ParameterTable) -> Iterator[Group]:
        groups: list[list[int]] = []
        for number, fit in self.fits.items():
            distances = [abs(self.advice(fit) / (self.advice(self.fits[group[0]]) or 1.0) - 1) for group in groups]
            if distances and min(distances) <= SAME_GROUP:
                groups[int(np.argmin(distances))].append(number)
            else:
                groups.append([number])
        estimates = [np.array([self.fits[number].values for number in group]) for group in groups]
        for group, own in zip(groups, estimates, strict=True):
            yield Group(group, "" if group is groups[0] else difference_in_words(table, estimates[0], own))

    # Tables

    def tables(self) -> dict[str, Frame]:
        doubts = [(number, doubt) for number, fit in self.fits.items() for doubt in fit.doubts]
        return {
            "runs": self._runs_table(),
            "optima": self._optima_table(),
            "groups": self._groups_table(),
            "doubts": frame(("optimum", "doubt"), [(number, " ".join(doubt.split())) for number, doubt in doubts]),
            "series": series_table("optimum", self.fits),
        }

    def _runs_table(self) -> Frame:
        optimum_of = {run: number for number, runs in self.runs_at.items() for run in runs}
        numbers = range(len(self.runs))
        columns = {
            "run": numbers,
            "seed": [run.seed for run in self.runs],
            "optimum": [optimum_of.get(number, math.nan) for number in numbers],
        }
        return runs_table(columns, self.outcomes) | {"label": [run.task.label for run in self.runs]}

    def _optima_table(self) -> Frame:
        group_of = {optimum: number for number, group in self.groups.items() for optimum in group.optima}
        rows = [
            (
                *(number, len(self.runs_at[number]), self.above_best(fit), self.runs_at[number][0], fit.objective),
                *(*fit.management.values(), group_of[number], len(fit.doubts)),
            )
            for number, fit in self.fits.items()
        ]
        return frame(("optimum", "count", "above_best", "run", "objective", *MANAGEMENT, "group", "doubts"), rows)

    def _groups_table(self) -> Frame:
        rows = [
            (
                *(number, len(group.optima), group.optima[0], self.above_best(self.fits[group.optima[0]])),
                *(self.quantity, *self._range(group), group.separated_by),
            )
            for number, group in self.groups.items()
        ]
        return frame(("group", "optima", "optimum", "above_best", "quantity", "low", "high", "separated_by"), rows)

    def _range(self, group: Group) -> tuple[float, float]:
        advice = [self.advice(self.fits[number]) for number in group.optima]
        return min(advice), max(advice)

    # Sentences

    def group_lines(self) -> list[str]:
        """A sentence or two about each of the lowest groups. A single optimum needs none."""
        lines = []
        for number, group in list(self.groups.items())[:MOST_GROUPS_SAID] if len(self.fits) > 1 else []:
            count = f"{len(group.optima)} optima" if len(group.optima) > 1 else "1 optimum"
            place = (
                f"{self.above_best(self.fits[group.optima[0]]):.2f} above the lowest" if number > 1 else "the lowest"
            )
            span = " to ".join(dict.fromkeys(map(amount, self._range(group))))
            difference = f" It differs from group 1 most in {group.separated_by}." if number > 1 else ""
            lines.append(f"Group {number} ({count}, from {place}): {self.advice_name} is {span}.{difference}")
        if (more := len(self.groups) - MOST_GROUPS_SAID) > 0:
            lines.append(f"The table of groups has {more} more.")
        return lines

    def warnings(self) -> Iterator[str]:
        for number, outcome in enumerate(self.outcomes if self.fits else []):
            if (above := self.above_best(outcome)) < -SAME_OBJECTIVE:
                yield f"run {number} has not converged, but is already {-above:.3f} below the best optimum"
        if self.fits and (above := self.above_best(self.outcomes[0])) > SAME_OBJECTIVE:
            yield f"the fit without jitter is {above:.3f} above the best optimum"

    def doubts(self, use_best: str) -> Iterator[Doubt]:
        """The doubts that come of comparing the optima. `use_best` is what to type for the reports of the lowest."""
        if not self.fits:
            return
        best, plain = self.advice(self.fits[1]), self.outcomes[0]
        # An optimum without doubts is not blamed for lying above one that has some.
        is_plausible = 0 in self.runs_at.get(self.best_without_doubts or 0, ())
        if self.above_best(plain) > SAME_OBJECTIVE and advice_differs(self.advice(plain), best) and not is_plausible:
            message = (
                f"A run without jitter stops {self.above_best(plain):.2f} above the lowest optimum, at which "
                f"{change_in_words(self.advice_name, self.advice(plain), best)}."
            )
            yield Doubt("lower-optimum", message, f"For the reports of the lowest, {use_best}.")
        for group in list(self.groups.values())[1:]:
            fit = self.fits[lowest := group.optima[0]]
            if self.above_best(fit) < FEW_UNITS and lowest != self.best_without_doubts:
                change = change_in_words(self.advice_name, best, self.advice(fit))
                message = (
                    f"Optimum {lowest} is only {self.above_best(fit):.2f} above the lowest, and there {change}. "
                    f"Its group differs from the lowest's most in {group.separated_by}."
                )
                remedy = "The data do not choose between them: report both, or constrain that part of the model."
                yield Doubt("other-optimum", message, remedy)
