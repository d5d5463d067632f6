"""Natural mortality in the older control file: a leading row for each sex, and a section on how it changes."""

from dataclasses import replace
from typing import NamedTuple

from gmacspy.config import Mortality, Parameter, Prior, limits, shapes
from gmacspy.config.older import MortalityChange, MortalityChanges, n_mortality_values
from gmacspy.formats.fields import FLAG, INTEGER, NUMBER, STRICT_FLAG, Code, Count, Field, Integer
from gmacspy.formats.layouts.period_rows import PeriodRows
from gmacspy.formats.stream import BLANK, Stream

_BROKEN_FORMS = {1: "a random walk", 2: "a spline", 5: "single years"}
"""GMACS has codes for these changes of M, but reads outside its arrays or divides its knots to zero."""
_FORM = Field("m_form", Code({int(kind): kind for kind in MortalityChange} | _BROKEN_FORMS))
_VALUE = (
    *(Field(key, NUMBER) for key in ("start", "lower", "upper")),
    Field("phase", INTEGER),
    Field("same_as", INTEGER),
)
_DEFAULT_BOUND = 3.0


class ImmatureRates(NamedTuple):
    rows: tuple[Parameter, ...]
    """By sex: the log of immature M as a multiple of mature M. There are none in the releases before 2.01."""
    applies: bool


def refuse_given_rates(stream: Stream) -> None:
    """The releases of 2019 can take M by year as given. Their Tier 4 FMSY then still rests on the leading row."""
    field = Field("use_given_mortality", FLAG)
    if stream.layout.older.given_mortality and stream.value(field, BLANK):
        raise stream.refuse("a given M is not supported; write its values as changes of M of form 4", field.name)


def changes(rows: PeriodRows) -> tuple[MortalityChanges, bool]:
    """The changes of M, and whether the females' leading row is a log offset from the males'."""
    stream, data = rows.stream, rows.data
    kind = stream.value(_FORM, BLANK)
    where = stream.where
    if not isinstance(kind, MortalityChange):
        raise stream.refuse(f"changes of M by {kind} do not work in this release of GMACS", _FORM.name)
    females_are_relative = data.n_sexes == 2 and stream.value(Field("female_m_is_relative", STRICT_FLAG), BLANK)
    phase, sd = stream.value(Field("m_phase", INTEGER), BLANK), stream.value(Field("m_sd", NUMBER), BLANK)
    counts = stream.value(Field("n_m_years", Count(limits.YEARS)).times(data.n_sexes), BLANK)
    years = tuple(stream.value(Field("m_years", INTEGER).times(count), BLANK) for count in counts)
    n_breaks = stream.value(Field("n_m_size_breaks", Count(limits.SIZE_CLASSES)), BLANK)
    breaks = stream.value(Field("m_size_breaks", Integer(1, data.n_classes)).times(n_breaks), BLANK)
    n_values = sum(n_mortality_values(kind, count, data.n_maturities) for count in counts)
    if kind is MortalityChange.STEPS:  # Both sexes step in the males' years.
        if counts[-1] > counts[0]:
            raise stream.refuse("females step in the males' years, and cannot have more steps", "M years")
        years = tuple(years[0][:count] for count in counts)

    if stream.value(Field("has_m_rows", FLAG), BLANK):
        read = [stream.record(_VALUE, BLANK, f"change of M {number + 1}") for number in range(n_values + n_breaks)]
    else:
        default = {"start": 0.0, "lower": -_DEFAULT_BOUND, "upper": _DEFAULT_BOUND, "same_as": 0, "where": where}
        read = [default | {"phase": phase if kind else -1}] * (n_values + n_breaks)
    same_as = tuple(max(-row["same_as"], 0) for row in read)
    values = tuple(
        Parameter(row["start"], row["lower"], row["upper"], Prior(), -1 if other else row["phase"], where=row["where"])
        for row, other in zip(read, same_as, strict=True)
    )
    made = MortalityChanges(kind, years, values[:n_values], same_as[:n_values], breaks, values[n_values:], sd)
    return replace(made, where=where), females_are_relative


def immature_rates(rows: PeriodRows) -> ImmatureRates:
    if not rows.stream.layout.older.immature_mortality:
        return ImmatureRates((), False)
    differs = rows.stream.value(Field("m_by_maturity", FLAG), BLANK)
    read = rows.plain(*(f"M of immature {sex}" for sex in shapes.sexes(rows.data)))
    return ImmatureRates(read, differs and rows.data.n_maturities == 2)


def rates(
    rows: PeriodRows, leading: tuple[Parameter, ...], females_are_relative: bool, immature: ImmatureRates
) -> tuple[Mortality, ...]:
    """The table of M, by sex and maturity, before any changes over the years."""
    table: list[Mortality] = []
    for sex, base in enumerate(leading):
        table.append(Mortality(int(sex == 1 and females_are_relative), 0, 0, base, where=base.where))
        if immature.applies:
            table.append(Mortality(len(table), 0, 0, immature.rows[sex], where=immature.rows[sex].where))
        elif rows.data.n_maturities == 2:
            table.append(Mortality(0, len(table), 0, None, where=base.where))
    return tuple(table)
