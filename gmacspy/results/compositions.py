"""Size compositions beside their predictions, with residuals and Francis weights."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from gmacspy.arrays import Floats
from gmacspy.config import CompositionLikelihood, CompositionRow
from gmacspy.model.state import CompositionFit
from gmacspy.model.stock import Stock
from gmacspy.results.fits import sdnr_and_mar, word
from gmacspy.results.tables import Frame, frame

FLOOR = 1e-8
"""The original adds this to a residual's variance, or to its proportions, to keep from dividing by zero."""


class Part(NamedTuple):
    """One series of the data file within its group."""

    series: int
    """The number of the series in the data file, counted from 1."""
    rows: list[CompositionRow]
    """The rows of the series that fall in the model's years."""
    cells: slice
    """The columns that the series takes up in the group's arrays."""


@dataclass(frozen=True, eq=False)
class Group:
    """Series that are joined side by side and fitted as one composition. Arrays are (row, cell).

    A group whose number the control file skips has no series.
    """

    number: int
    fit: CompositionFit
    stock: Stock
    factor: float
    """The estimated multiplier of the sample sizes. Under the Dirichlet-multinomial it is theta."""

    @cached_property
    def parts(self) -> list[Part]:
        parts, first = [], 0
        for series in self.fit.series:
            rows = self.stock.data.compositions[series]
            width = len(rows[0].values) if rows else 0
            parts.append(Part(series + 1, [rows[row] for row in self.fit.rows], slice(first, first + width)))
            first += width
        return parts

    @property
    def likelihood(self) -> CompositionLikelihood:
        controls = self.stock.control.compositions
        return controls[self.fit.series[-1]].likelihood if self.fit.series else CompositionLikelihood.IGNORED

    @property
    def weighted_sizes(self) -> Floats:
        """Each row's sample size times the control file's lambda."""
        controls = self.stock.control.compositions
        return self.fit.input_sizes * (controls[self.fit.series[-1]].sample_size_weight if self.fit.series else 0.0)

    def effective_sizes(self, weighted_sizes: Floats) -> Floats:
        """The effective sample sizes that the group's likelihood makes of these sample sizes."""
        if self.likelihood == CompositionLikelihood.DIRICHLET_MULTINOMIAL:
            return (1 + weighted_sizes * self.factor) / (1 + self.factor)
        return weighted_sizes * self.factor

    @cached_property
    def residuals(self) -> Floats:
        """Pearson residuals, with the variance of the group's likelihood."""
        observed, predicted = self.fit.observed, self.fit.predicted
        sizes = self.effective_sizes(self.weighted_sizes)[:, None]
        if self.likelihood == CompositionLikelihood.IGNORED:
            return np.zeros_like(observed)
        with np.errstate(divide="ignore", invalid="ignore"):
            if self.likelihood == CompositionLikelihood.ROBUST_MULTINOMIAL:
                variance = (observed + FLOOR) * (1 - observed - FLOOR) / sizes
            elif self.likelihood == CompositionLikelihood.TCSAM02_MULTINOMIAL:
                floor = self.stock.arithmetic.tcsam02_multinomial_floor
                variance = predicted * (1 - predicted + floor) / sizes + floor
            else:
                variance = predicted * (1 - predicted) / sizes + FLOOR
            return np.asarray((observed - predicted) / np.sqrt(variance))

    @property
    def francis_weight(self) -> float:
        """Francis's weight: the factor on input sample sizes that gives residuals of mean size a variance of one."""
        n_rows, n_cells = self.fit.observed.shape
        if n_rows < 2:
            return np.nan
        sizes = np.resize(self.stock.mid_points, n_cells)
        mean = self.fit.predicted @ sizes
        variance = self.fit.predicted @ sizes**2 - mean**2
        with np.errstate(divide="ignore", invalid="ignore"):
            residuals = (self.fit.observed @ sizes - mean) / np.sqrt(variance / self.fit.input_sizes)
            # The original multiplies the variance by (n - 1) / n, where the usual sample variance has n / (n - 1).
            return float(1 / (np.var(residuals) * (n_rows - 1) / n_rows))


def in_file_order(groups: list[Group]) -> list[Group]:
    """The groups that have series, in the order in which the data file lists them."""
    return sorted((group for group in groups if group.parts), key=lambda group: group.parts[0].series)


def composition_fits(groups: list[Group]) -> Frame:
    """A table with a row for each series, size and year.

    `written` is the value in the data file. `observed` and `predicted` are proportions of the whole group's sample.
    """
    labels = ("series", "group", "year", "season", "fleet", "kind", "sex", "maturity", "shell", "sample_size")
    columns: dict[str, list[object]] = {name: [] for name in (*labels, "size", "written", *_FITTED)}
    for group, part in ((each, part) for each in in_file_order(groups) for part in each.parts):
        fleets, width = group.stock.data.fleets, part.cells.stop - part.cells.start
        rows = [
            (
                *(part.series, group.number, row.year, row.season, fleets[row.fleet - 1]),
                *(*map(word, (row.kind, row.sex, row.maturity, row.shell)), row.sample_size),
            )
            for row in part.rows
        ]
        for name, column in frame(labels, rows).items():
            columns[name] += list(column) * width
        columns["size"] += np.repeat(group.stock.mid_points[:width], len(rows)).tolist()
        columns["written"] += np.array([row.values for row in part.rows]).T.ravel().tolist()
        for name, values in zip(_FITTED, (group.fit.observed, group.fit.predicted, group.residuals), strict=True):
            columns[name] += values[:, part.cells].T.ravel().tolist()
    return dict(columns)


_FITTED = ("observed", "predicted", "residual")


def composition_statistics(groups: list[Group]) -> Frame:
    """For each group, the SD and the median absolute value of its residuals, and its Francis weight."""
    rows = [(group.number, *sdnr_and_mar(group.residuals), group.francis_weight) for group in groups]
    return frame(("group", "sdnr", "mar", "francis_weight"), rows)
