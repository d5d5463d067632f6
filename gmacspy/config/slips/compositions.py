"""Slips in size compositions: a row with the wrong sum, a cell out of all proportion, a series of the wrong fleet."""

from collections.abc import Iterator, Sequence
from statistics import median

from gmacspy.config import Assessment, CompositionRow, Control
from gmacspy.config.release import Join
from gmacspy.config.slips.series import all_series, twins
from gmacspy.errors import Note

_SAME_SUM = 0.02
"""Rows whose sums are this close, as a share of the sum, differ only by rounding."""
_ODD_SUM = 0.05
_ODD_CELL = 5.0
"""A cell is odd if it is this many times the cells beside it, and as far above any in its series."""


def _joined(assessment: Assessment) -> Iterator[list[int]]:
    """The positions of the series in each group of joined compositions."""
    groups: dict[int, list[int]] = {}
    for position, fit in enumerate(assessment.control.compositions):
        groups.setdefault(fit.group, []).append(position)
    yield from groups.values()


def odd_sums(assessment: Assessment) -> Iterator[Note]:
    """A row whose sum differs, where the other rows all have the same sum, either alone or with the rows joined on."""
    tables = assessment.data.compositions
    for members in _joined(assessment):
        alone = [_odd_sums([[row] for row in tables[member]]) for member in members]
        for member, odd in zip(members, alone, strict=True):
            for position, total, usual in odd or ():
                message = f"sums to {total:.4g}, but the other rows of its series sum to {usual:.4g}"
                yield Note(message, tables[member][position].where, f"composition series {member + 1}")
        if len(members) == 1 or None not in alone:
            continue
        together = list(zip(*(tables[member] for member in members), strict=True))
        for position, total, usual in _odd_sums(together) or ():
            suspect = max(members, key=lambda member: _distance_from_usual(tables[member], position))
            others = " and ".join(str(tables[m][position].where or f"series {m + 1}") for m in members if m != suspect)
            message = f"sums to {total:.4g} together with {others}, but in other years these series sum to {usual:.4g}"
            yield Note(message, tables[suspect][position].where, f"composition series {suspect + 1}")


def _odd_sums(rows: Sequence[Sequence[CompositionRow]]) -> list[tuple[int, float, float]] | None:
    """The position and the sum of each odd row, with the usual sum. None if the rows have no usual sum."""
    sums = [sum(sum(part.values) for part in parts) for parts in rows]
    usual = median(sums)
    n_unusual = sum(abs(total - usual) > _SAME_SUM * usual for total in sums)
    if len(sums) < 3 or usual <= 0 or n_unusual > max(len(sums) // 10, 1):
        return None
    return [(k, total, usual) for k, total in enumerate(sums) if total > 0 and abs(total - usual) > _ODD_SUM * usual]


def _distance_from_usual(rows: Sequence[CompositionRow], position: int) -> float:
    return abs(sum(rows[position].values) - median(sum(row.values) for row in rows))


def muted_series(assessment: Assessment) -> Iterator[int]:
    """The positions of the joined series whose crab count for nothing, since each part is weighted by its sample size.

    Up to 2.20.14 the parts were not weighted, and it was usual to give one of them the whole sample size.
    """
    tables, fits = assessment.data.compositions, assessment.control.compositions
    for members in _joined(assessment) if assessment.arithmetic.join is not Join.AS_WRITTEN else ():
        sampled = [member for member in members if any(row.sample_size for row in tables[member])]
        for member in members if sampled else ():
            has_crab = any(any(row.values) for row in tables[member])
            if has_crab and member not in sampled and not fits[member].joined_unscaled:
                yield member


def zero_sample_sizes(assessment: Assessment) -> Iterator[Note]:
    """One note for all the muted series, at the first row of the first."""
    if not (muted := list(muted_series(assessment))):
        return
    message = (
        f"is 0 in every row. GMACS {assessment.release.name} weights each part of a joined composition by its sample "
        "size, so the fit is told that none of these crab were seen. Share each year's sample size among the joined "
        "series, in proportion to their crab"
    )
    field = f"composition series {', '.join(str(member + 1) for member in muted)}, sample size"
    yield Note(message, assessment.data.compositions[muted[0]][0].where, field)


def odd_cells(assessment: Assessment) -> Iterator[Note]:
    """A cell that towers over the rest of its row and over its size class in every other year.

    This finds a slipped decimal point where the rows are numbers of crab, whose sums differ from year to year.
    """
    for number, rows in enumerate(assessment.data.compositions, 1):
        yield from towering_cells(rows, f"composition series {number}")


def towering_cells(rows: Sequence[CompositionRow], field: str) -> Iterator[Note]:
    for size_class, column in enumerate(zip(*(row.values for row in rows), strict=True) if len(rows) > 3 else ()):
        second, highest = sorted(column)[-2:]
        row = rows[column.index(highest)]
        rest = max(row.values[:size_class] + row.values[size_class + 1 :], default=highest)
        if min(second, rest) > 0 and highest > _ODD_CELL * rest and highest > _ODD_CELL / 2 * second:
            message = (
                f"size class {size_class + 1} has {highest:g}, but no other class of the row has more than "
                f"{rest:g}, and no other year has more than {second:g} in that class"
            )
            yield Note(message, row.where, field)


def implausible_fleets(assessment: Assessment) -> Iterator[Note]:
    """A second series of the same crab from the same fleet, in the same years.

    That is odd in itself if the season is the same too. In another season it is odd if some other fleet lacks the
    compositions that its estimated selectivity needs.
    """
    data, control = assessment.data, assessment.control
    sampled = {row.fleet for rows in data.compositions for row in rows}
    observing = {row.fleet for series in all_series(data) for row in series.rows}
    lacking = [data.fleets[k - 1] for k in sorted(observing - sampled) if _estimates_selectivity(control, k)]
    beside = f", while {' and '.join(lacking)} has an estimated selectivity and no compositions" if lacking else ""
    for number, first, twin in twins(data.compositions, by_season=not lacking):
        message = (
            f"{data.fleets[first.fleet - 1]} already has compositions of these crab and years, from {twin}{beside}"
        )
        yield Note(message, first.where, f"composition series {number}, fleet")


def _estimates_selectivity(control: Control, fleet: int) -> bool:
    rows = [row for curve in control.selectivity[fleet - 1].curves for row in curve.parameters]
    return any(each.phase > 0 for row in rows for each in (row.parameter, *row.variation.rows))
