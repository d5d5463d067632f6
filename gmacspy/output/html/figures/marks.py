"""Helpers that the topics share."""

from collections.abc import Callable, Mapping
from typing import TypeVar

import numpy as np

from gmacspy.arrays import Floats
from gmacspy.output.html.charts import Z95
from gmacspy.output.html.runs import Run, Runs

T = TypeVar("T")


def matched(runs: Runs, parts: Callable[[Run], Mapping[str, T]]) -> dict[str, list[tuple[Run, T]]]:
    """Group the parts of several runs by title. Each title gets the runs that have such a part, each with its part."""
    found: dict[str, list[tuple[Run, T]]] = {}
    for run in runs:
        for title, part in parts(run).items():
            found.setdefault(title, []).append((run, part))
    return found


def key(runs: Runs, run: Run, alone: str = "") -> str:
    """The label of a run's line in the key: the run's name if there are several runs, and otherwise `alone`."""
    return run.name if len(runs) > 1 else alone


def beside(runs: Runs, run: Run) -> float:
    """A shift along the years that keeps different runs' marks apart."""
    return 0.7 * (runs.index(run) - (len(runs) - 1) / 2) / len(runs)


def lognormal(values: Floats, sd: Floats) -> tuple[Floats, Floats]:
    """The ends of lognormal 95% intervals, given the standard deviations of the logarithms."""
    return values * np.exp(-Z95 * sd), values * np.exp(Z95 * sd)


def broken(years: Floats, values: Floats) -> tuple[Floats, Floats]:
    """The years and values with a NaN wherever years are skipped, so that no line is drawn across the gap."""
    gaps = np.flatnonzero(np.diff(years) > 1) + 1
    return np.insert(years.astype(float), gaps, np.nan), np.insert(values, gaps, np.nan)


def same(*pairs: tuple[Floats, Floats]) -> bool:
    """Whether the two arrays of every pair agree to six digits."""
    return all(a.shape == b.shape and np.allclose(a, b, 1e-6, 0, equal_nan=True) for a, b in pairs)
