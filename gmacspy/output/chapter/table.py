"""A table for the chapter, with each value both as a number and as it is printed."""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

from gmacspy.output.html.content import Table, fixed
from gmacspy.output.html.names import Respelling
from gmacspy.results.tables import Frame


class Column(NamedTuple):
    key: str
    """Its name in the CSV file. A column with none is only printed."""
    heading: str
    values: Sequence[Any]
    """What the CSV file has: numbers with all their digits, and NaN where there is none."""
    cells: Sequence[str]
    """What is printed. A column with none is only in the CSV file."""
    is_text: bool = False
    """Text is set to the left, and numbers to the right."""


class ChapterTable(NamedTuple):
    name: str
    """That of its files, and of its label in the chapter."""
    caption: str
    columns: Sequence[Column]
    sums: frozenset[int] = frozenset()
    """The positions of the rows that add up the rows below them."""

    @property
    def printed(self) -> list[Column]:
        return [column for column in self.columns if column.cells]

    def frame(self) -> Frame:
        return {column.key: column.values for column in self.columns if column.key}

    def on_page(self, title: str, is_folded: bool = False) -> Table:
        rows = list(zip(*(column.cells for column in self.printed), strict=True))
        return Table(title, [column.heading for column in self.printed], rows, self.caption, self.sums, is_folded)

    def respelt(self, names: Respelling) -> "ChapterTable":
        """With spaces in the names that are printed. The CSV file keeps them as the input files have them."""
        columns = [
            column._replace(heading=names.text(column.heading), cells=[*map(names.text, column.cells)])
            for column in self.columns
        ]
        return self._replace(caption=names.text(self.caption), columns=columns)


def words(key: str, heading: str, values: Iterable[Any]) -> Column:
    kept = list(values)
    return Column(key, heading, kept, [*map(str, kept)], is_text=True)


def numbers(key: str, heading: str, values: Iterable[float], shown: Callable[[float], str] | None = None) -> Column:
    """Unless `shown` says how to print them, all get the decimals that give the largest four digits."""
    kept = [float(value) for value in values]
    shown = shown or with_decimals(decimals_for(kept))
    return Column(key, heading, kept, [shown(value) if math.isfinite(value) else "" for value in kept])


def decimals_for(values: Iterable[float]) -> int:
    largest = max((abs(value) for value in values if math.isfinite(value)), default=0.0)
    return min(max(0, 3 - math.floor(math.log10(largest))), 8) if largest else 0


def with_decimals(decimals: int) -> Callable[[float], str]:
    return lambda value: fixed(value, decimals)


def as_advice(value: float) -> str:
    """Two decimals, as status tables have them, and more where those would leave only two digits or fewer."""
    if not value or not math.isfinite(value):
        return fixed(value, 0)
    return fixed(value, 2 if abs(value) >= 1 else min(max(3, 1 - math.floor(math.log10(abs(value)))), 8))


def by_model(columns: Sequence[Column], names: Sequence[str]) -> list[Column]:
    """Columns that have a row for each model, turned so that each model has a column."""
    quantities = Column("quantity", "", [each.key for each in columns], [each.heading for each in columns], True)
    return [
        quantities,
        *(
            Column(name, name, [each.values[row] for each in columns], [each.cells[row] for each in columns])
            for row, name in enumerate(names)
        ),
    ]
