"""What is kept of one fit: small enough to send between machines, and plain enough to save as JSON."""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from gmacspy.config import CatchRow, CompositionRow, IndexRow, Penalties
from gmacspy.estimation import Fit
from gmacspy.management.reference import ReferencePoints
from gmacspy.model.labels import SEXES
from gmacspy.model.state import State
from gmacspy.results.tables import Frame, frame

REFERENCE_POINTS = ("biomass", "bmsy", "status", "fofl", "ofl", "abc")
MANAGEMENT = ("last_ssb", *REFERENCE_POINTS)
SERIES = ("ssb", "recruits")

Component = tuple[str, str, float]
"""A term of the objective, one of its series or "" for their sum, and what that adds to the total."""


@dataclass(frozen=True)
class Outcome:
    """A fit that failed has an `error` and nothing else."""

    error: str = ""
    is_refused: bool = False
    """Whether the error lies in the model or its start, so that another attempt would fail in the same way."""
    converged: bool = False
    objective: float = math.nan
    largest_gradient: float = math.nan
    n_estimated: int = 0
    values: list[float] = field(default_factory=list)
    """The whole parameter vector."""
    standard_errors: list[float] = field(default_factory=list)
    """Of `values`; empty, like `log_sds`, without a positive-definite Hessian."""
    years: list[int] = field(default_factory=list)
    quantities: dict[str, list[float]] = field(default_factory=dict)
    """A value per year for each of `SERIES`, and one value for each of `REFERENCE_POINTS` that was worked out."""
    log_sds: dict[str, list[float]] = field(default_factory=dict)
    """The standard errors of the logarithms of `quantities`."""
    components: list[Component] = field(default_factory=list)
    francis_weights: list[float] = field(default_factory=list)
    """By group of size compositions."""
    problems: list[str] = field(default_factory=list)
    """Reasons not to trust the fit."""
    notes: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
    """Reasons to think that the fit's advice may be wrong, though it has converged."""
    files: dict[str, bytes] = field(default_factory=dict)
    """Reports, by name. They are written as they arrive, and not held."""

    @classmethod
    def of(cls, fit: Fit, **rest: Any) -> "Outcome":
        return cls(
            converged=bool(fit.convergence.converged),
            objective=float(fit.objective),
            largest_gradient=float(fit.convergence.largest_gradient),
            n_estimated=int(fit.estimated.sum()),
            values=fit.values.tolist(),
            standard_errors=[] if fit.standard_errors is None else fit.standard_errors.tolist(),
            problems=fit.convergence.problems(),
            **rest,
        )

    @classmethod
    def failure(cls, error: BaseException) -> "Outcome":
        is_users = hasattr(error, "exit_status")
        return cls(error=str(error) if is_users else f"{type(error).__name__}: {error}", is_refused=is_users)

    @property
    def management(self) -> dict[str, float]:
        """NaN for what was not worked out."""
        return {name: self.quantities.get(name.removeprefix("last_"), [math.nan])[-1] for name in MANAGEMENT}


def quantities(state: State, points: ReferencePoints | None) -> dict[str, list[float]]:
    """Recruits are of both sexes, and FOFL is that of the first fleet."""
    found = {"ssb": state.ssb.tolist(), "recruits": state.recruits.sum(axis=0).tolist()}
    if points:
        values = points.biomass, points.bmsy, points.status, points.fofl[0], points.ofl, points.abc
        found |= {name: [float(value)] for name, value in zip(REFERENCE_POINTS, values, strict=True)}
    return found


def components(state: State) -> list[Component]:
    labels = series_labels(state)
    found = [("total", "", state.total)]
    for name, total in state.weighted.items():
        values = (state.terms[name] * state.emphasis[name]).tolist()
        found += [(name, "", total), *((name, *part) for part in zip(labels.get(name, ()), values, strict=False))]
    return found


def series_labels(state: State) -> dict[str, list[str]]:
    """For the terms that have several parts. A series of data goes by its number and its fleets."""
    data = state.stock.data

    def labelled(series: Iterable[Iterable[CatchRow | IndexRow | CompositionRow]]) -> list[str]:
        fleets = (dict.fromkeys(data.fleets[row.fleet - 1] for row in rows) for rows in series)
        return [" ".join([str(number), *names]) for number, names in enumerate(fleets, 1)]

    return {
        "catch": labelled(data.catches),
        "index": labelled([row for row in data.indices if row.series == k + 1] for k in range(data.n_indices)),
        "size": labelled([row for k in fit.series for row in data.compositions[k]] for fit in state.compositions),
        "growth": list(SEXES),
        "penalties": list(Penalties._fields),
    }


def runs_table(columns: Mapping[str, Iterable[Any]], outcomes: list[Outcome]) -> Frame:
    """`columns`, and then those that every command has for each fit."""
    names = ("converged", "objective", "largest_gradient", *MANAGEMENT, "error")
    rows = [
        (o.converged, o.objective, o.largest_gradient, *o.management.values(), " ".join(o.error.split()))
        for o in outcomes
    ]
    return {name: list(column) for name, column in columns.items()} | frame(names, rows)


def series_table(key: str, outcomes: Mapping[Any, Outcome]) -> Frame:
    def rows() -> Iterator[tuple[Any, ...]]:
        for name, outcome in outcomes.items():
            columns = (outcome.quantities.get(quantity, []) for quantity in SERIES)
            yield from ((name, *row) for row in zip(outcome.years, *columns, strict=True))

    return frame((key, "year", *SERIES), list(rows()))
