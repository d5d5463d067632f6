"""One evaluation of the whole model, and its gradient by reverse-mode differentiation through the same stages."""

from typing import NamedTuple

from gmacspy.arrays import Floats, Ints, Numbers, Records
from gmacspy.compiling.jit import entry, kernel
from gmacspy.formulas.operations import ZERO_SLOT
from gmacspy.model.kernels.compositions import Observed, Predicted, score_compositions, score_compositions_reverse
from gmacspy.model.kernels.formulas import work_out, work_out_reverse
from gmacspy.model.kernels.mortality import mortality, mortality_reverse
from gmacspy.model.kernels.population import LifeHistory, project, project_reverse
from gmacspy.model.kernels.quantities import Arrays, clear
from gmacspy.model.kernels.sampling import take_sizes, take_sizes_reverse, take_totals, take_totals_reverse

# Each formula depends on some sources, which are bits. Bit 1 is the constants, these two are the results of the
# kernels, and the groups of inputs take the higher bits.
TOTALS, COMPOSITIONS = 2, 4


class Plan(NamedTuple):
    """All that the kernels know of an assessment."""

    input_slots: Ints
    input_sources: Ints
    operands: Numbers
    rate_formulas: Records
    """The formulas that depend on the parameters alone."""
    total_formulas: Records
    """The formulas that need predicted catches, indices or biomass."""
    final_formulas: Records
    """The formulas that need the size compositions."""
    curve_slots: Numbers
    growth_slots: Numbers
    episodes: Records
    events: Records
    life: LifeHistory
    steps: Records
    initial: Ints
    weights: Floats
    total_samples: Records
    size_samples: Records
    compositions: Records
    observed: Observed
    objective: int
    """The slot of the objective."""


class Workspace(NamedTuple):
    arrays: Arrays
    slopes: Floats
    """For each operand of each formula, the derivative of the formula with respect to it."""
    predicted: Predicted


class Adjoints(NamedTuple):
    arrays: Arrays
    buffer: Floats
    """The memory in which all of `arrays` lie."""


@kernel
def _gather(values: Numbers, slots: Numbers, out: Numbers) -> None:
    """Copy the values in those slots into `out`, so that the loops over size find them side by side."""
    flat = out.flat
    for i in range(len(slots)):
        flat[i] = values[slots[i]]


@kernel
def _gather_reverse(d_values: Floats, slots: Numbers, d_out: Floats) -> None:
    flat = d_out.flat
    for i in range(len(slots)):
        if slots[i] != ZERO_SLOT:  # half of a growth matrix
            d_values[slots[i]] += flat[i]


@entry
def run_model(
    plan: Plan,
    work: Workspace,
    adjoints: Adjoints | None,
    inputs: Numbers,
    changed: int,
    with_compositions: bool,
    estimated: int,
) -> None:
    """Evaluate the model; and differentiate it, if `estimated` has any bits. Complex numbers have no `adjoints`.

    One call does both, so that a thread has to wait for Python's GIL only once.
    """
    evaluate(plan, work, inputs, changed, with_compositions)
    if adjoints is not None and estimated:
        clear(adjoints.buffer)
        differentiate(plan, work, adjoints.arrays, estimated)


@kernel
def evaluate(plan: Plan, work: Workspace, inputs: Numbers, changed: int, with_compositions: bool) -> None:
    """Bring the workspace up to date with `inputs`.

    Formulas are worked out again only if an input that they depend on has changed, or is marked in `changed`.
    """
    arrays = work.arrays
    values, curves, _, population = arrays
    for i in range(len(inputs)):
        if values[plan.input_slots[i]] != inputs[i]:
            values[plan.input_slots[i]] = inputs[i]
            changed |= plan.input_sources[i]
    work_out(plan.rate_formulas, plan.operands, changed, values, work.slopes)
    _gather(values, plan.curve_slots, curves)
    _gather(values, plan.growth_slots, population.growth)
    mortality(plan.episodes, plan.events, arrays)
    project(plan.life, plan.steps, plan.initial, arrays)
    take_totals(plan.total_samples, plan.weights, arrays)
    work_out(plan.total_formulas, plan.operands, changed | TOTALS, values, work.slopes)
    if with_compositions:
        take_sizes(plan.size_samples, plan.weights, arrays)
        score_compositions(plan.compositions, plan.observed, values, work.predicted)
        work_out(plan.final_formulas, plan.operands, changed | COMPOSITIONS, values, work.slopes)


@kernel
def differentiate(plan: Plan, work: Workspace, adjoints: Arrays, estimated: int) -> None:
    """Work out the gradient at the last evaluation, into `adjoints`, which must hold zeros.

    Only the inputs whose bits are in `estimated` are sure to get their whole derivative.
    """
    arrays = work.arrays
    d_values, d_curves, _, d_population = adjoints
    d_values[plan.objective] = 1.0
    work_out_reverse(plan.final_formulas, plan.operands, estimated, work.slopes, d_values)
    score_compositions_reverse(plan.compositions, work.predicted, d_values)
    take_sizes_reverse(plan.size_samples, plan.weights, arrays, adjoints)
    work_out_reverse(plan.total_formulas, plan.operands, estimated, work.slopes, d_values)
    take_totals_reverse(plan.total_samples, plan.weights, arrays, adjoints)
    project_reverse(plan.life, plan.steps, plan.initial, arrays, adjoints)
    mortality_reverse(plan.episodes, plan.events, arrays, adjoints)
    _gather_reverse(d_values, plan.growth_slots, d_population.growth)
    _gather_reverse(d_values, plan.curve_slots, d_curves)
    work_out_reverse(plan.rate_formulas, plan.operands, estimated, work.slopes, d_values)
