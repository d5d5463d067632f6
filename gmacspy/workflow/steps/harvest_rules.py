"""Taking up a harvest rule: its file, the values that the user gives for it, and the units of the model."""

import difflib
import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import NamedTuple

from gmacspy.config.harvest_rule import NUMBERS, SHARE, WEIGHT, WEIGHT_OF_ONE, Count, Dimension, Measure, Role
from gmacspy.errors import InputError, Location
from gmacspy.formats import harvest_rules
from gmacspy.formats.sheet import column_name, read_sheet
from gmacspy.formats.text import NUMBER
from gmacspy.management.census import Scale
from gmacspy.management.state_rule import NamedRule
from gmacspy.output.html import units
from gmacspy.results import Results
from gmacspy.workflow.steps.arguments import AnyPath
from gmacspy.workflow.steps.listener import Log

Given = Mapping[str, float | str] | AnyPath | Sequence[AnyPath]
"""Values by name, such as {"legal_weight": "6.5 lb"}; or CSV files of them, and texts such as "legal_weight=6.5 lb"."""

_MILLION, _MILLION_POUNDS = 1e6, 1e6 * units.POUND
_AMOUNT = re.compile(rf"({NUMBER.pattern})(?![0-9.,])\s*(.*)")
_UNIT_EXAMPLES = {WEIGHT: "t, lb or million lb", NUMBERS: "crab, thousands or millions", WEIGHT_OF_ONE: "lb or kg"}
_LIKELY_POUNDS = 0.01, 50.0
"""The range of a mean weight of crab."""


class RuleOptions(NamedTuple):
    given: Given = ()
    population: bool = False
    weight_unit: str | None = None

    def require_none(self, reason: str, *names: str) -> None:
        """Refuse these options, or any, if they have been set."""
        for name in names or self._fields:
            if getattr(self, name):
                raise InputError(reason, field=f"--{name.replace('_', '-')}")


class _Entry(NamedTuple):
    name: str
    value: float
    unit: str
    where: Location | None = None

    def error(self, message: str) -> InputError:
        return InputError(message, self.where, self.name)


class ChosenRule:
    """A rule and the values given for it, read and checked. `table` is a CSV file of more such values."""

    def __init__(self, name: AnyPath, options: RuleOptions, table: Path | None = None):
        path = harvest_rules.rule_path(name if isinstance(name, str) else Path(name))
        rule = harvest_rules.read_rule(path)
        self.rule = replace(rule, survey="") if options.population else rule
        self.files = [path]
        self._stated_unit = None if options.weight_unit is None else units.stated_unit(options.weight_unit)
        entries = [*(self._entries(table) if table else ()), *self._entries(options.given)]
        self.given = {entry.name: self._in_rules_units(entry) for entry in entries}
        """In the rule's units. A later value replaces an earlier one."""
        self.abc = self.given.pop(harvest_rules.ABC, None)

    def warn_of_unused(self, log: Log) -> None:
        if unused := [name for name in self.given if name not in self.rule.needed(self.given)]:
            log.warn([f"given the other values, the rule {self.rule.name} has no use for {', '.join(unused)}"])

    def for_model(self, results: Results, log: Log) -> NamedRule:
        """The rule, with the model's units. The regulations are in pounds and crab, so those must be known."""
        stock = results.assessment.settings.stock
        if self.rule.stocks and not harvest_rules.is_for(self.rule, stock) and harvest_rules.rules_for(stock):
            log.warn([f"the rule is for {self.rule.title}, and the stock is named {stock}"])
        self.warn_of_unused(log)
        weight = self._stated_unit or units.weight_unit(results)
        if weight.kilograms is None:
            message = (
                f"is needed, since the model's weight unit is in doubt: {weight.basis}. Give one of {units.EXAMPLES}"
            )
            raise InputError(message, field="--weight-unit")
        numbers = units.numbers_unit(results, weight)
        if numbers.crab is None:
            message = f"with weights in {weight.label}, no unit of numbers gives the model's crab a likely weight"
            raise InputError(message, field="--weight-unit")
        heaviest = float(results.state.stock.weights.max()) * weight.kilograms / numbers.crab
        log.say(
            f"The model's weights are in {weight.label} ({weight.basis}), and so its numbers are in {numbers.label}: "
            f"its heaviest crab weighs {heaviest:.2g} kg."
        )
        return NamedRule(self.rule, self.given, Scale(numbers.crab / _MILLION, weight.kilograms / _MILLION_POUNDS))

    def _entries(self, given: Given) -> Iterator[_Entry]:
        if isinstance(given, Mapping):
            yield from (_typed(name, str(value)) for name, value in given.items())
        elif isinstance(given, str) and "=" in given and not Path(given).is_file():
            yield _typed(*given.split("=", 1))
        elif isinstance(given, str | PathLike):
            self.files.append(Path(given))
            yield from _rows(Path(given))
        else:
            yield from (entry for each in given for entry in self._entries(each))

    def _in_rules_units(self, entry: _Entry) -> float:
        known = {name: self.rule.quantities[name].dimension for name in self.rule.named(Role.INPUT, Role.STEP)}
        known[harvest_rules.ABC] = WEIGHT
        if entry.name not in known:
            near = difflib.get_close_matches(entry.name, list(known), n=1)
            raise entry.error(f"is not in the rule {self.rule.name}; expected {', '.join(near or known)}")
        dimension = known[entry.name]
        value = entry.value * _size_of_unit(entry, dimension)
        if not 0.0 <= value < math.inf:
            raise entry.error("must be a finite number, and cannot be negative")
        if dimension == WEIGHT_OF_ONE and not _LIKELY_POUNDS[0] < value < _LIKELY_POUNDS[1]:
            raise entry.error(f"is the weight of one crab, and cannot be {value:g} lb")
        quantity = self.rule.quantities.get(entry.name)
        count = quantity and quantity.definition
        if isinstance(count, Count) and count.measure is Measure.OLD_SHELL_SHARE and value > 1.0:
            raise entry.error(f"is a share from 0 to 1, and cannot be {value:g}")
        return value


def _typed(name: str, text: str) -> _Entry:
    if not (found := _AMOUNT.fullmatch(text.strip())):
        raise InputError(f"expected a number and its unit, such as 6.5 lb, found {text!r}", field=name)
    return _Entry(column_name(name), float(found[1]), found[2])


def _rows(path: Path) -> Iterator[_Entry]:
    lines: dict[str, int] = {}
    for row in read_sheet(path, ("name", "value", "unit")).rows:
        name = column_name(row.text("name"))
        if name in lines:
            raise row.error("name", f"{name} is given twice; the first is on line {lines[name]}")
        lines[name] = row.where.line
        unit = "" if row.is_empty("unit") or row.text("value").endswith("%") else row.text("unit")
        yield _Entry(name, row.number("value"), unit, row.where)


def _size_of_unit(entry: _Entry, dimension: Dimension) -> float:
    """The entry's unit, in that of the rule. No unit is assumed."""
    if dimension == SHARE:
        if entry.unit not in ("", "%"):
            raise entry.error(f"is a share or a rate, and so has no unit, but is given in {entry.unit}")
        return 0.01 if entry.unit else 1.0
    size = units.crab_in(entry.unit) if dimension == NUMBERS else units.kilograms_in(entry.unit)
    if dimension not in _UNIT_EXAMPLES:
        raise entry.error(f"is in {dimension.unit}, and so cannot be given")
    if size is None:
        found = f"{entry.unit} is not one" if entry.unit else "it has none"
        raise entry.error(f"needs a unit such as {_UNIT_EXAMPLES[dimension]}, and {found}")
    return size / {NUMBERS: _MILLION, WEIGHT: _MILLION_POUNDS, WEIGHT_OF_ONE: units.POUND}[dimension]
