"""The State's harvest rule in a projection: St Matthew's, if the projection file asks, or any that is named."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from gmacspy.arrays import Floats
from gmacspy.compiling.jit import kernel
from gmacspy.config import Assessment
from gmacspy.config.harvest_rule import HarvestRule, Mean
from gmacspy.formats.harvest_rules import shipped_rule
from gmacspy.management.census import Census, Scale
from gmacspy.management.harvest import Application, Program, allowed_catch
from gmacspy.model.state import State

STOCK_NAME = "St_Matthew_Island_blue_king_crab"
NO_LIMIT = 1e20


class StateRule(NamedTuple):
    applies: bool
    program: Program
    million_pounds: float
    """The model's weight unit, in that of the rule."""


_NO_PROGRAM = Program(
    np.zeros((0, 0)), np.zeros(0, np.int64), np.zeros(0, bool), np.zeros((0, 5), np.int64), np.zeros(0)
)
NO_RULE = StateRule(False, _NO_PROGRAM, 1.0)


class NamedRule(NamedTuple):
    """A rule with all that it needs besides a fit."""

    rule: HarvestRule
    given: Mapping[str, float]
    """Values that are not counted in the model, in the rule's units. They hold in every year."""
    scale: Scale

    def applied_to(self, state: State, males: Floats | None = None) -> Application:
        return Application(self.rule, self.given, Census(state, self.rule, self.scale, males))

    def for_projections(self, state: State, males: Floats | None = None) -> StateRule:
        program = self.applied_to(state, males).program()
        return StateRule(True, program, float(self.scale.million_pounds))


def has_strategy(assessment: Assessment) -> bool:
    """Whether the strategy applies. The original knows the stock by its name in gmacs.dat, if there is that file."""
    is_unnamed = assessment.files is not None and assessment.files.settings is None
    return (
        is_unnamed
        or assessment.release.arithmetic.state_rule_applies_to_any_stock
        or assessment.settings.stock == STOCK_NAME
    )


def state_rule(assessment: Assessment, state: State) -> StateRule:
    """The rule that the projection file asks for. It is St Matthew's, with the file's mean weights.

    That rule compares numbers only with their own mean, so it works in the model's units, whatever they are. As in the
    original, the sexes count as they do in spawning biomass.
    """
    projection, stock = assessment.projection, state.stock
    if not (projection.state_rule == 1 and has_strategy(assessment)):
        return NO_RULE
    weights = dict(zip(("mature_weight", "legal_weight"), map(float, projection.state_rule_parameters), strict=False))
    rule = _within(shipped_rule("smbkc"), stock.years)
    return NamedRule(rule, weights, Scale()).for_projections(state, stock.spawning_by_sex)


def _within(rule: HarvestRule, years: range) -> HarvestRule:
    """The rule with its reference years cut to those of a model."""
    quantities = dict(rule.quantities)
    for name, quantity in quantities.items():
        if isinstance(mean := quantity.definition, Mean) and mean.last_year is not None:
            first, last = np.clip((mean.first_year, mean.last_year), years[0], years[-1]).tolist()
            quantities[name] = quantity._replace(definition=Mean(mean.of, first, last))
    return replace(rule, quantities=quantities)


@kernel
def total_allowable_catch(rule: StateRule, numbers: Floats, spawners: Floats) -> float:
    """What may be retained, in the model's weight unit, from the crab at the year's start and at the last mating."""
    if not rule.applies:
        return NO_LIMIT
    return allowed_catch(rule.program, numbers, spawners) / rule.million_pounds
