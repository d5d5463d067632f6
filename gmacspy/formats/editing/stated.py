"""Reading an assessment's files so that each number in its configs knows which word of which file stated it."""

import hashlib
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from gmacspy.config import Assessment, InputFile, Layout, Matrix
from gmacspy.errors import InputError, Location
from gmacspy.formats import version_3
from gmacspy.formats.editing.text_file import TextFile
from gmacspy.formats.fields import Field
from gmacspy.formats.layouts.control_file import control_file
from gmacspy.formats.layouts.data_file import data_file
from gmacspy.formats.layouts.projection_file import projection_file
from gmacspy.formats.layouts.settings_file import FILES
from gmacspy.formats.older.control_file import control_file as older_control_file
from gmacspy.formats.reader import Reader
from gmacspy.formats.stream import BLANK
from gmacspy.formats.text import read_bytes
from gmacspy.formats.trail import StatedCount
from gmacspy.formats.trials import Texts


class Stated:
    """A number that a file states. Arithmetic on it gives a plain number, so what is derived from it is not stated."""

    file: "StatedFile"
    position: int

    @property
    def where(self) -> Location:
        return self.file.words.where(self.position)


class StatedInt(Stated, int):
    pass


class StatedFloat(Stated, float):
    pass


class Record(NamedTuple):
    """A setting or a row, as the layout asked for it."""

    label: str
    positions: range
    fields: Sequence[Field]
    values: dict[str, Any]
    """By the keys of the fields."""


class StatedMatrix(NamedTuple):
    field: Field
    labels: Sequence[Any]
    rows: Matrix


class StatedFile(Reader):
    """A reader that keeps all that it read, and the file's text for editing."""

    def __init__(self, source: InputFile, layout: Layout) -> None:
        content = read_bytes(source.path)
        if hashlib.sha256(content).hexdigest() != source.sha256:
            raise InputError("has changed since it was loaded; load it again", Location(str(source.path)))
        self.path, self.text = source.path, TextFile(content, source.path.name)
        super().__init__(self.text.words, layout)
        self.records: list[Record] = []
        self.matrices: list[StatedMatrix] = []

    def with_key(self, key: str) -> Iterator[Record]:
        return (record for record in self.records if key in record.values)

    def record_at(self, position: int) -> Record:
        return self.records[bisect_right(self.records, position, key=lambda record: record.positions.start) - 1]

    def count_of_table_at(self, position: int) -> StatedCount | None:
        """The number of rows of the table that holds that word, if the file states one."""
        counts = (table.n_rows for table in self.trail.tables if table.start <= position < table.end)
        return next((count for count in counts if isinstance(count, StatedCount)), None)

    def value(self, field: Field, old: Any, *, alone: bool = False) -> Any:
        start = self.position
        value = super().value(field, old)
        self.records.append(Record(field.name, range(start, self.position), [field], {field.key: value}))
        return value

    def row(self, fields: Sequence[Field], old: Sequence[Any], label: str) -> list[Any]:
        start = self.position
        values = super().row(fields, old, label)
        by_key = {field.key: value for field, value in zip(fields, values, strict=True)}
        self.records.append(Record(label, range(start, self.position), fields, by_key))
        return values

    def matrix(self, field: Field, width: int, old: Sequence[Sequence[float]], labels: Sequence[Any]) -> Matrix:
        self.matrices.append(StatedMatrix(field, labels, super().matrix(field, width, old, labels)))
        return self.matrices[-1].rows

    def _sound_table(self, fields: Sequence[Field], count: int) -> None:
        """Reading by columns would pass `_one` by, as would the reader's own `_field`."""

    def _field(self, field: Field) -> Any:
        return self._one(field) if field.size is None else field.pack([self._one(field) for _ in range(field.size)])

    def _one(self, field: Field) -> Any:
        value = super()._one(field)
        if type(value) not in (int, float):
            return value
        stated = StatedInt(value) if type(value) is int else StatedFloat(value)
        stated.file, stated.position = self, self.position - 1
        return stated


class StatedFiles(NamedTuple):
    assessment: Assessment
    """Its data, control and projection hold `Stated` numbers."""
    settings: StatedFile | None
    data: StatedFile
    control: StatedFile
    projection: StatedFile

    @property
    def dimensions(self) -> StatedFile:
        """The file that gives the model's first and last year."""
        return self.settings if self.settings and self.assessment.release.layout.settings.version_3 else self.data


def read_stated(assessment: Assessment) -> StatedFiles:
    """Raises InputError unless the assessment's files hold just what it does."""
    if assessment.files is None:
        raise InputError("this assessment was not read from files, so there are none to edit")
    layout, sources = assessment.release.layout, assessment.files
    settings = StatedFile(sources.settings, layout) if sources.settings else None
    data, control, projection = (
        StatedFile(each, layout) for each in (sources.data, sources.control, sources.projection)
    )
    parts: dict[str, Any]
    if settings and layout.settings.version_3:
        readers = {id(file.words): file for file in (settings, data, control, projection)}
        texts = Texts(settings.words, data.words, control.words, projection.words)
        read = version_3.read(texts, None, lambda words, _: readers[id(words)])
        parts = {"data": read.data, "control": read.control, "projection": read.projection}
    else:
        for field in FILES if settings else ():  # Only the names are needed, and they come first in every layout.
            assert settings
            settings.value(field, BLANK)
        parts = _parts(data, control, projection)
    for name, part in parts.items():
        if part != getattr(assessment, name):
            message = "was changed in Python, and its file was not; write the change into the file and load it again"
            raise InputError(message, field=name)
    return StatedFiles(replace(assessment, **parts), settings, data, control, projection)


def _parts(data_reader: StatedFile, control_reader: StatedFile, projection_reader: StatedFile) -> dict[str, Any]:
    data = data_file(data_reader, BLANK)
    projection = projection_file(projection_reader, BLANK, data)
    if not control_reader.layout.older.applies:
        return {
            "data": data,
            "control": control_file(control_reader, BLANK, data, projection),
            "projection": projection,
        }
    older = older_control_file(control_reader, BLANK, data, projection)
    return {"data": replace(data, top_class=older.top_class), "control": older.control, "projection": projection}
