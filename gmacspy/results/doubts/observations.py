"""Observations that a fit has abandoned: it does better by paying their penalty than by coming anywhere near them.

Either the observation is mistyped, or the fit has found an absurd way to explain the other data. The values themselves
are compared, and not only the residuals, because a row with a large CV or a zero catch has little or no residual.
"""

from collections.abc import Iterator, Sequence
from statistics import median
from typing import NamedTuple

import numpy as np

from gmacspy.config import CatchRow, CompositionLikelihood
from gmacspy.errors import Doubt, Location
from gmacspy.model.state import State
from gmacspy.results.compositions import Group
from gmacspy.results.doubts.wording import amount, listed

FACTOR = 7.0
"""A value is abandoned if the prediction is more than this many times too large or too small.

Published assessments miss single survey estimates by factors of up to six.
"""
LEAST_INDEX_RESIDUAL = 4.0
"""An index must also be missed by this many of its standard deviations, so that a vague estimate raises no doubt."""
MUCH_CATCH = 0.25
"""A zero catch is abandoned if the prediction is above this share of the series' median catch."""
LEAST_OVERLAP = 0.1
"""A size composition is abandoned if the observed and predicted proportions overlap by less than this."""
LEAST_SAMPLE_SIZE = 20.0
"""A composition with a smaller sample size may miss its prediction by chance."""

_CHECK = "Check that line. If it is right, look for a more plausible optimum with `gmacspy jitter`."
_CHECK_ZERO = (
    "A zero is read as a catch that is not known. If nothing was caught, delete the fleet's rows for that year; "
    "otherwise enter the catch."
)


class _Miss(NamedTuple):
    size: float
    """Ranks the misses of one series."""
    where: Location | None
    message: str


def abandoned_observations(state: State) -> Iterator[Doubt]:
    """A doubt for each series that has abandoned rows. It describes the worst of them, and names the others."""
    data = state.stock.data
    for rows, fit in zip(data.catches, state.catches, strict=True):
        pairs = zip(rows, fit.predicted.tolist(), strict=True)
        fitted = [(row, predicted) for row, predicted in pairs if row.year in state.stock.years]
        if positive := [row.value * row.multiplier for row, _ in fitted if row.value * row.multiplier > 0]:
            yield from _worst(_catches(state, fitted, median(positive)), _CHECK)
            yield from _worst(_zero_catches(state, fitted, median(positive)), _CHECK_ZERO)
    for series in range(1, data.n_indices + 1):
        yield from _worst(_indices(state, series), _CHECK)
    for number, composition in enumerate(state.compositions, 1):
        yield from _worst(_compositions(Group(number, composition, state.stock, 1.0)), _CHECK)
    yield from _worst(_increments(state), _CHECK)


def _worst(found: Iterator[_Miss], remedy: str) -> Iterator[Doubt]:
    if misses := sorted(found, key=lambda miss: -miss.size):
        worst, *others = misses
        message = worst.message
        if others:
            places = listed([str(miss.where) for miss in others if miss.where], separator="; ")
            count = "Another row of this series is" if len(others) == 1 else f"{len(others)} more rows of it are"
            message += f" {count} also far off{f' ({places})' if places else ''}."
        yield Doubt("abandoned-observation", message, remedy, worst.where)


def _factor(observed: float, predicted: float) -> float:
    """How many times the larger is the smaller; 1 if either is not positive, since the likelihood then skips it."""
    return max(observed / predicted, predicted / observed) if observed > 0 and predicted > 0 else 1.0


def _given_up(what: str, observed: float, predicted: float) -> str:
    return f"The fit has given up on {what}: it predicts {amount(predicted)} where {amount(observed)} was observed."


def _catch_name(state: State, row: CatchRow) -> str:
    return f"the {row.kind.name.lower()} catch of {state.stock.data.fleets[row.fleet - 1]} in {row.year}"


def _catches(state: State, fitted: Sequence[tuple[CatchRow, float]], usual: float) -> Iterator[_Miss]:
    """A tiny catch can be missed by a large factor without harm, so the error must also exceed the `usual` catch."""
    for row, predicted in fitted:
        observed = row.value * row.multiplier
        if _factor(observed, predicted) > FACTOR and abs(observed - predicted) > usual:
            message = _given_up(_catch_name(state, row), row.value, predicted / row.multiplier)
            yield _Miss(abs(observed - predicted), row.where, message)


def _zero_catches(state: State, fitted: Sequence[tuple[CatchRow, float]], usual: float) -> Iterator[_Miss]:
    """A zero with an effort is a catch that the effort stands in for, and so is left alone."""
    for row, predicted in fitted:
        if row.value == 0 and row.effort <= 0 and predicted > MUCH_CATCH * usual:
            shown = amount(predicted / (row.multiplier or 1.0))
            yield _Miss(predicted, row.where, f"The fit predicts {shown} for {_catch_name(state, row)}, entered as 0.")


def _indices(state: State, series: int) -> Iterator[_Miss]:
    data, fit = state.stock.data, state.indices
    for row, predicted, residual, sd in zip(data.indices, fit.predicted.tolist(), fit.residuals, fit.sd, strict=True):
        factor = _factor(row.value, predicted)
        if row.series == series and factor > FACTOR and abs(residual) > LEAST_INDEX_RESIDUAL * sd:
            what = f"the index of {data.fleets[row.fleet - 1]} in {row.year}"
            yield _Miss(factor, row.where, _given_up(what, row.value, predicted))


def _compositions(group: Group) -> Iterator[_Miss]:
    fit = group.fit
    if group.likelihood == CompositionLikelihood.IGNORED:
        return
    overlaps = np.minimum(fit.observed, fit.predicted).sum(axis=1)
    is_abandoned = (overlaps < LEAST_OVERLAP) & (fit.input_sizes >= LEAST_SAMPLE_SIZE) & fit.observed.any(axis=1)
    for number in np.flatnonzero(is_abandoned).tolist():
        cell = int(np.argmax(fit.observed[number]))
        part = next(part for part in group.parts if cell < part.cells.stop)
        row, observed, predicted = part.rows[number], fit.observed[number, cell], fit.predicted[number, cell]
        message = (
            f"The fit has given up on the size composition of {group.stock.data.fleets[row.fleet - 1]} in {row.year}: "
            f"it predicts {predicted:.1%} of the crab in size class {cell - part.cells.start + 1} where {observed:.0%} "
            "were observed."
        )
        yield _Miss(-overlaps[number], row.where, message)


def _increments(state: State) -> Iterator[_Miss]:
    for row, predicted in zip(state.stock.data.increments, state.predicted_increments.tolist(), strict=False):
        if (factor := _factor(row.increment, predicted)) > FACTOR:
            what = f"the molt increment of a {row.sex.name.lower()} of size {row.size:g}"
            yield _Miss(factor, row.where, _given_up(what, row.increment, predicted))
