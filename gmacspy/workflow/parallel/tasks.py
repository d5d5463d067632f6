"""One fit among many. A task carries all that it needs, so that it can be done on a machine without the files."""

import pickle
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Protocol

import numpy as np

from gmacspy.arrays import Floats
from gmacspy.config import Assessment
from gmacspy.errors import InputError, Note
from gmacspy.estimation import Fit, FitOptions, NonFiniteObjective, delta_method, fit
from gmacspy.estimation.workers import one_blas_thread
from gmacspy.management.notes import reference_notes
from gmacspy.management.reference import Reference, ReferencePoints
from gmacspy.model.engine import Model
from gmacspy.parameters import ParameterTable
from gmacspy.results.compositions import Group
from gmacspy.results.doubts import evident_doubts
from gmacspy.workflow.parallel.outcomes import Outcome, components, quantities

Values = tuple[float, ...]
"""A whole parameter vector."""


class Task(Protocol):
    """Its `repr` must show all that its outcome depends on, since that is how a saved outcome is recognised."""

    @property
    def label(self) -> str:
        """Unique within a set, such as "peel 3"."""
        ...

    def perform(self, threads: int) -> Outcome: ...


FitAll = Callable[[Sequence[Task]], list[Outcome]]
"""Has the tasks done, wherever and however. The outcomes are in the tasks' order."""


def attempt(task: Task, threads: int) -> Outcome:
    """Whatever goes wrong in a fit becomes its outcome."""
    try:
        with one_blas_thread():
            return task.perform(threads)
    except Exception as error:
        return Outcome.failure(error)


def as_values(vector: Floats | None) -> Values | None:
    return None if vector is None else tuple(vector.tolist())


def as_vector(values: Sequence[float] | None) -> Floats | None:
    return None if values is None else np.array(values, float)


def carried_over(values: Sequence[float], old: ParameterTable, new: ParameterTable) -> Values:
    """One model's values as a start for another, by name. Parameters new to it keep their own starting values."""
    known = dict(zip(old.names, values, strict=True))
    return tuple(known.get(name, start) for name, start in zip(new.names, new.start.tolist(), strict=True))


@lru_cache(maxsize=1)
def _model_of(pickled_assessment: bytes) -> Model:
    """Tasks in a row often have one assessment, though each brings its own copy. Its model is then built once."""
    return Model(pickle.loads(pickled_assessment))


@dataclass(frozen=True)
class Refit:
    """The fit of an assessment."""

    label: str
    assessment: Assessment
    pin: Values | None = None
    """The starting values, if not the control file's. One selectivity curve depends on them."""
    near: Values | None = None
    """Estimates to carry on from, in the last phase alone: earlier phases could lead to another optimum."""
    held: int | None = None
    """The position of a parameter that stays where it starts. Its prior counts as it does when it is estimated."""
    hessian: bool = False
    guide: Floats | None = field(default=None, repr=False, compare=False, kw_only=True)
    """A Hessian from a similar fit, for the search to try before it takes its own."""

    def __post_init__(self) -> None:
        # A path made on Windows cannot be unpickled on a Linux cluster.
        object.__setattr__(self, "assessment", replace(self.assessment, files=None, notes=()))

    def model(self) -> Model:
        return _model_of(pickle.dumps(self.assessment)).starting_at(as_vector(self.pin))

    def perform(self, threads: int) -> Outcome:
        model = self.model()
        reference = Reference(model) if self.assessment.settings.reference_points else None
        fitted = self.minimum(model, threads)
        state = model.evaluate(fitted.values)
        points = reference.solve(state) if reference else None
        groups = (Group(number, part, model.stock, 1.0) for number, part in enumerate(state.compositions, 1))
        return Outcome.of(
            fitted,
            years=list(model.stock.years),
            quantities=quantities(state, points),
            log_sds=_log_sds(model, fitted, reference, points, threads),
            components=components(state),
            francis_weights=[group.francis_weight for group in groups],
            notes=[str(note) for note in reference_notes(reference, points)] if reference and points else [],
            doubts=[str(doubt) for doubt in evident_doubts(fitted, state)],
        )

    def minimum(self, model: Model, threads: int) -> Fit:
        """The fit itself. A task that searches in another way replaces this."""
        table = model.parameters
        start = np.array(self.near or self.pin or table.start)
        if self.held is not None:
            lower, upper = table.lower.copy(), table.upper.copy()
            lower[self.held] = upper[self.held] = start[self.held]
            model.parameters = replace(table, lower=lower, upper=upper)
        options = FitOptions(first_phase=table.last_phase if self.near else 1, hessian=self.hessian, threads=threads)
        try:
            return fit(model, start, options, guide=self.guide)
        except NonFiniteObjective as failure:
            causes = model.evaluate(failure.values, failure.phase).non_finite()
            raise InputError.of([Note(str(failure)), *causes]) from None


def _log_sds(
    model: Model, fitted: Fit, reference: Reference | None, points: ReferencePoints | None, threads: int
) -> dict[str, list[float]]:
    def at(x: Floats) -> dict[str, list[float]]:
        state = model.evaluate(x, compositions=False)
        return quantities(state, reference.solve(state, near=points) if reference else None)

    if fitted.covariance_root is None:
        return {}
    derived = delta_method(lambda x: np.concatenate(list(at(x).values())), fitted, threads)
    with np.errstate(divide="ignore", invalid="ignore"):
        sds = iter((derived.standard_errors / derived.values).tolist())
    return {name: [next(sds) for _ in values] for name, values in at(fitted.values).items()}
