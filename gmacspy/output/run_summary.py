"""The lines with which a run ends on the console."""

import math
from collections.abc import Iterator

import numpy as np

from gmacspy.results import Results


def summary_lines(results: Results) -> list[str]:
    fit, convergence = results.fit, results.fit.convergence
    lines = [
        f"{_verdict(results)}: objective {results.state.total:.4f}, "
        f"largest gradient {convergence.largest_gradient:.1e}, {fit.estimated.sum()} parameters",
        f"At a bound: {', '.join(convergence.at_bounds) or 'none'}",
    ]
    quantities = list(_quantities(results))
    width = max(len(title) for title, *_ in quantities) + 1
    for title, value, error in quantities:
        lines.append(f"  {title:<{width}}{value:>#11.6g}" + (f"   SE {error:.3g}" if math.isfinite(error) else ""))
    return [*lines, *_beside_earlier(results)]


def _verdict(results: Results) -> str:
    convergence = results.fit.convergence
    if not convergence.attempted:
        return "Evaluated, not fitted"
    if not results.fit.estimated.any():
        return "NOT FITTED, since no parameter is estimated"
    if not convergence.converged:
        return "NOT CONVERGED"
    left_out = results.left_out_parameters
    return f"Converged in phase {results.fit.phase.number}, WITHOUT {left_out} parameters" if left_out else "Converged"


def _quantities(results: Results) -> Iterator[tuple[str, float, float]]:
    """The title, value and standard error of each row. The error is NaN where there is none."""
    ssb = results.state.ssb[-1]
    yield f"Biomass in {results.state.stock.years[-1]}", ssb, ssb * results.errors.log_ssb[-1]
    completed = results.completed_year
    if not (completed and results.reference):
        return
    table, year = results.frames.reference_points, completed.year + 1
    rows = {(name, fleet): (value, error) for name, fleet, value, error in zip(*table.values(), strict=True)}
    yield f"B/MSST in {completed.year}", completed.over_msst, math.nan
    yield f"Projected biomass in {year}", *rows["projected_biomass", ""]
    yield "BMSY", *rows["bmsy", ""]
    yield "Projected B/BMSY", *rows["status", ""]
    directed, fleets = np.flatnonzero(results.reference.fleets.directed), results.assessment.data.fleets
    for fleet in directed:
        yield "FOFL" if len(directed) == 1 else f"FOFL, {fleets[fleet]}", *rows["fofl", fleets[fleet]]
    yield "OFL", *rows["ofl", ""]
    if results.points and results.points.has_abc:
        yield "ABC", *rows["abc", ""]
    if economic := results.economic_yield:
        yield "FMEY", economic.f[0], math.nan
        yield "BMEY", economic.biomass, math.nan


def _beside_earlier(results: Results) -> list[str]:
    """A small table of this run's objective and OFL beside those that another program had left in the folder."""
    earlier, rows = results.earlier, []
    if earlier:
        rows.append(f"  {'Objective':<10}{earlier.objective:>16.4f}{results.state.total:>16.4f}")
    if earlier and earlier.ofl is not None and results.points:
        rows.append(f"  {'OFL':<10}{earlier.ofl:>#16.6g}{results.points.ofl:>#16.6g}")
    return [f"{'':<12}{'before gmacspy':>16}{'this run':>16}", *rows] if rows else []
