"""Changes that are made alike to an assessment's configs and to its files, so that each can check the other."""

from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import is_dataclass, replace
from enum import Enum
from typing import Any

from gmacspy.config import Assessment, Matrix, Years
from gmacspy.formats.editing.stated import Record, Stated, StatedFile, StatedFiles
from gmacspy.formats.editing.text_file import NewRow

Row = Any
"""A row of a table, which is a dataclass with the keys of its fields, or of a matrix, which is a tuple of numbers."""

_HOLD_YEARS = ("bias_ramp", "growth_year", "last_year")
"""The fields that hold years, apart from those of the type `Years`."""


class Update:
    """The rows and numbers that are passed in must be those of `files.assessment`, or of the files' records."""

    def __init__(self, files: StatedFiles) -> None:
        self.files = files
        self._numbers: dict[tuple[StatedFile, int], float] = {}
        self._revised: dict[int, Row] = {}
        """This and the next two go by the `id()` of a row of the files."""
        self._after: dict[int, list[Row]] = defaultdict(list)
        self._before: dict[int, list[Row]] = defaultdict(list)
        self._n_added: Counter[tuple[StatedFile, int]] = Counter()

    def set_number(self, old: Stated, new: float) -> None:
        self._numbers[old.file, old.position] = new
        old.file.text.replace(old.position, old.file.text.spelling(old.position, new))

    def revise(self, old: Row, new: Row) -> None:
        file, record = record_of(old)
        self._revised[id(old)] = new
        for position, word in _other_words(file, record, old, new).items():
            file.text.replace(position, word)

    def add(self, new: Row, label: str, like: Row, beside: Row, comes_before: bool = False) -> None:
        """Add a row that is written `like` another, and correct the count of its table.

        Rows that are added beside the same row stand in the order in which they were added.
        """
        file, model = record_of(like)
        row, neighbour = NewRow(model.positions, _other_words(file, model, like, new), label), record_of(beside)[1]
        if comes_before:
            self._before[id(beside)].append(new)
            file.text.add_before(neighbour.positions[0], row)
        else:
            self._after[id(beside)].append(new)
            file.text.add_after(neighbour.positions[-1], row)
        if count := file.count_of_table_at(neighbour.positions[0]):
            self._n_added[file, count.position] += 1
            file.text.replace(count.position, str(count + self._n_added[file, count.position]))

    def repeat(self, part: Row | Matrix, label: str) -> None:
        """Add a copy of a row, or of a whole matrix, just after it. The file must state no count of them."""
        rows = part if isinstance(part, tuple) and isinstance(part[0], tuple) else [part]
        (file, first), (_, last) = record_of(rows[0]), record_of(rows[-1])
        self._after[id(part)].append(part)
        file.text.add_after(last.positions[-1], NewRow(range(first.positions.start, last.positions.stop), {}, label))

    def assessment(self, derived_year: Callable[[int], int]) -> Assessment:
        """The assessment with the changes, and with plain numbers.

        `derived_year` gives the new value of a year that no file states, such as one that a release has no setting for.
        """
        added = {id(row) for rows in (*self._before.values(), *self._after.values()) for row in rows}

        def changed(part: Any, holds_years: bool = False) -> Any:
            if isinstance(part, Stated):
                number: Any = self._numbers.get((part.file, part.position), part)
                return int(number) if isinstance(part, int) else float(number)
            if isinstance(part, int) and not isinstance(part, bool | Enum):
                return derived_year(int(part)) if holds_years else int(part)
            if is_dataclass(part) and not isinstance(part, type):
                values = {
                    key: changed(value, key in _HOLD_YEARS) for key, value in vars(part).items() if key != "where"
                }
                return replace(part, **values)
            if type(part) is tuple:
                return tuple(changed(row, holds_years) for item in part for row in self._in_place_of(item))
            if isinstance(part, tuple):
                are_old_years = isinstance(part, Years) and id(part) not in added
                return type(part)(*(changed(item, are_old_years) for item in part))
            return part

        old = self.files.assessment
        return replace(old, data=changed(old.data), control=changed(old.control), projection=changed(old.projection))

    def _in_place_of(self, item: Any) -> list[Any]:
        key = id(item)
        return [*self._before.get(key, ()), self._revised.get(key, item), *self._after.get(key, ())]


def record_of(row: Row) -> tuple[StatedFile, Record]:
    """Where a row of the files was read."""
    values = row if isinstance(row, tuple) else vars(row).values()
    number = next(value for value in values if isinstance(value, Stated))
    return number.file, number.file.record_at(number.position)


def _value(row: Row, key: str) -> Any:
    """None for a column that the config does not keep, such as the name beside an environmental value."""
    return row if isinstance(row, tuple) else getattr(row, key, None)


def _other_words(file: StatedFile, record: Record, old: Row, new: Row) -> dict[int, str]:
    """The words that turn one row into another, by their positions."""
    words, position = {}, record.positions.start
    for field in record.fields:
        was, now = (_value(row, field.key) for row in (old, new))
        pairs = [(was, now)] if field.size is None else zip(was, now, strict=True)
        for place, (before, after) in enumerate(pairs, position):
            if before != after:
                words[place] = file.text.spelling(place, float(field.kind.encode(after)))
        position += field.size or 1
    return words
