"""The model parameters info file (MPI).

Each process has families of parameters, such as pM and pDM1, and a table of combinations. A combination is a set of
years and of crab, and says which row of each family applies there. Where two overlap, the later one holds.
"""

from collections.abc import Iterator
from dataclasses import dataclass, fields
from typing import NamedTuple

from gmacspy.config.codes import Maturity, Sex, Shell
from gmacspy.config.parameters import Located, Section, Vector
from gmacspy.config.tcsam02.codes import CurveName, Density, IndexKind, Scale


class Prior(NamedTuple):
    density: Density = Density.NONE
    weight: float = 1.0
    parameters: Vector = ()
    constants: Vector = ()


NO_PRIOR = Prior()


@dataclass(frozen=True)
class Definition(Located):
    """One row of a family: a single parameter, or a vector of them. Values are as written, not transformed."""

    label: str
    lower: float
    upper: float
    scale: Scale
    starts: Vector
    """One value for a single parameter, or one for each of a vector's `indices`. So has `phases`."""
    phases: tuple[int, ...]
    phase: int
    """The phase on the row itself, which a vector's own list of phases may depart from."""
    prior: Prior = NO_PRIOR
    jitter: bool = False
    resample: bool = False
    index_kind: IndexKind | None = None
    """None for a single parameter."""
    indices: tuple[int, ...] = ()
    """The year, or the size class from 1, of each element of a vector."""


@dataclass(frozen=True)
class Family(Located):
    name: str
    rows: tuple[Definition, ...] = ()

    @property
    def is_deviations(self) -> bool:
        return self.name.startswith("pDevs")

    @property
    def is_vectors(self) -> bool:
        return self.name.startswith(("pDevs", "pv"))


class Use(NamedTuple):
    family: str
    row: int
    """Counted from 1; 0 for none."""


@dataclass(frozen=True)
class Combination(Located):
    """A field that the process has no column for keeps its default. Rows are numbered by their place, not their id."""

    label: str
    uses: tuple[Use, ...]
    fleet: int = 0
    """A fishery or a survey of the configuration, from 1."""
    years: tuple[int, ...] = ()
    """These may lie outside the model's years."""
    sex: Sex = Sex.BOTH
    maturity: Maturity = Maturity.BOTH
    shell: Shell = Shell.BOTH
    weight: float = 0.0
    """Recruitment: the weight of the likelihood of its deviations."""
    size_scaling: int = 0
    """Natural mortality: whether it falls with size."""
    size_a: float = 0.0
    """Growth: the sizes before the molt at which pGrA and pGrB are the mean sizes after it."""
    size_b: float = 0.0
    full_size: float = 0.0
    """Selectivity: the size at which the curve is scaled to 1."""
    curve: CurveName | None = None
    selectivity: int = 0
    """Fleets: this and the next two are a combination of the selectivities from 1, or minus a fixed curve, or 0."""
    retention: int = 0
    availability: int = 0
    extrapolation: int = 0
    """Fisheries: one of `Options.extrapolations`, from 1, which gives the capture rate from effort; 0 for none."""

    def row(self, family: str) -> int:
        """The row of a family that applies, from 1; 0 for none."""
        return dict(self.uses)[family]


@dataclass(frozen=True)
class Process(Located):
    combinations: tuple[Combination, ...]
    families: tuple[Family, ...]
    """All of the process's `FAMILIES`, in that order, including those that have no rows."""


@dataclass(frozen=True)
class Parameters(Section):
    recruitment: Process
    initial_numbers: Process
    natural_mortality: Process
    growth: Process
    maturing: Process
    selectivities: Process
    fisheries: Process
    surveys: Process
    dirichlet: Process
    strategy: Process
    """The capture rate of a management strategy evaluation, which a fit leaves fixed."""
    mortality_size: float
    """The size at which natural mortality that falls with size has its base value."""

    def processes(self) -> Iterator[tuple[str, Process]]:
        return ((field.name, getattr(self, field.name)) for field in fields(self) if field.name in FAMILIES)

    def families(self) -> Iterator[Family]:
        """In the order of tcsam02.par, where a family without rows still takes up one fixed value."""
        return (family for _, process in self.processes() for family in process.families)

    def family(self, name: str) -> Family:
        return next(family for family in self.families() if family.name == name)


FAMILIES = {
    "recruitment": ("pLnR", "pRCV", "pRX", "pRa", "pRb", "pDevsLnR"),
    "initial_numbers": ("pLnBaseInitN", "pvLnInitNatZ"),
    "natural_mortality": ("pM", "pDM1", "pDM2", "pDM3", "pDM4", "pDevsM"),
    "growth": ("pGrA", "pGrB", "pGrBeta"),
    "maturing": ("pvLgtPrM2M",),
    "selectivities": (
        *(f"pS{k}" for k in range(1, 7)),
        *(f"pDevsS{k}" for k in range(1, 7)),
        "pvNPSel",
        "pvCubSplns",
    ),
    "fisheries": ("pHM", "pLnC", "pDC1", "pDC2", "pDC3", "pDC4", "pDevsLnC", "pLnEffX", "pLgtRet"),
    "surveys": ("pQ", "pDQ1", "pDQ2", "pDQ3", "pDQ4", "pLnXCV", "pA"),
    "dirichlet": ("pLnDirMul",),
    "strategy": ("pMSE_LnC",),
}
"""The families of each process, by the name of its field in `Parameters`."""
