"""Estimates that no real stock or fishery would give: a deviation on its bound, or an F that takes every crab."""

from collections.abc import Iterator

import numpy as np

from gmacspy.errors import Doubt, Location
from gmacspy.estimation import Fit
from gmacspy.model.state import State
from gmacspy.results.doubts.wording import amount, listed, parameter_in_words

GREATEST_F = 5.0
"""This kills over 99% of the most vulnerable crab in one season. Published fits reach 4 in years of collapse."""


def extreme_estimates(fit: Fit, state: State) -> Iterator[Doubt]:
    yield from _deviations_on_bounds(fit)
    yield from _impossible_f(state)


def _deviations_on_bounds(fit: Fit) -> Iterator[Doubt]:
    table = fit.table
    positions = [table.names.index(name) for name in fit.convergence.at_bounds]
    if not (deviations := [position for position in positions if table.is_deviation[position]]):
        return
    first, *others = (table.names[position] for position in deviations)
    message = (
        f"The deviation for {parameter_in_words(first)} ended on its bound of {fit.values[deviations[0]]:.3g} "
        f"({first}), so the bound and not the data decides it."
    )
    if others:
        message += f" So did {listed(others)}."
    remedy = (
        "Check that year's data. If they are right, look for a better optimum with `gmacspy jitter`, or widen the "
        "bound if the control file sets it."
    )
    yield Doubt("deviation-on-bound", message, remedy)


def _impossible_f(state: State) -> Iterator[Doubt]:
    """F is taken at the size that the fleet kills most, since its selectivity may be far below 1 at every size."""
    stock = state.stock
    by_sex = state.f * state.vulnerability.max(axis=3)[:, :, :, None]  # by fleet, sex, year and season
    for fleet, f in enumerate(by_sex.max(axis=1)):
        if not f.max() > GREATEST_F:
            continue
        year, season = (int(index) for index in np.unravel_index(f.argmax(), f.shape))
        message = (
            f"The fit needs an F of {amount(f.max())} for {stock.data.fleets[fleet]} in {stock.years[year]}, which no "
            "fishery reaches: the model has too few crab for that catch."
        )
        if others := [str(stock.years[other]) for other in np.flatnonzero(f.max(axis=1) > GREATEST_F) if other != year]:
            message += f" F is also above {GREATEST_F:g} in {listed(others)}."
        remedy = "Check the catch and its units. If they are right, look for a better optimum with `gmacspy jitter`."
        yield Doubt("impossible-f", message, remedy, _place_of_catch(state, fleet + 1, stock.years[year], season + 1))


def _place_of_catch(state: State, fleet: int, year: int, season: int) -> Location | None:
    """The row of that fishery which is largest beside the rest of its series, as a mistyped one would be."""
    relative_sizes = {}
    for series in state.stock.data.catches:
        total = sum(row.value for row in series) or 1.0
        for row in series:
            if (row.fleet, row.year, row.season) == (fleet, year, season):
                relative_sizes[row.where] = row.value * len(series) / total
    return max(relative_sizes, key=relative_sizes.__getitem__, default=None)
