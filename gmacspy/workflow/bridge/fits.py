"""Fitting each step of a bridge from the one before."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from gmacspy.arrays import Floats
from gmacspy.errors import InputError
from gmacspy.estimation import FitOptions
from gmacspy.model.engine import Model
from gmacspy.model.table import catalogue_of, parameter_table
from gmacspy.results import Results
from gmacspy.workflow.bridge.crossing import Stage
from gmacspy.workflow.steps.assess import EVALUATE, assess
from gmacspy.workflow.steps.best_fit import BestFit

SAME_OBJECTIVE = 0.005
"""Two fits of one model whose objectives differ by less are taken to be at one optimum, if their advice agrees too."""
_EVALUATIONS, _MOST_ROUNDS = 600, 2
"""A search from the step before seldom needs half as many. One that is cut short there is taken up again."""
_HELD = (
    "The search cannot settle {}, so the other parameters are fitted with that one held where the search left it. "
    "Freeing it again does not lower the objective."
)
_FAR_BETTER = 100.0
_AFRESH = "The fit from the step before failed, so this one is from the model's own starting values."
_BLOCK_GROUP = re.compile(r"_block_group_\d+")


class Fitted(NamedTuple):
    stage: Stage
    values: Floats
    """The whole parameter vector at its fit."""
    is_proper: bool = True
    """Whether that is a minimum in every parameter. A later step could not get away from any other point."""


class Refit(NamedTuple):
    results: Results
    remarks: list[str]
    """How the fit was found, unless it simply carried on from the step before."""
    is_proper: bool


def own_fit(best: BestFit, threads: int | None) -> Results:
    """The fit that `gmacspy run` gives, or that the folder holds."""
    if best.values is None:
        return assess(best.assessment, FitOptions(hessian=False, threads=threads), best.start, model=best.model)
    return replace(assess(best.assessment, EVALUATE, best.values, model=best.model), start=best.start)


def own_start(stage: Stage) -> Floats:
    """The whole parameter vector of the control file, with what a pin fixes."""
    table = parameter_table(stage.side.assessment)
    pinned = (stage.side.pinned.get(*pair) for pair in zip(table.names, table.start.tolist(), strict=True))
    return np.where(table.phase > 0, table.start, list(pinned))


def refit(stage: Stage, start: Floats, earlier: Sequence[Fitted], threads: int | None) -> Refit:
    """The stage's fit, from the last of `earlier` if that will do.

    Raises InputError if the objective is finite neither there nor at `start`, which is the stage's own.
    """
    model = Model(stage.side.assessment, start)
    starts = {number: carried_over(fitted, stage, start) for number, fitted in enumerate(earlier) if fitted.is_proper}
    number = _nearest(model, starts)
    why = (
        "whose estimates suit it far better" if earlier[-1].is_proper else "since the one before has no proper minimum"
    )
    how = [f"It is fitted from step {number}, {why}."] * (number < len(earlier) - 1)

    def afresh() -> Refit:
        options = FitOptions(hessian=False, threads=threads, max_evaluations=2 * _EVALUATIONS)
        results = assess(model.assessment, options, start, model=model)
        return Refit(results, [_AFRESH], results.fit.convergence.converged)

    try:
        carried, held = _carried_on(model, starts[number], threads)
    except InputError:
        return afresh()
    if not carried.fit.convergence.converged:
        with suppress(InputError):
            if (other := afresh()).results.fit.objective < carried.fit.objective + SAME_OBJECTIVE:
                return other
    is_proper = carried.fit.convergence.converged and not held
    return Refit(replace(carried, start=start), how + [_HELD.format(held)] * bool(held), is_proper)


def _carried_on(model: Model, near: Floats, threads: int | None) -> tuple[Results, str]:
    """The fit in the last phase alone, since earlier phases could lead to another optimum; and any parameter it holds.

    A model on the way, which nobody has tuned, may have no proper minimum. A curve that tends to a knife edge is the
    usual cause. Holding the parameter with the largest gradient lets the others converge, and that fit is taken if
    freeing the parameter again gains nothing.
    """
    table = model.parameters

    def search(values: Floats, evaluations: int, held: int | None = None) -> Results:
        is_held = np.arange(len(table)) == held
        lower, upper = (np.where(is_held, values, bounds) for bounds in (table.lower, table.upper))
        options = FitOptions(first_phase=table.last_phase, max_evaluations=evaluations, hessian=False, threads=threads)
        model.parameters = replace(table, lower=lower, upper=upper)
        try:
            return assess(model.assessment, options, values, model=model)
        finally:
            model.parameters = table

    free = search(near, _EVALUATIONS)
    for _ in range(_MOST_ROUNDS):
        if free.fit.convergence.converged:
            break
        worst = int(np.abs(free.fit.gradient).argmax())
        holding = search(free.fit.values, _EVALUATIONS, worst)
        free = search(holding.fit.values, _EVALUATIONS // 3)
        gains_nothing = free.fit.objective > holding.fit.objective - SAME_OBJECTIVE
        if holding.fit.convergence.converged and gains_nothing and not free.fit.convergence.converged:
            return holding, table.names[worst]
    return free, ""


def _nearest(model: Model, starts: dict[int, Floats]) -> int:
    """The number of the last of the starts, unless an earlier one fits far better.

    That happens when a step undoes what an earlier one did, which may have taken the fit far from both A and B.
    """
    with np.errstate(all="ignore"):
        objectives = np.array([model.value(values, model.last_phase).real for values in starts.values()])
    objectives[~np.isfinite(objectives)] = np.inf
    return list(starts)[np.flatnonzero(objectives <= objectives.min() + _FAR_BETTER)[-1]]


def carried_over(old: Fitted, new: Stage, start: Floats) -> Floats:
    """`start`, with the old stage's value for each estimated parameter that both have and whose bounds allow it."""
    known, table = (
        dict(zip(_identities(old.stage), old.values.tolist(), strict=True)),
        parameter_table(new.side.assessment),
    )
    carried = np.array([known.get(*pair) for pair in zip(_identities(new), start.tolist(), strict=True)])
    return np.where((table.phase > 0) & (table.lower <= carried) & (carried <= table.upper), carried, start)


def _identities(stage: Stage) -> list[str]:
    """A name for each parameter that does not depend on the number of its series or its block group."""
    assessment = stage.side.assessment
    if stage.names is None:
        return list(parameter_table(assessment).names)
    catalogue = catalogue_of(replace(assessment, data=replace(assessment.data, fleets=stage.names.fleets)))
    names = [_BLOCK_GROUP.sub("", name) for name in catalogue.table.names]

    def of_series() -> Iterator[tuple[str, Sequence[int]]]:
        assert stage.names
        for role, by_series in (("q", catalogue.catchability), ("additional CV", catalogue.log_additional_cv)):
            for series, placed in zip(stage.names.indices, by_series, strict=False):
                if placed:
                    yield f"{role} of {series}", [placed.base, *placed.blocks, *placed.link]
        for series, fit in zip(stage.names.compositions, assessment.control.compositions, strict=True):
            yield f"sample size of {series}", catalogue.log_sample_size_factors[fit.group - 1 : fit.group]

    for name, positions in of_series():
        for number, position in enumerate(positions):
            names[position] = f"{name} {number}"
    return names
