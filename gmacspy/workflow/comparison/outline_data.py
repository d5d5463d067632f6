"""The outline of the observations: rows by year in place of rows by position."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Any

from gmacspy.config import (
    Assessment,
    CatchRow,
    CompositionRow,
    EffortExtrapolation,
    GrowthDataKind,
    IndexRow,
    MaturityOgives,
)
from gmacspy.config.rules.data import is_fitted
from gmacspy.workflow.comparison.marks import Keyed, Meant, Reference, marked, used_if
from gmacspy.workflow.comparison.matching import Names, crab_in_words, index_series


class Observations:
    """Restates one assessment's rows. Each is keyed by the crab that it counts, its year, and its place in that year.

    Rows that are not fitted are left out, unless the release adds a constant for them.
    """

    def __init__(self, assessment: Assessment, names: Names) -> None:
        self._data, self._arithmetic, self._names = assessment.data, assessment.arithmetic, names

    def catches(self, rows: Sequence[CatchRow]) -> Keyed:
        by_effort = self._data.effort_extrapolation is EffortExtrapolation.TCSAM02

        def restated(written: CatchRow) -> Meant:
            row = meaning = self._with_fleet(written)
            if row.multiplier > 0:
                meaning = replace(row, value=row.value * row.multiplier, multiplier=1.0)
            return Meant(row, replace(meaning, in_effort_average=row.in_effort_average and by_effort))

        counted = (row for row in rows if row.year in self._data.years or self._arithmetic.counts_unfitted_catches)
        return _by_year(map(restated, counted), keeps_order=by_effort)

    def indices(self) -> list[Keyed]:
        """By series."""

        def restated(written: IndexRow) -> Meant:
            row = marked(self._with_fleet(written), series=0, q_index=self._index(written.q_index))
            return Meant(row, row)

        def is_counted(row: IndexRow) -> bool:
            return is_fitted(self._data, row.year, row.season) or self._arithmetic.counts_unfitted_indices

        return [
            _by_year(map(restated, filter(is_counted, rows)), crab_of=lambda row: crab_in_words([row]))
            for rows in index_series(self._data)
        ]

    def compositions(self, series: int, joined: Sequence[int]) -> Keyed:
        """The rows of one series. `joined` lists the series that are fitted side by side with it, and itself."""
        tables, is_alone = self._data.compositions, len(joined) == 1

        def restated(written: CompositionRow) -> Meant:
            row, total = self._with_fleet(written), sum(written.values)
            shares = tuple(value / total for value in row.values) if is_alone and total > 0 else row.values
            return Meant(row, replace(row, values=shares))

        side_by_side = zip(tables[series], *(tables[other] for other in joined), strict=True)
        rows = [own for own, *parts in side_by_side if all(is_fitted(self._data, r.year, r.season) for r in parts)]
        # Joined rows are paired by their order, so that order counts among the rows of one year.
        return _by_year(map(restated, rows or tables[series]), keeps_order=not is_alone)

    def environment(self, number: int) -> Keyed:
        """One series' values by year. A zero means the same as no row."""
        values = {row.year: row.value for row in self._data.environment if row.series == number}
        return Keyed({year: value for year, value in values.items() if value})

    def increments(self) -> Keyed:
        return _by_content(self._data.increments)

    def tags(self) -> Keyed:
        is_used = self._data.growth_kind is not GrowthDataKind.NONE
        return _by_content(map(self._with_fleet, self._data.tags if is_used else ()))

    def ogives(self, ogives: MaturityOgives) -> Any:
        """A year's first row says which survey saw all its crab, and the model takes only the bin from the size."""
        surveys = {row.year: row for row in reversed(ogives.rows)}
        rows = []
        for written in ogives.rows:
            survey = surveys[written.year]
            row = replace(written, season=survey.season, fleet=survey.fleet)
            row = marked(self._with_fleet(row), series=self._index(survey.series))
            if is_fitted(self._data, written.year, written.season):
                rows.append(Meant(row, replace(row, q_index=0, size=0.0, uncertainty=0.0)))
        return marked(ogives, rows=_by_year(rows, order=lambda row: (row.bin, repr(row))))

    def _with_fleet(self, row: Any) -> Any:
        return marked(row, fleet=Reference("fleets", self._names.fleets[row.fleet - 1]))

    def _index(self, number: int) -> Any:
        exists = 1 <= number <= len(self._names.indices)
        return Reference("indices", self._names.indices[number - 1]) if exists else used_if(False, number)


def _by_year(
    rows: Iterable[Meant],
    crab_of: Callable[[Any], str] = lambda row: "",
    order: Callable[[Any], Any] = repr,
    keeps_order: bool = False,
) -> Keyed:
    """The rows of one year are put in `order`, unless their order in the file is kept."""
    of_year: dict[tuple[str, int], list[Meant]] = {}
    for row in rows:
        of_year.setdefault((crab_of(row.meaning), row.meaning.year), []).append(row)
    keyed = Keyed()
    for key, own in of_year.items():
        in_order = own if keeps_order or len(own) == 1 else sorted(own, key=lambda row: order(row.meaning))
        keyed.update(((*key, place), row) for place, row in enumerate(in_order))
    return keyed


def _by_content(rows: Iterable[Any]) -> Keyed:
    """Rows that have no year to tell them by. A row that is changed counts as one removed and one added."""
    seen: Counter[str] = Counter()
    keyed = Keyed()
    for row in rows:
        content = repr(row)
        keyed[content, seen[content]] = row
        seen[content] += 1
    return keyed
