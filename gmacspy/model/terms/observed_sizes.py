"""Observed size compositions as they are fitted: tails pooled, and series joined side by side."""

from typing import NamedTuple

import numpy as np

from gmacspy.arrays import Floats, Ints
from gmacspy.config import CompositionFit, CompositionRow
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
    series: tuple[int, ...]
    row_numbers: Ints
    parts: list[Part]
    proportions: Floats
    """By row and cell."""
    sample_sizes: Floats
    """By row, summed over the parts."""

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
    values[lowest], values[:lowest] = values[: lowest + 1].sum(), 0.0
    values[highest], values[highest + 1 :] = values[highest:].sum(), 0.0
    return lowest, highest


def joined(stock: Stock, group: int) -> Joined:
    """The series of one group, counted from 0. A row counts if the model has numbers at the time of all its parts."""
    series = tuple(i for i, fit in enumerate(stock.control.compositions) if fit.group == group + 1)
    tables = [stock.data.compositions[i] for i in series]
    row_numbers = np.flatnonzero([all(stock.is_observed(r.year, r.season) for r in rows) for rows in zip(*tables)])
    parts, blocks, sizes, first_cell = [], [], [], 0
    for number, table in zip(series, tables, strict=True):
        fit, rows, n_cells = stock.control.compositions[number], [table[i] for i in row_numbers], len(table[0].values)
        values = np.array([row.values for row in rows], float).reshape(-1, n_cells)
        pools = fit.pool_tails
        tails = [_pool_tails(row, fit.tail_share) if pools and row.any() else (0, n_cells - 1) for row in values]
        parts.append(Part(fit, rows, first_cell, *(first_cell + np.array(tails, int).reshape(-1, 2).T)))
        sizes.append(np.array([row.sample_size for row in rows]))
        blocks.append(values)
        first_cell += n_cells
    sample_sizes = np.sum(sizes, axis=0)
    # Parts are weighted by their sample sizes, unless they have none at all.
    numbers = np.hstack([v * np.where(sample_sizes > 0, n, 1.0)[:, None] for v, n in zip(blocks, sizes, strict=True)])
    totals = numbers.sum(axis=1, keepdims=True)
    return Joined(series, row_numbers, parts, numbers / np.where(totals > 0, totals, 1.0), sample_sizes)
