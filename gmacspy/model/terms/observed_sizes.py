"""Observed size compositions as they are fitted: tails pooled, and series joined side by side."""

from typing import NamedTuple

import numpy as np

from gmacspy.arrays import Flags, Floats, Ints
from gmacspy.config import CompositionFit, CompositionKind, CompositionRow
from gmacspy.config.corrections import Correction
from gmacspy.config.release import Join
from gmacspy.model.stock import Stock


class Part(NamedTuple):
    """One series' share of a joined composition."""

    fit: CompositionFit
    rows: list[CompositionRow]
    first_cell: int
    lowest: Ints
    """By row: the cells, counted through the joined row, into which the two tails are pooled."""
    highest: Ints


class Joined(NamedTuple):
    """The observations of one group of series, side by side."""

    series: tuple[int, ...]
    row_numbers: Ints
    parts: list[Part]
    proportions: Floats
    """By row and cell."""
    sample_sizes: Floats
    """By row, summed over the parts."""
    kept: Flags
    """By row and cell: the run of cells that the likelihood has."""

    @property
    def fit(self) -> CompositionFit:
        """The last series decides the likelihood, lambda and emphasis."""
        return self.parts[-1].fit


def _pool_tails(values: Floats, share: float) -> tuple[int, int]:
    """Pool each tail, in place, up to the class in which it passes `share` of the total; give those classes."""
    proportions = values / values.sum()
    lowest = int(np.argmax(np.cumsum(proportions) > share))
    above = np.cumsum(proportions[::-1])[::-1] > share
    highest = max(lowest, int(np.flatnonzero(above).max(initial=0)))
    _pool(values, lowest, highest)
    return lowest, highest


def _pool(values: Floats, lowest: int, highest: int) -> None:
    values[lowest], values[:lowest] = values[: lowest + 1].sum(), 0.0
    values[highest], values[highest + 1 :] = values[highest:].sum(), 0.0


def _weighted(stock: Stock, fit: CompositionFit, values: Floats, sizes: Floats) -> Floats:
    """One part's values by row and cell, as they enter the joined rows."""
    join = Join.AS_WRITTEN if fit.joined_unscaled else stock.arithmetic.join
    if join is Join.SHARES_BY_SAMPLE_SIZE:
        values = _shares(values)
    return values if join is Join.AS_WRITTEN else values * sizes[:, None]


def _shares(numbers: Floats) -> Floats:
    totals = numbers.cumsum(axis=1)[:, -1:]  # summed in order, so that the report rounds ties as the original does
    return np.asarray(numbers / np.where(totals > 0, totals, 1.0))


def _with_joined_tails(data: Joined, skipped: int) -> Joined:
    """Pool the tails of the joined rows, as the oldest releases do.

    The original looks for the end of the lower tail only after `skipped` cells, so it always pools the first two.
    """
    proportions, share, n_cells = data.proportions.copy(), data.fit.tail_share, data.proportions.shape[1]
    below = np.cumsum(proportions, axis=1)
    lowest = np.minimum(skipped + (below[:, skipped:] <= share).sum(axis=1), n_cells - 1)
    highest = np.maximum(lowest, n_cells - 1 - (1.0 - below[:, 1:-1] < share).sum(axis=1))
    for row, low, high in zip(proportions, lowest, highest, strict=True):
        _pool(row, low, high)
    parts = [
        part._replace(lowest=part.lowest.clip(lowest, highest), highest=part.highest.clip(lowest, highest))
        for part in data.parts
    ]
    cells = np.arange(n_cells)
    kept = (cells >= lowest[:, None]) & (cells <= highest[:, None])
    return data._replace(parts=parts, proportions=proportions, kept=kept)


def joined(stock: Stock, group: int, pools: bool = True) -> Joined:
    """Join the series of one group, counted from 0. Without `pools` no tail is pooled, whatever the file says.

    A row counts if the model has numbers at the time of all its parts.
    """
    series = tuple(i for i, fit in enumerate(stock.control.compositions) if fit.group == group + 1)
    tables = [stock.data.compositions[i] for i in series]
    row_numbers = np.flatnonzero(
        [all(stock.is_observed(r.year, r.season) for r in rows) for rows in zip(*tables, strict=True)]
    )
    pools_after_joining = stock.arithmetic.pools_joined_tails
    parts, blocks, sizes, first_cell = [], [], [], 0
    for number, table in zip(series, tables, strict=True):
        fit, rows, n_cells = stock.control.compositions[number], [table[i] for i in row_numbers], len(table[0].values)
        values = np.array([row.values for row in rows], float).reshape(-1, n_cells)
        is_pooled = pools and fit.pool_tails and not pools_after_joining
        tails = [_pool_tails(row, fit.tail_share) if is_pooled and row.any() else (0, n_cells - 1) for row in values]
        parts.append(Part(fit, rows, first_cell, *(first_cell + np.array(tails, int).reshape(-1, 2).T)))
        sizes.append(np.array([row.sample_size for row in rows]))
        blocks.append(values)
        first_cell += n_cells
    sample_sizes = np.sum(sizes, axis=0)
    # Parts are weighted by their sample sizes, unless they have none at all.
    weights = (np.where(sample_sizes > 0, own, 1.0) for own in sizes)
    numbers = np.hstack([_weighted(stock, part.fit, *rest) for part, *rest in zip(parts, blocks, weights, strict=True)])
    data = Joined(series, row_numbers, parts, _shares(numbers), sample_sizes, np.ones(numbers.shape, bool))
    if pools and data.fit.pool_tails and pools_after_joining:
        return _with_joined_tails(data, skipped=0 if stock.corrects(Correction.POOLED_FIRST_CELLS) else 1)
    return data


def unfished_rows(stock: Stock, data: Joined) -> Flags:
    """The rows that predict no crab, because they are weighted by F and their fleets did not fish at the time."""

    def is_unfished(part: Part, row: CompositionRow) -> bool:
        is_weighted = part.fit.kind == CompositionKind.CATCH_LIKE and stock.arithmetic.weights_catch_compositions_by_f
        time = row.year - stock.years.start, row.season - 1, row.fleet - 1
        return is_weighted and not (row.year in stock.years and stock.fishes[time])

    by_part = [[is_unfished(part, row) for row in part.rows] for part in data.parts]
    return np.asarray(np.array(by_part, bool).all(axis=0))
