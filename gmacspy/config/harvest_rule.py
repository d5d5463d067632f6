"""A harvest rule of the State of Alaska: what it counts, the arithmetic on those counts, and the limits that follow.

A rule works in the units of the regulations: millions of crab, millions of pounds, and so pounds for one crab.
"""

from collections.abc import Collection
from dataclasses import dataclass
from enum import IntEnum, StrEnum
from typing import NamedTuple

from gmacspy.config.codes import Sex
from gmacspy.errors import Location


class Dimension(NamedTuple):
    """The powers of weight and of numbers in a quantity's unit."""

    weight: int
    numbers: int

    @property
    def unit(self) -> str:
        return _UNITS.get(self, f"(million lb)^{self.weight} (million crab)^{self.numbers}")


SHARE, WEIGHT, NUMBERS, WEIGHT_OF_ONE = Dimension(0, 0), Dimension(1, 0), Dimension(0, 1), Dimension(1, -1)
_UNITS = {SHARE: "", WEIGHT: "million lb", NUMBERS: "million crab", WEIGHT_OF_ONE: "lb"}


class Measure(StrEnum):
    NUMBERS = "numbers"
    BIOMASS = "biomass"
    MEAN_WEIGHT = "mean_weight"
    OLD_SHELL_SHARE = "old_shell_share"

    @property
    def dimension(self) -> Dimension:
        return {"numbers": NUMBERS, "biomass": WEIGHT, "mean_weight": WEIGHT_OF_ONE}.get(self, SHARE)


@dataclass(frozen=True)
class Count:
    """Which of a model's crab an input measures."""

    measure: Measure
    sex: Sex | None = None
    """None if no model has the input, so that it must be given."""
    is_mature: bool = False
    is_legal: bool = False
    from_size: float | None = None
    """A size class counts if its mid-point is at least this."""
    factors: tuple[tuple[float, float], ...] = ()
    """Sizes in rising order, each with what a crab counts for from there on. Smaller crab count for nothing."""
    in_survey: bool = True
    """Whether the crab are counted as the rule's survey sees them, if it has one."""
    at_mating: bool = False
    """Whether they are counted at the last mating before the fishery, and not at the start of its year."""


class Mean(NamedTuple):
    """The mean of another input over its reference years."""

    of: str
    first_year: int
    last_year: int | None
    """None for the year before that of the count."""


class Operator(IntEnum):
    ADD = 0
    SUBTRACT = 1
    MULTIPLY = 2
    DIVIDE = 3
    LEAST = 4
    GREATEST = 5
    BELOW = 6
    """This and the next give 1 if the first operand is below, or not above, the second; and otherwise 0."""
    AT_MOST = 7
    CHOOSE = 8
    """The second operand if the first is not 0, and otherwise the third."""


class Operation(NamedTuple):
    operator: Operator
    operands: tuple["Expression", ...]


Expression = Operation | str | float
"""A string is the name of an earlier quantity."""


class Role(StrEnum):
    INPUT = "input"
    STEP = "step"
    CLOSURE = "closure"
    LIMIT = "limit"


class Quantity(NamedTuple):
    role: Role
    definition: Count | Mean | Expression
    dimension: Dimension
    text: str
    """The formula as it was written; empty for an input."""
    where: Location


@dataclass(frozen=True)
class HarvestRule:
    """The catch is 0 if any closure holds, and otherwise the least of the limits."""

    name: str
    title: str
    source: str
    quantities: dict[str, Quantity]
    """By name. Each uses only those before it."""
    note: str = ""
    stocks: tuple[str, ...] = ()
    """Patterns for the stock's name in gmacs.dat."""
    survey: str = ""
    """A pattern for the names of the survey's fleets. Without one, the rule counts the whole population."""

    def named(self, *roles: Role) -> list[str]:
        return [name for name, quantity in self.quantities.items() if quantity.role in roles]

    def count_behind(self, mean: Mean) -> Count:
        count = self.quantities[mean.of].definition
        assert isinstance(count, Count)
        return count

    def needed(self, given: Collection[str]) -> list[str]:
        """The quantities that the catch depends on, in order. One that is given stands in for those behind it."""
        needed = set(self.named(Role.CLOSURE, Role.LIMIT))
        for name, quantity in reversed(self.quantities.items()):
            if name in needed and name not in given and not isinstance(quantity.definition, Count | Mean):
                needed |= names_in(quantity.definition)
        return [name for name in self.quantities if name in needed]


def names_in(expression: Expression) -> set[str]:
    if isinstance(expression, Operation):
        return set().union(*map(names_in, expression.operands))
    return {expression} if isinstance(expression, str) else set()
