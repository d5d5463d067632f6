"""Data drawn from a model, each from the distribution that its likelihood assumes."""

from __future__ import annotations  # so that numpy.random is imported only when it is used

from dataclasses import replace

import numpy as np

from gmacspy.arrays import Floats
from gmacspy.config import Assessment, CatchRow, CompositionLikelihood, CompositionRow, IndexRow
from gmacspy.config.release import Join
from gmacspy.config.views import refuse
from gmacspy.results import Results
from gmacspy.results.compositions import Group


def simulate(results: Results, random: np.random.Generator | None) -> Assessment:
    """The same assessment with catches, indices and size compositions drawn about the results' predictions.

    Growth, tagging and maturity data, catches of zero and rows outside the model's years stay as they are. Without
    `random` there is no noise: the data equal the predictions.
    """
    refuse(results.assessment, "simulated data")
    data = replace(
        results.assessment.data,
        catches=_catches(results, random),
        indices=_indices(results, random),
        compositions=_compositions(results, random),
    )
    return replace(results.assessment, data=data)


def with_drawn_recruitment(results: Results, random: np.random.Generator) -> Floats:
    """The parameter vector with recruitment deviations drawn afresh."""
    refuse(results.assessment, "simulated data")
    values, table = results.fit.values.copy(), results.fit.table
    [block] = [block for block in table.blocks if block.name == "rec_dev_est"]
    drawn = random.normal(0, results.state.sigma_r, block.size)
    values[block.span] = np.clip(drawn, table.lower[block.span], table.upper[block.span])
    return values


def _catches(results: Results, random: np.random.Generator | None) -> tuple[tuple[CatchRow, ...], ...]:
    def drawn(row: CatchRow, predicted: float) -> CatchRow:
        if row.value * row.multiplier <= 0 or row.year not in results.state.stock.years:
            return row
        error = random.lognormal(0, np.sqrt(np.log1p(row.cv**2))) if random else 1.0
        return replace(row, value=predicted / row.multiplier * error)

    series = zip(results.assessment.data.catches, results.state.catches, strict=True)
    return tuple(tuple(map(drawn, rows, fit.predicted.tolist())) for rows, fit in series)


def _indices(results: Results, random: np.random.Generator | None) -> tuple[IndexRow, ...]:
    fit, stock = results.state.indices, results.state.stock
    values = (fit.predicted * (random.lognormal(0, fit.sd) if random else 1.0)).tolist()
    return tuple(
        replace(row, value=value) if stock.is_observed(row.year, row.season) else row
        for row, value in zip(stock.data.indices, values, strict=True)
    )


def _compositions(results: Results, random: np.random.Generator | None) -> tuple[tuple[CompositionRow, ...], ...]:
    series = [list(rows) for rows in results.assessment.data.compositions]
    controls, join = results.assessment.control.compositions, results.assessment.release.arithmetic.join
    for group in results.compositions:
        if group.likelihood == CompositionLikelihood.IGNORED:
            continue
        drawn = _shares(group, random) if random else group.fit.predicted
        for place, (number, shares) in enumerate(zip(group.fit.rows, drawn, strict=True)):
            for part in group.parts:
                row = part.rows[place]
                if row.sample_size > 0 and shares.any():
                    values = shares[part.cells]
                    if not controls[part.series - 1].joined_unscaled and join is Join.BY_SAMPLE_SIZE:
                        values = values * group.fit.input_sizes[place] / row.sample_size  # joining undoes this
                    series[part.series - 1][number] = replace(row, values=tuple(values.tolist()))
    return tuple(map(tuple, series))


def _shares(group: Group, random: np.random.Generator) -> Floats:
    """(row, cell): proportions drawn from the group's likelihood. A multinomial's sample size is rounded."""
    shares, sizes = group.fit.predicted, group.weighted_sizes * group.factor
    if group.likelihood in (CompositionLikelihood.DIRICHLET, CompositionLikelihood.DIRICHLET_MULTINOMIAL):
        shares = _normalised(random.gamma(shares * sizes[:, None]))
        if group.likelihood == CompositionLikelihood.DIRICHLET:
            return shares
        sizes = group.weighted_sizes
    whole_crab = np.ceil(sizes - 0.5).clip(sizes > 0).astype(int)  # at least one, if there is a sample at all
    counted = _normalised(random.multinomial(whole_crab, shares).astype(float))
    if group.likelihood != CompositionLikelihood.ROBUST_MULTINOMIAL:
        return counted
    # The robust likelihood states only a mean and a variance, p (1 - p) / n, and its n is far below the number of crab
    # measured. A draw of n whole crab would be much lumpier than real data. A Dirichlet with parameters (n - 1) p has
    # that same variance, and is what a large sample of clustered crab gives.
    smooth = _normalised(random.gamma(shares * np.maximum(sizes - 1, 1)[:, None]))
    return np.where(sizes[:, None] >= 2, smooth, counted)


def _normalised(values: Floats) -> Floats:
    totals = values.sum(axis=1, keepdims=True)
    return np.divide(values, totals, out=np.zeros_like(values), where=totals > 0)
