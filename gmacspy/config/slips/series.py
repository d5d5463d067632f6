"""The series of observations in which slips are looked for."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple, Protocol

from gmacspy.config import CatchRow, CompositionRow, Data, IndexRow, Located
from gmacspy.errors import Location

Row = CatchRow | IndexRow | CompositionRow


class Dated(Protocol):
    """A row of any program's data."""

    @property
    def year(self) -> int: ...

    @property
    def where(self) -> Location | None: ...


class Series(NamedTuple):
    table: str
    """Which table it is in: "catch", "index" or "composition"."""
    number: int
    rows: Sequence[Row]
    """They are in the order of the file."""

    def field(self, column: str) -> str:
        return f"{self.table} series {self.number}, {column_name(column)}"


def column_name(column: str) -> str:
    return column.replace("_", " ")


def all_series(data: Data) -> Iterator[Series]:
    for number, catches in enumerate(data.catches, 1):
        yield Series("catch", number, catches)
    for number in range(1, data.n_indices + 1):
        yield Series("index", number, [row for row in data.indices if row.series == number])
    for number, compositions in enumerate(data.compositions, 1):
        yield Series("composition", number, compositions)


def subject(row: Row) -> tuple[int, ...]:
    """What a row observes, apart from when. One series may hold several subjects, such as males and then females."""
    return tuple(getattr(row, column, 0) for column in ("fleet", "sex", "kind", "shell", "maturity", "units"))


def like_rows(data: Data) -> Iterator[Series]:
    """The series, each split so that all the rows of a part observe the same thing."""
    for series in all_series(data):
        parts: dict[tuple[int, ...], list[Row]] = {}
        for row in series.rows:
            parts.setdefault(subject(row), []).append(row)
        yield from (series._replace(rows=sorted(rows, key=lambda row: row.year)) for rows in parts.values())


def twins(tables: Sequence[Sequence[Row]], *, by_season: bool) -> Iterator[tuple[int, Row, str]]:
    """Each series that observes what an earlier one does, in some of the same years and perhaps the same seasons.

    It gives the number of the later series, its first row, and the place of the earlier series.
    """
    times = [{(row.year, row.season if by_season else 0) for row in rows} for rows in tables]
    for later, rows in enumerate(tables):
        for earlier, others in enumerate(tables[:later]):
            if times[later] & times[earlier] and subject(rows[0]) == subject(others[0]):
                yield later + 1, rows[0], str(others[0].where or f"series {earlier + 1}")
                break


def place_of(row: Located) -> str:
    return str(row.where) if row.where else "another row"
