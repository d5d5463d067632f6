"""The datasets file, and the files of biology and observations that it names. No unit is converted."""

from collections.abc import Iterator
from dataclasses import dataclass

from gmacspy.config.codes import Maturity, Sex, Shell
from gmacspy.config.parameters import Located, Section, Vector
from gmacspy.config.tcsam02.codes import CountUnit, Grouping, Likelihood, WeightUnit


@dataclass(frozen=True)
class WeightAtSize(Located):
    """Weight = alpha * size ** beta, with the size in mm."""

    sex: Sex
    maturity: Maturity
    alpha: float
    beta: float


@dataclass(frozen=True)
class Timing(Located):
    """A year whose fisheries or mating are not at the usual time."""

    year: int
    fishing: float
    mating: float


@dataclass(frozen=True)
class Biology(Section):
    recruitment_lag: int
    weight_unit: WeightUnit
    weights: tuple[WeightAtSize, ...]
    fishing_time: float
    """This and the time of mating are fractions of the year from July 1."""
    mating_time: float
    unusual_years: tuple[Timing, ...]


@dataclass(frozen=True)
class Group(Located):
    """The crab that a table counts, which TCSAM02 calls a factor combination."""

    sex: Sex
    maturity: Maturity
    shell: Shell


@dataclass(frozen=True)
class TotalRow(Located):
    use: float
    """0 leaves the row out of the likelihood."""
    year: int
    value: float
    cv: float


@dataclass(frozen=True)
class TotalSeries(Group):
    rows: tuple[TotalRow, ...]


@dataclass(frozen=True)
class Totals(Section):
    """A fleet's catch or index in each year, in numbers or in weight."""

    grouping: Grouping
    likelihood: Likelihood
    weight: float
    series: tuple[TotalSeries, ...]

    @property
    def years(self) -> tuple[int, ...]:
        """TCSAM02 matches the series row by row, and takes the years of the last for them all."""
        return tuple(row.year for row in self.series[-1].rows) if self.series else ()


@dataclass(frozen=True)
class Abundance(Totals):
    unit: CountUnit

    @property
    def factor(self) -> float:
        """Turns the values into millions."""
        return self.unit.in_millions


@dataclass(frozen=True)
class Biomass(Totals):
    unit: WeightUnit

    @property
    def factor(self) -> float:
        """Turns the values into thousands of tonnes."""
        return self.unit.in_kg / 1e6


@dataclass(frozen=True)
class SizeRow(Located):
    use: float
    """0 leaves the row out of the likelihood."""
    dirichlet: int
    """A row of pLnDirMul, from 1; 0 for none."""
    year: int
    sample_size: float
    numbers: Vector


@dataclass(frozen=True)
class SizeSeries(Group):
    rows: tuple[SizeRow, ...]


@dataclass(frozen=True)
class Compositions(Section):
    grouping: Grouping
    likelihood: Likelihood
    weight: float
    tails: Vector
    """The shares of the crab that are pooled at the small end and at the large end."""
    unit: str
    size_breaks: Vector
    series: tuple[SizeSeries, ...]

    @property
    def years(self) -> tuple[int, ...]:
        """As `Totals.years`."""
        return tuple(row.year for row in self.series[-1].rows) if self.series else ()


@dataclass(frozen=True)
class Catch(Located):
    """What was observed of one kind of catch."""

    abundance: Abundance | None
    biomass: Biomass | None
    compositions: Compositions | None


@dataclass(frozen=True)
class EffortRow(Located):
    year: int
    effort: float


@dataclass(frozen=True)
class Effort(Section):
    """A year between the first and the last that has no row has no effort."""

    averaging_years: tuple[int, ...]
    likelihood: Likelihood
    weight: float
    unit: str
    rows: tuple[EffortRow, ...]


@dataclass(frozen=True)
class Fleet(Section):
    """A fishery's or a survey's file. It is matched to the configuration's fleets by its name, not by its order."""

    name: str
    index: Catch | None
    retained: Catch | None
    discarded: Catch | None
    total: Catch | None
    effort: Effort | None

    def catches(self) -> Iterator[tuple[str, Catch]]:
        """The kinds of catch that the fleet has, each with the name of its field."""
        for kind in ("index", "retained", "discarded", "total"):
            if catch := getattr(self, kind):
                yield kind, catch


@dataclass(frozen=True)
class Molt(Located):
    year: int
    before: float
    after: float


@dataclass(frozen=True)
class Molts(Located):
    sex: Sex
    rows: tuple[Molt, ...]


@dataclass(frozen=True)
class GrowthData(Section):
    name: str
    likelihood: Likelihood
    weight: float
    by_sex: tuple[Molts, ...]


@dataclass(frozen=True)
class ChelaRow(Located):
    """The share of new-shell males of one size that are mature, judged by the height of the claw."""

    year: int
    size: float
    sample_size: float
    mature: float


@dataclass(frozen=True)
class ChelaData(Section):
    name: str
    survey: str
    likelihood: Likelihood
    weight: float
    rows: tuple[ChelaRow, ...]


@dataclass(frozen=True)
class OgiveRow(Located):
    year: int
    size: float
    size_class: int
    """A class of the dataset's own `size_breaks`, from 1."""
    sample_size: float
    mature: float


@dataclass(frozen=True)
class OgiveData(Section):
    """The share of new-shell crab that are mature, by year and size."""

    name: str
    survey: str
    sex: Sex
    likelihood: Likelihood
    weight: float
    size_breaks: Vector
    rows: tuple[OgiveRow, ...]


@dataclass(frozen=True)
class Datasets(Section):
    biology: Biology
    fisheries: tuple[Fleet, ...]
    surveys: tuple[Fleet, ...]
    growth: tuple[GrowthData, ...]
    chela_heights: tuple[ChelaData, ...]
    ogives: tuple[OgiveData, ...]
