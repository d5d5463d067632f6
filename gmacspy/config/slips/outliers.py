"""A value that is far outside its series, as after a slipped decimal point or a change of unit."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from statistics import median

from gmacspy.config import Assessment, CompositionRow, GrowthDataKind, IncrementRow, WeightKind
from gmacspy.config.slips.series import Dated, like_rows
from gmacspy.errors import Note

_FEWEST_ROWS = 5
"""A shorter series says too little about what is usual in it."""
_SPIKE = 6.0
"""A value is a spike if it is this many times above both its neighbours in time, or below both."""
_LARGEST_STEPS = 1.5
"""A spike is odd if, on the log scale, it is this many times the series' largest other step from row to row."""
_FAR_HIGHEST, _ALWAYS_ODD = 8.0, 70.0
"""It is also odd if it is 8 times every other value of its series, or 70 times beyond both its neighbours."""
_ODD_PRECISION = 5.0
"""A CV or a sample size is odd if it is this many times beyond all the others."""
_LARGEST_CV = 2.0
_ODD_INCREMENT = 3.0
_ODD_WEIGHT = 3.0


def odd_values(assessment: Assessment) -> Iterator[Note]:
    """A catch, an effort or an index that leaps away from the years around it by more than is usual in its series."""
    for series in like_rows(assessment.data):
        for column in {"catch": ("value", "effort"), "index": ("value",)}.get(series.table, ()):
            yield from spikes(series.rows, column, series.field(column))


def spikes(series: Sequence[Dated], column: str, field: str) -> Iterator[Note]:
    rows = [row for row in series if getattr(row, column) > 0]
    values = [getattr(row, column) for row in rows]
    multipliers = [getattr(row, "multiplier", 1.0) if column == "value" else 1.0 for row in rows]
    for position in _spike_positions(values, multipliers) if len(rows) >= _FEWEST_ROWS else ():
        around = " and ".join(f"{values[k]:g} in {rows[k].year}" for k in _neighbours(position, len(rows)))
        message = f"is {values[position]:.10g}, but the series has {around}, and {_range(values, position)}"
        yield Note(message, rows[position].where, field)


def _neighbours(position: int, count: int) -> tuple[int, int]:
    """The rows on either side, or the nearest two at an end of the series."""
    if position == 0:
        return 1, 2
    return (position - 2, position - 1) if position == count - 1 else (position - 1, position + 1)


def _spike_positions(values: Sequence[float], multipliers: Sequence[float]) -> Iterator[int]:
    logs = [math.log(value) + math.log(abs(factor) or 1.0) for value, factor in zip(values, multipliers, strict=True)]
    for position, own in enumerate(logs):
        around = [logs[k] for k in _neighbours(position, len(logs))]
        rise, fall = own - max(around), min(around) - own
        if max(rise, fall) < math.log(_SPIKE) or (fall > 0 and _is_token(values[position])):
            continue
        others = logs[:position] + logs[position + 1 :]
        largest_step = max(abs(after - before) for before, after in pairwise(others))
        is_far_highest = own - max(others) > math.log(_FAR_HIGHEST)
        if max(rise, fall) > min(_LARGEST_STEPS * largest_step, math.log(_ALWAYS_ODD)) or is_far_highest:
            yield position


def _is_token(value: float) -> bool:
    """Whether it is a small, round figure such as 0.1, which assessors enter on purpose for a year with no fishery."""
    return value <= 10 and float(f"{value:.2g}") == value


def _range(values: Sequence[float], position: int) -> str:
    others = [*values[:position], *values[position + 1 :]]
    lowest, highest = min(others), max(others)
    return (
        f"all its other rows have {lowest:g}"
        if lowest == highest
        else f"its other rows run from {lowest:g} to {highest:g}"
    )


def odd_precision(assessment: Assessment) -> Iterator[Note]:
    """A CV or a sample size far beyond all the others of its series, or a CV that looks like a percentage."""
    for series in like_rows(assessment.data):
        column = "sample_size" if isinstance(series.rows[0], CompositionRow) else "cv"
        yield from beyond_all(series.rows, column, series.field(column))


def beyond_all(series: Sequence[Dated], column: str, field: str) -> Iterator[Note]:
    rows = [row for row in series if getattr(row, column) > 0]
    values = [getattr(row, column) for row in rows]
    for position in _extremes(values, low_too=column == "cv"):
        is_percentage = column == "cv" and values[position] > _LARGEST_CV
        advice = "; a CV is a fraction, not a percentage" * is_percentage
        message = f"is {values[position]:g}, but {_range(values, position)}{advice}"
        yield Note(message, rows[position].where, field)
    if column == "cv" and values and min(values) > _LARGEST_CV:
        message = (
            f"is {values[0]:g}, and no CV of the series is below {min(values):g}; a CV is a fraction, not a percentage"
        )
        yield Note(message, rows[0].where, field)


def _extremes(values: Sequence[float], *, low_too: bool) -> Iterator[int]:
    ordered = sorted(values)
    if len(ordered) < 3:
        return
    if ordered[-1] > _ODD_PRECISION * ordered[-2]:
        yield values.index(ordered[-1])
    if low_too and ordered[0] < ordered[1] / _ODD_PRECISION:
        yield values.index(ordered[0])


def odd_growth(assessment: Assessment) -> Iterator[Note]:
    """A molt increment far from those of crab of the same sex and size, or a size or a CV far from all the others."""
    data = assessment.data
    for sex in range(1, data.n_sexes + 1):
        rows = sorted((row for row in data.increments if row.sex == sex), key=lambda row: row.size)
        if len(rows) < _FEWEST_ROWS:
            continue
        for row in rows:
            if not data.size_breaks[0] / 3 < row.size < 1.5 * data.size_breaks[-1]:
                classes = f"{data.size_breaks[0]:g} to {data.size_breaks[-1]:g}"
                yield Note(f"is {row.size:g}, far outside the size classes, {classes}", row.where, "increment size")
        yield from _odd_increments(rows)
        cvs = [row.cv for row in rows]
        for position in _extremes(cvs, low_too=True) if data.growth_kind is GrowthDataKind.INCREMENTS_LOGNORMAL else ():
            yield Note(f"is {cvs[position]:g}, but {_range(cvs, position)}", rows[position].where, "increment cv")


def _odd_increments(rows: Sequence[IncrementRow]) -> Iterator[Note]:
    """`rows` are in order of size. Each is compared with the ten that are nearest to it in that order."""
    for position, row in enumerate(rows):
        start = min(max(position - 5, 0), max(len(rows) - 11, 0))
        near = [other.increment for other in (*rows[start:position], *rows[position + 1 : start + 11])]
        usual = median(near)
        is_high = row.increment > max(_ODD_INCREMENT * usual, 2 * max(near))
        if is_high or 0 < row.increment < min(usual / _ODD_INCREMENT**1.5, min(near) / 2):
            message = f"is {row.increment:g}, but crab of about that size grow by {min(near):g} to {max(near):g}"
            yield Note(message, row.where, "increment")


def odd_weights(assessment: Assessment) -> Iterator[Note]:
    """A weight at size that is out of line with the size classes beside it. Weights rise with size."""
    control = assessment.control
    if control.weights.kind is WeightKind.POWER:
        return
    for number, weights in enumerate(control.weights.rows):
        for size_class, (smaller, larger) in enumerate(pairwise(weights), 1):
            if 0 < _ODD_WEIGHT * larger < smaller:
                message = f"falls from {smaller:g} in size class {size_class} to {larger:g} in the next"
                yield Note(message, control.place(f"weights[{number}]"), "weights")
                break
