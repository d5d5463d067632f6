"""The interface through which one description of a file serves both to read it and to write it.

A layout is a function `(stream, old, ...) -> config`. It asks the stream for each field in the order of the file, and
builds the config from the answers. A stream that reads answers with what the file holds; it has no use for `old`, which
is then BLANK. A stream that writes prints the value that it is given from `old`, and answers with that value. If the
config built from those answers differs from `old`, the file has no room for some part of it.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from typing import Any

from gmacspy.config import Layout, Matrix
from gmacspy.errors import Location
from gmacspy.formats.fields import Code, Field


class _Blank:
    """Stands in for the config that is still to be read. Asked for any of its parts, it gives itself."""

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
        """Gives the error to raise when a value leaves no way to tell how the rest of the file is laid out."""

    def stop_at(self, problem: str, field: str, where: Location | None = None) -> None:
        """Raises that error, unless `problem` is empty."""
        if problem:
            raise self.refuse(problem, field, where)

    def reject(self, message: str, field: str, where: Location | None = None) -> None:
        """Reports an error after which the rest of the file can still be read."""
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

    def is_at_end(self) -> bool:
        """Whether a file that is being read has no more values."""
        return False

    def mark(self, number: int, doc: str) -> None:
        """A fixed number such as 9999, which shows that no value before it is missing."""
        self.value(Field("end_mark", Mark(number), doc), number)

    def values(self, fields: Sequence[Field], old: Any) -> dict[str, Any]:
        """Settings, by the keys of their fields."""
        return {field.key: self.value(field, getattr(old, field.key)) for field in fields}

    def vector(self, field: Field, size: int, old: Sequence[Any], label: str = "") -> tuple[Any, ...]:
        """A row of `size` values of one field."""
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
        """A table of `count` rows, each as `record` gives it."""
        return [self.record(fields, old[row], "") for row in range(count)]


class Mark(Code):
    def __init__(self, number: int):
        super().__init__({number: number})
        self.expected = str(number)
        self.legend = ""
