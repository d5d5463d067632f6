"""A parameter row, and the one way in which a parameter varies over time."""

from dataclasses import dataclass, field
from typing import NamedTuple

from gmacspy.config.codes import BlockFunction, Link, PriorKind, Walk
from gmacspy.errors import Location

Vector = tuple[float, ...]
Matrix = tuple[Vector, ...]


class Years(NamedTuple):
    """Calendar years, both included. Where a year may be 0, the field that holds it says what 0 stands for."""

    first: int
    last: int


@dataclass(frozen=True)
class Located:
    """A part of the input that remembers its file and line, for messages. Comparisons ignore the place."""

    where: Location | None = field(default=None, compare=False, repr=False, kw_only=True)


@dataclass(frozen=True)
class Section(Located):
    """A part of the input that was read from many lines."""

    places: dict[str, Location] = field(default_factory=dict, compare=False, repr=False, kw_only=True)
    """Where each plain number or vector was read, by the name of its field.

    A matrix's rows go by `name[row]`, and the last number of a range by `name[-1]`.
    """

    def place(self, name: str) -> Location | None:
        return self.places.get(name, self.where)

    def place_of_end(self, name: str) -> Location | None:
        """The place of the last number of a range, which may have a line of its own."""
        return self.places.get(f"{name}[-1]") or self.place(name)


class Prior(NamedTuple):
    """`p1` and `p2` are the mean and SD (normal), the median and SD of the log (lognormal), the two shapes (beta), or
    the shape and rate (gamma). A uniform prior spans the parameter's bounds."""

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
    """Whether a block's value is a log offset from the base value. Only rows of eight numbers can say so."""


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
    """There is one row for each block of `block_group`."""
    link_coefficients: tuple[Parameter, ...] = ()
    """There is one row for each power of each term of `treatment`."""

    @property
    def rows(self) -> tuple[Parameter, ...]:
        return self.block_values + self.link_coefficients


CONSTANT = Variation()


@dataclass(frozen=True)
class Varying:
    """A parameter that may vary over time, which the control file gives as a long row of 14 numbers.

    The file lists all the long rows of a process first, and then the `variation.rows` of each in turn.
    """

    parameter: Parameter
    variation: Variation = CONSTANT
