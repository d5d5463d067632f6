"""One evaluation of the whole model, and its gradient by sweeping back through the same stages."""

from typing import NamedTuple

from gmacspy.arrays import Floats, Ints, Numbers, Records
from gmacspy.model.kernels.compositions import Observed, Predicted, score_compositions, score_compositions_reverse
from gmacspy.model.kernels.formulas import work_out, work_out_reverse
from gmacspy.model.kernels.jit import entry, kernel
from gmacspy.model.kernels.mortality import Mortality, mortality, mortality_reverse
from gmacspy.model.kernels.population import LifeHistory, Population, project, project_reverse
from gmacspy.model.kernels.sampling import take_samples, take_samples_reverse

# Formulas depend on sources, a bit each. These three are not inputs; groups of inputs take the higher bits.
CONSTANTS, TOTALS, COMPOSITIONS = 1, 2, 4


class Plan(NamedTuple):
    """All that the kernels know of an assessment."""

    input_slots: Ints
    input_sources: Ints
    operands: Numbers
    rate_formulas: Records
    """Those of the parameters alone."""
    total_formulas: Records
    """Those that need catches, indices or biomass."""
    final_formulas: Records
    """Those that need the size compositions."""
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
    """A slot."""


class Arrays(NamedTuple):
    """The model's quantities. A second set holds the derivative of the objective in each, its adjoint."""

    values: Numbers
    """By slot."""
    curves: Numbers
    """By row and size."""
    rates: Mortality
    population: Population


class Workspace(NamedTuple):
    arrays: Arrays
    slopes: Floats
    """By operand."""
    predicted: Predicted


@kernel
def _gather(values: Numbers, slots: Numbers, out: Numbers) -> None:
    flat = out.flat
    for i in range(len(slots)):
        flat[i] = values[slots[i]]


@kernel
def _gather_reverse(d_values: Floats, slots: Numbers, d_out: Floats) -> None:
    flat = d_out.flat
    for i in range(len(slots)):
        d_values[slots[i]] += flat[i]


@entry
def evaluate(plan: Plan, work: Workspace, inputs: Numbers, changed: int, with_compositions: bool) -> None:
    """Bring the workspace up to date with `inputs`. Sources in `changed` count as new in any case."""
    values, curves, rates, population = work.arrays
    for i in range(len(inputs)):
        if values[plan.input_slots[i]] != inputs[i]:
            values[plan.input_slots[i]] = inputs[i]
            changed |= plan.input_sources[i]
    work_out(plan.rate_formulas, plan.operands, changed, values, work.slopes)
    _gather(values, plan.curve_slots, curves)
    _gather(values, plan.growth_slots, population.growth)
    mortality(plan.episodes, plan.events, values, curves, rates)
    project(plan.life, plan.steps, plan.initial, values, curves, rates.survival, population)
    take_samples(plan.total_samples, plan.weights, curves, rates, population, values)
    work_out(plan.total_formulas, plan.operands, changed | TOTALS, values, work.slopes)
    if with_compositions:
        take_samples(plan.size_samples, plan.weights, curves, rates, population, values)
        score_compositions(plan.compositions, plan.observed, values, work.predicted)
        work_out(plan.final_formulas, plan.operands, changed | COMPOSITIONS, values, work.slopes)


@entry
def differentiate(plan: Plan, work: Workspace, adjoints: Arrays, estimated: int) -> None:
    """Fill `adjoints`, which must hold zeros, for the last evaluation. Only `estimated` sources get theirs in full."""
    values, curves, rates, population = work.arrays
    d_values, d_curves, d_rates, d_population = adjoints
    estimated |= TOTALS | COMPOSITIONS
    d_values[plan.objective] = 1.0
    work_out_reverse(plan.final_formulas, plan.operands, estimated, work.slopes, d_values)
    score_compositions_reverse(plan.compositions, work.predicted, d_values)
    take_samples_reverse(
        plan.size_samples, plan.weights, curves, rates, population, values, d_curves, d_rates, d_population, d_values
    )
    work_out_reverse(plan.total_formulas, plan.operands, estimated, work.slopes, d_values)
    take_samples_reverse(
        plan.total_samples, plan.weights, curves, rates, population, values, d_curves, d_rates, d_population, d_values
    )
    project_reverse(
        plan.life,
        plan.steps,
        plan.initial,
        values,
        curves,
        rates.survival,
        population,
        d_values,
        d_curves,
        d_rates.survival,
        d_population,
    )
    mortality_reverse(plan.episodes, plan.events, values, curves, rates, d_values, d_curves, d_rates)
    _gather_reverse(d_values, plan.growth_slots, d_population.growth)
    _gather_reverse(d_values, plan.curve_slots, d_curves)
    work_out_reverse(plan.rate_formulas, plan.operands, estimated, work.slopes, d_values)
