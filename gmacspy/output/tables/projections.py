"""The files and the console table of `gmacspy project`."""

import json
from pathlib import Path
from typing import NamedTuple

from gmacspy.output.tables.csv_text import csv_text
from gmacspy.output.tables.origin import origin
from gmacspy.results.projections import Summary
from gmacspy.version import __version__

FORMAT_VERSION = 1
"""Rises when a column or a key goes or changes its meaning."""
YIELD = "yield.csv"


class Record(NamedTuple):
    parameters: Path | None
    """The file of draws or of the best fit; None after a new fit."""
    seed: int
    replicates: int
    planned: int
    objective: float | None
    """Of the best fit; None for draws."""


def files(summary: Summary, record: Record) -> dict[str, str]:
    assessment = summary.projector.model.assessment
    about = {
        "format_version": FORMAT_VERSION,
        "gmacspy_version": __version__,
        "release": assessment.release.name,
        "units": {"weight": assessment.settings.weight_unit, "numbers": assessment.settings.numbers_unit},
        "parameters": record.parameters and str(record.parameters),
        "origin": origin(assessment, record.objective),
        "seed": record.seed,
        "replicates": record.replicates,
        "projections": len(summary),
        "complete": len(summary) == record.planned,
    }
    tables = {f"{name}.csv": csv_text(table) for name, table in summary.tables().items()}
    return tables | {"project.json": json.dumps(about, indent=1) + "\n"}


def last_year_lines(summary: Summary) -> list[str]:
    years, levels = summary.projector.years, summary.projector.projection.f_levels
    biomass, probabilities = summary.biomass(), summary.probabilities()
    lines = [
        f"Biomass in {years[-1]}",
        f"{'F level':>9}{'Median':>12}{'5%':>12}{'95%':>12}{'P(>BMSY)':>11}{'P(<BMSY/2)':>12}",
    ]
    for strategy, level in enumerate(levels, 1):
        row = strategy * len(years) - 1
        spread = "".join(f"{biomass[name][row]:>12.6g}" for name in ("median", "q05", "q95"))
        above, below = (probabilities[name][row] for name in ("p_above_bmsy", "p_below_half_bmsy"))
        lines.append(f"{level:>9g}{spread}{above:>11.3f}{below:>12.3f}")
    return lines
