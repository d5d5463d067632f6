"""From formulas to the arrays that the kernels take, and the memory they work in."""

import math
from typing import Any

import numpy as np

from gmacspy.arrays import Floats, Numbers
from gmacspy.formulas.operations import Batch
from gmacspy.model.equations import Equations
from gmacspy.model.kernels.compositions import Composition, Predicted
from gmacspy.model.kernels.evaluation import COMPOSITIONS, TOTALS, Plan, Workspace
from gmacspy.model.kernels.mortality import Episode, Event
from gmacspy.model.kernels.population import Step
from gmacspy.model.kernels.quantities import Arrays, Mortality, Population
from gmacspy.model.kernels.sampling import Sample
from gmacspy.model.rows import records
from gmacspy.model.schedule import life_history

_PER_CACHE_LINE = 8


def make_plan(equations: Equations) -> Plan:
    """Gather all that the kernels need, sorting the formulas by the stage at which they can be worked out."""
    inputs, schedule, sampler = equations.inputs, equations.schedule, equations.sampler
    stages: tuple[list[Batch], ...] = [], [], []
    for batch in inputs.sheet.batches:
        stages[2 if batch.sources & COMPOSITIONS else 1 if batch.sources & TOTALS else 0].append(batch)
    return Plan(
        input_slots=inputs.all.slots,
        input_sources=inputs.sources,
        operands=inputs.sheet.operands(),
        rate_formulas=records(Batch, stages[0]),
        total_formulas=records(Batch, stages[1]),
        final_formulas=records(Batch, stages[2]),
        curve_slots=schedule.curves.array().astype(np.uint32).ravel(),
        growth_slots=schedule.growth.array().astype(np.uint32).ravel(),
        episodes=records(Episode, schedule.episodes),
        events=records(Event, schedule.events),
        life=life_history(equations.stock),
        steps=records(Step, (step for steps in schedule.steps for step in steps)).reshape(len(schedule.steps), -1),
        initial=schedule.initial,
        weights=sampler.weights.array(),
        total_samples=records(Sample, sampler.total_samples),
        size_samples=records(Sample, sampler.size_samples),
        compositions=records(Composition, equations.compositions.records),
        observed=equations.compositions.observed,
        objective=int(equations.objective.slots),
    )


def make_arrays(plan: Plan, n_slots: int, dtype: Any = float) -> tuple[Arrays, Numbers]:
    """Arrays of zeros for the model's quantities, and the one buffer that holds them all, to clear them at once."""
    n_sexes, n_maturities, n_shells = plan.initial.shape
    n_sizes = plan.weights.shape[1]
    shapes = [
        (n_slots,),
        (len(plan.curve_slots) // n_sizes, n_sizes),
        *[(len(plan.episodes), n_maturities, n_sizes)] * len(Mortality._fields),
        (n_sexes, plan.steps.shape[1] + 1, n_maturities, n_shells, n_sizes),
        (len(plan.growth_slots) // n_sizes**2, n_sizes, n_sizes),
        (3, n_sizes),
    ]
    # Each array starts on a line of the processor's cache, so that fewer groups of lanes straddle two lines.
    sizes = [math.prod(shape) for shape in shapes]
    starts = np.cumsum([0] + [size + -size % _PER_CACHE_LINE for size in sizes])
    buffer = np.zeros(starts[-1] + _PER_CACHE_LINE, dtype)
    starts += -(buffer.ctypes.data // buffer.itemsize) % _PER_CACHE_LINE
    values, curves, *others = (
        buffer[start : start + size].reshape(shape) for start, size, shape in zip(starts, sizes, shapes, strict=False)
    )
    return Arrays(values, curves, Mortality(*others[:-3]), Population(*others[-3:])), buffer


def make_workspace(plan: Plan, blank: Floats, dtype: Any) -> Workspace:
    arrays, _ = make_arrays(plan, len(blank), dtype)
    arrays.values[:] = blank
    n_cells = len(plan.observed.proportions)
    predicted = Predicted(np.zeros(n_cells, dtype), np.zeros(n_cells), np.zeros(len(plan.compositions)))
    return Workspace(arrays, np.zeros(len(plan.operands)), predicted)
