"""Selectivity and retention in the older control file, where each period has rows that name its sex and years."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from gmacspy.config import Curve, CurveKind, FleetCurves, Parameter, Prior, Sex, Varying, Years, limits
from gmacspy.config.older import CurvePeriod, HighGrading
from gmacspy.errors import Location
from gmacspy.formats.fields import FLAG, INTEGER, NUMBER, STRICT_FLAG, Code, Count, Field, Integer, years_field
from gmacspy.formats.layouts.curves import Form
from gmacspy.formats.layouts.period_rows import PeriodRows
from gmacspy.formats.older.curve_variation import curve_variations, variation_columns
from gmacspy.formats.stream import BLANK

_HEAD = (Field("fleet", INTEGER), Field("index", NUMBER), Field("number", NUMBER), Field("sex", Code(Sex)))
_LOGISTIC = (CurveKind.LOGISTIC, CurveKind.LOGISTIC_50_95)
_SCALED = (CurveKind.BY_CLASS, CurveKind.FIRST_CLASSES, *_LOGISTIC)
"""The kinds of selectivity that are scaled to 1 in the last class if the file asks. Logistic retention always is."""
_CLASSES_OF_2019 = 3


class Curves(NamedTuple):
    parts: dict[str, Any]
    """Fields of `Control`, by name."""
    periods: tuple[CurvePeriod, ...]
    high_grading: tuple[HighGrading, ...]
    walk_phase: int


class _Switches(NamedTuple):
    """The switches of one fleet's selectivity or retention."""

    is_retention: bool
    fleet: int
    """Counted from 1."""
    n_periods: int
    by_sex: bool
    forms: list[Curve]
    """By sex: the curve without its parameters."""
    within: int


class _Period(NamedTuple):
    """A period takes its form from its place in the file, and its fleet, sex and years from its first row."""

    form: Curve
    is_retention: bool
    fleet: int
    sex: Sex
    years: Years
    parameters: list[Parameter]
    rows: list[dict[str, Any]]


def curves(rows: PeriodRows) -> Curves:
    stream, n_fleets = rows.stream, rows.data.n_fleets
    all_switches = _switches(rows, is_retention=False) + _switches(rows, is_retention=True)
    is_scaled = (True,) * n_fleets
    if stream.layout.older.scaling_switch:
        is_scaled = stream.vector(Field("scaled_to_top", FLAG), n_fleets, BLANK)
    periods = [
        _period(rows, switches, _scaled(form, switches, is_scaled[switches.fleet - 1]))
        for switches in all_switches
        for form in switches.forms[: 1 + switches.by_sex]
        for _ in range(switches.n_periods)
    ]
    periods = [_for_males_if_overruled(period, periods[k + 1 :]) for k, period in enumerate(periods)]
    if not stream.layout.older.extra_parameters:
        _refuse_what_2019_misreads(rows, periods)
    fleets = [_fleet(rows, switches, periods) for switches in all_switches]
    high_grading = _high_grading(rows)
    variations, walk_phase = curve_variations(rows, [(period.form, period.years, period.rows) for period in periods])

    order: list[CurvePeriod] = []
    for period, own in zip(periods, variations, strict=True):
        by_sex = fleets[period.is_retention * n_fleets + period.fleet - 1].by_sex
        owner = period.is_retention, period.fleet, int(period.sex) if by_sex else 1
        block = sum(earlier.owner == owner for earlier in order)
        placeholder = None if period.form.kind.form.shape else replace(period.parameters[0], phase=-1)
        order.append(CurvePeriod(*owner, block, placeholder, own))
    parts = {"selectivity": tuple(fleets[:n_fleets]), "retention": tuple(fleets[n_fleets:])}
    return Curves(parts, tuple(order), high_grading, walk_phase)


def _switches(rows: PeriodRows, is_retention: bool) -> list[_Switches]:
    stream, data = rows.stream, rows.data
    process, n_fleets = "retention" if is_retention else "selectivity", data.n_fleets

    def by_fleet(field: Field) -> tuple[Any, ...]:
        return stream.vector(field, n_fleets, BLANK, f"{process}: {field.name}")

    def by_sex_and_fleet(field: Field) -> list[tuple[Any, ...]]:
        return list(zip(*[by_fleet(field) for _ in range(data.n_sexes)], strict=True))

    n_periods = by_fleet(Field("n_periods", Count(limits.YEARS)))
    by_sex = by_fleet(Field("by_sex", STRICT_FLAG if data.n_sexes == 2 else Code({0: False})))
    forms = by_sex_and_fleet(Field("form", Form(stream.layout.control)))
    where, zeros = stream.where, [(0,) * data.n_sexes] * n_fleets
    within = (0,) * n_fleets if is_retention else by_fleet(Field("within", INTEGER))
    retained = by_sex_and_fleet(Field("retained", STRICT_FLAG)) if is_retention else zeros
    has_extra = stream.layout.older.extra_parameters
    extra = by_sex_and_fleet(Field("extra", Integer(-1, limits.SIZE_CLASSES))) if has_extra else zeros
    return [
        _Switches(
            is_retention,
            k + 1,
            n_periods[k],
            by_sex[k],
            [
                Curve(kind, mirror, count, retained=bool(counts), where=where)
                for (kind, mirror), count, counts in zip(forms[k], extra[k], retained[k], strict=True)
            ],
            within[k],
        )
        for k in range(n_fleets)
    ]


def _scaled(form: Curve, switches: _Switches, is_asked: bool) -> Curve:
    is_scaled = form.kind in _LOGISTIC if switches.is_retention else is_asked and form.kind in _SCALED
    return replace(form, scaled_to_top=is_scaled)


def _label(rows: PeriodRows, switches: _Switches) -> str:
    return f"{'retention' if switches.is_retention else 'selectivity'} of {rows.data.fleets[switches.fleet - 1]}"


def _period(rows: PeriodRows, switches: _Switches, form: Curve) -> _Period:
    stream, data, label = rows.stream, rows.data, _label(rows, switches)
    if form.kind is CurveKind.SPLINE:
        message = "splines are not supported in the files of releases before 2.20, which fit them on the logit scale"
        raise stream.refuse(message, label, form.where)
    fields = (*_HEAD, *rows.short, years_field("years"), *variation_columns(stream.layout.older))
    count = len(form.kind.form.parameters(form.extra, data.n_classes)) if form.kind.form.shape else 1
    read = [stream.record(fields, BLANK, label) for _ in range(max(count, 1))]
    head, sign = read[0], -1 if switches.is_retention else 1
    fleet, where = sign * head["fleet"], head["where"]
    if fleet != switches.fleet:
        message = f"expected {sign * switches.fleet}, found {head['fleet']}"
        if switches.within > 0 or not 1 <= fleet <= data.n_fleets:
            raise stream.refuse(message, f"{label}, fleet", where)
        stream.warn(f"{message}; as in GMACS, this period is for {data.fleets[fleet - 1]}", f"{label}, fleet", where)
    if head["sex"] > data.n_sexes:
        stream.reject("expected 0 or 1, since the model has one sex, found 2", f"{label}, sex", where)
    parameters = [
        Parameter(r["start"], r["lower"], r["upper"], Prior(r["prior"], r["p1"], r["p2"]), r["phase"], where=r["where"])
        for r in read
    ]
    first, last = head["years"]  # Only a period that ends in the year after the last reaches that year.
    years = Years(first or data.first_year, last if last == data.last_year + 1 else min(last, data.last_year))
    if years.first < data.first_year:
        stream.reject(f"expected a year from {data.first_year}, found {first}", f"{label}, years", where)
    sex = head["sex"] if data.n_sexes == 2 else Sex.BOTH
    return _Period(form, switches.is_retention, fleet, sex, years, parameters, read)


def _for_males_if_overruled(period: _Period, later: Sequence[_Period]) -> _Period:
    """A period for both sexes is the males' alone if the females have later rows of their own for all its years."""
    females = period.is_retention, period.fleet, Sex.FEMALE
    spans = [other.years for other in later if (other.is_retention, other.fleet, other.sex) == females]
    years = range(period.years.first, period.years.last + 1)
    is_overruled = spans and all(any(first <= year <= last for first, last in spans) for year in years)
    return period._replace(sex=Sex.MALE) if period.sex is Sex.BOTH and is_overruled else period


def _refuse_what_2019_misreads(rows: PeriodRows, periods: Sequence[_Period]) -> None:
    """Those releases lose their place among the parameters after any other curve than these, and after a flat one."""
    follows_flat = False
    for period in periods:
        kind, where = period.form.kind, period.parameters[0].where
        is_flat = kind in (CurveKind.ONE, CurveKind.ZERO)
        has_three_classes = kind is CurveKind.BY_CLASS and rows.data.n_classes == _CLASSES_OF_2019
        if not is_flat and (follows_flat or not (has_three_classes or kind in _LOGISTIC)):
            message = (
                "the releases of 2019 compute only the two logistic curves and values for exactly three classes, "
                "and only if all flat curves come after them"
            )
            raise rows.stream.refuse(message, "selectivity or retention", where)
        if kind is CurveKind.ZERO and not period.is_retention:
            raise rows.stream.refuse("the releases of 2019 scale a selectivity of 0 up to 1", "selectivity", where)
        follows_flat |= is_flat


def _fleet(rows: PeriodRows, switches: _Switches, all_periods: Sequence[_Period]) -> FleetCurves:
    label = _label(rows, switches)
    periods = [p for p in all_periods if (p.is_retention, p.fleet) == (switches.is_retention, switches.fleet)]
    sexes = {period.sex for period in periods}
    by_sex = bool(sexes - {Sex.BOTH})
    if by_sex and Sex.BOTH in sexes:
        message = "rows for both sexes are not supported beside rows for one; give each sex its own"
        raise rows.stream.refuse(message, label, periods[0].parameters[0].where)
    made: list[Curve] = []
    for sex, form in enumerate(switches.forms, 1):
        own = [period for period in periods if period.sex in (sex, Sex.BOTH)]
        curve = _curve(rows, own, form.where, label) if by_sex or sex == 1 else replace(made[0], parameters=())
        made.append(replace(curve, retained=form.retained))
    return FleetCurves(by_sex, tuple(made), switches.within, where=made[0].where)


def _curve(rows: PeriodRows, periods: Sequence[_Period], where: Location | None, label: str) -> Curve:
    """One sex's curve. The first period gives the base values, and each later one a block.

    In a year that no period covers, GMACS leaves the curve at 1. A mirror covers every year but the one after the last.
    """
    data = rows.data
    if not periods:
        return Curve(CurveKind.ONE, flat_years=(*data.years, data.last_year + 1), where=where)
    first, *later = periods
    if len({replace(period.form, retained=False) for period in periods}) > 1:
        message = "the rows of one sex are of two forms; list the males' periods first, and then the females'"
        raise rows.stream.refuse(message, label, first.parameters[0].where)
    spans = [period.years for period in periods]
    if first.form.kind is CurveKind.MIRROR:
        spans = [Years(data.first_year, data.last_year)]
    years = (*data.years, data.last_year + 1)
    flat_years = tuple(year for year in years if not any(span.first <= year <= span.last for span in spans))
    parameters = tuple(
        Varying(row, rows.in_blocks(spans[1:], [period.parameters[k] for period in later]))
        for k, row in enumerate(first.parameters if first.form.kind.form.shape else ())
    )
    return replace(first.form, parameters=parameters, flat_years=flat_years)


def _high_grading(rows: PeriodRows) -> tuple[HighGrading, ...]:
    stream, data = rows.stream, rows.data
    fields = (
        Field("fleet", Integer(1, data.n_fleets)),
        Field("sex", Integer(1, data.n_sexes)),
        Field("year", INTEGER),
        *rows.phase_first[:4],
    )
    count = stream.value(Field("n_high_grading_rows", Count(limits.ROWS)), BLANK)
    return tuple(
        HighGrading(
            row["fleet"],
            row["sex"],
            row["year"],
            Parameter(row["start"], row["lower"], row["upper"], Prior(), row["phase"], where=row["where"]),
            where=row["where"],
        )
        for row in stream.table(fields, count, BLANK, "high grading")
    )
