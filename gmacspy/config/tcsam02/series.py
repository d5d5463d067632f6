"""The observations of the fleets as they are fitted: pooled as each table's option asks, in millions and 1000 t.

Fleets count from 0, with the surveys after the fisheries. Nothing here depends on a peel.
"""

import math
from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import product
from operator import add
from typing import NamedTuple

from gmacspy.config.codes import Maturity, Sex, Shell, Units
from gmacspy.config.parameters import Vector
from gmacspy.config.tcsam02.codes import Grouping, Likelihood
from gmacspy.config.tcsam02.data import Abundance, Biomass, Catch, Compositions, Group, SizeSeries, TotalRow
from gmacspy.config.tcsam02.inputs import Tcsam02
from gmacspy.errors import Location

_SEXES, _MATURITIES, _SHELLS = (Sex.MALE, Sex.FEMALE), (Maturity.IMMATURE, Maturity.MATURE), (Shell.NEW, Shell.OLD)
_ANY_MATURITY, _ANY_SHELL = (Maturity.BOTH,), (Shell.BOTH,)


class Crab(NamedTuple):
    sex: Sex
    maturity: Maturity
    shell: Shell

    @classmethod
    def of(cls, group: Group) -> "Crab":
        return cls(group.sex, group.maturity, group.shell)

    def holds(self, group: Group) -> bool:
        return all(own in (0, other) for own, other in zip(self, Crab.of(group), strict=True))


def _every(sexes: Sequence[Sex], maturities: Sequence[Maturity], shells: Sequence[Shell]) -> tuple[Crab, ...]:
    return tuple(Crab(*codes) for codes in product(sexes, maturities, shells))


TOTAL_GROUPS = {
    Grouping.NONE: (),
    Grouping.BY_TOTAL: _every((Sex.BOTH,), _ANY_MATURITY, _ANY_SHELL),
    Grouping.BY_X: _every(_SEXES, _ANY_MATURITY, _ANY_SHELL),
    Grouping.BY_XM: _every(_SEXES, _MATURITIES, _ANY_SHELL),
    Grouping.BY_X_MATONLY: _every(_SEXES, (Maturity.MATURE,), _ANY_SHELL),
    Grouping.BY_XS: _every(_SEXES, _ANY_MATURITY, _SHELLS),
    Grouping.BY_XMS: _every(_SEXES, _MATURITIES, _SHELLS),
}
"""The crab that are fitted separately under each option for abundance and biomass, in TCSAM02's order."""

SIZE_GROUPS: dict[Grouping, tuple[tuple[Crab, ...], ...]] = {
    Grouping.NONE: (),
    Grouping.BY_X: tuple((crab,) for crab in TOTAL_GROUPS[Grouping.BY_X]),
    Grouping.BY_XM: tuple((crab,) for crab in TOTAL_GROUPS[Grouping.BY_XM]),
    Grouping.BY_XE: (TOTAL_GROUPS[Grouping.BY_X],),
}
"""The same for size compositions, each with the crab that it lays end to end. TCSAM02 stops at any other option."""

_REPORTED_KINDS = {"index": "index", "retained": "retained", "total": "total", "discarded": "discard"}


class Source(NamedTuple):
    """One kind of catch of one fleet."""

    fleet: int
    name: str
    kind: str
    """The field of `Fleet`: index, retained, total or discarded."""

    @property
    def is_survey(self) -> bool:
        return self.kind == "index"

    @property
    def path(self) -> str:
        """Where TCSAM02's report has its fits."""
        return f"{'surveys' if self.is_survey else 'fisheries'}/{self.name}/{_REPORTED_KINDS[self.kind]}.catch"


class TotalsFit(NamedTuple):
    """One time series of abundance or of biomass."""

    source: Source
    units: Units
    number: int
    """Its place among the groups of its table's option, from 1."""
    crab: Crab
    likelihood: Likelihood
    weight: float
    rows: tuple[TotalRow, ...]

    @property
    def is_fitted(self) -> bool:
        """TCSAM02 passes over a series that has no CV above zero."""
        has_rows = any(row.use > 0 for row in self.rows) and any(row.cv > 0 for row in self.rows)
        return has_rows and self.weight != 0 and self.likelihood is not Likelihood.NONE

    @property
    def path(self) -> str:
        return f"{self.source.path}/{'biomass' if self.units == Units.BIOMASS else 'abundance'}/fits/{self.number}/nll"


class SizeSample(NamedTuple):
    """The sum of the rows of one year that are in use."""

    year: int
    sample_size: float
    numbers: Vector
    counted: tuple[Crab, ...]
    """The crab of each of those rows. The prediction is of these alone."""
    dirichlet: frozenset[int]
    """The rows of pLnDirMul that they name."""
    where: Location | None


class SizesFit(NamedTuple):
    """One time series of size compositions."""

    source: Source
    likelihood: Likelihood
    weight: float
    tails: Vector
    crab: tuple[Crab, ...]
    """The parts that are laid end to end."""
    samples: tuple[tuple[SizeSample, ...], ...]
    """By year with any row in use, and by part."""

    @property
    def is_fitted(self) -> bool:
        return self.weight != 0 and self.likelihood is not Likelihood.NONE

    @property
    def dirichlet(self) -> set[int]:
        return {row for parts in self.samples for part in parts for row in part.dirichlet}


def sources(inputs: Tcsam02) -> Iterator[tuple[Source, Catch]]:
    """The catches that TCSAM02 looks at: a survey's index, and a fishery's other three."""
    configuration, datasets = inputs.configuration, inputs.datasets
    for fleet, name in enumerate(configuration.fisheries + configuration.surveys):
        is_survey = fleet >= len(configuration.fisheries)
        for data in datasets.surveys if is_survey else datasets.fisheries:
            for kind in ("index",) if is_survey else ("retained", "total", "discarded"):
                if data.name == name and (catch := getattr(data, kind)):
                    yield Source(fleet, name, kind), catch


def _pooled_totals(table: Abundance | Biomass, crab: Crab) -> tuple[TotalRow, ...]:
    """The table's own series for these crab if it has one, and otherwise the sum of its series within them.

    The variances add. A sum is in use if any of its parts is, and then holds them all.
    """
    own = [series for series in table.series if Crab.of(series) == crab][-1:]
    parts = own or [series for series in table.series if crab.holds(series)]

    def pooled(year: int, rows: Sequence[TotalRow]) -> TotalRow:
        total = sum(row.value for row in rows)
        cv = math.hypot(*(row.value * row.cv for row in rows)) / total if total > 0 else 0.0
        use = max(row.use for row in rows)
        return TotalRow(use, year, total * table.factor, rows[0].cv if own else cv, where=rows[0].where)

    return tuple(map(pooled, table.years, zip(*(series.rows for series in parts), strict=True)))


def totals_fits(inputs: Tcsam02) -> list[TotalsFit]:
    """Every series of abundance and biomass, whatever its weight."""
    return [
        TotalsFit(source, units, number, crab, table.likelihood, table.weight, rows)
        for source, catch in sources(inputs)
        for units, table in ((Units.NUMBERS, catch.abundance), (Units.BIOMASS, catch.biomass))
        if table
        for number, crab in enumerate(TOTAL_GROUPS.get(table.grouping, ()), 1)
        if (rows := _pooled_totals(table, crab))
    ]


def _size_sample(table: Compositions, parts: Sequence[SizeSeries], number: int) -> SizeSample:
    """The rows are added one by one in TCSAM02's order, since rounding can decide where a tail ends."""
    used = [series for series in parts if series.rows[number].use > 0]
    used.sort(key=lambda series: (-series.maturity, series.shell == Shell.BOTH, series.shell))
    rows = [series.rows[number] for series in used]
    nothing = (0.0,) * (len(table.size_breaks) - 1)
    return SizeSample(
        table.years[number],
        sum(row.sample_size for row in rows),
        tuple(reduce(add, cell) for cell in zip(nothing, *(row.numbers for row in rows), strict=True)),
        tuple(map(Crab.of, used)),
        frozenset(row.dirichlet for row in rows if row.dirichlet),
        rows[0].where if rows else table.where,
    )


def _size_samples(table: Compositions, joined: Sequence[Crab]) -> tuple[tuple[SizeSample, ...], ...]:
    by_part = [[series for series in table.series if crab.holds(series)] for crab in joined]
    by_year = (tuple(_size_sample(table, parts, number) for parts in by_part) for number in range(len(table.years)))
    return tuple(samples for samples in by_year if any(sample.counted for sample in samples))


def sizes_fits(inputs: Tcsam02) -> list[SizesFit]:
    """Every series of size compositions, whatever its weight."""
    return [
        SizesFit(source, table.likelihood, table.weight, table.tails, joined, samples)
        for source, catch in sources(inputs)
        if (table := catch.compositions)
        for joined in SIZE_GROUPS.get(table.grouping, ())
        if (samples := _size_samples(table, joined))
    ]
