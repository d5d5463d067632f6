"""Everything in an assessment that has a row for a year, as series with the names and columns of the sheet."""

import re
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from enum import Enum
from itertools import pairwise
from string import ascii_lowercase

from gmacspy.config import Assessment, CatchKind, Data, Maturity, Sex, Shell, Units
from gmacspy.config.rules.findings import in_words
from gmacspy.config.slips.series import all_series, subject
from gmacspy.formats.editing.stated import StatedFiles, StatedMatrix
from gmacspy.formats.editing.update import Row, record_of
from gmacspy.formats.fields import Field
from gmacspy.workflow.advance.yearly_blocks import yearly_groups

MEASURED = ("value", "cv", "sample_size", "effort")
"""The columns that are new each year, as the numbered ones are."""
SETTINGS = ("season", "timing", "multiplier", "handling_mortality", "in_effort_average", "uncertainty")
"""The columns that stay as they were unless the sheet says otherwise."""

_ENDS_IN_YEAR = re.compile(r"(?:(.*), )?([0-9]+)")
_SEXES = {Sex.BOTH: "crab", Sex.MALE: "males", Sex.FEMALE: "females"}


class Kind(Enum):
    """The values are the headings of the sheet."""

    CATCH = "Catches"
    INDEX = "Indices of abundance"
    COMPOSITION = "Size compositions"
    OGIVE = "Maturity ogives"
    ENVIRONMENT = "Environmental series"
    TABLE = "Tables that need a row for every year. A blank row repeats the row before it"
    GROWTH = "Growth observations. Add a row for each new one"


def numbered(number: int) -> str:
    """The name of one of the columns that hold a vector, counted from 1."""
    return f"value_{number}"


@dataclass(frozen=True, eq=False)
class Series:
    kind: Kind
    name: str
    what: str
    rows: dict[int, Row]
    """By year. Growth observations have none, since they are only ever added."""
    table: Sequence[Row]
    """All the rows among which these stand, in the order of the file."""
    columns: dict[str, Field]
    """The field that each of its columns fills. A vector's field stands under each of its numbered columns."""
    headings: tuple[str, ...] = ()
    """What the numbered columns hold."""
    is_duplicate: bool = False
    """Whether each of its rows is a second one for the same crab and time, which is usually a slip."""
    number: int = 0
    """Which series of the data file it is in, counted from 1, if its table has several."""

    @property
    def last_year(self) -> int:
        return max(self.rows)

    def cells(self, row: Row) -> dict[str, float]:
        """A row's numbers, by column."""
        vector = iter(row if isinstance(row, tuple) else getattr(row, "values", ()))
        return {
            column: float(next(vector) if field.size else getattr(row, field.key))
            for column, field in self.columns.items()
        }

    def row_like(self, model: Row, year: int, cells: dict[str, float]) -> Row:
        """The model with another year and other numbers. `cells` must have every column."""
        vector = tuple(cells[column] for column, field in self.columns.items() if field.size)
        if isinstance(model, tuple):
            return vector
        values = {
            field.key: vector if field.size else field.kind.decode(cells[column])
            for column, field in self.columns.items()
        }
        return replace(model, **({"year": year} if hasattr(model, "year") else {}) | values)


def yearly_series(files: StatedFiles) -> list[Series]:
    assessment = files.assessment
    matrices = [*files.data.matrices, *files.control.matrices]
    return [
        *_observations(assessment),
        *_ogives(assessment.data),
        *_environment(assessment.data),
        *(series for matrix in matrices for series in _tables(matrix, assessment.data)),
        *_probabilities(assessment),
        *_growth(assessment.data),
    ]


def _observations(assessment: Assessment) -> Iterator[Series]:
    """One series of the data file may hold several kinds of crab. Each is a series here, and gets a letter."""
    data = assessment.data
    for series in all_series(data):
        kind = Kind[series.table.upper()]
        parts = _one_row_a_year(_grouped(series.rows, lambda row: (subject(row), getattr(row, "q_index", 0))))
        for number, (rows, is_duplicate) in enumerate(parts):
            letter = ascii_lowercase[number % 26] * (1 + number // 26) if len(parts) > 1 else ""
            what, last = _observed(kind, rows[-1], data), rows[-1]
            what += "; a second row for its year" * is_duplicate
            if kind is Kind.COMPOSITION and (others := joined_to(assessment, series.number)):
                what += f"; joined to {' and '.join(map(str, others))}"
            yield Series(
                kind,
                f"{series.table} {series.number}{letter}",
                what,
                {int(row.year): row for row in rows},
                data.indices if kind is Kind.INDEX else series.rows,
                _columns(last),
                _size_classes(data)[: len(getattr(last, "values", ()))],
                is_duplicate,
                series.number,
            )


def joined_to(assessment: Assessment, number: int) -> list[int]:
    """The other series of compositions that are fitted side by side with this one. All are counted from 1."""
    fits = assessment.control.compositions
    return [other for other, fit in enumerate(fits, 1) if fit.group == fits[number - 1].group and other != number]


def _grouped(rows: Iterable[Row], key: Callable[[Row], Hashable]) -> list[list[Row]]:
    groups: dict[Hashable, list[Row]] = {}
    for row in rows:
        groups.setdefault(key(row), []).append(row)
    return list(groups.values())


def _one_row_a_year(groups: list[list[Row]]) -> list[tuple[list[Row], bool]]:
    """A group with two rows in some year is split by season, and then into first rows, second rows and so on.

    Each part comes with whether it is of second or later rows.
    """
    parts = []
    for group in groups:
        has_repeats = len({row.year for row in group}) < len(group)
        for rows in _grouped(group, lambda row: getattr(row, "season", 0)) if has_repeats else [group]:
            by_year = _grouped(rows, lambda row: row.year)
            parts += [([each[k] for each in by_year if k < len(each)], k > 0) for k in range(max(map(len, by_year)))]
    return parts


def has_catches(fleet: int, data: Data) -> bool:
    return any(row.fleet == fleet for rows in data.catches for row in rows)


def _observed(kind: Kind, row: Row, data: Data) -> str:
    """Such as "Pot_Fishery: retained males, in numbers"."""
    has_kind = kind is Kind.CATCH or (bool(getattr(row, "kind", None)) and has_catches(row.fleet, data))
    words = [
        in_words(row.kind) if has_kind else "",
        in_words(row.maturity) if getattr(row, "maturity", Maturity.BOTH) else "",
        f"{in_words(row.shell)}-shell" if getattr(row, "shell", Shell.BOTH) else "",
        _SEXES[row.sex],
    ]
    if kind is Kind.CATCH and row.kind is CatchKind.TOTAL:
        words[0] = "total catch of"
    measure = "by size" if kind is Kind.COMPOSITION else "by weight" if row.units is Units.BIOMASS else "in numbers"
    return f"{data.fleets[row.fleet - 1]}: {' '.join(filter(None, words))}, {measure}"


def _columns(row: Row) -> dict[str, Field]:
    """The columns of the sheet that the file has for this row."""
    fields = {field.key: field for field in record_of(row)[1].fields}
    if "share_mature" in fields:
        fields["value"] = fields["share_mature"]
    columns = {key: fields[key] for key in (*MEASURED, *SETTINGS) if key in fields}
    return columns | {numbered(k + 1): fields["values"] for k in range(len(getattr(row, "values", ())))}


def _size_classes(data: Data) -> tuple[str, ...]:
    """Excel would take "5-10" for a date."""
    return tuple(f"{lower:g} to {upper:g}" for lower, upper in pairwise(data.size_breaks))


def _ogives(data: Data) -> Iterator[Series]:
    table = data.ogives.rows if data.ogives else ()
    for number, ogive in enumerate(_grouped(table, lambda row: (row.fleet, row.series, row.season)), 1):
        for rows in _grouped(sorted(ogive, key=lambda row: row.bin), lambda row: row.bin):
            last = rows[-1]
            what = f"{data.fleets[last.fleet - 1]}: share mature of new-shell males of size {last.size:g}"
            by_year = {int(row.year): row for row in rows}
            yield Series(Kind.OGIVE, f"ogive {number} bin {last.bin}", what, by_year, table, _columns(last))


def _environment(data: Data) -> Iterator[Series]:
    for number, series in enumerate(data.environment_series, 1):
        if rows := {int(row.year): row for row in data.environment if row.series == number}:
            what, columns = series.name or f"environmental series {number}", _columns(rows[max(rows)])
            yield Series(
                Kind.ENVIRONMENT, f"environment {number}", what, rows, data.environment, columns, number=number
            )


def _tables(matrix: StatedMatrix, data: Data) -> Iterator[Series]:
    """The layouts label each row of a matrix. Those that go by year have labels such as "males, 1978", or "1978"."""
    by_title: dict[str, dict[int, Row]] = {}
    for label, row in zip(matrix.labels, matrix.rows, strict=True):
        if match := _ENDS_IN_YEAR.fullmatch(str(label)):
            by_title.setdefault(match[1] or "", {})[int(match[2])] = row
    for title, rows in by_title.items():
        name = {"m_shares": "shares of M", "weights": f"weights of {title}"}.get(matrix.field.key, title)
        headings = _size_classes(data) if title else tuple(f"season {k + 1}" for k in range(data.n_seasons))
        columns = {numbered(k + 1): matrix.field.times(len(headings)) for k in range(len(headings))}
        yield Series(Kind.TABLE, name, matrix.field.doc, rows, tuple(rows.values()), columns, headings)


def _probabilities(assessment: Assessment) -> Iterator[Series]:
    """Given probabilities of molting or maturing are a table by year if their block group has a block for each."""
    for group in yearly_groups(assessment):
        for title, rows in group.probabilities.items():
            (field,), headings = record_of(rows[group.end])[1].fields, _size_classes(assessment.data)
            columns = {numbered(k + 1): field for k in range(len(rows[group.end]))}
            yield Series(Kind.TABLE, title, field.doc, rows, tuple(rows.values()), columns, headings[: len(columns)])


def _growth(data: Data) -> Iterator[Series]:
    for name, what, table in (("increments", "Growth in a molt", data.increments), ("tags", "Recaptures", data.tags)):
        if table:
            fields = record_of(table[-1])[1].fields
            columns = {numbered(k): field for k, field in enumerate(fields, 1)}
            yield Series(Kind.GROWTH, name, what, {}, table, columns, tuple(field.name for field in fields))
