"""Selectivity and retention in early Gmacs, where each row names its own fleet, sex and years."""

from collections import defaultdict
from dataclasses import replace
from typing import Any, NamedTuple

from gmacspy.config import Curve, CurveKind, FleetCurves, Parameter, Prior, PriorKind, Sex, Varying, Years, limits
from gmacspy.formats.fields import INTEGER, STRICT_FLAG, Code, Count, Field, years_field
from gmacspy.formats.layouts.period_rows import PeriodRows
from gmacspy.formats.stream import BLANK, Stream

_MARGIN = 0.001  # of the distance between the logarithms of the bounds
_KINDS = Code([CurveKind.BY_CLASS, CurveKind.LOGISTIC, CurveKind.LOGISTIC_50_95])
_HEAD = (Field("fleet", INTEGER), Field("index", INTEGER), Field("number", INTEGER), Field("sex", Code(Sex)))


class _Switches(NamedTuple):
    """The switches of selectivity or of retention, each with an entry per fleet."""

    name: str
    sign: int
    """Rows of retention carry the fleet's number as a negative."""
    n_periods: tuple[int, ...]
    by_sex: tuple[bool, ...]
    kinds: list[tuple[CurveKind, ...]]
    """By sex first."""


class _Period(NamedTuple):
    years: Years
    parameters: list[Parameter]


def curves(rows: PeriodRows) -> dict[str, Any]:
    stream, data = rows.stream, rows.data
    selectivity, retention = _switches(rows, "selectivity", 1), _switches(rows, "retention", -1)
    retained = [stream.vector(Field("retained", STRICT_FLAG), data.n_fleets, BLANK) for _ in range(data.n_sexes)]
    none = [(False,) * data.n_fleets] * data.n_sexes
    return {
        switches.name: tuple(
            _fleet(rows, switches, fleet, [row[fleet] for row in flags]) for fleet in range(data.n_fleets)
        )
        for switches, flags in ((selectivity, none), (retention, retained))
    }


def _switches(rows: PeriodRows, name: str, sign: int) -> _Switches:
    def by_fleet(field: Field) -> tuple[Any, ...]:
        return rows.stream.vector(field, rows.data.n_fleets, BLANK, name)

    n_periods = by_fleet(Field("n_periods", Count(limits.YEARS, 1)))
    by_sex = by_fleet(Field("by_sex", STRICT_FLAG if rows.data.n_sexes > 1 else Code({0: False})))
    return _Switches(name, sign, n_periods, by_sex, [by_fleet(Field("kind", _KINDS)) for _ in range(rows.data.n_sexes)])


def _fleet(rows: PeriodRows, switches: _Switches, fleet: int, retained: list[bool]) -> FleetCurves:
    data, by_sex = rows.data, switches.by_sex[fleet]
    label = f"{switches.name} of {data.fleets[fleet]}"
    kinds = [kinds[fleet] for kinds in switches.kinds[: 1 + by_sex]]
    periods = defaultdict(list)
    for kind in kinds * switches.n_periods[fleet]:
        owner, period = _period(rows, kind, switches.sign * (fleet + 1), label)
        periods[owner - 1 if by_sex else 0].append((kind, period))
    made = []
    for sex in range(data.n_sexes):
        kind, has_rows = kinds[sex * by_sex], by_sex or sex == 0
        if has_rows and {own for own, _ in periods[sex]} != {kind}:
            raise rows.stream.refuse(f"expected rows of the stated form for the {Sex(sex + 1).name.lower()}s", label)
        parameters = _varying(rows, [period for _, period in periods[sex]], label) if has_rows else ()
        scaled = kind is CurveKind.LOGISTIC_50_95
        made.append(
            Curve(kind, scaled_to_top=scaled, retained=retained[sex], parameters=parameters, where=rows.stream.where)
        )
    return FleetCurves(by_sex, tuple(made), where=rows.stream.where)


def _period(rows: PeriodRows, kind: CurveKind, fleet: int, label: str) -> tuple[Sex, _Period]:
    """Read the rows of one curve in one period. The first row says which sex and which years they are for."""
    stream, fields = rows.stream, (*_HEAD, *rows.short, years_field("years"))
    read = [
        stream.record(fields, BLANK, label) for _ in range(rows.data.n_classes if kind is CurveKind.BY_CLASS else 2)
    ]
    if read[0]["fleet"] != fleet:
        raise stream.refuse(f"expected {fleet}, found {read[0]['fleet']}", f"{label}, fleet", read[0]["where"])
    parameters = []
    for row in read:
        if kind is CurveKind.BY_CLASS and row["prior"] is not PriorKind.UNIFORM and row["phase"] > 0:
            stream.reject("early Gmacs values by class are supported only with uniform priors", "prior", row["where"])
        prior = Prior(row["prior"], row["p1"], row["p2"])
        parameter = Parameter(row["start"], row["lower"], row["upper"], prior, row["phase"], where=row["where"])
        parameters.append(_start_inside(stream, parameter, label))
    return read[0]["sex"], _Period(read[0]["years"], parameters)


def _start_inside(stream: Stream, row: Parameter, label: str) -> Parameter:
    """Keep a start that is not inside its bounds close to them, as early Gmacs did, and not mid-way between."""
    if row.lower < row.start < row.upper or not 0 < row.lower < row.upper:
        return row
    if row.phase <= 0:
        return replace(row, lower=min(row.lower, row.start / 2), upper=max(row.upper, row.start * 2))
    if not row.lower <= row.start <= row.upper:
        message = f"starts at {row.start:g}, outside its bounds of {row.lower:g} and {row.upper:g}"
        stream.warn(f"{message}; the fit starts just inside the nearer one", label, row.where)
    margin = (row.upper / row.lower) ** _MARGIN
    return replace(row, start=min(max(row.start, row.lower * margin), row.upper / margin))


def _varying(rows: PeriodRows, periods: list[_Period], label: str) -> tuple[Varying, ...]:
    """Turn periods into blocks: the first period gives the base values, and each later one a block."""
    first, *later = sorted(periods, key=lambda period: period.years)
    covered = [
        year
        for period in (first, *later)
        for year in rows.data.years
        if period.years.first <= year <= period.years.last
    ]
    if covered != list(rows.data.years):
        message = f"expected periods that cover each year from {rows.data.first_year} to {rows.data.last_year} once"
        raise rows.stream.refuse(message, label, first.parameters[0].where)
    blocks = [period.years for period in later]
    return tuple(
        Varying(parameter, rows.in_blocks(blocks, [period.parameters[k] for period in later]))
        for k, parameter in enumerate(first.parameters)
    )
