"""The files and the console table of `gmacspy project`."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from gmacspy.management.targets import HIGHEST_F
from gmacspy.output.tables.csv_text import csv_text
from gmacspy.output.tables.origin import origin
from gmacspy.results.projections import Summary
from gmacspy.version import __version__

FORMAT_VERSION = 1
"""Rises when a column or a key goes or changes its meaning."""
YIELD = "yield.csv"
_MISHAPS = {
    "p_below_target": f"cannot be taken {{}}: a directed F of {HIGHEST_F:g} takes less, and is then what is fished",
    "p_above_target": "cannot be kept to {}: the other fleets alone take more, and the directed fishery is then closed",
    "p_above_ofl": "leads to overfishing {}: dead catch is above the OFL",
}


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
        "strategies": summary.projector.labels,
        "missed_targets": list(missed_targets(summary)),
    }
    tables = {f"{name}.csv": csv_text(table) for name, table in summary.tables().items()}
    return tables | {"project.json": json.dumps(about, indent=1) + "\n"}


def last_year_lines(summary: Summary) -> list[str]:
    projector = summary.projector
    years, names = projector.years, [f"{level:g}" for level in projector.projection.f_levels]
    heading, names = ("Strategy", projector.labels) if projector.targets else ("F level", names)
    width = max(9, *map(len, names))
    biomass, probabilities = summary.biomass(), summary.probabilities()
    lines = [
        f"Biomass in {years[-1]}",
        f"{heading:>{width}}{'Median':>12}{'5%':>12}{'95%':>12}{'P(>BMSY)':>11}{'P(<BMSY/2)':>12}",
    ]
    for strategy, name in enumerate(names, 1):
        row = strategy * len(years) - 1
        spread = "".join(f"{biomass[column][row]:>12.6g}" for column in ("median", "q05", "q95"))
        above, below = (probabilities[column][row] for column in ("p_above_bmsy", "p_below_half_bmsy"))
        lines.append(f"{name:>{width}}{spread}{above:>11.3f}{below:>12.3f}")
    return lines


def missed_targets(summary: Summary) -> Iterator[str]:
    """A sentence for each way in which a strategy that names a catch goes wrong in some of the projections."""
    projector, mishaps = summary.projector, summary.mishaps()
    for strategy, target in enumerate(projector.targets, len(projector.projection.f_levels)):
        for name, sentence in _MISHAPS.items():
            happens = mishaps[name][:, strategy]  # by projection and year
            if count := happens.any(axis=1).sum():
                year = projector.years[np.flatnonzero(happens.any(axis=0))[0]]
                when = f"in {count:,} of {len(happens):,} projections, first in {year}"
                yield f"{target.label} {sentence.format(when)}."
