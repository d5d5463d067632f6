"""The data file: the stock's dimensions and the observations. Fleets, seasons, classes and series count from 1."""

from dataclasses import dataclass, field

from gmacspy.config.codes import (
    CatchKind,
    EffortExtrapolation,
    GrowthDataKind,
    IndexKind,
    Maturity,
    SeasonKind,
    Sex,
    Shell,
    Units,
)
from gmacspy.config.parameters import Located, Matrix, Section, Vector, Years


@dataclass(frozen=True)
class CatchRow(Located):
    year: int
    season: int
    fleet: int
    sex: Sex
    value: float
    cv: float
    kind: CatchKind
    units: Units
    multiplier: float
    effort: float
    handling_mortality: float
    in_effort_average: bool = False
    """Whether the row counts towards F per unit of effort, under TCSAM02's extrapolation."""


@dataclass(frozen=True)
class IndexRow(Located):
    q_index: int
    """The first column of the row. Despite its name it picks the additional CV, and `series` picks q."""
    year: int
    season: int
    fleet: int
    sex: Sex
    maturity: Maturity
    value: float
    cv: float
    units: Units
    timing: float
    """The share of the season's mortality that has passed."""
    series: int


@dataclass(frozen=True)
class CompositionRow(Located):
    year: int
    season: int
    fleet: int
    sex: Sex
    kind: CatchKind
    shell: Shell
    maturity: Maturity
    sample_size: float
    values: Vector
    """Numbers or shares by size class, up to the top class of the sex. They need not sum to 1."""


@dataclass(frozen=True)
class IncrementRow(Located):
    size: float
    """The size before the molt."""
    sex: Sex
    increment: float
    cv: float


@dataclass(frozen=True)
class TagRow(Located):
    release: float
    """This and `recapture` are sizes or class numbers, as `Data.growth_kind` says."""
    sex: Sex
    recapture: float
    years_at_liberty: int
    growth_period: int
    """Which of the sex's growth matrices applies."""
    fleet: int
    year: int
    """The year of recapture."""
    count: int


@dataclass(frozen=True)
class OgiveRow(Located):
    year: int
    season: int
    fleet: int
    series: int
    """The index series whose q applies."""
    q_index: int
    size: float
    bin: int
    sample_size: float
    share_mature: float
    uncertainty: float
    """GMACS reads this column but does not use it."""


@dataclass(frozen=True)
class MaturityOgives(Located):
    """The observed share of new-shell males that are mature, fitted as binomial."""

    emphasis: float
    bin_edges: Vector
    rows: tuple[OgiveRow, ...]


@dataclass(frozen=True)
class EnvironmentSeries(Located):
    years: Years
    name: str = field(default="", compare=False)


@dataclass(frozen=True)
class EnvironmentRow(Located):
    series: int
    year: int
    value: float


@dataclass(frozen=True)
class Data(Section):
    first_year: int
    last_year: int
    n_sexes: int
    n_shells: int
    n_maturities: int
    recruitment_season: int
    growth_season: int
    ssb_season: int
    numbers_season: int
    """The season whose numbers at size are reported."""
    top_class: tuple[int, ...]
    """The largest size class of each sex."""
    size_breaks: Vector
    m_shares: Matrix
    """The share of M in each season: one row for all years, or one per year."""
    fleets: tuple[str, ...]
    season_kinds: tuple[SeasonKind, ...]
    catches: tuple[tuple[CatchRow, ...], ...]
    """By series."""
    index_kinds: tuple[IndexKind, ...]
    """By series."""
    indices: tuple[IndexRow, ...]
    """The rows of all series, in the file's order."""
    compositions: tuple[tuple[CompositionRow, ...], ...]
    """By series, before any are joined."""
    growth_kind: GrowthDataKind = GrowthDataKind.NONE
    increments: tuple[IncrementRow, ...] = ()
    tags: tuple[TagRow, ...] = ()
    environment_series: tuple[EnvironmentSeries, ...] = ()
    environment: tuple[EnvironmentRow, ...] = ()
    """A year without a row has the value 0."""
    effort_extrapolation: EffortExtrapolation = EffortExtrapolation.STANDARD
    ogives: MaturityOgives | None = None

    @property
    def years(self) -> range:
        return range(self.first_year, self.last_year + 1)

    @property
    def n_seasons(self) -> int:
        return len(self.season_kinds)

    @property
    def n_fleets(self) -> int:
        return len(self.fleets)

    @property
    def n_classes(self) -> int:
        return len(self.size_breaks) - 1

    @property
    def n_indices(self) -> int:
        return len(self.index_kinds)
