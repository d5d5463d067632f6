"""A parameter row, and the one way in which a parameter varies over time."""

from dataclasses import dataclass, field
from typing import NamedTuple

from gmacspy.config.codes import BlockFunction, Link, PriorKind, Walk
from gmacspy.errors import Location

Vector = tuple[float, ...]
Matrix = tuple[Vector, ...]


class Years(NamedTuple):
    """Calendar years, both included. Where a 0 is allowed, its owner says what it stands for."""

    first: int
    last: int


@dataclass(frozen=True)
class Located:
    """Something that remembers where it was read, for messages. The place takes no part in comparisons."""

    where: Location | None = field(default=None, compare=False, repr=False, kw_only=True)


@dataclass(frozen=True)
class Section(Located):
    """Something that was read from many lines."""

    places: dict[str, Location] = field(default_factory=dict, compare=False, repr=False, kw_only=True)
    """The places of those attributes that keep none of their own, by name; of a matrix's rows as `name[row]`."""

    def place(self, name: str) -> Location | None:
        return self.places.get(name, self.where)


class Prior(NamedTuple):
    kind: PriorKind = PriorKind.UNIFORM
    p1: float = 0.0
    p2: float = 0.0


@dataclass(frozen=True)
class Parameter(Located):
    """One row of a control file, on the scale on which it is written."""

    start: float
    lower: float
    upper: float
    prior: Prior
    phase: int
    relative: bool = False
    """The eighth number of a block or link row that follows long rows; false in every other row."""


@dataclass(frozen=True)
class Variation(Located):
    """Blocks, an environmental link and a walk on one parameter, with the rows that they add."""

    block_group: int = 0
    """A number in `Control.block_groups`, from 1; 0 for no blocks."""
    block_function: BlockFunction = BlockFunction.REPLACE
    link: Link = Link.NONE
    treatment: int = 0
    """A number in `Control.treatments`, from 1."""
    walk: Walk = Walk.NONE
    year_group: int = 0
    """The block group whose years the link and the walk act on."""
    walk_sigma: float = 0.0
    block_values: tuple[Parameter, ...] = ()
    """One per block of `block_group`."""
    link_coefficients: tuple[Parameter, ...] = ()
    """One per power of each term of `treatment`."""

    @property
    def rows(self) -> tuple[Parameter, ...]:
        return self.block_values + self.link_coefficients


CONSTANT = Variation()


@dataclass(frozen=True)
class Varying:
    """A long row. In a file, a process lists all its base rows first and then each one's `variation.rows` in turn."""

    parameter: Parameter
    variation: Variation = CONSTANT
