"""What lets one description of a file both read and write it.

A layout is a function `(stream, old, ...) -> config` that names the fields in order and builds the config from what
the stream returns. A reader returns what the file holds and ignores `old`, which is BLANK. A writer prints what it is
handed from `old` and returns it, so that the result shows whether the file can hold the whole config.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from typing import Any

from gmacspy.config import Layout, Matrix
from gmacspy.errors import Location
from gmacspy.formats.fields import Code, Field


class _Blank:
    """Stands for the config that is still to be read: every part of it is blank too."""

    def __getattr__(self, name: str) -> "_Blank":
        return self

    def __getitem__(self, index: Any) -> "_Blank":
        return self

    def __iter__(self) -> Iterator[Any]:
        return iter(())

    def __len__(self) -> int:
        return 0


BLANK: Any = _Blank()


class Stream(ABC):
    where: Location | None = None
    """The place of the last value or row."""

    def __init__(self, layout: Layout):
        self.layout = layout
        self.places: dict[str, Location] = {}
        """Where each setting and vector was read, by its key."""

    @abstractmethod
    def value(self, field: Field, old: Any, *, alone: bool = False) -> Any:
        """A setting, which may share a line with others or run over several. `alone` keeps comments off its line."""

    @abstractmethod
    def row(self, fields: Sequence[Field], old: Sequence[Any], label: str) -> list[Any]:
        """Values that belong on one line, one for each field."""

    @abstractmethod
    def refuse(self, message: str, field: str, where: Location | None = None) -> Exception:
        """The error to raise where what follows cannot be laid out."""

    def reject(self, message: str, field: str, where: Location | None = None) -> None:
        """An error that does not keep the rest from being laid out."""
        raise self.refuse(message, field, where)

    def heading(self, title: str) -> None:  # noqa: B027
        """Starts a section. Like the next four, it does nothing unless a stream has a use for it."""

    def comment(self, text: str) -> None:  # noqa: B027
        pass

    def explain(self, fields: Sequence[Field]) -> None:  # noqa: B027
        """Says what these fields mean."""

    def columns(self, title: str, fields: Sequence[Field]) -> None:  # noqa: B027
        """Announces rows of these fields."""

    def warn(self, message: str, field: str, where: Location | None = None) -> None:  # noqa: B027
        pass

    def mark(self, number: int, doc: str) -> None:
        """A fixed number that shows that nothing before it is missing."""
        self.value(Field("end_mark", Mark(number), doc), number)

    def values(self, fields: Sequence[Field], old: Any) -> dict[str, Any]:
        """Settings, by the keys of their fields."""
        return {field.key: self.value(field, getattr(old, field.key)) for field in fields}

    def vector(self, field: Field, size: int, old: Sequence[Any], label: str = "") -> tuple[Any, ...]:
        """A row of like values."""
        (values,) = self.row([field.times(size)], [old], label or self.caption(field))
        self.note_place(field.key)
        return tuple(values)

    def matrix(self, field: Field, width: int, old: Sequence[Sequence[float]], labels: Sequence[Any]) -> Matrix:
        """A row of numbers for each label."""
        self.comment(field.doc)
        fields, rows = [field.times(width)], []
        for row, label in enumerate(labels):
            rows += self.row(fields, [old[row]], str(label))
            self.note_place(f"{field.key}[{row}]")
        return tuple(rows)

    def caption(self, field: Field) -> str:
        return field.doc

    def note_place(self, key: str) -> None:
        if self.where:
            self.places[key] = self.where

    def record(self, fields: Sequence[Field], old: Any, label: str) -> dict[str, Any]:
        """A row by the keys of its fields, with its place under the key `where`."""
        values = self.row(fields, [getattr(old, field.key) for field in fields], label)
        return {field.key: value for field, value in zip(fields, values, strict=True)} | {"where": self.where}

    def table(self, fields: Sequence[Field], count: int, old: Sequence[Any], title: str) -> list[dict[str, Any]]:
        """Records whose number the file has stated."""
        return [self.record(fields, old[row], "") for row in range(count)]


class Mark(Code):
    def __init__(self, number: int):
        super().__init__({number: number})
        self.expected = str(number)
        self.legend = ""
