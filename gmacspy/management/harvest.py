"""Working out a harvest rule. Its formulas become a list of operations on numbered slots.

`gmacspy tac` goes through that list in Python, and a projection goes through it compiled, in every year.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from gmacspy.arrays import Flags, Floats, Ints
from gmacspy.compiling.jit import kernel
from gmacspy.config.harvest_rule import Count, Expression, HarvestRule, Mean, Measure, Operation, Operator, Role
from gmacspy.errors import InputError, Note
from gmacspy.management.census import Census, Lacking

_RATIOS = {Measure.MEAN_WEIGHT: Measure.BIOMASS, Measure.OLD_SHELL_SHARE: Measure.OLD_SHELL_SHARE}
"""The measures that are another count divided by the numbers."""


class Program(NamedTuple):
    """A rule, ready to be applied to any numbers of crab. It writes in `values`, so threads must not share one."""

    counters: Floats
    """By counter and cell of the flattened numbers: what one crab adds."""
    counter_slots: Ints
    at_mating: Flags
    """By counter: whether it takes the crab at the last mating, and not those at the start of the year."""
    operations: Ints
    """Each row has an operator, the slot of its result, and those of three operands. The last gives the catch."""
    values: Floats
    """By slot."""


class Application:
    """A rule with its inputs. Those in `given` are in the rule's units, and the rest are counted in `census`."""

    def __init__(self, rule: HarvestRule, given: Mapping[str, float], census: Census | None):
        self.rule, self.given, self.census = rule, given, census
        self._values: list[float] = []
        self._counters: dict[int, Floats] = {}
        self._at_mating: list[bool] = []
        self._operations: list[tuple[int, ...]] = []
        self._slots: dict[str, int] = {}
        missing = []
        for name in rule.needed(given):
            try:
                self._slots[name] = self._constant(given[name]) if name in given else self._defined(name)
            except Lacking as reason:
                self._slots[name] = self._constant(np.nan)
                missing.append(self._missing(name, str(reason)))
        if missing:
            raise InputError.of(missing)
        self._slot(_catch(rule))

    def program(self) -> Program:
        counters = np.array(list(self._counters.values()), float, ndmin=2)
        slots, operations = (np.array(list(part), np.int64) for part in (self._counters, self._operations))
        return Program(counters, slots, np.array(self._at_mating, bool), operations, np.array(self._values, float))

    def worked_out(self) -> tuple[dict[str, float], float]:
        """For the census's last year: the value of each quantity that is needed, and the catch in million lb."""
        program = self.program()
        counts = (Count(Measure.NUMBERS, at_mating=at_mating) for at_mating in (False, True))
        numbers, spawners = (self.census.numbers(count)[-1] if self.census else np.zeros(0) for count in counts)
        with np.errstate(all="ignore"):
            catch = allowed_catch(program, numbers, spawners)
        return {name: float(program.values[slot]) for name, slot in self._slots.items()}, float(catch)

    def _missing(self, name: str, reason: str) -> Note:
        unit = self.rule.quantities[name].dimension.unit
        if not self.census:
            return Note(f"is an input of the rule {self.rule.name}, and needs a row in the CSV file", field=name)
        example = f'"{name}=X {unit}"' if unit else f"{name}=X"
        return Note(f"the fit cannot give this, since {reason}. Add --given {example}", field=name)

    def _defined(self, name: str) -> int:
        definition = self.rule.quantities[name].definition
        if not isinstance(definition, Count | Mean):
            return self._slot(definition)
        if not self.census:
            raise Lacking
        if isinstance(definition, Mean):
            return self._constant(self.census.mean(definition, self.rule.count_behind(definition)))
        if definition.measure not in _RATIOS:
            return self._counter(self.census, definition, definition.measure)
        parts = (
            self._counter(self.census, definition, each) for each in (_RATIOS[definition.measure], Measure.NUMBERS)
        )
        return self._result(Operator.DIVIDE, *parts)

    def _slot(self, expression: Expression) -> int:
        if isinstance(expression, Operation):
            return self._result(expression.operator, *map(self._slot, expression.operands))
        return self._slots[expression] if isinstance(expression, str) else self._constant(expression)

    def _constant(self, value: float) -> int:
        self._values.append(value)
        return len(self._values) - 1

    def _counter(self, census: Census, count: Count, measure: Measure) -> int:
        slot = self._constant(0.0)
        self._counters[slot] = census.weights(count, measure)[-1].ravel()
        self._at_mating.append(count.at_mating)
        return slot

    def _result(self, operator: Operator, first: int, second: int, third: int = 0) -> int:
        slot = self._constant(0.0)
        self._operations.append((operator, slot, first, second, third))
        return slot


def _catch(rule: HarvestRule) -> Expression:
    """Nothing if a closure holds, and otherwise the least of the limits, which cannot be below nothing."""
    catch: Expression
    catch, *others = rule.named(Role.LIMIT)
    for limit in others:
        catch = Operation(Operator.LEAST, (catch, limit))
    catch = Operation(Operator.GREATEST, (catch, 0.0))
    for closure in rule.named(Role.CLOSURE):
        catch = Operation(Operator.CHOOSE, (closure, 0.0, catch))
    return catch


@kernel
def _operate(operator: int, first: float, second: float, third: float) -> float:
    if operator == Operator.ADD:
        return first + second
    if operator == Operator.SUBTRACT:
        return first - second
    if operator == Operator.MULTIPLY:
        return first * second
    if operator == Operator.DIVIDE:
        return first / second if first != 0.0 else 0.0  # so that no crab have a mean weight of 0, and not of NaN
    if operator == Operator.LEAST:
        return min(first, second)
    if operator == Operator.GREATEST:
        return max(first, second)
    if operator == Operator.BELOW:
        return 1.0 if first < second else 0.0
    if operator == Operator.AT_MOST:
        return 1.0 if first <= second else 0.0
    return second if first != 0.0 else third


@kernel
def allowed_catch(program: Program, numbers: Floats, spawners: Floats) -> float:
    """The weight that may be retained, in the rule's unit.

    `numbers` are those at the start of the year, and `spawners` those at the last mating. Both are by sex, maturity,
    shell and size.
    """
    values, at_start, at_mating = program.values, numbers.flat, spawners.flat
    for counter in range(len(program.counter_slots)):
        total = 0.0
        for cell in range(numbers.size):
            crab = at_mating[cell] if program.at_mating[counter] else at_start[cell]
            total += program.counters[counter, cell] * crab
        values[program.counter_slots[counter]] = total
    for row in range(len(program.operations)):
        step = program.operations[row]
        values[step[1]] = _operate(step[0], values[step[2]], values[step[3]], values[step[4]])
    return values[program.operations[-1, 1]]
